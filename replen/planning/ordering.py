"""From a tier to its lines: the choice of supplier, the solvers, moves from other locations, and the rules."""

from dataclasses import replace

import numpy as np

from replen.arrays import add_note
from replen.messages import supply_notes
from replen.planning.doubts import with_doubts
from replen.planning.network.moves import Spare, with_moves
from replen.planning.plan import ExtraLines, Grounds, Plan
from replen.planning.run_down import apply_rules_until_last_day
from replen.planning.solving import solve
from replen.planning.sourcing.lines import order_from_all
from replen.planning.sourcing.roles import Roles
from replen.planning.tier import Tier
from replen.solvers.interface import Problem

_HALF_A_UNIT = 0.5


def plan_tier(tier: Tier, spare: Spare | None = None) -> Plan:
    """`spare` is the stock that other locations could send."""
    problem, moves = tier.problem, None
    roles = Roles.of(problem, tier.sources) if tier.sources and len(tier.sources.row) else None
    asked = roles.for_solvers(problem) if roles else problem
    orders, planned = solve(replace(tier, problem=asked))
    lead_time, free = asked.items.lead_time, planned & ~problem.position.decided
    if orders.lead_time is not None:
        lead_time = np.where(np.isnan(orders.lead_time), lead_time, orders.lead_time).astype(np.int64)
    if spare is not None:
        problem, orders, moves = with_moves(problem, orders, free & tier.order_day, spare)
    if roles:
        problem, plan = order_from_all(problem, roles, orders, free, lead_time)
    else:
        quantities = apply_rules_until_last_day(problem, orders, free & tier.order_day, lead_time)
        plan = Plan(orders, quantities, lead_time, planned)
    lines = [(slice(None), one) for one in (plan.extra, moves) if one is not None and len(one.row)]
    plan = plan.replace(planned=planned, extra=ExtraLines.gather(lines, len(tier)) if lines else None)
    if tier.doubts is not None:
        for_stock = plan.quantity > np.maximum(problem.owed, 0)
        plan = plan.replace(quantities=with_doubts(plan.quantities, tier.doubts, for_stock))
    return _with_grounds(plan, problem, tier) if problem.explain else plan


def _with_grounds(plan: Plan, problem: Problem, tier: Tier) -> Plan:
    size, quantities, dated = len(tier), plan.quantities, tier.problem.dated
    unsold = np.zeros(size) if dated is None else dated.total - tier.problem.position.total
    add_note(quantities.notes, supply_notes.EXPIRES_UNSOLD, noted := unsold >= _HALF_A_UNIT)
    if noted.any():
        quantities.figures["unsold"] = np.where(noted, unsold, np.nan)
    if plan.extra is not None and (is_move := plan.extra.terms.is_transferred).any():
        moved = np.bincount(plan.extra.row, plan.extra.quantities.quantity * is_move, size)
        add_note(quantities.notes, supply_notes.WITH_MOVE, moved > 0)
        quantities.figures["moved"] = np.where(moved > 0, moved, np.nan)
    echelon = tier.echelon
    cushion, is_warehouse = (
        (echelon.cushion, echelon.is_warehouse) if echelon else (np.zeros(size), np.zeros(size, bool))
    )
    return plan.replace(grounds=Grounds(problem.forecast, problem.position, unsold, cushion, is_warehouse))
