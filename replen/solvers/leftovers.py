"""What a lift leaves over sells at the baseline's pace, and so is held for many periods."""

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtri

from replen.arrays import Floats, Forecast, Ints, Mask
from replen.solvers.interface import Problem
from replen.solvers.search import bisect

_HALVINGS = 7
# A gamma that fits the high outcomes of a lift overstates its low ones. Fitted to simulations of mild and sharp lifts.
_FELT = 0.65
_LOOKS = 12  # at ever longer intervals over the year that follows


def wait_after_lift(problem: Problem) -> Floats:
    """The periods by which the last unit of an order waits longer, if it is left over, than it would with no lift."""
    items, forecast, wait = problem.items, problem.forecast, np.zeros(len(problem.items))
    if forecast.baseline is None:
        return wait
    span = items.lead_time + items.review
    last = np.arange(len(span)), span - 1
    rows = np.flatnonzero(forecast.spread[last] > forecast.baseline.spread[last])
    if rows.size:
        part = problem.take(rows)
        lifted, usual = (_periods_held(part, one.take(rows), span[rows]) for one in (forecast, forecast.baseline))
        wait[rows] = _FELT * np.maximum(lifted - usual, 0)
    return wait


def _periods_held(problem: Problem, forecast: Forecast, span: Ints) -> Floats:
    """A leftover unit is held for one period, and then for as long as the leftovers alone exceed what is needed."""
    items, rows, year = problem.items, np.arange(len(span))[:, None], int(problem.calendar.periods_per_year)
    totals, end = forecast.mean.cumsum(axis=1), span[:, None] - 1
    mean, spread = np.maximum(totals[rows, end], 1e-9), np.maximum(forecast.spread[rows, end], 1e-9)
    edges = np.unique(np.geomspace(1, year + 1, _LOOKS).round())
    later = np.minimum(end + ((edges[:-1] + edges[1:] - 1) // 2).astype(np.int64), totals.shape[1] - 1)
    odds = (items.shortage_cost / items.holding_cost)[:, None]
    rate = (totals[rows, later[:, -1:]] - mean) / np.maximum(later[:, -1:] - end, 1)
    lot = np.sqrt(2 * items.order_cost[:, None] * np.maximum(rate, 0) / items.holding_cost[:, None])
    safety = np.maximum(ndtri(odds / (1 + odds)), 0) * forecast.sigma[rows, later]
    needed = totals[rows, later] - mean + safety + lot / 2
    needed, shape = np.maximum.accumulate(needed, axis=1), (mean / spread) ** 2

    def is_too_short(log_held: Floats) -> Mask:
        """Whether an order that reckons with so long a wait leaves stock that waits longer."""
        held = np.exp(log_held)[:, None]
        chance = odds / (held + odds)
        excess = np.maximum(gammaincinv(shape, chance) - needed * shape / mean, 0)
        return np.asarray(1 + gammainc(shape, excess) @ np.diff(edges) / chance[:, 0] > held[:, 0])

    found = bisect(is_too_short, np.zeros(len(span)), np.full(len(span), np.log(year + 1)), _HALVINGS)
    return np.asarray(np.exp((found.low + found.high) / 2))
