"""What the buyer's decisions and the last run leave for this one."""

import numpy as np

from replen.arrays import Floats, Ints, Position
from replen.db import Connection
from replen.db.orders.decisions import decided_among
from replen.db.results.runs import current_run
from replen.db.results.staging import read_reviews
from replen.db.sql.bulk import day_numbers
from replen.inputs.context import LoadContext


def with_decisions(connection: Connection, position: Position, ids: Ints, context: LoadContext) -> Position:
    """The position with the items that are already decided, and each periodic item's next review."""
    decided = decided_among(connection, ids.tolist(), context.calendar.opening_date(context.period), context.as_of)
    return position.replace(decided=np.isin(ids, decided), next_review=_reviews_due(connection, ids, context))


def _reviews_due(connection: Connection, ids: Ints, context: LoadContext) -> Floats:
    last = current_run(connection)
    if last is None or last.as_of > context.as_of:
        return np.full(len(ids), np.nan)
    found = read_reviews(connection, last.id, ids).set_index("item_id").reindex(ids)
    is_later = context.calendar.period_on(last.as_of) < context.period
    moves_on = (found["held"] == 1) & found["next_review"].notna() & is_later
    days = np.where(moves_on, day_numbers(found["next_review"]), day_numbers(found["review_due"]))
    return np.where(np.isnan(days), np.nan, context.calendar.period_of(np.nan_to_num(days)))
