"""Prunes what grows with every day. Decisions, purchase orders, demand and the current plan always stay."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, delete, exists, extract, func, select

from replen.db import tables
from replen.db.data.loads import SOURCE
from replen.db.database import open_database
from replen.settings import Settings


@dataclass(frozen=True, slots=True)
class Pruned:
    runs: int
    lines: int
    snapshots: int
    backtest_rows: int


def prune(settings: Settings, now: datetime | None = None) -> Pruned:
    cutoff = (now or datetime.now(UTC)) - timedelta(days=settings.schedule.keep_days)
    with open_database(settings).writing() as connection:
        lines, runs = _prune_runs(connection, cutoff)
        return Pruned(runs, lines, _thin_snapshots(connection, cutoff), _prune_backtests(connection, cutoff))


def _prune_runs(connection: Connection, cutoff: datetime) -> tuple[int, int]:
    """A line that someone decided on stays, with its run, so that each decision can still be explained."""
    runs, lines = tables.runs, tables.lines
    is_old = (runs.c.started_at < cutoff) & ~runs.c.is_current & (runs.c.status != "running")
    old = select(runs.c.id).where(is_old)
    decided = exists().where(tables.decisions.c.recommendation_id == lines.c.recommendation_id)
    connection.execute(delete(tables.outlooks).where(tables.outlooks.c.run_id.in_(old)))
    gone = connection.execute(delete(lines).where(lines.c.run_id.in_(old), ~decided)).rowcount
    return gone, connection.execute(delete(runs).where(is_old, ~exists().where(lines.c.run_id == runs.c.id))).rowcount


def _thin_snapshots(connection: Connection, cutoff: datetime) -> int:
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


def _prune_backtests(connection: Connection, cutoff: datetime) -> int:
    """The totals of every backtest stay, and the whole of the newest."""
    backtests, rows = tables.backtests, tables.backtest_items
    newest = connection.scalar(select(func.max(backtests.c.id)))
    old = select(backtests.c.id).where(backtests.c.made_at < cutoff, backtests.c.id != newest)
    return connection.execute(delete(rows).where(rows.c.backtest_id.in_(old))).rowcount
