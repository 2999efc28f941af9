"""The joint cost, which separates by component, and its least. Everything is in units of the component."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from replen.arrays import Floats
from replen.solvers.assembly_rq.demand import Compound, Product, rate_nodes
from replen.solvers.reorder_point.lots import economic_lot
from replen.solvers.search import scan_and_refine

Coupling = Literal["time-average", "paper"]
LeadTimeDemand = Literal["compound", "product"]

CROWDED = 0.3  # lead-time demand per lot beyond which orders overlap
_SCAN_POINTS = 24
_INSTANT = 1e-9  # stands in for a lead time of 0


@dataclass(frozen=True)
class Components:
    coupling: str
    lead_time_demand: str
    min_safety_factor: float
    rate: Floats  # μ
    sigma: Floats
    order_cost: Floats  # s
    setup_cost: Floats  # A
    holding_cost: Floats  # h_m
    supplier_holding_cost: Floats  # h
    kit_holding_cost: Floats  # H
    lead_time: Floats  # the mean at `lead_time_lot`
    lead_time_lot: Floats
    exponent: Floats  # θ
    backorder_fraction: Floats  # β
    lost_sale_cost: Floats  # π
    backorder_cost: Floats  # once per unit
    waiting_cost: Floats  # per unit backordered and period

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats]:
        return rate_nodes(self.rate, self.sigma)

    @property
    def economic_lot(self) -> Floats:
        return economic_lot(
            self.order_cost + self.setup_cost, self.rate, self.holding_cost + self.supplier_holding_cost
        )

    def demand(self, lot: Floats) -> Compound:
        """Over the lead time that this lot has."""
        lead_time = np.maximum(self.lead_time * (lot / self.lead_time_lot) ** self.exponent, _INSTANT)
        if self.lead_time_demand == "product":
            return Product(self.rate, self.sigma, lead_time, *self._nodes)
        return Compound(self.rate, self.sigma, lead_time)

    def shortage_weight(self, lot: Floats, demand: Compound) -> Floats:
        """w: the cost per period of one more unit short in each cycle."""
        waits, leaves = self.backorder_fraction, 1 - self.backorder_fraction
        if self.coupling == "paper":
            idle_kits = self.rate * np.maximum(self.kit_holding_cost - self.holding_cost, 0)
        else:
            idle_kits = waits * demand.scale * self.kit_holding_cost
        penalties = self.rate * (leaves * self.lost_sale_cost + waits * self.backorder_cost)
        return leaves * self.holding_cost + (penalties + waits * demand.scale * self.waiting_cost + idle_kits) / lot

    def best_level(self, lot: Floats) -> Floats:
        """The cheapest reorder point for this lot."""
        demand = self.demand(lot)
        level = demand.level_for_odds(self.shortage_weight(lot, demand) / self.holding_cost)
        return np.maximum(level, demand.mean + self.min_safety_factor * demand.sd)

    def supplier_cost(self, lot: Floats) -> Floats:
        """Set-up and holding, per period."""
        return self.rate * self.setup_cost / lot + self.supplier_holding_cost * lot / 2

    def manufacturer_cost(self, lot: Floats, level: Floats) -> Floats:
        """Each component bears the cost of the others' stock that waits for it."""
        demand = self.demand(lot)
        shortages = self.shortage_weight(lot, demand) * demand.shortage(level)
        return self.rate * self.order_cost / lot + self.holding_cost * (lot / 2 + level - demand.mean) + shortages

    def best_lot(self, low: Floats, high: Floats, steps: int) -> Floats:
        """The lot of least joint cost between two bounds."""

        def joint_cost(logarithm: Floats) -> Floats:
            lot = np.exp(logarithm)
            return self.supplier_cost(lot) + self.manufacturer_cost(lot, self.best_level(lot))

        return np.exp(scan_and_refine(joint_cost, np.log(low), np.log(high), _SCAN_POINTS, steps))
