"""The tables as they are today. A change here needs a migration; a test holds the two equal."""

from datetime import date
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
    func,
)

from replen import kinds

metadata = MetaData(naming_convention={"uq": "%(table_name)s_key", "ix": "%(table_name)s_by_%(column_0_name)s"})

# Codes sort by their bytes on both databases, whatever the server's locale.
Code = Text().with_variant(Text(collation="C"), "postgresql")
# A recommendation's id is its run's id times this, plus its item's id.
IDS_PER_RUN = 100_000_000
# An item's further lines each add this. Their ids still have only the 15 digits that a spreadsheet keeps.
IDS_PER_NUMBER = 10**14
# A key cannot be null, so this is the date of a row that has none. No import takes a date this early.
UNDATED = date(1900, 1, 1)


def _id() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def _required(name: str, type_: Any, **options: Any) -> Column[Any]:
    return Column(name, type_, nullable=False, **options)


def _key(name: str, type_: Any) -> Column[Any]:
    return Column(name, type_, primary_key=True, autoincrement=False)


def _empty_by_default(name: str) -> Column[Any]:
    return _required(name, Code, server_default="")


def _off_by_default(name: str) -> Column[Any]:
    return _required(name, Boolean, server_default=false())


state = Table("replen_state", metadata, _key("key", Code), _required("value", JSON))

items = Table(
    "replen_items",
    metadata,
    _id(),
    _required("sku", Code),
    _required("location", Code),
    _required("seed", BigInteger, index=True),
    _off_by_default("removed"),  # all its data was, but runs still name it
    _empty_by_default("supplied_from"),  # its from_location, as products and locations together give it
    UniqueConstraint("sku", "location"),
)

# One row for each file, source read or receipt by hand. Their ids tell what a stock snapshot already knew.
loads = Table(
    "replen_loads",
    metadata,
    _id(),
    _required("kind", Text),
    _required("origin", Text),
    _required("rows", BigInteger),
    _required("loaded_at", DateTime(timezone=True)),
    Column("fingerprint", BigInteger),  # of a file's rows
    sqlite_autoincrement=True,
)

# Bad rows from the latest source read of each kind. They keep their items from being planned.
faults = Table(
    "replen_faults",
    metadata,
    _required("kind", Text),
    _required("sku", Code),
    _required("location", Code),
    _required("supplier", Code),
    _required("problem", Text),
)

demand = Table(
    "replen_demand",
    metadata,
    _key("item_id", Integer),
    _key("date", Date),
    _required("quantity", Double),
    _required("excluded", Double, server_default="0"),
    _off_by_default("from_source"),
    sqlite_with_rowid=False,
)

availability = Table(
    "replen_availability",
    metadata,
    _key("item_id", Integer),
    _key("date", Date),
    _required("in_stock", Double),
    _off_by_default("from_source"),
    _off_by_default("no_figure"),  # it stands for demand that a file gave as unknown, until another gives it
    sqlite_with_rowid=False,
)

stock = Table(
    "replen_stock",
    metadata,
    _key("item_id", Integer),
    _key("date", Date),
    _required("on_hand", Double),
    _required("backorders", Double),
    _required("load_id", Integer),
    _required("snapshot", Boolean),
    _required("demand_included", Double),  # what a snapshot already holds of its own day's demand
    Column("fingerprint", BigInteger),  # of the file that a snapshot came from
    Column("expected", Double),  # the count before it, moved forward
    _off_by_default("doubtful"),  # it is far from that
    sqlite_with_rowid=False,
)

# The parts of a count that have an expiry date.
batches = Table(
    "replen_batches",
    metadata,
    _key("item_id", Integer),
    _key("load_id", Integer),
    _key("date", Date),  # the count's, or UNDATED for a snapshot
    _key("expiry_date", Date),
    _required("quantity", Double),
)

