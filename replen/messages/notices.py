"""What a step that went well still has to say: warnings, and notes on what it did."""

from replen.messages import Message

# Runs
NO_DEMAND_HISTORY = Message("no-demand-history", "There is no demand history, so every forecast is 0.")
DEMAND_AGE = Message("demand-age", "The newest demand is from {newest}, so the data is {days} old.")
OLD_DEMAND = Message("old-demand", "{age} Later demand counts as unknown, and has not been taken off the stock.")
LOOKS_LIKE_TOTALS = Message(
    "looks-like-totals",
    "The demand has one date a {grain}, so it looks like {grain}ly totals, but the planning period is {period}. "
    'Set period = "{grain}" under [planning] in replen.toml.',
)
LATER_PLAN_STAYS = Message(
    "later-plan-stays",
    "The current plan is for a later date, {as_of}, and stays. See this one with `replen orders --run {run_id}`. "
    "If the later one was a mistake, `replen runs --discard {later_id}` and plan again.",
)

# Loading
BAD_ROWS_WRITTEN = Message("bad-rows-written", "{count:,} bad rows were not loaded, and are in {path}.")
FILE_OF_TOTALS = Message(
    "file-of-totals",
    'Warning: this looks like {grain}ly data, but the planning period is {period}. Set period = "{grain}" under '
    "[planning] in replen.toml before you plan.",
)
ITEM_DAYS = Message("item-days", "Daily figures: {changes}.")
SMALLER_TOTALS = Message(
    "smaller-totals",
    "{count:,} stored item-days are replaced by smaller totals. If this file holds only part of those days, join "
    "it with the rest and import them as one file.",
)
SNAPSHOT_REPEATED = Message(
    "snapshot-repeated",
    "This snapshot was loaded before, and keeps its date. To count the same stock again, add a date column.",
)
NO_ROWS_KEPT = Message("no-rows-kept", "{place} gave no rows, so what was stored is kept.")
NO_ROWS = Message("no-rows", "{place} gave no rows. {effect}")
BAD_SOURCE_ROWS = Message(
    "bad-source-rows",
    "{bad:,} of {total:,} items have a bad row in the source. One is {example!r}, in {kind}: {problem}",
)
BAD_ROWS_NOT_PLANNED = Message("bad-rows-not-planned", "{bad_rows} They are not planned.")

# Deciding
NOT_ORDERED_AGAIN = Message(
    "not-ordered-again", "{item} is already approved, and was not ordered again. `replen amend` changes its order."
)
OLD_PLAN = Message("old-plan", "The plan is from {as_of}. Plan again for fresh quantities.")
LEFT_UNDECIDED = Message("left-undecided", "{file} leaves {lines} undecided.")
CHANGED_UNDECIDED = Message(
    "changed-undecided",
    "{place}: {item} has its quantity changed from {before:.12g} to {after:.12g}, but no decision. It was not ordered.",
)
SNOOZED_UNDECIDED = Message(
    "snoozed-undecided", "{place}: {item} has a snooze date, but no decision. Set that to reject."
)
SKIPPED_DECIDED = Message("skipped-decided", "Skipped {lines} already decided, so nothing is ordered twice: {items}.")
APPROVAL_STANDS = Message(
    "approval-stands",
    "{place}: {item} was already approved at {quantity:.12g} by {by}, and that stands. To change it, use `replen "
    "cancel`.",
)
REJECTION_STANDS = Message(
    "rejection-stands",
    "{place}: {item} was already rejected by {by}, and that stands. To change it, use `replen approve SKU`.",
)
MORE_UNDECIDED = Message("more-undecided", "And {count:,} more with a change but no decision.")
MORE_DECIDED = Message("more-decided", "And {count:,} more decided otherwise before.")
SHEETS_NOT_READ = Message("sheets-not-read", "Sheets with no decision column were not read: {sheets}.")

# Backtests and tuning
BACKTEST_ENDS_EARLY = Message(
    "backtest-ends-early", "The demand ends on {newest}, so the replay ends with its last complete period."
)
NO_HISTORY_BEFORE = Message(
    "no-history-before", "There is no history before --from, so the first forecasts are 0. Start later for a fair test."
)
WARM_START = Message(
    "warm-start",
    "{count:,} items had no stock count at the start, so each begins with its usual demand for the lead time "
    "and one period, plus a safety stock for 95%.",
)
NOTHING_TUNABLE = Message(
    "nothing-tunable", "Every item has a solver of its own, shares a limit or is not stocked. The defaults stay in use."
)
TOO_SHORT_TO_TUNE = Message(
    "too-short-to-tune", "Tuning needs {needed} periods of history, and there are {known}. The defaults stay in use."
)
EXPECTED_SAVING = Message(
    "expected-saving",
    "Expected saving over the defaults: {saving:.1%}. The choices were fitted from {fitted_from}, and checked on "
    "{checked_from} to {checked_to}, which the costs are from.",
)
TUNING_STORED = Message("tuning-stored", "Stored for plans from {day} on.")
TUNING_UNUSED = Message("tuning-unused", 'Its solvers are not used while planning.solver is "{solver}".')

