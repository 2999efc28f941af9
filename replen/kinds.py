"""Every import kind and its columns, described once. Readers, tables, templates and docs are built from this."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from replen.registry import FORECASTS, SOLVERS

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

MAX_AMOUNT = 1e12
MAX_LEAD_TIME = 1000  # periods
MAX_LEAD_TIME_DAYS = 1400
MAX_CODE_LENGTH = 200
FIRST_YEAR, LAST_YEAR = 1950, 2199
DIRECT = "direct"  # in place of a `from_location`

# A share is a number that may be written as a percentage. Weekdays are stored as "mon,thu".
ColumnType = Literal["code", "text", "number", "share", "date", "flag", "choice", "weekdays"]


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    type: ColumnType
    meaning: str
    required: bool = False
    minimum: float = 0.0
    maximum: float = MAX_AMOUNT
    open_range: bool = False  # the minimum and the maximum themselves are refused
    zero_is_unset: bool = False  # ERPs write 0 for "not set"
    choices: Collection[str] = ()
    empty_is_all: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "share", "flag")


@dataclass(frozen=True, slots=True)
class Kind:
    name: str
    meaning: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    # Set where several rows describe one thing: a load replaces all stored rows that share these columns.
    group: tuple[str, ...] = ()
    # Pairs of columns in which the first may not exceed the second.
    ordered: tuple[tuple[str, str], ...] = ()
    # Each row needs at least one of these.
    either: tuple[str, ...] = ()

    @property
    def identifier(self) -> str:
        """The name in table names and under [source]."""
        return self.name.replace("-", "_")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]


_SKU = Column("sku", "code", "The product's code", required=True)
_LOCATION = Column("location", "code", "The warehouse or shop")
_ANY_LOCATION = Column(
    "location", "code", "Empty applies to every location that has no row of its own", empty_is_all=True
)
_EVERY_LOCATION = Column("location", "code", "Empty applies to every location", empty_is_all=True)
_SUPPLIER = Column("supplier", "code", "The supplier's code", required=True)
_DATE = Column("date", "date", "The day", required=True)
_SPAN = (
    Column("start_date", "date", "The first day", required=True),
    Column("end_date", "date", "The last day, included", required=True),
)
_SPAN_ORDER = (("start_date", "end_date"),)


def _target(name: str, meaning: str) -> Column:
    return Column(name, "share", meaning, maximum=1, open_range=True, zero_is_unset=True)


DEMAND = Kind(
    "demand",
    "What customers asked for. Rows of one item and day add up, and replace what is stored for that item and day.",
    ("sku", "location", "date"),
    (
        _SKU,
        _LOCATION,
        _DATE,
        Column("quantity", "number", "Stock units; negative for a return", required=True, minimum=-MAX_AMOUNT),
        Column("exclude", "flag", "Moves stock but is not forecast, such as a project's order"),
    ),
)
PRODUCTS = Kind(
    "products",
    "Lead times, costs and order rules. An empty cell takes its value from [defaults].",
    ("sku", "location"),
    (
        _SKU,
        _ANY_LOCATION,
        Column("description", "text", "Shown beside the code"),
        Column("supplier", "code", "The supplier's code"),
        Column("lead_time", "number", "Periods from order to sale; a fraction rounds up", maximum=MAX_LEAD_TIME),
        Column("lead_time_days", "number", "The lead time in calendar days", maximum=MAX_LEAD_TIME_DAYS),
        Column("unit_cost", "number", "Purchase price of one stock unit", zero_is_unset=True),
        Column("order_cost", "number", "Fixed cost of one order line"),
        Column("holding_cost", "number", "Per unit and period", zero_is_unset=True),
        Column("shortage_cost", "number", "Per unit and period if backordered, once if lost", zero_is_unset=True),
        Column("backorder_fraction", "share", "Share of unmet demand that waits: 1 backordered, 0 lost", maximum=1),
        _target("service_level", "Share of periods that should end with no shortage"),
        _target("fill_rate", "Share of demand that should be served from stock"),
        Column("moq", "number", "Smallest order, in stock units"),
        Column(
            "pack_size",
            "number",
            "Every order is a multiple of this. Empty: a purchase unit, or else 1",
            zero_is_unset=True,
        ),
        Column("min_stock", "number", "`min-max` orders at or below this position", minimum=-MAX_AMOUNT),
        Column("max_stock", "number", "`min-max` orders up to this position"),
        Column("solver", "choice", "This product's own solver", choices=SOLVERS),
        Column("forecast", "choice", "This product's own forecast", choices=FORECASTS),
        Column("active", "flag", "No: never order it"),
        Column("stocked", "flag", "No: order only against customer orders and backorders"),
        Column("like_sku", "code", "A product whose history stands in for the time before this one's began"),
        Column("volume", "number", "Warehouse space of one unit; 1 if empty", zero_is_unset=True),
        Column("supplier_sku", "code", "The supplier's own code for the product"),
        Column("purchase_unit", "text", "What the supplier sells it by, such as box"),
        Column("purchase_unit_size", "number", "Stock units in one purchase unit", zero_is_unset=True),
        Column("yield_rate", "share", "Share of an order that arrives fit to sell", maximum=2, zero_is_unset=True),
        Column("yield_sigma", "share", "Standard deviation of that share", maximum=1),
        Column("backorder_cost", "number", "Paid once per backordered unit (`scenario-rq`, `assembly-rq`)"),
        Column("supplier_setup_cost", "number", "The supplier's set-up cost per order (`assembly-rq`)"),
        Column("supplier_holding_cost", "number", "The supplier's cost per unit and period (`assembly-rq`)"),
        Column("lead_time_exponent", "number", "θ: the lead time grows as lot^θ (`assembly-rq`)", maximum=2),
        Column("lead_time_lot", "number", "The lot at which `lead_time` holds (`assembly-rq`)", zero_is_unset=True),
        Column("category", "code", "A group of like products, which share their season and how promotions work"),
        Column("end_date", "date", "The last day of sale. Stock is run down to it"),
        Column("replaces", "code", "The product whose history it takes over, and whose stock is used up first"),
        Column("season_like", "code", "A product or a category whose season it follows"),
        Column("max_cover_days", "number", "Most calendar days of demand that stock should last", zero_is_unset=True),
        Column("selling_price", "number", "Of one stock unit. Less `unit_cost`, it is the margin", zero_is_unset=True),
        Column("currency", "code", "Of `unit_cost` and the price breaks. Empty: the supplier's"),
        Column("from_location", "code", f"The location that supplies it; `{DIRECT}` to buy it despite `locations`"),
        Column("shelf_life", "number", "Periods in which a delivery can be sold, with its first", zero_is_unset=True),
        Column("shelf_life_days", "number", "The shelf life in calendar days", zero_is_unset=True),
        Column("waste_cost", "number", "Of a unit that expires; `unit_cost` if empty"),
        Column("sells_first", "choice", "Oldest if empty", choices=("oldest", "freshest")),
    ),
    ordered=(("min_stock", "max_stock"),),
)
STOCK = Kind(
    "stock",
    "Stock counts. Rows for one item and date in one load add up.",
    ("sku", "location", "date"),
    (
        _SKU,
        _LOCATION,
        Column("date", "date", "True at the start of this day; empty for a snapshot of now"),
        Column("on_hand", "number", "Stock units; negative means backorders", required=True, minimum=-MAX_AMOUNT),
        Column("backorders", "number", "Units that customers are waiting for"),
        Column("expiry_date", "date", "The last day on which these units can be sold"),
    ),
)
PURCHASE_ORDERS = Kind(
    "purchase-orders",
    "Orders placed with suppliers, open or received.",
    ("order_id", "line", "sku", "location"),
    (
        Column("order_id", "code", "The order's number", required=True),
        Column("line", "code", "The line's number within the order"),
        _SKU,
        _LOCATION,
        Column("supplier", "code", "The supplier's code"),
        Column("quantity", "number", "Stock units ordered", required=True),
        Column("ordered_date", "date", "When it was placed"),
        Column("due_date", "date", "When it should arrive", required=True),
        Column("received_date", "date", "When the latest delivery came"),
        Column("received_quantity", "number", "The total so far; `quantity` if only the date is given"),
        Column("status", "choice", "Open if empty", choices=("open", "closed", "cancelled")),
        Column("reference", "code", "The reference of the approved line that this one carries out"),
        Column("from_location", "code", "For a transfer: the location that sends it"),
    ),
)
AVAILABILITY = Kind(
    "availability",
    "Days on which an item could not be sold. Their demand counts as unknown, not as zero.",
    ("sku", "location", "date"),
    (_SKU, _LOCATION, _DATE, Column("in_stock", "flag", "No for a stock-out", required=True)),
)
SUPPLIERS = Kind(
    "suppliers",
    "Rules that hold for all of a supplier's products.",
    ("supplier", "location"),
    (
        _SUPPLIER,
        _ANY_LOCATION,
        Column("capacity", "number", "Most units that can be ordered in one period, over all its products"),
        Column("minimum_order_value", "number", "Least value of one order to one location"),
        Column("order_days", "weekdays", "The weekdays on which it takes orders, such as mon,thu"),
        Column("order_cost", "number", "Fixed cost of one order, shared by its lines"),
        Column(
            "lead_time_days", "number", "Calendar days, for its products that give none", maximum=MAX_LEAD_TIME_DAYS
        ),
        Column("email", "text", "Shown on its purchase orders"),
        Column("address", "text", "Shown on its purchase orders"),
        Column("currency", "code", "Of its prices and its `minimum_order_value`. Empty: yours"),
        Column("container_volume", "number", "Orders fill whole containers of this `volume`", zero_is_unset=True),
    ),
)
SOURCES = Kind(
    "sources",
    "Suppliers beside a product's own, with their terms.",
    ("sku", "location", "supplier"),
    (
        _SKU,
        _ANY_LOCATION,
        _SUPPLIER,
        *map(PRODUCTS.column, ("lead_time", "lead_time_days", "unit_cost", "currency", "order_cost", "moq")),
        Column("pack_size", "number", "Every order is a multiple of this", zero_is_unset=True),
        PRODUCTS.column("supplier_sku"),
    ),
)
LOCATIONS = Kind(
    "locations",
    "Defaults for the products of a location.",
    ("location",),
    (
        Column("location", "code", "The warehouse or shop", required=True),
        Column("from_location", "code", "The location that supplies it"),
        *map(PRODUCTS.column, ("lead_time", "lead_time_days")),
        Column("order_days", "weekdays", "The weekdays on which it orders, such as mon,thu"),
    ),
)
EXCHANGE_RATES = Kind(
    "exchange-rates",
    "What each currency is worth in yours, which is `planning.currency`.",
    ("currency", "date"),
    (
        Column("currency", "code", "Such as USD", required=True),
        Column("rate", "number", "Units of your currency for one of this", required=True, open_range=True),
        Column("date", "date", "It holds from this day on. If empty, until a dated one does"),
    ),
)
SHUTDOWNS = Kind(
    "shutdowns",
    "Dates on which a supplier takes no orders and works on none.",
    ("supplier", "start_date"),
    (_SUPPLIER, *_SPAN),
    ordered=_SPAN_ORDER,
)
CAPACITIES = Kind(
    "capacities",
    "Dates on which a supplier's capacity differs from its usual one.",
    ("supplier", "start_date"),
    (_SUPPLIER, *_SPAN, Column("capacity", "number", "Units per period", required=True)),
    ordered=_SPAN_ORDER,
)
PRICE_BREAKS = Kind(
    "price-breaks",
    "Lower prices for larger orders. The price holds for the whole line.",
    ("sku", "location", "quantity"),
    (
        _SKU,
        _ANY_LOCATION,
        Column("quantity", "number", "The price holds from this quantity up", required=True),
        Column("unit_cost", "number", "Price of one stock unit", required=True, open_range=True),
    ),
    group=("sku", "location"),
)
CUSTOMER_ORDERS = Kind(
    "customer-orders",
    "Firm orders for a future date. They add to the forecast on that date.",
    ("order_id", "sku", "location", "date"),
    (
        Column("order_id", "code", "The customer order's number"),
        _SKU,
        _LOCATION,
        Column("date", "date", "When the customer wants it", required=True),
        Column("quantity", "number", "Stock units; 0 withdraws the order", required=True),
        Column("ordered_date", "date", "When it became known. A backtest uses only orders that have one"),
    ),
)
FORECAST_OVERRIDES = Kind(
    "forecast-overrides",
    "The buyer's own forecast, or an uplift, for a range of dates.",
    ("sku", "location", "start_date"),
    (
        _SKU,
        _ANY_LOCATION,
        *_SPAN,
        Column("quantity", "number", "Demand per period, in place of the forecast"),
        Column("uplift", "share", "Added to the forecast: 0.2 or 20% is a fifth more", minimum=-1, maximum=1000),
    ),
    ordered=_SPAN_ORDER,
)
PROMOTIONS = Kind(
    "promotions",
    "Past and planned promotions. Each row needs a `sku` or a `category`, and types may overlap.",
    ("sku", "category", "location", "start_date", "type"),
    (
        Column("sku", "code", "The product's code"),
        Column("category", "code", "With no `sku`: every product of this category"),
        _EVERY_LOCATION,
        _SPAN[0],
        Column("end_date", "date", "The last day, included; one day if empty"),
        Column("type", "code", "Such as display or leaflet. Each type's lift is learnt apart"),
        Column("announced_date", "date", "No plan before this day knows of it"),
    ),
    ordered=_SPAN_ORDER,
    either=("sku", "category"),
)
PRICES = Kind(
    "prices",
    "Past and planned selling prices.",
    ("sku", "location", "date"),
    (
        _SKU,
        _EVERY_LOCATION,
        Column("date", "date", "The price holds from this day until the next row", required=True),
        Column("price", "number", "Selling price of one stock unit", required=True, open_range=True),
    ),
)
IMPORTED_FORECASTS = Kind(
    "forecasts",
    "Forecasts from another tool, for the forecast `imported`.",
    ("sku", "location", "date", "made_on"),
    (
        _SKU,
        _LOCATION,
        Column("date", "date", "A day of the period that is forecast", required=True),
        Column("mean", "number", "Its expected demand; below 0 counts as 0", required=True, minimum=-MAX_AMOUNT),
        Column("sigma", "number", "The standard deviation of that demand"),
        Column("made_on", "date", "Plans after this day use it. If empty, every plan does"),
    ),
)
LEAD_TIME_SCENARIOS = Kind(
    "lead-time-scenarios",
    "The lead times that a product may have. Its probabilities must add up to 1.",
    ("sku", "location", "lead_time"),
    (
        _SKU,
        _ANY_LOCATION,
        Column("lead_time", "number", "Periods", required=True, maximum=MAX_LEAD_TIME),
        Column("probability", "share", "How likely it is", required=True, maximum=1),
    ),
    group=("sku", "location"),
)
CRASHING_OPTIONS = Kind(
    "crashing-options",
    "Parts of a product's lead time that money can shorten.",
    ("sku", "location", "part"),
    (
        _SKU,
        _ANY_LOCATION,
        Column("part", "code", "Its name, such as freight", required=True),
        Column("normal_days", "number", "Calendar days as usual", required=True, maximum=MAX_LEAD_TIME_DAYS),
        Column("minimum_days", "number", "Calendar days at the least", required=True, maximum=MAX_LEAD_TIME_DAYS),
        Column("cost_per_day", "number", "Per day saved, paid on every order", required=True),
    ),
    group=("sku", "location"),
    ordered=(("minimum_days", "normal_days"),),
)
BILLS_OF_MATERIALS = Kind(
    "bills-of-materials",
    "What each assembled product is made of. Its demand becomes its components' demand.",
    ("sku", "location", "component"),
    (
        Column("sku", "code", "The assembled product", required=True),
        _ANY_LOCATION,
        Column("component", "code", "The component's sku", required=True),
        Column("usage", "number", "Units in one product; 1 if empty", open_range=True),
    ),
    group=("sku", "location"),
)

KINDS = {
    kind.name: kind
    for kind in (
        PRODUCTS,
        SUPPLIERS,
        SOURCES,
        LOCATIONS,
        EXCHANGE_RATES,
        SHUTDOWNS,
        CAPACITIES,
        PRICE_BREAKS,
        LEAD_TIME_SCENARIOS,
        CRASHING_OPTIONS,
        BILLS_OF_MATERIALS,
        FORECAST_OVERRIDES,
        PROMOTIONS,
        PRICES,
        IMPORTED_FORECASTS,
        CUSTOMER_ORDERS,
        AVAILABILITY,
        DEMAND,
        PURCHASE_ORDERS,
        # Last, because a snapshot includes the demand and receipts known when it is read.
        STOCK,
    )
}
