"""The levels that a supplier's lines are raised to, and the cost rate at which their next order is due.

An order is due once the group's cost until the next order day passes its long-run average, as in a single item's best
(s, S) rule. The search takes turns: each item's best levels for the present cycle, then the cycle that those levels
give. A cycle is a sample of points, each an order day and the demand up to it. A point counts while no order is due.

Stock is in cells of each item's grid of positions, and time is in order days. Plain loops keep the compiling short.
"""

import math
from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.planning.rules.cycle_sample import BLOCK, BLOCKS, POINTS, VARIATION_STEP, VARIATIONS, Gamma

CELLS = 64
_CYCLES_SAMPLED, _THINNING = 6.0, 3.0  # the sample spans so many steady cycles, ever more thinly
# Levels and cycle hold each other in place, so each turn also tries all levels lower by this share of the cycle stock.
_STRIDES = (0.4, 0.3, 0.2, 0.1, 0.0)


class Lines(NamedTuple):
    """The items of all groups, group by group."""

    cost: Floats  # (lines, CELLS): of holding and shortage from one order day to the next, at each position
    slope: Floats  # what each cell below the grid adds to that
    line_cost: Floats
    highest: Ints  # the cell that it may be raised to
    position: Floats
    days: Floats  # rising order days, the same for all lines
    demand: Floats  # (lines, days): up to each of those
    variance: Floats


class _Cycle(NamedTuple):
    """One group's sample. The first four have a value for each point."""

    day: Floats
    place: Floats  # the day's, in `Lines.days`
    weight: Floats  # the time that the point stands for
    spare: Floats  # how far the cost there is from calling for an order; the point counts while this is above 0
    score: Floats  # (lines, CELLS): what one more order day without an order costs, above the line's average
    start: Floats  # (lines, POINTS): the position just after an order, which the line may not have joined
    demand: Floats  # (lines, POINTS)
    extra: Floats  # what each line's line cost adds to its least cost of a cycle


@kernel
def shortages(mean: Floats, variance: Floats, weight: Floats, lowest: Floats, gamma: Gamma) -> Floats:
    """Σ weight × E(demand - position)₊ at each cell, over the (lines, terms) of demand. Cell 0 is at `lowest`."""
    short = np.zeros((len(mean), CELLS))
    for line in range(len(mean)):
        chance, above = np.zeros(CELLS), 0.0
        for term in range(mean.shape[1]):
            demand = mean[line, term], variance[line, term]
            short[line, -1] += _add_gamma(chance, *demand, lowest[line], weight[line, term], gamma)
        for cell in range(CELLS - 2, -1, -1):
            above += chance[cell + 1]
            short[line, cell] = short[line, cell + 1] + above
    return short


@kernel
def search(
    lines: Lines, starts: Ints, order_cost: Floats, steady: Floats, longest: Floats, gamma: Gamma
) -> tuple[Floats, Floats]:
    """Each line's relative cost of starting a cycle at each cell, and the order days until each group's order is due.

    `steady` is each group's cycle if demand were certain, and `longest` the most order days to look ahead.
    """
    ahead, due = np.zeros(lines.cost.shape), np.zeros(len(order_cost))
    for group in range(len(order_cost)):
        first, size = starts[group], starts[group + 1] - starts[group]
        cycle = _steady_cycle(lines, first, size, steady[group], longest[group], gamma)
        length, average = steady[group], 0.0
        for stride in _STRIDES:
            drop, paid = np.zeros(size), order_cost[group]
            total, lower = np.zeros(POINTS), np.zeros(POINTS)
            for own in range(size):
                line = first + own
                drop[own], loss = _fit_line(lines, line, cycle, own, length, stride, ahead[line], gamma)
                paid += loss
                score, slope = cycle.score[own], lines.slope[line]
                for point in range(POINTS):
                    left = cycle.start[own, point] - cycle.demand[own, point]
                    total[point] += _at(score, slope, left)
                    lower[point] += _at(score, slope, left - drop[own])
            lowered = stride > 0 and _settle(cycle, lower, paid)[0] < _settle(cycle, total, order_cost[group])[0]
            average, length = _settle(cycle, lower if lowered else total, paid if lowered else order_cost[group])
            for own in range(size if lowered else 0):
                for point in range(POINTS):
                    cycle.start[own, point] -= drop[own]
        due[group] = _days_until_due(lines, first, cycle, average)
    return ahead, due


