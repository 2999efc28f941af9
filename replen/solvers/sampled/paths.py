"""Draws demand paths, and projects stock along them to the periods that an order placed now would serve."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtri

from replen.arrays import Floats, Ints, Mask, Rows
from replen.compiled import kernel, subroutine
from replen.tolerances import QUANTITY_NOISE, SUM_NOISE, TOTAL_NOISE

# Paths form a Korobov lattice, shifted by the item's seed. Each step meets every stratum of its distribution once,
# and pairs of steps are spread evenly, so a quantile is far steadier than with as many independent draws.
PATHS = 509
_LATTICE_STRIDE = 49
_CYCLE_PATHS = 32
_NODES = 256
CELLS = 96
_MOST_CHECKS = 7  # periods of a long review interval at which stock is looked at
_LOG_SHAPES = (-8.0, 7.0)
_LARGEST_COUNT = 50.0  # above this mean, whole units no longer matter


class Demand(NamedTuple):
    """A forecast as running sums, each starting from 0, so that any span of periods is one subtraction."""

    total: Floats
    squares: Floats  # of the means
    noise: Floats  # of the one-period variances
    variance: Floats  # of the total
    whole: Mask  # sold in whole units

    @classmethod
    def of(cls, mean: Floats, sigma: Floats, spread: Floats, whole: Mask) -> "Demand":
        total, squares, noise, variance = np.zeros((4, len(mean), mean.shape[1] + 1))
        for running, values in ((total, mean), (squares, mean**2), (noise, sigma**2)):
            np.cumsum(values, axis=1, out=running[:, 1:])
        variance[:, 1:] = spread**2
        return cls(total, squares, noise, variance, whole)


class Supply(NamedTuple):
    stock: Floats
    arrivals: Floats
    lead_time: Ints
    review: Ints
    lost_share: Floats
    settled: Ints  # sales lost before this period are taken out of the paths; later ones are left to the order cycle
    delay_demand: Floats  # (items, scenarios): extra demand that a late delivery lets in
    delay_odds: Floats  # its probability
    yield_spread: Floats  # standard deviation of what deliveries fall short by
    seed: Ints


class Exposure(NamedTuple):
    """Expectations for one period served by the order, tabulated against its size: start, start + step, ..."""

    start: Floats
    step: Floats
    left: Floats  # units in stock at the end
    backlog: Floats  # units short at the end, were all of them to wait
    unfilled: Floats  # units of its demand not served from stock
    risk: Floats  # the chance that it ends with a shortage
    unsettled: Floats  # not a table: sales that will be lost from `Supply.settled` until the order arrives
    lost: Floats  # nor this: the sales lost before that, which the paths leave out

    def take(self, rows: Rows) -> "Exposure":
        return Exposure(*(column[rows] for column in self))


def project(demand: Demand, supply: Supply) -> Exposure:
    """Runs each item's stock along its demand paths."""
    start, step, unsettled, lost = np.zeros((4, len(supply.stock)))
    left, backlog, unfilled, risk = np.empty((4, len(supply.stock), _NODES))
    exposure = Exposure(start, step, left, backlog, unfilled, risk, unsettled, lost)
    _project(demand, supply, _gamma_strata(PATHS), ndtri((np.arange(PATHS) + 0.5) / PATHS), exposure)
    return exposure


def dwell_times(demand: Demand, lead_time: Ints, review: Ints, cell: Floats, reach: int) -> tuple[Floats, Floats]:
    """Reviews, of the next `reach` periods, spent at each cell, and the share of paths that have yet to pass it."""
    return _dwell_times(demand, lead_time, review, cell, reach, _gamma_strata(_CYCLE_PATHS))


def demand_strata(mean: Floats, variance: Floats, whole: Mask, count: int) -> Floats:
    """(items, periods, count): equally likely demands, rising, for each of (items, periods) means and variances."""
    return _demand_strata(np.ascontiguousarray(mean), np.ascontiguousarray(variance), whole, _gamma_strata(count))


@cache
def _gamma_strata(count: int) -> Floats:
    """For a range of shapes, the means of `count` equally likely slices of a gamma distribution with mean 1."""
    shapes = np.exp(np.linspace(*_LOG_SHAPES, 91))[:, None]
    edges = gammaincinv(shapes, np.linspace(0, 1, count + 1))
    return np.asarray(np.diff(gammainc(shapes + 1, edges), axis=1) * count)


