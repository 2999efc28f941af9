"""Lim and Wang's model as the solvers `tro` and `tro-paper`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.tro import as_printed, mended
from replen.solvers.tro.shared_limits import under_a_limit


def _in_fixed_order(solve: Callable[[Problem], Orders], problem: Problem) -> Orders:
    """Where items affect each other, ties and rounding would otherwise depend on the order of the rows."""
    items = problem.items
    if not len(items):
        return Orders(np.empty(0))
    if problem.settings.tro.gamma == "item" and not (under_a_limit(problem).any() or items.supplier_order_cost.any()):
        return solve(problem)
    order = np.argsort(items.seed, kind="stable")
    return solve(problem.take(order)).take(np.argsort(order))


TRO = Solver(partial(_in_fixed_order, mended.solve))
TRO_PAPER = Solver(partial(_in_fixed_order, as_printed.solve), as_printed.horizon)
