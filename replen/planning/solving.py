"""Runs each item's solver."""

from dataclasses import replace

import numpy as np

from replen.arrays import Mask, add_note
from replen.errors import ReplenError
from replen.messages.errors import SOLVER_ANSWERED_WRONGLY
from replen.messages.refusals import NO_FINITE_ANSWER
from replen.planning.context import Policy
from replen.planning.tier import Echelon, Tier
from replen.solvers.demand_end import within_demand
from replen.solvers.interface import Orders, Problem
from replen.solvers.registry import NOT_STOCKED, solver_named


def solve(tier: Tier) -> tuple[Orders, Mask]:
    """Also returns the items that could be planned."""
    answers = []
    for group in (groups := _groups(tier.policies)):
        rows = slice(None) if len(groups) == 1 else group.rows
        part = tier.problem if len(groups) == 1 else tier.problem.take(rows)
        answers.append((group.rows, _solve_group(part, group, tier.echelon and tier.echelon.take(rows))))
    orders = answers[0][1] if len(answers) == 1 else Orders.gather(answers, len(tier))
    planned = np.ones(len(tier), dtype=bool)
    for refused in orders.refusals.values():
        planned &= ~refused
    broken = planned & ~np.isfinite(orders.need)
    add_note(orders.refusals, NO_FINITE_ANSWER, broken)
    planned &= ~broken
    return orders if planned.all() else orders.replace(need=np.where(planned, orders.need, 0.0)), planned


def _groups(policies: list[Policy]) -> list[Policy]:
    """Policies that differ only in their forecast are solved together, since their items may share a limit."""
    groups: list[Policy] = []
    for policy in policies:
        twin = next((g for g in groups if g.solver == policy.solver and g.settings is policy.settings), None)
        rows = policy.rows if twin is None else np.union1d(twin.rows, policy.rows)
        groups = [g for g in groups if g is not twin] + [Policy(rows, policy.solver, "", policy.settings)]
    return groups


def _solve_group(own: Problem, group: Policy, echelon: Echelon | None) -> Orders:
    solver = solver_named(group.solver)
    reads_forecast = solver.horizon(own.items, group.settings, own.calendar) > 0
    # Levels that a user typed are those of the location itself, as are the orders that it has promised.
    echelon = echelon if reads_forecast and group.solver != NOT_STOCKED else None
    problem = echelon.of(own) if echelon else own
    orders = solver.solve(replace(problem, settings=group.settings))
    # It may come from another package, and the compiled rules do not check their bounds.
    if not isinstance(orders, Orders) or np.shape(orders.need) != (len(group.rows),):
        raise ReplenError(SOLVER_ANSWERED_WRONGLY.of(solver=group.solver, items=len(group.rows)))
    orders = orders.replace(need=np.asarray(orders.need, dtype=np.float64))
    orders = within_demand(problem, orders) if reads_forecast else orders
    return echelon.in_own_stock(orders, own) if echelon else orders
