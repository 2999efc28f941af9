"""Safety stock, minimum and maximum for an ERP's own reorder rules. It needs no stock, and stores nothing."""

from collections import Counter
from datetime import date
from functools import partial

import pandas as pd

from replen.arrays import Ints
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.inputs.chunk import load_chunk
from replen.inputs.context import Methods
from replen.messages import Message, errors, notices
from replen.messages.refusals import NO_STOCK_COUNT
from replen.records import Selection
from replen.records.studies import Listing
from replen.settings import Settings
from replen.simulation.levels import levels_of
from replen.steps.runtime.runner import Runner
from replen.steps.studies.starting_point import StartingPoint, starting_point
from replen.wording import counted


def levels(
    settings: Settings, selection: Selection, as_of: date | None = None, methods: Methods | None = None
) -> Listing:
    start, chunks = starting_point(settings, as_of, methods)
    parts = Runner(settings).each_chunk("Finding the levels", partial(_levels_of_chunk, start, selection), chunks)
    rows, left_out = pd.concat(rows for rows, _ in parts), sum((refused for _, refused in parts), Counter[Message]())
    if rows.empty:
        raise InvalidInput(errors.NO_ITEM_CHOSEN)
    said = [notices.LEFT_OUT.of(items=counted(count, "item"), reason=reason) for reason, count in left_out.items()]
    return Listing(start.context.as_of, rows.sort_values(["sku", "location"], ignore_index=True), start.warnings + said)


def _levels_of_chunk(
    start: StartingPoint, selection: Selection, runner: Runner, ids: Ints, label: str
) -> tuple[pd.DataFrame, Counter[Message]]:
    with open_database(start.context.settings).reading() as connection:
        loaded = load_chunk(connection, ids, start.context, waived=(NO_STOCK_COUNT,))
    wanted = selection.holds(loaded.labels).to_numpy()
    refused, labels = (
        Counter(filter(None, loaded.refusals[wanted])),
        loaded.labels.iloc[loaded.rows][wanted[loaded.rows]],
    )
    if labels.empty:
        return pd.DataFrame(), refused
    # A warehouse's levels need its shops, whether or not those are wanted.
    needed = wanted[loaded.rows] | loaded.chunk.items.is_transferred
    found = levels_of(loaded.chunk.take(needed), start.pool, start.context.planning).take(wanted[loaded.rows][needed])
    rows = labels[["sku", "location"]].assign(
        safety_stock=found.safety_stock, min_stock=found.min_stock, max_stock=found.max_stock
    )
    refused[notices.SOLVER_REFUSES] = int(rows["max_stock"].isna().sum())
    return rows.dropna(subset="max_stock"), +refused
