"""The reorder point that an item's service targets call for, or its costs where it has no target."""

import numpy as np

from replen.arrays import Floats, Items, Mask, Notes, add_note
from replen.messages import solver_notes
from replen.solvers.reorder_point.lots import Lots
from replen.solvers.reorder_point.normal import Mixture

LEAST_RISK, _MOST_RISK = 1e-12, 1 - 1e-9


def lacks_target(items: Items) -> Mask:
    return np.asarray(np.isnan(items.service_level) & np.isnan(items.fill_rate))


def target_notes(items: Items) -> Notes:
    notes: Notes = {}
    add_note(notes, solver_notes.TARGET_FROM_COSTS, lacks_target(items))
    return notes


def economic_risk(items: Items, cycle: Floats) -> Floats:
    """The stock-out probability at which one more unit saves as much as it costs to hold.

    A backorder is paid for in every period, but a lost sale only once, after a whole `cycle` of holding.
    """
    holding = items.holding_cost * cycle / np.maximum(items.backorder_fraction * cycle, 1)
    return np.clip(holding / (holding + items.shortage_cost), LEAST_RISK, _MOST_RISK)


def target_level(items: Items, demand: Mixture, lots: Lots, *, per_cycle: bool = True) -> Floats:
    """With both targets, the level meets both.

    A `service_level` holds even in the worst period of a cycle if `per_cycle`, and else on average over its periods.
    """
    derived = lacks_target(items)
    # Backorders pile up over the whole band, while a further unit saves a lost sale only at the bottom of it.
    exposed = np.maximum(items.backorder_fraction * lots.band, np.minimum(lots.band, lots.review_demand))
    width = np.where(derived, exposed, 0.0 if per_cycle else lots.band)
    risk = np.where(derived, economic_risk(items, lots.delivery / lots.rate), 1 - items.service_level)
    shortage = (1 - items.fill_rate) * lots.delivery
    level = np.full(len(items), -np.inf)
    if (rows := ~np.isnan(risk)).any():
        level[rows] = demand.take(rows).level_for_risk(risk[rows], width[rows])
    if (rows := ~np.isnan(shortage)).any():
        level[rows] = np.maximum(level[rows], demand.take(rows).level_for_shortage(shortage[rows]))
    return level
