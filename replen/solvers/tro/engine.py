"""Chooses how to find the cheapest plans, and runs the search for γ on that."""

import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.solvers.tro.dynamic_programme import cheapest_plans
from replen.solvers.tro.facility_location import solve_mip
from replen.solvers.tro.limits import Limits, members_of
from replen.solvers.tro.model import Model, Plans
from replen.solvers.tro.prices import price_limits
from replen.solvers.tro.search import Found, search

EngineName = Literal["auto", "ortools", "dp"]

# The size of a programme is its number of pairs of steps. Past this one, SCIP seldom improves on the prices in time.
_LARGEST_MIP = 40_000
# Unlike the clock, a count of nodes stops SCIP at the same plan on every machine.
_MOST_NODES = 200


@dataclass(frozen=True, slots=True)
class Engine:
    name: EngineName = "auto"
    time_limit: float = 30.0
    gap: float = 0.0

    def alone(self, model: Model, gamma: Floats) -> Plans:
        """Each item's cheapest plan if it shared no limit."""
        if self.name != "ortools":
            return cheapest_plans(model, gamma)
        orders, timed_out = np.zeros_like(model.net_demand), np.zeros(len(model), dtype=bool)
        for row in range(len(model)):
            one = slice(row, row + 1)
            solved = solve_mip(model.take(one), gamma[one], Limits.none(), self.time_limit)
            timed_out[row] = solved.outcome.stopped
            orders[one] = cheapest_plans(model.take(one), gamma[one]).orders if timed_out[row] else solved.orders
        return Plans(orders, model.worst_case_cost(orders, gamma), np.zeros(len(model)), timed_out)

    def within(self, model: Model, gamma: Floats, limits: Limits, plans: Plans) -> Mask:
        """Replaces those of the `alone` plans that break a limit by joint ones, and says whose they are."""
        joint = np.zeros(len(model), dtype=bool)
        broken = limits.broken(plans.orders)
        if broken.any():
            for rows in members_of(limits.linked(np.arange(len(model))), limits.concerned(broken)):
                part = model.take(rows).first_steps(model.steps[rows].max())
                plans.put(rows, self._together(part, gamma[rows], limits.take(rows)))
                joint[rows] = True
        return joint

    def cheapest(self, model: Model, gamma: Floats, limits: Limits) -> Plans:
        plans = self.alone(model, gamma)
        self.within(model, gamma, limits, plans)
        return plans

    def search(
        self, model: Model, groups: Ints, limits: Limits, alpha: float, target: Floats | None
    ) -> tuple[Found, Plans]:
        """Problem 14 for each group. No limit may span two groups."""
        deadline = time.monotonic() + self.time_limit

        def evaluate(rows: Ints, gamma: Floats) -> Plans:
            # Each round may take half of the time that is left, and the late ones still get enough for a plan.
            seconds = max((deadline - time.monotonic()) / 2, self.time_limit / 50)
            engine = replace(self, time_limit=seconds) if limits.uses else self
            if len(rows) == len(model):
                return engine.cheapest(model, gamma, limits)
            return engine.cheapest(model.take(rows), gamma, limits.take(rows))

        return search(evaluate, groups, alpha, target)

    def _together(self, model: Model, gamma: Floats, limits: Limits) -> Plans:
        """Prices first, which are quick and prove a bound. Then ever wider programmes, until the gap is closed."""
        deadline = time.monotonic() + self.time_limit
        priced = price_limits(model, gamma, limits, self.gap / 4, deadline)
        orders, bound = priced.orders, priced.bound
        cost = model.worst_case_cost(orders, gamma)

        def gap() -> float:
            share = float((cost.sum() - bound) / max(cost.sum(), 1e-300))
            return share if share > 1e-9 else 0.0

        everyone = np.ones(len(model), dtype=bool)
        sizes = np.isfinite(model.order_cost).sum(axis=1) ** 2
        for free in (priced.mixed, everyone) if not priced.mixed.all() else (everyone,):
            seconds = deadline - time.monotonic()
            if self.name == "dp" or gap() <= self.gap or seconds <= 0 or not 0 < sizes[free].sum() <= _LARGEST_MIP:
                continue
            rest = limits.used(np.where(free[:, None], 0, orders))
            room = Limits(limits.uses, np.maximum(limits.room - rest, 0)).take(free)
            allowed = self.gap * (1 if free.all() else cost.sum() / max(cost[free].sum(), 1e-300) / 2)
            solved = solve_mip(model.take(free), gamma[free], room, seconds, allowed, _MOST_NODES if self.gap else -1)
            better = model.take(free).worst_case_cost(solved.orders, gamma[free])
            if better.sum() < cost[free].sum():
                orders[free], cost[free] = solved.orders, better
            if free.all():
                bound = max(bound, solved.outcome.bound)
        timed_out = gap() > self.gap and time.monotonic() >= deadline
        return Plans(orders, cost, np.full(len(model), gap()), np.full(len(model), timed_out))
