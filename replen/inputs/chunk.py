"""Reads all that a chunk needs in one transaction, and sets aside the items that cannot be planned."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints, KnownDemand, Notes, add_note
from replen.db import Connection
from replen.inputs.context import LoadContext
from replen.inputs.customer_orders import load_customer_orders
from replen.inputs.demand import by_period, load_demand, load_overrides
from replen.inputs.outside_use import outside_use
from replen.inputs.position import CountedPosition, counted_position, load_counts, oldest_count
from replen.inputs.products import Refusals, load_products
from replen.messages import input_notes
from replen.messages.refusals import ASSEMBLED, INACTIVE, NO_STOCK_COUNT
from replen.planning.context import Chunk


@dataclass(frozen=True, slots=True)
class LoadedChunk:
    labels: pd.DataFrame  # id, sku, location and supplier of every item asked for
    refusals: Refusals
    inactive: pd.DataFrame  # stock, on_order and unit_cost of the inactive items that have a count, by row
    # The rest concern only the items that can be planned.
    chunk: Chunk
    counted: CountedPosition
    assumed: Notes
    figures: dict[str, Floats]
    later_demand: Floats  # what a backtest has to meet; no columns in a plan

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(~self.refusals.astype(bool))


def load_chunk(connection: Connection, ids: Ints, context: LoadContext) -> LoadedChunk:
    products = load_products(connection, ids, context)
    counts = load_counts(connection, products, context)
    demand = load_demand(connection, products, context, since=oldest_count(counts, context))
    held = counted_position(connection, products, counts, demand.sold, context)
    firm, late = load_customer_orders(connection, products.links, len(ids), context)
    known = KnownDemand(firm, load_overrides(connection, products.rows))
    add_note(held.notes, input_notes.LATE_CUSTOMER_ORDERS, late > 0)
    held.figures["late_customer_orders"] = np.where(late > 0, late, np.nan)
    refusals = products.refusals.copy()
    if not context.is_backtest:
        refusals[products.plannable & ~held.has_count] = NO_STOCK_COUNT
    assumed = dict(products.assumed)
    add_note(assumed, input_notes.BORROWED_HISTORY, demand.borrowed)

    period = context.period
    coming = demand.sold[demand.sold["day"] >= context.day]
    columns = context.calendar.period_of(coming["day"]) - period
    width = max(context.end_period - period, 0)
    later = by_period(coming["row"].to_numpy(), columns, coming["quantity"].to_numpy(), len(ids), width)

    planned = ~refusals.astype(bool)
    if not planned.all() and not context.is_backtest:
        # An assembled product's stock is already counted as that of its components.
        outside = outside_use(products.items, held.position, planned, refusals != np.array(ASSEMBLED))
        held = held.replace(position=held.position.replace(outside=outside))
    rows = slice(None) if planned.all() else planned
    return LoadedChunk(
        labels=products.rows[["id", "sku", "location", "supplier"]],
        refusals=refusals,
        inactive=pd.DataFrame(
            {
                "stock": held.position.stock,
                "on_order": held.position.arrivals.sum(axis=1),
                "unit_cost": products.items.unit_cost,
            }
        )[(refusals == INACTIVE) & held.has_count],
        chunk=Chunk(products.items, demand.history, known).take(rows),
        counted=held.take(rows),
        assumed={note: mask[rows] for note, mask in assumed.items()},
        figures={name: values[rows] for name, values in (products.learnt.figures | held.figures).items()},
        later_demand=later[rows],
    )
