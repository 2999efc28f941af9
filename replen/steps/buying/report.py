"""Gathers the current plan and the latest backtest, and writes the report."""

from datetime import date
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, func, select

from replen.db import tables
from replen.db.database import open_database
from replen.db.results.runs import calendar_of, run_or_current
from replen.db.results.studies import latest_backtest
from replen.files.writing import replacing
from replen.report.content import Content, ItemChart, StatusTotal
from replen.report.page import render
from replen.report.priority import MOST_CHARTS, MOST_OF_A_STATUS, by_priority
from replen.settings import Settings
from replen.steps.buying.explain import stories
from replen.steps.buying.orders import Record, line_records

_lines = tables.lines


def write_report(settings: Settings, path: Path) -> None:
    with open_database(settings).reading() as connection:
        content = _content(connection, run_or_current(connection))
    with replacing(path) as draft:
        draft.write_text(render(content), encoding="utf-8")


def _content(connection: Connection, run: Row[Any]) -> Content:
    by_status = select(_lines.c.status, func.count(), func.sum(_lines.c.money_at_risk)).group_by(_lines.c.status)
    statuses = {
        status: StatusTotal(count, money)
        for status, count, money in connection.execute(by_status.where(_lines.c.run_id == run.id))
    }
    lines = _listed_lines(connection, run, list(statuses))
    newest = run.summary["newest_demand"]
    return Content(
        run_id=run.id,
        as_of=run.as_of,
        period=calendar_of(run).period,
        newest_demand=date.fromisoformat(newest) if newest else None,
        warnings=run.summary["warnings"],
        remarks=run.summary["remarks"],
        statuses=statuses,
        lines=lines,
        charts=_charts(connection, run, lines),
        backtest=latest_backtest(connection),
    )


def _listed_lines(connection: Connection, run: Row[Any], statuses: list[str]) -> list[Record]:
    approvals = _approvals(run).subquery()
    is_order = (_lines.c.quantity > 0) | _lines.c.recommendation_id.in_(select(approvals.c.recommendation_id))
    lines = line_records(connection, run, is_order)
    approved = {one.recommendation_id: one for one in connection.execute(select(approvals))}
    for line in lines:
        if one := approved.get(line["recommendation_id"]):
            value = None if one.unit_cost is None else round(one.quantity * one.unit_cost, 2)
            line.update(
                approved=True, quantity=one.quantity, due_date=one.due_date, value=value, purchase_quantity=None
            )
    for status in statuses:
        lines += line_records(connection, run, ~is_order, _lines.c.status == status, limit=MOST_OF_A_STATUS)
    return sorted(lines, key=lambda line: -line["money_at_risk"])


def _approvals(run: Row[Any]) -> Any:
    """The orders that came of this run's lines, so that a report made after approving still shows the day's spend."""
    decisions, orders, first_id = tables.decisions, tables.purchase_orders, run.id * tables.IDS_PER_RUN
    return select(decisions.c.recommendation_id, *orders.c["quantity", "unit_cost", "due_date"]).where(
        decisions.c.recommendation_id.between(first_id, first_id + tables.IDS_PER_RUN - 1),
        decisions.c.decision == "approve",
        decisions.c.purchase_order_id == orders.c.id,
        orders.c.status != "cancelled",
    )


def _charts(connection: Connection, run: Row[Any], lines: list[Record]) -> dict[int, ItemChart]:
    chosen = [line for line in by_priority(lines) if line["status"] != "not-planned"][:MOST_CHARTS]
    return {
        story.record["recommendation_id"]: ItemChart(
            story.history,
            ahead.dates,
            ahead.mean,
            ahead.sigma,
            ahead.arrivals,
            ahead.new_order,
            ahead.stock,
            ahead.stock_without,
        )
        for story in stories(connection, run, [dict(line) for line in chosen])
        if (ahead := story.outlook)
    }
