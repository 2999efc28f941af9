"""How long the position stays at each level as demand uses up a lot."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, PerItem
from replen.solvers.sampled.paths import CELLS, Demand, dwell_times
from replen.tolerances import SUM_NOISE


@dataclass(frozen=True, slots=True)
class Dwell(PerItem):
    """The reviews at which demand since the order's arrival will stand at each cell. Tables are (items, CELLS)."""

    cell: Floats  # units
    within_reach: Floats
    in_all: Floats  # if demand goes on at its mean rate
    demand: Floats  # the mean within reach

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(np.ones(size), np.zeros((size, CELLS)), np.zeros((size, CELLS)), np.full(size, np.inf))

    @classmethod
    def of(cls, demand: Demand, lead_time: Ints, review: Ints, cell: Floats, reach: int) -> Self:
        within, unreached = dwell_times(demand, lead_time, review, cell, reach)
        rows, first = np.arange(len(cell)), lead_time + review
        total = demand.total[rows, first + reach] - demand.total[rows, first]
        steady = cell * reach / review / np.maximum(total, SUM_NOISE)
        return cls(cell, within, within + unreached * steady[:, None], total)
