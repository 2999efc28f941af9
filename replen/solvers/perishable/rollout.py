"""Prices today's order by living through the next weeks on sampled demand, with a simple rule for the later orders.

That rule orders the demand that a delivery must serve, plus a margin, less part of the stock that will be left and
still fit to sell. Its margin is searched first, and then today's order. A period's cost is taken as its expectation
given the stock, which leaves little sampling noise.
"""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.compiled import kernel, subroutine

PATHS, STRATA = 127, 381
_FEW_PATHS = 43  # for the margin, whose error matters far less than that of today's order
_STRIDES = (29, 12)  # of the two lattices
_NODES = 96
_MARGIN_STEP, _WIDEST_MARGIN = 0.5, 8.0
_MOST_STEPS = 40
# Old stock is a poor stand-in for new, so the rule allows for only this share of it.
_DAMPING = 0.75
# The order of what `_live` returns.
_COST, _RISK, _UNFILLED, _WASTE = range(4)


class Shelf(NamedTuple):
    """Matrices are (items, periods)."""

    mean: Floats
    variance: Floats
    strata: Floats  # (items, periods, STRATA): demand at a known level
    levels: Floats  # (items, STRATA): equally likely factors on all periods
    expiring: Floats
    backlog: Floats
    arrivals: Floats
    lead_time: Ints
    review: Ints
    cycle: Ints  # the usual periods between orders
    life: Ints
    freshest: Mask
    lost_share: Floats
    holding: Floats
    shortage: Floats
    waste: Floats
    ordering: Floats
    pack: Floats
    smallest: Floats
    margin: Floats  # where its search starts, in standard deviations
    most_risk: Floats  # infinite where there is no such target, as is the next
    most_unfilled: Floats  # a share of demand
    target_only: Mask
    seed: Ints


class _Paths(NamedTuple):
    demand: Floats  # (paths, periods)
    level: Floats


class _Tables(NamedTuple):
    """By period, against the units in stock."""

    step: Floats
    left: Floats  # after the demand
    risk: Floats


def periods_needed(lead_time: Ints, life: Ints, cycle: Ints) -> Ints:
    return np.asarray(2 * (lead_time + life + cycle) + 2)


@kernel
def best_orders(shelf: Shelf, explain: bool) -> tuple[Floats, Floats, Floats]:
    """Each item's order, and with it the share of periods that end short and the waste in a period."""
    orders, risks, wastes = np.zeros(len(shelf.seed)), np.zeros(len(shelf.seed)), np.zeros(len(shelf.seed))
    for i in range(len(orders)):
        tables, many = _tables(shelf, i), _paths(shelf, i, PATHS, _STRIDES[0])
        margin = shelf.margin[i]
        if not shelf.target_only[i]:
            margin = _cheapest_margin(shelf, i, _paths(shelf, i, _FEW_PATHS, _STRIDES[1]), tables)
            orders[i] = _cheapest_order(shelf, i, many, tables, margin)
        if min(shelf.most_risk[i], shelf.most_unfilled[i]) < np.inf:
            least = _margin_for_service(shelf, i, many, tables)
            if shelf.target_only[i] or least > margin:
                margin, orders[i] = least, max(orders[i], _first_by_rule(shelf, i, least))
        if explain:
            found = _live(shelf, i, many, tables, margin, orders[i])
            risks[i], wastes[i] = found[_RISK], found[_WASTE]
    return orders, risks, wastes


@subroutine
def _cheapest_margin(shelf: Shelf, i: int, paths: _Paths, tables: _Tables) -> float:
    margin, step = shelf.margin[i], _MARGIN_STEP
    here = _live(shelf, i, paths, tables, margin, -1.0)[_COST]
    ahead = _live(shelf, i, paths, tables, margin + step, -1.0)[_COST]
    if ahead < here:
        margin, here, behind = margin + step, ahead, here
    else:
        step, behind = -step, ahead
    ahead = _live(shelf, i, paths, tables, margin + step, -1.0)[_COST]
    while ahead < here and abs(margin) < _WIDEST_MARGIN:
        margin, here, behind = margin + step, ahead, here
        ahead = _live(shelf, i, paths, tables, margin + step, -1.0)[_COST]
    bend = ahead + behind - 2 * here
    return float(margin + step * (behind - ahead) / (2 * bend) if bend > 0 and ahead >= here else margin)


@subroutine
def _margin_for_service(shelf: Shelf, i: int, paths: _Paths, tables: _Tables) -> float:
    low, high = -3.0, _WIDEST_MARGIN
    for _ in range(9):
        middle = (low + high) / 2
        found = _live(shelf, i, paths, tables, middle, -1.0)
        misses = found[_RISK] > shelf.most_risk[i] or found[_UNFILLED] > shelf.most_unfilled[i]
        low, high = (middle, high) if misses else (low, middle)
    return high


