"""For products that are not stocked: order only what backorders and firm customer orders call for."""

import numpy as np

from replen.solvers.interface import Orders, Problem, Solver


def _solve(problem: Problem) -> Orders:
    # The forecast of such an item holds its firm orders alone. Everything on order counts, however late, because
    # a second order for the same customer would be left on the shelf.
    items = problem.items
    periods = np.arange(problem.forecast.mean.shape[1])
    firm = np.sum(problem.forecast.mean, axis=1, where=periods < (items.lead_time + items.review)[:, None])
    return Orders(np.maximum(firm - problem.position.total, 0), {"customer_orders": firm})


TO_ORDER = Solver(_solve, horizon=lambda items, settings, calendar: int((items.lead_time + items.review).max()))
