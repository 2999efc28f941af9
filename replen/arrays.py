"""A chunk of items as arrays. Row i of every array in every class here is the same item."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeAlias

import numpy as np

from replen.known import CustomerOrders, Drivers, KnownDemand, Overrides
from replen.messages import Message
from replen.per_item import Entries, Floats, Ints, Lists, Mask, PerItem, Rows, Texts
from replen.periods import EVERY_DAY
from replen.registry import AUTO
from replen.tolerances import SUM_NOISE

__all__ = [
    "CapacityChanges",
    "CrashOptions",
    "CustomerOrders",
    "Floats",
    "Forecast",
    "History",
    "Ints",
    "Items",
    "KnownDemand",
    "LeadTimeScenarios",
    "Lenders",
    "Mask",
    "Notes",
    "OutsideUse",
    "Overrides",
    "PerItem",
    "Position",
    "PriceBreaks",
    "Rows",
    "Shutdowns",
    "Sources",
    "Texts",
    "add_note",
]

# Each note for the buyer, with the items that it concerns.
Notes: TypeAlias = dict[Message, Mask]


def add_note(notes: Notes, note: Message, mask: Mask) -> None:
    if mask.any():
        notes[note] = notes[note] | mask if note in notes else mask


@dataclass(frozen=True, slots=True)
class LeadTimeScenarios(Lists):
    lead_time: Floats  # periods, rising
    probability: Floats

    @property
    def usual(self) -> Floats:
        """The mean in whole periods, which is the `lead_time` of an item that has scenarios."""
        return np.asarray(np.floor(np.nansum(np.ceil(self.lead_time) * self.probability, axis=1) + 0.5 + SUM_NOISE))

    @property
    def rounded_off(self) -> Floats:
        """The mean less `usual`; 0 for an item with no scenarios."""
        return np.asarray(np.nansum(np.ceil(self.lead_time) * self.probability, axis=1) - self.usual)


@dataclass(frozen=True, slots=True)
class PriceBreaks(Lists):
    quantity: Floats  # rising
    unit_cost: Floats


@dataclass(frozen=True, slots=True)
class CapacityChanges(Lists):
    first_period: Floats
    last_period: Floats
    capacity: Floats


@dataclass(frozen=True, slots=True)
class Shutdowns(Lists):
    first_day: Floats
    last_day: Floats


@dataclass(frozen=True, slots=True)
class CrashOptions(Lists):
    normal_days: Floats  # calendar days
    minimum_days: Floats
    cost_per_day: Floats


def _column(default: Any, *shape: int) -> Any:
    return field(metadata={"default": default, "shape": shape})


@dataclass(frozen=True, slots=True)
class Items(PerItem):
    """What is known of each item apart from its demand and stock. NaN means not given."""

    seed: Ints = _column(0)  # a stable 63-bit hash of sku and location, for random draws and for breaking ties
    location: Ints = _column(0)  # equal numbers mean the same location
    solver: Texts = _column(AUTO)  # the product's own; auto leaves it to the settings
    forecast: Texts = _column(AUTO)  # the same
    stocked: Mask = _column(True)
    last_day: Floats = _column(np.nan)  # of sale, as a day number
    alpha: Floats = _column(np.nan)  # in place of tro.alpha, so that one simulation can try several side by side

    lead_time: Ints = _column(0)  # an order placed in period t can be sold in t + lead_time
    lead_time_days: Floats = _column(np.nan)  # where given, the schedule derives each day's lead_time from it
    review: Ints = _column(1)  # periods from the arrival of an order placed now to that of the next possible one
    lead_time_scenarios: LeadTimeScenarios = _column(LeadTimeScenarios)  # none means lead_time
    yield_rate: Floats = _column(1.0)
    yield_sigma: Floats = _column(0.0)

    unit_cost: Floats = _column(np.nan)
    selling_price: Floats = _column(np.nan)
    order_cost: Floats = _column(np.nan)
    holding_cost: Floats = _column(np.nan)  # per unit and period
    shortage_cost: Floats = _column(np.nan)  # per unit and period while backordered, once when lost
    backorder_fraction: Floats = _column(1.0)
    service_level: Floats = _column(np.nan)  # share of periods that end with no shortage
    fill_rate: Floats = _column(np.nan)
    shortage_derived: Mask = _column(False)  # no shortage cost was given, so the service target is what counts

    moq: Floats = _column(0.0)
    pack_size: Floats = _column(1.0)
    volume: Floats = _column(1.0)
    min_stock: Floats = _column(np.nan)
    max_stock: Floats = _column(np.nan)
    max_cover_days: Floats = _column(np.nan)  # calendar days from a delivery
    price_breaks: PriceBreaks = _column(PriceBreaks)

    supplier: Ints = _column(-1)  # equal numbers share a capacity; at one location they share an order. -1: none
    capacity: Floats = _column(np.nan)  # the supplier's, repeated on each of its items, as are the next five
    capacity_changes: CapacityChanges = _column(CapacityChanges)
    minimum_order_value: Floats = _column(0.0)
    supplier_order_cost: Floats = _column(0.0)
    order_days: Ints = _column(EVERY_DAY)  # bit 0 is Monday
    shutdowns: Shutdowns = _column(Shutdowns)

    backorder_cost: Floats = _column(np.nan)  # once per unit
    crash_options: CrashOptions = _column(CrashOptions)
    crash_parts: Texts = _column("", 0)  # their names
    supplier_setup_cost: Floats = _column(np.nan)
    supplier_holding_cost: Floats = _column(np.nan)
    lead_time_exponent: Floats = _column(np.nan)
    lead_time_lot: Floats = _column(np.nan)
    # Holding cost per period of the whole kits that wait for one missing unit of this component. NaN outside a bill.
    kit_holding_cost: Floats = _column(np.nan)

    product: Ints = _column(-1)  # equal numbers mean the same sku
    from_seed: Ints = _column(-1)  # the seed of the item that supplies it; -1 for one that is bought
    shelf_life: Floats = _column(np.nan)  # periods, with that of arrival; infinite where only counts have expiry dates
    waste_cost: Floats = _column(np.nan)
    sells_freshest: Mask = _column(False)
    premium: Floats = _column(0.0)  # of one unit, over the price of the item's cheapest supplier
    container_volume: Floats = _column(np.nan)

    def __len__(self) -> int:
        return len(self.seed)

    @classmethod
    def of(cls, size: int, **columns: Any) -> Self:
        """`size` items. A single value stands for all of them, and a column left out takes its default."""
        columns.setdefault("seed", np.arange(size))
        for part in dataclasses.fields(cls):
            default, shape = part.metadata["default"], part.metadata["shape"]
            if isinstance(default, type) and issubclass(default, Lists):
                lists = columns.get(part.name, ())
                columns[part.name] = lists if isinstance(lists, Lists) else default.of(lists, size)
                continue
            dtype = object if isinstance(default, str) else type(default)
            given = np.asarray(columns.get(part.name, np.full(shape, default)), dtype=dtype)
            columns[part.name] = np.broadcast_to(given, (size, *given.shape[given.ndim - len(shape) :])).copy()
        return cls(**columns)

    def capacity_by_period(self, first_period: int, horizon: int) -> Floats:
        """The capacity of each item's supplier in each coming period; infinite where it has none."""
        periods = first_period + np.arange(horizon)
        capacity = np.repeat(np.where(np.isnan(self.capacity), np.inf, self.capacity)[:, None], horizon, axis=1)
        for change in self.capacity_changes.entries():
            within = (change.first_period[:, None] <= periods) & (periods <= change.last_period[:, None])
            capacity = np.where(within, change.capacity[:, None], capacity)
        return capacity

    @property
    def has_capacity(self) -> Mask:
        return np.asarray(~np.isnan(self.capacity) | (self.capacity_changes.counts > 0))

    @property
    def is_transferred(self) -> Mask:
        return self.from_seed >= 0

    @property
    def expires(self) -> Mask:
        return ~np.isnan(self.shelf_life)

    @property
    def smallest_order(self) -> Floats:
        return np.asarray(np.ceil(np.maximum(self.moq / self.pack_size, 1) - SUM_NOISE) * self.pack_size)

    @property
    def margin(self) -> Floats:
        """On one unit; NaN where it is not known, or there is none."""
        return np.where(self.selling_price > self.unit_cost, self.selling_price - self.unit_cost, np.nan)

    @property
    def worth(self) -> Floats:
        """What is lost with one sale: the margin, or else the purchase price, or else 1."""
        return np.where(np.isnan(self.margin), np.nan_to_num(self.unit_cost, nan=1.0), self.margin)

    def price_at(self, units: Floats) -> Floats:
        """The price of one unit in a line of `units`."""
        price = self.unit_cost
        for price_break in self.price_breaks.entries():
            price = np.where(units >= price_break.quantity, price_break.unit_cost, price)
        return price

    def with_solver(self, name: str) -> Self:
        return self.replace(solver=np.full(len(self), name, dtype=object))

    def outside_the_network(self) -> Self:
        """For a sample, in which a warehouse would lack most of its shops."""
        return self.replace(from_seed=np.full(len(self), -1), product=np.full(len(self), -1))


