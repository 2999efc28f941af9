"""What both TRO solvers share: who shares γ, the search under limits, and the notes that explain the result."""

import numpy as np

from replen.arrays import Floats, Ints, Mask, Notes, add_note
from replen.messages import solver_notes
from replen.solvers.interface import Problem
from replen.solvers.tro.engine import Engine
from replen.solvers.tro.limits import Limits
from replen.solvers.tro.model import Model, Plans
from replen.solvers.tro.search import Found
from replen.solvers.tro.shared_limits import supplier_groups

NOISE = 1e-6


def gamma_groups(problem: Problem) -> Ints:
    scope, size = problem.settings.tro.gamma, len(problem.items)
    if scope == "supplier":
        return supplier_groups(problem)
    return np.arange(size) if scope == "item" else np.zeros(size, dtype=np.int64)


def search_within(problem: Problem, engine: Engine, model: Model, limits: Limits) -> tuple[Found, Plans, Plans, Mask]:
    """Problem 14 as a whole. Gives the figures, the plans without and with the limits, and who was solved jointly.

    Groups that compete for a limit are merged: they share one γ, and their targets add up.
    """
    settings, groups = problem.settings.tro, gamma_groups(problem)
    target = None if settings.target is None else np.full(groups.max() + 1, settings.target)
    found, alone = engine.search(model, groups, Limits.none(), settings.alpha, target)
    broken = limits.broken(alone.orders)
    if not broken.any():
        return found, alone, alone, np.zeros(len(model), dtype=bool)
    merged = limits.linked(groups)
    joint = np.isin(merged, merged[limits.concerned(broken)])
    rows, rest = np.flatnonzero(joint), np.flatnonzero(~joint)
    merged = np.unique(merged[rows], return_inverse=True)[1]
    if settings.target is not None:
        target = settings.target * np.bincount(merged[np.unique(groups[rows], return_index=True)[1]])
    together = engine.search(model.take(rows), merged, limits.take(rows), settings.alpha, target)
    found = Found.gather([(rest, found.take(rest)), (rows, together[0])], len(model))
    return found, alone, Plans.gather([(rest, alone.take(rest)), (rows, together[1])], len(model)), joint


def explain_search(found: Found, plans: Plans, notes: Notes) -> dict[str, Floats]:
    add_note(notes, solver_notes.COST_TARGET_MISSED, ~found.feasible)
    return {
        "gamma": found.gamma,
        "tau": found.target,
        "rho0": found.rho0,
        "rho1": found.rho1,
        "worst_case_cost": plans.cost,
    }


def explain_limits(
    engine: Engine, limits: Limits, alone: Plans, plans: Plans, joint: Mask, change: Floats, notes: Notes
) -> dict[str, Floats]:
    """`change` is what the limits did to each item's order."""
    add_note(notes, solver_notes.ORTOOLS_TIMED_OUT, plans.timed_out & ~joint)
    if not joint.any():
        return {}
    held, broken = joint & (change < -NOISE), limits.broken(alone.orders)
    causes = {use.limit: use.lookup(broken).any(axis=1) for use in limits.uses}
    for limit, cause in causes.items():
        add_note(notes, solver_notes.PART_HELD_BY_LIMIT.of(limit=limit), held & cause)
        add_note(notes, solver_notes.EARLY_FOR_LIMIT.of(limit=limit), joint & (change > NOISE) & cause)
    unexplained = held & ~np.any(list(causes.values()), axis=0)
    add_note(notes, solver_notes.PART_HELD_BY_LIMIT.of(limit=solver_notes.SHARED_LIMITS), unexplained)
    concerned = joint & (held | plans.orders.any(axis=1))
    add_note(notes, solver_notes.JOINT_PLAN_TIMED_OUT, concerned & plans.timed_out)
    unproven = ~plans.timed_out & (plans.gap > engine.gap + 1e-9)
    add_note(notes, solver_notes.JOINT_PLAN_UNPROVEN, concerned & unproven)
    return {
        "gap_percent": np.where(joint, plans.gap * 100, np.nan),
        "held_by_limits": np.where(held, -change, np.nan),
        "ordered_early": np.where(joint & (change > NOISE), change, np.nan),
    }
