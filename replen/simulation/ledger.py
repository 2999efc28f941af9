"""The accounts of a simulation."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from replen.arrays import Floats, Items, PerItem
from replen.planning.balance import Balance
from replen.simulation.lines import Lines
from replen.tolerances import SUM_NOISE


@dataclass(frozen=True, slots=True)
class Sums(PerItem):
    """Each item's sums over the periods."""

    ordering: Floats  # this and the next two are costs
    holding: Floats
    shortage: Floats
    purchases: Floats
    demand: Floats
    served: Floats  # from stock, in the period in which it was asked for
    stock_value: Floats
    orders: Floats
    short_periods: Floats  # that end with a backlog or a lost sale
    cycles: Floats  # from one delivery to the next
    short_cycles: Floats
    waste: Floats  # a cost

    @property
    def total(self) -> Floats:
        """Ordering, holding, shortage and waste cost."""
        return self.ordering + self.holding + self.shortage + self.waste

    def as_matrix(self) -> Floats:
        """(items, fields), to add up or resample all fields at once."""
        return np.column_stack([getattr(self, part.name) for part in dataclasses.fields(self)])

    @classmethod
    def from_matrix(cls, matrix: Any) -> Self:
        return cls(*np.moveaxis(matrix, -1, 0))


class Ledger:
    def __init__(self, items: Items) -> None:
        self.sums = Sums(*np.zeros((len(dataclasses.fields(Sums)), len(items))))
        self.sums.cycles[:] = 1
        self.cost_by_period: list[float] = []  # of all items
        self.planned = np.ones(len(items), dtype=bool)  # the solver gave an answer in every period
        self._items = items
        self._price = np.nan_to_num(items.unit_cost)
        self._cycle_short = np.zeros(len(items), dtype=bool)

    def record(self, lines: Lines, received: Floats, demand: Floats, stock: Balance, wasted: Floats) -> None:
        """Charges one period. `stock` is before the waste is thrown away."""
        items, sums, size = self._items, self.sums, len(demand)
        on_hand, short = np.maximum(stock.closing - wasted, 0), np.maximum(-stock.closing, 0) + stock.lost
        ordering, holding = lines.by_item(lines.ordering_cost, size), on_hand * items.holding_cost
        waste = wasted * np.nan_to_num(items.waste_cost)
        shortage, is_short, delivered = short * items.shortage_cost, short > SUM_NOISE, received > 0
        was_short = self._cycle_short & ~delivered
        for total, part in (
            (sums.ordering, ordering),
            (sums.holding, holding),
            (sums.shortage, shortage),
            (sums.purchases, lines.by_item(lines.spend, size)),
            (sums.demand, np.maximum(demand, 0)),
            (sums.served, stock.served),
            (sums.stock_value, on_hand * self._price),
            (sums.orders, lines.by_item(np.sign(lines.quantity), size)),
            (sums.waste, waste),
            (sums.short_periods, is_short),
            (sums.cycles, delivered),
            (sums.short_cycles, is_short & ~was_short),
        ):
            total += part
        self._cycle_short = was_short | is_short
        self.cost_by_period.append(float((ordering + holding + shortage + waste).sum()))