@dataclass(frozen=True, slots=True)
class Sources(Entries):
    """The suppliers that items have beside their own."""

    terms: Items  # the item, as that supplier sells it
    number: Ints  # among the item's own, from 1


@dataclass(frozen=True, slots=True)
class Lenders:
    """The products and categories that lend a season. Each has one or more rows of history, which lie together."""

    history: "History"
    lender: Ints  # of each row, rising


@dataclass(frozen=True, slots=True)
class History(PerItem):
    """Demand in complete periods, oldest first."""

    first_period: int
    demand: Floats  # (items, periods), net of returns and so possibly negative; NaN before the item's first row
    in_stock: Floats  # (items, periods): the share of the period in which it could be sold
    season_from: Ints | None = None  # the lender of each item's season, or -1
    lenders: Lenders | None = None  # `take` and `before` leave it whole
    drivers: Drivers | None = None  # past and coming, so `before` leaves them whole; None where no item has any

    @property
    def end_period(self) -> int:
        """The first period that the history does not cover."""
        return self.first_period + int(self.demand.shape[1])

    def before(self, period: int) -> Self:
        width = max(period - self.first_period, 0)
        return self.replace(demand=self.demand[:, :width], in_stock=self.in_stock[:, :width])

    @classmethod
    def of(cls, demand: Any, first_period: int = 0) -> Self:
        demand = np.atleast_2d(np.asarray(demand, dtype=np.float64))
        return cls(first_period, demand, np.ones_like(demand))