purchase_orders = Table(
    "replen_purchase_orders",
    metadata,
    _id(),
    _required("order_id", Code),
    _required("line", Code),
    _required("item_id", Integer, index=True),
    _required("supplier", Code),
    _required("quantity", Double),
    Column("ordered_date", Date),
    _required("due_date", Date),
    _required("status", Text),  # see order_book/states.py
    _required("reference", Code),
    _required("origin", Text, index=True),
    _required("first_seen", Date),
    _required("load_id", Integer),  # that first brought it; for an approval, the last one that its plan knew
    Column("unit_cost", Double),
    Column("replaced_by", Integer),  # the first of the lines that took its place; replen_matches has them all
    Column("sent_at", DateTime(timezone=True)),
    _off_by_default("by_hand"),  # an approval of an item that the plan did not order
    # Units that the ERP added and that no match explains yet, with the load and the day on which they came.
    Column("added_quantity", Double),
    Column("added_load_id", Integer),
    Column("added_on", Date),
    # What the ERP said last. A buyer's change stands until the ERP says something else.
    Column("stated_quantity", Double),
    Column("stated_due_date", Date),
    Column("stated_status", Text),
    Column("stated_received", Double),
    Column("doubt", Text),
    Column("doubt_since", Date),
    _empty_by_default("from_location"),  # of a transfer, which also has it as its supplier
    _empty_by_default("currency"),  # the supplier's, where that is not ours. `unit_cost` is always in ours
    Column("exchange_rate", Double),
    Column("outbox_id", Integer, index=True),
    UniqueConstraint("order_id", "line", "item_id"),
    sqlite_autoincrement=True,
)

receipts = Table(
    "replen_receipts",
    metadata,
    _id(),
    _required("purchase_order_id", Integer, index=True),
    _required("date", Date),
    _required("quantity", Double),
    _required("load_id", Integer),
    _required("date_guessed", Boolean),
    _required("by_hand", Boolean),
    Column("counted_on", Date),  # a snapshot of this day holds it, although it was loaded later
    Column("booked_on", Integer),  # the line on which a buyer entered it
)
Index(None, purchase_orders.c.status)
Index(None, purchase_orders.c.reference)

# Which lines are one and the same order. A match has a row for each pair of an old line and a new one.
matches = Table(
    "replen_matches",
    metadata,
    _key("id", Integer),
    _key("old_id", Integer),
    _key("new_id", Integer),
    _required("item_id", Integer, index=True),
    _required("state", Text, index=True),
    _required("cause", Text),
    _required("quantity", Double),  # of the new line's added units, those that this match explains
    _required("old_status", Text),  # to go back to, if the match is undone
    Column("decided_by", Text),
    Column("decided_at", DateTime(timezone=True)),
)

# An approved order that was handed to a target. Its lines name it in their `outbox_id`.
outbox = Table(
    "replen_outbox_orders",
    metadata,
    _id(),
    *(_required(name, Code) for name in ("order_id", "supplier", "location", "currency", "order_key")),
    _required("target", Text),
    _required("content", JSON),  # as it was first sent under that key
    _required("lines", Integer),
    _required("value", Double),
    _required("state", Text, index=True),
    _required("erp_number", Code, index=True),
    _required("cause", Text),
    Column("confirmed_at", DateTime(timezone=True)),
    sqlite_autoincrement=True,
)

# Stored before the call, so that one whose process died is here too.
attempts = Table(
    "replen_outbox_attempts",
    metadata,
    _id(),
    _required("outbox_id", Integer, index=True),
    _required("order_key", Code),
    _required("tried_at", DateTime(timezone=True)),
    *(_required(name, Text) for name in ("tried_by", "outcome", "erp_number", "cause")),
    sqlite_autoincrement=True,
)


def _master_table(kind: kinds.Kind, *extra: Column[Any]) -> Table:
    types: dict[str, Any] = {"number": Double, "share": Double, "flag": Boolean, "date": Date, "code": Code}
    columns = [
        _key(column.name, types[column.type])
        if column.name in kind.key
        else Column(column.name, types.get(column.type, Text))
        for column in sorted(kind.columns, key=lambda column: column.name not in kind.key)
    ]
    return Table(f"replen_{kind.identifier}", metadata, *columns, _off_by_default("from_source"), *extra)


