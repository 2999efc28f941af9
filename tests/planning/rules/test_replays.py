"""The rules inside the backtest, on seeded Poisson demand for two suppliers' items under min-max."""

from dataclasses import dataclass

import numpy as np
import pytest

from replen.arrays import History, Items, Position
from replen.periods import Calendar, weekday_of
from replen.planning.context import Chunk, Context
from replen.planning.costs import complete_costs
from replen.planning.rules import apply
from replen.planning.rules.minimum import shortfall
from replen.settings import Settings
from replen.simulation.ledger import Ledger
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate

SIZE, START, PERIODS = 16, 60, 200
CALENDAR = Calendar("day", (0, 1, 2, 3, 4))
DAYS = CALENDAR.first_day(START + np.arange(PERIODS))


@dataclass
class Outcome:
    items: Items
    ledger: Ledger
    quantity: np.ndarray  # (periods, items)

    @property
    def cost(self):
        return self.ledger.sums.total.sum()

    @property
    def fill_rate(self):
        return self.ledger.sums.served.sum() / self.ledger.sums.demand.sum()

    def by_supplier(self, weight):
        return (self.quantity * weight) @ (self.items.supplier[:, None] == [0, 1])


def replayed(seed=0, limits=None, **columns):
    random = np.random.default_rng(seed)
    rate = random.uniform(1, 8, SIZE)
    demand = random.poisson(rate[:, None], (SIZE, START + PERIODS)).astype(float)
    settings = Settings(planning={"solver": "min-max", "forecast": "moving-average"}, limits=limits or {})
    reorder_point = np.ceil(4 * rate + 2 * np.sqrt(4 * rate))
    items = Items.of(
        SIZE,
        supplier=np.arange(SIZE) % 2,
        lead_time=3,
        unit_cost=random.uniform(2, 20, SIZE),
        service_level=0.98,
        pack_size=random.choice([1, 6], SIZE),
        min_stock=reorder_point,
        max_stock=reorder_point + np.ceil(rate * random.uniform(10, 20, SIZE)),
        **columns,
    )
    items, _ = complete_costs(items, settings, CALENDAR)
    chunk, context, plans = Chunk.of(items, History.of(demand)), Context(settings, CALENDAR, START), []
    replay = SimulationInput(
        chunk, demand[:, START:], Position.of(reorder_point + np.ceil(rate * random.uniform(0, 10, SIZE)))
    )
    ledger = simulate(
        replay, PoolsByPeriod(chunk, context), context, lambda now, prepared, plan: plans.append(plan.quantity)
    )
    return Outcome(items, ledger, np.array(plans))


def never_wait(draft):
    """Leaves every need in the order, so that a minimum is always filled at once."""


def wait_for_minimum(draft):
    draft.packs[(shortfall(draft) > 0)[draft.purchase_orders.of]] = 0


def test_a_backtest_obeys_every_rule_at_once_and_keeps_serving():
    closed = DAYS[[80, 89]]
    outcome = replayed(
        order_days=0b1001,
        shutdowns=[closed],
        minimum_order_value=1500,
        supplier_order_cost=10,
        capacity=400,
        moq=10,
        limits={"budget": 5000},
    )
    ordered_on, values = DAYS[outcome.quantity.any(axis=1)], outcome.by_supplier(outcome.items.unit_cost)
    assert set(weekday_of(ordered_on)) == {0, 3}
    assert not ((closed[0] <= ordered_on) & (ordered_on <= closed[1])).any()
    assert values[values > 0].min() >= 1500 - 1e-5
    assert 4900 < values.sum(axis=1).max() <= 5000
    assert outcome.by_supplier(1).max() == 400
    assert (outcome.quantity % outcome.items.pack_size == 0).all()
    assert outcome.quantity[outcome.quantity > 0].min() >= 10
    assert outcome.ledger.sums.purchases.sum() > 0.95 * outcome.ledger.sums.demand @ outcome.items.unit_cost


@pytest.mark.parametrize("seed", [0, 1])
def test_sharing_the_order_cost_beats_ordering_each_line_when_it_is_due(seed, monkeypatch):
    lines = replayed(seed, supplier_order_cost=30)
    monkeypatch.setattr(apply, "order_or_wait", never_wait)
    assert lines.cost < 0.6 * replayed(seed, supplier_order_cost=30).cost
    assert lines.fill_rate > 0.95


@pytest.mark.parametrize("naive", [never_wait, wait_for_minimum])
@pytest.mark.parametrize("seed", [0, 1])
def test_weighing_a_minimum_beats_always_filling_and_always_waiting(seed, naive, monkeypatch):
    lines = replayed(seed, minimum_order_value=5000)
    monkeypatch.setattr(apply, "order_or_wait", naive)
    assert lines.cost < 0.95 * replayed(seed, minimum_order_value=5000).cost
