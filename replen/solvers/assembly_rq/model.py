"""The (Q, r) policies of one product's components, under continuous review. All rates share one period."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats
from replen.messages import solver_notes
from replen.solvers.assembly_rq.costs import CROWDED, Components, Coupling, LeadTimeDemand
from replen.solvers.reorder_point import checks
from replen.solvers.reorder_point.lots import lots_to_cover

_STEPS = 36


@dataclass(frozen=True, slots=True, kw_only=True)
class Component:
    """Costs and quantities are per unit of the component."""

    order_cost: float  # s
    holding_cost: float  # h_m
    lead_time: float  # the mean at `lead_time_lot`; at a lot of 1 it is 1 / λ
    lead_time_lot: float = 1.0
    lead_time_exponent: float = 0.0  # θ
    supplier_setup_cost: float = 0.0  # A
    supplier_holding_cost: float = 0.0  # h
    usage: float = 1.0  # units in one product

    def __post_init__(self) -> None:
        checks.positive(holding_cost=self.holding_cost, usage=self.usage)
        checks.positive(lead_time=self.lead_time, lead_time_lot=self.lead_time_lot)
        checks.not_negative(order_cost=self.order_cost, lead_time_exponent=self.lead_time_exponent)
        checks.not_negative(
            supplier_setup_cost=self.supplier_setup_cost, supplier_holding_cost=self.supplier_holding_cost
        )
        checks.require(self.order_cost + self.supplier_setup_cost > 0, "Give an order_cost or a supplier_setup_cost.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Assembly:
    """Demand and its costs are per unit of the product."""

    components: Sequence[Component]
    mean: float  # μ, per period
    sigma: float
    backorder_fraction: float = 1.0  # β
    lost_sale_cost: float = 0.0  # π
    backorder_cost: float = 0.0  # once per unit; the paper has none
    coupling: Coupling = "time-average"
    lead_time_demand: LeadTimeDemand = "compound"

    def __post_init__(self) -> None:
        checks.require(self.components, "An assembly needs at least one component.")
        checks.not_negative(mean=self.mean, sigma=self.sigma)
        checks.not_negative(lost_sale_cost=self.lost_sale_cost, backorder_cost=self.backorder_cost)
        checks.share(backorder_fraction=self.backorder_fraction)
        checks.one_of(Coupling, coupling=self.coupling)
        checks.one_of(LeadTimeDemand, lead_time_demand=self.lead_time_demand)
        suits = self.coupling == "paper" or self.lead_time_demand == "compound"
        checks.require(suits, 'lead_time_demand="product" needs coupling="paper".')


@dataclass(frozen=True, slots=True)
class ComponentPolicy:
    lot: float  # Q
    reorder_point: float  # r
    safety_factor: float  # k
    lead_time: float  # the mean at this lot
    lead_time_demand: float
    lead_time_sigma: float  # of demand over the lead time
    shortage: float  # B, per cycle

    def order(self, position: float) -> float:
        """What to order at this inventory position, which is net of backordered products."""
        return self.lot * float(lots_to_cover(self.reorder_point - position, self.lot)) if self.lot else 0.0


@dataclass(frozen=True, slots=True)
class Policy:
    components: tuple[ComponentPolicy, ...]
    supplier_cost: float  # per period, as is the next
    manufacturer_cost: float
    fill_rate: float  # approximate
    warnings: tuple[str, ...] = ()

    @property
    def joint_cost(self) -> float:
        return self.supplier_cost + self.manufacturer_cost


def solve(assembly: Assembly, *, min_safety_factor: float = 0.0) -> Policy:
    """The lots and reorder points of least joint cost."""
    if assembly.mean == 0:
        return Policy((ComponentPolicy(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0),) * len(assembly.components), 0.0, 0.0, 1.0)
    components = _components(assembly, min_safety_factor)
    low, high = components.economic_lot / 1000, components.economic_lot * 100
    _level_at(components, low, min_safety_factor, "min_safety_factor")
    lot = components.best_lot(low, high, _STEPS)
    unpriced = assembly.backorder_fraction == 1 and assembly.backorder_cost == 0 and min_safety_factor <= 0
    return _describe(
        components, lot, components.best_level(lot), (str(solver_notes.FREE_SHORTAGES),) if unpriced else ()
    )


def evaluate(assembly: Assembly, lots: ArrayLike, safety_factors: ArrayLike) -> Policy:
    """The costs of a given lot and safety factor for each component."""
    lot, factors = np.asarray(lots, dtype=np.float64), np.asarray(safety_factors, dtype=np.float64)
    count = len(assembly.components)
    checks.require(lot.shape == factors.shape == (count,), f"Give {count} lots and {count} safety factors.")
    checks.positive(mean=assembly.mean, **{f"lots[{place}]": size for place, size in enumerate(lot)})
    components = _components(assembly, 0.0)
    return _describe(components, lot, _level_at(components, lot, factors, "A safety factor"), ())


def _level_at(components: Components, lot: Floats, safety_factor: Floats | float, name: str) -> Floats:
    demand = components.demand(lot)
    level = demand.mean + safety_factor * demand.sd
    checks.require((np.isfinite(level) & (level >= 0)).all(), f"{name} allows a reorder point below 0. Raise it.")
    return level


def _components(assembly: Assembly, min_safety_factor: float) -> Components:
    def column(name: str) -> Floats:
        return np.array([getattr(component, name) for component in assembly.components], dtype=np.float64)

    usage, holding_cost = column("usage"), column("holding_cost")
    return Components(
        assembly.coupling,
        assembly.lead_time_demand,
        min_safety_factor,
        rate=assembly.mean * usage,
        sigma=assembly.sigma * usage,
        order_cost=column("order_cost"),
        setup_cost=column("supplier_setup_cost"),
        holding_cost=holding_cost,
        supplier_holding_cost=column("supplier_holding_cost"),
        kit_holding_cost=holding_cost @ usage / usage,
        lead_time=column("lead_time"),
        lead_time_lot=column("lead_time_lot"),
        exponent=column("lead_time_exponent"),
        backorder_fraction=np.full_like(usage, assembly.backorder_fraction),
        lost_sale_cost=assembly.lost_sale_cost / usage,
        backorder_cost=assembly.backorder_cost / usage,
        waiting_cost=np.zeros_like(usage),
    )


def _describe(components: Components, lot: Floats, level: Floats, warnings: tuple[str, ...]) -> Policy:
    demand = components.demand(lot)
    shortage = demand.shortage(level)
    columns = [lot, level, (level - demand.mean) / demand.sd, demand.lead_time, demand.mean, demand.sd, shortage]
    return Policy(
        tuple(ComponentPolicy(*row) for row in np.column_stack(columns).tolist()),
        float(components.supplier_cost(lot).sum()),
        float(components.manufacturer_cost(lot, level).sum()),
        max(1 - float(np.sum(shortage / lot)), 0.0),
        (*warnings, str(solver_notes.ORDERS_OVERLAP)) if (demand.mean > CROWDED * lot).any() else warnings,
    )
