"""The paper's generalisations: a target per period, a γ per product and period, and sets from quantiles."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Ints
from replen.errors import InvalidInput, ReplenError
from replen.solvers.tro.engines.engine import EngineName
from replen.solvers.tro.engines.gamma_search import search
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Plans
from replen.solvers.tro.engines.programme import Programme
from replen.solvers.tro.paper.checks import numbers, share
from replen.solvers.tro.paper.printed_form import PrintedForm
from replen.solvers.tro.paper.problem14 import Solution, Status, engine_named, solve
from replen.solvers.tro.paper.products import Products, by_period_placed, limits_of, model_of
from replen.tolerances import PROGRAMME_NOISE


@dataclass(frozen=True, slots=True)
class PeriodTargetSolution:
    status: Status
    gamma: float
    orders: Floats  # none at all where the targets cannot be met
    gap: float  # how much larger γ may be


@dataclass(frozen=True, slots=True)
class WeightedSolution:
    status: Status
    weighted_gamma: float
    gammas: Floats  # (products, periods)
    orders: Floats
    target: float
    rho0: float
    rho1: float
    gap: float  # how much larger the weighted γ may be


def solve_period_targets(
    products: Products, targets: ArrayLike, *, capacity: ArrayLike | None = None, time_limit: float = 60.0
) -> PeriodTargetSolution:
    """Section 7.1: the largest γ at which each period's worst-case cost meets that period's target."""
    limits, targets = _capacity(products, capacity), numbers("targets", targets, (products.periods,))

    def programme_for(least_gamma: float | None) -> tuple[Programme, PrintedForm]:
        programme = Programme()
        gamma = programme.variables([-1.0 if least_gamma is None else 0.0], 1)
        programme.add(programme.constraints(1, least_gamma or 0), gamma)
        form = PrintedForm(programme, products, gamma, limits, cost_weight=least_gamma is not None)
        form.keep_cost_within(programme.constraints(targets))
        return programme, form

    programme, form = programme_for(None)
    widest = programme.solve(time_limit / 2)
    if widest.infeasible:
        return PeriodTargetSolution(Status.INFEASIBLE, 0.0, np.zeros_like(products.mean), 0.0)
    if widest.values is None:
        raise ReplenError(f"No plan that meets every target was found in {time_limit:g} s. Raise time_limit.")
    # Targets that do not bind leave many plans at that γ. As in section 4.1, the cheapest breaks the tie.
    programme, cheap_form = programme_for(-widest.objective - PROGRAMME_NOISE)
    cheapest = programme.solve(time_limit / 2).values
    orders = form.orders(widest.values) if cheapest is None else cheap_form.orders(cheapest)
    status = Status.TIME_LIMIT if widest.stopped else Status.OPTIMAL
    return PeriodTargetSolution(status, abs(widest.objective), orders, widest.objective - widest.bound)


def solve_weighted(
    products: Products,
    weights: ArrayLike,
    *,
    alpha: float = 0.7,
    target: float | None = None,
    capacity: ArrayLike | None = None,
    time_limit: float = 60.0,
) -> WeightedSolution:
    """Section 7.2: each product and period has its own γ, and their weighted sum is the largest possible."""
    weights = numbers("weights", weights, products.mean.shape)
    if not np.isclose(weights.sum(), 1):
        raise InvalidInput(f"weights must add up to 1, not {weights.sum():g}")
    even = solve(products, alpha=alpha, target=target, capacity=capacity, time_limit=time_limit / 2)
    status, gammas, orders, gap = even.status, np.full(weights.shape, even.gamma), even.orders, 0.0
    if even.status != Status.INFEASIBLE and even.gamma < 1:
        programme = Programme()
        variables = programme.variables(-weights, 1)
        form = PrintedForm(programme, products, variables, _capacity(products, capacity))
        form.keep_cost_within(programme.constraints(even.target))
        result = programme.solve(time_limit / 2)
        if result.values is not None and -result.objective >= even.gamma:
            gammas, orders = result.values[variables].clip(0, 1), form.orders(result.values)
        status = Status.TIME_LIMIT if result.stopped else status
        gap = max(min(-result.bound, 1) - float((weights * gammas).sum()), 0)
    return WeightedSolution(
        status, float((weights * gammas).sum()), gammas, orders, even.target, even.rho0, even.rho1, gap
    )


def solve_quantile_sets(
    products: Products,
    quantile: Callable[[float], ArrayLike],
    *,
    alpha: float = 0.7,
    target: float | None = None,
    capacity: ArrayLike | None = None,
    engine: EngineName = "auto",
    time_limit: float = 60.0,
) -> Solution:
    """Section 8: each period's demand lies between its quantiles at ½ − γ/2 and ½ + γ/2, within the bounds.

    `quantile` takes a probability, and gives that quantile of each product and period. `products.mean` is not used.
    """
    chosen, limits = engine_named(engine, time_limit / 10, 0), _capacity(products, capacity)

    def demand_at(probability: float) -> Floats:
        values = np.clip(quantile(probability), products.lower, products.upper)
        return numbers("quantile", values, products.mean.shape)

    def evaluate(rows: Ints, gamma: Floats, scale: Floats | None) -> Plans:
        lower, median, upper = (demand_at(0.5 + side * gamma[0] / 2) for side in (-1, 0, 1))
        within = replace(products, mean=median, lower=lower, upper=upper)
        return chosen.cheapest(model_of(within), np.ones(len(rows)), limits, scale)

    targets = None if target is None else numbers("target", target, (1,))
    found, plans = search(evaluate, np.zeros(len(products), dtype=np.int64), share("alpha", alpha), targets, halve=True)
    status = Status.TIME_LIMIT if plans.timed_out.any() else Status.FEASIBLE if plans.gap.any() else Status.OPTIMAL
    return Solution(
        status=status if found.feasible[0] else Status.INFEASIBLE,
        gamma=float(found.gamma[0]),
        orders=by_period_placed(products, plans.orders),
        worst_case_cost=float(plans.cost.sum()),
        target=float(found.target[0]),
        rho0=float(found.rho0[0]),
        rho1=float(found.rho1[0]),
        gap=float(plans.gap.max()),
    )


def _capacity(products: Products, capacity: ArrayLike | None) -> Limits:
    return limits_of(products, np.zeros(len(products), dtype=np.int64), capacity)
