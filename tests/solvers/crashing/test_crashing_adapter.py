from dataclasses import replace

import numpy as np
import pytest

from replen import crashing
from replen.periods import Calendar
from replen.planning.rules.schedule import scheduled
from replen.solvers.crashing.adapter import CRASHING_PERIODIC
from replen.solvers.crashing.reviews import review_is_due
from tests.support.reorder_point import MONDAY, problem_of, said, solve

OPTIONS = [[20, 6, 0.4], [20, 6, 1.2], [16, 9, 5.0]]
EXAMPLE = {
    "calendar": Calendar("week"),
    "mean": 600 / 52,
    "sigma": 7.0,
    "lead_time": 8,
    "order_cost": 200,
    "holding_cost": 20 / 52,
    "fill_rate": 0.985,
    "crash_options": OPTIONS,
    "crash_parts": ["make", "{freight}", "customs"],
}


def paper_item(*more_parts):
    parts = [crashing.CrashOption(*part) for part in [*OPTIONS, *more_parts]]
    return crashing.Item(annual_demand=600, sigma=7, order_cost=200, holding_cost=20, fill_rate=0.985, parts=parts)


def periodic(problem, period, next_review, **changes):
    position = problem.position.replace(next_review=np.array([next_review], dtype=float))
    return CRASHING_PERIODIC.solve(replace(problem, period=period, position=position, **changes))


@pytest.mark.parametrize("distribution", ["normal", "free"])
def test_the_continuous_solver_is_the_papers_model_with_a_period_added_to_the_lead_time(distribution):
    expected = crashing.solve_continuous(paper_item([7, 7, 0]), distribution)
    orders = solve("crashing-rq", changes={"crashing.distribution": distribution}, **EXAMPLE)
    assert orders.lead_time == [expected.lead_time - 1]
    assert orders.extra_cost == pytest.approx([expected.crash_cost])
    assert orders.need == pytest.approx([expected.lot], abs=1)
    assert orders.reorder_point == pytest.approx([expected.reorder_point], abs=0.2)


def test_the_value_of_the_distribution_is_the_papers():
    orders = solve("crashing-rq", changes={"crashing.distribution": "free"}, **EXAMPLE)
    expected = crashing.value_of_distribution(paper_item([7, 7, 0]))
    assert orders.figures["value_of_distribution"] == pytest.approx([expected], rel=0.01)


def test_the_periodic_solver_is_the_papers_model_in_whole_periods():
    expected, orders = crashing.solve_periodic(paper_item()), solve("crashing-periodic", **EXAMPLE)
    cycle = orders.figures["review_period"][0]
    assert (orders.lead_time[0], cycle) == (expected.lead_time, round(expected.review_period))
    assert orders.need == pytest.approx([expected.order_up_to + (cycle - expected.review_period) * 600 / 52], abs=0.5)


def test_the_note_names_the_parts_to_shorten_and_the_price():
    text = said(solve("crashing-rq", **(EXAMPLE | {"crash_options": [[20, 6, 0.4], [20, 6, 0.2], [16, 9, 50]]})))
    assert "Pay 8.4 " in text
    assert "Shorten make by 14 days, for 5.6. Shorten {freight} by 14 days, for 2.8." in text
    assert "customs" not in text
    assert "cost more than it saves" in said(solve("crashing-rq", **(EXAMPLE | {"crash_options": [[56, 7, 99]]})))


@pytest.mark.parametrize(
    ("calendar", "lead_time", "spare_days", "left"),
    [(Calendar("day", (0, 1, 2, 3, 4)), 15, 14, 5), (Calendar("week"), 3, 13, 2), (Calendar(), 4, 14, 0)],
)
def test_calendar_days_become_whole_periods_and_never_more_than_the_lead_time(calendar, lead_time, spare_days, left):
    orders = solve("crashing-rq", calendar=calendar, lead_time=lead_time, crash_options=[[spare_days, 0, 1e-4]])
    assert orders.lead_time == [left]
    assert orders.extra_cost == pytest.approx([(lead_time - left) * calendar.days_per_period * 1e-4])


def test_a_long_lead_time_is_cut_exactly_to_a_breakpoint():
    assert solve("crashing-rq", lead_time=300, crash_options=[[150, 13, 0], [150, 0, 50]]).lead_time == [163]


def test_a_fill_rate_of_a_half_is_refused():
    assert "fill_rate above 50%" in said(solve("crashing-rq", fill_rate=0.5))


@pytest.mark.parametrize("explain", [True, False])
def test_review_dates_are_kept_and_a_missed_review_is_made_up(explain):
    problem = replace(problem_of(), explain=explain)
    first = periodic(problem, 100, np.nan)
    date = int(first.next_review[0])
    assert date > 102
    between = periodic(problem, 101, date)
    assert (between.need[0], between.next_review[0]) == (0, date)
    for period in (date, date + 2):
        review = periodic(problem, period, date)
        assert (review.need[0], review.next_review[0]) == (first.need[0], period + date - 100)


def test_reviews_fall_on_order_days_and_one_missed_waits_for_the_next():
    problem = problem_of(order_days=0b0001001, order_cost=8.0)  # Monday and Thursday
    monday = problem.period
    assert periodic(problem, monday, np.nan).next_review[0] == monday + 7  # The best cycle would end on Friday.
    tuesday = periodic(problem, monday + 1, monday)
    assert (tuesday.need[0], tuesday.next_review[0]) == (0, monday)
    assert periodic(problem, monday + 3, monday).need[0] > 0


@pytest.mark.parametrize(
    "calendar", [Calendar(), Calendar("day", (0, 1, 2, 3, 4)), Calendar("week"), Calendar("month")]
)
def test_a_review_is_due_on_just_the_days_on_which_the_rules_would_place_its_order(calendar):
    rng = np.random.default_rng(0)
    starts = MONDAY + rng.integers(0, 60, (200, 1))
    shutdowns = np.stack([starts, starts + rng.integers(0, 45, (200, 1))], axis=2)
    problem = problem_of(200, calendar=calendar, order_days=rng.integers(0, 128, 200), shutdowns=shutdowns)
    for period in problem.period + np.arange(40):
        assert (review_is_due(replace(problem, period=period)) == scheduled(problem.items, calendar, period)[1]).all()
