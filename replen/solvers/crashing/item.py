"""The inputs of the paper's four models."""

from collections.abc import Sequence
from dataclasses import dataclass

from replen.solvers.crashing.options import CrashOption
from replen.solvers.reorder_point import checks


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    annual_demand: float  # D
    sigma: float  # of one period's demand
    order_cost: float  # A
    holding_cost: float  # h, per unit and year
    fill_rate: float  # 1 − α
    parts: Sequence[CrashOption]  # the whole lead time, with the parts that cannot be shortened
    backorder_fraction: float = 1.0  # β
    periods_per_year: float = 52.0
    days_per_period: float = 7.0

    def __post_init__(self) -> None:
        checks.not_negative(annual_demand=self.annual_demand, sigma=self.sigma)
        checks.positive(order_cost=self.order_cost, holding_cost=self.holding_cost)
        checks.positive(periods_per_year=self.periods_per_year, days_per_period=self.days_per_period)
        checks.share(fill_rate=self.fill_rate, backorder_fraction=self.backorder_fraction)
        checks.require(self.parts, "parts must list at least one part of the lead time.")
        checks.require(self.fill_rate < 1 or self.sigma == 0, "A fill_rate of 1 is infeasible with uncertain demand.")
        checks.require(
            (1 - self.fill_rate) * self.backorder_fraction < 0.5,
            f"With a fill_rate of {self.fill_rate:g} the lot is unbounded: the cost falls for ever. Ask for over 0.5.",
        )

    @property
    def normal_lead_time(self) -> float:
        """L_0, in periods."""
        return sum(part.normal_days for part in self.parts) / self.days_per_period

    @property
    def shortest_lead_time(self) -> float:
        return sum(part.minimum_days for part in self.parts) / self.days_per_period
