"""Makes a supplier's order a whole number of containers."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.messages import rule_notes
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_until_next_delivery
from replen.planning.rules.knapsack import cheapest_filling
from replen.planning.rules.minimum import offer_of, shortfall
from replen.planning.rules.rounding import packs_for
from replen.tolerances import SUM_NOISE

_FULL = 0.99  # of a container
_NEARLY_EMPTY = 0.5  # a last container that is less full is saved, if the lots can spare that much
_WORTH_A_NOTE = 0.9


def fill_containers(draft: Draft) -> None:
    groups, items = draft.purchase_orders, draft.items
    if not ((items.container_volume > 0) & (draft.packs > 0)).any():
        return
    before = draft.packs.copy()
    _save_a_container(draft)
    size, used = _sizes(draft), _containers(draft)
    room = np.where(groups.any(draft.packs > 0), (np.ceil(used - SUM_NOISE) - used + SUM_NOISE) * size, 0)
    wanted = room - (1 - _FULL) * size
    rows = groups.where(draft.orderable & items.stocked & (wanted > 0)[groups.of])
    if rows.size:
        offer = offer_of(draft, rows, (items.volume * items.pack_size)[rows], room[groups.of[rows]])
        for places in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(groups.of[rows])) + 1):
            own, order = offer.take(places), groups.of[rows[places[0]]]
            if (target := min(wanted[order], float(own.packs.sum(axis=1) @ own.value))) > 0:
                draft.packs[rows[places]] += cheapest_filling(own, target, room[order]).packs
    count = {"containers": np.ceil(_containers(draft) - SUM_NOISE)[groups.of]}
    draft.note(rule_notes.JOINS_CONTAINERS, (draft.packs > 0) & (before == 0), **count)
    draft.note(rule_notes.FILLS_CONTAINERS, (draft.packs > before) & (before > 0), **count)
    draft.forget(draft.packs < before, rule_notes.ROUNDED_TO_PACKS, rule_notes.RAISED_TO_CYCLE)
    draft.note(rule_notes.CUT_TO_CONTAINERS, draft.packs < before, **count)


def note_containers(draft: Draft) -> None:
    if (draft.items.container_volume > 0).any():
        last = (_containers(draft) - SUM_NOISE)[draft.purchase_orders.of] % 1
        draft.note(
            rule_notes.CONTAINER_NOT_FULL,
            (draft.packs > 0) & (draft.items.container_volume > 0) & (last < _WORTH_A_NOTE),
            container_percent=np.rint(100 * last),
        )


def _sizes(draft: Draft) -> Floats:
    return draft.purchase_orders.most(np.nan_to_num(draft.items.container_volume))


def _containers(draft: Draft) -> Floats:
    """That each purchase order fills, with what was ordered earlier in this period; 0 where it goes in none."""
    volume = draft.purchase_orders.total((draft.units + draft.problem.position.ordered) * draft.items.volume)
    size = _sizes(draft)
    return np.divide(volume, size, out=np.zeros(len(size)), where=size > 0)


def _save_a_container(draft: Draft) -> None:
    """Takes an equal share off what each line has beyond its safety stock, its price break and the smallest order."""
    groups, items, used = draft.purchase_orders, draft.items, _containers(draft)
    over = np.where((used > 1) & (used % 1 < _NEARLY_EMPTY), np.maximum(used % 1 - SUM_NOISE, 0) * _sizes(draft), 0)
    spare = np.maximum(draft.packs - _least_packs(draft), 0) * (items.stocked & (items.price_breaks.counts == 0))
    spare_volume = groups.total(spare * items.pack_size * items.volume)
    share = np.divide(over, spare_volume, out=np.zeros(len(over)), where=spare_volume >= np.maximum(over, SUM_NOISE))
    before, draft.packs = draft.packs, draft.packs - np.ceil(spare * share[groups.of])
    draft.packs = np.where((shortfall(draft) > 0)[groups.of], before, draft.packs)


def _least_packs(draft: Draft) -> Floats:
    rows: Ints = np.arange(len(draft.items))
    orders, demand = draft.orders, demand_until_next_delivery(draft.problem, rows)
    level = demand + (0 if orders.safety_stock is None else np.maximum(np.nan_to_num(orders.safety_stock), 0))
    level = level if orders.reorder_point is None else np.fmax(level, orders.reorder_point)
    needed = packs_for(level - draft.problem.position.total, draft.packs > 0, draft.items)
    return np.asarray(np.maximum(needed, draft.fewest_packs))