@dataclass(frozen=True, slots=True)
class Forecast(PerItem):
    """Column 0 is the period being planned. The three matrices are finite, never negative, and equally wide."""

    mean: Floats  # (items, horizon)
    sigma: Floats  # (items, horizon): standard deviation of that one period's demand
    spread: Floats  # (items, horizon): standard deviation of demand summed from column 0 up to that column
    method: Texts  # what was really used for each item, after any fallback
    notes: Notes = field(default_factory=dict)
    baseline: "Forecast | None" = None  # with no promotion, price change or uplift; None where that is the same
    unadjusted: Floats | None = None  # the mean with no override or uplift; None or NaN where that is the same

    @classmethod
    def of(cls, mean: Any, sigma: Any) -> Self:
        """A forecast with independent errors."""
        mean = np.atleast_2d(np.asarray(mean, dtype=np.float64))
        sigma = np.broadcast_to(np.asarray(sigma, dtype=np.float64), mean.shape).copy()
        return cls(mean, sigma, np.sqrt(np.cumsum(sigma**2, axis=1)), np.full(len(mean), "given", dtype=object))


@dataclass(frozen=True, slots=True)
class OutsideUse(PerItem):
    """What the items that are not planned take of each limit. It is put down to one planned item that shares it."""

    capacity: Floats  # units ordered in this period
    budget: Floats  # their value
    space: Floats  # the volume of their stock and open orders


@dataclass(frozen=True, slots=True)
class Position(PerItem):
    """Stock and supply at the start of the period, before its receipts."""

    stock: Floats  # on hand less backorders
    arrivals: Floats  # (items, any width): open orders expected in each coming period; column 0 is this one
    ordered: Floats  # already ordered in this period, which uses up capacity and budget
    decided: Mask  # approved, rejected or snoozed, so that it gets no new line
    next_review: Floats  # the period that a periodic policy set for its next review; NaN before the first
    # For a plan made part-way through a week or month: the share of it whose demand has already left the stock.
    elapsed: Floats | None = None
    outside: OutsideUse | None = None
    # (items, any width): the units on hand that can last be sold in each coming period. The rest is fresh.
    expiring: Floats | None = None
    received: Floats | None = None  # in this period, where that is known to differ from what was expected

    @property
    def total(self) -> Floats:
        """The inventory position: stock plus everything on order."""
        return np.asarray(self.stock + self.arrivals.sum(axis=1))

    def arrivals_over(self, horizon: int) -> Floats:
        """The arrivals, cut or padded to `horizon` periods."""
        arrivals = np.zeros((len(self.stock), horizon))
        arrivals[:, : self.arrivals.shape[1]] = self.arrivals[:, :horizon]
        return arrivals

    @classmethod
    def gather(cls, parts: Sequence[tuple[Rows, Self]], size: int) -> Self:
        whole = super(Position, cls).gather(parts, size)
        for padded in (whole.arrivals, whole.expiring):
            if padded is not None:
                np.nan_to_num(padded, copy=False)
        return whole

    def with_order(self, units: Floats, lead_time: Ints) -> Self:
        arrivals = self.arrivals_over(max(self.arrivals.shape[1], int(lead_time[units > 0].max(initial=0)) + 1))
        arrivals[units > 0, lead_time[units > 0]] += units[units > 0]
        return self.replace(arrivals=arrivals)

    @classmethod
    def of(cls, stock: Any, arrivals: Any = None) -> Self:
        stock = np.atleast_1d(np.asarray(stock, dtype=np.float64))
        size = len(stock)
        arrivals = np.zeros((size, 1)) if arrivals is None else np.atleast_2d(np.asarray(arrivals, dtype=np.float64))
        return cls(stock, arrivals, np.zeros(size), np.zeros(size, dtype=bool), np.full(size, np.nan))
