"""Small problems for the supplier rules, with steady demand and the solver's answer given."""

import numpy as np

from replen.arrays import Forecast, Items, Position
from replen.periods import Calendar
from replen.planning.rules.apply import apply_rules
from replen.settings import Settings
from replen.solvers.interface import Orders, Problem
from tests.support.notes import sentences_for

COSTS = {"unit_cost": 10.0, "order_cost": 0.0, "holding_cost": 0.01, "shortage_cost": 1.0, "supplier": 0}
MONDAY = 20003  # 2024-10-07


def problem_of(size, *, demand=1.0, sigma=0.0, stock=0.0, arrivals=None, ordered=0.0, limits=None, ends=400, **columns):
    """Demand `ends` after that many days."""

    def each(value):
        return np.full(size, value, dtype=float)

    items, calendar = Items.of(size, **(COSTS | columns)), Calendar()
    selling = np.arange(400) < each(ends)[:, None]
    forecast = Forecast.of(each(demand)[:, None] * selling, each(sigma)[:, None] * selling)
    position = Position.of(each(stock), arrivals).replace(ordered=each(ordered))
    return Problem(items, forecast, position, Settings(limits=limits or {}), calendar, int(calendar.period_of(MONDAY)))


def rule(need, *, solver=None, orderable=True, **facts):
    """`solver` holds further fields of its answer, such as the reorder point."""
    need = np.atleast_1d(np.asarray(need, dtype=float))
    fields = {name: np.full(len(need), value, dtype=float) for name, value in (solver or {}).items()}
    return apply_rules(problem_of(len(need), **facts), Orders(need, **fields), np.full(len(need), orderable))


def notes_of(quantities, row=0):
    return sentences_for(quantities.notes, quantities.figures, row)
