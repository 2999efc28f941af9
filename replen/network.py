"""Which items of a chunk supply which."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask


@dataclass(frozen=True, slots=True)
class Network:
    """A *warehouse* is any item that supplies others, and its *shops* are those, whatever they supply in turn."""

    warehouse: Ints  # each item's row; -1 where it is bought, or its warehouse is not in the chunk
    depth: Ints  # transfers between the item and a purchase
    seed: Ints

    @classmethod
    def of(cls, items: Items) -> Self:
        warehouse, depth = rows_of(items.from_seed, items.seed), np.zeros(len(items), dtype=np.int64)
        above = warehouse
        while (above >= 0).any():
            depth += above >= 0
            above = np.where(above >= 0, warehouse[above], -1)
        return cls(warehouse, depth, items.seed)

    @property
    def supplies(self) -> Mask:
        return np.bincount(self.warehouse[self.warehouse >= 0], minlength=len(self.warehouse)) > 0

    @property
    def tiers(self) -> list[Ints]:
        """The rows of each depth, from the bought ones on."""
        return [np.flatnonzero(self.depth == depth) for depth in range(int(self.depth.max(initial=0)) + 1)]

    def with_shops(self, values: Floats) -> Floats:
        """Each item's values, plus those of all that it supplies at any depth."""
        totals = values.copy() if self.depth.any() else values
        for rows in self.tiers[:0:-1]:
            rows = rows[np.argsort(self.seed[rows])]  # So that the last bit does not depend on the order of the rows.
            np.add.at(totals, self.warehouse[rows], totals[rows])
        return totals

    def above(self, values: Ints) -> Ints:
        """The sum of the values along the way from each item's purchase to the item."""
        totals = values.copy()
        for rows in self.tiers[1:]:
            totals[rows] += totals[self.warehouse[rows]]
        return totals


def rows_of(wanted: Ints, seeds: Ints) -> Ints:
    """The row with each of the `wanted` seeds, or -1."""
    if not (wanted >= 0).any():
        return np.full(len(wanted), -1)
    order = np.argsort(seeds)
    rows = order[np.minimum(np.searchsorted(seeds, wanted, sorter=order), len(seeds) - 1)]
    return np.where(seeds[rows] == wanted, rows, -1)
