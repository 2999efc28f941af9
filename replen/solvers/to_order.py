"""For products that are not stocked: order only what backorders and firm customer orders call for."""

import numpy as np

from replen.solvers.interface import Orders, Problem, Solver


def _solve(problem: Problem) -> Orders:
    # The forecast of such an item holds its firm orders alone. Everything on order counts, however late, because
    # a second order for the same customer would be left on the shelf.
    firm = problem.protected_demand
    return Orders(
        np.maximum(firm - problem.position.total, 0), {"customer_orders": firm}, safety_stock=np.zeros(len(firm))
    )


TO_ORDER = Solver(_solve, horizon=lambda items, settings, calendar: int((items.lead_time + items.review).max()))
