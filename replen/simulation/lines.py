"""A plan's order lines as one list, whichever supplier or location each is from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Items, PerItem
from replen.network import rows_of
from replen.per_item import end_to_end
from replen.planning.plan import Plan


@dataclass(frozen=True, slots=True)
class Lines(PerItem):
    """The main line of every item, even with nothing to order, and then the extra ones."""

    row: Ints
    terms: Items
    quantity: Floats
    unit_cost: Floats
    lead_time: Ints
    extra_cost: Floats
    source: Ints  # as in `Plan`
    sender: Ints  # the row that a transfer leaves, or -1

    @classmethod
    def of(cls, plan: Plan, items: Items) -> Self:
        size, terms, extra = len(items), plan.terms or items, plan.extra
        paid = np.zeros(size) if plan.orders.extra_cost is None else np.nan_to_num(plan.orders.extra_cost)
        source = np.zeros(size, dtype=np.int64) if plan.source is None else plan.source
        main = plan.quantity, plan.quantities.unit_cost, plan.lead_time, paid, source
        lines = cls(np.arange(size), terms, *main, rows_of(terms.from_seed, items.seed))
        if extra is None:
            return lines
        own = extra.quantities.quantity, extra.quantities.unit_cost, extra.terms.lead_time, np.zeros(len(extra.row))
        more = cls(extra.row, extra.terms, *own, extra.source, rows_of(extra.terms.from_seed, items.seed))
        joined: Self = end_to_end([lines, more], [size, len(extra.row)])
        return joined

    def by_item(self, values: Floats, size: int) -> Floats:
        return values if len(values) == size else np.bincount(self.row, values, size).astype(np.float64)

    def shipped(self, size: int) -> Floats:
        """What leaves each item for other locations."""
        leaves = self.sender >= 0
        return np.bincount(self.sender[leaves], self.quantity[leaves], size).astype(np.float64)

    @property
    def spend(self) -> Floats:
        return np.asarray(self.quantity * np.fmax(self.unit_cost, 0) * ~self.terms.is_transferred)

    @property
    def ordering_cost(self) -> Floats:
        """With each line's share of its supplier's cost, and what it pays above the item's cheapest price."""
        terms, ordered = self.terms, self.quantity > 0
        cost = terms.order_cost + self.extra_cost
        if terms.supplier_order_cost.any():
            order = np.unique((terms.supplier + 1) * (terms.location.max() + 1) + terms.location, return_inverse=True)[
                1
            ]
            cost = cost + terms.supplier_order_cost / np.maximum(np.bincount(order, ordered)[order], 1)
        return np.asarray(cost * ordered + self.quantity * terms.premium)
