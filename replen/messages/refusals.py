"""Why an item is not planned, and why a decision is turned down."""

from replen.messages import Message

# Items
NO_LEAD_TIME = Message("no-lead-time", "It has no lead time. Give lead_time in products or under [defaults].")
NO_PRODUCT_ROW = Message("no-product-row", "It has no product row, and there is no lead_time under [defaults].")
ASSEMBLED = Message("assembled", "It is assembled, so its components are ordered instead.")
LEFT_THE_SOURCE = Message("left-the-source", "The source no longer lists this product.")
INACTIVE = Message("inactive", "It is inactive.")
REPLACED = Message("replaced", "It is replaced by {new}. Its stock and open orders count there, to be used up first.")
REPLACES_LOOP = Message("replaces-loop", "The products' replaces column has a loop: {path}. Clear one of them.")
BAD_SOURCE_ROW = Message("bad-source-row", "It has a bad row of {kind} in the source. {problem}")
NO_STOCK_COUNT = Message("no-stock-count", "It has no stock count on or before this date. Import its stock.")
NO_EXCHANGE_RATE = Message(
    "no-exchange-rate", "It has a price in {currency}, which has no rate. Import exchange-rates."
)
WAREHOUSE_NOT_PLANNED = Message("warehouse-not-planned", "The location that supplies it is not planned. {cause}")
NO_FINITE_ANSWER = Message("no-finite-answer", "The solver found no finite answer; check this item's costs and demand.")

# Decisions
NOT_A_DECISION = Message("not-a-decision", "only approve and reject can be inserted")
NOT_IN_CURRENT_PLAN = Message("not-in-current-plan", "it is not in the current plan; a newer run may have replaced it")
ALREADY_APPROVED = Message("already-approved", "it is already approved")
BEFORE_THE_PLAN = Message("before-the-plan", "{day} is before the plan's date, {as_of}")
WAS_NOT_PLANNED = Message("was-not-planned", "it was not planned")
NOTHING_TO_ORDER = Message("nothing-to-order", "it has nothing to order; give a quantity to order it anyway")
NOT_WHOLE_PACKS = Message(
    "not-whole-packs",
    "the quantity must be a multiple of {pack_size:g}{minimum}, and {quantity:g} is not; --force orders it all "
    "the same",
)
AND_AT_LEAST = Message("and-at-least", " and at least {moq:g}")
DECIDED_FAR_AHEAD = Message("decided-far-ahead", "{day} is more than 14 days ahead")
SNOOZED_TOO_LONG = Message(
    "snoozed-too-long", "{snooze_until} is more than a year ahead; make the product inactive instead"
)

# The view replen_checked_decisions gives these codes.
OF_DECISIONS = {
    refusal.code: refusal
    for refusal in (
        NOT_A_DECISION,
        NOT_IN_CURRENT_PLAN,
        ALREADY_APPROVED,
        BEFORE_THE_PLAN,
        DECIDED_FAR_AHEAD,
        SNOOZED_TOO_LONG,
        WAS_NOT_PLANNED,
        NOTHING_TO_ORDER,
        NOT_WHOLE_PACKS,
    )
}


def not_whole_packs(quantity: float, pack_size: float, moq: float) -> Message:
    return NOT_WHOLE_PACKS.of(quantity=quantity, pack_size=pack_size, minimum=AND_AT_LEAST.of(moq=moq) if moq else "")
