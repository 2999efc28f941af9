"""Notes from the solvers. A paper's own function gives those that concern it as text, in `warnings`."""

from replen.messages import Message

# Every solver that reads a forecast
DEMAND_ENDS = Message("demand-ends", "Demand ends after about {demand_left} more, which limits the need.")

# `perishable`
WASTE_AND_SHORTAGE = Message(
    "waste-and-shortage",
    "This weighs waste of about {waste_per_period} a period against running short in {short_percent}% of periods.",
)

# `tro` and `tro-paper`. A {limit} is one of those in `rule_notes`.
COST_TARGET_MISSED = Message(
    "cost-target-missed",
    "The cost target of {tau} cannot be met: mean demand alone costs {rho0}. Planned as cheaply as possible.",
)
LOT_WAITS = Message("lot-waits", "Waits: ordering a lot of {lot} now would cost more than it saves.")
BACKORDER_WAITS = Message("backorder-waits", "{unserved} on backorder will go with a later order, which costs less.")
OPEN_ORDER_LEAVES_GAP = Message(
    "open-order-leaves-gap", "An open order is {late_periods} periods away, and stock would be {gap} short by then."
)
SERVICE_ABOVE_COSTS = Message("service-above-costs", "The service target calls for more stock than the costs do.")
PRINTED_NEVER_ORDERS = Message(
    "printed-never-orders",
    "As printed, the model never orders this: a unit costs more than its shortage up to the horizon. Use `tro`.",
)
PRINTED_BACKORDERS_ALL = Message(
    "printed-backorders-all", "As printed, the model takes all unmet demand to be backordered."
)
ORTOOLS_TIMED_OUT = Message("ortools-timed-out", "OR-Tools reached its time limit, so the compiled engine planned it.")
JOINT_PLAN_FAILED = Message("joint-plan-failed", "Planned alone and then cut to the limits. {error}")
SHARED_LIMITS = Message("shared-limits", "the shared limits")
PART_HELD_BY_LIMIT = Message("part-held-by-limit", "Held back {held_by_limits} to stay within {limit}.")
EARLY_FOR_LIMIT = Message("early-for-limit", "Orders {ordered_early} early, because of {limit} later on.")
JOINT_PLAN_TIMED_OUT = Message(
    "joint-plan-timed-out",
    "The joint plan reached its time limit. It keeps to the limits and costs at most {gap_percent}% more than the"
    " best.",
)
JOINT_PLAN_UNPROVEN = Message(
    "joint-plan-unproven",
    "The joint plan is not proven to be the best. It keeps to the limits and costs at most {gap_percent}% more "
    "than the best.",
)

# `myopic` and `stochastic-dp`
BASELINE_BACKORDERS_ALL = Message("baseline-backorders-all", "This baseline takes all unmet demand to be backordered.")
MYOPIC_TIMED_OUT = Message(
    "myopic-timed-out", "Sharing the capacity reached its time limit. The order keeps to the capacity."
)
MYOPIC_NEVER_ORDERS = Message(
    "myopic-never-orders", "`myopic` never orders this: a unit costs more than one period's shortage."
)
PLANNED_ALONE_THEN_CUT = Message(
    "planned-alone-then-cut", "`stochastic-dp` plans each item alone, and shared limits then cut it."
)

# `sampled`
SUPPLY_COMES_LATE = Message("supply-comes-late", "{late_supply} on order will come too late to prevent a gap in stock.")
SHORTAGE_IS_CHEAPER = Message(
    "shortage-is-cheaper", "A shortage is likely, but it would cost less than an order placed now."
)

