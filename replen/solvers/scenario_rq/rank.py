"""The search for the reorder point whose regrets are the most tolerable."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from replen.arrays import Floats
from replen.compiled import kernel, subroutine
from replen.tolerances import SUM_NOISE

_SCAN_POINTS, _REFINEMENTS = 200, 24

# A record for each scenario. Unlike a tuple of arrays, that costs nothing to pass between kernels.
Table: TypeAlias = NDArray[Any]


def table_of(**columns: Floats) -> Table:
    """Records from (items, scenarios) matrices, with a field named after each."""
    stacked = np.stack(list(columns.values()), axis=2)
    return np.ascontiguousarray(stacked).view([(name, np.float64) for name in columns])[:, :, 0]


@subroutine
def _rank(level: float, table: Table, risk: float, regrets: Floats) -> float:
    """The largest regret relative to its tolerance, which depends on the odds of the scenarios that fare better.

    `table` has one item's scenarios, and `regrets` is room to work in.
    """
    for j in range(len(table)):
        slack, sd, span = level - table[j]["mean"], table[j]["sd"], table[j]["span"]
        shortage = max(-slack, 0.0)
        if sd > 0:  # Written out, since a cached kernel must not call one in another file.
            z = slack / sd
            shortage = sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - slack * math.erfc(z / math.sqrt(2)) / 2
        regrets[j] = (risk * slack + shortage - table[j]["least"]) / span if span > 0 else 0.0
    rank = 0.0
    for j in range(len(table)):
        ahead, place = SUM_NOISE, 0
        for other in range(len(table)):
            ahead += table[other]["odds"] * (regrets[other] < regrets[j])
        for other in range(1, len(table)):
            place += table[other]["threshold"] <= ahead
        rank = max(rank, regrets[j] / table[place]["by_rank"])
    return rank


@subroutine
def _refine(level: float, rank: float, reach: float, table: Table, risk: float, regrets: Floats) -> tuple[float, float]:
    """Halves the interval around a point that is no worse than those `reach` to either side."""
    for _ in range(_REFINEMENTS):
        reach /= 2
        for trial in (level - reach, level + reach):
            value = _rank(trial, table, risk, regrets)
            if value < rank:
                level, rank = trial, value
    return level, rank


@kernel
def least_rank(tables: Table, risks: Floats) -> tuple[Floats, Floats]:
    """Each item's best level and its rank. The rank can have several minima, so a scan finds them all."""
    items, width = tables.shape
    levels, ranks = np.empty(items), np.zeros(items)
    scratch, scan = np.empty(width), np.full(_SCAN_POINTS + 2, np.inf)
    for i in range(items):
        count, low, high = 0, np.inf, 0.0
        while count < width and tables[i, count]["odds"] > 0:
            low, high = min(low, tables[i, count]["best_level"]), max(high, tables[i, count]["best_level"])
            count += 1
        levels[i] = low
        if not high > low:
            continue
        table, step, ranks[i] = tables[i, :count], (high - low) / (_SCAN_POINTS - 1), np.inf
        for point in range(_SCAN_POINTS):
            scan[point + 1] = _rank(low + point * step, table, risks[i], scratch)
        for point in range(_SCAN_POINTS):
            if scan[point] > scan[point + 1] <= scan[point + 2]:
                level, rank = _refine(low + point * step, scan[point + 1], step, table, risks[i], scratch)
                if rank < ranks[i]:
                    levels[i], ranks[i] = min(max(level, low), high), rank
    return levels, ranks
