"""A reorder point that is robust to lead-time scenarios (Tamura, Morizawa and Nagasawa 2010)."""

from replen.solvers.scenario_rq.model import (
    BackorderCostPolicy,
    ShortageRatePolicy,
    solve_backorder_cost,
    solve_shortage_rate,
)

__all__ = ["BackorderCostPolicy", "ShortageRatePolicy", "solve_backorder_cost", "solve_shortage_rate"]
