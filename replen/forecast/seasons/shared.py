"""The patterns in time that the whole catalogue shares: weekdays, special days and the yearly season."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.compiled import kernel
from replen.forecast.seasons.special_days import CLOSED, HOLIDAY, KINDS, SpecialDays, find_special_days, open_share
from replen.periods import DAYS_PER_YEAR, Calendar
from replen.settings.forecasting import Forecasting

_BROAD_DAYS = 45.0  # half the width of the broad swing of a year; what is narrower is a peak
_PEAK_DAYS = 4.0
_UNPROVEN = 0.12  # how far one year is taken to stray from the true season, until a second year measures it
_LEAST_FACTOR = 0.05


@dataclass(frozen=True, slots=True)
class SharedSeasonality:
    """Factors on demand that hold for the whole catalogue."""

    calendar: Calendar
    settings: Forecasting
    special_days: SpecialDays = field(default_factory=SpecialDays)
    by_kind: Floats = field(default_factory=lambda: np.ones(KINDS))  # demand on each kind of day; weekdays average 1
    by_phase: Floats = field(default_factory=lambda: np.ones(1))  # the yearly season, in equal steps through the year
    # For each period of the sample, the season that the other years alone would have given, over `yearly`.
    out_of_sample: Floats = field(default_factory=lambda: np.ones(0))

    def kinds(self, periods: Ints) -> Ints:
        """Each period's weekday or special kind, as an index into `by_kind`."""
        return self.special_days.kinds(periods, self.calendar, self.settings)

    def open_share(self, periods: Ints) -> Floats:
        """The share of each period in which the company is open, from 0 to 1."""
        return np.where(self.kinds(periods) == CLOSED, 0.0, open_share(periods, self.calendar, self.settings))

    def yearly(self, periods: Ints) -> Floats:
        """Each period's factor for the time of year. A year of them averages 1."""
        steps = np.arange(len(self.by_phase)) / len(self.by_phase)
        return np.interp(_phase(periods, self.calendar), steps, self.by_phase, period=1)


def fit_seasonality(demand: Floats, first_period: int, calendar: Calendar, settings: Forecasting) -> SharedSeasonality:
    """From a sample's cleaned demand, as (items, periods). The yearly season needs a year of it."""
    special_days = find_special_days(demand, first_period, calendar)
    seasonality = SharedSeasonality(calendar, settings, special_days)
    periods, year = first_period + np.arange(demand.shape[1]), round(calendar.periods_per_year)
    kinds, opened = seasonality.kinds(periods), seasonality.open_share(periods)
    sold, usual = _catalogue_totals(demand, opened, year)
    by_kind = _kind_factors(sold.sum(axis=0), usual.sum(axis=0), kinds, calendar)
    usual *= by_kind[kinds]
    if np.count_nonzero(np.cumsum(usual.sum(axis=0))) < year:
        return SharedSeasonality(calendar, settings, special_days, by_kind, out_of_sample=np.ones(len(periods)))
    return SharedSeasonality(calendar, settings, special_days, by_kind, *_yearly_season(sold, usual, periods, calendar))


def lent_season(demand: Floats, periods: Ints, shared: SharedSeasonality) -> SharedSeasonality:
    """How a few products' season differs from the catalogue's, from a year or more of their cleaned demand."""
    calendar = shared.calendar
    sold, usual = _catalogue_totals(demand, np.ones(len(periods)), round(calendar.periods_per_year))
    usual *= shared.by_kind[shared.kinds(periods)] * shared.yearly(periods)
    by_phase = _yearly_season(sold, usual, periods, calendar, named=True)[0] if usual.any() else np.ones(1)
    return replace(shared, by_phase=by_phase)


def _phase(periods: Ints, calendar: Calendar) -> Floats:
    if calendar.period == "month":
        return np.asarray(periods % 12 / 12)
    return np.asarray(calendar.first_day(periods) / DAYS_PER_YEAR % 1)


