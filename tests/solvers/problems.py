"""Problems and seeded simulations on a known forecast, so that a test measures the solver alone."""

from dataclasses import replace

import numpy as np

from replen.arrays import Forecast, Items, Position
from replen.periods import Calendar
from replen.planning.context import Context, Policy
from replen.planning.costs import complete_costs
from replen.planning.step import Prepared
from replen.settings import Settings
from replen.simulation.ledger import Ledger
from replen.simulation.simulate import Simulation
from replen.solvers.interface import Problem, year_past_lead_time
from tests.support.notes import sentences_for


def problem(mean, sigma, stock, arrivals=None, *, settings=None, period="day", **columns):
    """`mean` and `sigma` are one steady value per item."""
    settings, calendar = Settings().changed(settings or {}), Calendar(period)
    mean = np.atleast_1d(np.asarray(mean, dtype=float))
    items = complete_costs(Items.of(len(mean), **columns), settings, calendar)[0]
    width = year_past_lead_time(items, settings, calendar)
    forecast = Forecast.of(mean[:, None].repeat(width, axis=1), np.broadcast_to(sigma, mean.shape)[:, None])
    position = Position.of(np.broadcast_to(stock, mean.shape), arrivals)
    return Problem(items, forecast, position, settings, calendar, 20_000)


def simulated(problem, demand, solver="tro", warm_up=0):
    """The ledger of the periods after `warm_up`."""
    size = len(problem.items)
    policy = Policy(np.arange(size), solver, "auto", problem.settings)
    prepared = Prepared(problem.items, np.ones(size, dtype=bool), problem.forecast, [policy])
    context = Context(problem.settings, problem.calendar, problem.period, explain=False)
    simulation = Simulation(problem.items, problem.position)
    for period, asked in enumerate(np.ascontiguousarray(demand.T, dtype=float)):
        if period == warm_up:
            simulation.ledger = Ledger(problem.items)
        simulation.advance(prepared, asked, replace(context, period=context.period + period))
    return simulation.ledger


def mixed_problem(size, settings=None, **columns):
    """Weekly items of every kind, with a forecast that varies by period."""
    random = np.random.default_rng(size)
    rate, lead_time = random.lognormal(2, 1.2, size), random.integers(0, 6, size)
    given = random.random(size) < 0.6
    columns = {
        "lead_time": lead_time,
        "review": random.choice([1, 1, 2], size),
        "unit_cost": random.uniform(0.5, 3, size),
        "holding_cost": random.uniform(0.1, 1, size),
        "shortage_cost": np.where(given, random.uniform(2, 20, size), np.nan),
        "fill_rate": np.where(random.random(size) < 0.3, 0.9, np.nan),
        "order_cost": random.uniform(0, 40, size) * (random.random(size) < 0.7),
        "backorder_fraction": random.choice([1, 1, 0.5, 0], size),
        "moq": random.choice([0, 0, 20], size),
        **columns,
    }
    arrivals = rate[:, None] * (random.random((size, 8)) < 0.2)
    stock = rate * random.uniform(0, lead_time + 2)
    steady = problem(rate, 0, stock, arrivals, settings=settings, period="week", **columns)
    mean = steady.forecast.mean * random.uniform(0.5, 1.5, steady.forecast.mean.shape)
    return replace(steady, forecast=Forecast.of(mean, np.sqrt(2 * mean)))


def due_in(periods, quantity):
    return [[0] * periods + [quantity]]


def notes_of(orders, row=0):
    return " ".join(sentences_for(orders.notes, orders.all_figures, row))