products = _master_table(kinds.PRODUCTS, _off_by_default("gone"))
suppliers = _master_table(kinds.SUPPLIERS)
sources = _master_table(kinds.SOURCES)
locations = _master_table(kinds.LOCATIONS)
exchange_rates = _master_table(kinds.EXCHANGE_RATES)
shutdowns = _master_table(kinds.SHUTDOWNS)
capacities = _master_table(kinds.CAPACITIES)
price_breaks = _master_table(kinds.PRICE_BREAKS)
customer_orders = _master_table(kinds.CUSTOMER_ORDERS)
forecast_overrides = _master_table(kinds.FORECAST_OVERRIDES)
promotions = _master_table(kinds.PROMOTIONS)
prices = _master_table(kinds.PRICES)
forecasts = _master_table(kinds.IMPORTED_FORECASTS)
lead_time_scenarios = _master_table(kinds.LEAD_TIME_SCENARIOS)
crashing_options = _master_table(kinds.CRASHING_OPTIONS)
bills_of_materials = _master_table(kinds.BILLS_OF_MATERIALS)
Index(None, customer_orders.c.sku)
Index(None, bills_of_materials.c.component)


def table_of(kind: kinds.Kind) -> Table:
    return metadata.tables[f"replen_{kind.identifier}"]


