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
ITEM_DAYS = Message("item-days", "Item-days: {changes}.")
SMALLER_TOTALS = Message(
    "smaller-totals",
    "{count:,} stored item-days are replaced by smaller totals. If this file holds only part of those days, join "
    "it with the rest and import them as one file.",
)
SNAPSHOT_REPEATED = Message(
    "snapshot-repeated",
    "This snapshot was loaded before, and keeps its date. To count the same stock again, add a date column.",
)
LINES_GONE = Message(
    "lines-gone", "{count:,} open lines are no longer in the source, and were closed without a receipt."
)
LINES_MATCHED = Message("lines-matched", "{count:,} lines carry out approvals, and take their place.")
NO_ROWS_KEPT = Message("no-rows-kept", "{place} gave no rows, so what was stored is kept.")
NO_ROWS = Message("no-rows", "{place} gave no rows. {effect}")
BAD_SOURCE_ROWS = Message(
    "bad-source-rows",
    "{bad:,} of {total:,} items have a bad row in the source. One is {example!r}, in {kind}: {problem}",
)
BAD_ROWS_NOT_PLANNED = Message("bad-rows-not-planned", "{bad_rows} They are not planned.")

# Deciding
NOT_ORDERED_AGAIN = Message("not-ordered-again", "{item} is already approved, and was not ordered again.")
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
    "{count:,} items had no stock count, and got a warm start: the last quarter's mean demand over the lead time "
    "and one period, plus 1.65 standard deviations.",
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
