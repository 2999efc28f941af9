"""Notes on where an item's inputs came from."""

from replen.messages import Message

# What was not given
ASSUMED_HOLDING_COST = Message("assumed-holding-cost", "Assumed a holding cost of {percent:g}% of the price a year.")
ASSUMED_OWN_CURRENCY = Message(
    "assumed-own-currency",
    "Assumed that {currency} is your own currency. Set planning.currency, or import exchange-rates.",
)
ASSUMED_PRICE = Message("assumed-price", "Assumed a price of 1.")
ASSUMED_SERVICE_LEVEL = Message("assumed-service-level", "Assumed a service level of {level:.0%}.")
ASSUMED_SHORTAGE_COST = Message("assumed-shortage-cost", "Assumed the shortage cost that the service target implies.")
ASSUMED_LOST_MARGIN = Message("assumed-lost-margin", "Assumed that a lost sale costs its margin.")
ASSUMED_NO_ORDER_COST = Message("assumed-no-order-cost", "Assumed no cost per order.")
ASSUMED_LEAD_TIME = Message("assumed-lead-time", "Assumed the default lead time.")
CLASS_SERVICE_LEVEL = Message("class-service-level", "Took the service level of its ABC class.")
BORROWED_HISTORY = Message("borrowed-history", "Borrowed the history of its like_sku for the time before its own.")
STATED_LEAD_TIME = Message("stated-lead-time", "Took the lead time from its supplier's row.")
ASSUMED_NO_STOCK = Message(
    "assumed-no-stock", "Assumed no stock under this code, since it has never been sold, received or counted."
)
SEASON_UNKNOWN = Message(
    "season-unknown", "Under a year of sales is too short to know its season. If it has one, give it a season_like."
)
BORROWED_SEASON = Message("borrowed-season", "Follows the season of {lender}, since its own history is short.")
NO_SEASON_TO_LEND = Message(
    "no-season-to-lend", "Its season_like names no product or category with a year of sales, and lends no season."
)

# One product in place of another
REPLACES = Message(
    "replaces",
    "It replaces {old}, whose history it takes over. The old stock ({old_stock}) and open orders ({old_on_order}) "
    "count as its own, and are to be used up first.",
)
OLD_STOCK_ENDS = Message("old-stock-ends", "Another {old_unsold} of the old product will not sell by its end_date.")
OLD_STOCK_UNKNOWN = Message("old-stock-unknown", "The old product has no stock count. Import it, if any is left.")
SHARES_OLD = Message("shares-old", "Several products replace the old one, and each takes an equal share of it.")
HEIR_NOT_HERE = Message(
    "heir-not-here", "{new} is to replace it, but is not listed at this location. Give {new} a product row for it."
)

# What past orders taught
OWN_LEAD_TIME = Message("own-lead-time", "Learnt the lead time from {lead_time_orders} of its own orders.")
SUPPLIERS_LEAD_TIME = Message(
    "suppliers-lead-time", "Learnt the lead time from {lead_time_orders} of its supplier's orders."
)
OWN_YIELD = Message("own-yield", "Learnt the yield from {yield_orders} of its own orders.")
SUPPLIERS_YIELD = Message("suppliers-yield", "Learnt the yield from {yield_orders} of its supplier's orders.")
RECEIVED_BEFORE_ORDERED = Message("received-before-ordered", "Left out orders received before their order date.")
RECEIVED_WHEN_ORDERED = Message(
    "received-when-ordered", "Left out orders received on their order date, as entered after the fact."
)
ALL_RECEIVED_AT_ONCE = Message(
    "all-received-at-once",
    "Every order was received in the period it was placed in. If they are entered late, give a lead time.",
)
OVERDUE_IN_LEAD_TIME = Message("overdue-in-lead-time", "Overdue orders count towards the lead time.")
FORGOTTEN_ORDERS = Message(
    "forgotten-orders", "Some open orders are far older than any delivery took. Close them if they will not come."
)
IMPLAUSIBLE_YIELD = Message(
    "implausible-yield", "The yield leaves out lines on which over twice the order came. Check their units."
)

# Stock and open orders
OVERDUE_ORDERS = Message("overdue-orders", "{overdue} on order are overdue, and expected in the next period.")
DOUBTFUL_COUNT = Message(
    "doubtful-count", "Check the stock: it was counted as {counted}, where about {expected_count} were expected."
)
UNDATED_RECEIPT = Message("undated-receipt", "A receipt with no date is taken to have come after the last count.")
FAR_OFF_ORDERS = Message("far-off-orders", "Left out orders that took far longer than any other, as mistyped.")
LATER_SNAPSHOT = Message("later-snapshot", "The stock is a snapshot from after this date.")
STOCK_IN_PRODUCTS = Message("stock-in-products", "The stock includes {in_products} for the products made from it.")
LATE_CUSTOMER_ORDERS = Message(
    "late-customer-orders",
    "Customer orders for {late_customer_orders} are past their date, with no sale to show for them, and count as due.",
)

ASSUMPTIONS = {
    note.code
    for note in (
        ASSUMED_HOLDING_COST,
        ASSUMED_PRICE,
        ASSUMED_SERVICE_LEVEL,
        ASSUMED_SHORTAGE_COST,
        ASSUMED_LOST_MARGIN,
        ASSUMED_NO_ORDER_COST,
        ASSUMED_LEAD_TIME,
        ASSUMED_OWN_CURRENCY,
        SEASON_UNKNOWN,
        NO_SEASON_TO_LEND,
    )
}
ABOUT_YIELD = {OWN_YIELD, SUPPLIERS_YIELD, IMPLAUSIBLE_YIELD}
# A warehouse that sells nothing itself has no use for these.
OF_OWN_SALES = {ASSUMED_SERVICE_LEVEL.code, ASSUMED_SHORTAGE_COST.code, ASSUMED_LOST_MARGIN.code}
