"""Stock by age, against a list of single units."""

import numpy as np
import pytest

from replen.arrays import Position
from replen.planning.ages import aged, with_fresh_stock, without_unsold
from replen.planning.balance import balance
from tests.support.network import items_of, plan_of


@pytest.mark.parametrize("freshest", [False, True])
@pytest.mark.parametrize("waits", [0, 1])
def test_waste_is_what_a_shelf_of_single_units_throws_away(freshest, waits):
    random, life = np.random.default_rng(0), 3
    items = items_of(1, shelf_life=life, sells_freshest=freshest, backorder_fraction=waits)
    position, shelf, owed, wasted = Position.of([4]), [life - 1] * 4, 0, 0
    for today, (came, asked) in enumerate(zip(random.poisson(4, 200), random.poisson(3.6, 200), strict=True)):
        shelf, owed = shelf + [today + life - 1] * came, owed + asked
        while shelf and owed:
            owed, _ = owed - 1, shelf.pop(-1 if freshest else 0)
        thrown, shelf, owed = shelf.count(today), [last for last in shelf if last > today], owed * waits

        received = np.array([came], dtype=float)
        closing = balance(position.stock, received, np.array([asked]), items.backorder_fraction).closing
        expiring, waste = aged(position, items, received, closing)
        position, wasted = Position.of(closing - waste).replace(expiring=expiring), wasted + thrown
        assert (waste[0], position.stock[0]) == (thrown, len(shelf) - owed)
    assert wasted > 20


@pytest.mark.parametrize(("freshest", "stock", "arrives"), [(False, 20, 30), (True, 10, 30)])
def test_what_will_expire_unsold_is_taken_off_the_stock_and_the_open_orders(freshest, stock, arrives):
    items = items_of(1, shelf_life=4, sells_freshest=freshest)
    position = with_fresh_stock(Position.of([50], [[0, 100]]).replace(expiring=np.array([[0.0, 50]])), items)
    usable = without_unsold(position, items, np.full((1, 30), 10.0), 365)
    assert (usable.stock[0], usable.arrivals[0, 1]) == (stock, arrives + 10 * freshest)


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq", "min-max"])
def test_another_solvers_lot_is_cut_to_what_sells_in_time(solver):
    terms = {
        "order_cost": 500,
        "holding_cost": 0.01,
        "lead_time": 2,
        "min_stock": 30,
        "max_stock": 900,
        "waste_cost": 2,
    }
    plan = plan_of(items_of(2, shelf_life=[np.nan, 20], **terms), [10, 10], [0, 0], [20, 20], solver)
    assert plan.quantity[0] > 800 and plan.quantity[1] == 200
