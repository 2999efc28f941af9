"""What the forecast says of an item's stock: the demand ahead, and the shortage that an order would avoid."""

import math

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.solvers.interface import Problem


def demand_within(problem: Problem, rows: Ints, first: Ints, spans: Ints) -> Floats:
    """Forecast demand in the (rows, n) rising `spans` of periods from `first`. Past a year, its average goes on."""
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
    return _expected_shortage(
        np.ascontiguousarray(forecast.mean),
        np.ascontiguousarray(forecast.spread),
        np.ascontiguousarray(position.arrivals),
        rows,
        (position.stock[rows], items.backorder_fraction[rows]),
        (items.lead_time[rows] + delay, items.review[rows]),
        supply,
    )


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
    mean: Floats,
    spread: Floats,
    arrivals: Floats,
    rows: Ints,
    stock_and_backordered: tuple[Floats, Floats],
    lead_time_and_review: tuple[Ints, Ints],
    supply: Floats,
) -> Floats:
    stock, backordered = stock_and_backordered
    lead_time, review = lead_time_and_review
    short = np.zeros(supply.shape)
    for line, row in enumerate(rows):
        net, lost_share = stock[line], 1 - backordered[line]
        end = min(lead_time[line] + review[line], mean.shape[1])
        for period in range(end):
            net += (arrivals[row, period] if period < arrivals.shape[1] else 0.0) - mean[row, period]
            if period < lead_time[line]:
                net += lost_share * min(max(-net, 0.0), mean[row, period])
                continue
            weight = 1.0 if period == end - 1 else backordered[line]
            for column in range(supply.shape[1]):
                short[line, column] += weight * _normal_loss(net + supply[line, column], spread[row, period])
    return short


@kernel
def _normal_loss(net: float, sigma: float) -> float:
    if abs(net) >= 6 * sigma:
        return max(-net, 0.0)
    z = net / sigma
    return sigma * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / math.sqrt(2)) / 2)