@subroutine
def _fill_strata(mean: float, variance: float, whole: bool, gamma: Floats, strata: Floats) -> None:
    """Equally likely demands, rising: gamma, or for small counts binomial, Poisson or negative binomial."""
    count = len(strata)
    if mean <= 0 or variance <= TOTAL_NOISE * mean * mean:
        strata[:] = mean
    elif whole and mean < _LARGEST_COUNT and 0.5 * mean <= variance < _LARGEST_COUNT * mean:
        slope = 1 - mean / variance  # Katz's recursion covers all three.
        base = mean * (1 - slope)
        chance = np.exp(-mean if abs(slope) < SUM_NOISE else base / slope * np.log1p(-slope))
        units, below = 0, chance
        for k in range(count):
            while below * count < k + 0.5 and chance > 0:
                chance *= (base + slope * units) / (units + 1)
                below += chance
                units += 1
            strata[k] = units
    else:
        log_shape = np.log(mean * mean / variance)
        place = max(log_shape - _LOG_SHAPES[0], 0.0) / (_LOG_SHAPES[1] - _LOG_SHAPES[0]) * (len(gamma) - 1)
        row = min(int(place), len(gamma) - 2)
        share = min(place - row, 1.0)
        narrowing = np.exp(0.5 * min(_LOG_SHAPES[1] - log_shape, 0.0))
        for k in range(count):
            strata[k] = mean * (1 + narrowing * (gamma[row, k] * (1 - share) + gamma[row + 1, k] * share - 1))


@kernel
def _demand_strata(mean: Floats, variance: Floats, whole: Mask, gamma: Floats) -> Floats:
    strata = np.empty((*mean.shape, gamma.shape[1]))
    for i in range(len(mean)):
        for t in range(mean.shape[1]):
            _fill_strata(mean[i, t], variance[i, t], whole[i], gamma, strata[i, t])
    return strata


@subroutine
def _draw(strata: Floats, seed: int, step: int, drawn: Floats) -> None:
    stride = 1
    for _ in range(step):
        stride = stride * _LATTICE_STRIDE % PATHS
    place = seed % (1_000_003 + 2 * step) % PATHS
    for path in range(PATHS):
        drawn[path] = strata[place]
        place += stride
        if place >= PATHS:
            place -= PATHS


@subroutine
def _span_variance(demand: Demand, i: int, first: int, end: int) -> float:
    """Of demand in periods first to end - 1: their own noise, and their part of what all periods share."""
    total, squares, noise, variance = demand.total, demand.squares, demand.noise, demand.variance
    own = noise[i, end] - noise[i, first]
    shared, pairs = variance[i, end] - noise[i, end], total[i, end] ** 2 - squares[i, end]
    if shared < 0:
        return float(own * variance[i, end] / noise[i, end])
    span_pairs = (total[i, end] - total[i, first]) ** 2 - (squares[i, end] - squares[i, first])
    return float(own + shared * min(max(span_pairs / pairs, 0.0), 1.0) if pairs > 0 else own)


@kernel
def _project(demand: Demand, supply: Supply, gamma: Floats, normal: Floats, exposure: Exposure) -> None:
    """Fills in `exposure`. `gamma` and `normal` are the strata of those distributions."""
    total, arrivals, lost_share = demand.total, supply.arrivals, supply.lost_share
    lead_time, review, settled = supply.lead_time, supply.review, supply.settled
    strata, drawn, net, shock = np.empty(PATHS), np.empty(PATHS), np.empty(PATHS), np.empty(PATHS)
    # What each path lacks, before and after the demand of each period checked.
    before, after = np.empty(_MOST_CHECKS * PATHS), np.empty(_MOST_CHECKS * PATHS)
    for i in range(len(total)):
        _draw_supply_shock(supply, i, normal, strata, drawn, shock)
        checks, step, unsettled = min(review[i], _MOST_CHECKS), 0, 0.0
        for check in range(checks):
            checked = lead_time[i] + int((check + 0.5) * review[i] / checks)
            net[:] = supply.stock[i]
            first, step = 0, 2
            while first <= checked:
                end = first + 1
                floored = lost_share[i] > 0 and first < settled[i]
                received = arrivals[i, first]
                while end < checked and not (floored and (arrivals[i, end] > 0 or end == settled[i])):
                    received += arrivals[i, end]
                    end += 1
                # A shortage comes from the demand since stock was last empty, so steps are independent with
                # variances that make every span up to the period checked as uncertain as the forecast says.
                variance = _span_variance(demand, i, first, checked + 1) - _span_variance(demand, i, end, checked + 1)
                _fill_strata(total[i, end] - total[i, first], variance, demand.whole[i], gamma, strata)
                step += 1
                _draw(strata, supply.seed[i], 2 if first == checked else step, drawn)
                if first == checked:
                    for path in range(PATHS):
                        need = shock[path] - net[path] - received
                        before[check * PATHS + path], after[check * PATHS + path] = need, need + drawn[path]
                else:
                    lost = _sell(net, received, drawn, lost_share[i], floored)
                    unsettled = lost if check == 0 and not floored else unsettled
                    exposure.lost[i] += lost if check == 0 and floored else 0.0
                first = end
        _tabulate(before[: checks * PATHS], after[: checks * PATHS], lost_share[i], exposure, i)
        exposure.unsettled[i] = unsettled if settled[i] < lead_time[i] else 0.0


