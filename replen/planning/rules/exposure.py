"""What the forecast says of an item's stock: the demand ahead, and the shortage that an order would avoid."""

import math

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.planning.balance import balance, balances
from replen.solvers.interface import Problem

_MOST_PERIODS = 1e6  # keeps an absurd cover within a whole number


def demand_within(problem: Problem, rows: Ints, first: Ints, spans: Ints) -> Floats:
    """Forecast demand in the (rows, n) rising `spans` of periods from `first`.

    Past a year its average goes on, unless demand has ended by that year's last month.
    """
    year = math.ceil(problem.calendar.periods_per_year)
    return _demand_within(np.ascontiguousarray(problem.forecast.mean), rows, first, spans, year)


def demand_rate(problem: Problem, rows: Ints) -> Floats:
    """Average demand per period over the coming year."""
    year = math.ceil(problem.calendar.periods_per_year)
    return demand_within(problem, rows, np.zeros_like(rows), np.full((len(rows), 1), year))[:, 0] / year


def demand_until_next_delivery(problem: Problem, rows: Ints) -> Floats:
    """From now until the order after this one could arrive."""
    protection = (problem.items.lead_time + problem.items.review)[rows, None]
    return demand_within(problem, rows, np.zeros_like(rows), protection)[:, 0]


def demand_until(problem: Problem, days: Floats) -> Floats:
    """Each item's demand from now until so many calendar `days` after an order placed now arrives."""
    rows, lead_time = np.arange(len(days)), problem.items.lead_time
    whole, part = np.divmod(np.minimum(problem.calendar.periods_in(days), _MOST_PERIODS), 1)
    less, more = demand_within(problem, rows, lead_time, whole.astype(np.int64)[:, None] + np.arange(2)).T
    before = demand_within(problem, rows, np.zeros_like(rows), lead_time[:, None])[:, 0]
    return np.asarray(before + less + part * (more - less))


def lost_before_arrival(problem: Problem) -> Floats:
    """The forecast demand that is lost before an order placed now arrives, and so uses up none of it."""
    items, lost = problem.items, np.zeros(len(problem.items))
    rows = np.flatnonzero(items.backorder_fraction < 1)
    horizon, position = int(items.lead_time[rows].max(initial=0)), problem.position.take(rows)
    demand = problem.forecast.mean[rows, :horizon]
    projected = balances(position.stock, position.arrivals_over(horizon), demand, items.backorder_fraction[rows])
    for period, stock in enumerate(projected):
        lost[rows] += stock.lost * (period < items.lead_time[rows])
    return lost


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
        periods, total, last_sale = 0, 0.0, 0
        for column in range(spans.shape[1]):
            while periods < min(spans[line, column], known):
                total += mean[row, first[line] + periods]
                periods += 1
                last_sale = periods if mean[row, first[line] + periods - 1] > 0 else last_sale
            goes_on = periods - last_sale < year / 12
            demand[line, column] = total * (spans[line, column] / max(periods, 1)) if goes_on else total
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


@subroutine
def _normal_loss(net: float, sigma: float) -> float:
    if abs(net) >= 6 * sigma:
        return max(-net, 0.0)
    z = net / sigma
    return sigma * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / math.sqrt(2)) / 2)
