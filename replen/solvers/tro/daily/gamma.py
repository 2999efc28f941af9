"""The search for γ in a planning problem, whose items may share one and may compete for a limit."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Mask
from replen.sharing import gamma_groups
from replen.solvers.interface import Problem
from replen.solvers.tro.engines.engine import Engine
from replen.solvers.tro.engines.gamma_search import GammaResult
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model, Plans


@dataclass(frozen=True, slots=True)
class SearchResult:
    found: GammaResult
    alone: Plans  # if there were no limits
    plans: Plans  # within the limits
    joint: Mask  # the items that had to be solved together


def search_within(problem: Problem, engine: Engine, model: Model, limits: Limits) -> SearchResult:
    """Problem 14 as a whole. Groups that compete for a limit are merged: they share one γ, and their targets add up."""
    settings, groups = problem.settings.tro, gamma_groups(problem.items.supplier, problem.settings)
    target = None if settings.target is None else np.full(groups.max() + 1, settings.target)
    found, alone = engine.search(model, groups, Limits.none(), settings.alpha, target)
    broken = limits.broken(alone.orders)
    if not broken.any():
        return SearchResult(found, alone, alone, joint=np.zeros(len(model), dtype=bool))
    merged = limits.linked(groups)
    joint = np.isin(merged, merged[limits.concerned(broken)])
    rows, rest = np.flatnonzero(joint), np.flatnonzero(~joint)
    merged = np.unique(merged[rows], return_inverse=True)[1]
    if settings.target is not None:
        target = settings.target * np.bincount(merged[np.unique(groups[rows], return_index=True)[1]])
    joint_found, joint_plans = engine.search(model.take(rows), merged, limits.take(rows), settings.alpha, target)
    found = GammaResult.gather([(rest, found.take(rest)), (rows, joint_found)], len(model))
    plans = Plans.gather([(rest, alone.take(rest)), (rows, joint_plans)], len(model))
    return SearchResult(found, alone, plans, joint)
