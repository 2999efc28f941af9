"""Reads all that a chunk needs in one transaction, and sets aside the items that cannot be planned."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints, KnownDemand, Notes, add_note
from replen.db import Connection
from replen.inputs.context import LoadContext
from replen.inputs.customer_orders import load_customer_orders
from replen.inputs.demand import Demand, load_demand
from replen.inputs.drivers import load_overrides
from replen.inputs.imported import load_imported
from replen.inputs.life_cycle import Holdings, handovers_to, never_moved, taken_over, with_new_products
from replen.inputs.offers import Sellers
from replen.inputs.outside_use import outside_use
from replen.inputs.padding import by_period
from replen.inputs.position import CountedPosition, counted_position, load_counts, oldest_count, with_dated_stock
from replen.inputs.products import Products, Refusals, load_products, with_class_targets
from replen.messages import Message, input_notes
from replen.messages.refusals import ASSEMBLED, INACTIVE, NO_STOCK_COUNT, WAREHOUSE_NOT_PLANNED
from replen.network import Network
from replen.planning.context import Chunk


@dataclass(frozen=True, slots=True)
class LoadedChunk:
    labels: pd.DataFrame  # id, sku, location, supplier, category and supplied_from of every item asked for
    refusals: Refusals
    inactive: pd.DataFrame  # stock, on_order and unit_cost of the inactive items that have a count, by row
    # The rest concern only the items that can be planned.
    chunk: Chunk
    sellers: Sellers
    counted: CountedPosition
    assumed: Notes
    figures: dict[str, Floats]
    later_demand: Floats  # what a backtest has to meet; no columns in a plan

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(~self.refusals.astype(bool))


def load_chunk(
    connection: Connection, ids: Ints, context: LoadContext, waived: Collection[Message] = ()
) -> LoadedChunk:
    """An item stays whose only fault is `waived`, as when a forecast needs no stock count."""
    products, demand, own = _load(connection, ids, context)
    products = with_class_targets(products, demand.history, context)
    new = never_moved(connection, products, products.plannable & ~own.counted.has_count, context)
    if len(handovers := handovers_to(ids, context)):
        old_products, _, old = _load(connection, np.unique(handovers["old_id"]), context)
        own = taken_over(own, old, handovers, old_products.items.last_day, demand.history, context)
    held = with_new_products(own.counted, new, ids, context)
    known = KnownDemand(
        own.customer_orders, load_overrides(connection, products.rows), load_imported(connection, products, context)
    )
    refusals = products.refusals.copy()
    if not context.is_backtest:
        refusals[products.plannable & ~held.has_count] = NO_STOCK_COUNT
    for cause in waived:
        refusals[refusals == np.array(cause)] = None
    items, expiring = products.items, held.position.expiring
    items, sources = products.offers.completed(
        items if expiring is None else with_dated_stock(items, expiring.sum(axis=1) > 0)
    )
    assumed, network = products.assumed | demand.notes, Network.of(items)
    if network.depth.any():
        _refuse_with_warehouses(refusals, network, waived)
        sells = ~network.supplies | (demand.history.demand > 0).any(axis=1)
        of_sales = input_notes.OF_OWN_SALES | {note.code for note in demand.notes}
        assumed = {note: mask & (sells | (note.code not in of_sales)) for note, mask in assumed.items()}

    period = context.period
    coming = own.sold[own.sold["day"] >= context.day]
    columns = context.calendar.period_of(coming["day"]) - period
    width = max(context.end_period - period, 0)
    later = by_period(coming["row"].to_numpy(), columns, coming["quantity"].to_numpy(), len(ids), width)

    planned = ~refusals.astype(bool)
    if not planned.all() and not context.is_backtest:
        # An assembled product's stock counts as that of its components, and a replaced one's as the new one's.
        takes_space = refusals != np.array(ASSEMBLED)
        if context.successions:
            takes_space &= ~np.isin(ids, context.successions.handovers["old_id"])
        outside = outside_use(products.items, held.position, planned, takes_space)
        held = held.replace(position=held.position.replace(outside=outside))
    rows = slice(None) if planned.all() else planned
    return LoadedChunk(
        labels=products.rows[["id", "sku", "location", "supplier", "category", "supplied_from"]],
        sellers=products.offers.sellers.take(rows),
        refusals=refusals,
        inactive=pd.DataFrame(
            {
                "stock": held.position.stock,
                "on_order": held.position.arrivals.sum(axis=1),
                "unit_cost": products.items.unit_cost,
            }
        )[(refusals == INACTIVE) & held.has_count],
        chunk=Chunk(items, demand.history, known, sources).take(rows),
        counted=held.take(rows),
        assumed={note: mask[rows] for note, mask in assumed.items()},
        figures={name: values[rows] for name, values in (products.learnt.figures | held.figures).items()},
        later_demand=later[rows],
    )


def _refuse_with_warehouses(refusals: Refusals, network: Network, waived: Collection[Message]) -> None:
    """A shop cannot be sent anything from a stock that is not known."""
    for rows in () if NO_STOCK_COUNT in waived else network.tiers[1:]:
        for row in rows[refusals[network.warehouse[rows]].astype(bool) & ~refusals[rows].astype(bool)]:
            cause = refusals[network.warehouse[row]]
            refusals[row] = cause if cause.code == WAREHOUSE_NOT_PLANNED.code else WAREHOUSE_NOT_PLANNED.of(cause=cause)


def _load(connection: Connection, ids: Ints, context: LoadContext) -> tuple[Products, Demand, Holdings]:
    products = load_products(connection, ids, context)
    counts = load_counts(connection, products, context)
    demand = load_demand(connection, products, context, since=oldest_count(counts, context))
    held = counted_position(connection, products, counts, demand.sold, context)
    firm, late = load_customer_orders(connection, products.links, len(ids), context)
    add_note(held.notes, input_notes.LATE_CUSTOMER_ORDERS, late > 0)
    held.figures["late_customer_orders"] = np.where(late > 0, late, np.nan)
    return products, demand, Holdings(held, firm, demand.sold)