@subroutine
def _sell(net: Floats, received: float, demand: Floats, lost_share: float, floored: bool) -> float:
    """Moves each path's net stock on by one step, and returns the mean of the sales lost."""
    all_lost = 0.0
    for path in range(PATHS):
        available = net[path] + received
        lost = lost_share * max(demand[path] - max(available, 0.0), 0.0)
        net[path] = available - demand[path] + (lost if floored else 0.0)
        all_lost += lost
    return all_lost / PATHS


@subroutine
def _draw_supply_shock(supply: Supply, i: int, normal: Floats, strata: Floats, drawn: Floats, shock: Floats) -> None:
    """Fills `shock` with the units that each path lacks through a late or short delivery."""
    odds, yield_spread, seed = supply.delay_odds[i], supply.yield_spread[i], supply.seed[i]
    shock[:] = 0.0
    if len(odds) and odds[0] > 0:
        strata[:] = 0.0
        below = 0.0
        for j in range(len(odds)):
            if odds[j] > 0:
                strata[int(below * PATHS + 0.5) :] = supply.delay_demand[i, j]
                below += odds[j]
        _draw(strata, seed, 1, shock)
    if yield_spread > 0:
        _draw(normal, seed, 0, drawn)
        for path in range(PATHS):
            shock[path] += yield_spread * drawn[path]


@subroutine
def _tabulate(before: Floats, after: Floats, lost_share: float, exposure: Exposure, i: int) -> None:
    """Fills in item i's grid and tables, from what its paths lack before and after a period's demand."""
    count, start, stop, mean = len(before), np.inf, -np.inf, 0.0
    for k in range(count):
        start, stop, mean = min(start, before[k]), max(stop, after[k]), mean + after[k] / count
    width = stop - start
    step = 1.0 if width < _NODES - 1 and abs(width - np.rint(width)) < SUM_NOISE else width / (_NODES - 2)
    exposure.start[i], exposure.step[i] = start, step
    mass_before, mass_after, mass_short = np.zeros(_NODES), np.zeros(_NODES), np.zeros(_NODES)
    for k in range(count):
        node, part = _on_grid((before[k] - start) / step)
        mass_before[node] += 1 - part
        mass_before[node + 1] += part
        node, part = _on_grid((after[k] - start) / step)
        mass_after[node] += 1 - part
        mass_after[node + 1] += part
        # An empty shelf with no backlog is a shortage only if someone asks.
        if lost_share < 1 or after[k] > before[k]:
            mass_short[node + (part > QUANTITY_NOISE)] += 1
    above_before = above_after = risk = short_before = short_after = 0.0
    for node in range(_NODES - 1, -1, -1):
        short_before, short_after = short_before + above_before * step, short_after + above_after * step
        exposure.left[i, node] = start + node * step - mean + short_after
        exposure.backlog[i, node] = short_after
        exposure.unfilled[i, node] = short_after - short_before
        exposure.risk[i, node] = risk
        above_before += mass_before[node] / count
        above_after += mass_after[node] / count
        risk += mass_short[node] / count


@subroutine
def _on_grid(place: float) -> tuple[int, float]:
    """The node at or below a place, and the part of the way to the next."""
    node = int(place) if 0 <= place < _NODES - 1 else 0
    return node, place - node


@kernel
def _dwell_times(
    demand: Demand, lead_time: Ints, review: Ints, cell: Floats, reach: int, gamma: Floats
) -> tuple[Floats, Floats]:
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
            _fill_strata(mean, variance[i, span] * scale, demand.whole[i], gamma, later)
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
