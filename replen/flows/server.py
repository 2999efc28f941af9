"""Chooses the Prefect server for a command's flow. Prefect reads its settings on import, so this comes first."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from replen.errors import ReplenError
from replen.settings import Settings
from replen.steps.progress import report

HOME = Path(".replen") / "prefect"
_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}


@contextmanager
def prefect_server(settings: Settings) -> Iterator[None]:
    """The configured server, else a temporary one. Import flows inside the block."""
    report("Starting Prefect")
    HOME.mkdir(parents=True, exist_ok=True)
    os.environ.update(_NO_TELEMETRY)
    os.environ.update(
        PREFECT_HOME=str(HOME.absolute()),  # Keeps the user's own profile out of it.
        PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL",
        PREFECT_SERVER_EPHEMERAL_ENABLED="true",
        PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS="120",
    )
    from prefect import get_client

    # Two temporary servers must not create Prefect's tables at once.
    with FileLock(HOME / "start.lock"), get_client(sync_client=True) as client:
        if client.api_healthcheck() is not None:
            raise ReplenError("The Prefect server does not answer. Start it, or add --no-prefect.")
    yield
