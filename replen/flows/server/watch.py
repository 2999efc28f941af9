"""Watches over the runs of `serve`: marks orphans as crashed, and reports whatever failed."""

import re
import time
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound
from prefect.states import Cancelled, Crashed

from replen.errors import ReplenError
from replen.flows.server import liveness
from replen.settings import Settings
from replen.steps.runs.history import mark_dead_runs
from replen.steps.runtime.alerts import Alert, send_alert
from replen.steps.runtime.progress import log
from replen.tasks.links import run_url

# A label on the server, so that a restart neither loses an alert nor repeats one. It holds the id of the state that
# was reported, since a run that is retried can fail again.
_REPORTED = "reported"
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 5, 900
_EXCEPTION = re.compile(r"Flow run encountered an exception: (\w+): ?(.*)", re.DOTALL)
_OUR_ERRORS = {ReplenError.__name__, *(error.__name__ for error in ReplenError.__subclasses__())}


class Watch:
    def __init__(self, settings: Settings, client: SyncPrefectClient, deployments: Collection[UUID]) -> None:
        self._settings, self._client, self._deployments = settings, client, list(deployments)
        self._unreported: dict[UUID, FlowRun] = {}
        self._logged_until = datetime.now(UTC)
        self._pause, self._next_try = _FIRST_PAUSE_SECONDS, 0.0

    def _served_runs(self, *states: str, limit: int = 50) -> list[FlowRun]:
        ours = {"deployment_id": {"any_": self._deployments}, "state": {"type": {"any_": states}}}
        return self._client.read_flow_runs(
            flow_run_filter=FlowRunFilter.model_validate(ours),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
            limit=limit,
        )

    def take_over(self) -> None:
        """Before any run starts: those that an earlier `serve` left unfinished will stay so, unless they still live."""
        mark_dead_runs(self._settings)
        for run in self._served_runs("PENDING", "RUNNING", "CANCELLING"):
            if not liveness.is_alive(run.id):
                self._end_orphan(run)

    def look(self) -> None:
        for run_id in liveness.killed_runs():
            with suppress(ReplenError):  # If the database is down, the next plan does it.
                mark_dead_runs(self._settings)
            with suppress(ObjectNotFound):
                self._end_orphan(self._client.read_flow_run(run_id))
            liveness.forget(run_id)
        for run in reversed(self._served_runs("COMPLETED", limit=5)):
            if run.state and run.state.timestamp > self._logged_until:
                self._logged_until = run.state.timestamp
                log.info(f'The run "{run.name}" ended: {run.state.name}. {run.state.message or ""}'.strip())
        for run in self._served_runs("FAILED", "CRASHED"):
            self._note(run)
        if time.monotonic() >= self._next_try:
            self._report()

    def _end_orphan(self, run: FlowRun) -> None:
        if run.state is None or run.state.is_final():
            return
        state: State[Any] = (Cancelled if run.state.is_cancelling() else Crashed)(
            message="Its process ended before it had finished."
        )
        self._client.set_flow_run_state(run.id, state, force=True)
        if state.is_crashed():
            self._note(self._client.read_flow_run(run.id))

    def _note(self, run: FlowRun) -> None:
        if run.state_id and not _is_reported(run) and run.state_id not in self._unreported:
            self._unreported[run.state_id] = run
            alert = _alert_for(run)
            log.warning(f"{alert.title}. {alert.message}")

    def _report(self) -> None:
        for state_id, run in list(self._unreported.items()):
            if not send_alert(self._settings, _alert_for(run)):
                self._next_try = time.monotonic() + self._pause
                self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
                return
            with suppress(ObjectNotFound):
                self._client.update_flow_run_labels(run.id, {_REPORTED: str(state_id)})
            del self._unreported[state_id]
            self._pause = _FIRST_PAUSE_SECONDS


def _is_reported(run: FlowRun) -> bool:
    if _REPORTED in run.labels:
        return run.labels[_REPORTED] == str(run.state_id)
    return _REPORTED in run.tags and run.run_count <= 1  # as replen 0.1 marked it


def _alert_for(run: FlowRun) -> Alert:
    assert run.state is not None
    event, message = run.state.type.value.lower(), run.state.message or ""
    if found := _EXCEPTION.match(message):
        message = found[2] if found[1] in _OUR_ERRORS else f"Stopped by {found[1]}. The run's log has the details."
    return Alert(event, f'The run "{run.name}" {event}', message, run_url(run.id))
