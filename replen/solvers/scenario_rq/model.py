"""Both approaches for one item, under continuous review as in the paper."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Forecast
from replen.messages import solver_notes
from replen.solvers.reorder_point import checks
from replen.solvers.reorder_point.lots import economic_lot, lots_to_exceed
from replen.solvers.reorder_point.windows import demand_over
from replen.solvers.scenario_rq import approaches
from replen.solvers.scenario_rq.approaches import Method, Scenarios
from replen.solvers.scenario_rq.tolerance import tolerance_of


@dataclass(frozen=True, slots=True)
class _Policy:
    reorder_point: float  # s
    lot: float  # Q
    warnings: tuple[str, ...]

    def order(self, position: float) -> float:
        """What to order at this inventory position."""
        return self.lot * lots_to_exceed(self.reorder_point - position, self.lot) if self.lot else 0.0


@dataclass(frozen=True, slots=True)
class ShortageRatePolicy(_Policy):
    """The last three have a value per scenario, by rising lead time."""

    shortage_rates: tuple[float, ...]  # α_i at the reorder point
    tolerances: tuple[float, ...]  # η_i
    tolerance_ranks: tuple[int, ...]  # i_c: which tolerance applies, counted from 1 for the strictest


@dataclass(frozen=True, slots=True)
class BackorderCostPolicy(_Policy):
    critical_rate: float  # α_b
    highest_reorder_point: float  # s_max
    expected_cost: float  # of safety stock and backorders, per order
    rank: float | None  # what the robust method minimises; None for a baseline


def solve_shortage_rate(
    mean: ArrayLike,
    sigma: ArrayLike,
    *,
    lead_time: float | Mapping[float, float],
    order_cost: float,
    holding_cost: float,
    shortage_rate: float,
    method: Method = "robust",
    zeta: float = 0.0,
    nu: float = 0.0,
    period: int = 0,
) -> ShortageRatePolicy:
    """The policy that allows a stock-out in a share `shortage_rate` of orders (α0).

    `mean` and `sigma` give a year's demand by period, and repeat; `period` is today's place in them, counted from 0.
    `lead_time` maps periods to probabilities. `holding_cost` is per unit and year.
    """
    checks.one_of(Method, method=method)
    checks.require(method != "closeness", "The closeness method belongs to the backorder-cost approach.")
    checks.target(shortage_rate=shortage_rate)
    scenarios = _scenarios(mean, sigma, lead_time, zeta, nu, period)
    lot, risk = _lot(mean, order_cost, holding_cost), np.array([shortage_rate])
    level = approaches.shortage_rate_level(scenarios, risk, method)
    unprotected = method == "robust" and (approaches.risk_caps(scenarios, risk) >= 1).any()
    return ShortageRatePolicy(
        reorder_point=level.item(),
        lot=lot,
        warnings=(str(solver_notes.RARE_LEAD_TIME),) if unprotected else (),
        shortage_rates=tuple(scenarios.demand.stockouts(level[:, None])[0].tolist()),
        tolerances=tuple(scenarios.tolerance.multiplier[0].tolist()),
        tolerance_ranks=tuple((scenarios.tolerance.ranks(scenarios.demand.odds)[0] + 1).tolist()),
    )


def solve_backorder_cost(
    mean: ArrayLike,
    sigma: ArrayLike,
    *,
    lead_time: float | Mapping[float, float],
    order_cost: float,
    holding_cost: float,
    backorder_cost: float,
    method: Method = "robust",
    zeta: float = 0.0,
    nu: float = 0.0,
    period: int = 0,
) -> BackorderCostPolicy:
    """The policy for a `backorder_cost` paid once per unit (c_b). The rest is as for `solve_shortage_rate`."""
    checks.one_of(Method, method=method)
    checks.positive(backorder_cost=backorder_cost)
    scenarios = _scenarios(mean, sigma, lead_time, zeta, nu, period)
    lot = _lot(mean, order_cost, holding_cost)
    if lot == 0:
        return BackorderCostPolicy(0.0, 0.0, (), 0.0, 0.0, 0.0, None)
    risk: Floats = np.array([holding_cost * lot / np.sum(mean) / backorder_cost])
    regret, rank = approaches.regret_of(scenarios, risk), None
    if method == "robust":
        level, ranks = approaches.robust_level_and_rank(scenarios, regret)
        rank = ranks.item()
    else:
        level = approaches.backorder_cost_level(scenarios, regret, method)
    cost = backorder_cost * scenarios.demand.average(approaches.order_costs(scenarios.demand, risk, level[:, None]))
    warnings = (str(solver_notes.CHEAP_BACKORDERS),) if risk.item() >= 1 else ()
    return BackorderCostPolicy(level.item(), lot, warnings, risk.item(), regret.ceiling.item(), cost.item(), rank)


def _lot(mean: ArrayLike, order_cost: float, holding_cost: float) -> float:
    checks.positive(order_cost=order_cost, holding_cost=holding_cost)
    return float(economic_lot(order_cost, np.sum(mean), holding_cost))


def _scenarios(
    mean: ArrayLike, sigma: ArrayLike, lead_time: float | Mapping[float, float], zeta: float, nu: float, period: int
) -> Scenarios:
    means = checks.series("mean", mean)
    sigmas = checks.series("sigma", sigma, len(means))
    lead_times, odds = checks.scenarios(lead_time)
    checks.share(zeta=zeta)
    checks.require(np.isfinite(nu), f"nu must be a number, not {nu}.")
    tolerance = tolerance_of(odds, zeta, nu)
    checks.require(tolerance.valid.all(), f"nu = {nu} is out of range for these probabilities; 0 always suits.")
    coming = (period + np.arange(int(lead_times.max()) + 1)) % len(means)
    forecast = Forecast.of(means[coming], sigmas[coming])
    at_mean = demand_over(forecast, lead_times @ odds.T, np.ones((1, 1)))
    return Scenarios(demand_over(forecast, lead_times, odds), at_mean, tolerance)
