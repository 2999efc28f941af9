"""A run, as it is stored and as it is shown."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any, Self

from replen.messages.statuses import RunStatus
from replen.periods import Calendar


@dataclass(frozen=True, slots=True)
class Run:
    id: int
    as_of: date
    as_of_given: bool
    scheduled: bool
    status: RunStatus
    is_current: bool
    started_at: datetime
    finished_at: datetime | None
    settings: dict[str, Any]
    error: str | None
    ui_url: str | None
    # These have their values once it is complete.
    calendar: Calendar
    period_start: date  # the earliest day that counts in the period that it planned
    load_id: int  # the last load and the last decision that it knew
    decision_id: int
    summary: dict[str, Any]

    @property
    def newest_demand(self) -> date | None:
        newest = self.summary["newest_demand"]
        return date.fromisoformat(newest) if newest else None


@dataclass(frozen=True, slots=True)
class RunSummary:
    """As `runs --format json` lists it."""

    run_id: int
    as_of: date
    status: RunStatus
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
    transfers: int = 0  # lines to send between locations
    ui_url: str | None = None  # of its flow run, on a Prefect server that lasts

    @property
    def items(self) -> int:
        return sum(self.statuses.values())

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls(
            run_id=run.id,
            as_of=run.as_of,
            status=run.status,
            is_current=run.is_current,
            scheduled=run.scheduled,
            started_at=run.started_at if run.started_at.tzinfo else run.started_at.replace(tzinfo=UTC),
            seconds=(run.finished_at - run.started_at).total_seconds() if run.finished_at else None,
            solver=run.settings["planning"]["solver"],
            error=run.error,
            ui_url=run.ui_url,
            period=run.calendar.describe() if run.summary else "",
            **{name: value for name, value in run.summary.items() if name in cls.__dataclass_fields__},
        )
