"""The searches that the solvers share, against closed forms."""

import numpy as np
import pytest

from replen.solvers.search import Secant, bisect, newton

SQUARES = np.array([0.5, 2.0, 9.0])


def test_bisection_keeps_each_root_between_bounds_that_halve():
    bracket = bisect(lambda point: point**2 < SQUARES, np.zeros(3), np.full(3, 4.0), steps=12)
    assert (bracket.low < np.sqrt(SQUARES)).all()
    assert (np.sqrt(SQUARES) <= bracket.high).all()
    assert (bracket.high - bracket.low).tolist() == [4 / 2**12] * 3


def test_newton_finds_each_root():
    assert newton(lambda point: (SQUARES - point**2) / (2 * point), np.ones(3), 7) == pytest.approx(np.sqrt(SQUARES))


def test_newton_gives_0_for_a_root_below_it_or_none():
    assert newton(lambda point: np.array([-3, np.nan]) - point, np.ones(2), 2).tolist() == [0, 0]


def test_the_secant_does_not_stall_on_a_steep_curve():
    """Plain false position would never move the upper bound, and would still be below 0.1."""
    secant = Secant(low=np.zeros(1), high=np.ones(1), under=np.array([0.5**8]), over=np.array([1 - 0.5**8]))
    for _ in range(18):
        trial = secant.trial(np.zeros(1), np.array([True]))
        excess = trial**8 - 0.5**8
        secant = secant.narrowed(trial, excess, fits=excess <= 0, misses=excess > 0)
    assert secant.low == pytest.approx(0.5)
