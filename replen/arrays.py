"""A chunk of items as arrays. Row i of every array in every class here is the same item."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from replen.periods import EVERY_DAY

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]
Rows: TypeAlias = Ints | Mask | slice

# Sentences for the buyer, each with the items that it concerns. "{name}" is filled from the figure of that name.
Notes: TypeAlias = dict[str, Mask]


def add_note(notes: Notes, text: str, mask: Mask) -> None:
    if mask.any():
        notes[text] = notes[text] | mask if text in notes else mask


def _take(value: Any, rows: Rows) -> Any:
    if isinstance(value, np.ndarray):
        return value[rows]
    if isinstance(value, PerItem):
        return value.take(rows)
    if isinstance(value, dict):
        return {name: column[rows] for name, column in value.items()}
    return value


def _blank(like: NDArray[Any]) -> Any:
    return {"f": np.nan, "O": ""}.get(like.dtype.kind, 0)


def _gather(parts: Sequence[tuple[Rows, Any]], size: int) -> Any:
    """Puts each part at its rows. What no part covers is NaN, 0, False or empty."""
    parts = [(rows, part) for rows, part in parts if part is not None]
    if not parts:
        return None
    first = parts[0][1]
    if isinstance(first, dict):
        names = dict.fromkeys(name for _, part in parts for name in part)
        return {name: _gather([(rows, part.get(name)) for rows, part in parts], size) for name in names}
    if not isinstance(first, np.ndarray):
        return first
    shape = np.max([part.shape[1:] for _, part in parts], axis=0) if first.ndim > 1 else ()
    whole = np.full((size, *shape), _blank(first), dtype=first.dtype)
    for rows, part in parts:
        whole[(rows, *(slice(width) for width in part.shape[1:]))] = part
    return whole


@dataclass(frozen=True, slots=True)
class PerItem:
    """A dataclass whose arrays, and dicts of arrays, have one row per item."""

    def take(self, rows: Rows) -> Self:
        return type(self)(**{part.name: _take(getattr(self, part.name), rows) for part in dataclasses.fields(self)})

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @classmethod
    def gather(cls, parts: Sequence[tuple[Rows, Self]], size: int) -> Self:
        """The reverse of `take`."""
        names = [part.name for part in dataclasses.fields(cls)]
        return cls(**{name: _gather([(rows, getattr(part, name)) for rows, part in parts], size) for name in names})


def _column(default: Any, *shape: int) -> Any:
    return field(metadata={"default": default, "shape": shape})


@dataclass(frozen=True, slots=True)
class Items(PerItem):
    """What is known of each item apart from its demand and stock. NaN means not given.

    Lists of varying length (scenarios, breaks) are padded with NaN. No result may depend on the padding.
    """

    seed: Ints = _column(0)  # a stable 63-bit hash of sku and location, for random draws and for breaking ties
    location: Ints = _column(0)  # equal numbers mean the same location
    solver: Ints = _column(0)  # the product's own, as a place in kinds.SOLVERS; 0 leaves it to the settings
    forecast: Ints = _column(0)  # the same for kinds.FORECASTS
    stocked: Mask = _column(True)
    alpha: Floats = _column(np.nan)  # in place of tro.alpha, so that one replay can try several side by side

    lead_time: Ints = _column(0)  # an order placed in period t can be sold in t + lead_time
    lead_time_days: Floats = _column(np.nan)  # where given, the schedule derives each day's lead_time from it
    review: Ints = _column(1)  # periods from the arrival of an order placed now to that of the next possible one
    lead_time_scenarios: Floats = _column(np.nan, 0, 2)  # (lead time, probability), rising; none means lead_time
    yield_rate: Floats = _column(1.0)
    yield_sigma: Floats = _column(0.0)

    unit_cost: Floats = _column(np.nan)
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
    price_breaks: Floats = _column(np.nan, 0, 2)  # (quantity, unit cost), rising

    supplier: Ints = _column(-1)  # equal numbers share a capacity; at one location they share an order. -1: none
    capacity: Floats = _column(np.nan)  # the supplier's, repeated on each of its items, as are the next five
    capacity_changes: Floats = _column(np.nan, 0, 3)  # (first period, last period, capacity)
    minimum_order_value: Floats = _column(0.0)
    supplier_order_cost: Floats = _column(0.0)
    order_days: Ints = _column(EVERY_DAY)  # bit 0 is Monday
    shutdowns: Floats = _column(np.nan, 0, 2)  # (first day number, last day number)

    backorder_cost: Floats = _column(np.nan)  # once per unit
    crash_options: Floats = _column(np.nan, 0, 3)  # (normal days, minimum days, cost per day), in calendar days
    crash_parts: Texts = _column("", 0)  # their names
    supplier_setup_cost: Floats = _column(np.nan)
    supplier_holding_cost: Floats = _column(np.nan)
    lead_time_exponent: Floats = _column(np.nan)
    lead_time_lot: Floats = _column(np.nan)
    # Holding cost per period of the whole kits that wait for one missing unit of this component. NaN outside a bill.
    kit_holding_cost: Floats = _column(np.nan)

    def __len__(self) -> int:
        return len(self.seed)

    @classmethod
    def of(cls, size: int, **columns: Any) -> Self:
        """`size` items. A single value stands for all of them, and a column left out takes its default."""
        columns.setdefault("seed", np.arange(size))
        for part in dataclasses.fields(cls):
            default, shape = part.metadata["default"], part.metadata["shape"]
            dtype = object if isinstance(default, str) else type(default)
            given = np.asarray(columns.get(part.name, np.full(shape, default)), dtype=dtype)
            columns[part.name] = np.broadcast_to(given, (size, *given.shape[given.ndim - len(shape) :])).copy()
        return cls(**columns)

    def capacity_by_period(self, first_period: int, horizon: int) -> Floats:
        """The capacity of each item's supplier in each coming period; infinite where it has none."""
        periods = first_period + np.arange(horizon)
        capacity = np.repeat(np.where(np.isnan(self.capacity), np.inf, self.capacity)[:, None], horizon, axis=1)
        for change in self.capacity_changes.transpose(1, 2, 0):
            first, last, changed = change[:, :, None]
            capacity = np.where((first <= periods) & (periods <= last), changed, capacity)
        return capacity

    @property
    def has_capacity(self) -> Mask:
        return np.asarray(~np.isnan(self.capacity) | ~np.isnan(self.capacity_changes[:, :, 2]).all(axis=1))


