"""The paper's four models for one item. Lead times and review periods are in periods, and need not be whole."""

from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass
from typing import Literal

import numpy as np

from replen.arrays import CrashOptions, Floats
from replen.messages import solver_notes
from replen.solvers.crashing.cycles import Cycles, Distribution, ServiceBasis, shortage_at
from replen.solvers.crashing.item import Item
from replen.solvers.crashing.options import breakpoints, crash_cost, days_cut
from replen.solvers.reorder_point import checks
from replen.solvers.reorder_point.lots import economic_lot, lots_to_exceed
from replen.solvers.reorder_point.targets import LEAST_RISK
from replen.tolerances import QUANTITY_NOISE, SUM_NOISE

Review = Literal["continuous", "periodic"]
_STEPS, _ZOOMS, _POINTS = 40, 4, 17


@dataclass(frozen=True, slots=True, kw_only=True)
class _Policy:
    lead_time: float  # L
    days_cut: tuple[float, ...]  # from each part, in the order given
    crash_cost: float = 0.0  # C(L), per order
    safety_stock: float = 0.0
    safety_factor: float | None = None  # k or δ; None where demand is certain
    fill_rate: float = 1.0  # the share of a cycle's demand that stock meets
    cost: float = 0.0  # ordering, crashing and holding, per year
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ContinuousPolicy(_Policy):
    lot: float  # Q
    reorder_point: float  # r

    def order(self, position: float) -> float:
        """What to order at this inventory position."""
        return self.lot * lots_to_exceed(self.reorder_point - position, self.lot) if self.lot else 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodicPolicy(_Policy):
    review_period: float  # T
    order_up_to: float  # R

    def order(self, position: float) -> float:
        """What to order at this inventory position on a review date."""
        return max(self.order_up_to - position, 0.0) if self.order_up_to else 0.0


def solve_continuous(
    item: Item,
    distribution: Distribution = "normal",
    *,
    lead_time: float | None = None,
    safety_factor: float | None = None,
) -> ContinuousPolicy:
    """The cheapest (Q, r, L). Fixing `lead_time` or `safety_factor` gives the paper's baselines."""
    checks.one_of(Distribution, distribution=distribution)
    checks.require(safety_factor is None or np.isfinite(safety_factor), "safety_factor must be a number.")
    if item.annual_demand == 0:
        return ContinuousPolicy(**asdict(_idle(item)), lot=0.0, reorder_point=0.0)

    def optimise(lead_times: Floats) -> _Choice:
        cycles = _cycles(item, lead_times, False, distribution)
        if safety_factor is None:
            cycle = cycles.best_cycle(np.zeros_like(lead_times), _STEPS)
            return _Choice(cycles, cycle, cycles.safety_stock(cycle))
        sd = np.sqrt(cycles.lead_variance)
        least_lot = shortage_at(safety_factor * sd, sd, distribution) / cycles.shortage_share
        lot = np.maximum(economic_lot(cycles.order_cost, cycles.rate, cycles.holding_cost), least_lot)
        return _Choice(cycles, lot / cycles.rate, safety_factor * sd)

    choice = _cheapest(item, lead_time, optimise)
    shared, rate = _describe(item, choice), choice.cycles.rate.item()
    reorder_point = rate * shared.lead_time + shared.safety_stock
    return ContinuousPolicy(**asdict(shared), lot=rate * choice.cycle.item(), reorder_point=reorder_point)


def solve_periodic(
    item: Item,
    distribution: Distribution = "normal",
    *,
    lead_time: float | None = None,
    service_basis: ServiceBasis = "cycle",
    one_open_order: bool = False,
) -> PeriodicPolicy:
    """The cheapest (T, R, L). The paper's `service_basis` is "protection", which misses the fill rate asked for."""
    checks.one_of(Distribution, distribution=distribution)
    checks.one_of(ServiceBasis, service_basis=service_basis)
    if item.annual_demand == 0:
        return PeriodicPolicy(**asdict(_idle(item)), review_period=np.inf, order_up_to=0.0)

    def optimise(lead_times: Floats) -> _Choice:
        cycles = _cycles(item, lead_times, True, distribution, service_basis)
        cycle = cycles.best_cycle(lead_times * one_open_order, _STEPS)
        return _Choice(cycles, cycle, cycles.safety_stock(cycle))

    choice = _cheapest(item, lead_time, optimise)
    shared, cycle = _describe(item, choice), choice.cycle.item()
    order_up_to = choice.cycles.rate.item() * (cycle + shared.lead_time) + shared.safety_stock
    return PeriodicPolicy(**asdict(shared), review_period=cycle, order_up_to=order_up_to)


def annual_cost(
    item: Item, distribution: Distribution = "normal", *, lot: float, safety_factor: float, lead_time: float
) -> float:
    """The cost of any continuous-review policy, whether it meets the fill rate or not."""
    checks.one_of(Distribution, distribution=distribution)
    checks.positive(lot=lot, annual_demand=item.annual_demand)
    cycles = _cycles(item, _possible(item, lead_time), False, distribution)
    cost = cycles.cost_with(lot / cycles.rate, safety_factor * np.sqrt(cycles.lead_variance))
    return cost.item() * item.periods_per_year


