"""Fills in the costs that a user did not give, and says what was assumed."""

import numpy as np

from replen.arrays import Items, Notes, add_note
from replen.messages import input_notes
from replen.periods import Calendar
from replen.settings import Settings

ASSUMED_SERVICE_LEVEL = 0.95


def complete_costs(items: Items, settings: Settings, calendar: Calendar) -> tuple[Items, Notes]:
    """Leaves order, holding and shortage costs finite, and the last two above 0. `unit_cost` may stay NaN."""
    assumed: Notes = {}
    rate = settings.planning.holding_rate
    no_holding, no_price = np.isnan(items.holding_cost), np.isnan(items.unit_cost)
    price = np.where(no_price, 1.0, items.unit_cost)
    holding = np.where(no_holding, price * rate / calendar.periods_per_year, items.holding_cost)
    add_note(assumed, input_notes.ASSUMED_HOLDING_COST.of(percent=rate * 100), no_holding)
    add_note(assumed, input_notes.ASSUMED_PRICE, no_holding & no_price)

    no_shortage = np.isnan(items.shortage_cost)
    no_target = no_shortage & np.isnan(items.service_level) & np.isnan(items.fill_rate)
    service_level = np.where(no_target, ASSUMED_SERVICE_LEVEL, items.service_level)
    target = np.fmax(service_level, items.fill_rate)
    shortage = np.where(no_shortage, holding * target / (1 - target), items.shortage_cost)
    by_margin, waiting = no_target & (items.backorder_fraction < 1) & ~np.isnan(items.margin), items.backorder_fraction
    shortage = np.where(by_margin, waiting * shortage + (1 - waiting) * items.margin, shortage)
    add_note(assumed, input_notes.ASSUMED_LOST_MARGIN, by_margin)
    add_note(assumed, input_notes.ASSUMED_SERVICE_LEVEL.of(level=ASSUMED_SERVICE_LEVEL), no_target & ~by_margin)
    add_note(assumed, input_notes.ASSUMED_SHORTAGE_COST, no_shortage & ~no_target)

    add_note(assumed, input_notes.ASSUMED_NO_ORDER_COST, np.isnan(items.order_cost) & (items.supplier_order_cost == 0))
    completed = items.replace(
        order_cost=np.nan_to_num(items.order_cost),
        holding_cost=holding,
        waste_cost=np.where(np.isnan(items.waste_cost), price, items.waste_cost),
        shortage_cost=shortage,
        service_level=np.where(by_margin, np.nan, service_level),
        shortage_derived=items.shortage_derived | (no_shortage & ~by_margin),
    )
    return completed, assumed
