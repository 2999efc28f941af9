"""Registers the flows with the Prefect server, and runs them when they are due or asked for."""

import asyncio
import io
import signal
import threading
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any
from uuid import UUID

import httpx
from prefect import Flow, get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.settings import get_current_settings
from prefect.types.entrypoint import EntrypointType

from replen.errors import PrefectGone
from replen.flows.backtest import backtest
from replen.flows.cron import slots_of
from replen.flows.project import project
from replen.flows.replan import CATCH_UP, SCHEDULED_TAGS, replan
from replen.flows.server.connection import server_name
from replen.flows.server.watch import Watch
from replen.flows.tune import tune
from replen.settings import Settings
from replen.steps.runtime.alerts import alerting, cause_of, planner_name
from replen.steps.runtime.progress import log
from replen.steps.runtime.schedule import missed_slot

# So that a backtest, a projection and a tuning never hold up the plan.
_RUNS_AT_ONCE = 4


def serve(settings: Settings, on_ready: Callable[[str], None]) -> None:
    """Until SIGTERM or Ctrl-C. `on_ready` is given the UI's address."""
    for key in ("cron", "tune_cron"):
        if getattr(settings.schedule, key):
            slots_of(settings, key)(datetime.now(UTC))
    # With no prefetch, a run for midnight cannot start on the day before.
    runner = Runner(pause_on_shutdown=False, prefetch_seconds=0, limit=_RUNS_AT_ONCE)
    crons: dict[Flow[..., Any], str | None] = {
        replan: settings.schedule.cron,
        backtest: None,
        project: None,
        tune: settings.schedule.tune_cron,
    }
    with get_client(sync_client=True) as client:
        late = {flow: _drop_late_runs(client, f"{flow.name}/{planner_name(settings)}") for flow in crons}
        deployments = {flow: _register(runner, flow, cron, settings) for flow, cron in crons.items()}
        watch = Watch(settings, client, deployments.values())
        watch.take_over()
        if slot := missed_slot(settings, slots_of(settings), datetime.now(UTC)):
            log.info(f"The plan of {slot:%Y-%m-%d %H:%M} was missed. Making one now.")
            client.create_flow_run_from_deployment(deployments[replan], name="catch-up plan", tags=[CATCH_UP])
        if late[tune] and crons[tune]:
            client.create_flow_run_from_deployment(deployments[tune], name="catch-up tuning", tags=[CATCH_UP])
        on_ready(str(get_current_settings().ui_url))
        with alerting(settings, "stopped", "The schedule has stopped"):
            _run(runner, watch)


def _register(runner: Runner, flow: Flow[..., Any], cron: str | None, settings: Settings) -> UUID:
    deployment = runner.add_flow(
        flow,
        name=planner_name(settings),
        schedules=[Cron(cron, timezone=settings.timezone)] if cron else [],
        description=(flow.description or "").partition("\n")[0],
        version=version("replen"),
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    assert isinstance(deployment, UUID)
    return deployment


def _drop_late_runs(client: SyncPrefectClient, name: str) -> int:
    """Prefect would make every run that came due while nothing was serving."""
    try:
        deployment = client.read_deployment_by_name(name)
    except ObjectNotFound:
        return 0
    due = client.get_scheduled_flow_runs_for_deployments([deployment.id], scheduled_before=datetime.now(UTC))
    late = [run for run in due if SCHEDULED_TAGS & set(run.tags)]
    for run in late:
        client.delete_flow_run(run.id)
    return len(late)


def _run(runner: Runner, watch: Watch) -> None:
    ended = threading.Event()

    def keep_watch() -> None:
        while not runner.stopping:
            try:
                with suppress(httpx.HTTPError):  # The runner gives up on a server that stays away.
                    watch.look()
            except Exception as error:
                log.warning(f"The runs could not be checked. {cause_of(error)}")
            if ended.wait(runner.query_seconds):
                return

    threading.Thread(target=keep_watch, daemon=True).start()
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    try:
        with redirect_stdout(io.StringIO()):  # It prints a traceback for each poll that failed.
            asyncio.run(runner.start())
    except Exception as error:
        raise PrefectGone(f"{server_name()} stopped answering, or failed. Start `replen serve` again.") from error
    finally:
        ended.set()
