"""Items that share something."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Mask


@dataclass(frozen=True, slots=True)
class Groups:
    """Members are kept in the order of their seeds, so that not even the last bit of a sum depends on row order."""

    of: Ints  # each item's group, counting from 0
    rows: Ints  # all items, group by group
    starts: Ints  # each group's place in `rows`, and then the end

    @classmethod
    def by(cls, keys: Ints, seeds: Ints) -> Self:
        rows = np.lexsort((seeds, keys))
        opens = np.concatenate([[True], np.diff(keys[rows]) != 0])
        of = np.empty(len(rows), dtype=np.int64)
        of[rows] = np.cumsum(opens) - 1
        return cls(of, rows, np.append(np.flatnonzero(opens), len(rows)))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def where(self, mask: Mask) -> Ints:
        """The rows that `mask` marks, group by group."""
        return self.rows[mask[self.rows]]

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values[self.rows], self.starts[:-1])

    def total_of(self, rows: Ints, values: Floats) -> Floats:
        """The same for `values` that belong to `rows` alone, which come from `where`."""
        present, starts = np.unique(self.of[rows], return_index=True)
        totals = np.zeros((len(self), *values.shape[1:]))
        totals[present] = np.add.reduceat(values, starts)
        return totals

    def any(self, mask: Mask) -> Mask:
        return np.bincount(self.of[mask], minlength=len(self)) > 0

    def least(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values[self.rows], self.starts[:-1])

    def most(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values[self.rows], self.starts[:-1])
