"""The reorder point by each approach and method, for many items at once."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from replen.arrays import Floats, PerItem, Rows
from replen.solvers.reorder_point.normal import Mixture
from replen.solvers.scenario_rq.rank import least_rank, table_of
from replen.solvers.scenario_rq.tolerance import Tolerance

Method = Literal["robust", "expected", "closeness", "max-lead", "mean-lead"]
_CEILING_RISK = 1e-4  # sets s_max


@dataclass(frozen=True, slots=True)
class Scenarios:
    demand: Mixture  # by rising lead time
    at_mean_lead_time: Mixture
    tolerance: Tolerance

    def take(self, rows: Rows) -> "Scenarios":
        return Scenarios(self.demand.take(rows), self.at_mean_lead_time.take(rows), self.tolerance.take(rows))

    @property
    def at_longest_lead_time(self) -> Mixture:
        rows, last = np.arange(len(self.demand.odds)), (self.demand.odds > 0).sum(axis=1) - 1
        return Mixture.single(self.demand.mean[rows, last], self.demand.sd[rows, last])

    def baseline(self, method: str) -> Mixture:
        """The demand that a baseline plans for."""
        if method == "max-lead":
            return self.at_longest_lead_time
        return self.at_mean_lead_time if method == "mean-lead" else self.demand


def _levels_by_scenario(demand: Mixture, risk: Floats) -> Floats:
    apart = Mixture.single(demand.mean.ravel(), demand.sd.ravel())
    return apart.level_for_risk(np.broadcast_to(risk, demand.mean.shape).ravel()).reshape(demand.mean.shape)


def risk_caps(scenarios: Scenarios, risk: Floats) -> Floats:
    """The stock-out probability that the robust method allows in each scenario. From 1 up it asks for nothing."""
    ranks = scenarios.tolerance.ranks(scenarios.demand.odds)
    return np.asarray(risk[:, None] * np.take_along_axis(scenarios.tolerance.by_rank, ranks, axis=1))


def shortage_rate_level(scenarios: Scenarios, risk: Floats, method: str) -> Floats:
    """`risk` is α0, the probability of a stock-out per order."""
    if method != "robust":
        return scenarios.baseline(method).level_for_risk(risk)
    caps = risk_caps(scenarios, risk)
    binding = (scenarios.demand.odds > 0) & (caps < 1)
    levels = _levels_by_scenario(scenarios.demand, np.where(binding, caps, 0.5))
    return np.asarray(np.max(levels, axis=1, where=binding, initial=-np.inf))


@dataclass(frozen=True, slots=True)
class Regret(PerItem):
    """Costs per order, in units of the backorder cost."""

    risk: Floats  # α_b: what holding a unit for a cycle costs
    ceiling: Floats  # s_max
    best_level: Floats  # s_i*, by scenario as are the next two
    least: Floats
    span: Floats  # W_i


def order_costs(demand: Mixture, risk: Floats, level: Floats) -> Floats:
    """f_i / c_b."""
    return risk[:, None] * (level - demand.mean) + demand.shortages(level)


def regret_of(scenarios: Scenarios, risk: Floats) -> Regret:
    """Each scenario's best level, and the range of its costs, at the critical rate `risk`."""
    demand = scenarios.demand
    ceiling = scenarios.at_longest_lead_time.level_for_risk(_CEILING_RISK)
    best = np.clip(_levels_by_scenario(demand, risk[:, None]), 0, ceiling[:, None])
    best = np.where(risk[:, None] < 1, best, 0.0)
    least = order_costs(demand, risk, best)
    worst = np.maximum(order_costs(demand, risk, np.zeros_like(best)), order_costs(demand, risk, ceiling[:, None]))
    return Regret(risk, ceiling, best, least, worst - least)


def robust_level_and_rank(scenarios: Scenarios, regret: Regret) -> tuple[Floats, Floats]:
    """The reorder point of the robust method, and the largest regret over its tolerance that it leaves."""
    table = table_of(
        mean=scenarios.demand.mean,
        sd=scenarios.demand.sd,
        odds=scenarios.demand.odds,
        best_level=regret.best_level,
        least=regret.least,
        span=regret.span,
        by_rank=scenarios.tolerance.by_rank,
        threshold=scenarios.tolerance.threshold,
    )
    return least_rank(table, regret.risk)


def backorder_cost_level(scenarios: Scenarios, regret: Regret, method: str) -> Floats:
    """The reorder point that weighs holding against a cost per unit backordered."""
    if method == "robust":
        return robust_level_and_rank(scenarios, regret)[0]
    demand = scenarios.baseline(method)
    if method == "closeness":
        weights = demand.odds / np.where(regret.span > 0, regret.span, np.inf)
        weights = np.where(weights.any(axis=1, keepdims=True), weights, demand.odds)
        demand = demand.replace(odds=weights / weights.sum(axis=1, keepdims=True))
    return np.where(regret.risk < 1, np.clip(demand.level_for_risk(regret.risk), 0, regret.ceiling), 0.0)
