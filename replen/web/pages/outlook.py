"""The projection, what-if, the review and the backtest."""

from datetime import timedelta

from fastapi import APIRouter, Request, Response

from replen.records import Selection
from replen.registry import SOLVERS
from replen.report.backtest_tables import TextTable, backtest_tables
from replen.report.page_data import backtest_data
from replen.report.study_tables import REVIEW_PARTS, comparison_table, curve_table
from replen.steps.runtime.activity import freshness
from replen.steps.studies.stored import Grouping, has_own_levels, newest_backtest, newest_projection, projection_page
from replen.web.access import TheSite
from replen.web.pages.rendering import OnePage, render

router = APIRouter(prefix="/outlook")
_USUAL_REPLAY = timedelta(days=182)


@router.get("")
def projection(request: Request, site: TheSite, window: OnePage, by: Grouping = "month") -> Response:
    job = site.jobs.newest("project")
    found, fresh = newest_projection(site.settings), freshness(site.settings)
    rows = found and projection_page(site.settings, by, Selection(), window)
    values = {"projection": found, "rows": rows, "by": by, "window": window, "fresh": fresh}
    data = {"projection": found.months} if found else {}
    return render(request, "projection.html", **values, job=job, data=data)


@router.get("/what-if")
def what_if(request: Request, site: TheSite) -> Response:
    job, tables, curve = site.jobs.newest("what-if"), [], []
    if job and job.result:
        current, *others = scenarios = job.result["scenarios"]
        changed = next((one for one in others if one["scenario"] == "what-if"), None)
        tables.append(comparison_table(current, changed))
        if len(others) > (changed is not None):
            title, headers, rows = curve_table(curve := scenarios)
            tables.append(TextTable(title, headers[:-1], [row[:-1] for row in rows]))
    return render(request, "what_if.html", job=job, tables=tables, data={"curve": curve})


@router.get("/review")
def review(request: Request, site: TheSite) -> Response:
    job = site.jobs.newest("review")
    data = {name: job.result[name] for name in ("forecasts", "stock")} if job and job.result else {}
    return render(request, "review.html", job=job, if_empty=REVIEW_PARTS, data=data)


@router.get("/backtest")
def backtest(request: Request, site: TheSite) -> Response:
    job = site.jobs.newest("backtest")
    found, fresh = newest_backtest(site.settings), freshness(site.settings)
    values = {"backtest": found, "tables": backtest_tables(found) if found else [], "solvers": list(SOLVERS)}
    has_levels = has_own_levels(site.settings)
    start, data = (fresh.newest_demand or fresh.today) - _USUAL_REPLAY, {"backtest": found and backtest_data(found)}
    return render(request, "backtest.html", **values, start=start, has_levels=has_levels, job=job, data=data)
