"""A stated service level is delivered however little the item costs to hold."""

import itertools

import numpy as np
import pytest

from replen.solvers.registry import solver_named
from tests.solvers.problems import problem, simulated

TARGET, PERIODS, WARM_UP, COPIES = 0.95, 200, 50, 12
SCENARIOS, PUNCTUAL = [[1, 0.3], [2, 0.4], [4, 0.3]], [[np.nan, np.nan]] * 3
# Weekly demand, price, the share of customers who wait, and whether the lead time is uncertain.
CASES = list(itertools.product((70, 0.4), (1, 0.001), (1, 0), (False, True)))


def misses(solver):
    """Delivered less stated, for each case."""
    rate, price, waiting, uncertain = (np.repeat(column, COPIES) for column in zip(*CASES, strict=True))
    random = np.random.default_rng(0)
    lot = np.minimum(np.sqrt(2 * 20 * rate * 52 / (0.25 * price)), 52 * rate)
    known = problem(
        rate,
        np.sqrt(rate),
        np.ceil(3 * rate + lot * random.random(len(rate))),
        period="week",
        lead_time=2,
        lead_time_scenarios=np.where(uncertain[:, None, None], SCENARIOS, PUNCTUAL),
        unit_cost=price,
        order_cost=20.0,
        backorder_fraction=waiting,
        service_level=TARGET,
    )
    ledger = simulated(known, random.poisson(rate[:, None], (len(rate), PERIODS)), solver, WARM_UP)
    short = ledger.sums.short_periods.reshape(-1, COPIES).mean(axis=1) / (PERIODS - WARM_UP)
    return dict(zip(CASES, (1 - short - TARGET).round(3).tolist(), strict=True))


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic"])
def test_the_target_is_met_at_any_price(solver):
    found = misses(solver)
    assert min(found.values()) >= -0.02, str(found)
    assert np.mean([miss for (rate, *_), miss in found.items() if rate < 1]) >= 0, str(found)
    if solver in ("tro", "sampled"):
        assert max(miss for (rate, _, waiting, _), miss in found.items() if rate > 1 and waiting) <= 0.02, str(found)


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq", "crashing-rq"])
def test_a_hundred_days_of_backorders_are_ordered_even_if_the_item_costs_next_to_nothing(solver):
    cheap = problem(10, 4, -1000, lead_time=5, unit_cost=0.001, order_cost=20.0, service_level=TARGET)
    assert solver_named(solver).solve(cheap).need[0] > 1060
