"""The search for the reorder point whose regrets are the most tolerable."""

import math

import numpy as np

from replen.arrays import Floats
from replen.compiled import kernel

# The columns of an item's table, which has a row per scenario.
_MEAN, _SD, _ODDS, _BEST_LEVEL, _LEAST, _SPAN, _LADDER, _THRESHOLD = range(8)
_SCAN_POINTS, _REFINEMENTS = 200, 24


@kernel
def _rank(level: float, table: Floats, risk: float, regrets: Floats) -> float:
    """The largest regret relative to its tolerance, which depends on the odds of the scenarios that fare better."""
    for j in range(len(table)):
        slack, sd = level - table[j, _MEAN], table[j, _SD]
        shortage = max(-slack, 0.0)
        if sd > 0:  # Written out, since a cached kernel must not call one in another file.
            z = slack / sd
            shortage = sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - slack * math.erfc(z / math.sqrt(2)) / 2
        regrets[j] = (risk * slack + shortage - table[j, _LEAST]) / table[j, _SPAN] if table[j, _SPAN] > 0 else 0.0
    rank = 0.0
    for j in range(len(table)):
        ahead, place = 1e-9, 0
        for other in range(len(table)):
            ahead += table[other, _ODDS] * (regrets[other] < regrets[j])
        for other in range(1, len(table)):
            place += table[other, _THRESHOLD] <= ahead
        rank = max(rank, regrets[j] / table[place, _LADDER])
    return rank


@kernel
def _refine(
    level: float, rank: float, reach: float, table: Floats, risk: float, scratch: Floats
) -> tuple[float, float]:
    """Halves the interval around a point that is no worse than those `reach` to either side."""
    for _ in range(_REFINEMENTS):
        reach /= 2
        for trial in (level - reach, level + reach):
            value = _rank(trial, table, risk, scratch)
            if value < rank:
                level, rank = trial, value
    return level, rank


@kernel
def least_rank(tables: Floats, risks: Floats) -> tuple[Floats, Floats]:
    """Each item's best level and its rank. The rank can have several minima, so a scan finds them all."""
    levels, ranks = np.empty(len(tables)), np.zeros(len(tables))
    scratch, scan = np.empty(tables.shape[1]), np.full(_SCAN_POINTS + 2, np.inf)
    for i in range(len(tables)):
        count, low, high = 0, np.inf, 0.0
        while count < tables.shape[1] and tables[i, count, _ODDS] > 0:
            low, high = min(low, tables[i, count, _BEST_LEVEL]), max(high, tables[i, count, _BEST_LEVEL])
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
