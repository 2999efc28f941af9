"""Deletes what is older than a cutoff, and says how much that was."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, delete, exists, extract, func, select

from replen.db import tables
from replen.db.data.loads import SOURCE
from replen.messages.statuses import RunStatus


def prune_runs(connection: Connection, cutoff: datetime) -> tuple[int, int]:
    """Counts recommendations, then runs. One that was decided stays, with its run, to explain the decision."""
    runs, lines = tables.runs, tables.lines
    is_old = (runs.c.started_at < cutoff) & ~runs.c.is_current & (runs.c.status != RunStatus.RUNNING)
    old = select(runs.c.id).where(is_old)
    decided = exists().where(tables.decisions.c.recommendation_id == lines.c.recommendation_id)
    connection.execute(delete(tables.outlooks).where(tables.outlooks.c.run_id.in_(old)))
    gone = connection.execute(delete(lines).where(lines.c.run_id.in_(old), ~decided)).rowcount
    return gone, connection.execute(delete(runs).where(is_old, ~exists().where(lines.c.run_id == runs.c.id))).rowcount


def thin_snapshots(connection: Connection, cutoff: datetime) -> int:
    """Each item keeps the last snapshot of each month, from which a backtest can move its stock forward."""
    stock, later, loads = tables.stock, tables.stock.alias(), tables.loads
    old_reads = select(loads.c.id).where(loads.c.origin == SOURCE, loads.c.loaded_at < cutoff)
    next_count = (
        select(_month(func.min(later.c.date)))
        .where(later.c.item_id == stock.c.item_id, later.c.date > stock.c.date)
        .scalar_subquery()
    )
    superseded = stock.c.snapshot & stock.c.load_id.in_(old_reads) & (next_count == _month(stock.c.date))
    return connection.execute(delete(stock).where(superseded)).rowcount


def _month(day: Any) -> Any:
    return extract("year", day) * 12 + extract("month", day)


def prune_backtests(connection: Connection, cutoff: datetime) -> int:
    """The totals of every backtest stay, and the whole of the newest."""
    backtests, rows = tables.backtests, tables.backtest_items
    newest = connection.scalar(select(func.max(backtests.c.id)))
    old = select(backtests.c.id).where(backtests.c.made_at < cutoff, backtests.c.id != newest)
    return connection.execute(delete(rows).where(rows.c.backtest_id.in_(old))).rowcount
