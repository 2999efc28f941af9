from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replen.planning.rules.apply import apply_rules
from replen.solvers.interface import Orders
from tests.support.rules import notes_of, problem_of, rule


@pytest.mark.parametrize(
    ("need", "pack_size", "quantity"),
    [(5.1, 0.1, 5.1), (20.0000001, 10, 20), (4, 5, 5), (1, 1e7, 1e7), (1e-9, 1, 0), (-3, 1, 0), (1, 1 / 3, 1)],
)
def test_float_noise_adds_no_pack_and_a_real_need_gets_one(need, pack_size, quantity):
    assert rule(need, pack_size=pack_size).quantity.tolist() == [quantity]


@given(*[st.decimals(low, 10_000, places=3) for low in ("0.001", "0.001", "0")])
def test_rounding_agrees_with_decimal_arithmetic(need, pack_size, moq):
    packs = (max(need, moq) / pack_size).to_integral_value("ROUND_CEILING")
    lines = rule(float(need), pack_size=float(pack_size), moq=float(moq))
    assert Decimal(repr(float(lines.quantity[0]))) == packs * pack_size


def test_each_step_of_rounding_is_explained():
    lines = rule([9, 24], yield_rate=[0.9, 1], moq=[15, 0], pack_size=12)
    assert lines.quantity.tolist() == [24, 24]
    assert notes_of(lines) == [
        "Allows for a yield of 90%.",
        "Raised to the smallest order of 15.",
        "Rounded up to packs of 12.",
    ]
    assert notes_of(lines, 1) == []


def test_a_pack_that_passes_the_maximum_is_ordered_with_a_note():
    lines = rule([6, 10], pack_size=10, stock=[4, 0], min_stock=4, max_stock=10, solver={"ceiling": 10})
    assert lines.quantity.tolist() == [10, 10]
    assert notes_of(lines) == ["Rounded up to packs of 10.", "This takes stock past the maximum of 10."]
    assert notes_of(lines, 1) == []


def test_a_need_on_another_day_is_told_the_next_order_day():
    lines = rule([5, 0], orderable=False, order_days=0b1000)
    assert lines.quantity.tolist() == [0, 0]
    assert notes_of(lines) == ["The supplier's next order day is Thursday 2024-10-10."]
    assert notes_of(lines, 1) == []


def test_a_backtest_gets_no_notes():
    problem = replace(problem_of(1, pack_size=12), explain=False)
    lines = apply_rules(problem, Orders(np.array([5.0])), np.array([True]))
    assert (lines.quantity.tolist(), lines.notes, lines.figures) == ([12], {}, {})
