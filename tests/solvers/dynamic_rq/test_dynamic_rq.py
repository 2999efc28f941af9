import numpy as np
import pytest
from scipy import stats

from replen import InvalidInput, dynamic_rq
from tests.support.reorder_point import problem_of, solve

USUAL = {"lead_time": 2, "order_cost": 200, "holding_cost": 0.25, "service_level": 0.95}


def policy(forecast=(100,) * 10, sigma=20, **changes):
    return dynamic_rq.solve(forecast, sigma, **(USUAL | changes))


@pytest.mark.parametrize("lead_time", [0, 2])
def test_one_lead_time_gives_the_closed_form(lead_time):
    expected = stats.norm.ppf(0.95, 100 * (lead_time + 1), 20 * np.sqrt(lead_time + 1))
    assert policy(lead_time=lead_time).reorder_point == pytest.approx(expected)


def test_certain_demand_needs_no_safety_stock():
    assert policy(sigma=0, lead_time={1: 0.3, 2: 0.5, 4: 0.2}, service_level=0.8).reorder_point == pytest.approx(300)
    assert policy(sigma=0, service_level=None, fill_rate=0.9).reorder_point == pytest.approx(300 - 40)


def test_past_the_forecast_its_last_period_repeats_with_a_warning():
    short, long = policy([50, 100], [5, 20]), policy([50, 100, 100], [5, 20, 20])
    assert short.reorder_point == pytest.approx(long.reorder_point)
    assert (len(short.warnings), len(long.warnings)) == (1, 0)


def test_a_forecast_of_zeros_orders_nothing():
    assert policy([0, 0, 0]).order(-5) == 0


def test_each_variant_orders_by_its_own_rule():
    certain = policy(sigma=0, yield_mean=-10)
    assert [certain.order(-200, variant) for variant in ("lots", "single-lot", "order-up-to")] == [820, 410, 910]
    assert certain.order(300) == 0


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"service_level": 1}, "service_level"),
        ({"service_level": None, "fill_rate": 0}, "fill_rate"),
        ({"fill_rate": 0.9}, "either"),
        ({"holding_cost": 0}, "holding_cost"),
        ({"order_cost": 0}, "order_cost"),
        ({"lead_time": {1: 0.5, 2: 0.4}}, "add up to 0.9"),
        ({"yield_mean": 400}, "yield_mean"),
        ({"sigma": [1, 2]}, "sigma"),
        ({"forecast": [1, np.nan]}, "forecast"),
        ({"period": 10}, "period"),
    ],
)
def test_bad_input_is_refused_by_name(changes, named):
    with pytest.raises(InvalidInput, match=named):
        policy(**changes)


@pytest.mark.parametrize("target", [{"service_level": 0.9}, {"fill_rate": 0.98}])
@pytest.mark.parametrize("variant", ["lots", "single-lot", "order-up-to"])
def test_the_solver_agrees_with_the_function(target, variant):
    expected = policy(lead_time={1: 0.3, 2: 0.5, 4: 0.2}, yield_sigma=80, **({"service_level": None} | target))
    # Scenarios that round to one lead time merge, and one that cannot happen is dropped.
    scenarios = [[1, 0.3], [1.5, 0.2], [2, 0.3], [4, 0.2], [9, 0]]
    facts = {"mean": 100.0, "sigma": 20.0, "order_cost": 200, "holding_cost": 0.25, "yield_sigma": 0.2, "stock": -50}
    orders = solve(
        "dynamic-rq", lead_time_scenarios=scenarios, changes={"dynamic_rq.variant": variant}, **facts, **target
    )
    assert orders.reorder_point[0] == pytest.approx(expected.reorder_point)
    assert orders.need[0] == pytest.approx(expected.order(-50, variant))


def test_the_lot_follows_the_coming_demand_and_not_a_distant_peak():
    mean = np.where(np.arange(problem_of().forecast.mean.shape[1]) < 100, 10.0, 900.0)
    assert solve("dynamic-rq", mean=mean).figures["lot"] == np.ceil(np.sqrt(2 * 20 * 10 / 0.1))
