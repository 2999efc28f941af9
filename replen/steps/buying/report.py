"""Gathers the current plan and the latest backtest, and writes the report."""

from dataclasses import replace
from pathlib import Path

from replen.db import Connection
from replen.db.database import open_database
from replen.db.orders.decisions import approved_terms
from replen.db.results.recommendations import Filter, read_recommendations, status_totals
from replen.db.results.runs import run_or_current
from replen.db.results.studies import latest_backtest
from replen.files.writing import replacing
from replen.messages.statuses import Status
from replen.records import Paging
from replen.records.runs import Run
from replen.report.content import Content, ItemChart, Listed
from replen.report.page import render
from replen.report.priority import MOST_CHARTS, MOST_OF_A_STATUS, by_priority
from replen.settings import Settings
from replen.steps.buying.explain import explanations


def write_report(settings: Settings, path: Path) -> None:
    with open_database(settings).reading() as connection:
        content = _content(connection, run_or_current(connection))
    with replacing(path) as draft:
        draft.write_text(render(content), encoding="utf-8")


def _content(connection: Connection, run: Run) -> Content:
    statuses = status_totals(connection, run.id)
    lines = _listed(connection, run, sorted(statuses))
    return Content(
        run_id=run.id,
        as_of=run.as_of,
        period=run.calendar.period,
        newest_demand=run.newest_demand,
        warnings=run.summary["warnings"],
        remarks=run.summary["remarks"],
        statuses=statuses,
        lines=lines,
        charts=_charts(connection, run, lines),
        backtest=latest_backtest(connection),
    )


def _listed(connection: Connection, run: Run, statuses: list[Status]) -> list[Listed]:
    """With the orders that came of this run, so that a report made after approving still shows the day's spend."""
    found = read_recommendations(connection, run, Filter(ordered=True), Paging()).records
    for status in statuses:
        found += read_recommendations(
            connection, run, Filter(statuses=[status], ordered=False), Paging(MOST_OF_A_STATUS)
        ).records
    lines, approved = [Listed(**vars(one)) for one in found], approved_terms(connection, run)
    for at, line in enumerate(lines):
        if terms := approved.get(line.recommendation_id):
            value = None if terms.unit_cost is None else round(terms.quantity * terms.unit_cost, 2)
            lines[at] = replace(
                line,
                approved=True,
                quantity=terms.quantity,
                due_date=terms.due_date,
                value=value,
                purchase_quantity=None,
            )
    return sorted(lines, key=lambda line: -line.money_at_risk)


def _charts(connection: Connection, run: Run, lines: list[Listed]) -> dict[int, ItemChart]:
    chosen = [line for line in by_priority(lines) if line.status != Status.NOT_PLANNED][:MOST_CHARTS]
    return {
        one.recommendation.recommendation_id: ItemChart(one.history, one.outlook)
        for one in explanations(connection, run, list(chosen))
        if one.outlook
    }