@subroutine
def _steady_cycle(lines: Lines, first: int, size: int, steady: float, longest: float, gamma: Gamma) -> _Cycle:
    day, place, weight, spare = np.zeros(POINTS), np.zeros(POINTS), np.zeros(POINTS), np.zeros(POINTS)
    scale, opened = math.ceil(min(_CYCLES_SAMPLED * steady, longest)) / math.expm1(_THINNING), 0
    for point in range(POINTS):
        day[point] = math.floor(scale * math.expm1(_THINNING * (point + 0.5) / POINTS))
        place[point], spare[point] = _place(lines.days, day[point]), np.inf if day[point] < steady else -np.inf
    for end in range(1, POINTS + 1):
        if end == POINTS or day[end] != day[opened]:
            for point in range(opened, end):
                weight[point] = (day[end] - day[opened] if end < POINTS else 1.0) / (end - opened)
            opened = end
    demand, start = np.zeros((size, POINTS)), np.zeros((size, POINTS))
    for own in range(size):
        _draw(demand[own], lines, first + own, place, gamma.even, gamma.shuffles[own % len(gamma.shuffles)])
    return _Cycle(day, place, weight, spare, np.zeros((size, CELLS)), start, demand, np.zeros(size))


@subroutine
def _fit_line(
    lines: Lines, line: int, cycle: _Cycle, own: int, length: float, stride: float, ahead: Floats, gamma: Gamma
) -> tuple[float, float]:
    """Sets a line's scores and starts for this cycle. Returns the cells that `stride` is, and what it loses by them."""
    place, step, daily = _place(lines.days, length), np.zeros(CELLS), np.zeros(CELLS)
    # Even an item that does not sell moves a little, so that its sums end.
    mean, variance = max(_at(lines.demand[line], 0.0, place), 1e-6), _at(lines.variance[line], 0.0, place)
    _add_gamma(step, mean, variance, 0.0, 1.0, gamma)
    _add_gamma(daily, mean / length, variance / length, 0.0, 1.0, gamma)
    cost, score = _cost_over_cycle(lines, line, cycle, own, length, gamma), cycle.score[own]
    best = _least(cost, 0, lines.highest[line])
    rate, lowest, level = _levels(cost, step, lines.line_cost[line], best, lines.highest[line], cycle.extra[own], ahead)
    cycle.extra[own] = rate - cost[best]
    for cell in range(CELLS):
        score[cell] = lines.cost[line, cell] - rate / length - (ahead[cell] if cell >= lowest else 0.0)
        for sold in range(cell - lowest + 1):
            score[cell] += daily[sold] * ahead[cell - sold]

    drop, loss = stride * max(best - _least(lines.cost[line], 0, CELLS - 1), 0), 0.0
    visits, cells, reached = np.zeros(CELLS), np.zeros(POINTS), 0.0
    for cell in range(level, lowest - 1, -1):
        visits[cell] = (visits[cell] + (cell == level)) / (1 - step[0])
        for sold in range(1, cell - lowest + 1):
            visits[cell - sold] += step[sold] * visits[cell]
    every = visits.sum()
    for cell in range(lowest, level + 1):
        share = visits[cell] / every
        loss += share * ((_at(ahead, 0.0, cell - drop) if cell - drop >= lowest else 0.0) - ahead[cell])
        for point in range(int(reached * POINTS + 0.5), int((reached + share) * POINTS + 0.5)):
            cells[point] = cell
        reached += share
    shuffle = gamma.shuffles[(own + len(gamma.shuffles) // 2) % len(gamma.shuffles)]
    for point in range(POINTS):
        cycle.start[own, point] = cells[shuffle[point]]
    return drop, loss


@subroutine
def _cost_over_cycle(lines: Lines, line: int, cycle: _Cycle, own: int, length: float, gamma: Gamma) -> Floats:
    """Of holding and shortage, from each cell. The line's own demand is drawn again, since its tail sets its level."""
    score, start, slope = cycle.score[own], cycle.start[own], lines.slope[line]
    room, end, least = np.zeros(POINTS), 0, score[_least(score, 0, CELLS - 1)]
    for point in range(POINTS):
        room[point] = cycle.spare[point] + _at(score, slope, start[point] - cycle.demand[own, point])
        end = point + 1 if room[point] > least else end
    time, demand, beyond = np.zeros(CELLS), np.zeros(end), 0.0
    for part, chance in enumerate(gamma.part_chances):
        _draw(demand, lines, line, cycle.place, gamma.parts[part], gamma.shuffles[own % len(gamma.shuffles)])
        for point in range(end):
            if _at(score, slope, start[point] - demand[point]) < room[point]:
                beyond += _share_out(time, demand[point], chance * cycle.weight[point])
    cost, scale, own_cost = np.zeros(CELLS), length / time.sum(), lines.cost[line]
    for sold in range(CELLS):
        for cell in range(CELLS if time[sold] else 0):
            cost[cell] += time[sold] * (own_cost[max(cell - sold, 0)] + slope * max(sold - cell, 0))
    for cell in range(CELLS):
        cost[cell] = (cost[cell] + slope * beyond) * scale
    return cost


@subroutine
def _levels(
    cost: Floats, step: Floats, line_cost: float, best: int, highest: int, extra: float, ahead: Floats
) -> tuple[float, int, int]:
    """An item's (s, S) rule if it may order once a cycle: its cost per cycle, the lowest cell not to order at, and S.

    Fills `ahead`, on a scale where ordering is 0. Newton's method starts from `extra` above the cost at `best`.
    """
    rate, lowest, level, cycles = cost[best] + extra, best, best, np.zeros(CELLS)
    for passes_left in range((2 if extra else 5) if line_cost else 0, -1, -1):
        lowest = best
        while lowest > 0 and cost[lowest - 1] < rate:
            lowest -= 1
        for cell in range(CELLS):
            value, count = cost[cell] - rate, 1.0
            for sold in range(1, cell - lowest + 1):
                value, count = value + step[sold] * ahead[cell - sold], count + step[sold] * cycles[cell - sold]
            moves = 1 - step[0] if cell >= lowest else 1.0
            ahead[cell], cycles[cell] = value / moves, count / moves
        level = _least(ahead, best, highest)
        if passes_left:
            rate += (line_cost + ahead[level]) / cycles[level]
    return rate, lowest, level


@subroutine
def _settle(cycle: _Cycle, score: Floats, order_cost: float) -> tuple[float, float]:
    """The least average cost of a cycle with this total score at each point, and its length. Sets `cycle.spare`."""
    time, cost, fall = np.zeros(BLOCKS), np.zeros(BLOCKS), np.zeros(BLOCKS)
    for point in range(POINTS):
        time[point // BLOCK] += cycle.weight[point]
        cost[point // BLOCK] += cycle.weight[point] * score[point]
    # While stock is high the cost falls, and a cycle goes on although it is above the average.
    for block in range(BLOCKS):
        spent = length = 0.0
        for later in range(block, BLOCKS):
            spent, length = spent + cost[later], length + time[later]
            fall[block] = max(fall[block], cost[block] / time[block] - spent / length)
    average, length = np.inf, 1.0
    for _ in range(12):
        spent, length, before = order_cost, 0.0, average
        for point in range(POINTS):
            cycle.spare[point] = average + fall[point // BLOCK] - score[point] if cycle.day[point] else np.inf
            if cycle.spare[point] > 0:
                spent, length = spent + cycle.weight[point] * score[point], length + cycle.weight[point]
        average = spent / length
        if average == before:
            break
    return average, length


@subroutine
def _days_until_due(lines: Lines, first: int, cycle: _Cycle, average: float) -> float:
    """From today's positions: 0 if no wait costs less than the average, and infinite if the longest is best."""
    now, total = 0.0, np.zeros(POINTS)
    for own in range(len(cycle.score)):
        score, slope, position = cycle.score[own], lines.slope[first + own], lines.position[first + own]
        now += _at(score, slope, position)
        for point in range(POINTS):
            total[point] += _at(score, slope, position - cycle.demand[own, point])
    due, saved, most = 1.0 if now < average else 0.0, 0.0, 0.0
    for point in range(POINTS):
        saved += (average - total[point]) * cycle.weight[point]
        if (point + 1) % BLOCK == 0 and saved > most:
            due, most = max(cycle.day[point], 1.0) if point + 1 < POINTS else np.inf, saved
    return due


@subroutine
def _draw(demand: Floats, lines: Lines, line: int, places: Floats, table: Floats, shuffle: Ints) -> None:
    mean, row, part, means, variances = 0.0, 0, 0.0, lines.demand[line], lines.variance[line]
    for point in range(len(demand)):
        if point == 0 or places[point] != places[point - 1]:
            mean = _at(means, 0.0, places[point])
            row, part = _row_for(mean, _at(variances, 0.0, places[point]))
        demand[point] = mean * (table[row, shuffle[point]] * (1 - part) + table[row + 1, shuffle[point]] * part)


@subroutine
def _add_gamma(cells: Floats, mean: float, variance: float, lowest: float, weight: float, gamma: Gamma) -> float:
    (row, part), beyond = _row_for(mean, variance), 0.0
    for piece in range(len(gamma.chances) if weight else 0):
        demand = mean * (gamma.tailed[row, piece] * (1 - part) + gamma.tailed[row + 1, piece] * part)
        beyond += _share_out(cells, demand - lowest, weight * gamma.chances[piece])
    return beyond


@subroutine
def _row_for(mean: float, variance: float) -> tuple[int, float]:
    place = min(math.asinh(math.sqrt(variance) / mean) / VARIATION_STEP, VARIATIONS - 1.001) if mean > 0 else 0.0
    return int(place), place - int(place)


@subroutine
def _share_out(cells: Floats, amount: float, weight: float) -> float:
    """Adds the weight to the cells either side of the amount. Returns the weighted excess over the last cell."""
    within = min(max(amount, 0.0), CELLS - 1.0)
    below = min(int(within), CELLS - 2)
    cells[below] += weight * (below + 1 - within)
    cells[below + 1] += weight * (within - below)
    return weight * max(amount - within, 0.0)


@subroutine
def _at(values: Floats, slope: float, cell: float) -> float:
    """Between cells, along `slope` below them, and 0 above them: so much stock has no say in when to order."""
    within = min(max(cell, 0.0), len(values) - 1.0)
    below = min(int(within), len(values) - 2)
    value = values[below] + (within - below) * (values[below + 1] - values[below]) + slope * (within - cell)
    return float(value) if cell <= within else 0.0


@subroutine
def _place(days: Floats, day: float) -> float:
    below = 0
    while below < len(days) - 2 and days[below + 1] <= day:
        below += 1
    return float(below + min((day - days[below]) / (days[below + 1] - days[below]), 1.0))


@subroutine
def _least(values: Floats, first: int, last: int) -> int:
    best = first
    for cell in range(first, last + 1):
        best = cell if values[cell] < values[best] else best
    return best
