"""What the order book says of its lines and matches."""

from replen.messages import Message
from replen.order_book.book import IN_FORCE, Cause, MatchState
from replen.order_book.states import Doubt

# Doubts, as an item's note and beside a line
DOUBTFUL_MATCH = Message(
    "doubtful-match", "An approval or order may be the same as another order. Settle that with `replen matches`."
)
UNMATCHED_APPROVAL = Message(
    "unmatched-approval",
    "An approved order has not appeared in the ERP's orders. Check that it was placed, or cancel it.",
)
APPROVAL_NEVER_SENT = Message(
    "approval-never-sent",
    "An approved order is past its date, and was never marked as sent. Check that it was placed, or cancel it.",
)
ERP_DIFFERS = Message(
    "erp-differs", "An order was changed here, and the ERP still has it as it was. Change it there too."
)
FAR_DUE_DATE = Message(
    "far-due-date", "An open order is due in about a year or more, and counts as supply. Check its date."
)
OVERDELIVERED = Message(
    "overdelivered", "The ERP reports over twice as many received as were ordered. Check that order's receipts."
)
GONE_SINCE_COUNT = Message(
    "gone-since-count",
    "An order left the ERP's list after the last stock count, with no receipt. If it came, the stock is too low.",
)
MAY_HAVE_COME = Message(
    "may-have-come",
    "A stock count rose with no receipt, and an order is still open. If it came, it counts twice: receive it.",
)
LINE_MISSING = Message(
    "line-missing",
    "An open order is not in the latest file of orders, and still counts. If it is gone, import with --complete.",
)
FEWER_RECEIVED = Message(
    "fewer-received",
    "A file gave fewer received than an earlier one, and was taken to be older. If it is right, import it with "
    "--force.",
)
LINE_REOPENED = Message(
    "line-reopened", "A file reopened an order that had ended. If that file was an old one, cancel the order."
)

# What to do about an open line
TO_SEND = Message("to-send", "Approved, and not marked as sent.")
TO_SEND_AT_ONCE = Message("to-send-at-once", "Send it now: stock runs out on {needed}, {days} before it is due.")
IS_LATE = Message("is-late", "It is {days} late.")
IS_LATE_AND_NEEDED = Message("is-late-and-needed", "It is {days} late, and stock runs out on {needed}.")
RUNS_OUT_BEFORE = Message("runs-out-before", "Stock runs out on {needed}, {days} before it is due.")
LASTS_LONG_AFTER = Message("lasts-long-after", "Without it, stock stays above its safety stock until about {low}.")
LASTS_A_YEAR = Message("lasts-a-year", "Without it, stock lasts more than a year.")
NO_LONGER_BOUGHT = Message("no-longer-bought", "The product is inactive.")
COMES_AFTER_END = Message("comes-after-end", "It comes after the last day of sale, {end}.")
IN_TIME = Message("in-time", "It comes before stock runs out on {needed}.")
NOT_KNOWN = Message("not-known", "The current plan does not say when it is needed.")

# Matches
MATCH_REASON = Message("match-reason", "{cause}{supplier}. {effect}")
OTHER_SUPPLIER = Message("other-supplier", ", and the supplier is {supplier}")
BY_REFERENCE = Message("by-reference", "The reference agrees")
BY_SAME_QUANTITY = Message("by-same-quantity", "The quantity agrees")
BY_OTHER_QUANTITY = Message("by-other-quantity", "The dates fit, but the quantity differs")
BY_NEW_NUMBER = Message("by-new-number", "One left the list as the other came, with the same quantity")
BY_THE_REST = Message("by-the-rest", "The new quantity is what was still awaited")
COUNTS_ONCE = Message("counts-once", "Only the new lines count.")
BOTH_COUNT = Message("both-count", "Both count.")

DOUBTS = {
    Doubt.MATCH: DOUBTFUL_MATCH,
    Doubt.UNMATCHED: UNMATCHED_APPROVAL,
    Doubt.NEVER_SENT: APPROVAL_NEVER_SENT,
    Doubt.ERP_DIFFERS: ERP_DIFFERS,
    Doubt.FAR_DUE_DATE: FAR_DUE_DATE,
    Doubt.OVERDELIVERED: OVERDELIVERED,
    Doubt.GONE_SINCE_COUNT: GONE_SINCE_COUNT,
    Doubt.MAY_HAVE_COME: MAY_HAVE_COME,
    Doubt.MISSING: LINE_MISSING,
    Doubt.FEWER_RECEIVED: FEWER_RECEIVED,
    Doubt.REOPENED: LINE_REOPENED,
}
MATCH_CAUSES = {
    Cause.REFERENCE: BY_REFERENCE,
    Cause.SAME_QUANTITY: BY_SAME_QUANTITY,
    Cause.OTHER_QUANTITY: BY_OTHER_QUANTITY,
    Cause.RENUMBERED: BY_NEW_NUMBER,
    Cause.THE_REST: BY_THE_REST,
}
MATCH_EFFECTS = {state: COUNTS_ONCE if state in IN_FORCE else BOTH_COUNT for state in MatchState}