# All the reorder-point models
BRIDGES_LATE_ORDER = Message(
    "bridges-late-order", "An open order is due too late to count, so this one covers the time until it comes."
)
EXPEDITE_OPEN_ORDER = Message(
    "expedite-open-order",
    "Cover is {supply_gap} short until an open order arrives. Ask the supplier to bring it forward.",
)
ONLY_BACKORDERS = Message("only-backorders", "Next to no demand is forecast, so only backorders are ordered.")
BELOW_EXPECTED_DEMAND = Message("below-expected-demand", "The target is met with less stock than the expected demand.")
FREE_ORDERS_SMALLEST_LOT = Message(
    "free-orders-smallest-lot", "Orders cost nothing, so the lot is the smallest that the supplier takes."
)
TARGET_FROM_COSTS = Message(
    "target-from-costs", "No service target was given, so it comes from the holding and shortage costs."
)

# `dynamic-rq`
NO_DEMAND_FORECAST = Message("no-demand-forecast", "No demand is forecast, so nothing is ordered.")
LEAD_TIME_PAST_FORECAST = Message(
    "lead-time-past-forecast", "The lead time runs past the forecast, so its last period is repeated."
)

# `scenario-rq`
RARE_LEAD_TIME = Message("rare-lead-time", "A lead time is so rare that the reorder point does not protect against it.")
CHEAP_BACKORDERS = Message(
    "cheap-backorders", "A backorder costs less than holding a unit for a cycle, so no stock is kept for the lead time."
)
BACKORDER_COST_DECIDES = Message(
    "backorder-cost-decides", "The backorder cost sets the reorder point, so the service target is not used."
)

# `assembly-rq`
ORDERS_OVERLAP = Message(
    "orders-overlap", "Orders of one component overlap, which the model ignores, so it overstates the cost."
)
FREE_SHORTAGES = Message(
    "free-shortages",
    "Shortages cost next to nothing, so service will be poor. Give backorder_cost or min_safety_factor.",
)
NO_SUPPLIER_SETUP_COST = Message("no-supplier-setup-cost", "Assumed no set-up cost at the supplier.")
NO_SUPPLIER_HOLDING_COST = Message("no-supplier-holding-cost", "Assumed no holding cost at the supplier.")
LEAD_TIME_IGNORES_LOT = Message("lead-time-ignores-lot", "Assumed that the lead time does not depend on the lot.")
FREE_ORDERS_ANY_LOT = Message(
    "free-orders-any-lot", "Orders cost nothing, so the lot only weighs stock against shortages."
)
EXPONENTIAL_LEAD_TIME = Message(
    "exponential-lead-time", "The lead time is taken as exponential around its mean, in place of its scenarios."
)

# `crashing-rq` and `crashing-periodic`
NO_REVIEW_DUE = Message("no-review-due", "No review is due. Periods until the next: {periods_to_review}.")
SEVERAL_ORDERS_OPEN = Message(
    "several-orders-open", "Reviews come more often than the lead time, so several orders will be open at once."
)
FREE_ORDERS_EVERY_REVIEW = Message("free-orders-every-review", "Orders cost nothing, so every order day is a review.")
NEGATIVE_SAFETY_STOCK = Message(
    "negative-safety-stock",
    "The safety stock is negative. The model counts a backlog as a saving, so the cost is understated.",
)
PAY_TO_CRASH = Message(
    "pay-to-crash", "Pay {crash_cost} on this order to cut its lead time, in periods, to {crashed_lead_time}."
)
CRASHING_DOES_NOT_PAY = Message("crashing-does-not-pay", "Shortening the lead time would cost more than it saves.")
SHORTEN_PART = Message("shorten-part", "Shorten {part} by {days} days, for {cost}.")
UNNAMED_PART = Message("unnamed-part", "part {number}")

# The codes of the notes that no longer hold once a supplier rule has given the item an order.
ONLY_WITHOUT_ORDER = frozenset(
    note.code
    for note in (
        LOT_WAITS,
        BACKORDER_WAITS,
        PRINTED_NEVER_ORDERS,
        MYOPIC_NEVER_ORDERS,
        SHORTAGE_IS_CHEAPER,
        NO_DEMAND_FORECAST,
        NO_REVIEW_DUE,
    )
)


def figure(name: str) -> Message:
    """A value that stands for the figure of this name, where the wording cannot know which figure is meant."""
    return Message(name, f"{{{name}}}")
