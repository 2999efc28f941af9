"""Orders on their way during a simulation: what plans expect of them, and what the supplier really does."""

import numpy as np
from scipy.special import ndtri

from replen.arrays import Floats, Ints, Items
from replen.planning.context import Context
from replen.simulation.lines import Lines

_LEAD_TIME_DRAW, _YIELD_DRAW = 1, 2


def uniform_draws(seeds: Ints, *keys: int) -> Floats:
    """A number in (0, 1) per item that depends on its seed and the keys alone, so solvers meet the same luck."""
    state = seeds.astype(np.uint64)
    for key in keys:  # SplitMix64
        state = state + np.uint64((key + 1) * 0x9E3779B97F4A7C15 % 2**64)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state = state ^ (state >> np.uint64(31))
    return ((state >> np.uint64(11)) + 0.5) / 2**53


class OpenOrders:
    """Open order lines. Times count from the current period."""

    def __init__(self, arrivals: Floats) -> None:
        self._size = len(arrivals)
        self._row, self._due = np.nonzero(arrivals)
        self._arrives = self._due
        self._expected = self._delivered = arrivals[self._row, self._due]

    def place(self, lines: Lines, context: Context) -> None:
        """Adds the plan's orders, each with the lead time and yield that it will really have."""
        rows, items = np.flatnonzero(lines.quantity > 0), lines.terms
        arrives = due = lines.lead_time[rows]
        delivered = expected = lines.quantity[rows] * items.yield_rate[rows]
        if context.settings.backtest.random_supply:
            keys = (context.settings.planning.seed, context.period)
            if items.lead_time_scenarios.width:
                arrives = np.maximum(due + _delay(items, rows, keys), 0)
            if items.yield_sigma.any():
                noise = ndtri(uniform_draws(items.seed[rows], *keys, _YIELD_DRAW)) * items.yield_sigma[rows]
                delivered = np.maximum(expected + lines.quantity[rows] * noise, 0)
        self._row, self._due = np.concatenate([self._row, lines.row[rows]]), np.concatenate([self._due, due])
        self._arrives = np.concatenate([self._arrives, arrives])
        self._expected = np.concatenate([self._expected, expected])
        self._delivered = np.concatenate([self._delivered, delivered])

    def arriving(self) -> Floats:
        """This period's deliveries per item."""
        here = self._arrives == 0
        return np.bincount(self._row[here], self._delivered[here], self._size).astype(np.float64)

    def receive(self) -> Floats:
        """The same. Time then moves on by one period."""
        received, rest = self.arriving(), np.flatnonzero(self._arrives != 0)
        self._row, self._expected, self._delivered = self._row[rest], self._expected[rest], self._delivered[rest]
        self._due, self._arrives = self._due[rest] - 1, self._arrives[rest] - 1
        return received

    def expected(self) -> Floats:
        """Arrivals by period as a plan sees them: an overdue line is expected in the next period."""
        due = np.where(self._due < 0, 1, self._due)
        width = int(due.max(initial=0)) + 1
        arrivals = np.bincount(self._row * width + due, self._expected, self._size * width)
        return arrivals.astype(np.float64, copy=False).reshape(self._size, width)


def _delay(items: Items, rows: Ints, keys: tuple[int, int]) -> Ints:
    """How much later than its mean lead time each order arrives; 0 for an item with no scenarios."""
    scenarios = items.lead_time_scenarios.take(rows)
    lead_times, odds = np.nan_to_num(scenarios.lead_time), np.nan_to_num(scenarios.probability)
    draws = uniform_draws(items.seed[rows], *keys, _LEAD_TIME_DRAW) * odds.sum(axis=1)
    drawn = np.argmax(np.cumsum(odds, axis=1) >= draws[:, None], axis=1)
    return np.asarray(np.ceil(lead_times[np.arange(len(rows)), drawn]) - scenarios.usual).astype(np.int64)