@dataclass(frozen=True, slots=True)
class History(PerItem):
    """Demand in complete periods, oldest first."""

    first_period: int
    demand: Floats  # (items, periods), net of returns and so possibly negative; NaN before the item's first row
    in_stock: Floats  # (items, periods): the share of the period in which it could be sold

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
class KnownDemand(PerItem):
    """What the buyer knows of the future, as lists padded with NaN."""

    customer_orders: Floats  # (items, n, 3): period, quantity, first period in which a plan knows of it
    # (items, n, 4): first day number, last day number, demand per period or NaN, uplift or NaN
    overrides: Floats

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(np.empty((size, 0, 3)), np.empty((size, 0, 4)))


@dataclass(frozen=True, slots=True)
class Forecast(PerItem):
    """Column 0 is the period being planned. The three matrices are finite, never negative, and equally wide."""

    mean: Floats  # (items, horizon)
    sigma: Floats  # (items, horizon): standard deviation of that one period's demand
    spread: Floats  # (items, horizon): standard deviation of demand summed from column 0 up to that column
    method: Texts  # what was really used for each item, after any fallback
    notes: Notes = field(default_factory=dict)

    @classmethod
    def of(cls, mean: Any, sigma: Any) -> Self:
        """A forecast with independent errors."""
        mean = np.atleast_2d(np.asarray(mean, dtype=np.float64))
        sigma = np.broadcast_to(np.asarray(sigma, dtype=np.float64), mean.shape).copy()
        return cls(mean, sigma, np.sqrt(np.cumsum(sigma**2, axis=1)), np.full(len(mean), "given", dtype=object))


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
    def of(cls, stock: Any, arrivals: Any = None) -> Self:
        stock = np.atleast_1d(np.asarray(stock, dtype=np.float64))
        size = len(stock)
        arrivals = np.zeros((size, 1)) if arrivals is None else np.atleast_2d(np.asarray(arrivals, dtype=np.float64))
        return cls(stock, arrivals, np.zeros(size), np.zeros(size, dtype=bool), np.full(size, np.nan))
