"""Why an item is not planned, and why a decision is turned down."""

from replen.messages import Message

# Items
NO_LEAD_TIME = Message("no-lead-time", "It has no lead time. Give lead_time in products or under [defaults].")
NO_PRODUCT_ROW = Message("no-product-row", "It has no product row, and there is no lead_time under [defaults].")
ASSEMBLED = Message("assembled", "It is assembled, so its components are ordered instead.")
LEFT_THE_SOURCE = Message("left-the-source", "The source no longer lists this product.")
INACTIVE = Message("inactive", "It is inactive.")
BAD_SOURCE_ROW = Message("bad-source-row", "It has a bad row of {kind} in the source. {problem}")
NO_STOCK_COUNT = Message("no-stock-count", "It has no stock count on or before this date. Import its stock.")
NO_FINITE_ANSWER = Message("no-finite-answer", "The solver found no finite answer; check this item's costs and demand.")

# Decisions
NOT_A_DECISION = Message("not-a-decision", "only approve and reject can be inserted")
NOT_IN_CURRENT_PLAN = Message("not-in-current-plan", "it is not in the current plan; a newer run may have replaced it")
ALREADY_APPROVED = Message("already-approved", "it is already approved")
BEFORE_THE_PLAN = Message("before-the-plan", "{day} is before the plan's date, {as_of}")
WAS_NOT_PLANNED = Message("was-not-planned", "it was not planned")
NOTHING_TO_ORDER = Message("nothing-to-order", "it has nothing to order; give a quantity to order it anyway")
NOT_WHOLE_PACKS = Message(
    "not-whole-packs", "the quantity must be a multiple of {pack_size:g}, and {quantity:g} is not"
)
NOT_WHOLE_PACKS_OF_MOQ = Message(
    "not-whole-packs-of-moq",
    "the quantity must be a multiple of {pack_size:g} and at least {moq:g}, and {quantity:g} is not",
)
