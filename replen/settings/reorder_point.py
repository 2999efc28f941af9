"""Settings of the reorder-point solvers, and of what is learnt from purchase orders."""

from typing import Literal, Self

from pydantic import Field, model_validator

from replen.settings.section import Section


class DynamicRq(Section):
    variant: Literal["lots", "single-lot", "order-up-to"] = Field(
        "lots", description="Below the reorder point, order enough `lots`, a `single-lot`, or `order-up-to` a level"
    )


class ScenarioRq(Section):
    approach: Literal["auto", "shortage-rate", "backorder-cost"] = Field(
        "auto", description="shortage-rate or backorder-cost; auto takes the second where `backorder_cost` is given"
    )
    method: Literal["robust", "expected", "closeness", "max-lead", "mean-lead"] = Field(
        "robust", description="robust, or a baseline: expected, closeness, max-lead or mean-lead"
    )
    zeta: float = Field(0.0, ge=0, le=1, description="ζ: 0 tolerates more in rarer scenarios, 1 treats all alike")
    nu: float = Field(0.0, lt=1, description="ν: above 0, moves tolerance from the rare scenarios to the likely ones")


class Crashing(Section):
    distribution: Literal["normal", "free"] = Field(
        "normal", description="normal, or free for the worst demand with the forecast's mean and spread"
    )
    service_basis: Literal["cycle", "protection"] = Field(
        "cycle", description="`crashing-periodic` measures shortages against a cycle's demand, or the protection's"
    )
    one_open_order: bool = Field(False, description="`crashing-periodic` reviews no more often than the lead time")


class AssemblyRq(Section):
    coupling: Literal["time-average", "paper"] = Field(
        "time-average", description="How stock that waits for a missing component is counted: time-average or paper"
    )
    lead_time_demand: Literal["compound", "product"] = Field(
        "compound", description="compound: periods are independent. product: one rate holds for the whole lead time"
    )
    min_safety_factor: float = Field(0.0, ge=0, le=10, description="Least safety stock, in standard deviations")

    @model_validator(mode="after")
    def _coupling_suits_demand(self) -> Self:
        if self.lead_time_demand == "product" and self.coupling != "paper":
            raise ValueError('lead_time_demand = "product" needs coupling = "paper"')
        return self


class Learning(Section):
    min_orders: int = Field(5, ge=2, description="Purchase orders needed to learn an item's or a supplier's record")
    scenarios: int = Field(5, ge=1, le=20, description="Most lead-time scenarios to learn for one item")
    quick_lead_time: float = Field(
        2.0, ge=0, description="Lead times of 0 are believed only where the others average at most this many periods"
    )
    overdue_cap: float = Field(
        3.0, ge=1, description="An overdue order counts as at most this many times the longest real lead time"
    )
