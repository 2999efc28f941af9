"""What every solver takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from replen.arrays import Floats, Forecast, Items, Mask, Notes, PerItem, Position, Rows
from replen.periods import Calendar
from replen.settings import Settings


@dataclass(frozen=True, slots=True)
class Budget:
    """One that the solvers do not see: `planning.rules.bidding` keeps to it."""

    amount: float
    cut_off: float | None = None  # None where this chunk is the whole catalogue, and can find it by itself


@dataclass(frozen=True, slots=True)
class Problem:
    """One period's question for some items. Their costs are complete, as `planning.costs` leaves them."""

    items: Items
    forecast: Forecast  # at least as wide as the solver's `horizon` asks
    position: Position
    settings: Settings
    calendar: Calendar
    period: int
    explain: bool = True  # a backtest reads no notes or figures, so a solver may skip the costly ones
    # Customer orders that are due before the next order could arrive. A forecast includes them already.
    promised: Floats | None = None
    # The position with the stock that will expire unsold, which `position` leaves out. None where nothing expires.
    dated: Position | None = None
    # The terms of each item's faster supplier. An item with none has its own here.
    fast: Items | None = None
    # (items, n): equally likely demands of a period, in standard deviations from its mean. NaN where none is known.
    shape: Floats | None = None
    budget: Budget | None = None

    def take(self, rows: Rows) -> Self:
        return replace(
            self,
            items=self.items.take(rows),
            forecast=self.forecast.take(rows),
            position=self.position.take(rows),
            promised=None if self.promised is None else self.promised[rows],
            dated=self.dated and self.dated.take(rows),
            fast=None if self.fast is None else self.fast.take(rows),
            shape=None if self.shape is None else self.shape[rows],
        )

    @property
    def owed(self) -> Floats:
        """What customers are waiting for beyond the stock and open orders. Negative where those cover it."""
        return np.asarray((0 if self.promised is None else self.promised) - self.position.total)

    @property
    def protected_demand(self) -> Floats:
        """Mean demand until the order after this one can arrive."""
        window = self.items.lead_time + self.items.review
        mean = self.forecast.mean[:, : window.max(initial=0)]
        return np.asarray(np.sum(mean, axis=1, where=np.arange(mean.shape[1]) < window[:, None]))


@dataclass(frozen=True, slots=True)
class Orders(PerItem):
    """A solver's answer."""

    # Units that should arrive from an order placed now. The rules then allow for yield and round up to packs and
    # the minimum, so a solver that finds a need too small to be worth that answers 0.
    need: Floats
    figures: dict[str, Floats] = field(default_factory=dict)  # the numbers behind it, only to be shown
    notes: Notes = field(default_factory=dict)
    refusals: Notes = field(default_factory=dict)  # why an item could not be planned
    # The rest are optional, and NaN for an item that they do not concern.
    reorder_point: Floats | None = None  # the position at which it orders
    ceiling: Floats | None = None  # the position that the rules should not fill it past
    lead_time: Floats | None = None  # where the order has a lead time of its own choosing
    extra_cost: Floats | None = None  # paid with the order, on top of order_cost
    next_review: Floats | None = None  # comes back as Position.next_review
    # Units kept beyond the mean demand until the next order can arrive. To explain, and to spare a projection
    # the periods in which there is plenty.
    safety_stock: Floats | None = None
    lost: Floats | None = None  # of that demand, the sales that are lost before an order placed now can arrive
    rush: Floats | None = None  # the need from `Problem.fast`, where the solver plans both suppliers
    weighs_waste: Mask | None = None  # so that the rules need not cut the need to the shelf life

    @property
    def all_figures(self) -> dict[str, Floats]:
        """What a reason or an explanation may show."""
        typed = {"safety_stock": self.safety_stock, "reorder_point": self.reorder_point}
        return self.figures | {name: figure for name, figure in typed.items() if figure is not None}


def year_past_lead_time(items: Items, settings: Settings, calendar: Calendar) -> int:
    """Periods to forecast for a solver that looks up to a year beyond the next possible arrival."""
    scenarios = np.nan_to_num(items.lead_time_scenarios.lead_time).max(initial=0)
    longest = max(items.lead_time.max(initial=0), np.ceil(scenarios))
    return int(longest + items.review.max(initial=1) + np.ceil(calendar.periods_per_year))


@dataclass(frozen=True, slots=True)
class Solver:
    solve: Callable[[Problem], Orders]
    # Periods of forecast that it reads; 0 for none. An item's answer must not change when it is given more.
    horizon: Callable[[Items, Settings, Calendar], int] = year_past_lead_time
