"""A linear or mixed-integer programme built from arrays and solved by OR-Tools.

SCIP and GLOP are the back ends because they are right and silent: CBC has called wrong answers optimal, and HiGHS
prints to standard output.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Ints
from replen.errors import ReplenError
from replen.messages.solver_refusals import ORTOOLS_FAILED
from replen.tolerances import PROGRAMME_NOISE

_SCIP_PARAMETERS = (
    f"numerics/feastol = {PROGRAMME_NOISE}",
    "presolving/maxrestarts = 0",
    "separating/maxroundsroot = 5",
    "separating/maxrounds = 1",
    "propagating/probing/maxprerounds = 0",
    "branching/pscost/priority = 100000",
)
# The last two are what a limit gives when it comes before any solution.
_NO_FAULT = ("OPTIMAL", "FEASIBLE", "INFEASIBLE", "NOT_SOLVED", "UNKNOWN_STATUS")


class OrToolsFailed(ReplenError):
    """OR-Tools refused a programme or broke down on it. More time would not help."""


@dataclass(frozen=True, slots=True)
class ProgrammeResult:
    values: Floats | None  # None where no solution was found
    objective: float
    bound: float  # proven: no solution is lower
    duals: Floats  # of a linear programme only
    infeasible: bool
    stopped: bool  # by a limit on time or nodes, before the gap was closed


class Programme:
    """Minimises. Variables and constraints are made in blocks, and named by arrays of their numbers."""

    def __init__(self) -> None:
        self.constant = 0.0
        self._variables: list[Floats] = [np.empty((3, 0))]
        self._constraints: list[Floats] = [np.empty((2, 0))]
        self._terms: list[Floats] = [np.empty((3, 0))]
        self._variable_count = self._constraint_count = 0

    def variables(self, cost: ArrayLike, upper: ArrayLike = np.inf, *, whole: bool = False) -> Ints:
        """One variable from 0 to `upper` for each cost."""
        block = np.array(np.broadcast_arrays(cost, upper, whole), dtype=np.float64)
        self._variables.append(block.reshape(3, -1))
        first, self._variable_count = self._variable_count, self._variable_count + block[0].size
        return np.arange(first, self._variable_count).reshape(block.shape[1:])

    def constraints(self, upper: ArrayLike, lower: ArrayLike = -np.inf) -> Ints:
        """One constraint for each pair of bounds. `add` gives it its terms."""
        block = np.array(np.broadcast_arrays(lower, upper), dtype=np.float64)
        self._constraints.append(block.reshape(2, -1))
        first, self._constraint_count = self._constraint_count, self._constraint_count + block[0].size
        return np.arange(first, self._constraint_count).reshape(block.shape[1:])

    def add(self, constraints: ArrayLike, variables: ArrayLike, weights: ArrayLike = 1.0) -> None:
        """Adds weight × variable to each constraint, with broadcasting. Constraint -1 stands for none."""
        terms = np.array(np.broadcast_arrays(constraints, variables, weights), dtype=np.float64).reshape(3, -1)
        constraint, _, weight = terms
        self._terms.append(terms[:, (constraint >= 0) & (weight != 0)])

    def relaxed(self) -> Self:
        """Lets its whole variables take fractions."""
        for _, _, whole in self._variables:
            whole[:] = False
        return self

    def solve(self, seconds: float, gap: float = 0.0, nodes: int = -1) -> ProgrammeResult:
        """Stops at a relative `gap`, or after so many `seconds` or `nodes`; -1 is no limit. Raises `OrToolsFailed`."""
        from ortools.linear_solver.python import model_builder_helper as ortools

        model, linear = self._build(ortools)
        solver = ortools.ModelSolverHelper("glop" if linear else "scip")
        solver.set_time_limit_in_seconds(max(seconds, 0.01))
        if not linear:
            limits = (f"limits/gap = {gap}", f"limits/totalnodes = {nodes}")
            solver.set_solver_specific_parameters("\n".join((*_SCIP_PARAMETERS, *limits)))
        solver.solve(model)
        status, none = solver.status(), np.empty(0)
        if status.name not in _NO_FAULT:
            raise OrToolsFailed(ORTOOLS_FAILED.of(status=status.name))
        if not solver.has_solution():
            infeasible = status == ortools.SolveStatus.INFEASIBLE
            return ProgrammeResult(
                None, objective=np.inf, bound=-np.inf, duals=none, infeasible=infeasible, stopped=not infeasible
            )
        objective, stopped = solver.objective_value(), status != ortools.SolveStatus.OPTIMAL
        if linear:
            bound, duals = -np.inf if stopped else objective, solver.dual_values()
        else:
            bound, duals = solver.best_objective_bound(), none
        return ProgrammeResult(solver.variable_values(), objective, bound, duals, infeasible=False, stopped=stopped)

    def _build(self, ortools: Any) -> tuple[Any, bool]:
        from scipy.sparse import csr_matrix

        cost, upper, whole = np.concatenate(self._variables, axis=1)
        lowest, highest = np.concatenate(self._constraints, axis=1)
        rows, columns, weights = np.concatenate(self._terms, axis=1)
        matrix = csr_matrix((weights, (rows.astype(int), columns.astype(int))), shape=(len(lowest), len(cost)))
        model = ortools.ModelBuilderHelper()
        model.fill_model_from_sparse_data(np.zeros(len(cost)), upper, cost, lowest, highest, matrix)
        model.set_objective_offset(self.constant)
        for variable in np.flatnonzero(whole):
            model.set_var_integrality(int(variable), True)
        return model, not whole.any()
