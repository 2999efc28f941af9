"""The Prefect server that replen starts itself. Its files, and so its history of runs, are in the folder."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from replen.errors import ReplenError
from replen.settings import Settings

HOME = Path(".replen") / "prefect"
LOG_FILE = HOME / "server.log"
WHERE_TO_LOOK = f"See {LOG_FILE}, and check whether the disk is full."
_SCRIPT = Path(__file__).with_name("process.py")
_SECONDS_TO_START, _LARGEST_LOG = 300, 10_000_000
# A variable that is meant for the user's own Prefect server must not lead this one to its database or broker.
_FOREIGN = ("PREFECT_SERVER_DATABASE_", "PREFECT_API_DATABASE_", "PREFECT_SERVER_DOCKET_", "PREFECT_MESSAGING_")


@dataclass(frozen=True, slots=True)
class OwnServer:
    process: subprocess.Popen[bytes]
    api_url: str

    def wait_until_ready(self) -> None:
        try:
            httpx.get(f"{self.api_url}/health", timeout=_SECONDS_TO_START, trust_env=False).raise_for_status()
        except httpx.HTTPError:
            raise _did_not_start() from None


@contextmanager
def own_server(settings: Settings, *, is_temporary: bool) -> Iterator[OwnServer]:
    """Yields before the server is ready, so that the caller can load its own modules meanwhile."""
    port = 0 if is_temporary else settings.schedule.port
    command = [sys.executable, "-P", str(_SCRIPT), str(port), "temporary" if is_temporary else "lasting"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith((*_FOREIGN, "REPLEN_"))}
    environment |= _server_settings(settings, is_temporary)
    with (
        LOG_FILE.open("wb" if LOG_FILE.exists() and LOG_FILE.stat().st_size > _LARGEST_LOG else "ab") as log_file,
        # In a session or a group of its own, so that it outlives Ctrl-C for long enough to record the run's end.
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log_file,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as process,
    ):
        assert process.stdout is not None
        if not (bound := process.stdout.readline().strip()):
            raise _did_not_start() if is_temporary else _port_refused(port)
        yield OwnServer(process, f"http://127.0.0.1:{int(bound)}/api")


def _server_settings(settings: Settings, is_temporary: bool) -> dict[str, str]:
    return {
        # Relative, since a %, a ? or a $ in the folder's name would be read as part of the URL.
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{HOME.as_posix()}/prefect.db",
        "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
        "PREFECT_SERVER_UI_ENABLED": str(not is_temporary),
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(HOME.absolute() / "ui"),
        # No other site's page may drive it from the user's browser.
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://127.0.0.1:{settings.schedule.port}",
        # replen uses no blocks, and looking for them takes seconds.
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
        # Automations are made in the UI, and their service builds a second copy of the API.
        "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": str(not is_temporary),
        "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
        "PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD": f"P{settings.schedule.keep_days}D",
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    }


def _did_not_start() -> ReplenError:
    return ReplenError(
        f"The Prefect server did not start. {WHERE_TO_LOOK} The folder {HOME} holds only the UI's history, and "
        "can be deleted. --no-prefect does without a server."
    )


def _port_refused(port: int) -> ReplenError:
    return ReplenError(
        f"Port {port} is in use, or not allowed. Change schedule.port, or set PREFECT_API_URL to use a running server."
    )
