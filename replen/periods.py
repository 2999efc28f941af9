"""Dates to period numbers and back.

A *day number* counts calendar days from 1970-01-01. A *period number* counts periods from the same point, so that
adding a lead time is plain addition.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replen.kinds import WEEKDAYS

EPOCH = date(1970, 1, 1)
DAYS_PER_YEAR = 365.25
EVERY_DAY = 0b1111111  # weekdays as bits, of which bit 0 is Monday
_EPOCH_WEEKDAY = EPOCH.weekday()


def day_number(day: date) -> int:
    return (day - EPOCH).days


def date_of(day: int | np.integer[Any]) -> date:
    return EPOCH + timedelta(days=int(day))


def weekday_of(days: ArrayLike) -> NDArray[np.int64]:
    """0 for Monday to 6 for Sunday."""
    return (np.asarray(days, dtype=np.int64) + _EPOCH_WEEKDAY) % 7


@dataclass(frozen=True, slots=True)
class Calendar:
    period: str = "day"  # day, week or month
    working_days: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)  # rising; 0 is Monday
    week_start: int = 0

    @property
    def periods_per_year(self) -> float:
        if self.period == "day":
            return DAYS_PER_YEAR * len(self.working_days) / 7
        return DAYS_PER_YEAR / 7 if self.period == "week" else 12.0

    @property
    def days_per_period(self) -> float:
        """Calendar days that pass in one period, on average."""
        return DAYS_PER_YEAR / self.periods_per_year

    @property
    def period_name(self) -> str:
        """What to call a period where it is counted."""
        if self.period != "day":
            return self.period
        return "calendar day" if len(self.working_days) == 7 else "working day"

    def period_of(self, days: ArrayLike) -> NDArray[np.int64]:
        """The period that holds each day number. A non-working day belongs to the next working day."""
        days = np.asarray(days, dtype=np.int64)
        if self.period == "month":
            return days.astype("M8[D]").astype("M8[M]").astype(np.int64)
        if self.period == "week":
            return np.asarray((days + _EPOCH_WEEKDAY - self.week_start) // 7)
        weeks, weekdays = np.divmod(days + _EPOCH_WEEKDAY, 7)
        working_days_before = np.searchsorted(self.working_days, np.arange(7))
        return np.asarray(weeks * len(self.working_days) + working_days_before[weekdays], dtype=np.int64)

    def first_day(self, periods: ArrayLike) -> NDArray[np.int64]:
        """The day number on which each period starts. For daily periods, the working day itself."""
        periods = np.asarray(periods, dtype=np.int64)
        if self.period == "month":
            return periods.astype("M8[M]").astype("M8[D]").astype(np.int64)
        if self.period == "week":
            return np.asarray(periods * 7 + self.week_start - _EPOCH_WEEKDAY)
        weeks, places = np.divmod(periods, len(self.working_days))
        return np.asarray(weeks * 7 + np.asarray(self.working_days)[places] - _EPOCH_WEEKDAY, dtype=np.int64)

    def opening_day(self, periods: ArrayLike) -> NDArray[np.int64]:
        """The earliest day whose demand counts in each period, non-working days included."""
        if self.period == "day":
            return self.first_day(np.asarray(periods) - 1) + 1
        return self.first_day(periods)

    def due_day(self, day: int, lead_time: ArrayLike) -> NDArray[np.int64]:
        """When an order placed on `day` is due: the same day of the week or month, that many periods on."""
        period = self.period_of(day)
        due = period + np.asarray(lead_time, dtype=np.int64)
        return np.minimum(self.first_day(due) + max(day - int(self.first_day(period)), 0), self.first_day(due + 1) - 1)

    def share_until(self, periods: ArrayLike, last_day: ArrayLike) -> NDArray[np.float64]:
        """The share of each period that is over at the end of `last_day`; 1 where that is NaN."""
        start = self.first_day(periods)
        length = 1 if self.period == "day" else self.first_day(np.asarray(periods) + 1) - start
        return np.asarray(np.maximum(np.fmin((np.asarray(last_day) + 1 - start) / length, 1), 0))

    def period_on(self, day: date) -> int:
        return int(self.period_of(day_number(day)))

    def start_of(self, period: int) -> date:
        return date_of(int(self.first_day(period)))

    def opening_date(self, period: int) -> date:
        return date_of(int(self.opening_day(period)))

    def periods_in(self, calendar_days: ArrayLike) -> NDArray[np.float64]:
        """How many periods a span of calendar days lasts on average."""
        return np.asarray(calendar_days, dtype=np.float64) / self.days_per_period

    def describe(self) -> str:
        if self.period != "day" or len(self.working_days) == 7:
            return self.period
        return f"day ({', '.join(WEEKDAYS[day] for day in self.working_days)})"
