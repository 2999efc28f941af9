"""Notes on how an item was forecast."""

from replen.messages import Message

CANCELLED_SALE = Message("cancelled-sale", "A cancelled or returned order was taken out of the history.")
RETURNS_LEFT_OUT = Message("returns-left-out", "A period with more returns than sales was left out of the history.")
SPIKE_CUT = Message("spike-cut", "A one-off spike was cut back to the item's usual large demand.")
STOCK_OUTS_UNKNOWN = Message("stock-outs-unknown", "Time out of stock counts as unknown demand, not as zero.")
SHORT_OF_WINDOW = Message("short-of-window", "The history is short of the {periods} periods to average.")
NO_HISTORY = Message("no-history", "There is no demand history to forecast from.")
MEAN_OF_FEW = Message("mean-of-few", "The history has under {periods} periods, so the forecast is their mean.")
FIRST_SALES = Message("first-sales", "Its history is a few first sales, so the forecast is below their mean.")
NOT_DAILY = Message("not-daily", "The periods are not days, so a moving average was used.")
TOO_FEW_WEEKS = Message("too-few-weeks", "Too few weeks to tell weekdays apart, so a moving average was used.")
UNUSABLE_MEAN = Message(
    "unusable-mean", "The forecast {name} gave a missing, negative or huge mean, so a moving average was used."
)
OVERRIDDEN = Message("overridden", "The forecast includes an override or uplift.")
NO_PAST_PROMOTION = Message(
    "no-past-promotion", "A promotion is planned, but there is no past one to learn its lift from. Give it an uplift."
)
LIFTED = Message(
    "lifted",
    "Until the next order can arrive, promotions, prices or uplifts add {lift} to a baseline of {baseline_demand}.",
)
LOWERED = Message(
    "lowered",
    "Until the next order can arrive, prices, uplifts or a dip after a promotion take {lift} off a baseline of "
    "{baseline_demand}.",
)
NOT_IMPORTED = Message("not-imported", "No imported forecast made before the plan's date covers it, so auto was used.")
PARTLY_IMPORTED = Message(
    "partly-imported", "The imported forecast lacks some periods that the order must cover, so auto fills them."
)
FIRM_ORDERS = Message("firm-orders", "The forecast includes firm customer orders.")

# A plan's summary counts these: a recorded quantity was not believed, or the user's own word could not be followed.
COUNTED = (CANCELLED_SALE, RETURNS_LEFT_OUT, SPIKE_CUT, NO_PAST_PROMOTION, NOT_IMPORTED, PARTLY_IMPORTED)

# A product's last day of sale
LAST_DAY = Message("last-day", "Its last day of sale is {day}.")
CUT_TO_LAST_DAY = Message("cut-to-last-day", "Cut to what may still sell by its last day of sale, {day}.")
WOULD_NOT_SELL = Message("would-not-sell", "An order would not sell by its last day of sale, {day}.")
TOO_LATE_TO_SELL = Message("too-late-to-sell", "An order would arrive after its last day of sale, {day}.")

# Orders that rest on little
CHECK_ONE_SALE = Message("check-one-sale", "Check this: it has sales in only one {period}.")
CHECK_FEW_SALES = Message("check-few-sales", "Check this: it has sales in only {periods_with_sales} {period}s.")
CHECK_UNSOLD = Message("check-unsold", "Check this: it has not sold for {unsold_days} days.")
CHECK_ABOVE_SALES = Message(
    "check-above-sales",
    "Check this: it sold {sold_lately} in the last {span}, but the forecast for the next {span} is {forecast_soon}.",
)