# What a load leaves out, sets aside or doubts
LINES_CLOSED = Message("lines-closed", "Closed with no receipt, as no longer listed: {lines}.")
LINES_ABSENT = Message(
    "lines-absent",
    "Open, and not in this file: {lines}. They still count as supply. If the file lists every open line, add "
    "--complete.",
)
LINES_MATCHED = Message("lines-matched", "Took the place of an approval or an earlier line: {lines}.")
MATCHES_IN_DOUBT = Message("matches-in-doubt", "{matches} may or may not be right. `replen matches` lists them.")
ROWS_OUTDATED = Message(
    "rows-outdated",
    "Left as they are, since this file gives fewer received than an earlier one and so looks older: {lines}. If "
    "it is right, add --force.",
)
FILE_SUPERSEDED = Message(
    "file-superseded",
    "This file was loaded before, on {day}, and a newer one since, so it changes nothing. To go back to it, add "
    "--force.",
)
STOCK_ZEROED = Message("stock-zeroed", "Now 0, as not in the file: {items}.")
STOCK_ABSENT = Message(
    "stock-absent",
    "In stock, and not in this file: {items}. Their last counts stand. If the file lists all stock, add --complete.",
)
COUNTS_DOUBTFUL = Message("counts-doubtful", "Far from what was expected: {counts}. They were loaded. Check them.")
ROWS_SET_ASIDE = Message(
    "rows-set-aside",
    "Set aside {rows} dated far from the rest, such as {item} on {day}. If that is right, import with --force.",
)
DATES_SET_ASIDE = Message(
    "dates-set-aside",
    "Left out {dates} far in the future, such as {day} on order {order}. The lines were loaded without them.",
)
ALL_IN_THE_FUTURE = Message(
    "all-in-the-future",
    "All of these rows are dated in the future, from {day} on. If that is a mistake, use `replen remove`.",
)

# Runs and the order book
FAR_PLAN_KEPT_APART = Message(
    "far-plan-kept-apart",
    "This plan is dated far in the future, so it is not the current one. See it with `replen orders --run {run_id}`.",
)
FUTURE_PLAN_REPLACED = Message(
    "future-plan-replaced", "It takes the place of run {run_id}, which was planned for a later day, {as_of}."
)
DEMAND_IN_THE_FUTURE = Message(
    "demand-in-the-future",
    "Some demand is dated as late as {newest}. If that is a mistake, `replen remove demand --from {since}` deletes it.",
)
PERIOD_CHANGED = Message(
    "period-changed",
    "The period was {before} and is now {now}. Lead times, costs and capacities per period in {kinds} were given "
    "for a {before}, and are now read as for a {now}. Import them again, or give lead_time_days.",
)
LINES_IN_DOUBT = Message(
    "lines-in-doubt",
    "The supply of {items} is in doubt, such as {example}. `replen check` and `replen open-orders` say why.",
)
STRAY_ROWS = Message("stray-rows", "Rows of {kind} match no planned item, and count for nothing: {names}.")
NOTHING_PLANNED = Message("nothing-planned", "No item could be planned. `replen check` says why.")
ORDER_BELOW_MINIMUM = Message(
    "order-below-minimum",
    "The order {order} is worth {value:,.2f}, below the minimum of {minimum:,.2f} at {supplier}. Add to it before"
    " you send it.",
)
MORE_THAN_SHARED = Message(
    "more-than-shared", "{item} gets more than the plan shared out. Check that {source} has it, or send others less."
)
FAR_FROM_RECOMMENDED = Message(
    "far-from-recommended",
    "{item} is approved at {quantity:,.12g}, where the plan said {recommended:,.12g}. If that is a slip, use "
    "`replen amend`.",
)
ALREADY_REPORTED = Message(
    "already-reported",
    "The ERP has reported {quantity:,.12g} of {item} on order {order} for about that day, so nothing was booked. "
    "If this is another delivery, add --force.",
)
CHANGE_IT_THERE = Message(
    "change-it-there",
    "What came from your ERP must be changed there too. This stands until the ERP says something new.",
)
TELL_THE_SUPPLIER = Message("tell-the-supplier", "The line was already sent. Tell the supplier.")

# Imported forecasts
FORECASTS_UNUSED = Message(
    "forecasts-unused",
    'Forecasts are loaded, but no item uses them. Set planning.forecast, or a product\'s forecast, to "imported".',
)
UNDATED_FORECASTS = Message(
    "undated-forecasts",
    "Some imported forecasts have no made_on, so every period could use them. If they were made with hindsight, the "
    "result is too good.",
)

# Looking ahead
LEFT_OUT = Message("left-out", "Left out {items}: {reason}")
SOLVER_REFUSES = Message("solver-refuses", "Its solver cannot plan it. `replen plan` says why.")
UNPRICED_ITEMS = Message("unpriced-items", "Spend and stock value leave out {items} with no unit_cost.")
NO_LONGER_CURRENT = Message("no-longer-current", "This projection is of run {run_id}, which is not the current plan.")
TARGET_ONLY_A_FLOOR = Message(
    "target-only-a-floor",
    "For {items} with a shortage_cost, a service target can only add stock. Add --set shortage_cost= to let it decide.",
)
STOCK_VALUE_MISSED = Message(
    "stock-value-missed",
    "Service targets from {lowest:.0%} to {highest:.1%} move the stock value by {reached:+.1%} at most. The rest is "
    "lots, minimums, excess, or items whose solver takes no target.",
)
TARGETS_REPLACE = Message(
    "targets-replace",
    "Importing the targets empties the shortage_cost or fill_rate of {items}. Keep them with `replen export products`.",
)
