"""Solvers by name."""

from functools import cache

from replen.registry import SOLVERS
from replen.solvers.interface import Solver
from replen.solvers.to_order import TO_ORDER

# Not a choice: it plans the items that are not stocked.
NOT_STOCKED = "to-order"


@cache
def solver_named(name: str) -> Solver:
    return TO_ORDER if name == NOT_STOCKED else SOLVERS.load(name, Solver)
