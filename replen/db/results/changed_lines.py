"""The recommendations that a buyer did not take as they were. They outlast the pruning of their runs."""

from datetime import date

import pandas as pd
from sqlalchemy import Connection, case, func, select

from replen.arrays import Ints
from replen.db.orders.decisions import ITS_LINE
from replen.db.sql.bulk import read_frame
from replen.db.sql.filters import among
from replen.db.tables import decisions, lines, runs
from replen.records.orders import Action, Outcome
from replen.registry import NETWORK


def read_changed_lines(connection: Connection, ids: Ints, first: date, last: date) -> pd.DataFrame:
    """item_id, as_of, recommended, decided, stock, on_order, unit_cost and figures. A line's last decision counts."""
    decided = case(
        (decisions.c.decision == Action.REJECT, 0.0), else_=func.coalesce(decisions.c.quantity, lines.c.quantity)
    )
    query = select(
        *lines.c["item_id", "stock", "on_order", "unit_cost", "lead_time", "figures"],
        runs.c.as_of,
        lines.c.quantity.label("recommended"),
        decided.label("decided"),
    )
    query = query.select_from(
        decisions.join(lines, ITS_LINE & (lines.c.number == 0)).join(runs, runs.c.id == lines.c.run_id)
    )
    stands = decisions.c.decision.in_([Action.APPROVE, Action.REJECT]) & (decisions.c.outcome == Outcome.DONE)
    query = query.where(stands, runs.c.as_of.between(first, last), among(connection, decisions.c.item_id, ids))
    # No demand row shows what a warehouse should have had.
    query = query.where(lines.c.forecast != NETWORK)
    found = read_frame(connection, query.order_by(decisions.c.id)).drop_duplicates(["item_id", "as_of"], keep="last")
    return found[(found["decided"] != found["recommended"]) & found["stock"].notna()]