def _kind_factors(sold: Floats, usual: Floats, kinds: Ints, calendar: Calendar) -> Floats:
    if calendar.period != "day" or not sold.any():
        return np.ones(KINDS)
    index = np.divide(sold, usual, out=np.zeros_like(sold), where=usual > 0)
    days = np.bincount(kinds, usual > 0, KINDS)
    means = np.bincount(kinds, index, KINDS) / np.maximum(days, 1)
    working = list(calendar.working_days)
    typical = means[working].mean()
    if days[working].min() < 2 or typical == 0:
        return np.ones(KINDS)
    noise = np.sum((index - means[kinds]) ** 2, where=usual > 0) / (days.sum() - len(working))
    signal = max(means[working].var() - noise / days[working].mean(), 0.0)
    trust = days * signal / (days * signal + noise + 1e-12)
    trust[HOLIDAY:] = days[HOLIDAY:] / (days[HOLIDAY:] + 0.5)
    return np.asarray(1 + trust * (means / typical - 1))


def _yearly_season(
    sold: Floats, usual: Floats, periods: Ints, calendar: Calendar, named: bool = False
) -> tuple[Floats, Floats]:
    """Averages the years, and keeps of each swing only as much as the years agree on.

    One year of one item proves no season, unless the buyer has `named` it as having one.
    """
    year = calendar.periods_per_year
    usual = usual * _growth_at_edges(sold.sum(axis=0), usual.sum(axis=0), round(year))
    steps = 12 if calendar.period == "month" else 104
    reach = max(_PEAK_DAYS, calendar.days_per_period * 0.999) / DAYS_PER_YEAR
    near = _closeness(np.arange(steps) / steps, _phase(periods, calendar), reach)
    age = ((periods[-1] - periods) / year).astype(np.int64)
    in_year = age == np.arange(age[0] + 1)[:, None]
    # (halves of the catalogue, years, steps)
    sold, usual = ((totals[:, None, :] * in_year) @ near.T for totals in (sold, usual))
    weight = np.minimum(usual.sum(axis=0) / np.maximum(usual.sum(axis=0).max(axis=0), 1e-12) * 2, 1)
    weight = np.where(weight > 0.3, weight, 0) * 0.8 ** np.arange(len(weight))[:, None]
    swing = np.where(usual > 0, sold / np.maximum(usual, 1e-12) - 1, 0)
    whole = np.where(weight > 0, sold.sum(axis=0) / np.maximum(usual.sum(axis=0), 1e-12) - 1, 0)
    has_halves = usual.any(axis=(1, 2)).all()

    smoother = _closeness(np.arange(steps) / steps, np.arange(steps) / steps, _BROAD_DAYS / DAYS_PER_YEAR)
    errors = _bands((swing[0] - swing[1]) / 2 if has_halves else whole, weight, smoother)
    if named and not has_halves:
        rough = _roughness(whole, weight > 0, math.ceil(reach * steps))
        errors = rough * np.sqrt(min(reach * DAYS_PER_YEAR / _BROAD_DAYS, 1)), rough
    seasons = np.ones((len(weight) + 1, steps))  # leaving out each year, then none
    for band, error in zip(_bands(whole, weight, smoother), errors, strict=True):
        noise = _year_to_year_noise(band, error, weight)
        for left_out, season in enumerate(seasons):
            season += _shrunk(band, weight * (np.arange(len(weight)) != left_out)[:, None], noise)
    seasons = np.maximum(seasons, _LEAST_FACTOR)
    seasons /= seasons.mean(axis=1, keepdims=True)
    at = np.rint(_phase(periods, calendar) * steps).astype(np.int64) % steps
    return seasons[-1], seasons[age, at] / seasons[-1, at]


def _roughness(swing: Floats, known: Mask, lag: int) -> Floats:
    """The noise in `swing`, from how each step differs from those `lag` either side. A true peak counts for little."""
    around = (np.roll(swing, lag, axis=1) + np.roll(swing, -lag, axis=1)) / 2
    rough = np.abs(swing - around) / np.sqrt(1.5)
    return np.asarray(np.minimum(rough, 2 * np.quantile(rough[known], 0.7)))


