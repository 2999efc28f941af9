"""Which periods each step of an item's model stands for."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Ints, Mask


@dataclass(frozen=True, slots=True)
class Layout:
    """Matrices are (items, steps), in periods from now. Steps past an item's horizon have no length."""

    start: Ints  # when the step's order arrives
    length: Ints
    placed: Ints  # when that order is placed; negative where it is too late for one
    grid: Ints  # the starts of the spans of periods over which a shared limit is summed

    @property
    def last(self) -> Ints:
        return self.start + self.length - 1

    @property
    def steps(self) -> Ints:
        return np.asarray((self.length > 0).sum(axis=1))

    @property
    def now(self) -> Mask:
        """The one step of each item whose order is placed in this period."""
        return np.asarray((self.placed == 0) & (self.length > 0))

    @classmethod
    def merged(cls, lead_time: Ints, review: Ints, reviews: Ints, grid: Ints) -> Self:
        """From the first arrival on, for `reviews` chances to order, merged along the grid."""
        edges = grid[: np.searchsorted(grid, reviews.max()) + 1]
        edges = np.minimum(edges, reviews[:, None]) * review[:, None]
        return cls(lead_time[:, None] + edges[:, :-1], np.diff(edges, axis=1), edges[:, :-1], grid)

    @classmethod
    def plain(cls, lead_time: Ints, review: Ints, horizon: Ints) -> Self:
        """A step for every period from this one on, as in the paper."""
        periods = np.arange(horizon.max())
        placed = periods - lead_time[:, None]
        placed = np.where(placed % review[:, None] == 0, placed, -1)
        length = (periods < horizon[:, None]).astype(np.int64)
        return cls(np.tile(periods, (len(horizon), 1)), length, placed, periods)
