"""What the dates of a demand history say: its working days, and whether its rows are days, weeks or months."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Ints
from replen.errors import InvalidInput
from replen.messages import Message, errors, notices
from replen.periods import Calendar, weekday_of

_PERIODS = ("day", "week", "month")
# A weekday is a working day when it has demand at least this often, against the busiest one.
_WORKING_SHARE = 0.2


@dataclass(frozen=True, slots=True)
class DatePattern:
    days: Ints  # the distinct day numbers that have a row, rising
    selling_days: Ints  # those with demand
    items: int

    @property
    def grain(self) -> str:
        if not len(self.days):
            return "day"
        dates = self.days.astype("M8[D]")
        day_of_month, next_day_of_month = (
            (day - day.astype("M8[M]")).astype(int) for day in (dates, dates + np.timedelta64(1, "D"))
        )
        if not day_of_month.any() or not next_day_of_month.any() or (len(dates) > 2 and np.ptp(day_of_month) == 0):
            return "month"
        return "week" if np.ptp(weekday_of(self.days)) == 0 else "day"

    @property
    def is_settled(self) -> bool:
        """Whether there is enough history to tell the working days for good."""
        return self.grain == "day" and len(self.selling_days) >= 10 and int(np.ptp(self.selling_days)) >= 11

    def working_days(self) -> tuple[int, ...]:
        if self.grain != "day" and len(self.days) > 2:
            return tuple(range(7))  # One sale a week says nothing about the other days.
        counts = np.bincount(weekday_of(self.selling_days), minlength=7)
        working = counts > _WORKING_SHARE * counts.max()
        if not self.is_settled:
            working[:5] = True
        return tuple(np.flatnonzero(working).tolist())

    def check_against(self, period: str, *, days_are_set: bool) -> list[Message]:
        """Refuses totals of weeks or months under a shorter period, or warns where they may be real days."""
        if len(self.days) < 3 or _PERIODS.index(self.grain) <= _PERIODS.index(period):
            return []
        message = notices.LOOKS_LIKE_TOTALS.of(grain=self.grain, period=period)
        several = self.items >= 3
        if (several or not days_are_set) if self.grain == "month" else (several and not days_are_set):
            raise InvalidInput(errors.TOTALS_OR_REAL_DAYS.of(totals=message) if self.grain == "week" else message)
        return [message]

    def first_unknown_period(self, calendar: Calendar, newest_day: int) -> int:
        """The first period that demand up to `newest_day` does not cover in full."""
        if calendar.period == "day":
            return int(calendar.period_of(newest_day + 1))
        if _PERIODS.index(self.grain) >= _PERIODS.index(calendar.period):
            return int(calendar.period_of(newest_day)) + 1
        if self.grain == "week":
            return int(calendar.period_of(newest_day + 7))
        trading = Calendar("day", calendar.working_days if len(calendar.working_days) < 7 else self.working_days())
        return int(calendar.period_of(trading.first_day(trading.period_of(newest_day + 1))))