@subroutine
def _cheapest_order(shelf: Shelf, i: int, paths: _Paths, tables: _Tables, margin: float) -> float:
    """A descent from the rule's own order, in ever smaller steps of whole packs."""
    pack, smallest = shelf.pack[i], shelf.smallest[i]
    best = max(_first_by_rule(shelf, i, margin), smallest)
    least, spread = _live(shelf, i, paths, tables, margin, best)[_COST], np.sqrt(shelf.variance[i, shelf.lead_time[i]])
    packs = max(np.floor(spread / 3 / pack), 1.0)
    finest = max(np.floor(packs / 4), 1.0)
    while packs >= finest:
        start = best
        for way in (1.0, -1.0):
            for _ in range(_MOST_STEPS if best == start else 0):
                trial = best + way * packs * pack
                cost = _live(shelf, i, paths, tables, margin, trial)[_COST] if trial > smallest - pack / 2 else np.inf
                if cost >= least:
                    break
                best, least = trial, cost
        packs = np.floor(packs / 2)
    may_wait = best < smallest + (finest + 0.5) * pack or shelf.ordering[i] > 0
    return 0.0 if may_wait and _live(shelf, i, paths, tables, margin, 0.0)[_COST] <= least else float(best)


@subroutine
def _paths(shelf: Shelf, i: int, count: int, lattice: int) -> _Paths:
    periods = shelf.mean.shape[1]
    demand, level, stride = np.empty((count, periods)), np.empty(count), 1
    for t in range(-1, periods):
        place = shelf.seed[i] % (1_000_005 + 2 * t) % count
        for path in range(count):
            stratum = int((place + 0.5) * STRATA / count)
            if t < 0:
                level[path] = max(shelf.levels[i, stratum], 1e-6)
            else:
                demand[path, t] = level[path] * shelf.strata[i, t, stratum]
            place = (place + stride) % count
        stride = stride * lattice % count
    return _Paths(demand, level)


@subroutine
def _tables(shelf: Shelf, i: int) -> _Tables:
    periods = shelf.mean.shape[1]
    step, left, risk = np.ones(periods), np.zeros((periods, _NODES)), np.zeros((periods, _NODES))
    for t in range(periods):
        strata = shelf.strata[i, t]
        if strata[-1] > _NODES - 2 or strata[-1] != np.rint(strata[-1]):
            step[t] = strata[-1] / (_NODES - 2)
        below, total = 0, 0.0
        for node in range(_NODES):
            while below < STRATA and strata[below] <= node * step[t]:
                below, total = below + 1, total + strata[below]
            left[t, node], risk[t, node] = (below * node * step[t] - total) / STRATA, 1 - below / STRATA
    return _Tables(step, left, risk)


@subroutine
def _left(tables: _Tables, t: int, units: float, level: float) -> float:
    """What is expected to be left of `units` after the period's demand."""
    place = units / (level * tables.step[t])
    if place >= _NODES - 1:
        return float(level * (tables.left[t, -1] + (place - _NODES + 1) * tables.step[t]))
    node = int(place)
    return float(level * (tables.left[t, node] + (place - node) * (tables.left[t, node + 1] - tables.left[t, node])))


@subroutine
def _sell(batches: Floats, t: int, last: int, units: float, freshest: bool) -> float:
    """From the batches that expire in periods `t` to `last`. Returns the units that they lack."""
    for k in range(last - t + 1):
        if units <= 0:
            break
        at = last - k if freshest else t + k
        sold = min(batches[at], units)
        batches[at] -= sold
        units -= sold
    return units


@subroutine
def _opening(shelf: Shelf, i: int) -> Floats:
    """Units by their last period. A delivery is there from the start, and is not for sale until it arrives."""
    life = shelf.life[i]
    batches = np.zeros(shelf.mean.shape[1] + life)
    for t in range(shelf.expiring.shape[1]):
        batches[min(t, life - 1)] += shelf.expiring[i, t]
    for t in range(shelf.arrivals.shape[1]):
        batches[t + life - 1] += shelf.arrivals[i, t]
    return batches


@subroutine
def _first_by_rule(shelf: Shelf, i: int, margin: float) -> float:
    batches, (wanted, urgent) = _opening(shelf, i), _targets(shelf, i, margin)
    terms = shelf.lead_time[i], shelf.life[i], shelf.freshest[i], 1 - shelf.lost_share[i]
    left, owed = _projected(batches, batches.copy(), shelf.mean[i], 0, shelf.backlog[i], terms)
    return _by_rule(left, owed, wanted[terms[0]], urgent[terms[0]], shelf.pack[i], shelf.smallest[i])


