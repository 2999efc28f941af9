"""How much stock `tro` guards the next delivery with, from the costs or from a service target."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from replen.arrays import Floats, Ints, Items, Mask
from replen.solvers.doubt import longer_wait
from replen.solvers.interface import Problem
from replen.solvers.search import bisect
from replen.solvers.slow_movers import is_slow
from replen.solvers.tro.daily.risk import Risk
from replen.solvers.tro.daily.timeline import Timeline
from replen.tolerances import NEAR_ZERO, SUM_NOISE

# γ times the bounds' number of σ at the paper's α = 0.7 and ±3σ. There the stock is what the costs call for.
_BALANCED_SIGMAS = 0.9
_LEAST_RISK = 1e-9
_HALVINGS = 8


@dataclass(frozen=True, slots=True)
class RiskTarget:
    """For some items, the most risk that they may run."""

    rows: Ints
    risk: Risk
    allowed: Floats

    def levels(self, size: int) -> Floats:
        """For each of `size` items, the least stock that meets the target; -inf for those that it does not concern."""
        levels = np.full(size, -np.inf)
        levels[self.rows] = self.risk.level_for(self.allowed)
        return levels

    def reorder_points(self, lot: Floats, level: Floats) -> Floats:
        """The stock below which a lot is due. It lies within one lot below the `level` that meets the target."""
        lot, high = lot[self.rows], level[self.rows]
        bracket = bisect(
            lambda stock: self.risk.between(stock, stock + lot) > self.allowed, high - lot, high, _HALVINGS
        )
        points = np.full(len(level), -np.inf)
        points[self.rows] = bracket.high
        return points

    def missed(self, wanted: Mask, low: Floats, high: Floats, pause: Floats) -> Mask:
        """Whether the risk is too high on a cycle from `high` down to `low` that lingers at the top for `pause`."""
        places = np.flatnonzero(wanted[self.rows])
        rows, risk = self.rows[places], self.risk.take(places)
        low, high, pause = low[rows], high[rows], pause[rows]
        mean = risk.between(low, high)
        if pause.any():
            mean += (risk.at(high) - mean) * pause / (pause + high - low)
        missed = np.zeros(len(wanted), dtype=bool)
        missed[rows] = mean > self.allowed[places]
        return missed


@dataclass(frozen=True, slots=True)
class Protection:
    """Demand from now until the order after this one can arrive, and the risks that it brings."""

    mean: Floats
    spread: Floats
    longer_wait: Floats  # as in `doubt`
    short_periods: Risk
    service_targets: tuple[RiskTarget, ...]

    @classmethod
    def of(cls, problem: Problem, timeline: Timeline, cycle: Floats) -> Self:
        items = problem.items
        periods = items.lead_time[:, None] + np.arange(-1, items.review.max())
        periods = np.minimum(periods, (items.lead_time + items.review - 1)[:, None])
        mean = np.maximum(timeline.demand_to(periods) - timeline.lost[:, None], 0)
        variance = np.maximum(timeline.variance_to(periods) - timeline.variance_lost[:, None], 0)
        rate = (mean[:, -1] - mean[:, 0]) / items.review
        spread = np.sqrt(variance + _supply_variance(problem, rate, cycle)[:, None])
        supply = timeline.supply_to(periods)
        supply -= supply[:, 1:2].copy()
        exposed = np.maximum(mean + (rate * items.lead_time_scenarios.rounded_off)[:, None], 0)

        item, column = np.nonzero(np.arange(items.review.max()) < items.review[:, None])
        now, before = (item, column + 1), (item, column)
        short_periods = Risk(
            size=len(items),
            power=0,
            item=item,
            weight=1 / items.review[item],
            mean=exposed[now],
            spread=spread[now],
            supply=supply[now],
        )
        rows = np.flatnonzero(~np.isnan(items.service_level))
        allowed = 1 - items.service_level + _half_a_unit(problem, 1 - items.service_level, spread[:, -1])
        targets = [RiskTarget(rows, short_periods.take(rows), allowed[rows])]

        rows = np.flatnonzero(~np.isnan(items.fill_rate) & (rate > 0))
        if len(rows):
            # What a period fails to serve is the shortage at its end less that at its start.
            weight = 1 / np.maximum(rate * items.review, NEAR_ZERO)[item]
            unfilled = Risk(
                size=len(items),
                power=1,
                item=np.repeat(item, 2),
                weight=_in_turn(weight, -weight),
                mean=_in_turn(exposed[now], exposed[before]),
                spread=_in_turn(spread[now], spread[before]),
                supply=np.repeat(supply[now], 2),
            )
            targets.append(RiskTarget(rows, unfilled.take(rows), 1 - items.fill_rate[rows]))
        return cls(mean[:, -1], spread[:, -1], longer_wait(problem), short_periods, tuple(targets))

    def cost_target(self, problem: Problem, gamma: Floats) -> RiskTarget:
        """For the items with a shortage cost. Guarding against more demand scales the safety factor it calls for."""
        items, rows = problem.items, np.flatnonzero(~problem.items.shortage_derived)
        factor = ndtri(1 / (1 + (items.holding_cost * self.longer_wait)[rows] / items.shortage_cost[rows])).clip(-6, 6)
        scale = gamma[rows] * problem.settings.forecast.bound_sigmas / _BALANCED_SIGMAS
        risk = ndtr(-factor - np.abs(factor) * (scale - 1))
        return RiskTarget(rows, self.short_periods.take(rows), np.clip(risk, _LEAST_RISK, 1 - _LEAST_RISK))


def counts_whole_units(problem: Problem) -> Mask:
    """The items whose position and pack are whole numbers."""
    return np.asarray((problem.position.total % 1 == 0) & (problem.items.pack_size % 1 == 0))


def _in_turn(first: Floats, second: Floats) -> Floats:
    return np.column_stack([first, second]).ravel()


def _half_a_unit(problem: Problem, risk: Floats, spread: Floats) -> Floats:
    """Whole units overshoot a target by half a unit's worth of risk on average. Up to a point of it is given back."""
    density = np.exp(-(ndtri(risk) ** 2) / 2) / np.sqrt(2 * np.pi) / np.maximum(spread, SUM_NOISE)
    given_back = np.minimum(density / 2, np.minimum(np.minimum(risk, 1 - risk) / 4, 0.01))
    return np.where(counts_whole_units(problem) & problem.items.shortage_derived & ~is_slow(problem), given_back, 0)


