"""How long the position stays at each level as demand uses up a lot."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, PerItem
from replen.compiled import kernel
from replen.solvers.sampled.paths import Demand, fill_strata, gamma_strata
from replen.tolerances import SUM_NOISE

CELLS = 96
_CYCLE_PATHS = 32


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
        within, unreached = _dwell_times(demand, lead_time, review, cell, reach, gamma_strata(_CYCLE_PATHS))
        rows, first = np.arange(len(cell)), lead_time + review
        total = demand.total[rows, first + reach] - demand.total[rows, first]
        steady = cell * reach / review / np.maximum(total, SUM_NOISE)
        return cls(cell, within, within + unreached * steady[:, None], total)


@kernel
def _dwell_times(
    demand: Demand, lead_time: Ints, review: Ints, cell: Floats, reach: int, gamma: Floats
) -> tuple[Floats, Floats]:
    """Also gives the share of the paths that have yet to pass each cell."""
    total, variance = demand.total, demand.variance
    dwell, unreached = np.zeros((len(total), CELLS)), np.zeros((len(total), CELLS))
    earlier, later = np.zeros(_CYCLE_PATHS), np.zeros(_CYCLE_PATHS)
    for i in range(len(total)):
        dwell[i, 0], later[:] = 1.0, 0.0
        done, last = 0, max(reach // review[i] - 1, 0)
        while done < last and later[0] < CELLS * cell[i]:
            reviews = min(1 + done // 3, last - done)
            done += reviews
            earlier, later = later, earlier
            span, arrival = done * review[i], lead_time[i] + review[i]
            mean = total[i, arrival + span] - total[i, arrival]
            scale = min(mean / total[i, span], 2.0) if total[i, span] > 0 else 1.0
            fill_strata(mean, variance[i, span] * scale, demand.whole[i], gamma, later)
            for path in range(_CYCLE_PATHS):
                high = later[path] / cell[i] + 0.5
                low = high - max(later[path] - earlier[path], 0.0) / cell[i] * (1 - 1 / reviews)
                for j in range(int(min(low, CELLS)), int(min(high, CELLS - 1)) + 1):
                    share = (min(high, j + 1) - max(low, j)) / (high - low) if high - low > SUM_NOISE else 1.0
                    dwell[i, j] += share * reviews / _CYCLE_PATHS
        for path in range(_CYCLE_PATHS):
            for j in range(int(min(later[path] / cell[i] + 0.5, CELLS)), CELLS):
                unreached[i, j] += min(j + 0.5 - later[path] / cell[i], 1.0) / _CYCLE_PATHS
    return dwell, unreached
