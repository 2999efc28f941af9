"""Makes a run's staged recommendations the current ones, in one transaction."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from replen.db import Connection
from replen.db.data.loads import LIVE_DAYS, latest_known_day
from replen.db.database import open_database
from replen.db.orders.decisions import lock_decisions
from replen.db.orders.doubts import read_doubts
from replen.db.results.outlooks import keep_outlooks_of
from replen.db.results.published import keep_published
from replen.db.results.recommendations import status_totals
from replen.db.results.runs import (
    complete_run,
    current_run,
    has_planned_any,
    lock_run,
    make_current,
    run_or_current,
    storable,
)
from replen.db.results.staging import finish_staging, order_totals, withhold_decided
from replen.errors import ReplenError
from replen.inputs.context import LoadContext
from replen.messages import Message, errors, notices
from replen.messages.statuses import RunStatus
from replen.planning.classes import abc_limits
from replen.records.runs import Run, RunSummary
from replen.registry import AUTO
from replen.steps.buying.settle import settle_decisions
from replen.steps.runs.stage import Staged
from replen.steps.runtime.progress import report
from replen.wording import counted, item_name

_MOST_REMARKS = 8


@dataclass(frozen=True, slots=True)
class Published:
    run: RunSummary
    trouble: Message | None = None  # why buyers get nothing from it


def publish(run_id: int, context: LoadContext, staged: list[Staged], warnings: list[Message]) -> Published:
    """A run for an earlier date than the current one's is stored, and does not take its place."""
    report("Publishing")
    with open_database(context.settings).writing() as connection:
        lock_decisions(connection)  # Another system's approval must land wholly before or after the change of run.
        run = lock_run(connection, run_id)
        if run.status == RunStatus.COMPLETE:  # An earlier try committed, but its answer was lost.
            return Published(RunSummary.of(run))
        finish_staging(connection, items := sum(part.items for part in staged))
        settle_decisions(connection, context.settings)
        period_start = context.calendar.opening_date(context.period)
        withhold_decided(connection, run_id, period_start, context.as_of, run.decision_id)
        summary = _summary(connection, run_id, context, staged)
        if run.status != RunStatus.RUNNING or sum(summary["statuses"].values()) != items:
            raise ReplenError(errors.LOST_HOLD.of(run_id=run_id))

        last, today = current_run(connection), context.settings.today()
        trouble = _why_kept_apart(connection, run, last, today)
        if trouble is None:
            make_current(connection, run_id)
            if last is not None and last.as_of > run.as_of:
                warnings = [*warnings, notices.FUTURE_PLAN_REPLACED.of(run_id=last.id, as_of=last.as_of)]
        keep_published(connection, run_id, context.as_of, context.calendar, is_current=trouble is None)
        keep_outlooks_of(connection, last.id if trouble and last else run_id)
        trouble = trouble or (None if has_planned_any(connection, run_id) else notices.NOTHING_PLANNED)
        warnings = [*warnings, *_doubts(connection, context), *filter(None, [trouble])]
        settings = storable(context.planning.stated_settings) | {"tuning": context.planning.tuning}
        complete_run(connection, run, context.calendar, settings, summary | {"warnings": list(map(str, warnings))})
        return Published(RunSummary.of(run_or_current(connection, run_id)), trouble)


def _why_kept_apart(connection: Connection, run: Run, last: Run | None, today: date) -> Message | None:
    if run.as_of > latest_known_day(connection, today) + timedelta(days=LIVE_DAYS):
        return notices.FAR_PLAN_KEPT_APART.of(run_id=run.id)
    # A plan for today is never out of date, whatever was planned for a day that has not come.
    if last is not None and last.as_of > run.as_of and run.as_of != today:
        return notices.LATER_PLAN_STAYS.of(as_of=last.as_of, run_id=run.id, later_id=last.id)
    return None


def _doubts(connection: Connection, context: LoadContext) -> list[Message]:
    lines = read_doubts(connection, context.as_of, context.settings.planning.match_days)
    items = counted(len({line.item_id for line in lines}), "item")
    return [notices.LINES_IN_DOUBT.of(items=items, example=item_name(one.sku, one.location)) for one in lines[:1]]


def _summary(connection: Connection, run_id: int, context: LoadContext, staged: list[Staged]) -> dict[str, Any]:
    count, value = order_totals(connection, run_id)
    return {
        "lines": count,
        "value": round(value, 2),
        "transfers": order_totals(connection, run_id, transfers=True)[0],
        "statuses": {status: total.items for status, total in status_totals(connection, run_id).items()},
        "newest_demand": context.newest_demand and context.newest_demand.isoformat(),
        "warnings": [],
        "remarks": dict(sum((part.remarks for part in staged), Counter[str]()).most_common(_MOST_REMARKS)),
        "untuned": context.settings.planning.solver == AUTO and not context.planning.tuning,
        "methods": context.methods.given if context.methods else {},
        "abc_limits": context.abc_limits or abc_limits(np.concatenate([part.yearly_values for part in staged])),
    }
