"""The sum that opens a reason, and what follows from an item's stock."""

from replen.messages import Message

# The verdict. The rest of the sum is put together from pieces, which bring their own spaces and commas.
NOT_PLANNED = Message("not-planned", "Not planned.")
ORDER = Message("order", "Order {quantity}, due {due}.")
SEND = Message("send", "Send {quantity} from {source}, due {due}.")
NO_TRANSFER = Message("no-transfer", "No transfer.")
NO_ORDER = Message("no-order", "No order.")

WILL_SELL = Message("will-sell", " You will sell about {sales} in the {span} before the next order can arrive")
WILL_SELL_NOTHING = Message("will-sell-nothing", " You expect no sales in the {span} before the next order can arrive")
WILL_SUPPLY = Message(
    "will-supply", " You will have to supply about {sales} in the {span} before the next order can arrive"
)
PROMISED = Message("promised", " Customers are due {sales} in the {span} before the next order can arrive")
KEEP = Message("keep", ", and keep {safety_stock} as safety stock")
KEEP_NONE = Message("keep-none", ", and keep no safety stock")
KEEP_LESS = Message("keep-less", ", and keep no safety stock but accept being {accepted} short")
SHOPS_KEEP = Message("shops-keep", ", of which the shops' own safety stock can bear {accepted}")
KEEP_UNSTATED = Message("keep-unstated", ", with no fixed safety stock")
REORDER_POINT = Message("reorder-point", ", so the reorder point is {reorder_point}")

HAVE = Message("have", ". You have {stock}")
HAVE_NONE = Message("have-none", ". You have no stock")
HAVE_BACKORDERS = Message("have-backorders", ". You owe customers {backorders}")
ON_ORDER = Message("on-order", " and {have}{on_order} on order")
NOTHING_ON_ORDER = Message("nothing-on-order", " and {have}nothing on order")
LATE_ON_ORDER = Message("late-on-order", " for that time; {late} will come later")

LEAVES = Message("leaves", ". That leaves {lacking}")
LEAVES_SPARE = Message("leaves-spare", ". That leaves {spare} to spare")
LEAVES_NOTHING = Message("leaves-nothing", ". That leaves nothing to spare")
TO_BUY_LATER = Message("to-buy-later", " to buy later")
UNCOVERED = Message("uncovered", " uncovered until then")

LOT_RAISED = Message("lot-raised", ", raised to {lot}")
LOT_LOWERED = Message("lot-lowered", ", lowered to {lot}")
LOT_ALL_THE_SAME = Message("lot-all-the-same", ", but it is time to order {lot}")
TO_THE_MAXIMUM = Message("to-the-maximum", " to reach the maximum of {ceiling}")
TO_LAST = Message("to-last", " so that one order lasts a further {further}")
TO_LAST_A_YEAR = Message("to-last-a-year", " so that one order lasts more than a year")
AS_MORE_COMES = Message("as-more-comes", " because more is on its way")
BY_THE_SOLVER = Message("by-the-solver", " by the solver")

ROUNDED = Message("rounded", ", {then}rounded {way} to {packed}")
IN_PACKS = Message("in-packs", " in packs of {pack_size}")
TO_SMALLEST_ORDER = Message("to-smallest-order", ", {then}raised to the smallest order of {moq}")
SMALLEST_IN_PACKS = Message("smallest-in-packs", ", which takes {packed}")
FOR_YIELD = Message("for-yield", ", which takes {packed} at a yield of {yield_percent}%")
BECOMES = Message("becomes", ". The order becomes {quantity}")
ORDERED_EARLY = Message("ordered-early", ", but an order of {quantity} goes now")
FULL_STOP = Message("full-stop", ".")

SHORT_BEFORE_ARRIVAL = Message("short-before-arrival", "Expect to be {gap} short before {order} can arrive.")
LOST_BEFORE_ARRIVAL = Message(
    "lost-before-arrival", "Expect to lose sales of another {lost} before {order} can arrive."
)
PARTLY_LOST = Message("partly-lost", "About {lost} will be lost as sales, and is not counted above.")
SHOPS_SHORT = Message("shops-short", "Expect the shops to be {gap} short before {order} can reach them.")
NOT_SELLING = Message("not-selling", "It is not selling.")
DECIDED_THIS_PERIOD = Message("decided-this-period", "It was decided in this period, or is snoozed.")
COULD_USE_MORE = Message("could-use-more", "It could use a further {need}.")
UNUSUAL_ORDER = Message("unusual-order", "Check this: it is far above the largest past order, {largest_order}.")
DECIDED_MEANWHILE = Message("decided-meanwhile", "No order. It was decided while this plan was being made.")
DECIDED_SINCE = Message("decided-since", "Already decided. The plan said: {reason}")
DECIDED_BEFORE = Message("decided-before", "Decided on an earlier plan. This one said: {reason}")
