"""A problem's demand and supply as running totals, and the steps into which `tro` merges the coming periods."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints
from replen.solvers.interface import Problem
from replen.solvers.tro.daily.risk import excess


def _step_starts() -> Ints:
    starts = [0]
    while starts[-1] < 3000:
        starts.append(max(starts[-1] + 1, round(starts[-1] * 1.16)))
    return np.array(starts)


# Ten single periods, then steps that grow by a sixth: 34 of them span a year of days.
STEP_STARTS = _step_starts()


@dataclass(frozen=True, slots=True)
class Timeline:
    """Methods take periods as a matrix with a row per item, and give the total up to and including each."""

    demand: Floats
    spread: Floats
    supply: Floats
    lost: Floats  # expected to be lost before a new order can arrive, and so never to be supplied
    variance_lost: Floats  # an empty shelf also forgets how uncertain the demand before it was

    @classmethod
    def of(cls, problem: Problem, *, lost_sales: bool) -> Self:
        position, forecast = problem.position, problem.forecast
        arrivals = position.arrivals_over(max(position.arrivals.shape[1], 1))
        supply = position.stock[:, None] + np.cumsum(arrivals, axis=1)
        lost, variance_lost = _lost_before_arrival(problem, supply) if lost_sales else np.zeros((2, len(supply)))
        return cls(np.cumsum(forecast.mean, axis=1), forecast.spread, supply, lost, variance_lost)

    def demand_to(self, periods: Ints) -> Floats:
        return np.where(periods < 0, 0, _pick(self.demand, periods))

    def variance_to(self, periods: Ints) -> Floats:
        return np.where(periods < 0, 0, _pick(self.spread, periods) ** 2)

    def supply_to(self, periods: Ints) -> Floats:
        return _pick(self.supply, periods)

    def net_demand_to(self, periods: Ints) -> Floats:
        """For periods from the lead time on: what new orders must bring for stock to end at 0."""
        return self.demand_to(periods) - self.lost[:, None] - self.supply_to(periods)


def _pick(matrix: Floats, columns: Ints) -> Floats:
    return matrix[np.arange(len(matrix))[:, None], np.clip(columns, 0, matrix.shape[1] - 1)]


def _lost_before_arrival(problem: Problem, supply: Floats) -> tuple[Floats, Floats]:
    """Projects the mean and variance of sales through the lead time, with stock floored at 0 where sales are lost."""
    items, forecast = problem.items, problem.forecast
    lost, variance_lost = np.zeros((2, len(items)))
    sold, sold_variance = np.zeros((2, len(items)))
    losing = items.backorder_fraction < 1
    for period in range(items.lead_time[losing].max(initial=0)):
        rows = np.flatnonzero(losing & (period < items.lead_time))
        share = 1 - items.backorder_fraction[rows]
        added = forecast.spread[rows, period] ** 2 - (forecast.spread[rows, period - 1] ** 2 if period else 0)
        mean, variance = sold[rows] + forecast.mean[rows, period], sold_variance[rows] + np.maximum(added, 0)
        # Customers who have already chosen to wait are not lost a second time.
        level = supply[rows, min(period, supply.shape[1] - 1)].clip(min=sold[rows] * (share < 1))
        short, half_square = (excess(mean, np.sqrt(variance), level, power) for power in (1, 2))
        covariance = 2 * half_square + (level - mean) * short
        change = share**2 * (2 * half_square - short**2) - 2 * share * covariance
        sold[rows], sold_variance[rows] = mean - share * short, np.maximum(variance + change, 0)
        lost[rows] += share * short
        variance_lost[rows] += variance - sold_variance[rows]
    return lost, variance_lost
