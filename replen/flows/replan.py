"""The main job."""

from datetime import date
from typing import cast

from filelock import FileLock
from prefect import flow
from prefect.runtime import flow_run
from prefect.states import Completed

from replen.flows.observing import name_run, observed
from replen.flows.parameters import ForecastName, SolverName
from replen.flows.server.own_server import HOME
from replen.inputs.survey import Choice
from replen.settings import Settings
from replen.settings.load import load_settings
from replen.steps.runs.history import RunSummary
from replen.steps.runs.plan import Request, running
from replen.steps.runtime.retries import patiently
from replen.steps.runtime.schedule import reason_to_skip
from replen.tasks import planning as tasks
from replen.tasks.artifacts import show_plan
from replen.tasks.opaque import Opaque
from replen.tasks.runner import workers_for

CATCH_UP = "catch-up"
SCHEDULED_TAGS = {"auto-scheduled", CATCH_UP}


@flow(flow_run_name="plan", persist_result=False)
def replan(
    as_of: date | None = None,
    solver: SolverName | None = None,
    forecast: ForecastName | None = None,
    reread: bool = False,
) -> RunSummary:
    """Reads the source, plans every item, and publishes the recommendations.

    Args:
        as_of: Plan at the start of this day. Empty: today.
        solver: For all items. Empty: as the products and the settings say.
        forecast: For all items. Empty: as the products and the settings say.
        reread: Read the source's whole demand history again.
    """
    with observed():
        settings = load_settings()
        request = Request(as_of, Choice(solver, forecast), bool(SCHEDULED_TAGS & set(flow_run.tags)), reread)
        if not request.scheduled:
            return _plan(settings, request)
        with FileLock(HOME / "scheduled.lock"):  # Late runs start together, and only one of them is needed.
            slot = flow_run.scheduled_start_time
            if reason := patiently(settings, lambda: reason_to_skip(settings, slot)):
                return cast(RunSummary, Completed(name="Skipped", message=reason))
            return _plan(settings, request)


def _plan(settings: Settings, request: Request) -> RunSummary:
    with running(settings, request) as run:
        name_run(f"plan {run.id} for {run.as_of}")
        with workers_for(settings) as workers:
            warnings = tasks.ingest(Opaque(run))
            job, chunks, more_warnings = tasks.survey(Opaque(run)).take()
            staged = workers.map("Planning", tasks.plan_chunk, job, chunks)
        summary = tasks.publish(Opaque(job), Opaque(staged), warnings + more_warnings)
        try:
            tasks.deliver(Opaque(run), summary)
        finally:
            show_plan(Opaque(settings), summary)
        return summary
