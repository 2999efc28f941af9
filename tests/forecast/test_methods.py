from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from replen.forecast.registry import forecaster_named
from replen.planning.forecasting import fit_pool
from replen.registry import FORECASTS
from replen.simulation.simulate import PoolsByPeriod
from tests.support.forecasts import DAYS, MONTHS, WEEKS, chunk_of, context_after, forecast_in, forecast_of, noted

every_method = pytest.mark.parametrize("method", list(FORECASTS))


def test_every_forecast_that_settings_accept_is_registered():
    assert len({forecaster_named(name) for name in FORECASTS}) == len(FORECASTS) - 1
    assert forecaster_named("imported") is forecaster_named("auto")


def test_monthly_average_is_the_mean_and_sigma_of_the_last_three_months():
    forecast = forecast_of([50, 70, 60, 10, 20, 36], "moving-average", MONTHS)
    assert forecast.mean == pytest.approx(22)
    assert forecast.sigma == pytest.approx(np.std([10, 20, 36], ddof=1))


def test_weekday_averages_the_same_weekday_of_the_last_nine_weeks():
    demand = np.random.default_rng(0).poisson(20, 87).astype(float)
    forecast = forecast_of(demand, "weekday", horizon=7, gap=2)
    for ahead in range(7):
        same_weekday = demand[(87 + 2 + ahead) % 7 :: 7][-9:]
        assert forecast.mean[0, ahead] == pytest.approx(same_weekday.mean())
        assert forecast.sigma[0, ahead] == pytest.approx(same_weekday.std(ddof=1))


def test_weekday_says_when_it_falls_back_to_a_moving_average():
    demand = np.full((2, 30), 4.0)
    demand[1, :22] = np.nan
    forecast = forecast_of(demand, "weekday")
    assert forecast.method.tolist() == ["weekday", "moving-average"]
    assert noted(forecast, "Too few weeks") == [1]
    assert noted(forecast_of(demand, "weekday", WEEKS), "not days") == [0, 1]


@every_method
def test_items_with_next_to_no_history_fall_back_and_say_so(method):
    demand = np.random.default_rng(1).poisson(5, (200, 70)).astype(float)
    demand[:3] = np.nan
    demand[1, -1], demand[2, -3:] = 6, (2, 4, 9)
    forecast = forecast_of(demand, method)
    tempered = method in ("auto", "smoothing", "imported")
    assert forecast.mean[:3, 0].tolist() == pytest.approx([0, 6 / 21, 15 / 6] if tempered else [0, 6, 5])
    assert forecast.method[:3].tolist() == ["none", "moving-average", "moving-average"]
    assert noted(forecast, "no demand history") == [0]
    assert noted(forecast, "below their mean" if tempered else "under 4 periods") == [1, 2]
    assert (forecast.spread[1:3] > 0).all()
    assert forecast.mean[3:].mean() == pytest.approx(5, rel=0.05)


@every_method
def test_seven_units_once_a_week_are_one_a_day(method):
    assert forecast_of(np.tile([0, 0, 0, 7, 0, 0, 0], 20), method).mean.mean() == pytest.approx(1, rel=0.05)


@every_method
def test_a_dead_item_is_forecast_to_sell_nothing(method):
    forecast = forecast_of([10] * 30 + [0] * 300, method)
    assert not forecast.mean.any()
    assert not forecast.spread.any()


@every_method
@pytest.mark.parametrize("calendar", [DAYS, WEEKS, MONTHS], ids=lambda calendar: calendar.period)
def test_steady_demand_has_its_own_mean_and_no_spread(method, calendar):
    forecast = forecast_of([[10] * 100, [0] * 100], method, calendar)
    assert forecast.mean[0] == pytest.approx(10, abs=1e-9)
    assert not forecast.mean[1].any()
    assert not forecast.spread.any()


@every_method
def test_the_time_since_stale_history_ended_is_not_read_as_zero_demand(method):
    assert forecast_of([10] * 100, method, gap=5000).mean == pytest.approx(10)


def test_intermittent_is_the_smoothed_chance_of_a_sale_times_its_size():
    demand = np.array([0, 4, 0, 0, 6, 0, 0, 0, 5, 0, 0, 0.0])
    sizes = demand[demand > 0]
    chance = np.average(demand > 0, weights=0.5 ** (np.arange(12)[::-1] / 10))
    size = np.average(sizes, weights=0.9 ** np.arange(3)[::-1])
    assert forecast_of(demand, "intermittent", MONTHS).mean == pytest.approx(chance * size)


