"""Why a solver cannot plan an item."""

from replen.messages import Message

NEEDS_MIN_AND_MAX = Message("needs-min-and-max", "min-max needs min_stock and max_stock.")
TOO_MANY_STATES = Message("too-many-states", "`stochastic-dp` would need too many states for this item. Use `tro`.")
TOO_MANY_STATES_IF_LOST = Message(
    "too-many-states-if-lost", "With lost sales and a lead time, `stochastic-dp` needs too many states. Use `sampled`."
)
APPROACH_NEEDS_BACKORDER_COST = Message(
    "approach-needs-backorder-cost", "scenario-rq needs backorder_cost for the backorder-cost approach."
)
METHOD_NEEDS_BACKORDER_COST = Message(
    "method-needs-backorder-cost", "The closeness method needs backorder_cost and the backorder-cost approach."
)
NU_OUT_OF_RANGE = Message(
    "nu-out-of-range", "scenario_rq.nu = {nu:g} is out of range for this item's lead-time scenarios; 0 always suits."
)
FILL_RATE_TOO_LOW = Message(
    "fill-rate-too-low", "The crashing solvers need a fill_rate above 50%: below it, no lot is the best."
)
NEEDS_BILL_OF_MATERIALS = Message(
    "needs-bill-of-materials", "assembly-rq needs a bill of materials in which this item is a component."
)
NEEDS_LEAD_TIME_LOT = Message(
    "needs-lead-time-lot",
    "assembly-rq needs lead_time_lot, the lot at which lead_time holds, since lead_time_exponent is above 0.",
)

# The programmes that OR-Tools solves
ORTOOLS_FAILED = Message(
    "ortools-failed",
    "OR-Tools failed with the status {status}. Look for a cost, quantity or limit that is far larger or smaller than "
    "the rest.",
)