def value_of_distribution(item: Item, review: Review = "continuous", *, service_basis: ServiceBasis = "cycle") -> float:
    """EVAI: what the `free` policy wastes in a year if demand is in fact normal."""
    checks.one_of(Review, review=review)
    if item.annual_demand == 0:
        return 0.0
    free: _Policy
    if review == "periodic":
        free = periodic = solve_periodic(item, "free", service_basis=service_basis)
        cycle, least = periodic.review_period, solve_periodic(item, service_basis=service_basis).cost
    else:
        free = continuous = solve_continuous(item, "free")
        cycle, least = continuous.lot * item.periods_per_year / item.annual_demand, solve_continuous(item).cost
    cycles = _cycles(item, np.array([free.lead_time]), review == "periodic", "normal")
    return cycles.cost_with(np.array([cycle]), np.array([free.safety_stock])).item() * item.periods_per_year - least


@dataclass(frozen=True, slots=True)
class _Choice:
    """The best policy at each of some lead times."""

    cycles: Cycles
    cycle: Floats
    safety_stock: Floats

    @property
    def cost(self) -> Floats:
        return self.cycles.cost_with(self.cycle, self.safety_stock)


def _cheapest(item: Item, lead_time: float | None, optimise: Callable[[Floats], _Choice]) -> _Choice:
    """The paper compares only the breakpoints, but the optimum can lie between two."""
    if lead_time is not None:
        return optimise(_possible(item, lead_time))
    saved = np.append(0, breakpoints(_options(item)))
    anchors = np.maximum(item.normal_lead_time - saved / item.days_per_period, 0)
    for _ in range(_ZOOMS):
        grid = np.unique(np.linspace(anchors[:-1], anchors[1:], _POINTS))[::-1]  # so that a tie crashes the least
        best = int(optimise(grid).cost.argmin())
        anchors = grid[np.clip([best - 1, best, best + 1], 0, len(grid) - 1)]
    return optimise(anchors[1:2])


def _possible(item: Item, lead_time: float) -> Floats:
    low, high = item.shortest_lead_time, item.normal_lead_time
    checks.require(
        low - SUM_NOISE <= lead_time <= high + SUM_NOISE, f"lead_time must be from {low:g} to {high:g} periods."
    )
    return np.array([lead_time], dtype=np.float64)


def _options(item: Item, copies: int = 1) -> CrashOptions:
    return CrashOptions.of([astuple(part) for part in item.parts], copies)


def _days_saved(item: Item, lead_times: Floats) -> Floats:
    return (item.normal_lead_time - lead_times) * item.days_per_period


def _cycles(item: Item, lead_times: Floats, periodic: bool, distribution: str, service_basis: str = "cycle") -> Cycles:
    each = np.ones_like(lead_times)
    options = _options(item, len(lead_times))
    return Cycles(
        periodic,
        distribution,
        service_basis,
        rate=each * item.annual_demand / item.periods_per_year,
        variance=each * item.sigma**2,
        lead_time=lead_times,
        lead_variance=lead_times * item.sigma**2,
        order_cost=item.order_cost + crash_cost(options, _days_saved(item, lead_times)),
        holding_cost=each * item.holding_cost / item.periods_per_year,
        shortage_share=each * max(1 - item.fill_rate, LEAST_RISK),
        backorder_fraction=each * item.backorder_fraction,
    )


def _describe(item: Item, choice: _Choice) -> _Policy:
    cycles, safety_stock = choice.cycles, choice.safety_stock.item()
    sd = cycles.sd(choice.cycle)
    shortage = shortage_at(choice.safety_stock, sd, cycles.distribution)
    warnings = {
        solver_notes.NEGATIVE_SAFETY_STOCK: safety_stock < -QUANTITY_NOISE,
        solver_notes.SEVERAL_ORDERS_OPEN: cycles.periodic and choice.cycle.item() < cycles.lead_time.item() - SUM_NOISE,
    }
    return _Policy(
        lead_time=cycles.lead_time.item(),
        days_cut=tuple(days_cut(_options(item), _days_saved(item, cycles.lead_time))[0].tolist()),
        crash_cost=cycles.order_cost.item() - item.order_cost,
        safety_stock=safety_stock,
        safety_factor=safety_stock / sd.item() if sd.item() else None,
        fill_rate=1 - (shortage / (cycles.rate * choice.cycle)).item(),
        cost=choice.cost.item() * item.periods_per_year,
        warnings=tuple(str(note) for note, applies in warnings.items() if applies),
    )


def _idle(item: Item) -> _Policy:
    return _Policy(lead_time=item.normal_lead_time, days_cut=(0.0,) * len(item.parts))
