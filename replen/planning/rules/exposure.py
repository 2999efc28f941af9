"""What the forecast says of an item's stock: the demand ahead, and the shortage that an order would avoid."""

import math

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.planning.balance import balance
from replen.solvers.interface import Problem


def demand_within(problem: Problem, rows: Ints, first: Ints, spans: Ints) -> Floats:
    """Forecast demand in the (rows, n) rising `spans` of periods from `first`. PastYear a year, its average goes on."""
    year = math.ceil(problem.calendar.periods_per_year)
    return _demand_within(np.ascontiguousarray(problem.forecast.mean), rows, first, spans, year)


def demand_rate(problem: Problem, rows: Ints) -> Floats:
    """Average demand per period over the coming year."""
    year = math.ceil(problem.calendar.periods_per_year)
    return demand_within(problem, rows, np.zeros_like(rows), np.full((len(rows), 1), year))[:, 0] / year


def expected_shortage(problem: Problem, rows: Ints, supply: Floats, delay: int = 0) -> Floats:
    """Units short between the arrival of an order and that of the next, if it brings each of (rows, n) `supply`.

    A backordered unit counts in each period and a lost one once, as `shortage_cost` does. Demand is taken as normal.
    With a `delay`, the order is placed that many periods from now.
    """
    items, forecast, position = problem.items, problem.forecast, problem.position
    lead_time, backordered = items.lead_time[rows] + delay, items.backorder_fraction[rows]
    end = np.minimum(lead_time + items.review[rows], forecast.mean.shape[1])
    horizon = int(end.max(initial=0))
    arrivals, mean = position.take(rows).arrivals_over(horizon), forecast.mean[rows, :horizon]
    # Once the order is there, the stock goes on as if nothing were lost, so that it shows the whole shortage.
    net = np.empty((len(rows), horizon))
    stock = position.stock[rows]
    for period in range(horizon):
        waiting = np.where(period < lead_time, backordered, 1.0)
        net[:, period] = stock = balance(stock, arrivals[:, period], mean[:, period], waiting).closing
    return _expected_shortage(net, forecast.spread[rows, :horizon], backordered, lead_time, end, supply)


@kernel
def _demand_within(mean: Floats, rows: Ints, first: Ints, spans: Ints, year: int) -> Floats:
    demand = np.zeros(spans.shape)
    for line, row in enumerate(rows):
        known = min(year, mean.shape[1] - first[line])
        periods, total = 0, 0.0
        for column in range(spans.shape[1]):
            while periods < min(spans[line, column], known):
                total += mean[row, first[line] + periods]
                periods += 1
            demand[line, column] = total * (spans[line, column] / max(periods, 1))
    return demand


@kernel
def _expected_shortage(
    net: Floats, spread: Floats, backordered: Floats, first: Ints, end: Ints, supply: Floats
) -> Floats:
    short = np.zeros(supply.shape)
    for line in range(len(net)):
        for period in range(first[line], end[line]):
            weight = 1.0 if period == end[line] - 1 else backordered[line]
            for column in range(supply.shape[1]):
                left = net[line, period] + supply[line, column]
                short[line, column] += weight * _normal_loss(left, spread[line, period])
    return short


@kernel
def _normal_loss(net: float, sigma: float) -> float:
    if abs(net) >= 6 * sigma:
        return max(-net, 0.0)
    z = net / sigma
    return sigma * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / math.sqrt(2)) / 2)
