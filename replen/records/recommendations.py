"""An item's recommendation, and what lies behind it."""

from dataclasses import dataclass, field, fields
from datetime import date
from enum import StrEnum

from replen.messages.statuses import Status
from replen.per_item import Floats


@dataclass(frozen=True)
class Recommendation:
    """As `orders` lists it: the fields are its columns, in order."""

    sku: str
    location: str
    description: str
    supplier: str
    quantity: float  # still to decide on, and so 0 once it is decided
    due_date: date | None
    unit_cost: float | None
    value: float | None
    supplier_sku: str
    purchase_unit: str
    purchase_quantity: float | None
    status: Status
    money_at_risk: float
    abc: str
    xyz: str
    stock: float | None
    on_order: float | None
    need: float | None  # before the supplier rules
    solver: str
    forecast: str
    reason: str
    assumed: str
    recommendation_id: int
    run_id: int
    as_of: date
    currency: str = ""  # the supplier's, where that is not ours. `unit_cost` and `value` are in ours
    currency_unit_cost: float | None = None


RECOMMENDATION_COLUMNS = tuple(part.name for part in fields(Recommendation))


@dataclass(frozen=True, kw_only=True)
class Transfer:
    """As `transfers` lists it: the fields are its columns, in order."""

    sku: str
    from_location: str
    location: str
    description: str
    quantity: float  # still to decide on
    due_date: date | None
    status: Status
    money_at_risk: float
    stock: float | None
    on_order: float | None
    need: float | None  # before packs, and before the stock was shared out
    solver: str
    reason: str
    recommendation_id: int
    run_id: int
    as_of: date


@dataclass(frozen=True, slots=True)
class Breakdown:
    """The sum in a reason, with the numbers that it shows: sales + safety_stock - stock - on_order = lacking."""

    periods: float  # until the next order can arrive
    sales: float  # expected in them
    lost: float  # demand beyond those, which finds the shelf empty before a new order can arrive
    stock: float  # net of backorders
    on_order: float  # due within the periods
    late: float  # on order, and due after them
    lacking: float  # negative where there is stock to spare
    safety_stock: float | None  # None where the solver states none and orders nothing
    lot: float | None  # what the solver orders, where that is not just what is lacking
    further_periods: float | None  # that the lot lasts beyond `periods`, if that is within a year
    packed: float | None  # the solver's order after yield, packs and the smallest order
    quantity: float  # after all the supplier rules


@dataclass(frozen=True, slots=True)
class Workings:
    """A recommendation as its run stored it. None stands for what an item that was not planned lacks."""

    item_id: int
    status: Status
    quantity: float
    need: float | None
    due_date: date | None
    lead_time: float | None  # periods
    unit_cost: float | None
    pack_size: float | None
    moq: float | None
    stock: float | None
    on_order: float | None
    forecast_mean: float | None  # per period, until the next order could arrive
    solver: str
    forecast: str
    outlook: int | None  # which of the run's outlooks holds it
    rules: list[str]  # what the supplier rules did
    assumed: list[str]
    figures: dict[str, float]
    breakdown: Breakdown | None  # None too in a run that release 0.1 stored


@dataclass(frozen=True, slots=True)
class Outlook:
    """An item's coming periods, from the one that was planned."""

    dates: list[date]
    mean: Floats
    sigma: Floats
    arrivals: Floats  # of open orders
    new_order: Floats  # the recommended one, where it arrives
    stock: Floats  # at the end of the period, with the recommended order
    stock_without: Floats
    # The mean with no promotion, price change or uplift, where that differs.
    baseline: Floats | None = field(default=None, kw_only=True)
    # Where the plan has been projected: the later orders as they arrive, and the stock with them.
    later_orders: Floats | None = field(default=None, kw_only=True)
    stock_with_later: Floats | None = field(default=None, kw_only=True)


class Fate(StrEnum):
    """What came of a recommendation that was decided."""

    APPROVED = "approved"
    REJECTED = "rejected"
    CANCELLED = "cancelled"  # after it was approved


@dataclass(frozen=True, slots=True)
class DecidedLine:
    """With the terms that were approved, or that were turned down."""

    recommendation_id: int
    fate: Fate
    quantity: float
    unit_cost: float | None
    due_date: date | None


@dataclass(frozen=True, slots=True)
class StatusTotal:
    items: int
    money_at_risk: float