def _closeness(phases: Floats, others: Floats, reach: float) -> Floats:
    distance = np.abs(phases[:, None] - others)
    return np.asarray(np.maximum(1 - np.minimum(distance, 1 - distance) / reach, 0))


def _bands(swing: Floats, weight: Floats, smoother: Floats) -> tuple[Floats, Floats]:
    broad = (swing * weight) @ smoother / np.maximum(weight @ smoother, 1e-12)
    return broad, swing - broad


def _year_to_year_noise(band: Floats, sampling_error: Floats, weight: Floats) -> float:
    known = weight > 0
    assumed = 2 * np.mean(sampling_error[known] ** 2) + _UNPROVEN**2
    pairs = known[1:] & known[:-1]
    measured_years = pairs.sum() / band.shape[1]
    measured = np.mean(np.diff(band, axis=0)[pairs] ** 2) / 2 if pairs.any() else 0.0
    trust = min(measured_years / 0.75, 1)
    return float(trust * measured + (1 - trust) * assumed)


def _shrunk(band: Floats, weight: Floats, noise: float) -> Floats:
    known = weight.sum(axis=0) > 0
    if not known.any():
        return np.zeros(band.shape[1])
    share = weight / np.maximum(weight.sum(axis=0), 1e-12)
    mean, error = np.sum(share * band, axis=0), noise * np.sum(share**2, axis=0)
    # A tall peak is its own evidence; a small swing is believed as far as swings are in general.
    signal = max(np.mean((mean**2 - error)[known]), 0) / 2 + np.maximum(mean**2 - 2 * error, 0) / 2
    return np.asarray(mean * signal / (signal + error + 1e-12))


def _growth_at_edges(sold: Floats, usual: Floats, year: int) -> Floats:
    """In the first and last half year the yearly mean cannot be centred, so growth would pass for a season."""
    known = np.flatnonzero(usual > 0)
    first, end = int(known[0]), len(sold)
    half = min(year // 2, end - first - year)
    if half < year / 6:
        return np.ones(len(sold))
    times, factors = np.arange(end), np.ones(end)
    after_last_centre = np.maximum(times - (end - year / 2), 0)
    before_first_centre = np.minimum(times - (first + year / 2), 0)
    for start, offset in ((end - half, after_last_centre), (first + year, before_first_centre)):
        later, earlier = sold[start : start + half].sum(), sold[start - year : start - year + half].sum()
        if later > 0 and earlier > 0:
            factors *= np.clip(later / earlier, 0.5, 2) ** (offset / year)
    return factors


@kernel
def _catalogue_totals(demand: Floats, opened: Floats, year: int) -> tuple[Floats, Floats]:
    """Demand, and each item's mean over the year around it, summed over two halves of the items.

    Items count by 1/σ, so that neither the largest nor the most erratic one sets the season.
    """
    width = demand.shape[1]
    sold, usual = np.zeros((2, width)), np.zeros((2, width))
    total, time, counted = np.zeros(width + 1), np.zeros(width + 1), 0
    for i in range(len(demand)):
        first = 0
        while first < width and not demand[i, first] > 0:
            first += 1
        total[first] = time[first] = squares = 0.0
        for t in range(first, width):
            known = opened[t] > 0 and not np.isnan(demand[i, t])
            value = demand[i, t] if known else 0.0
            total[t + 1], time[t + 1] = total[t] + value, time[t] + known * opened[t]
            squares += value * value
        if first == width or total[width] == 0 or time[width] < 0.6 * min(year, width):
            continue
        mean = total[width] / time[width]
        weight = 1 / np.sqrt(max(squares / time[width] - mean * mean, 0.01 * mean * mean))
        counted += 1
        for t in range(first + 1, width):
            if time[t + 1] > time[t]:
                start = max(min(t - year // 2, width - year), first)
                end = min(start + year, width)
                sold[counted % 2, t] += weight * demand[i, t]
                usual[counted % 2, t] += weight * opened[t] * (total[end] - total[start]) / (time[end] - time[start])
    return sold, usual
