"""What the Prefect UI shows of a result. Artifacts live in Prefect's database, so they hold summaries only."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from prefect.artifacts import create_markdown_artifact, create_table_artifact

from replen.files.writing import plain
from replen.report.backtest_tables import backtest_tables
from replen.settings import Settings
from replen.steps.buying.orders import Listing, recommendations
from replen.steps.buying.selection import Selection
from replen.steps.runs.history import RunSummary
from replen.steps.runtime.retries import patiently
from replen.tasks.markup import bar_chart, bullets, escaped, table
from replen.tasks.opaque import Opaque
from replen.tasks.step import step

_MOST_ROWS = 100
_EXCEPTIONS = ("out-of-stock", "expedite", "overdue", "not-planned")
_ORDER_COLUMNS = ("sku", "location", "supplier", "quantity", "due_date", "value", "reason")
_EXCEPTION_COLUMNS = ("sku", "location", "status", "money_at_risk", "reason")


@step("report")
def show_plan(settings: Opaque[Settings], run: RunSummary) -> None:
    def listed(*statuses: str) -> Listing:
        given = settings.content
        return patiently(
            given, lambda: recommendations(given, Selection(), statuses=statuses, run_id=run.run_id, limit=_MOST_ROWS)
        )

    create_markdown_artifact(_plan_summary(run), key="plan-summary", description="Summary")
    _show_lines("top-orders", "Orders", listed(), _ORDER_COLUMNS)
    _show_lines("exceptions", "Exceptions", listed(*_EXCEPTIONS), _EXCEPTION_COLUMNS)
    _show_chart("plan-chart", "Items by status", dict(Counter(run.statuses).most_common()))


def _plan_summary(run: RunSummary) -> str:
    facts = {"Lines to order": f"{run.lines:,}", "Worth": f"{run.value:,.2f}", "Items": f"{run.items:,}"}
    facts |= {"Solver": run.solver, "Period": run.period, "Demand known up to": run.newest_demand or "none"}
    parts = [f"## Run {run.run_id}, as of {run.as_of}", table(list(facts), [list(facts.values())])]
    if run.warnings:
        parts += ["### Warnings", bullets(run.warnings)]
    if run.remarks:
        parts += ["### Remarks", table(["Items", "Remark"], [(f"{n:,}", text) for text, n in run.remarks.items()])]
    return "\n\n".join(parts)


def _show_lines(key: str, title: str, listing: Listing, columns: Sequence[str]) -> None:
    if not listing.records:
        create_markdown_artifact(f"There are no {title.lower()}.", key=key, description=title)
        return
    used = [name for name in columns if any(record[name] not in (None, "") for record in listing.records)]
    rows = [{name: plain(record[name]) for name in used} for record in listing.records]
    description = f"{title}: {len(rows):,} of {listing.count:,}, most money at risk first"
    create_table_artifact(rows, key=key, description=description)


def _show_chart(key: str, title: str, bars: dict[str, float]) -> None:
    # As Markdown, because the UI prints an image artifact's whole data URL below it.
    create_markdown_artifact(f"![{title}]({bar_chart(title, bars)})", key=key, description=title)


@step("report")
def show_backtest(parcel: Opaque[dict[str, Any]]) -> None:
    result = parcel.content
    parts = [f"## Backtest from {result['from']} to {result['to']}", f"Items replayed: {result['items']:,}."]
    for title, headers, rows in backtest_tables(result):
        parts += [f"### {escaped(title)}", table(headers, rows)]
    left_out = [f"Left out {count:,}: {reason}" for reason, count in result["left_out"].items()]
    if warnings := left_out + result["warnings"]:
        parts += ["### Warnings", bullets(warnings)]
    create_markdown_artifact("\n\n".join(parts), key="backtest-summary", description="Summary")
    _show_chart("backtest-chart", "Total cost by solver", {one["solver"]: one["total"] for one in result["solvers"]})


@step("report")
def show_tuning(headers: Sequence[str], rows: Sequence[Sequence[object]], notes: Sequence[str]) -> None:
    parts = ["## Tuning", table(headers, rows) if rows else "", bullets(notes)]
    create_markdown_artifact("\n\n".join(parts), key="tuning-summary", description="Summary")
