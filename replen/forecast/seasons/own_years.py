"""An item's own yearly season, on top of the catalogue's, as far as its years agree with each other."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.forecast.interface import Series

_LEAST_YEARS = 1.2
_REACH_DAYS = 12.0  # either side of a day, over which its swing is read
_LEAST_FACTOR = 0.02


def add_own_years(series: Series, past: Floats, coming: Floats, periods: Ints) -> None:
    """Multiplies the factors of the history, and of the coming `periods`, in place."""
    calendar = series.calendar
    if series.demand.shape[1] > _LEAST_YEARS * calendar.periods_per_year:
        reach = int(_REACH_DAYS / calendar.days_per_period)
        _apply_own_years(series.demand, past, coming, periods - series.first_period, calendar.periods_per_year, reach)


@kernel
def _apply_own_years(demand: Floats, past: Floats, coming: Floats, ahead: Ints, year: float, reach: int) -> None:
    width = demand.shape[1]
    swing, earlier_swings, years = np.empty(width), np.empty(width), np.empty(width)
    for i in range(len(demand)):
        if not _read_swings(demand[i], past[i], year, reach, swing):
            continue
        earlier_swings[:], years[:] = 0.0, 0.0
        for back in range(1, int(width / year) + 2):
            lag = int(back * year + 0.5)
            for t in range(lag, width):
                known = not np.isnan(swing[t - lag])
                earlier_swings[t] += swing[t - lag] if known else 0.0
                years[t] += known
        correlation = _year_correlation(swing, earlier_swings, years, max(2 * reach + 1, year / 12))
        if correlation <= 0:
            continue
        for t in range(width):
            past[i, t] *= _factor(earlier_swings[t], years[t], correlation)
        for k, t in enumerate(ahead):
            total = count = 0.0
            for back in range(max(int((t - width) / year), 1), int(t / year) + 2):
                then = t - int(back * year + 0.5)
                if 0 <= then < width and not np.isnan(swing[then]):
                    total, count = total + swing[then], count + 1
            coming[i, k] *= _factor(total, count, correlation)


@subroutine
def _read_swings(demand: Floats, season: Floats, year: float, reach: int, swing: Floats) -> bool:
    """Demand around each period over that of the year around it, less 1. False if the history is too short."""
    width, whole = len(demand), round(year)
    total, time, first = np.zeros(width + 1), np.zeros(width + 1), width
    for t in range(width):
        first = t if first == width and demand[t] > 0 else first
        known = t >= first and not np.isnan(demand[t])
        total[t + 1] = total[t] + (demand[t] if known else 0.0)
        time[t + 1] = time[t] + (season[t] if known else 0.0)
    if width - first <= _LEAST_YEARS * year:
        return False
    swing[: first + 1] = np.nan
    for t in range(first + 1, width):
        start = max(min(t - whole // 2, width - whole), first)
        near, far = max(t - reach, 0), min(t + reach + 1, width)
        usual = (time[far] - time[near]) * (total[start + whole] - total[start])
        seen = (total[far] - total[near]) * (time[start + whole] - time[start])
        swing[t] = seen / usual - 1 if usual > 0 else np.nan
    return True


@subroutine
def _year_correlation(swing: Floats, earlier_swings: Floats, years: Floats, window: float) -> float:
    """The correlation between years, less what chance alone would give."""
    agreed = power = pairs = empty = 0.0
    for t in range(len(swing)):
        if years[t] > 0 and not np.isnan(swing[t]):
            # Capped, so that two large orders which happen to lie a year apart prove little.
            now, then = min(swing[t], 2.0), min(earlier_swings[t] / years[t], 2.0)
            agreed += now * then * years[t]
            power += (now * now + then * then * years[t]) / 2 * np.sqrt(years[t])
            pairs, empty = pairs + 1, empty + (swing[t] <= -1)
    if agreed <= 0 or pairs < 3 * window:
        return 0.0
    correlation = min(agreed / power, 1.0)
    return float(correlation - (0.9 + 3 * empty / pairs) * (1 - correlation**2) * np.sqrt(window / pairs))


@subroutine
def _factor(swings: float, years: float, correlation: float) -> float:
    return max(1 + swings * correlation / (1 + max(years - 1, 0) * correlation), _LEAST_FACTOR)
