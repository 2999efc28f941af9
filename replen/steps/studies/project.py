"""The forward plan: each chunk is rolled forward from the current plan, and its months are stored."""

from collections import Counter
from dataclasses import dataclass, fields
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from replen.arrays import Ints
from replen.db.database import open_database
from replen.db.results import projections
from replen.db.results.outlooks import PERIODS_AHEAD
from replen.db.results.runs import current_run
from replen.errors import InvalidInput, ReplenError
from replen.files.schedule import Schedule, schedule_workbook
from replen.files.writing import replacing
from replen.inputs.context import Methods
from replen.messages import Message, errors, notices
from replen.records import Selection
from replen.records.studies import Listing, Projected
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions
from replen.steps.runtime.runner import Runner
from replen.steps.studies.projection_chunks import ProjectedChunk, Span, project_chunk
from replen.steps.studies.starting_point import StartingPoint, starting_point
from replen.tolerances import DECIMALS
from replen.wording import counted

_MONEY = ("spend", "stock_value")


@dataclass(frozen=True, slots=True)
class _Job:
    id: int
    start: StartingPoint
    span: Span


@dataclass(frozen=True, slots=True)
class _Staged:
    left_out: Counter[Message]
    unpriced: int = 0


def project(
    settings: Settings,
    months: int,
    runner: Runner | None = None,
    as_of: date | None = None,
    methods: Methods | None = None,
) -> Projected:
    """From the current plan, unless an `as_of` is given. It takes the place of the stored projection."""
    runner = runner or Runner(settings)
    with runner.workers():
        job, chunks = runner.step("survey the data", partial(_begin, settings, months, as_of, methods))
        runner.name_run(f"projection from {job.start.context.as_of}")
        staged = runner.each_chunk("Projecting", partial(_stage_as_step, job), chunks)
    projected = runner.step("publish", partial(_publish, job, staged))
    runner.tell(f"Projected {counted(months, 'month')}. Spend: {sum(one['spend'] for one in projected.months):,.2f}.")
    runner.show(projected)
    return projected


def stored_projection(settings: Settings, by: str, selection: Selection) -> Listing:
    with open_database(settings).reading() as connection:
        if (found := projections.current_projection(connection)) is None:
            raise ReplenError(errors.NO_PROJECTION)
        rows, run = projections.projected_by(connection, found.id, by, selection), current_run(connection)
    is_old = found.run_id is not None and (run is None or run.id != found.run_id)
    return Listing(found.as_of, rows, [*found.warnings, *[notices.NO_LONGER_CURRENT.of(run_id=found.run_id)] * is_old])


def save_schedule(settings: Settings, selection: Selection, path: Path) -> None:
    """From the stored projection."""
    with open_database(settings).reading() as connection:
        if (found := projections.current_projection(connection)) is None:
            raise ReplenError(errors.NO_PROJECTION)
        purchases = projections.planned_purchases(connection, found.id, selection)
    months = [one["month"] for one in found.months]
    with replacing(path) as draft:
        draft.write_bytes(schedule_workbook(Schedule(settings.company.name or "", found.as_of, months, purchases)))


def _begin(settings: Settings, months: int, as_of: date | None, methods: Methods | None) -> tuple[_Job, list[Ints]]:
    Span.check(months)
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
    start, chunks = starting_point(settings, as_of, methods, needs_plan=True)
    with open_database(settings).writing() as connection:
        new_id = projections.begin_projection(connection, start.run.id if start.run else None, start.context.as_of)
    return _Job(new_id, start, Span.of(start.context, months)), chunks


def _stage_as_step(job: _Job, runner: Runner, ids: Ints, label: str) -> _Staged:
    return runner.step(f"project {label}", partial(_stage, job, ids))


def _stage(job: _Job, ids: Ints) -> _Staged:
    context = job.start.context
    found = project_chunk(context, job.start.pool, job.span, ids, orders_until=PERIODS_AHEAD[context.calendar.period])
    if found.projection is None:
        return _Staged(found.left_out)
    labels, months, planned = found.labels, found.projection.months, found.projection.planned
    rows = np.repeat(np.flatnonzero(planned), len(job.span.labels))
    figures = {
        part.name: getattr(months, part.name)[planned].ravel().round(2 if part.name in _MONEY else DECIMALS) + 0.0
        for part in fields(months)
    }
    by_month = (
        labels[["supplier", "category"]]
        .iloc[rows]
        .assign(
            item_id=labels["id"].to_numpy()[rows],
            month=np.tile(job.span.labels, int(planned.sum())),
            source=0,
            **figures,
        )
    )
    by_month = _by_supplier(by_month, found, job.span)
    row, placed, due, quantity = found.projection.orders[found.projection.orders[:, 1] > 0].T
    row = row.astype(np.int64)
    orders = pd.DataFrame({"item_id": labels["id"].to_numpy()[row], "placed": placed, "due": due, "quantity": quantity})
    orders = orders[planned[row]].groupby(["item_id", "placed", "due"], as_index=False).sum()
    with open_database(context.settings).writing(alone=False) as connection:
        projections.stage_projection(connection, job.id, by_month, orders)
    return _Staged(found.left_out, int(np.isnan(found.items.unit_cost[planned]).sum()))


def _by_supplier(months: pd.DataFrame, found: ProjectedChunk, span: Span) -> pd.DataFrame:
    """What is not ordered from an item's own supplier gets rows of its own."""
    assert found.projection is not None
    lines = pd.DataFrame(found.projection.elsewhere, columns=["row", "source", "month", "ordered", "spend"])
    if lines.empty:
        return months
    lines = (
        lines.astype({"row": int, "source": int, "month": int})
        .groupby(["row", "source", "month"], as_index=False)
        .sum()
    )
    lines = lines[found.projection.planned[lines["row"]]].round({"ordered": DECIMALS, "spend": 2})
    row, source = lines.pop("row").to_numpy(), lines["source"].to_numpy()
    lines = lines.assign(
        item_id=found.labels["id"].to_numpy()[row],
        category=found.labels["category"].to_numpy()[row],
        supplier=np.where(source > 0, found.suppliers[row, source], ""),
        month=np.array(span.labels)[lines["month"]],
    )
    key, moved = ["item_id", "month"], ["ordered", "spend"]
    elsewhere = months[key].join(lines.groupby(key)[moved].sum(), on=key)[moved].fillna(0)
    months = months.assign(**{name: (months[name] - elsewhere[name].to_numpy()).round(DECIMALS) for name in moved})
    return pd.concat([months, lines.reindex(columns=months.columns, fill_value=0.0)])


def _publish(job: _Job, staged: list[_Staged]) -> Projected:
    left_out, unpriced = (
        sum((part.left_out for part in staged), Counter[Message]()),
        sum(part.unpriced for part in staged),
    )
    said = job.start.warnings + [
        notices.LEFT_OUT.of(items=counted(n, "item"), reason=why) for why, n in left_out.most_common(8)
    ]
    said += [notices.UNPRICED_ITEMS.of(items=counted(unpriced, "item"))] * (unpriced > 0)
    with open_database(job.start.context.settings).writing() as connection:
        totals = projections.projected_by(connection, job.id, "month", Selection())
        summary = {"months": totals.to_dict("records"), "warnings": list(map(str, said))}
        is_kept = len(totals) > 0 and projections.publish_projection(connection, job.id, summary)
        found = projections.current_projection(connection)
    if found is None or not is_kept:
        raise (
            ReplenError(errors.PROJECTION_REPLACED)
            if found and found.id > job.id
            else InvalidInput(errors.NO_ITEM_CHOSEN)
        )
    return found
