"""Closed days and public holidays: those that the user names, and those that the catalogue's sales show."""

from dataclasses import dataclass, field
from datetime import date
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from replen.arrays import Floats, Ints, Mask
from replen.errors import InvalidInput
from replen.periods import Calendar, date_of, day_number, weekday_of
from replen.settings.forecasting import Forecasting

# The kinds of period that follow the seven weekdays.
HOLIDAY, EVE, CLOSED = 7, 8, 9
KINDS = 10

_LEAST_SELLERS = 8  # items that usually sell on such a day, for their silence to mean anything
_LONGEST_CLOSURE = 21  # working days; a longer silence is demand that has stopped
_CLOSED_SHARE, _HOLIDAY_SHARE = 0.03, 0.8  # of the items that usually sell
_EASTER_FEASTS = (-3, -2, 0, 1, 39, 49, 50, 60)  # days from Easter Sunday


def _no_days() -> Mask:
    return np.zeros(0, dtype=bool)


@dataclass(frozen=True, slots=True)
class SpecialDays:
    """What the catalogue's sales showed on each day from `first_period` on."""

    first_period: int = 0
    silent: Mask = field(default_factory=_no_days)  # next to nothing sold
    informative: Mask = field(default_factory=_no_days)  # enough items usually sell to judge by
    closed: Mask = field(default_factory=_no_days)
    quiet: Mask = field(default_factory=_no_days)  # far fewer items sold than usual; includes the closed days

    def kinds(self, periods: Ints, calendar: Calendar, settings: Forecasting) -> Ints:
        """Each period's weekday, or its special kind. Weeks and months are all of kind 0."""
        if calendar.period != "day" or len(periods) == 0:
            return np.zeros(len(periods), dtype=np.int64)
        periods = np.append(periods, periods[-1] + 1)
        days = calendar.first_day(periods)
        closed = self._expected(self.closed, periods, calendar) | np.isin(days, _day_numbers(settings))
        holiday = self._expected(self.quiet, periods, calendar)
        if settings.holidays:
            public = public_holidays(settings.holidays, days)
            if self._closes_on_holidays(settings.holidays, calendar):
                sold = np.isin(periods, self.first_period + np.flatnonzero(~self.silent))
                closed |= public & ~sold
            holiday |= public
        kinds = weekday_of(days)[:-1]
        kinds[(holiday | closed)[1:] & (np.diff(days) == 1) & (kinds < 5)] = EVE
        kinds[holiday[:-1]] = HOLIDAY
        kinds[closed[:-1]] = CLOSED
        return kinds

    def _seen(self, periods: Ints) -> Mask:
        return (periods >= self.first_period) & (periods < self.first_period + len(self.closed))

    def _days(self, calendar: Calendar) -> Ints:
        return calendar.first_day(self.first_period + np.arange(len(self.closed)))

    def _closes_on_holidays(self, region: str, calendar: Calendar) -> bool:
        """True until the history shows sales on most of them."""
        silent = self.silent[public_holidays(region, self._days(calendar))]
        return bool(2 * silent.sum() >= len(silent))

    def _expected(self, marked: Mask, periods: Ints, calendar: Calendar) -> Mask:
        """Past days as they were. A coming day is marked if its place in the year was, nearly every time."""
        expected, seen = np.zeros(len(periods), dtype=bool), self._seen(periods)
        expected[seen] = marked[periods[seen] - self.first_period]
        if not marked.any() or seen.all():
            return expected
        unexplained = self.informative.copy()
        past, coming = _places_in_year(self._days(calendar)), _places_in_year(calendar.first_day(periods))
        for then, now, least in zip(past, coming, (1, 1, 2), strict=True):
            size = int(max(then.max(), now.max())) + 1
            times, hits = (np.bincount(then, mask, size) for mask in (unexplained, unexplained & marked))
            recurs = (hits >= least) & (hits > 0.6 * times)
            recurs[0] = False
            expected |= recurs[now] & ~seen
            unexplained &= ~recurs[then]
        return expected


