from dataclasses import replace

import numpy as np
import pytest

from replen.arrays import Position
from replen.simulation.accuracy import Accuracy, combined_accuracy
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from tests.support.forecasts import WEEKS, chunk_of, context_after

COSTS = {"order_cost": 0, "holding_cost": 1, "shortage_cost": 9, "min_stock": 0, "max_stock": 1}


def _accuracy(demand, start, parts=1, solver="sampled"):
    chunk = chunk_of(demand, WEEKS, lead_time=1, **COSTS)
    changes = {"planning.solver": solver, "planning.forecast": "moving-average"}
    context = replace(context_after(chunk, WEEKS, changes), period=chunk.history.first_period + start)
    whole = SimulationInput(chunk, chunk.history.demand[:, start:], Position.of(np.zeros(len(demand))))
    pools, watchers = PoolsByPeriod(chunk, context), []
    for rows in np.array_split(np.arange(len(demand)), parts):
        watchers.append(Accuracy(whole.take(rows)))
        simulate(whole.take(rows), pools, context, watchers[-1])
    return combined_accuracy(watchers)


def test_a_worked_example():
    # One forecast can be judged: 2 weeks at the mean of 13, which is 11, against 15 + 25. Repeating gives 10 + 23.
    measured = _accuracy([[10] * 12 + [23, 15, 25]], start=13)
    assert measured == pytest.approx({"coverage": 0, "bias": 22 / 40 - 1, "scaled_error": 18 / 7})


def test_chunks_add_up_and_stationary_demand_is_covered():
    demand = np.random.default_rng(0).poisson(30, (200, 50))
    whole = _accuracy(demand, start=35)
    assert _accuracy(demand, start=35, parts=3) == pytest.approx(whole)
    assert 0.87 < whole["coverage"] < 0.93
    assert abs(whole["bias"]) < 0.01


def test_a_solver_that_reads_no_forecast_has_no_accuracy():
    assert _accuracy([[10] * 20], start=13, solver="min-max") is None
