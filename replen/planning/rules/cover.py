"""Keeps a line within the stated `max_cover_days` and its shelf life, and flags any that outlasts its cover."""

import numpy as np

from replen.arrays import Mask
from replen.messages import rule_notes
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_until_next_delivery
from replen.planning.rules.rounding import packs_for
from replen.tolerances import QUANTITY_NOISE


def cut_to_cover(draft: Draft) -> None:
    """Cuts the solver's own lot, but not below the smallest order or the demand until the next delivery."""
    items = draft.items
    stated = ~np.isnan(items.max_cover_days) & items.stocked & (draft.packs > 0)
    if not stated.any():
        return
    unmet = demand_until_next_delivery(draft.problem, np.arange(len(items))) - draft.position
    fewest = np.where(draft.cover_room > QUANTITY_NOISE, draft.fewest_packs, 0)
    most = np.max([draft.most_packs, fewest, packs_for(unmet, stated, items)], axis=0)
    cut = stated & _has_forecast(draft) & (draft.packs > most)
    draft.packs = np.where(cut, most, draft.packs)
    draft.forget(cut & (most == 0))
    draft.forget(cut, rule_notes.ROUNDED_TO_PACKS)
    draft.note(rule_notes.CUT_TO_COVER, cut & (most > 0), cover_days=draft.cover_days)
    draft.note(rule_notes.HELD_BY_COVER, cut & (most == 0), cover_days=draft.cover_days)


def cut_to_shelf_life(draft: Draft) -> None:
    """To the nearest pack. An item that runs out gets its smallest order, if that saves more than it wastes."""
    items, weighed = draft.items, draft.orders.weighs_waste
    capped = np.isfinite(items.shelf_life) & items.stocked & (draft.packs > 0)
    capped = capped if weighed is None else capped & ~weighed
    if not capped.any():
        return
    smallest = draft.fewest_packs * draft.pack_yield
    sold = np.clip(draft.fresh_room, 0, smallest)
    has_target = ~np.isnan(np.fmax(items.service_level, items.fill_rate)) & (sold > 0)
    pays = has_target | (items.shortage_cost * sold > items.waste_cost * (smallest - sold))
    most = np.maximum(np.rint(draft.fresh_room / draft.pack_yield), packs_for(draft.problem.owed, capped, items))
    most = np.where(most >= draft.fewest_packs, most, draft.fewest_packs * (pays & draft.runs_out))
    cut = capped & _has_forecast(draft) & (draft.packs > most)
    draft.packs = np.where(cut, most, draft.packs)
    draft.forget(cut & (most == 0))
    draft.forget(cut, rule_notes.ROUNDED_TO_PACKS, rule_notes.CUT_TO_COVER)
    draft.note(rule_notes.CUT_TO_SHELF_LIFE, cut & (most > 0))
    draft.note(rule_notes.HELD_BY_SHELF_LIFE, cut & (most == 0))


def note_long_cover(draft: Draft) -> None:
    unsold = draft.packs * draft.pack_yield - draft.cover_room
    # Nobody can order less than a unit to avoid a fraction of one.
    outlasts = (draft.packs > 0) & (unsold >= np.minimum(draft.pack_yield, 1) - QUANTITY_NOISE) & _has_forecast(draft)
    problem, items = draft.problem, draft.items
    ends = items.last_day <= problem.calendar.first_day(problem.period + items.lead_time) + draft.cover_days
    draft.note(rule_notes.OUTLASTS_THE_PRODUCT, outlasts & ends, unsold_after_cover=unsold)
    draft.note(rule_notes.OUTLASTS_COVER, outlasts & ~ends, unsold_after_cover=unsold, cover_days=draft.cover_days)


def _has_forecast(draft: Draft) -> Mask:
    """A new product's forecast of 0 says nothing about how long its first order will last."""
    return np.asarray((draft.problem.forecast.method != "none") | draft.problem.forecast.mean.any(axis=1))