runs = Table(
    "replen_runs",
    metadata,
    _id(),
    _required("as_of", Date),
    _required("as_of_given", Boolean),
    _required("scheduled", Boolean),
    _required("status", Text),  # running, complete, failed, cancelled or crashed
    _off_by_default("is_current"),
    _required("started_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    _required("settings", JSON),
    Column("calendar", JSON),
    Column("load_id", Integer),  # the last load and the last decision that it knew
    Column("decision_id", Integer),
    Column("summary", JSON),
    Column("error", Text),
    Column("period_start", Date),  # the earliest day that counts in its period
    Column("ui_url", Text),  # of its flow run
    sqlite_autoincrement=True,
)

# One row for each item in each run, with or without an order, and one for each further line that it has.
lines = Table(
    "replen_lines",
    metadata,
    _key("run_id", Integer),
    _key("item_id", Integer),
    _required("recommendation_id", BigInteger),
    _required("supplier", Code),
    _required("status", Text),
    _required("quantity", Double),
    Column("need", Double),  # before the supplier rules
    Column("due_date", Date),
    Column("lead_time", Double),
    Column("unit_cost", Double),
    Column("pack_size", Double),
    Column("moq", Double),
    Column("stock", Double),
    Column("on_order", Double),
    Column("forecast_mean", Double),  # per period, until the next order could arrive
    _required("money_at_risk", Double),
    _required("yearly_value", Double),
    _required("xyz", Text),
    _required("solver", Text),
    _required("forecast", Text),
    Column("review_due", Date),  # as a periodic policy found it, and as it left it
    Column("next_review", Date),
    Column("outlook", Integer),  # which of the run's outlooks holds it
    _required("reason", Text),
    _required("rules", Text),  # what the supplier rules did, and what was assumed: a sentence to a line
    _required("assumed", Text),
    Column("figures", Text),  # a JSON object
    Column("number", Integer, primary_key=True, autoincrement=False, server_default="0"),  # 0 for the main line
    _empty_by_default("from_location"),
    _empty_by_default("currency"),
    Column("exchange_rate", Double),
)
# The rows are wide, so the app's lists filter, sort and add up on this alone.
Index(
    "replen_lines_listed",
    *lines.c["run_id", "item_id", "number", "recommendation_id", "supplier", "from_location", "status"],
    *lines.c["quantity", "unit_cost", "money_at_risk", "due_date", "stock"],
)

# Forecast and arrivals by period for a chunk of the current run's items, as NumPy arrays.
outlooks = Table(
    "replen_outlooks", metadata, _key("run_id", Integer), _key("number", Integer), _required("arrays", LargeBinary)
)

# Other systems insert here, so the first columns are public: see docs/sql.md.
decisions = Table(
    "replen_decisions",
    metadata,
    _id(),
    Column("recommendation_id", BigInteger, index=True),
    _required("decision", Text),
    Column("quantity", Double),
    Column("snooze_until", Date),
    Column("decided_on", Date),
    _required("decided_by", Text, server_default="sql"),
    _required("decided_at", DateTime(timezone=True), server_default=func.current_timestamp()),
    Column("outcome", Text, index=True),  # empty until replen has acted on it; then done, refused or undone
    Column("remark", Text),
    Column("item_id", Integer, index=True),
    Column("purchase_order_id", Integer, index=True),
    _off_by_default("forced"),  # the pack size and the minimum are overruled on purpose
    CheckConstraint(
        "decision in ('approve', 'reject', 'receive', 'cancel', 'amend')", name="replen_decisions_decision"
    ),
    CheckConstraint("quantity > 0 and quantity <= 1e12", name="replen_decisions_quantity"),
    # SQLite would store any text as a date, and every later run would stumble over it.
    CheckConstraint(
        "coalesce(date(decided_on) = decided_on, decided_on is null) and date(decided_at) is not null "
        "and coalesce(date(snooze_until) = snooze_until, snooze_until is null)",
        name="replen_decisions_dates",
    ),
    sqlite_autoincrement=True,
)

backtests = Table(
    "replen_backtests",
    metadata,
    _id(),
    _required("made_at", DateTime(timezone=True)),
    _required("settings", JSON),
    _required("result", JSON),
    sqlite_autoincrement=True,
)

backtest_items = Table(
    "replen_backtest_items",
    metadata,
    _key("backtest_id", Integer),
    _key("solver", Text),
    _key("item_id", Integer),
    *(
        Column(name, Double)
        for name in (
            "ordering",
            "holding",
            "shortage",
            "total",
            "purchases",
            "fill_rate",
            "service_level",
            "cycle_service_level",
            "mean_stock_value",
            "orders",
            "waste",
        )
    ),
)

tunings = Table(
    "replen_tunings",
    metadata,
    _id(),
    _required("as_of", Date),  # it saw no data from this day on
    _required("period", Text),
    _required("made_at", DateTime(timezone=True)),
    _required("choices", JSON),
    _required("result", JSON),
)

# The newest complete one is what readers see.
projections = Table(
    "replen_projections",
    metadata,
    _id(),
    Column("run_id", Integer),
    _required("as_of", Date),
    _required("made_at", DateTime(timezone=True)),
    _off_by_default("is_current"),
    Column("summary", JSON),
    sqlite_autoincrement=True,
)
PROJECTED = ("opening", "demand", "ordered", "received", "short", "closing", "spend", "stock_value", "lost")
PROJECTED_LAST = ("shipped", "waste")

projected_months = Table(
    "replen_projected_months",
    metadata,
    _key("projection_id", Integer),
    _key("item_id", Integer),
    _key("month", Code),
    _key("source", Integer),  # 0 has the item's own supplier. The others have only what is ordered, and its spend
    *(_required(name, Double) for name in (*PROJECTED, *PROJECTED_LAST)),
    _required("supplier", Code),
    _required("category", Code),
    sqlite_with_rowid=False,
)

# The orders after the plan's own, as far as `explain` looks. Periods count from the plan's.
projected_orders = Table(
    "replen_projected_orders",
    metadata,
    _key("projection_id", Integer),
    _key("item_id", Integer),
    _key("placed", Integer),
    _key("due", Integer),
    _required("quantity", Double),
    sqlite_with_rowid=False,
)

# What `review` needs of one published plan a week. It outlasts the run.
published = Table(
    "replen_published",
    metadata,
    _key("run_id", Integer),
    _key("item_id", Integer),
    _required("status", Text),
    Column("periods", Integer),  # from the plan's own, that the forecast is for; empty where there is none
    Column("forecast", Double),
    Column("unadjusted", Double),  # the same with no override or uplift, where that differs
    Column("stock_value", Double),
    _required("surplus_value", Double),  # of an excess or dead item
    sqlite_with_rowid=False,
)

# The plans that those rows are of. One that is listed here was published.
published_runs = Table(
    "replen_published_runs", metadata, _key("run_id", Integer), _required("as_of", Date), _required("period", Text)
)

users = Table(
    "replen_users",
    metadata,
    _key("name", Code),
    _required("role", Text),
    Column("password_hash", Text),  # empty for an account that has only tokens
    _required("created_at", DateTime(timezone=True)),
)

# API tokens, and the sessions of browsers, which expire.
tokens = Table(
    "replen_tokens",
    metadata,
    _key("token_hash", Code),
    _required("name", Code),
    _required("created_at", DateTime(timezone=True)),
    Column("expires_at", DateTime(timezone=True)),
)

# What users did in the app, beside their decisions.
actions = Table(
    "replen_actions",
    metadata,
    _id(),
    _required("done_at", DateTime(timezone=True)),
    _required("done_by", Text),
    _required("code", Text),
    _required("text", Text),
    sqlite_autoincrement=True,
)
