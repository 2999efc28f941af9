"""Lim and Wang (2017): target-oriented robust optimisation.

`paper` is the Python API, and `daily` has the solvers that a plan calls. Both build a model for `engines` to solve.
"""

from replen.solvers.tro.paper.exact import ExactSolution, solve_adaptive, solve_one_period
from replen.solvers.tro.paper.extensions import (
    PeriodTargetSolution,
    WeightedSolution,
    solve_period_targets,
    solve_quantile_sets,
    solve_weighted,
)
from replen.solvers.tro.paper.problem14 import Solution, Solutions, Status, solve, solve_groups
from replen.solvers.tro.paper.products import Products

__all__ = [
    "ExactSolution",
    "PeriodTargetSolution",
    "Products",
    "Solution",
    "Solutions",
    "Status",
    "WeightedSolution",
    "solve",
    "solve_adaptive",
    "solve_groups",
    "solve_one_period",
    "solve_period_targets",
    "solve_quantile_sets",
    "solve_weighted",
]
