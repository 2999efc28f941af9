"""Prunes what grows with every day. Decisions, purchase orders, demand and the current plan always stay."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from replen.db.database import open_database
from replen.db.results.retention import prune_backtests, prune_runs, thin_snapshots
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
        lines, runs = prune_runs(connection, cutoff)
        return Pruned(runs, lines, thin_snapshots(connection, cutoff), prune_backtests(connection, cutoff))
