"""The capped dual index policy, for steady demand.

The fast order raises what is due within its lead time to one level. The slow order then raises the whole position to
a second, but is never more than a cap. The distance between the levels and the cap are searched by simulation. They
fix the *overshoot*, by which slow orders take the first position past its level, and that level follows from it.
"""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine

_CELLS = 256
_WARM_UP = 4  # times the gap between the lead times
_HALVINGS, _MOST_TRIALS = 3, 80


class Case(NamedTuple):
    demand: Floats  # (items, periods): a long sample
    exposed: Floats  # (items, n): equally likely demands over the fast lead time and one period, rising
    gap: Ints  # periods by which the slow supplier is slower
    unit: Floats  # 1 for small counts, and else 0
    holding: Floats
    shortage: Floats
    premium: Floats


class Levels(NamedTuple):
    fast: Floats
    distance: Floats
    cap: Floats


@kernel
def best_levels(case: Case) -> Levels:
    size = len(case.gap)
    levels = Levels(np.zeros(size), np.zeros(size), np.zeros(size))
    for i in range(size):
        mean, sigma, unit = case.demand[i].mean(), case.demand[i].std(), case.unit[i]
        reach = sigma * np.sqrt(case.gap[i])
        cell = max((case.exposed[i, -1] - case.exposed[i, 0] + 4 * reach) / (_CELLS / 4), unit, 1e-9)
        cell = np.ceil(cell) if unit else cell
        losses = _losses(case, i, cell)
        distance, cap = _rounded(case.gap[i] * mean + reach, unit), _rounded(mean, unit / 4)
        far, high = max(_rounded(reach, unit), unit), max(_rounded(sigma / 2, unit / 4), unit / 4)
        least, fast = _cost(case, i, distance, cap, cell, losses)
        trials = 0
        for _ in range(_HALVINGS):
            way, failed = 0, 0
            while failed < 4 and trials < _MOST_TRIALS:
                further, higher = ((0.0, -high), (-far, 0.0), (0.0, high), (far, 0.0))[way]
                cost, level = _cost(case, i, max(distance + further, 0.0), max(cap + higher, 0.0), cell, losses)
                trials += 1
                if cost < least * (1 - 1e-5):
                    distance, cap = max(distance + further, 0.0), max(cap + higher, 0.0)
                    least, fast, failed = cost, level, 0
                else:
                    way, failed = (way + 1) % 4, failed + 1
            far, high = max(_rounded(far / 2, unit), unit), max(_rounded(high / 2, unit / 4), unit / 4)
        levels.fast[i], levels.distance[i], levels.cap[i] = fast, distance, cap
    return levels


@subroutine
def _rounded(value: float, unit: float) -> float:
    return float(np.rint(value / unit) * unit) if unit else value


@subroutine
def _losses(case: Case, i: int, cell: float) -> Floats:
    """Holding and shortage cost of a period, for positions from half of the cells below the least demand."""
    exposed, losses = case.exposed[i], np.empty(2 * _CELLS)
    count, mean, below, total = len(exposed), exposed.mean(), 0, 0.0
    for node in range(2 * _CELLS):
        level = exposed[0] + (node - _CELLS // 2) * cell
        while below < count and exposed[below] <= level:
            below, total = below + 1, total + exposed[below]
        left = (below * level - total) / count
        losses[node] = case.holding[i] * left + case.shortage[i] * (left - level + mean)
    return losses


@subroutine
def _cost(case: Case, i: int, distance: float, cap: float, cell: float, losses: Floats) -> tuple[float, float]:
    """Of a period, and the fast level that gives it."""
    demand, gap, is_whole = case.demand[i], case.gap[i], case.unit[i] > 0
    count, due, overshoots = len(demand), np.zeros(gap), np.zeros(_CELLS)
    over = beyond = rushed = allowed = 0.0
    slot, highest, warm_up = 0, 0, min(_WARM_UP * gap + 20, count)
    for t in range(-warm_up, count):
        over, beyond = over + due[slot], beyond - due[slot]
        fast = max(-over, 0.0)
        over += fast
        allowed += cap
        most = np.floor(allowed + 1e-9) if is_whole else allowed
        allowed -= most
        due[slot] = min(max(distance - over - beyond, 0.0), most)
        beyond += due[slot]
        if t >= 0:
            place = min(over / cell, _CELLS - 2.0)
            node = int(place)
            overshoots[node] += node + 1 - place
            overshoots[node + 1] += place - node
            rushed, highest = rushed + fast, max(highest, node + 1)
        over -= demand[t]
        slot = slot + 1 if slot + 1 < gap else 0
    low, high = 0, _CELLS - 1
    while low < high:
        middle = (low + high) // 2
        slope = 0.0
        for node in range(highest + 1):
            slope += overshoots[node] * (losses[middle + node + 1] - losses[middle + node])
        low, high = (middle + 1, high) if slope < 0 else (low, middle)
    cost = case.premium[i] * rushed
    for node in range(highest + 1):
        cost += overshoots[node] * losses[low + node]
    return cost / count, case.exposed[i, 0] + (low - _CELLS // 2) * cell
