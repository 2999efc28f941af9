import numpy as np
import pytest
from scipy import stats

from replen.forecast.quantiles import demand_quantile, share_within_bounds
from replen.registry import FORECASTS
from tests.support.forecasts import WEEKS, forecast_of


def test_quantiles_are_those_of_a_gamma_distribution_and_exact_without_spread():
    assert demand_quantile(2, 4, 0.9) == pytest.approx(stats.gamma.ppf(0.9, 0.25, scale=8))
    assert demand_quantile([0, 5], [1, 0], 0.9).tolist() == [0, 5]


def test_whole_units_count_as_covered_as_often_as_they_should_and_wrong_bounds_show():
    outcomes = np.round(np.random.default_rng(0).gamma(0.2, 2, 50_000))
    mean, spread = np.full(50_000, 0.4), np.full(50_000, 0.8**0.5)
    assert share_within_bounds(mean, spread, outcomes, 0.9).mean() == pytest.approx(0.9, abs=0.005)
    assert share_within_bounds(mean, spread / 3, outcomes, 0.9).mean() < 0.85


@pytest.mark.parametrize("method", list(FORECASTS))
@pytest.mark.parametrize("wander", [0, 0.08])
def test_bounds_on_summed_demand_hold_their_share_whether_or_not_the_level_wanders(method, wander):
    random = np.random.default_rng(1)
    rates = random.uniform(10, 60, (1500, 1)) * np.exp(np.cumsum(random.normal(0, wander, (1500, 58)), axis=1))
    demand = random.poisson(rates).astype(float)
    forecast = forecast_of(demand[:, :50], method, WEEKS, horizon=8)
    for span in (1, 8):
        mean, actual = forecast.mean[:, :span].sum(axis=1), demand[:, 50 : 50 + span].sum(axis=1)
        assert 0.85 < share_within_bounds(mean, forecast.spread[:, span - 1], actual, 0.9).mean() < 0.95
