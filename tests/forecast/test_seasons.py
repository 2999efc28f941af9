from datetime import date, timedelta

import numpy as np
import pytest

from replen.errors import InvalidInput
from replen.forecast.seasons.special_days import public_holidays
from tests.support.forecasts import MONTHS, WEEKS, forecast_of


def _days(start, count):
    return [start + timedelta(days) for days in range(count)]


def test_a_new_item_takes_the_yearly_season_of_the_catalogue():
    season = 1 + 0.6 * np.sin(2 * np.pi * np.arange(48) / 12)
    demand = np.random.default_rng(0).poisson(20 * season[:36], (200, 36)).astype(float)
    demand[0, :30], demand[0, 30:] = np.nan, 50 * season[30:36]
    assert forecast_of(demand, calendar=MONTHS, horizon=12).mean[0] == pytest.approx(50 * season[36:], rel=0.07)


def test_noise_is_not_taken_for_a_season():
    demand = np.random.default_rng(1).poisson(5, (60, 130))
    mean = forecast_of(demand, calendar=WEEKS, horizon=52).mean
    assert np.median(mean.std(axis=1) / mean.mean(axis=1)) < 0.04


def test_growth_is_not_taken_for_a_season():
    demand = np.random.default_rng(2).poisson(100 * 1.02 ** np.arange(30), (100, 30))
    mean = forecast_of(demand, calendar=MONTHS, horizon=12).mean.mean(axis=0)
    assert mean[0] == pytest.approx(100 * 1.02**30, rel=0.03)
    assert (mean[1:] > 0.98 * mean[:-1]).all()


def test_items_keep_their_own_seasons_where_the_catalogue_has_none():
    phases = np.arange(60)[:, None] / 60
    rates = 100 * (1 + 0.7 * np.sin(2 * np.pi * (np.arange(60) / 12 + phases)))
    mean = forecast_of(np.random.default_rng(3).poisson(rates[:, :48]), calendar=MONTHS, horizon=12).mean
    assert np.abs(mean - rates[:, 48:]).mean() < 7


def test_a_slow_item_takes_the_catalogues_weekdays_and_a_busy_one_keeps_its_own():
    week = np.array([1, 1, 1, 1, 1, 1.8, 0.2])
    rates = np.vstack([np.tile(0.5 * week, (200, 20)), np.tile(100 * week[::-1], 20)])
    mean = forecast_of(np.random.default_rng(4).poisson(rates), horizon=7).mean
    shapes = mean / mean.mean(axis=1, keepdims=True)
    assert np.abs(shapes[:-1] - week).mean() < 0.08
    assert shapes[-1] == pytest.approx(week[::-1], abs=0.08)


def test_closed_days_are_found_and_expected_again_by_date_and_from_easter():
    closed = {date(2023, 4, 7), date(2023, 5, 1)}  # Good Friday, which is 29 March in 2024, and May Day
    start = date(2023, 1, 2)
    demand = np.random.default_rng(5).poisson(20, (30, 448)) * [day not in closed for day in _days(start, 448)]
    mean = forecast_of(demand, start=start, horizon=60).mean.mean(axis=0)
    coming = np.array(_days(start + timedelta(448), 60))
    assert coming[mean == 0].tolist() == [date(2024, 3, 29), date(2024, 5, 1)]
    assert mean[mean > 0] == pytest.approx(20, rel=0.1)


def test_a_closure_does_not_lower_the_forecast():
    demand = np.random.default_rng(6).poisson(20, (30, 100))
    demand[:, -8:] = 0
    assert forecast_of(demand).mean.mean() == pytest.approx(20, rel=0.03)


@pytest.mark.parametrize("method", ["auto", "weekday"])
def test_public_holidays_and_closed_dates_have_no_demand(method):
    changes = {"forecast.holidays": "DE-BY", "forecast.closed_dates": [date(2024, 12, 24)]}
    mean = forecast_of([10] * 63, method, start=date(2024, 10, 21), changes=changes, horizon=5).mean[0]
    assert mean[1] == 0  # The history sold on All Saints' Day, so the holidays are taken to be open.
    assert mean[2] > 5
    demand = [0 if day == date(2024, 11, 1) else 10 for day in _days(date(2024, 10, 21), 63)]
    mean = forecast_of(demand, method, start=date(2024, 10, 21), changes=changes, horizon=5).mean[0]
    assert mean == pytest.approx([10, 0, 0, 0, 10], rel=0.02)


def test_closed_dates_take_their_share_of_a_week():
    changes = {"forecast.closed_dates": [date(2024, 1, 2), date(2024, 3, 12), date(2024, 3, 13)]}
    forecast = forecast_of([60] + [70] * 9, calendar=WEEKS, changes=changes, horizon=2)
    assert forecast.mean[0] == pytest.approx([50, 70])


def test_an_unknown_region_is_refused_by_name():
    with pytest.raises(InvalidInput, match=r"forecast\.holidays.*'XX'"):
        forecast_of([1] * 20, changes={"forecast.holidays": "XX"})
    with pytest.raises(InvalidInput, match=r"no region 'gb-xx'\. Use one of GB, GB-ENG, "):
        forecast_of([1] * 20, changes={"forecast.holidays": "gb-xx"})


@pytest.mark.parametrize(
    ("region", "days"),
    [
        ("GB", "01-01 03-29 04-01 05-06 05-27 08-26 12-25 12-26"),
        ("uk", "01-01 03-29 04-01 05-06 05-27 08-26 12-25 12-26"),
        ("gb-scotland", "01-01 01-02 03-29 05-06 05-27 08-05 11-30 12-02 12-25 12-26"),
        ("de-by", "01-01 01-06 03-29 04-01 05-01 05-09 05-20 05-30 10-03 11-01 12-25 12-26"),
    ],
)
def test_a_region_has_its_holidays_of_2024_however_it_is_spelt(region, days):
    year = np.arange("2024-01-01", "2025-01-01", dtype="M8[D]")
    assert [str(day)[5:] for day in year[public_holidays(region, year.astype(np.int64))]] == days.split()
