"""About the outbox and its targets."""

from replen.messages import Message

NO_TARGET = Message(
    "no-target",
    "There is nowhere to send orders. Set odoo.url, send.table or send.webhook, or write them to a file with "
    "`replen orders --approved --output FILE --mark-sent`.",
)
TARGET_WORKS = Message("target-works", "Orders can be sent to {target}.")
TARGET_UNTRIED = Message("target-untried", "Orders go to {target}. It is not tried, since that would send one.")
UNENCRYPTED = Message("unencrypted", "{setting} starts with http://, so its secret crosses the network unencrypted.")
NOT_REACHED = Message("not-reached", "{target} could not be reached: {cause}.")
NO_ANSWER = Message("no-answer", "{target} gave no answer: {cause}.")
ANSWERED = Message("answered", "{target} answered with status {status}{said}.")
NEEDS_URL = Message("send-needs-url", "[send] has a table but no url. Set send.url or REPLEN_SEND__URL.")
NOT_AN_ORDERS_TABLE = Message(
    "not-an-orders-table",
    "The setting send.table names {table}, which {fault}. Give it a new name, and replen creates the table.",
)
TABLE_FAILED = Message("orders-table-failed", "Could not write to {target}: {cause}")

INTERRUPTED = Message("send-interrupted", "No answer has been recorded.")
LINES_CHANGED = Message(
    "outbox-lines-changed", "Its lines have changed since it was first sent, so it is not repeated."
)
OTHER_TARGET = Message("outbox-other-target", "It was sent to {target}, so it is not repeated elsewhere.")
READ_BACK = Message("outbox-read-back", "It was found among the ERP's orders.")
SAID_ARRIVED = Message("outbox-said-arrived", "{by} says that it arrived.")
SAID_NEVER_ARRIVED = Message("outbox-said-never-arrived", "{by} says that it never arrived.")
NOT_UNCONFIRMED = Message(
    "not-unconfirmed", "The outbox has no unconfirmed order numbered {outbox_id}. `replen outbox` lists the numbers."
)
REST_NOT_TRIED = Message("rest-not-tried", "Not tried, and still to send: {orders}.")
TRANSFERS_STAY = Message(
    "transfers-stay", "Transfers are not sent this way. `replen transfers --approved` lists the {lines} waiting."
)
SOME_REFUSED = Message(
    "orders-refused",
    "Not sent: {orders}. They count as on order until you cancel them. `replen outbox` has the causes.",
)
SOME_UNCONFIRMED = Message(
    "orders-unconfirmed",
    "It is not known whether these arrived: {orders}. Sending again is safe. `replen outbox` has the causes.",
)
DELETED_THERE = Message("deleted-in-the-erp", "Deleted in the ERP after they were sent, and so cancelled: {lines}.")
HANDED_OVER = Message("handed-over", "Sent {orders} to {target}.")
VOUCHED = Message("outbox-vouched", "Order {order}: {said}")
IN_TROUBLE = Message("order-not-sent", "{order} is {state}. {cause}")
NOTHING_WAITS = Message("nothing-to-send", "No approved order is waiting to be sent.")