@subroutine
def _targets(shelf: Shelf, i: int, margin: float) -> tuple[Floats, Floats]:
    """By period of arrival: the stock for a whole cycle, and that below which an order cannot wait."""
    periods = shelf.mean.shape[1]
    targets = np.zeros((2, periods))
    for which, span in enumerate((shelf.cycle[i], shelf.review[i])):
        for t in range(periods - span):
            mean = variance = 0.0
            for later in range(t, t + min(span, shelf.life[i])):
                mean, variance = mean + shelf.mean[i, later], variance + shelf.variance[i, later]
            targets[which, t] = mean + margin * np.sqrt(variance)
    return targets[0], targets[1]


@subroutine
def _projected(
    batches: Floats, scratch: Floats, mean: Floats, t: int, owed: float, terms: tuple[int, int, bool, float]
) -> tuple[float, float]:
    """At mean demand: the stock, and the backlog, that an order placed in `t` would find."""
    lead_time, life, freshest, waiting = terms
    for at in range(t, t + lead_time + life):
        scratch[at] = batches[at]
    for now in range(t, t + lead_time):
        lacking = _sell(scratch, now, now + life - 1, owed + mean[now], freshest)
        owed = lacking - (1 - waiting) * min(lacking, mean[now])
    left = 0.0
    for at in range(t + lead_time, t + lead_time + life - 1):
        left += scratch[at]
    return left + scratch[t + lead_time + life - 1] / _DAMPING, owed


@subroutine
def _by_rule(left: float, owed: float, wanted: float, urgent: float, pack: float, smallest: float) -> float:
    cover = _DAMPING * left - owed
    if cover >= urgent or 2 * (wanted - cover) < smallest:
        return 0.0
    return float(max(np.rint((wanted - cover) / pack) * pack, smallest))


@subroutine
def _live(
    shelf: Shelf, i: int, paths: _Paths, tables: _Tables, margin: float, first: float
) -> tuple[float, float, float, float]:
    """Today's order is `first`, or the rule's if that is negative."""
    lead_time, review, life, freshest = shelf.lead_time[i], shelf.review[i], shelf.life[i], shelf.freshest[i]
    waiting, mean, pack, smallest = 1 - shelf.lost_share[i], shelf.mean[i], shelf.pack[i], shelf.smallest[i]
    holding, shortage, waste_cost, ordering = shelf.holding[i], shelf.shortage[i], shelf.waste[i], shelf.ordering[i]
    terms, (wanted, urgent) = (lead_time, life, freshest, waiting), _targets(shelf, i, margin)
    first = _first_by_rule(shelf, i, margin) if first < 0 else first
    # Past `end`, only the waste of what was bought before is still charged.
    end, opening = lead_time + life + shelf.cycle[i] + 1, _opening(shelf, i)
    batches, scratch, judged = opening.copy(), opening.copy(), (end - lead_time) // review * review
    cost = risk = unfilled = asked = wasted = 0.0
    for path in range(len(paths.level)):
        level, owed, next_order = paths.level[path], shelf.backlog[i], review
        for at in range(len(batches)):
            batches[at] = opening[at]
        batches[lead_time + life - 1] += first
        cost += ordering * (first > 0)
        for t in range(end + life - 1):
            if t == next_order and t + lead_time < (end + life - 1 if freshest else end):
                left, late = _projected(batches, scratch, mean, t, owed, terms)
                order = _by_rule(left, late, wanted[t + lead_time], urgent[t + lead_time], pack, smallest)
                batches[t + lead_time + life - 1] += order
                cost += ordering * (order > 0 and t + lead_time < end)
                next_order += review
            owed, stock = _sell(batches, t, t + life - 1, owed, freshest), 0.0
            if t >= lead_time:
                for at in range(t, t + life):
                    stock += batches[at]
                left = _left(tables, t, stock, level)
                if freshest:
                    waste = left - _left(tables, t, max(stock - batches[t], 0.0), level)
                else:
                    waste = _left(tables, t, batches[t], level)
                cost += waste_cost * waste
                if t < end:
                    short = max(left - stock + level * mean[t], 0.0)
                    cost += holding * (left - waste) + shortage * (short + owed)
                    if t < lead_time + judged:
                        node = min(int(stock / (level * tables.step[t]) + 0.25), _NODES - 1)
                        risk += 1.0 if owed > 0 else tables.risk[t, node]
                        unfilled, asked, wasted = unfilled + short, asked + level * mean[t], wasted + waste
                if t == end - 1 and wanted[end] > 0:  # What is left puts off the next order.
                    cost -= ordering * min((left - waste) / wanted[end], 1.0)
            owed += waiting * _sell(batches, t, t + life - 1, paths.demand[path, t], freshest)
    count = len(paths.level) * max(judged, 1)
    return cost, risk / count, unfilled / max(asked, 1e-12), wasted / count
