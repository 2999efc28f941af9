"""Runs, the jobs that make them and the studies, and who did what."""

from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import Field

from replen.errors import NotFound
from replen.kinds import MAX_LEAD_TIME_DAYS
from replen.messages import app
from replen.records import Paging
from replen.records.accounts import LoggedAction, User
from replen.records.runs import RunSummary
from replen.registry import SOLVERS
from replen.steps.runs.history import past_runs
from replen.steps.runtime.activity import Freshness, freshness, note_action, past_actions
from replen.steps.studies.stored import Grouping, newest_backtest, projection_page
from replen.web.access import Buyer, TheSite
from replen.web.api.shapes import Body, ByPlace, Chosen, Day, Id, Limit, Listed, Text, listed, one_of
from replen.web.jobs import NAMES, Job, Kind
from replen.web.site import Site

router = APIRouter(tags=["runs"])
Months = Annotated[int, Field(ge=1, le=18)]
SolverName = Annotated[str, one_of(SOLVERS)]


class PlanRequest(Body):
    as_of: Day | None = Field(None, description="Default: today")


class ProjectionRequest(Body):
    months: Months = 6


class BacktestRequest(Body):
    start: Day
    solvers: list[SolverName] = Field([], max_length=6, description="The others are compared with the first")


class WhatIfRequest(ProjectionRequest):
    changes: dict[Text, Text] = Field({}, max_length=50, description="Settings or product columns")
    demand: float = Field(0, ge=-1, le=10, description="0.1 is a tenth more")
    lead_time_days: float = Field(0, ge=-MAX_LEAD_TIME_DAYS, le=MAX_LEAD_TIME_DAYS, description="Added")
    stock_value: float | None = Field(None, ge=-0.99, le=10, description="-0.15 finds the targets for 15 % less stock")
    curve: bool = False
    supplier: Text | None = None
    location: Text | None = None
    category: Text | None = None


@router.get("/freshness")
def read_freshness(site: TheSite) -> Freshness:
    """The current plan, the newest run, and the newest load of each kind."""
    return freshness(site.settings)


@router.get("/runs")
def list_runs(site: TheSite, limit: Limit = 20, after: Id | None = None) -> Listed[RunSummary]:
    return listed(past_runs(site.settings, Paging(limit, after)))


@router.get("/actions")
def list_actions(site: TheSite, window: ByPlace) -> Listed[LoggedAction]:
    """What users did in the app, beside their decisions."""
    return listed(past_actions(site.settings, window), window)


@router.get("/projection")
def read_projection(
    site: TheSite, selection: Chosen, window: ByPlace, by: Grouping = "month"
) -> Listed[dict[str, Any]]:
    """The stored one, as `replen project` lists it."""
    return listed(projection_page(site.settings, by, selection, window), window)


@router.get("/backtest")
def read_backtest(site: TheSite) -> dict[str, Any]:
    """The newest."""
    if (found := newest_backtest(site.settings)) is None:
        raise NotFound(app.NO_BACKTEST)
    return dict(found)


@router.get("/jobs/{kind}")
def read_job(kind: Kind, site: TheSite) -> Job:
    """The newest of its kind, with its progress or its result."""
    if (job := site.jobs.newest(kind)) is None:
        raise NotFound(app.NO_SUCH_JOB.of(kind=NAMES.get(kind, kind)))
    return job


@router.post("/jobs/plan", status_code=202)
def start_plan(given: PlanRequest, site: TheSite, user: Buyer) -> Job:
    return _start(site, "plan", given, user)


@router.post("/jobs/project", status_code=202)
def start_projection(given: ProjectionRequest, site: TheSite, user: Buyer) -> Job:
    return _start(site, "project", given, user)


@router.post("/jobs/what-if", status_code=202)
def start_what_if(given: WhatIfRequest, site: TheSite, user: Buyer) -> Job:
    return _start(site, "what-if", given, user)


@router.post("/jobs/backtest", status_code=202)
def start_backtest(given: BacktestRequest, site: TheSite, user: Buyer) -> Job:
    return _start(site, "backtest", given, user)


@router.post("/jobs/review", status_code=202)
def start_review(site: TheSite, user: Buyer) -> Job:
    return _start(site, "review", Body(), user)


@router.post("/jobs/check", status_code=202)
def start_check(site: TheSite, user: Buyer) -> Job:
    return _start(site, "check", Body(), user)


def _start(site: Site, kind: Kind, given: Body, user: User) -> Job:
    job, is_new = site.jobs.start(kind, given.model_dump(mode="json"), user.name)
    if is_new:
        note_action(site.settings, user.name, app.STARTED.of(kind=NAMES.get(kind, kind)))
    return job
