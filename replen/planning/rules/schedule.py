"""When each item can be ordered, and when that order would arrive."""

import numpy as np

from replen.arrays import Ints, Items, Mask, Shutdowns
from replen.kinds import MAX_LEAD_TIME_DAYS
from replen.periods import EVERY_DAY, Calendar, weekday_of

# A month counts as its longest, so that 30 and 31 days are both one month, whichever month it is.
_DAYS_IN = {"week": 7, "month": 31}


def scheduled(items: Items, calendar: Calendar, period: int) -> tuple[Items, Mask]:
    """The items with the `lead_time` and `review` of an order placed in `period`, and which of them can be.

    A supplier takes an order on its next order day, so on any other day the lead time includes that wait.
    """
    if not items.shutdowns.width and np.isnan(items.lead_time_days).all() and (items.order_days == EVERY_DAY).all():
        return items, np.ones(len(items), dtype=bool)
    supplier_calendar = _SupplierCalendar(items, calendar)
    taken = supplier_calendar.next_order_period(np.full(len(items), period))
    arrival = supplier_calendar.arrival(taken)
    next_arrival = supplier_calendar.arrival(supplier_calendar.next_order_period(taken + 1))
    # Without these caps a shutdown with no real end would ask for a forecast of centuries.
    lead_time = np.minimum(arrival - period, MAX_LEAD_TIME_DAYS)
    review = np.maximum(np.minimum(next_arrival - arrival, round(calendar.periods_per_year)), items.review)
    scenarios, delay = items.lead_time_scenarios, lead_time - items.lead_time
    scenarios = scenarios.replace(lead_time=np.maximum(scenarios.lead_time + delay[:, None], 0))
    return items.replace(lead_time=lead_time, review=review, lead_time_scenarios=scenarios), taken == period


def next_order_day(items: Items, calendar: Calendar, period: int) -> Ints:
    """The day number of each item's first order day in `period` or after it."""
    return _SupplierCalendar(items, calendar).next_order_day(np.full(len(items), calendar.first_day(period)))


def is_shut(items: Items, calendar: Calendar, period: int) -> Mask:
    """Whether a shutdown puts each item's next order off to a later period."""
    usual = next_order_day(items.replace(shutdowns=Shutdowns.none(len(items))), calendar, period)
    return calendar.period_of(next_order_day(items, calendar, period)) > calendar.period_of(usual)


class _SupplierCalendar:
    """The order days and shutdowns of each item's supplier."""

    def __init__(self, items: Items, calendar: Calendar) -> None:
        self._items, self._calendar = items, calendar
        self._days_to_order_day = _days_to_order_day(calendar)
        self._shutdowns = _rising_spans(items.shutdowns)

    def next_order_day(self, days: Ints) -> Ints:
        days = self._next_order_weekday(days)
        for first, last in self._shutdowns:
            days = np.where((first <= days) & (days <= last), self._next_order_weekday(last + 1), days)
        return days

    def next_order_period(self, periods: Ints) -> Ints:
        return self._calendar.period_of(self.next_order_day(self._calendar.first_day(periods)))

    def arrival(self, periods: Ints) -> Ints:
        """The first period in which an order that the supplier takes in `periods` can be sold."""
        calendar, lead_time = self._calendar, self._items.lead_time
        in_days = ~np.isnan(self._items.lead_time_days)
        days = np.ceil(np.where(in_days, self._items.lead_time_days, 0)).astype(np.int64)
        start = calendar.first_day(periods)
        if calendar.period == "day":
            closed = [(calendar.period_of(first), calendar.period_of(last + 1) - 1) for first, last in self._shutdowns]
            by_days = calendar.period_of(_finish(start, days, self._shutdowns))
            return np.where(in_days, by_days, _finish(periods, lead_time, closed))
        lead_time = np.where(in_days, -(-days // _DAYS_IN[calendar.period]), lead_time)
        days = np.where(in_days, days, calendar.first_day(periods + lead_time) - start)
        days_lost = _finish(start, days, self._shutdowns) - start - days
        return np.asarray(periods + lead_time + np.rint(calendar.periods_in(days_lost)), dtype=np.int64)

    def _next_order_weekday(self, days: Ints) -> Ints:
        return np.asarray(days + self._days_to_order_day[self._items.order_days, weekday_of(days)])


def _days_to_order_day(calendar: Calendar) -> Ints:
    """The wait for each set of order days (rows) from each weekday (columns)."""
    weekdays, working = np.arange(7), np.array(calendar.working_days)
    moved_to = working[np.searchsorted(working, weekdays) % len(working)]
    waits = (moved_to - weekdays[:, None]) % 7
    sets = np.arange(EVERY_DAY + 1)
    sets[0] = EVERY_DAY  # Naming no day restricts nothing.
    named = (sets[:, None] >> weekdays) & 1 == 1
    return np.asarray(np.where(named[:, None, :], waits, 7).min(axis=2))


def _rising_spans(spans: Shutdowns) -> list[tuple[Ints, Ints]]:
    """Every item's earliest span, then its second, and so on. Padding becomes a span that ends before it starts."""
    rising = np.argsort(spans.first_day, axis=1)
    first, last = (
        np.nan_to_num(np.take_along_axis(days, rising, axis=1), nan=padding).astype(np.int64)
        for days, padding in ((spans.first_day, 0), (spans.last_day, -1))
    )
    return list(zip(first.T, last.T, strict=True))


def _finish(start: Ints, duration: Ints, stops: list[tuple[Ints, Ints]]) -> Ints:
    """When work ends if the clock stands still during `stops`, which may overlap."""
    finish, counted_to = start + duration, start
    for first, last in stops:
        stopped_at = np.maximum(first, counted_to)
        stopped = (stopped_at <= last) & (stopped_at < finish)
        finish = np.where(stopped, finish + last + 1 - stopped_at, finish)
        counted_to = np.where(stopped, last + 1, counted_to)
    return finish
