"""Promotions and prices on a made-up chain, against the effects that it was made with."""

from dataclasses import replace

import numpy as np
import pytest

from replen.arrays import Position
from replen.planning.context import Context
from replen.planning.forecasting import fit_pool
from replen.planning.policy import assign_policies
from replen.planning.step import prepare, recommend
from replen.settings import Settings
from replen.simulation.accuracy import Accuracy, combined_accuracy
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from tests.support.grocer import FIRST, WEEKS, grocer

NOW = 110
SHARP = {"display": 3, "leaflet": 5, "elasticity": -3, "luck": 0.5, "dip": 0.8, "variety": 0.3}


def prepared(chunk, sample=None, solver="auto"):
    context = Context(Settings().changed({"planning.solver": solver}), WEEKS, FIRST + NOW)
    return prepare(chunk, assign_policies(chunk, context), fit_pool(sample or chunk, context), context), context


def planned_as(chain, *, display=(), leaflet=(), price=None):
    """With nothing in the last weeks and the coming ones but this, by weeks from now."""
    chain = replace(chain, display=chain.display.copy(), leaflet=chain.leaflet.copy(), price=chain.price.copy())
    chain.display[:, NOW:] = chain.leaflet[:, NOW:] = False
    chain.price[:, NOW:] = 2
    chain.display[:, NOW + np.array(display, int)] = chain.leaflet[:, NOW + np.array(leaflet, int)] = True
    for week, value in (price or {}).items():
        chain.price[:, NOW + week] = value
    return chain


def lifts(chain):
    forecast = prepared(chain.chunk())[0].forecast
    return forecast.mean / forecast.baseline.mean


def test_each_type_and_the_price_get_their_own_lift_and_the_week_after_dips():
    chain = planned_as(grocer(variety=0, dip=0.75), display=[4], leaflet=[9], price={14: 1.4})
    usual = np.median(lifts(chain), axis=0)
    assert usual[[4, 5, 9, 10, 14, 19]] == pytest.approx([2, 0.75, 3, 0.75, 0.7**-2, 1], rel=0.12)


def test_no_dip_is_made_up_where_the_history_shows_none():
    assert np.median(lifts(planned_as(grocer(), leaflet=[9]))[:, 10]) == pytest.approx(1, abs=0.04)


def test_promotions_that_do_nothing_lift_nothing():
    chain = planned_as(grocer(display=1, leaflet=1, elasticity=0, luck=0), leaflet=[4], price={4: 1.4})
    assert np.quantile(np.abs(np.log(lifts(chain)[:, 4])), 0.9) < 0.15


@pytest.mark.parametrize("effects", [{}, SHARP], ids=["mild", "sharp"])
def test_the_baseline_is_free_of_past_promotions(effects):
    chain = grocer(**effects)
    error = np.log(prepared(chain.chunk())[0].forecast.baseline.mean[:, 0] / chain.baseline[:, NOW])
    assert abs(error.mean()) < 0.04 and error.std() < 0.12


def never_promoted(chain, rows):
    chain.display[rows, :NOW] = chain.leaflet[rows, :NOW] = False
    chain.price[rows, :NOW], chain.demand[rows] = 2, chain.baseline[rows].round()
    return chain


def test_a_first_promotion_in_one_shop_follows_the_product_in_the_others():
    chain = planned_as(grocer(variety=0.4, luck=0.1, elasticity=0), leaflet=[4])
    found = lifts(never_promoted(chain, slice(0, None, 6)))[:, 4].reshape(12, 6)
    assert np.ptp(found[:, 1]) > 2
    assert found[:, 0] == pytest.approx(np.median(found[:, 1:], axis=1), rel=0.15)


def test_a_products_first_promotion_follows_its_category():
    chain, other = (planned_as(grocer(leaflet=lift, variety=0.05), leaflet=[4]) for lift in (1.5, 4))
    chain.demand[chain.category == 1] = other.demand[chain.category == 1]
    assert lifts(never_promoted(chain, slice(12)))[[0, 6], 4] == pytest.approx([1.5, 4], rel=0.25)


def test_an_item_learns_from_its_own_past_where_the_sample_has_no_promotion():
    chain = planned_as(grocer(variety=0, luck=0.1), leaflet=[4])
    chunk, sample = chain.chunk(), grocer(display=1, leaflet=1, elasticity=0, luck=0).chunk(told=False)
    forecast = prepared(chunk, sample)[0].forecast
    assert np.median(forecast.mean[:, 4] / chain.baseline[:, NOW]) == pytest.approx(2.6, rel=0.2) and not forecast.notes


def test_an_item_gets_the_same_forecast_in_any_chunk():
    whole = grocer().chunk()
    rows = np.array([40, 3, 17])
    part, full = prepared(whole.take(rows), whole)[0].forecast, prepared(whole)[0].forecast
    assert np.allclose(part.mean, full.mean[rows]) and np.allclose(part.spread, full.spread[rows])


def replayed(chain, start=100, **options):
    chunk, context = chain.chunk(**options), Context(Settings(), WEEKS, FIRST + start)
    given = SimulationInput(chunk, chain.demand[:, start:], Position.of(chain.mean[:, start]))
    accuracy, orders = Accuracy(given), []

    def watch(now, step, plan):
        accuracy(now, step, plan)
        orders.append(plan.quantity)

    ledger = simulate(given, PoolsByPeriod(chunk, context), context, watch)
    return ledger.sums.total.sum(), combined_accuracy([accuracy]), np.array(orders)


@pytest.mark.parametrize("effects", [{}, SHARP], ids=["mild", "sharp"])
def test_knowing_promotions_cuts_the_cost_and_the_bounds_hold_in_and_out_of_them(effects):
    chain = grocer(24, 3, **effects)
    cost, accuracy, _ = replayed(chain)
    assert cost < 0.6 * replayed(chain, told=False)[0]
    assert 0.85 <= accuracy["coverage_in_promotions"] <= 0.95
    assert 0.85 <= accuracy["coverage_outside_promotions"] <= 0.95


def test_later_demand_changes_no_earlier_order():
    chain = grocer(6, 3, 112)
    changed = replace(chain, demand=chain.demand * np.where(np.arange(112) >= 106, 5, 1))
    orders, others = replayed(chain)[2], replayed(changed)[2]
    assert np.array_equal(orders[:7], others[:7]) and not np.array_equal(orders[7], others[7])


@pytest.mark.parametrize(("solver", "backordered"), [("sampled", 0), ("tro", 1)])
def test_less_is_ordered_for_a_promotion_whose_leftovers_would_wait(solver, backordered):
    def order(weeks):
        chain = planned_as(grocer(**SHARP), leaflet=weeks, price=dict.fromkeys(weeks, 1.2))
        step, context = prepared(chain.chunk(backorder_fraction=backordered), solver=solver)
        return recommend(step, Position.of(chain.baseline[:, NOW]), context).quantity.sum(), step.forecast.mean[:, :2]

    (alone, forecast), (followed, same) = order([1]), order([1, 2, 3])
    assert np.allclose(forecast, same) and alone < 0.9 * followed
