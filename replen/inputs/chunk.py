"""Reads all that a chunk needs in one transaction, and sets aside the items that cannot be planned."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from replen.arrays import Floats, Ints, Notes, Texts, add_note
from replen.inputs.context import LoadContext
from replen.inputs.demand import by_period, load_demand, load_known_demand
from replen.inputs.position import CountedPosition, holdings, load_counts, oldest_count
from replen.inputs.products import load_products
from replen.messages import input_notes
from replen.planning.context import Chunk


@dataclass(frozen=True, slots=True)
class Loaded:
    labels: pd.DataFrame  # id, sku, location and supplier of every item asked for
    blocked: Texts  # why each cannot be planned, or empty
    # The rest concern only the items that can be.
    chunk: Chunk
    holdings: CountedPosition
    assumed: Notes
    figures: dict[str, Floats]
    replayed_demand: Floats  # no columns in a plan

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(self.blocked == "")


def load_chunk(connection: Connection, ids: Ints, basis: LoadContext) -> Loaded:
    products = load_products(connection, ids, basis)
    counts = load_counts(connection, products, basis)
    demand = load_demand(connection, products, basis, since=oldest_count(counts, basis))
    held = holdings(products, counts, demand.sold, basis)
    blocked = products.blocked.copy()
    if not basis.is_backtest:
        blocked[(blocked == "") & ~held.counted] = "It has no stock count on or before this date. Import its stock."
    assumed = dict(products.assumed)
    add_note(assumed, input_notes.BORROWED_HISTORY, demand.borrowed)

    period = basis.context.period
    coming = demand.sold[demand.sold["day"] >= basis.day]
    columns = basis.calendar.period_of(coming["day"]) - period
    width = max(basis.end_period - period, 0)
    replayed = by_period(coming["row"].to_numpy(), columns, coming["quantity"].to_numpy(), len(ids), width)

    rows = slice(None) if (blocked == "").all() else blocked == ""
    return Loaded(
        labels=products.rows[["id", "sku", "location", "supplier"]],
        blocked=blocked,
        chunk=Chunk(products.items, demand.history, load_known_demand(connection, products, basis)).take(rows),
        holdings=held.take(rows),
        assumed={text: mask[rows] for text, mask in assumed.items()},
        figures={name: values[rows] for name, values in (products.learnt.figures | held.figures).items()},
        replayed_demand=replayed[rows],
    )
