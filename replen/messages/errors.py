"""Why a step was refused or failed."""

from replen.messages import Message

# The database and its runs
BAD_DATABASE_URL = Message(
    "bad-database-url",
    "The setting database_url must name a SQLite file (sqlite:///replen.db) or PostgreSQL "
    "(postgresql+psycopg://...). Any other database can be read through [source].",
)
DATABASE_FAILED = Message("database-failed", "Database {name}: {cause}")
OLD_SQLITE = Message(
    "old-sqlite",
    "This Python has SQLite {found}, and replen needs {needed} or newer. Use a Python from python.org or "
    "`uv python install`, or set database_url to PostgreSQL.",
)
WAITING_FOR_LOCK = Message("waiting-for-lock", "Waiting for {name}, which another command or program has locked.")
STILL_LOCKED = Message(
    "still-locked",
    "Database {name} has been locked for {minutes} minutes. Close the program that has it open, and try again.",
)
CHANGED_WHILE_READ = Message("changed-while-read", "Database {name} changed while it was being read. Try again.")
NEWER_DATABASE = Message(
    "newer-database",
    "Database {name} was written by a newer release of replen (format {found}; this one reads up to {known}). "
    "Upgrade replen. Nothing was changed.",
)
NO_PLAN = Message("no-plan", "There is no plan yet. Make one with `replen plan`.")
NO_SUCH_RUN = Message("no-such-run", "There is no complete run {run_id}. `replen runs` lists them.")
LOST_HOLD = Message("lost-hold", "Run {run_id} lost its hold on the database, and was not published. Plan again.")
PAGE_OF_OTHER_RUN = Message(
    "page-of-other-run", "Recommendation {after} is not in run {run_id}, so the list cannot go on from it. Start again."
)
NOT_DELIVERED = Message("not-delivered", "Run {run_id} was published, and stays. {failures}")
BAD_CRON = Message(
    "bad-cron",
    "The setting schedule.{key}, {cron!r}, is not valid, or names a day that never comes. Its fields are minute, hour, "
    "day, month and weekday. A month's last day is L, its last Friday L5, and its first Sunday sun#1.",
)
HALF_A_WRITE_BACK = Message(
    "half-a-write-back", "[write_back] has no {key}. Set write_back.{key} or REPLEN_WRITE_BACK__{variable}."
)

# Data
NO_ITEMS = Message(
    "no-items", "There are no items yet. Load some with `replen import demand FILE`, or set up [source]."
)
NOT_LOADED = Message("not-loaded", "{path}: {cause} Nothing was loaded.")
CONTRADICTING_ROWS = Message("contradicting-rows", "{problems}\nNothing was loaded.")
BAD_ROWS_OF_SEVERAL = Message(
    "bad-rows-of-several", "--bad-rows takes one file at a time, since files may differ in their columns."
)
BAD_ROWS_OVER_INPUT = Message("bad-rows-over-input", "--bad-rows would overwrite {path}. Name another file.")
SUPPLY_LOOP = Message(
    "supply-loop", "The from_location of {sku} makes a loop: {path}. Clear one of them. Nothing was loaded."
)
IS_A_TRANSFER = Message(
    "is-a-transfer",
    "{sku} comes from another location there. Add --transfers to approve, reject, receive or cancel it.",
)
NO_TRANSFER_OF = Message("no-transfer-of", "The plan has no transfer of {sku} there. `replen transfers` lists them.")
BILL_CYCLE = Message("bill-cycle", "the bills of materials have a cycle: {path}.")
SOURCE_NOT_STORED = Message("source-not-stored", "{place}: {cause} Nothing was changed.")
SOURCE_SHRANK = Message(
    "source-shrank",
    "{place} has shrunk: it gave {now} where it gave {before:,} before. Nothing was changed. If that is right, "
    "run replen plan by hand once, or raise source.max_shrink.",
)
TOO_MANY_BAD_ROWS = Message(
    "too-many-bad-rows", "{bad_rows} That is more than source.max_bad_share allows. Nothing was changed."
)
STALE_DEMAND = Message("stale-demand", "{age} That is stale: mend the source's feed, or raise planning.max_age_days.")
TOTALS_OR_REAL_DAYS = Message("totals-or-real-days", "{totals} If these are real days, set planning.working_days.")
NOT_A_DEMO_FOLDER = Message(
    "not-a-demo-folder", "{folder} exists and is not a demo's folder. Name another with --folder."
)

# Naming items
NO_SUCH_ITEM = Message("no-such-item", "There is no item {sku}.")
NO_SUCH_ITEM_BUT = Message("no-such-item-but", "There is no item {sku}. Did you mean {nearest}?")
NOT_AT_LOCATION = Message("not-at-location", "There is no {sku} at {location!r}. It is at: {locations}.")
AT_SEVERAL_LOCATIONS = Message("at-several-locations", "{sku} is at several locations: {locations}. Add --location.")
NOT_IN_PLAN = Message("not-in-plan", "{sku} is not in the current plan.")
NOT_UNDER_SUPPLIER = Message("not-under-supplier", "{sku} is not in the current plan under the supplier {supplier}.")
NEWER_THAN_PLAN = Message("newer-than-plan", "{sku} is newer than the current plan. Run `replen plan`.")
NO_SUCH_SUPPLIER = Message("no-such-supplier", "The current plan has no item from the supplier {supplier!r}.")

