from datetime import date

import numpy as np
import pytest

from replen.periods import day_number
from tests.support.forecasts import DAYS, WEEKS, forecast_of, noted

NOW = date(2024, 1, 29)
TODAY, PERIOD = day_number(NOW), DAYS.period_on(NOW)
NONE = [np.nan] * 4


def test_an_override_replaces_the_forecast_and_an_uplift_scales_it():
    overrides = [[[TODAY + 1, TODAY + 2, 50, np.nan], [TODAY + 2, TODAY + 3, np.nan, 0.2]], [NONE, NONE]]
    forecast = forecast_of(np.full((2, 28), 10), horizon=5, overrides=overrides)
    np.testing.assert_allclose(forecast.mean, [[10, 50, 60, 12, 10], [10] * 5])
    assert noted(forecast, "override") == [0]


def test_a_range_changes_only_its_share_of_a_week():
    forecast = forecast_of([70] * 4, calendar=WEEKS, horizon=2, overrides=[[[TODAY + 5, TODAY + 30, np.nan, 1.0]]])
    assert forecast.mean[0] == pytest.approx([90, 140])


def test_an_override_for_an_item_with_no_history_has_a_spread():
    forecast = forecast_of([np.nan] * 28, horizon=5, overrides=[[[TODAY, TODAY + 9, 20, np.nan]]])
    assert forecast.mean == pytest.approx(20)
    assert 4 < forecast.spread[0, 0] < 20


def test_known_firm_orders_add_to_the_mean_and_not_to_the_spread():
    demand = np.random.default_rng(0).poisson(10, 28)
    known, not_yet_known, past = [PERIOD + 2, 40, PERIOD], [PERIOD + 3, 9, PERIOD + 1], [PERIOD - 1, 9, 0]
    plain = forecast_of(demand, horizon=5)
    forecast = forecast_of(demand, horizon=5, orders=[[known, known, not_yet_known, past]])
    assert (forecast.mean - plain.mean)[0] == pytest.approx([0, 0, 80, 0, 0])
    np.testing.assert_array_equal(forecast.spread, plain.spread)


def test_an_item_that_is_not_stocked_is_forecast_its_firm_orders_alone():
    forecast = forecast_of(np.full((2, 28), 10), horizon=3, orders=[[[PERIOD + 1, 4, 0]]] * 2, stocked=[False, True])
    np.testing.assert_allclose(forecast.mean, [[0, 4, 0], [10, 14, 10]])
    assert forecast.method[0] == "customer-orders"
