"""Fills the report's template. Totals are in the HTML itself, so that they show in a mail preview without scripts."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from replen.messages.statuses import MEANINGS, SURPLUS, URGENT, Status
from replen.records.recommendations import StatusTotal
from replen.report.backtest_tables import backtest_tables
from replen.report.content import Content
from replen.report.page_data import STATUS_LABELS, page_data
from replen.report.priority import EXCEPTIONS, MOST_OF_A_STATUS, MOST_REASONS
from replen.report.study_tables import projection_table, review_tables
from replen.report.suppliers import OrderTotal, supplier_totals
from replen.wording import counted


def render(content: Content) -> str:
    orders = [line for line in content.lines if line.quantity]
    template = _environment().get_template("report.html")
    return template.render(
        plan=content,
        items=_sum(content.statuses, content.statuses).items,
        total=OrderTotal.of("Total", orders),
        suppliers=supplier_totals(orders),
        supplier_count=len({line.supplier for line in orders} - {""}),
        urgent=_sum(content.statuses, URGENT),
        surplus=_sum(content.statuses, SURPLUS),
        exceptions={status: content.statuses[status] for status in EXCEPTIONS if status in content.statuses},
        labels=STATUS_LABELS,
        meanings=MEANINGS,
        most_of_a_status=MOST_OF_A_STATUS,
        most_reasons=MOST_REASONS,
        some_uncharted=len(content.charts) < content.planned,
        not_planned=_sum(content.statuses, [Status.NOT_PLANNED]).items,
        dropped=Counter(line.fate for line in content.lines if line.dropped),
        backtest=content.backtest,
        backtest_tables=backtest_tables(content.backtest) if content.backtest else [],
        projection_table=content.projection and projection_table(content.projection.months),
        review_tables=content.review and review_tables(content.review),
        data=page_data(content),
    )


def _sum(totals: Mapping[Status, StatusTotal], statuses: Iterable[Status]) -> StatusTotal:
    found = [totals[status] for status in statuses if status in totals]
    return StatusTotal(sum(one.items for one in found), sum(one.money_at_risk for one in found))


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("replen.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.globals["asset"] = _asset
    environment.filters |= {
        "whole": lambda value: f"{round(value):,}".replace("-", "−"),
        "money": "{:,.2f}".format,
        "percent": "{:.1%}".format,
        "day": _day,
        "counted": counted,
    }
    return environment


def _asset(name: str) -> Markup:
    return Markup((files("replen.report") / "assets" / name).read_text(encoding="utf-8"))


def _day(value: Any) -> str:
    day = date.fromisoformat(str(value))
    return f"{day.day} {day:%B %Y}"
