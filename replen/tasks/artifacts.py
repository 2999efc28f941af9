"""What the Prefect UI shows of a result. Artifacts live in Prefect's database, so they hold summaries only."""

from collections import Counter
from collections.abc import Sequence

from prefect.artifacts import create_markdown_artifact, create_table_artifact

from replen.files.writing import plain
from replen.messages.statuses import URGENT, Status
from replen.records import Paging, Selection
from replen.records.runs import RunSummary
from replen.records.studies import BacktestResult, Projected, Tuned
from replen.report.backtest_tables import backtest_tables
from replen.report.study_tables import projection_table
from replen.settings import Settings
from replen.steps.buying.orders import Recommendations, recommendations
from replen.tasks.markup import bar_chart, bullets, escaped, table

_MOST_ROWS = 100
_EXCEPTIONS = (*URGENT, Status.NOT_PLANNED)
_ORDER_COLUMNS = ("sku", "location", "supplier", "quantity", "due_date", "value", "reason")
_EXCEPTION_COLUMNS = ("sku", "location", "status", "money_at_risk", "reason")


def show_plan(settings: Settings, run: RunSummary) -> None:
    orders, exceptions = (
        recommendations(settings, Selection(), statuses=statuses, run_id=run.run_id, paging=Paging(_MOST_ROWS))
        for statuses in ((), _EXCEPTIONS)
    )
    create_markdown_artifact(_plan_summary(run), key="plan-summary", description="Summary")
    _show_lines("top-orders", "Orders", orders, _ORDER_COLUMNS)
    _show_lines("exceptions", "Exceptions", exceptions, _EXCEPTION_COLUMNS)
    _show_chart("plan-chart", "Items by status", dict(Counter(run.statuses).most_common()))


def _plan_summary(run: RunSummary) -> str:
    facts = {"Lines to order": f"{run.lines:,}", "Worth": f"{run.value:,.2f}", "Items": f"{run.items:,}"}
    facts |= {"Transfers": f"{run.transfers:,}"} if run.transfers else {}
    facts |= {"Solver": run.solver, "Period": run.period, "Demand known up to": run.newest_demand or "none"}
    parts = [f"## Run {run.run_id}, as of {run.as_of}", table(list(facts), [list(facts.values())])]
    if run.warnings:
        parts += ["### Warnings", bullets(run.warnings)]
    if run.remarks:
        parts += ["### Remarks", table(["Items", "Remark"], [(f"{n:,}", text) for text, n in run.remarks.items()])]
    return "\n\n".join(parts)


def _show_lines(key: str, title: str, listing: Recommendations, columns: Sequence[str]) -> None:
    if not listing.records:
        create_markdown_artifact(f"There are no {title.lower()}.", key=key, description=title)
        return
    used = [name for name in columns if any(getattr(record, name) not in (None, "") for record in listing.records)]
    rows = [{name: plain(getattr(record, name)) for name in used} for record in listing.records]
    description = f"{title}: {len(rows):,} of {listing.count:,}, most money at risk first"
    create_table_artifact(rows, key=key, description=description)


def _show_chart(key: str, title: str, bars: dict[str, float]) -> None:
    # As Markdown, because the UI prints an image artifact's whole data URL below it.
    create_markdown_artifact(f"![{title}]({bar_chart(title, bars)})", key=key, description=title)


def show_backtest(result: BacktestResult) -> None:
    parts = [f"## Backtest from {result['from']} to {result['to']}", f"Items replayed: {result['items']:,}."]
    for title, headers, rows in backtest_tables(result):
        parts += [f"### {escaped(title)}", table(headers, rows)]
    left_out = [f"Left out {count:,}: {reason}" for reason, count in result["left_out"].items()]
    if warnings := left_out + result["warnings"]:
        parts += ["### Warnings", bullets(warnings)]
    create_markdown_artifact("\n\n".join(parts), key="backtest-summary", description="Summary")
    _show_chart("backtest-chart", "Total cost by solver", {one["solver"]: one["total"] for one in result["solvers"]})


def show_projection(projected: Projected) -> None:
    title, headers, rows = projection_table(projected.months)
    parts = [f"## Projection from {projected.as_of}", escaped(title), table(headers, rows), bullets(projected.warnings)]
    create_markdown_artifact("\n\n".join(parts), key="projection-summary", description="Summary")
    _show_chart("projection-chart", "Spend by month", {one["month"]: one["spend"] for one in projected.months})


def show_tuning(tuned: Tuned) -> None:
    parts = ["## Tuning", table(tuned.headers, tuned.rows) if tuned.rows else "", bullets(tuned.notes)]
    create_markdown_artifact("\n\n".join(parts), key="tuning-summary", description="Summary")
