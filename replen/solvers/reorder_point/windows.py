"""Demand over the periods that an order has to protect."""

import numpy as np

from replen.arrays import Floats, Forecast, Items
from replen.compiled import kernel
from replen.solvers.interface import Problem
from replen.solvers.reorder_point.normal import Mixture


def demand_over(forecast: Forecast, periods: Floats, odds: Floats) -> Mixture:
    """Demand from now, over `periods` (items, scenarios), which rise along each row until the padding."""
    matrices = (np.ascontiguousarray(part, dtype=np.float64) for part in (forecast.mean, forecast.spread, periods))
    return Mixture(*_moments(*matrices), odds)


@kernel
def _moments(mean: Floats, spread: Floats, periods: Floats) -> tuple[Floats, Floats]:
    """A part of a period adds that part of its mean and variance. Past the forecast, its last period repeats."""
    total, sd = np.zeros(periods.shape), np.zeros(periods.shape)
    for i in range(periods.shape[0]):
        summed, before = 0, 0.0
        for j in range(periods.shape[1]):
            if not periods[i, j] > 0:
                continue
            last = min(int(np.ceil(periods[i, j])), mean.shape[1]) - 1
            while summed < last:
                before += mean[i, summed]
                summed += 1
            part, variance = periods[i, j] - last, spread[i, last - 1] ** 2 if last else 0.0
            total[i, j] = before + part * mean[i, last]
            sd[i, j] = np.sqrt(max(variance + part * (spread[i, last] ** 2 - variance), 0.0))
    return total, sd


def with_yield(demand: Mixture, delivery: Floats, variation: Floats) -> Mixture:
    """Adds the uncertainty of the open orders, each of which is off by `variation` times its size.

    Only the deliveries that meet the window's demand count: the rest of a large lot is not at risk yet.
    """
    if not variation.any():
        return demand
    variance = variation[:, None] ** 2 * demand.mean * np.minimum(delivery[:, None], demand.mean)
    return demand.replace(sd=np.sqrt(demand.sd**2 + variance))


def lead_time_scenarios(items: Items) -> tuple[Floats, Floats]:
    """Each item's distinct lead times in whole periods, rising, and their odds. Both are padded with 0."""
    if not items.lead_time_scenarios.width:
        return items.lead_time[:, None].astype(np.float64), np.ones((len(items), 1))
    given = items.lead_time_scenarios
    return _distinct(
        np.ascontiguousarray(given.lead_time),
        np.ascontiguousarray(given.probability),
        items.lead_time.astype(np.float64),
    )


@kernel
def _distinct(scenarios: Floats, chances: Floats, lead_time: Floats) -> tuple[Floats, Floats]:
    periods, odds = np.zeros(scenarios.shape), np.zeros(scenarios.shape)
    for i in range(len(scenarios)):
        count, total = 0, 0.0
        for j in range(scenarios.shape[1]):
            whole, probability = np.ceil(scenarios[i, j]), chances[i, j]
            if probability > 0:
                count += count == 0 or whole != periods[i, count - 1]
                periods[i, count - 1] = whole
                odds[i, count - 1] += probability
                total += probability
        if count == 0:
            periods[i, 0], odds[i, 0] = lead_time[i], 1.0
        for j in range(count):
            odds[i, j] /= total
    return periods, odds


def protected_demand(problem: Problem, lead_times: Floats, odds: Floats, delivery: Floats) -> Mixture:
    """Demand until the order after this one can arrive, net of surprises in what the open orders bring."""
    items = problem.items
    demand = demand_over(problem.forecast, np.where(odds > 0, lead_times + items.review[:, None], 0), odds)
    return with_yield(demand, delivery, yield_variation(items))


def yield_variation(items: Items) -> Floats:
    """The standard deviation of a delivery, as a share of its mean."""
    return items.yield_sigma / items.yield_rate
