"""Gathers the current plan and the latest backtest, and writes the report."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from replen.db import Connection
from replen.db.data.line_values import line_value
from replen.db.database import open_database
from replen.db.results.decided_lines import decided_lines
from replen.db.results.projections import current_projection
from replen.db.results.recommendations import (
    Filter,
    count_planned,
    item_of,
    number_of,
    read_recommendations,
    read_transfers,
    status_totals,
)
from replen.db.results.runs import count_published, run_or_current
from replen.db.results.studies import latest_backtest, latest_costs
from replen.errors import InvalidInput
from replen.files.writing import replacing
from replen.messages import reason_notes
from replen.messages.statuses import Status
from replen.records import Paging, Selection
from replen.records.recommendations import DecidedLine, Fate
from replen.records.runs import Run
from replen.report.content import Content, ItemChart, Listed
from replen.report.page import render
from replen.report.priority import MOST_CHARTS, MOST_OF_A_STATUS, by_priority
from replen.report.saving import Interval, saving_of
from replen.settings import Settings
from replen.steps.buying.explain import explanations

_TRANSFERS_TO_DECIDE = Filter(Selection(transfers=True), undecided=True)


def write_report(settings: Settings, path: Path) -> None:
    with open_database(settings).reading() as connection:
        content = _content(connection, run_or_current(connection), settings)
        has_past = count_published(connection) > 1
    if has_past:
        from replen.steps.studies.review import review  # It brings in all of planning.

        with suppress(InvalidInput):  # Settings that no longer fit the data must not hide the plan that was made.
            content = replace(content, review=review(settings, Selection()))
    with replacing(path) as draft:
        draft.write_text(render(content), encoding="utf-8")


def _content(connection: Connection, run: Run, settings: Settings) -> Content:
    statuses, backtest = status_totals(connection, run.id), latest_backtest(connection)
    lines = _listed(connection, run, sorted(statuses))
    return Content(
        run_id=run.id,
        as_of=run.as_of,
        calendar=run.calendar,
        currency=settings.planning.currency,
        newest_demand=run.newest_demand,
        warnings=run.summary["warnings"],
        remarks=run.summary["remarks"],
        statuses=statuses,
        planned=count_planned(connection, run.id),
        lines=lines,
        charts=_charts(connection, run, lines),
        backtest=backtest,
        transfers=read_transfers(connection, run, _TRANSFERS_TO_DECIDE, Paging(MOST_OF_A_STATUS)),
        projection=current_projection(connection),
        saving=None if backtest is None else saving_of(backtest, partial(_resample, connection, settings)),
    )


def _listed(connection: Connection, run: Run, statuses: list[Status]) -> list[Listed]:
    """With what was decided in this period, so that neither approving nor planning again hides the day's spend."""
    found = read_recommendations(connection, run, Filter(ordered=True), Paging()).records
    for status in statuses:
        found += read_recommendations(
            connection, run, Filter(Selection(transfers=False), [status], ordered=False), Paging(MOST_OF_A_STATUS)
        ).records
    decided = decided_lines(connection, run)
    lines = [_with_fate(Listed(**vars(one)), decided.get(_key(one.recommendation_id))) for one in found]
    return sorted(lines, key=lambda line: -line.money_at_risk)


def _key(recommendation_id: int) -> tuple[int, int]:
    return item_of(recommendation_id), number_of(recommendation_id)


def _with_fate(line: Listed, decided: DecidedLine | None) -> Listed:
    # After a cancellation, a later plan may have recommended the item afresh.
    if decided is None or (line.quantity and decided.fate != Fate.APPROVED):
        return line
    line = replace(line, fate=decided.fate, due_date=decided.due_date, purchase_quantity=None)
    if decided.recommendation_id != line.recommendation_id:
        line = replace(line, reason=str(reason_notes.DECIDED_BEFORE.of(reason=line.reason)))
    if decided.fate != Fate.APPROVED:
        return replace(line, dropped=decided.quantity)
    return replace(line, quantity=decided.quantity, value=line_value(decided.quantity, decided.unit_cost))


def _charts(connection: Connection, run: Run, lines: list[Listed]) -> dict[int, ItemChart]:
    chosen = [line for line in by_priority(lines) if line.solver and line.status != Status.NOT_PLANNED]
    chosen = [line for line in chosen if not number_of(line.recommendation_id)][:MOST_CHARTS]
    return {
        one.recommendation.recommendation_id: ItemChart(one.history, one.outlook, one.workings.breakdown)
        for one in explanations(connection, run, list(chosen))
        if one.outlook
    }


def _resample(connection: Connection, settings: Settings, solver: str, other: str) -> Interval | None:
    from replen.simulation.comparison import interval_of_sum  # Few reports need it, and it is slow to import.

    differences = np.subtract(latest_costs(connection, solver), latest_costs(connection, other))
    return interval_of_sum(differences, settings.planning.seed)
