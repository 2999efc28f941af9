import numpy as np

from replen.solvers.interface import Orders, Solver
from tests.support.min_max import stocked


def test_a_solver_that_answers_for_too_few_items_is_named(sqlite_company, monkeypatch):
    stocked(sqlite_company, skus="AB")
    monkeypatch.setattr("replen.planning.solving.solver_named", lambda _: Solver(lambda _: Orders(np.ones(1))))
    assert "'min-max' must return Orders with a need for each of the 2 items" in sqlite_company.plan(status=1).err
