from datetime import date
from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replen.arrays import Items
from replen.periods import Calendar, date_of, day_number
from replen.planning.rules.schedule import scheduled
from tests.support.rules import MONDAY

WEEKDAYS_ONLY = Calendar("day", (0, 1, 2, 3, 4))


def timing(day, calendar=WEEKDAYS_ONLY, **columns):
    items, orderable = scheduled(Items.of(1, **columns), calendar, int(calendar.period_of(day)))
    return bool(orderable[0]), int(items.lead_time[0]), int(items.review[0])


def test_approved_on_friday_with_three_working_days_is_due_on_wednesday():
    friday = date(2024, 10, 11)
    _, lead_time, _ = timing(day_number(friday), lead_time=3, order_days=0b10000)
    assert WEEKDAYS_ONLY.start_of(WEEKDAYS_ONLY.period_on(friday) + lead_time) == date(2024, 10, 16)


def test_a_weekly_order_day_is_protected_for_the_week_and_other_days_wait_for_it():
    assert timing(MONDAY, lead_time=2, order_days=0b1) == (True, 2, 5)
    assert timing(MONDAY + 3, lead_time=2, order_days=0b1) == (False, 4, 5)


def test_the_last_order_to_beat_a_shutdown_covers_it():
    fortnight = [[MONDAY + 7, MONDAY + 20]]
    assert timing(MONDAY + 2, lead_time=3, shutdowns=fortnight) == (True, 3, 11)
    assert timing(MONDAY + 3, lead_time=3, shutdowns=fortnight) == (True, 13, 1)


@pytest.mark.parametrize(
    ("period", "days", "periods"),
    [("week", 0, 0), ("week", 7, 1), ("week", 8, 2), ("month", 30, 1), ("month", 31, 1), ("month", 90, 3)],
)
def test_calendar_days_round_up_to_weeks_and_months(period, days, periods):
    for day in range(MONDAY, MONDAY + 365, 29):
        assert timing(day, Calendar(period), lead_time_days=days, order_days=0b100) == (True, periods, 1)


def test_a_closed_working_week_is_lost_but_one_closed_day_is_not():
    weeks = Calendar("week", (0, 1, 2, 3, 4))
    assert timing(MONDAY, weeks, lead_time=1, shutdowns=[[MONDAY, MONDAY + 4]]) == (False, 2, 1)
    assert timing(MONDAY - 7, weeks, lead_time=2, shutdowns=[[MONDAY, MONDAY + 4]]) == (True, 3, 1)
    assert timing(MONDAY, weeks, lead_time=1, shutdowns=[[MONDAY, MONDAY]]) == (True, 1, 1)


def test_a_shutdown_with_no_real_end_asks_for_a_bounded_forecast():
    for_ever = [[MONDAY + 1, day_number(date(2199, 1, 1))]]
    assert timing(MONDAY, Calendar(), shutdowns=for_ever) == (True, 0, 365)
    assert timing(MONDAY + 1, Calendar(), shutdowns=for_ever)[:2] == (False, 1400)


def test_scenarios_move_with_the_lead_time():
    items = Items.of(
        1, lead_time=4, lead_time_scenarios=[[3, 0.75], [7, 0.25], [np.nan] * 2], shutdowns=[[MONDAY + 1, MONDAY + 2]]
    )
    moved, _ = scheduled(items, Calendar(), int(Calendar().period_of(MONDAY)))
    assert moved.lead_time_scenarios.lead_time[0, :2].tolist() == [5, 9]
    assert moved.lead_time_scenarios.probability[0, :2].tolist() == [0.75, 0.25]
    assert moved.lead_time_scenarios.usual == moved.lead_time == 6


@given(
    working=st.sets(st.integers(0, 6), min_size=1),
    order_days=st.sets(st.integers(0, 6), min_size=1),
    shutdowns=st.lists(st.tuples(st.integers(-10, 30), st.integers(0, 15)), max_size=3),
    lead_time=st.integers(0, 12),
    in_days=st.booleans(),
    offset=st.integers(0, 6),
)
def test_daily_periods_agree_with_walking_the_calendar(working, order_days, shutdowns, lead_time, in_days, offset):
    spans = [[MONDAY + first, MONDAY + first + length] for first, length in shutdowns]

    def works(day):
        return date_of(day).weekday() in working

    def is_open(day):
        return not any(first <= day <= last for first, last in spans)

    def first(test, start):
        return next(day for day in count(start) if test(day))

    moved = {date_of(first(works, MONDAY + weekday)).weekday() for weekday in order_days}

    def order_day(start):
        return first(lambda day: date_of(day).weekday() in moved and is_open(day), start)

    def arrival(day):
        for _ in range(lead_time):
            day = first(lambda day: is_open(day) and (in_days or works(day)), day) + 1
        return first(works, day)

    today = first(works, MONDAY + offset)
    taken = order_day(today)
    review = sum(map(works, range(arrival(taken), arrival(order_day(taken + 1)))))
    assert timing(
        today,
        Calendar("day", tuple(sorted(working))),
        order_days=sum(1 << day for day in order_days),
        shutdowns=[[np.nan, np.nan], *spans],
        **{"lead_time_days" if in_days else "lead_time": lead_time},
    ) == (taken == today, sum(map(works, range(today, arrival(taken)))), max(review, 1))