def test_smoothing_follows_a_trend_and_damps_it():
    mean = forecast_of(100 + 2 * np.arange(45), "smoothing", WEEKS, horizon=50).mean[0]
    assert mean[0] == pytest.approx(190, rel=0.02)
    assert mean[0] + 5 < mean[10] <= mean[49] < 230


def test_auto_learns_whether_the_catalogue_rewards_a_short_or_a_long_memory():
    random = np.random.default_rng(2)
    wandering = 200 + np.cumsum(random.normal(0, 8, (300, 50)), axis=1)
    noisy = 200 + random.normal(0, 8, (300, 50))
    # The best possible forecasts are the last value and the mean of all values.
    assert np.std(forecast_of(wandering, calendar=WEEKS).mean[:, 0] - wandering[:, -1]) < 4
    assert np.std(forecast_of(noisy, calendar=WEEKS).mean[:, 0] - noisy.mean(axis=1)) < 1.2


def test_auto_reports_what_it_used():
    random = np.random.default_rng(3)
    slow = (random.random((400, 48)) < 0.15) * random.geometric(0.3, (400, 48))
    methods = forecast_of(np.vstack([random.poisson(80, (1, 48)), slow]), calendar=MONTHS).method
    assert methods[0] == "smoothing"
    assert np.mean(["intermittent" in method for method in methods[1:]]) > 0.5


@every_method
def test_results_depend_on_neither_chunk_nor_horizon_nor_where_the_matrix_starts(method):
    random = np.random.default_rng(4)
    demand = random.poisson(random.gamma(1, 3, (30, 1)) * (1.2 + np.sin(np.arange(900) / 58.1))).astype(float)
    demand[:, :40] = demand[:10, :300] = np.nan
    whole = chunk_of(demand)
    context = context_after(whole, changes={"planning.forecast": method})
    expected = forecast_in(whole, whole, context, 60)

    def trimmed(rows, columns):
        part = whole.take(rows)
        history = part.history.of(part.history.demand[:, columns:], part.history.first_period + columns)
        return type(part)(part.items, history, part.known_demand)

    rows = np.array([7, 2, 5])
    part = forecast_in(trimmed(rows, 299), trimmed(np.arange(30)[::-1], 33), context, 9)
    for name in ("mean", "sigma", "spread"):
        np.testing.assert_array_equal(getattr(part, name), getattr(expected, name)[rows, :9])


_VALUES = st.sampled_from([0.0, 0.0, 1.0, 0.25, 7.0, -3.0, 1e-9, 1e12, np.nan])


@settings(max_examples=120)
@given(
    arrays(float, st.tuples(st.integers(1, 3), st.integers(0, 70)), elements=_VALUES),
    st.sampled_from(list(FORECASTS)),
    st.sampled_from([DAYS, WEEKS, MONTHS]),
)
def test_any_history_gives_finite_figures_that_are_never_negative(demand, method, calendar):
    forecast = forecast_of(demand, method, calendar)
    for matrix in (forecast.mean, forecast.sigma, forecast.spread):
        assert matrix.shape == (len(demand), 14)
        assert np.isfinite(matrix).all()
        assert (matrix >= 0).all()
    assert (np.diff(forecast.spread) >= 0).all()


@pytest.mark.parametrize("days", [80, 4 * 365 + 30])
def test_a_simulation_that_reuses_a_fit_has_the_pool_of_a_plan_on_each_day(days):
    chunk = chunk_of(np.random.default_rng(0).poisson(3, (4, days)))
    end = context_after(chunk)
    pools, fits = PoolsByPeriod(chunk, end), set()
    for period in range(end.period - 30, end.period):
        simulated, planned = pools.at(period), fit_pool(chunk, replace(end, period=period))
        np.testing.assert_array_equal(simulated.methods["auto"].parameters, planned.methods["auto"].parameters)
        np.testing.assert_array_equal(
            simulated.methods["auto"].spread_coefficients, planned.methods["auto"].spread_coefficients
        )
        assert simulated.trained_until <= period
        fits.add(id(simulated.methods))
    assert 1 < len(fits) < 30


def test_auto_follows_many_orders_further_than_one_of_the_same_units():
    random = np.random.default_rng(0)
    rate = np.exp(np.cumsum(random.normal(0, 0.08, (300, 300)), axis=1)) * 0.4
    demand = random.poisson(rate) * np.ceil(random.lognormal(1, 1.2, rate.shape))
    demand[:2] = np.resize([0, 12, 0, 0, 2, 0, 1, 0, 0, 0, 30, 0, 3], 300)
    demand[:2, -10:] = [[0] * 5 + [60] + [0] * 4, [0, 12] * 5]
    one, many = forecast_of(demand).mean[:2].sum(axis=1)
    assert many > 1.1 * one
