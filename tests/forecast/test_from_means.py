"""A forecaster that returns only means."""

import numpy as np
import pytest

from replen.errors import ReplenError
from replen.forecast.methods.from_means import from_means
from replen.forecast.quantiles import share_within_bounds
from replen.registry import FORECASTS
from tests.support.forecasts import WEEKS, forecast_of, noted

DEMAND = np.random.default_rng(0).poisson(20, (5, 60)).astype(float)


@pytest.fixture
def forecast_by(monkeypatch):
    def forecast(function, demand=DEMAND, **details):
        monkeypatch.setitem(FORECASTS.built_in, "own", "")
        for module in ("pool", "predict"):
            monkeypatch.setattr(f"replen.forecast.{module}.forecaster_named", lambda name: from_means(name, function))
        return forecast_of(demand, "own", WEEKS, **details)

    return forecast


def overall_mean(series, periods):
    return np.broadcast_to(np.nanmean(series.demand, axis=1)[:, None], (len(series.demand), len(periods)))


def test_its_means_are_kept_under_its_name_and_its_bounds_hold_what_they_should(forecast_by):
    random = np.random.default_rng(1)
    demand = random.poisson(random.uniform(5, 80, (600, 1)), (600, 88)).astype(float)
    forecast = forecast_by(overall_mean, demand[:, :80], horizon=8)
    assert forecast.mean[:, 7] == pytest.approx(demand[:, :80].mean(axis=1))
    assert set(forecast.method) == {"own"}
    within = share_within_bounds(forecast.mean.sum(axis=1), forecast.spread[:, -1], demand[:, 80:].sum(axis=1), 0.9)
    assert within.mean() == pytest.approx(0.9, abs=0.04)


def test_a_worse_forecast_gets_a_wider_spread(forecast_by):
    demand = np.random.default_rng(2).poisson(50, (200, 80)).astype(float)
    good = forecast_by(overall_mean, demand)
    last_value = forecast_by(lambda series, periods: series.demand[:, [-1] * len(periods)], demand)
    assert last_value.spread[:, 7].mean() > 2 * good.spread[:, 7].mean()


def test_demand_that_it_expects_of_an_item_that_never_sold_is_uncertain(forecast_by):
    forecast = forecast_by(lambda series, periods: [[4] * len(periods)] * len(series.demand), np.zeros((2, 30)))
    assert (forecast.mean == 4).all() and (forecast.sigma > 1).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1, 1e200])
def test_an_item_with_an_unusable_mean_gets_a_moving_average_and_a_note(forecast_by, bad):
    def forecast(series, periods):
        mean = overall_mean(series, periods).copy()
        mean[mean[:, 0] > 100, -1] = bad
        return mean

    demand = DEMAND * [[1], [10], [1], [1], [1]]
    result = forecast_by(forecast, demand)
    assert result.method.tolist() == ["own", "moving-average", "own", "own", "own"]
    assert noted(result, "The forecast own gave") == [1]
    assert result.mean[1] == pytest.approx(demand[1, -13:].mean())
    assert np.isfinite(result.spread).all() and (result.spread > 0).all()


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda series, periods: series.demand.mean(axis=1), r"gave the shape \(5,\). It must give \(5, 20\)"),
        (lambda series, periods: None, r"gave the shape \(\)"),
        (lambda series, periods: "many", "failed: ValueError"),
        (lambda series, periods: 1 // 0, "failed: ZeroDivisionError"),
        (lambda series: 0, "failed: TypeError"),
    ],
)
def test_any_other_bad_answer_is_an_error_that_names_the_forecast(forecast_by, function, words):
    with pytest.raises(ReplenError, match=f"The forecast 'own' {words}"):
        forecast_by(function)


def test_it_sees_no_item_without_history_and_cannot_change_the_history(forecast_by):
    def careless(series, periods):
        mean = overall_mean(series, periods)
        series.demand[:], periods[:] = 0, 0
        return mean

    demand = DEMAND.copy()
    demand[0], demand[1, :40] = np.nan, np.nan
    result, expected = forecast_by(careless, demand), forecast_by(overall_mean, demand)
    assert result.method.tolist() == ["none", *["own"] * 4]
    np.testing.assert_array_equal(result.spread, expected.spread)