def find_special_days(demand: Floats, first_period: int, calendar: Calendar) -> SpecialDays:
    """Compares how many items sold on each day with the same weekday of the weeks around it."""
    cycle, width = len(calendar.working_days), demand.shape[1]
    if calendar.period != "day" or width < cycle:
        return SpecialDays()
    sellers = np.count_nonzero(demand > 0, axis=0).astype(np.float64)
    usual = np.empty(width)
    for place in range(cycle):
        weeks = np.pad(sellers[place::cycle], 4, mode="reflect")
        usual[place::cycle] = np.median(sliding_window_view(weeks, 9), axis=1)
    informative = usual >= _LEAST_SELLERS
    silent = sellers <= _CLOSED_SHARE * usual
    closed = informative & silent
    scatter = 1.5 * np.median(np.abs(sellers / np.maximum(usual, 1) - 1)[informative]) if informative.any() else 0.0
    quiet = closed | (informative & (sellers < usual * min(_HOLIDAY_SHARE, 1 - 5 * scatter)))
    run = np.cumsum(~quiet)
    brief = np.bincount(run, quiet)[run] <= _LONGEST_CLOSURE
    return SpecialDays(first_period, silent, informative, closed & brief, quiet & brief)


def open_share(periods: Ints, calendar: Calendar, settings: Forecasting) -> Floats:
    """The share of each period's working days that `closed_dates` leaves."""
    if not settings.closed_dates:
        return np.ones(len(periods))
    days = np.unique(_day_numbers(settings))
    closed = calendar.period_of(days[np.isin(weekday_of(days), calendar.working_days)])
    lost = np.searchsorted(closed, periods, "right") - np.searchsorted(closed, periods, "left")
    if calendar.period == "day":
        return np.asarray(1.0 - lost)
    edges = [calendar.first_day(edge).astype("M8[D]") for edge in (periods, periods + 1)]
    working = np.busday_count(edges[0], edges[1], weekmask=[day in calendar.working_days for day in range(7)])
    return np.asarray(1 - lost / working)


def public_holidays(region: str, days: Ints) -> Mask:
    """Which of these day numbers are public holidays in a region such as GB or DE-BY."""
    years = np.unique(_years(days))
    return np.isin(days, [day for year in years for day in _holidays_in(region, int(year))])


@cache
def _holidays_in(region: str, year: int) -> tuple[int, ...]:
    import holidays

    country, _, part = region.upper().partition("-")
    try:
        found = holidays.country_holidays(country)
    except NotImplementedError:
        raise InvalidInput(
            f"forecast.holidays: no public holidays are known for {region!r}. Use an ISO code such as FR or DE-BY."
        ) from None
    parts = {name.upper(): name for name in (*found.subdivisions, *found.subdivisions_aliases)}
    if part and part not in parts:
        choices = ", ".join([country, *(f"{country}-{code}" for code in found.subdivisions)])
        raise InvalidInput(f"forecast.holidays: there is no region {region!r}. Use one of {choices}.")
    # The days that all of Britain shares are nobody's calendar: they lack Easter Monday and the late summer holiday.
    subdivision = parts.get(part) or ("ENG" if country in ("GB", "GBR", "UK") else None)
    found = holidays.country_holidays(country, subdiv=subdivision, years=year)
    return tuple(day_number(day) for day in found)


def _day_numbers(settings: Forecasting) -> Ints:
    return np.array([day_number(day) for day in settings.closed_dates], dtype=np.int64)


def _years(days: Ints) -> Ints:
    return days.astype("M8[D]").astype("M8[Y]").astype(np.int64) + 1970


def _places_in_year(days: Ints) -> tuple[Ints, Ints, Ints]:
    """Three ways in which a holiday recurs: from Easter, by date, and as the nth weekday of a month. 0 is none."""
    first_day, places = _places_in_years(date_of(days.min()).year, date_of(days.max()).year)
    from_easter, by_date, by_weekday = (way[days - first_day] for way in places)
    return from_easter, by_date, by_weekday


@lru_cache(maxsize=32)
def _places_in_years(first: int, last: int) -> tuple[int, tuple[Ints, Ints, Ints]]:
    from dateutil.easter import easter  # type: ignore[import-untyped,unused-ignore]

    days = np.arange(day_number(date(first, 1, 1)), day_number(date(last, 12, 31)) + 1)
    from_easter = days - np.array([day_number(easter(year)) for year in range(first, last + 1)])[_years(days) - first]
    months = days.astype("M8[D]").astype("M8[M]")
    month, day = months.astype(np.int64) % 12, days - months.astype("M8[D]").astype(np.int64)
    is_last = (days + 7).astype("M8[D]").astype("M8[M]") > months
    # Holidays late in a month are mostly "the last Monday", but November's is the fourth Thursday.
    nth = np.where(is_last & (month != 10), 4, day // 7)
    return int(days[0]), (
        np.where(np.isin(from_easter, _EASTER_FEASTS), from_easter + 10, 0),
        1 + month * 31 + day,
        1 + (month * 5 + nth) * 7 + weekday_of(days),
    )
