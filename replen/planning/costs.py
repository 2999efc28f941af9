"""Fills in the costs that a user did not give, and says what was assumed."""

import numpy as np

from replen.arrays import Items, Notes, add_note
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
    add_note(assumed, f"Assumed a holding cost of {rate * 100:g}% of the price a year.", no_holding)
    add_note(assumed, "Assumed a price of 1.", no_holding & no_price)

    no_shortage = np.isnan(items.shortage_cost)
    no_target = no_shortage & np.isnan(items.service_level) & np.isnan(items.fill_rate)
    service_level = np.where(no_target, ASSUMED_SERVICE_LEVEL, items.service_level)
    target = np.fmax(service_level, items.fill_rate)
    shortage = np.where(no_shortage, holding * target / (1 - target), items.shortage_cost)
    add_note(assumed, f"Assumed a service level of {ASSUMED_SERVICE_LEVEL:.0%}.", no_target)
    add_note(assumed, "Assumed the shortage cost that the service target implies.", no_shortage & ~no_target)

    add_note(assumed, "Assumed no cost per order.", np.isnan(items.order_cost) & (items.supplier_order_cost == 0))
    completed = items.replace(
        order_cost=np.nan_to_num(items.order_cost),
        holding_cost=holding,
        shortage_cost=shortage,
        service_level=service_level,
        shortage_derived=items.shortage_derived | no_shortage,
    )
    return completed, assumed
