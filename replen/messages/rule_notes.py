"""Notes on what the supplier rules did to an order line."""

from replen.messages import Message

# Packs, prices and order days
ALLOWS_FOR_YIELD = Message("allows-for-yield", "Allows for a yield of {yield_percent}%.")
RAISED_TO_MOQ = Message("raised-to-moq", "Raised to the smallest order of {moq}.")
ROUNDED_TO_PACKS = Message("rounded-to-packs", "Rounded up to packs of {pack_size}.")
RAISED_TO_BREAK = Message("raised-to-break", "Raised to a price break, for {break_price} a unit.")
PAST_MAXIMUM = Message("past-maximum", "This takes stock past the maximum of {max_stock}.")
NEXT_ORDER_DAY = Message("next-order-day", "The supplier's next order day is {day:%A %Y-%m-%d}.")

# Cover
CUT_TO_COVER = Message("cut-to-cover", "Cut back, since stock should last no more than {cover_days} calendar days.")
HELD_BY_COVER = Message(
    "held-by-cover", "Held back: stock and open orders already last the {cover_days} calendar days allowed."
)
CUT_TO_SHELF_LIFE = Message("cut-to-shelf-life", "Cut back, since more would expire before it is sold.")
HELD_BY_SHELF_LIFE = Message("held-by-shelf-life", "Held back: too much of the smallest order would expire unsold.")
OUTLASTS_THE_PRODUCT = Message(
    "outlasts-the-product", "Check this line: the forecast leaves {unsold_after_cover} unsold on its last day of sale."
)
OUTLASTS_COVER = Message(
    "outlasts-cover",
    "Check this line: the forecast leaves {unsold_after_cover} unsold {cover_days} calendar days after delivery.",
)

# A supplier's minimum and order cost
WAITS_FOR_MINIMUM = Message(
    "waits-for-minimum",
    "Waits: the order is {minimum_shortfall} short of the supplier's minimum, and filling it now costs more.",
)
WAITS_FOR_ROOM = Message(
    "waits-for-room",
    "Waits: the order is {minimum_shortfall} short of the supplier's minimum, and more would not sell in time.",
)
WAITS_TO_SHARE = Message("waits-to-share", "Waits for more lines to share the order cost of {supplier_order_cost}.")
BROUGHT_FORWARD_TO_SHARE = Message(
    "brought-forward-to-share", "Brought forward to share the order cost of {supplier_order_cost}."
)
RAISED_TO_CYCLE = Message("raised-to-cycle", "Raised to last until the next order from this supplier.")
CUT_TO_CYCLE = Message("cut-to-cycle", "Cut back, since it need only last until the next order from this supplier.")
BROUGHT_FORWARD_TO_MINIMUM = Message(
    "brought-forward-to-minimum", "Brought forward to reach the supplier's minimum of {minimum_order_value}."
)
RAISED_TO_MINIMUM = Message("raised-to-minimum", "Raised to reach the supplier's minimum of {minimum_order_value}.")
FILLING_UNPROVEN = Message("filling-unproven", "The search for the cheapest way to reach it stopped at its work limit.")
UNPRICED_FOR_MINIMUM = Message(
    "unpriced-for-minimum", "It has no price, so it does not count toward the supplier's minimum."
)
BELOW_MINIMUM = Message(
    "below-minimum",
    "The order is below the supplier's minimum of {minimum_order_value}, and too little else would sell in time to"
    " fill it. Ask the supplier to take it, or raise it yourself.",
)

# Containers
FILLS_CONTAINERS = Message("fills-containers", "Raised to fill whole containers: {containers} for the whole order.")
JOINS_CONTAINERS = Message(
    "joins-containers", "Brought forward to fill whole containers: {containers} for the whole order."
)
CUT_TO_CONTAINERS = Message("cut-to-containers", "Cut back to save a container: {containers} for the whole order.")
CONTAINER_NOT_FULL = Message(
    "container-not-full",
    "The order's last container is only {container_percent}% full, since no more should be bought.",
)
RAISES = (RAISED_TO_BREAK, RAISED_TO_CYCLE, RAISED_TO_MINIMUM, FILLS_CONTAINERS)

# Limits. The first four are values for the rest.
CAPACITY = Message("capacity", "the supplier's capacity")
BUDGET = Message("budget", "the budget")
WAREHOUSE = Message("warehouse", "the warehouse limit")
BOTH_LIMITS = Message("both-limits", "{first} and {second}")
CUT_TO_LIMIT = Message("cut-to-limit", "Cut from {uncut_quantity} to stay within {limit}.")
HELD_BY_LIMIT = Message("held-by-limit", "Held back to stay within {limit}.")
BREAK_DOES_NOT_FIT = Message("break-does-not-fit", "A price break would pay, but does not fit {limit}.")
MINIMUM_DOES_NOT_FIT = Message(
    "minimum-does-not-fit", "Held back: what fits {limit} is below the supplier's minimum of {minimum_order_value}."
)
UNPRICED_FOR_BUDGET = Message("unpriced-for-budget", "It has no price, so it does not count toward the budget.")
