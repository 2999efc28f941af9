"""Notes on where an item's inputs came from."""

from replen.messages import Message

# What was not given
ASSUMED_HOLDING_COST = Message("assumed-holding-cost", "Assumed a holding cost of {percent:g}% of the price a year.")
ASSUMED_PRICE = Message("assumed-price", "Assumed a price of 1.")
ASSUMED_SERVICE_LEVEL = Message("assumed-service-level", "Assumed a service level of {level:.0%}.")
ASSUMED_SHORTAGE_COST = Message("assumed-shortage-cost", "Assumed the shortage cost that the service target implies.")
ASSUMED_NO_ORDER_COST = Message("assumed-no-order-cost", "Assumed no cost per order.")
ASSUMED_LEAD_TIME = Message("assumed-lead-time", "Assumed the default lead time.")
BORROWED_HISTORY = Message("borrowed-history", "Borrowed the history of its like_sku for the time before its own.")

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
        ASSUMED_NO_ORDER_COST,
        ASSUMED_LEAD_TIME,
    )
}
ABOUT_YIELD = {OWN_YIELD, SUPPLIERS_YIELD, IMPLAUSIBLE_YIELD}
