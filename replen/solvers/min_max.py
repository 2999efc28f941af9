"""What ERPs do: at or below `min_stock`, order up to `max_stock`. What customers were promised is not there."""

import numpy as np

from replen.arrays import Notes, add_note
from replen.messages import solver_refusals
from replen.solvers.interface import Orders, Problem, Solver
from replen.tolerances import SUM_NOISE


def _solve(problem: Problem) -> Orders:
    items = problem.items
    promised = np.zeros(len(items)) if problem.promised is None else problem.promised
    position = problem.position.total - promised
    refusals: Notes = {}
    add_note(refusals, solver_refusals.NEEDS_MIN_AND_MAX, np.isnan(items.min_stock + items.max_stock))
    need = np.where(position <= items.min_stock + SUM_NOISE, np.fmax(items.max_stock - position, 0), 0.0)
    return Orders(
        need,
        {"order_up_to": items.max_stock, "customer_orders": np.where(promised > 0, promised, np.nan)},
        refusals=refusals,
        reorder_point=items.min_stock + promised,
        ceiling=items.max_stock + promised,
        safety_stock=items.min_stock + promised - problem.protected_demand if problem.explain else None,
    )


MIN_MAX = Solver(_solve, horizon=lambda items, settings, calendar: 0)
