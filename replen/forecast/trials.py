"""Rolling-origin trials: a forecast made at a past *origin*, against the demand over each *span* after it."""

import math

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import Forecaster, Series, Traits, Trials
from replen.periods import Calendar

_SPANS = {"day": (1, 3, 14, 42, 112), "week": (1, 3, 8, 20), "month": (1, 3, 6, 12)}
_YEARS = {"day": 2, "week": 3, "month": 5}
_TRIALS = 40_000  # items times origins, which bounds the time to fit
_FEWEST, _MOST = 12, 150
_MOST_ROLLING = 24  # each costs a forecast of its own


def spans_for(calendar: Calendar) -> Ints:
    """The rising numbers of periods over which a trial sums demand."""
    return np.array(_SPANS[calendar.period])


def origins_for(series: Series, forecaster: Forecaster) -> Ints:
    """Columns of the history. They keep their dates from one plan to the next, so that forecasts do not jitter."""
    size, width = series.demand.shape
    calendar = series.calendar
    first = max(width - round(_YEARS[calendar.period] * calendar.periods_per_year), 2, min(width // 4, 28))
    most = _MOST if forecaster.fit else _MOST_ROLLING
    stride = max(math.ceil((width - first) / np.clip(_TRIALS // max(size, 1), _FEWEST, most)), 1)
    while calendar.period == "day" and math.gcd(stride, len(calendar.working_days)) > 1:
        stride += 1  # so that every weekday has its turn
    return np.arange(first + -(series.first_period + first) % stride, width, stride)


def trial_weights(series: Series, origins: Ints) -> Floats:
    """(origins, spans): how much each trial counts. Old ones count less, and so do those that overlap."""
    age = (series.demand.shape[1] - origins) / series.calendar.periods_per_year
    stride = origins[1] - origins[0] if len(origins) > 1 else 1
    half_life = _YEARS[series.calendar.period] / 2
    return np.asarray(0.5 ** (age[:, None] / half_life) * np.minimum(stride / spans_for(series.calendar), 1))


def rolling_trials(forecaster: Forecaster, series: Series, origins: Ints) -> Trials:
    """Forecasts anew at each origin, from the history before it."""
    spans, size = spans_for(series.calendar), len(series.demand)
    shape = (size, len(origins), len(spans))
    trials = Trials(np.zeros(shape), np.zeros(shape), Traits.zeros(size, len(origins)))
    for k, origin in enumerate(origins):
        before = series.replace(demand=series.demand[:, :origin])
        estimate = forecaster.estimate(before, series.first_period + origin + np.arange(spans[-1]), None)
        _sum_known(estimate.mean, series.demand, origin, spans, trials.mean[:, k], trials.variance_scale[:, k])
        for by_origin, trait in zip(trials.traits, estimate.traits, strict=True):
            by_origin[:, k] = trait
    return trials


def outcomes(series: Series, origins: Ints) -> Floats:
    """(items, origins, spans): known demand over each span; NaN if it is not over yet or mostly unknown."""
    known = ~np.isnan(series.demand)
    spans = spans_for(series.calendar)
    total, count = (span_sums(values, origins, spans) for values in (np.where(known, series.demand, 0), known * 1.0))
    return np.where((count > 0.6 * spans) & (origins[:, None] + spans <= known.shape[1]), total, np.nan)


@kernel
def span_sums(values: Floats, origins: Ints, spans: Ints) -> Floats:
    """(items, origins, spans): the sum of `values` from each origin on, cut short where they end."""
    sums, running = np.empty((len(values), len(origins), len(spans))), np.zeros(values.shape[1] + 1)
    for i in range(len(values)):
        for t in range(values.shape[1]):
            running[t + 1] = running[t] + values[i, t]
        for k, origin in enumerate(origins):
            for j, span in enumerate(spans):
                sums[i, k, j] = running[min(origin + span, values.shape[1])] - running[origin]
    return sums


@kernel
def _sum_known(mean: Floats, demand: Floats, origin: int, spans: Ints, totals: Floats, scales: Floats) -> None:
    for i in range(len(mean)):
        total = scale = 0.0
        for j, span in enumerate(spans):
            for t in range(spans[j - 1] if j else 0, min(span, demand.shape[1] - origin)):
                if not np.isnan(demand[i, origin + t]):
                    total, scale = total + mean[i, t], scale + mean[i, t] * np.sqrt(mean[i, t])
            totals[i, j], scales[i, j] = total, scale
