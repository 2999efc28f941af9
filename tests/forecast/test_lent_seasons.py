import numpy as np
import pytest

from replen.arrays import History, Lenders
from replen.periods import day_number
from tests.support.forecasts import DAYS, MONDAY, MONTHS, WEEKS, chunk_of, context_after, forecast_in, forecast_of

METHODS = ["auto", "smoothing", "intermittent", "moving-average", "weekday"]


def borrowing(own, lender, calendar, method="auto", horizon=None, hidden=0):
    """The forecast of an item that is alone in its catalogue. The lender's history has `hidden` later periods."""
    width = len(lender) - hidden
    chunk = chunk_of(np.concatenate([np.full(width - len(own), np.nan), own]), calendar)
    lenders = Lenders(History.of(lender, chunk.history.first_period), np.array([0]))
    chunk = type(chunk)(
        chunk.items, chunk.history.replace(season_from=np.array([0]), lenders=lenders), chunk.known_demand
    )
    context = context_after(chunk, calendar, {"planning.forecast": method})
    return forecast_in(chunk, chunk, context, horizon or round(calendar.periods_per_year)).mean[0]


def wave(periods, calendar):
    return 1 + 0.7 * np.sin(2 * np.pi * periods / calendar.periods_per_year)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("calendar", [DAYS, WEEKS, MONTHS], ids=lambda calendar: calendar.period)
def test_one_noisy_year_of_another_product_gives_the_season(calendar, method):
    year, random = calendar.periods_per_year, np.random.default_rng(1)
    past, rate = np.arange(round(1.1 * year)), 4 * calendar.days_per_period
    own = random.poisson(3 * rate * wave(past[-round(year / 3) :], calendar))
    mean = borrowing(own, random.poisson(2 * rate * wave(past, calendar)), calendar, method)
    truth = 3 * rate * wave(len(past) + np.arange(len(mean)), calendar)
    flat_miss = np.abs(truth - own.mean()).mean()
    assert np.abs(mean - truth).mean() < flat_miss / 3


def test_a_lenders_noise_is_not_taken_for_a_season():
    lender = np.random.default_rng(2).poisson(3, 60)
    mean = borrowing(np.full(10, 100.0), lender, WEEKS)
    assert mean.std() / mean.mean() < lender.std() / lender.mean() / 3


def test_a_lenders_later_sales_stay_hidden():
    lender = 50 * wave(np.arange(80), WEEKS)
    later = np.append(lender, np.full(20, 900))
    assert borrowing(np.full(9, 5), later, WEEKS, hidden=20) == pytest.approx(borrowing(np.full(9, 5), lender, WEEKS))


@pytest.mark.parametrize("method", METHODS)
def test_the_forecast_ends_part_way_through_a_week(method):
    demand = np.random.default_rng(3).poisson(70, 30)
    last_day = day_number(MONDAY) + 7 * 32 + 2
    whole, ended = (forecast_of(demand, method, WEEKS, 6, last_day=day) for day in (np.nan, last_day))
    assert ended.mean[0] == pytest.approx(whole.mean[0] * [1, 1, 3 / 7, 0, 0, 0])
    assert whole.spread[0, 1] < ended.spread[0, 2] == ended.spread[0, -1] < whole.spread[0, 2]
    assert not ended.sigma[0, 3:].any()
