"""The figures and notes that `tro` and `tro-paper` share."""

import numpy as np

from replen.arrays import Floats, Mask, Notes, add_note
from replen.messages import solver_notes
from replen.solvers.tro.engines.engine import Engine
from replen.solvers.tro.engines.gamma_search import GammaResult
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Plans
from replen.tolerances import PROGRAMME_NOISE, QUANTITY_NOISE


def explain_search(found: GammaResult, plans: Plans, notes: Notes) -> dict[str, Floats]:
    """The figures of the search for γ. Adds to `notes` where the cost target cannot be met."""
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
    held, broken = joint & (change < -QUANTITY_NOISE), limits.broken(alone.orders)
    causes = {use.limit: use.lookup(broken).any(axis=1) for use in limits.uses}
    for limit, cause in causes.items():
        add_note(notes, solver_notes.PART_HELD_BY_LIMIT.of(limit=limit), held & cause)
        add_note(notes, solver_notes.EARLY_FOR_LIMIT.of(limit=limit), joint & (change > QUANTITY_NOISE) & cause)
    unexplained = held & ~np.any(list(causes.values()), axis=0)
    add_note(notes, solver_notes.PART_HELD_BY_LIMIT.of(limit=solver_notes.SHARED_LIMITS), unexplained)
    concerned = joint & (held | plans.orders.any(axis=1))
    add_note(notes, solver_notes.JOINT_PLAN_TIMED_OUT, concerned & plans.timed_out)
    unproven = ~plans.timed_out & (plans.gap > engine.gap + PROGRAMME_NOISE)
    add_note(notes, solver_notes.JOINT_PLAN_UNPROVEN, concerned & unproven)
    return {
        "gap_percent": np.where(joint, plans.gap * 100, np.nan),
        "held_by_limits": np.where(held, -change, np.nan),
        "ordered_early": np.where(joint & (change > QUANTITY_NOISE), change, np.nan),
    }