def _supply_variance(problem: Problem, rate: Floats, cycle: Floats) -> Floats:
    """What uncertain lead times and yields add to the variance of stock when the order is due."""
    items = problem.items
    variance = np.zeros(len(items))
    if items.lead_time_scenarios.width:
        variance += rate**2 * _lead_time_variance(items, cycle)
    if items.yield_sigma.any():
        arrivals = problem.position.arrivals
        due = np.arange(arrivals.shape[1]) < (items.lead_time + items.review)[:, None]
        squares = np.sum(arrivals**2, axis=1, where=due) + (rate * items.review) ** 2
        variance += (items.yield_sigma / items.yield_rate) ** 2 * squares
    return variance


def _lead_time_variance(items: Items, cycle: Floats) -> Floats:
    """Frequent orders overtake each other, and then count for less than the variance of one lead time."""
    times, odds = np.nan_to_num([items.lead_time_scenarios.lead_time, items.lead_time_scenarios.probability])
    times, arrived = np.ceil(times), np.cumsum(odds, axis=1)
    of_one = (odds * (times - (odds * times).sum(axis=1, keepdims=True)) ** 2).sum(axis=1)
    in_doubt = (arrived * (1 - arrived))[:, :-1] * np.where(odds[:, 1:] > 0, np.diff(times, axis=1), 0)
    return np.asarray(np.clip(cycle * in_doubt.sum(axis=1), 0, of_one))
