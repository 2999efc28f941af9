"""From history to a forecast: clean, estimate, add what the buyer knows, and measure the spread."""

from dataclasses import replace

import numpy as np

from replen.arrays import Floats, Forecast, History, Ints, KnownDemand, Notes, Overrides, add_note
from replen.forecast.imported import Newest, with_own_spread
from replen.forecast.interface import Estimate, Series, named
from replen.forecast.known_demand import firm_demand, with_overrides
from replen.forecast.lifts.baseline import Lifts, separate
from replen.forecast.lifts.spread import widened
from replen.forecast.methods.averages import moving_average_instead
from replen.forecast.methods.levels import with_wait_for_first_sale
from replen.forecast.pool import Pool
from replen.forecast.registry import forecaster_named
from replen.forecast.seasons.lent import lent_seasons
from replen.forecast.spread import spread_of
from replen.messages import forecast_notes
from replen.periods import Calendar
from replen.registry import IMPORTED

_LEAST_PERIODS = 4  # with fewer, nothing but their mean can be told


def predict(
    method: str, history: History, known_demand: KnownDemand, last_day: Floats, period: int, horizon: int, pool: Pool
) -> Forecast:
    """Forecasts `horizon` periods from `period` on, with the method of that name. `last_day` is that of `Items`."""
    periods, fitted, calendar = period + np.arange(horizon), pool.fitted_method(method), pool.seasonality.calendar
    separated = separate(history, periods, pool.effects)
    estimate = _seasonal_estimate(method, separated.baseline if separated else history, periods, pool)
    imported = known_demand.imported if method == IMPORTED else None
    newest = imported and Newest.of(imported, period, horizon)

    def forecast_of(estimate: Estimate, overrides: Overrides, lifts: Lifts | None = None) -> Forecast:
        opened = pool.seasonality.open_share(periods)
        # A copy in either case, since the last steps change it in place.
        estimate = replace(estimate.times(lifts.factor if lifts else np.ones(1)), notes=dict(estimate.notes))
        if newest:  # Its promotions and closed days are in it already.
            estimate, opened = newest.laid_over(estimate), np.where(newest.covered, 1, opened)
        estimate = with_overrides(estimate, overrides, periods, calendar)
        estimate = estimate.times(opened) if (opened < 1).any() else estimate
        sigma, spread = spread_of(estimate.mean, estimate.traits, fitted.spread_coefficients, calendar)
        sigma = sigma if estimate.sigma is None else estimate.sigma
        forecast = Forecast(estimate.mean, sigma, spread, estimate.method, estimate.notes)
        if lifts:
            lifts = lifts.replace(doubt=lifts.doubt * ~newest.covered) if newest else lifts
            forecast = widened(forecast, lifts, fitted.lift_coefficients, calendar)
        if imported and newest:
            forecast = with_own_spread(forecast, newest, imported, history, calendar)
        return _with_firm_orders(_until_last_day(forecast, last_day, periods, calendar), known_demand, period)

    overrides, lifts = known_demand.overrides, separated.coming if separated else None
    forecast = forecast_of(
        replace(estimate, notes=(separated.notes if separated else {}) | estimate.notes), overrides, lifts
    )
    if overrides.width:
        forecast = forecast.replace(unadjusted=forecast_of(estimate, Overrides.none(len(last_day)), lifts).mean)
    return forecast.replace(
        baseline=separated and forecast_of(estimate, overrides.replace(uplift=overrides.uplift * np.nan))
    )


def _seasonal_estimate(method: str, history: History, periods: Ints, pool: Pool) -> Estimate:
    estimate = _estimate(method, history, periods, pool)
    if lent := lent_seasons(history, periods, pool):
        flat = _estimate(method, history.take(lent.rows), periods, pool, lent.past)
        estimate = estimate.with_rows(lent.rows, flat.times(lent.coming))
    return estimate


def _estimate(method: str, history: History, periods: Ints, pool: Pool, season: Floats | None = None) -> Estimate:
    series, notes = pool.series(history, season)
    forecaster = forecaster_named(method)
    estimate = forecaster.estimate(series, periods, pool.fitted_method(method).parameters)
    estimate = _with_fallback(estimate, series, periods, forecaster.counts_first_wait)
    return replace(estimate, notes=notes | estimate.notes)


def _until_last_day(forecast: Forecast, last_day: Floats, periods: Ints, calendar: Calendar) -> Forecast:
    """Nothing sells after it, so the summed demand grows no more uncertain either."""
    rows = np.flatnonzero(~np.isnan(last_day))
    if rows.size:
        on_sale = calendar.share_until(periods, last_day[rows, None])
        forecast.mean[rows] *= on_sale
        forecast.sigma[rows] *= np.sqrt(on_sale)
        added = np.diff(forecast.spread[rows] ** 2, axis=1, prepend=0)
        forecast.spread[rows] = np.sqrt(np.cumsum(added * on_sale, axis=1))
    return forecast


def firm_orders_alone(known_demand: KnownDemand, period: int, horizon: int) -> Forecast:
    """The forecast of items that are not stocked."""
    size = known_demand.customer_orders.size
    mean, sigma, spread = np.zeros((3, size, horizon))
    return _with_firm_orders(Forecast(mean, sigma, spread, named("customer-orders", size)), known_demand, period)


def _with_fallback(estimate: Estimate, series: Series, periods: Ints, counts_first_wait: bool) -> Estimate:
    # Nearly every item is cleared by its latest periods, which spares a look at its whole history.
    rows = np.flatnonzero(np.count_nonzero(~np.isnan(series.demand[:, -12:]), axis=1) < _LEAST_PERIODS)
    known = np.count_nonzero(~np.isnan(series.demand[rows]), axis=1)
    rows, known = rows[known < _LEAST_PERIODS], known[known < _LEAST_PERIODS]
    if rows.size == 0:
        return estimate
    few = series.take(rows)
    if counts_first_wait:
        few = few.replace(demand=with_wait_for_first_sale(few.demand, series.calendar))
    waited = np.count_nonzero(~np.isnan(few.demand), axis=1) > known
    notes: Notes = {}
    add_note(notes, forecast_notes.NO_HISTORY, known == 0)
    add_note(notes, forecast_notes.MEAN_OF_FEW.of(periods=_LEAST_PERIODS), (known > 0) & ~waited)
    add_note(notes, forecast_notes.FIRST_SALES, waited)
    plain = moving_average_instead(few, periods, notes)
    return estimate.with_rows(rows, replace(plain, method=np.where(known == 0, "none", plain.method)))


def _with_firm_orders(forecast: Forecast, known_demand: KnownDemand, period: int) -> Forecast:
    """They are certain, so they add to the mean and not to the spread."""
    size, horizon = forecast.mean.shape
    rows, columns, quantities = firm_demand(known_demand, period, horizon)
    np.add.at(forecast.mean, (rows, columns), quantities)
    add_note(forecast.notes, forecast_notes.FIRM_ORDERS, np.bincount(rows, minlength=size) > 0)
    return forecast
