"""Small problems for the reorder-point solvers."""

import numpy as np

from replen.arrays import Forecast, Items, Position
from replen.periods import Calendar
from replen.settings import Settings
from replen.solvers.interface import Problem, year_past_lead_time
from replen.solvers.registry import solver_named
from tests.support.notes import sentences_for

SOLVERS = ("dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic", "assembly-rq")
USUAL = {"lead_time": 5, "order_cost": 20.0, "holding_cost": 0.1, "shortage_cost": 2.0, "kit_holding_cost": 0.3}
MONDAY = 20003
DAILY = Calendar()


def problem_of(size=1, *, mean=10.0, sigma=3.0, stock=0.0, arrivals=None, changes=None, calendar=DAILY, **columns):
    items, settings = Items.of(size, **(USUAL | columns)), Settings().changed(changes or {})
    shape = (size, year_past_lead_time(items, settings, calendar))
    forecast = Forecast.of(np.broadcast_to(mean, shape).copy(), sigma)
    position = Position.of(np.full(size, stock, dtype=float), arrivals)
    return Problem(items, forecast, position, settings, calendar, int(calendar.period_of(MONDAY)))


def solve(solver, size=1, **facts):
    return solver_named(solver).solve(problem_of(size, **facts))


def said(orders, row=0):
    """An item's notes and refusals, as one text."""
    return " ".join(sentences_for(orders.notes | orders.refusals, orders.all_figures, row))
