"""A stated service target is what a simulation then delivers."""

import itertools

import numpy as np
import pytest

from replen.arrays import History, Items, Position
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.costs import complete_costs
from replen.settings import Settings
from replen.simulation.ledger import Sums
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from tests.solvers.problems import problem, simulated

PERIODS, WARM_UP = 220, 40
CASES = list(itertools.product(("service_level", "fill_rate"), (0.9, 0.97), (1, 15), (0, 400)))
# With a long lead time and an order every period, shortages come in long runs, and a mean needs more items.
COPIES = [160 if (lead_time, order_cost) == (15, 0) else 20 for *_, lead_time, order_cost in CASES]
CASE_OF = np.repeat(np.arange(len(CASES)), COPIES)


def columns_of(cases):
    measure, target, lead_time, order_cost = (np.repeat(column, COPIES) for column in zip(*cases, strict=True))
    targets = {name: np.where(measure == name, target, np.nan) for name in ("service_level", "fill_rate")}
    return {"lead_time": lead_time, "order_cost": order_cost, "holding_cost": 1.0, **targets}


def misses(ledger, periods):
    """Delivered less stated, for each case."""
    short, served, demand = (
        np.bincount(CASE_OF, getattr(ledger.sums, name)) for name in ("short_periods", "served", "demand")
    )
    delivered = {"service_level": 1 - short / COPIES / periods, "fill_rate": served / demand}
    return {case: round(float(delivered[case[0]][place] - case[1]), 3) for place, case in enumerate(CASES)}


@pytest.mark.parametrize(
    ("sigma", "draw", "supply"),
    [
        (5, lambda random, shape: random.normal(20, 5, shape).clip(0), {}),
        (20, lambda random, shape: random.negative_binomial(20 / 19, 1 / 20, shape), {"pack_size": 12}),
        (5, lambda random, shape: random.normal(20, 5, shape).clip(0), {"yield_rate": 0.9, "yield_sigma": 0.1}),
    ],
    ids=["steady", "erratic in packs", "random yield"],
)
def test_on_a_true_forecast_the_target_is_met_within_two_points(sigma, draw, supply):
    columns, random = columns_of(CASES), np.random.default_rng(0)
    size = len(CASE_OF)
    stock = np.rint(20 * (columns["lead_time"] + random.uniform(1, 7, size)))
    known = problem(np.full(size, 20), sigma, stock, period="week", **columns, **supply)
    found = misses(simulated(known, draw(random, (size, PERIODS)), warm_up=WARM_UP), PERIODS - WARM_UP)
    assert max(map(abs, found.values())) <= 0.02, str(found)


def test_on_its_own_forecast_the_target_is_met_within_two_points():
    settings, calendar, past = Settings().changed({"planning.solver": "tro"}), Calendar("day"), 200
    size, random = len(CASE_OF), np.random.default_rng(1)
    items = complete_costs(Items.of(size, **columns_of(CASES)), settings, calendar)[0]
    demand = random.negative_binomial(10, 1 / 3, (size, past + 150)).astype(float)
    chunk, context = Chunk.of(items, History.of(demand, 20_000)), Context(settings, calendar, 20_000 + past)
    opening = Position.of(np.rint(20 * random.uniform(1, 5, size)), 20.0 * (np.arange(15) < items.lead_time[:, None]))
    pools = PoolsByPeriod(chunk.take(slice(0, None, 10)), context)
    # Until the first orders have arrived, service is that of the opening stock.
    early, ledger = (
        simulate(SimulationInput(chunk, demand[:, past:end], opening), pools, context) for end in (past + 20, None)
    )
    ledger.sums = Sums.from_matrix(ledger.sums.as_matrix() - early.sums.as_matrix())
    found = misses(ledger, 130)
    assert max(map(abs, found.values())) <= 0.02, str(found)


@pytest.mark.parametrize("lot", [{"order_cost": 400}, {"order_cost": 20_000}, {"moq": 600}], ids=str)
def test_lost_sales_in_large_lots_do_not_fall_short_of_the_target(lot):
    lead_time, random = np.repeat([0, 1, 15], 20), np.random.default_rng(0)
    columns = {"lead_time": lead_time, "holding_cost": 1.0, "backorder_fraction": 0.0, "fill_rate": 0.9, **lot}
    known = problem(np.full(60, 20), 60**0.5, 20.0 * lead_time + 40, period="week", **columns)
    ledger = simulated(known, random.negative_binomial(10, 1 / 3, (60, 200)), warm_up=WARM_UP)
    assert (ledger.sums.served / ledger.sums.demand).reshape(3, -1).mean(axis=1).min() > 0.88
