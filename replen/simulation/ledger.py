"""The accounts of a simulation."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from replen.arrays import Floats, Ints, Items, PerItem
from replen.planning.balance import Balance
from replen.planning.step import Plan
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

    @property
    def total(self) -> Floats:
        """Ordering, holding and shortage cost."""
        return self.ordering + self.holding + self.shortage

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
        self._shares_orders = bool(items.supplier_order_cost.any())
        if self._shares_orders:
            pairs = np.column_stack([items.supplier, items.location])
            self._order_group: Ints = np.unique(pairs, axis=0, return_inverse=True)[1]

    def record(self, plan: Plan, received: Floats, demand: Floats, stock: Balance) -> None:
        """Charges one period."""
        items, sums, ordered = self._items, self.sums, plan.quantity > 0
        on_hand = np.maximum(stock.closing, 0)
        short = on_hand - stock.closing + stock.lost
        ordering, holding = self._order_cost(plan) * ordered, on_hand * items.holding_cost
        shortage, is_short, delivered = short * items.shortage_cost, short > SUM_NOISE, received > 0
        was_short = self._cycle_short & ~delivered
        for total, part in (
            (sums.ordering, ordering),
            (sums.holding, holding),
            (sums.shortage, shortage),
            (sums.purchases, plan.quantity * np.fmax(plan.quantities.unit_cost, 0)),
            (sums.demand, np.maximum(demand, 0)),
            (sums.served, stock.served),
            (sums.stock_value, on_hand * self._price),
            (sums.orders, ordered),
            (sums.short_periods, is_short),
            (sums.cycles, delivered),
            (sums.short_cycles, is_short & ~was_short),
        ):
            total += part
        self._cycle_short = was_short | is_short
        self.cost_by_period.append(float((ordering + holding + shortage).sum()))
        self.planned &= plan.planned

    def _order_cost(self, plan: Plan) -> Floats:
        """Of each item's line, with its share of its supplier's cost."""
        order_cost = self._items.order_cost
        if plan.orders.extra_cost is not None:
            order_cost = order_cost + np.nan_to_num(plan.orders.extra_cost)
        if self._shares_orders:
            lines = np.bincount(self._order_group, plan.quantity > 0)[self._order_group]
            order_cost = order_cost + self._items.supplier_order_cost / np.maximum(lines, 1)
        return order_cost
