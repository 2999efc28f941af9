import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from replen.messages.notices import NOTHING_TUNABLE, TOO_SHORT_TO_TUNE
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from replen.simulation.tuning import tune
from replen.simulation.warm_start import warm_start
from tests.support.forecasts import MONTHS, chunk_of, context_after

COSTS = {"order_cost": 0, "holding_cost": 1, "shortage_cost": 9, "lead_time": 1}


def _dying_parts(months):
    """Slow movers that each stop for good at some time, so that stock bought late is never sold."""
    random = np.random.default_rng(0)
    alive = np.arange(months) < random.exponential(40, (300, 1))
    return random.poisson(0.25, (300, months)) * random.geometric(0.2, (300, months)) * alive


def _tuned(demand, months):
    chunk = chunk_of(demand, MONTHS, **COSTS)
    context = replace(context_after(chunk, MONTHS), period=chunk.history.first_period + months)
    return chunk, context, tune(chunk, chunk, context)


@pytest.fixture(scope="module")
def tuned():
    return _tuned(_dying_parts(54), 36)


def test_the_tuning_saves_money_on_periods_that_it_never_saw(tuned):
    chunk, context, result = tuned
    replay = SimulationInput(chunk, chunk.history.demand[:, 36:], warm_start(chunk, context))
    stored = replace(context, tuning=json.loads(json.dumps(result.tuning)))
    default_cost, tuned_cost = (
        simulate(replay, PoolsByPeriod(chunk, one), one).sums.total.sum() for one in (context, stored)
    )
    assert tuned_cost < default_cost


def test_the_result_names_its_windows_and_accounts_for_every_item(tuned):
    result = tuned[2]
    assert (result.fitted_from, result.checked_from) == (date(2025, 6, 1), date(2026, 7, 1))
    assert result.checked_to == date(2026, 12, 31)
    assert sum(segment.items for segment in result.segments) == 300
    assert sum(segment.default_cost - segment.tuned_cost for segment in result.segments) > 0


def test_later_demand_changes_nothing(tuned):
    demand = _dying_parts(54)
    demand[:, 36:] = 1000
    assert _tuned(demand, 36)[2] == tuned[2]


@pytest.mark.parametrize("months", [0, 1, 12])
def test_too_little_history_gives_a_reason_and_no_tuning(months):
    result = _tuned(_dying_parts(20), months)[2]
    assert result.tuning == {}
    assert result.notes == (TOO_SHORT_TO_TUNE.of(needed=13, known=months),)


def test_items_under_a_shared_limit_are_not_tuned():
    chunk = chunk_of(_dying_parts(36), MONTHS, capacity=100, **COSTS)
    assert tune(chunk, chunk, context_after(chunk, MONTHS)).notes == (NOTHING_TUNABLE,)
