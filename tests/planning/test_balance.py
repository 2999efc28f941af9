import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replen.planning.balance import balances, moved_forward

DAYS = st.lists(st.tuples(st.integers(0, 9), st.integers(-3, 9)), min_size=1, max_size=8)


def unit_by_unit(stock, days, waits):
    for received, asked in days:
        stock += received + max(-asked, 0)
        for _ in range(asked):
            stock -= stock > 0 or waits
    return stock


@given(st.lists(st.tuples(st.integers(-5, 20), DAYS, st.booleans()), min_size=1, max_size=4))
def test_periods_and_events_agree_with_counting_each_unit(items):
    for opening, days, waits in items:
        received, asked = np.array([days], dtype=float).transpose(2, 0, 1)
        *_, last = balances(np.array([float(opening)]), received, asked, np.array([float(waits)]))
        assert last.closing == [unit_by_unit(opening, days, waits)]
    events = [
        (row, day, change)
        for row, (_, days, _) in enumerate(items)
        for day, (received, asked) in enumerate(days)
        for change in (-asked, received)
    ]
    row, day, change = np.array(events[::-1]).T
    opening, waits = (np.array([item[at] for item in items], dtype=float) for at in (0, 2))
    assert moved_forward(opening, row, day, change.astype(float), waits).tolist() == [
        unit_by_unit(*one) for one in items
    ]


def test_a_share_of_the_shortage_waits():
    (period,) = balances(np.array([4.0]), np.array([[1.0]]), np.array([[15.0]]), np.array([0.7]))
    assert (period.served, period.lost, period.closing) == ([5], pytest.approx([3]), pytest.approx([-7]))
