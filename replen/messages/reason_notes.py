"""The sentences that open a reason."""

from replen.messages import Message

NOT_PLANNED = Message("not-planned", "Not planned.")
ORDER = Message("order", "Order {quantity}.")
NO_ORDER = Message("no-order", "No order.")
SUPPLY = Message("supply", "Stock {stock} + on order {on_order} {lasts}, and delivery {takes}.")
REORDER_POINT = Message("reorder-point", "The reorder point is {reorder_point}.")
NEED = Message("need", "Need {need}.")
SHORT_BEFORE_ARRIVAL = Message("short-before-arrival", "Expect to be {gap} short before a new order can arrive.")
NOT_SELLING = Message("not-selling", "It is not selling.")
DECIDED_THIS_PERIOD = Message("decided-this-period", "It was decided in this period, or is snoozed.")
COULD_USE_MORE = Message("could-use-more", "It could use a further {need}.")
UNUSUAL_ORDER = Message("unusual-order", "Check this: it is far above the largest past order, {largest_order}.")
DECIDED_MEANWHILE = Message("decided-meanwhile", "No order. It was decided while this plan was being made.")
DECIDED_SINCE = Message("decided-since", "Already decided. The plan said: {reason}")

# Values for SUPPLY
COVERS_NO_PERIOD = Message("covers-no-period", "does not cover this {period}")
COVERS_ONE_PERIOD = Message("covers-one-period", "covers 1 {period}")
COVERS_PERIODS = Message("covers-periods", "covers {cover} {period}s")
COVERS_A_YEAR = Message("covers-a-year", "covers more than a year")
TAKES_NO_TIME = Message("takes-no-time", "is immediate")
TAKES_ONE_PERIOD = Message("takes-one-period", "takes 1 {period}")
TAKES_PERIODS = Message("takes-periods", "takes {lead_time} {period}s")
TAKES_AS_COUNTED = Message("takes-as-counted", "takes {lead_time}")
