"""Past runs."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any, Self

from sqlalchemy import Row, select

from replen.db import tables
from replen.db.database import open_database
from replen.db.results.runs import calendar_of, run_or_current, update_run
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions


@dataclass(frozen=True, slots=True)
class RunSummary:
    run_id: int
    as_of: date
    status: str  # running, complete, failed or crashed
    is_current: bool
    scheduled: bool
    started_at: datetime
    seconds: float | None
    solver: str
    error: str | None
    period: str = ""
    lines: int = 0  # to order
    value: float = 0.0
    statuses: dict[str, int] = field(default_factory=dict)
    newest_demand: str | None = None
    warnings: list[str] = field(default_factory=list)
    remarks: dict[str, int] = field(default_factory=dict)
    untuned: bool = False

    @property
    def items(self) -> int:
        return sum(self.statuses.values())

    @classmethod
    def of(cls, run: Row[Any]) -> Self:
        return cls(
            run_id=run.id,
            as_of=run.as_of,
            status=run.status,
            is_current=run.is_current,
            scheduled=run.scheduled,
            started_at=run.started_at if run.started_at.tzinfo else run.started_at.replace(tzinfo=UTC),
            seconds=run.finished_at and (run.finished_at - run.started_at).total_seconds(),
            solver=run.settings["planning"]["solver"],
            error=run.error,
            period=calendar_of(run).describe() if run.calendar else "",
            **{name: value for name, value in (run.summary or {}).items() if name in cls.__dataclass_fields__},
        )


def past_runs(settings: Settings, limit: int) -> list[RunSummary]:
    """Newest first."""
    with open_database(settings).reading() as connection:
        return [
            RunSummary.of(run)
            for run in connection.execute(select(tables.runs).order_by(tables.runs.c.id.desc()).limit(limit))
        ]


def discard_run(settings: Settings, run_id: int) -> None:
    """Withdraws a run's undecided lines, so that a plan for an earlier date can become current."""
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        update_run(connection, run_or_current(connection, run_id).id, is_current=False)
