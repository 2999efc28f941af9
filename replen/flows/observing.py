"""Lets the UI and `serve` follow a flow run: its log, its progress, and that it is alive."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from typing import cast
from uuid import UUID

import httpx
from prefect.artifacts import create_progress_artifact, update_progress_artifact
from prefect.runtime import flow_run

from replen.flows.server.liveness import mark_alive
from replen.steps.runtime.progress import listening
from replen.tasks.logs import send_logs_to_run

_SECONDS_BETWEEN_UPDATES = 2


@contextmanager
def observed() -> Iterator[None]:
    send_logs_to_run()
    mark_alive(flow_run.id)
    artifact, ended = cast(UUID, create_progress_artifact(0, description="Starting")), threading.Event()
    latest = shown = (0.0, "Starting")

    def note(stage: str, done: int, total: int) -> None:
        nonlocal latest
        latest = (100 * done / total, f"{stage}: {done} of {total}") if total else (latest[0], stage)

    def show() -> None:  # In a thread of its own, so that a slow server never holds up the work.
        nonlocal shown
        while not ended.wait(_SECONDS_BETWEEN_UPDATES):
            if shown != latest:
                shown = latest
                with suppress(httpx.HTTPError):
                    update_progress_artifact(artifact, *shown)

    showing = threading.Thread(target=copy_context().run, args=[show], daemon=True)
    showing.start()
    try:
        with listening(note):
            yield
    finally:
        ended.set()
    showing.join()
    update_progress_artifact(artifact, 100, "Done")