# Deciding and receiving
QUANTITY_OF_SEVERAL = Message("quantity-of-several", "--quantity needs exactly one item.")
CANNOT_DECIDE = Message("cannot-decide", "Cannot {action} {item}: {refusal}.")
CANCEL_INSTEAD = Message(
    "cancel-instead", "Cannot {action} {item}: {refusal}. Use `replen cancel` to withdraw the order."
)
NOTHING_DECIDED = Message("nothing-decided", "{problems}\nNothing was decided.")
RECEIVED_BEFORE_ORDER = Message(
    "received-before-order", "{item} was ordered on {ordered}, so it cannot have come on {day}."
)
WHICH_ORDER = Message("which-order", "Several orders are open: {orders}. Add --order.")
ITEM_HAS_NO_ORDER = Message("item-has-no-order", "{sku} has no open order. Nothing was changed.")
ITEM_NOT_IN_ORDER = Message("item-not-in-order", "{sku} has no open order {order}. Nothing was changed.")
NO_SUCH_ORDER = Message("no-such-order", "There is no open order {order}.")
RECEIPT_OF_SEVERAL = Message("receipt-of-several", "--quantity needs exactly one item with an open order.")

# Backtests and tuning
ENDS_BEFORE_START = Message("ends-before-start", "--to ({end}) is before --from ({start}).")
NO_DEMAND_TO_BACKTEST = Message(
    "no-demand-to-backtest", "There is no demand to replay. Import it, or run `replen plan` once to read the source."
)
NO_PERIOD_TO_BACKTEST = Message(
    "no-period-to-backtest", "--from {start} leaves no complete period to replay: the demand ends on {newest}."
)
NO_ITEM_TO_BACKTEST = Message("no-item-to-backtest", "No item can be replayed.{reasons}")
NO_DEMAND_TO_TUNE = Message(
    "no-demand-to-tune", "There is no demand to tune on. Import it, or run `replen plan` once to read the source."
)
NO_ITEM_TO_TUNE = Message(
    "no-item-to-tune", "No item can be planned, so there is nothing to tune. `replen check` says why."
)

# Solvers
SOLVER_ANSWERED_WRONGLY = Message(
    "solver-answered-wrongly", "The solver {solver!r} must return Orders with a need for each of the {items:,} items."
)

# The order book, and mistyped input
RECEIPT_TOO_LARGE = Message(
    "receipt-too-large",
    "{item} awaits {outstanding:,.12g}, and {quantity:,.12g} is far more. If it is right, add --force.",
)
DATE_FAR_AHEAD = Message("date-far-ahead", "{day} is far in the future. Check the date.")
AMEND_WHAT = Message("amend-what", "Say what to change: --due, --quantity or both.")
SEVERAL_LINES = Message("several-lines", "{sku} has several lines in order {order}: {lines}. Add --line.")
BELOW_RECEIVED = Message(
    "below-received",
    "{received:,.12g} of {item} have come already, so the quantity cannot be {quantity:,.12g}. To end the line, "
    "use `replen cancel`.",
)
DUE_BEFORE_ORDER = Message("due-before-order", "{item} was ordered on {ordered}, so it cannot be due on {day}.")
CANNOT_AMEND = Message("cannot-amend", "Cannot amend {item}: {refusal}.")
NO_SUCH_MATCH = Message("no-such-match", "There is no match {match_id}. `replen matches --all` lists them.")
KIND_LACKS_COLUMN = Message("kind-lacks-column", "Rows of {kind} have no {column} to choose them by.")
NOT_A_LIST = Message("not-a-list", "--complete goes with stock and purchase-orders.")
INCOMPLETE_LIST = Message(
    "incomplete-list", "--complete would take each bad row for an absent one. Mend the bad rows first."
)
REACHES_NOBODY = Message("reaches-nobody", "Run {run_id} was stored, but gives the buyers nothing. {cause}")
TOO_MANY_PERIODS = Message("too-many-periods", "A forecast covers 1 to {most:,} {period}s, and not {periods:,}.")
NO_ITEM_CHOSEN = Message(
    "no-item-chosen", "No item that can be planned is among those asked for. `replen check` says what items lack."
)
BAD_MONTHS = Message("bad-months", "A projection covers 1 to {most} months, and not {months}.")
NO_PROJECTION = Message("no-projection", "No projection is stored. Run `replen project`.")
PROJECTION_REPLACED = Message(
    "projection-replaced", "A newer projection has been stored meanwhile. `replen project --stored` lists it."
)
NOT_A_KEY = Message(
    "not-a-key", "--set {key}: this is no product column, and no setting that a what-if can change.{hint}"
)
BAD_VALUE = Message("bad-value", "--set {key}={value}: {cause}")
NO_STOCK_VALUE = Message(
    "no-stock-value", "These items are projected to hold no stock with a unit_cost, so its value cannot be changed."
)
