"""The main job."""

from datetime import date
from typing import cast

from filelock import FileLock
from prefect import flow
from prefect.runtime import flow_run
from prefect.states import Completed

from replen.flows.cron import slots_of
from replen.flows.observing import observed
from replen.flows.parameters import ForecastName, SolverName
from replen.flows.server.own_server import HOME
from replen.inputs.context import Methods
from replen.records.runs import RunSummary
from replen.retries import with_retries
from replen.settings.load import load_settings
from replen.steps.runs.plan import Request, plan
from replen.steps.runtime.schedule import reason_to_skip
from replen.tasks.runner import PrefectRunner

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
        request = Request(as_of, Methods(solver, forecast), bool(SCHEDULED_TAGS & set(flow_run.tags)), reread)
        if not request.scheduled:
            return plan(settings, request, PrefectRunner(settings))
        with FileLock(HOME / "scheduled.lock"):  # Late runs start together, and only one of them is needed.
            slot = flow_run.scheduled_start_time
            if reason := with_retries(settings.runner, lambda: reason_to_skip(settings, slots_of(settings), slot)):
                return cast(RunSummary, Completed(name="Skipped", message=reason))
            return plan(settings, request, PrefectRunner(settings))
