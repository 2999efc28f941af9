"""Each item's seasonal factors: the catalogue's, moved toward the item's own as far as its history proves them."""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.forecast.interface import Series
from replen.forecast.seasons.own_years import add_own_years
from replen.forecast.seasons.special_days import CLOSED, HOLIDAY, KINDS

_WEEKDAY_KEPT, _HOLIDAY_KEPT = 0.5 ** (1 / 12), 0.5 ** (1 / 15)  # half-lives of 12 weeks and of 15 holidays
_LEAST_WEEKDAY_VARIETY = 0.004


class SeasonalFactors(NamedTuple):
    """Factors on an item's level. A past period's own part is drawn from the history before it."""

    past: Floats
    coming: Floats


class _DayKinds(NamedTuple):
    """The weekday or special kind of each period."""

    past: Ints
    coming: Ints


def seasonal_factors(series: Series, coming: Ints) -> SeasonalFactors:
    """The factors of the history's periods and of the `coming` ones, each as (items, periods)."""
    seasonality, calendar, size = series.seasonality, series.calendar, len(series.demand)
    shared = SeasonalFactors(seasonality.yearly(series.periods), seasonality.yearly(coming))
    if calendar.period == "day":
        kinds = _DayKinds(seasonality.kinds(series.periods), seasonality.kinds(coming))
        working = np.isin(np.arange(KINDS), calendar.working_days) / len(calendar.working_days)
        seasons = _with_weekdays(series.demand, shared, kinds, seasonality.by_kind, working, len(calendar.working_days))
    else:
        seasons = SeasonalFactors(np.tile(shared.past, (size, 1)), np.tile(shared.coming, (size, 1)))
    add_own_years(series, seasons.past, seasons.coming, coming)
    return seasons


@kernel
def _with_weekdays(
    demand: Floats, yearly: SeasonalFactors, kinds: _DayKinds, shared: Floats, working: Floats, cycle: int
) -> SeasonalFactors:
    past, coming = np.empty(demand.shape), np.empty((len(demand), len(kinds.coming)))
    means, counts, factors = np.empty(KINDS), np.empty(KINDS), np.empty(KINDS)
    deseasoning = np.empty(len(yearly.past))
    for t in range(len(deseasoning)):
        deseasoning[t] = 1 / yearly.past[t]
    for i in range(len(demand)):
        prior_weeks = _prior_weeks(demand[i], deseasoning, kinds.past, shared, cycle)
        level, seen = 0.0, 0
        for kind in range(KINDS):
            means[kind] = counts[kind] = 0.0
        for t in range(demand.shape[1]):
            kind = kinds.past[t]
            usable = seen >= 2 * cycle and level > 1e-9
            own = _factor(kind, means[kind], counts[kind], level if usable else 0.0, prior_weeks, shared[kind])
            past[i, t] = yearly.past[t] * own
            value = demand[i, t] * deseasoning[t]
            if np.isnan(value) or kind == CLOSED or (kind >= HOLIDAY and not usable) or (seen == 0 and value == 0):
                continue
            seen += 1
            counts[kind] = counts[kind] * (_WEEKDAY_KEPT if kind < HOLIDAY else _HOLIDAY_KEPT) + 1
            step = ((value if kind < HOLIDAY else min(value / level, 5.0)) - means[kind]) / counts[kind]
            means[kind] += step
            level += step * working[kind]
        for kind in range(KINDS):
            proven = level if seen >= 2 * cycle else 0.0
            factors[kind] = _factor(kind, means[kind], counts[kind], proven, prior_weeks, shared[kind])
        for t in range(coming.shape[1]):
            coming[i, t] = yearly.coming[t] * factors[kinds.coming[t]]
    return SeasonalFactors(past, coming)


@subroutine
def _factor(kind: int, mean: float, count: float, level: float, prior_weeks: float, shared: float) -> float:
    """Weekdays keep their mean demand, and special days their mean ratio to the level."""
    if level <= 1e-9:
        return shared
    if kind >= HOLIDAY:
        prior_weeks, level = 0.5 + prior_weeks / 2, 1.0
    return (count * mean + prior_weeks * shared * level) / ((count + prior_weeks) * level)


@subroutine
def _prior_weeks(demand: Floats, deseasoning: Floats, kinds: Ints, shared: Floats, cycle: int) -> float:
    """How many weeks of the item's own history the catalogue's pattern is worth: noise over true difference."""
    sums, counts, squares = np.zeros(HOLIDAY), np.zeros(HOLIDAY), 0.0
    for t in range(max(len(demand) - 182, 0), len(demand)):
        if kinds[t] < HOLIDAY and not np.isnan(demand[t]):
            value = demand[t] * deseasoning[t]
            sums[kinds[t]] += value
            counts[kinds[t]] += 1
            squares += value * value
    total = count = between = 0.0
    for kind in range(HOLIDAY):
        total, count = total + sums[kind], count + counts[kind]
    level = total / max(count, 1.0)
    if level == 0 or count < 2 * cycle:
        return 100.0
    for kind in range(HOLIDAY):
        if counts[kind] > 0:
            squares -= sums[kind] ** 2 / counts[kind]
            between += (sums[kind] / counts[kind] / level - shared[kind]) ** 2 / max(cycle - 1, 1)
    noise = max(squares, 0.0) / (count - cycle) / level**2
    return float(1e-6 + noise / max(between - 2 * noise * cycle / count, _LEAST_WEEKDAY_VARIETY))
