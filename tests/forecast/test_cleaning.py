import numpy as np
import pytest

from replen.registry import FORECASTS
from tests.support.forecasts import MONTHS, WEEKS, forecast_of, noted

every_method = pytest.mark.parametrize("method", list(FORECASTS))


def _usual():
    return np.random.default_rng(0).poisson(10, 120).astype(float)


@every_method
def test_a_return_gives_no_negative_forecast_and_no_jump_in_spread(method):
    forecast = forecast_of([2] * 60 + [-20], method)
    assert forecast.mean == pytest.approx(2)
    assert not forecast.spread.any()
    assert noted(forecast, "more returns than sales") == [0]


@every_method
def test_an_order_cancelled_the_next_day_moves_no_forecast(method):
    demand = _usual()
    demand[-4] = np.nan
    plain = forecast_of(demand, method)
    demand[-5] += 74_215
    demand[-4] = -74_215
    forecast = forecast_of(demand, method)
    np.testing.assert_allclose(forecast.mean, plain.mean)
    np.testing.assert_allclose(forecast.spread, plain.spread)
    assert noted(forecast, "cancelled") == [0]


@every_method
def test_time_out_of_stock_is_not_time_without_demand(method):
    forecast = forecast_of([5] * 30 + [0] * 60, method, in_stock=[1] * 30 + [0] * 60)
    assert forecast.mean == pytest.approx(5)
    assert noted(forecast, "out of stock") == [0]


def test_a_week_that_was_half_out_of_stock_counts_double():
    assert forecast_of([8] * 12 + [4], calendar=WEEKS, in_stock=[1] * 12 + [0.5]).mean == pytest.approx(8)


@every_method
def test_a_one_off_spike_is_cut_back_and_listed(method):
    demand = _usual()
    plain = forecast_of(demand, method)
    demand[-5] = 5000
    forecast = forecast_of(demand, method)
    assert forecast.mean.sum() == pytest.approx(plain.mean.sum(), rel=0.1)
    assert forecast.spread[0, -1] < 1.4 * plain.spread[0, -1]
    assert noted(forecast, "spike") == [0]
    assert noted(plain, "spike") == []


def test_a_peak_that_comes_every_year_is_no_spike():
    forecast = forecast_of(np.tile([10] * 11 + [300], 4), calendar=MONTHS, horizon=12)
    assert noted(forecast, "spike") == []
    assert forecast.mean[0] == pytest.approx([10] * 11 + [300], rel=0.15)


def test_a_lasting_jump_is_no_spike():
    assert forecast_of([5] * 40 + [100] * 4, calendar=WEEKS).mean[0, 0] > 50
