"""The data, the runs, who did what, and one's own account."""

from fastapi import APIRouter, Request, Response

from replen.kinds import KINDS
from replen.records import Paging, Selection
from replen.steps.runs.history import past_runs
from replen.steps.runtime.activity import Freshness, freshness, past_actions, past_decisions
from replen.web.access import TheSite
from replen.web.api.shapes import Id
from replen.web.pages.rendering import OnePage, PageNumber, render, window_of

router = APIRouter()
_FIRST = ("demand", "products", "stock")
_RUNS_IN_VIEW = 20


@router.get("/data")
def data(request: Request, site: TheSite) -> Response:
    job = site.jobs.newest("plan")
    fresh, kinds = freshness(site.settings), [KINDS[name] for name in (*_FIRST, *sorted(set(KINDS) - set(_FIRST)))]
    described = {
        kind.name: [{"name": one.name, "meaning": one.meaning, "required": one.required} for one in kind.columns]
        for kind in kinds
    }
    jobs = {"check": site.jobs.newest("check"), "job": job}
    values = {"fresh": fresh, "kinds": kinds, "first": kinds[: len(_FIRST)], "as_of": _day_to_plan(fresh)}
    return render(request, "data.html", **values, **jobs, data={"kinds": described})


@router.get("/runs")
def runs(request: Request, site: TheSite, after: Id | None = None) -> Response:
    job = site.jobs.newest("plan")
    fresh, found = freshness(site.settings), past_runs(site.settings, Paging(_RUNS_IN_VIEW, after))
    return render(request, "runs.html", fresh=fresh, runs=found, job=job, as_of=_day_to_plan(fresh))


def _day_to_plan(fresh: Freshness) -> str:
    """Empty for today. A history that ended long ago is someone trying replen out, and is planned from its end."""
    return "" if fresh.first_day == fresh.today else str(fresh.first_day)


@router.get("/activity")
def activity(request: Request, site: TheSite, window: OnePage, other: PageNumber = 1) -> Response:
    decisions, actions = (
        past_decisions(site.settings, Selection(), window),
        past_actions(site.settings, window_of(other)),
    )
    return render(request, "activity.html", decisions=decisions, actions=actions, window=window, other=window_of(other))


@router.get("/account")
def account(request: Request) -> Response:
    return render(request, "account.html")
