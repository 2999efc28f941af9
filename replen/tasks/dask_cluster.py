"""A Dask cluster for a flow's chunks, and clear errors where Dask would wait for ever."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from prefect.settings import get_current_settings

from replen.db.sql.urls import parse_url
from replen.errors import InvalidInput, ReplenError
from replen.settings import Settings
from replen.steps.runtime.progress import report

if TYPE_CHECKING:
    from prefect_dask.task_runners import DaskTaskRunner

_SECONDS_TO_CONNECT, _SECONDS_WITHOUT_WORKERS, _SECONDS_BETWEEN_CHECKS = 30, 120, 5
_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


@contextmanager
def dask_runner(settings: Settings) -> Iterator["DaskTaskRunner"]:
    address = settings.runner.dask
    if address != "local":
        _refuse_what_workers_cannot_reach(settings)
    report("Starting Dask" if address == "local" else "Connecting to Dask")
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InvalidInput("The setting runner.dask needs replen's [dask] extra. Install it.") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    if address == "local":
        shape = {"n_workers": settings.runner.worker_count, "threads_per_worker": 1, "memory_limit": 0}
        quiet = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
        runner = DaskTaskRunner(cluster_kwargs=shape | quiet)
    else:
        runner = DaskTaskRunner(address=address, client_kwargs={"timeout": _SECONDS_TO_CONNECT})
    with runner:
        try:
            _wait_for_a_worker(runner)
        except OSError:
            raise ReplenError(f"The Dask scheduler at {address} does not answer. Check runner.dask.") from None
        yield runner


def _refuse_what_workers_cannot_reach(settings: Settings) -> None:
    if parse_url(settings.database_url.get_secret_value(), "database_url").get_backend_name() == "sqlite":
        raise InvalidInput(
            'Remote Dask workers cannot share a SQLite file. Set database_url to PostgreSQL, or runner.dask to "local".'
        )
    api = urlsplit(get_current_settings().api.url or "http://localhost")
    if api.hostname in _THIS_MACHINE and urlsplit(str(settings.runner.dask)).hostname not in _THIS_MACHINE:
        raise InvalidInput("Remote Dask workers need a Prefect server that they can reach. Set PREFECT_API_URL to one.")


def _wait_for_a_worker(runner: "DaskTaskRunner") -> None:
    client = runner.client
    try:
        client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
    except TimeoutError:
        raise ReplenError(f"The Dask cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} s. Start one.") from None


def result_from_dask(runner: "DaskTaskRunner", future: Any) -> Any:
    from distributed import KilledWorker

    try:
        while True:
            try:
                return future.result(timeout=_SECONDS_BETWEEN_CHECKS)
            except TimeoutError:
                if future.wrapped_future.done():
                    return future.result()
                _wait_for_a_worker(runner)
    except KilledWorker:
        raise ReplenError("A chunk ended every Dask worker that took it. Lower planning.chunk_size.") from None
    except (CancelledError, OSError, RuntimeError):
        if runner.client.status == "running":
            raise
        raise ReplenError("The Dask scheduler stopped answering. Nothing was changed.") from None
