"""Lim and Wang's model as the solvers `tro` and `tro-paper`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from replen.sharing import solved_together
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.tro.daily import as_printed, solver


def _in_fixed_order(solve: Callable[[Problem], Orders], problem: Problem) -> Orders:
    """Where items affect each other, ties and rounding would otherwise depend on the order of the rows."""
    items = problem.items
    if not len(items):
        return Orders(np.empty(0))
    if not (solved_together(items, problem.settings).any() or items.supplier_order_cost.any()):
        return solve(problem)
    order = np.argsort(items.seed, kind="stable")
    return solve(problem.take(order)).take(np.argsort(order))


TRO = Solver(partial(_in_fixed_order, solver.solve))
TRO_PAPER = Solver(partial(_in_fixed_order, as_printed.solve), as_printed.horizon)
