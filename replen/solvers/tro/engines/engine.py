"""Chooses how to find the cheapest plans, and runs the search for γ on that."""

import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.solvers.tro.engines.dynamic_programme import cheapest_plans
from replen.solvers.tro.engines.facility_location import solve_mip
from replen.solvers.tro.engines.gamma_search import GammaResult, search
from replen.solvers.tro.engines.joint import Effort, plan_jointly
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model, Plans

EngineName = Literal["auto", "ortools", "dp"]


@dataclass(frozen=True, slots=True)
class Engine:
    """A method, with its time limit in seconds and the share by which it may miss the least cost."""

    name: EngineName = "auto"
    time_limit: float = 30.0
    gap: float = 0.0
    effort: Effort = Effort.FULL  # of `auto` under a limit

    def alone(self, model: Model, gamma: Floats) -> Plans:
        """Each item's cheapest plan if it shared no limit."""
        if self.name != "ortools":
            return cheapest_plans(model, gamma)
        orders, timed_out = np.zeros_like(model.net_demand), np.zeros(len(model), dtype=bool)
        for row, steps in enumerate(model.steps):
            one, at = model.take(slice(row, row + 1)).first_steps(steps), gamma[row : row + 1]
            solved = solve_mip(one, at, Limits.none(), self.time_limit)
            timed_out[row] = solved.result.stopped
            orders[row, :steps] = (cheapest_plans(one, at) if timed_out[row] else solved).orders[0]
        return Plans(orders, model.worst_case_cost(orders, gamma), np.zeros(len(model)), timed_out)

    def within(self, model: Model, gamma: Floats, limits: Limits, plans: Plans, scale: Floats | None = None) -> Mask:
        """Replaces those of the `plans` that break a limit by joint ones, and says whose they are.

        The gap is a share of the cost, or of the items' total `scale` where that is more.
        """
        broken = limits.broken(plans.orders)
        if not broken.any():
            return np.zeros(len(model), dtype=bool)
        linked = limits.linked(np.arange(len(model)))
        crowded = np.unique(linked[limits.concerned(broken)])
        for label in crowded:
            rows = np.flatnonzero(linked == label)
            joint = plan_jointly(
                model.take(rows).first_steps(model.steps[rows].max()),
                gamma[rows],
                limits.take(rows),
                seconds=self.time_limit,
                gap=self.gap,
                scale=0 if scale is None else scale[rows].sum(),
                effort={"dp": Effort.PRICES, "auto": self.effort, "ortools": Effort.FULL}[self.name],
            )
            plans.put(rows, joint)
        return np.isin(linked, crowded)

    def cheapest(self, model: Model, gamma: Floats, limits: Limits, scale: Floats | None = None) -> Plans:
        """Each item's cheapest plan within the limits."""
        plans = self.alone(model, gamma)
        self.within(model, gamma, limits, plans, scale)
        return plans

    def search(
        self, model: Model, groups: Ints, limits: Limits, alpha: float | Floats, target: Floats | None
    ) -> tuple[GammaResult, Plans]:
        """Problem 14 for each group. No limit may span two groups."""
        # Each group has the time limit to itself, though they take their rounds together.
        count = int(groups.max()) + 1
        deadline = time.monotonic() + self.time_limit * count

        def evaluate(rows: Ints, gamma: Floats, scale: Floats | None) -> Plans:
            # A round may take half of the time that is left, and the late ones still get enough for a plan.
            seconds = max((deadline - time.monotonic()) / count / 2, self.time_limit / 50)
            engine = replace(self, time_limit=seconds) if limits.uses else self
            if len(rows) == len(model):
                return engine.cheapest(model, gamma, limits, scale)
            return engine.cheapest(model.take(rows), gamma, limits.take(rows), scale)

        return search(evaluate, groups, alpha, target)
