"""Chooses the Prefect server for a command's flow. Prefect reads its settings on import, so this comes first."""

import gc
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from urllib.parse import urlsplit

import httpx
from filelock import FileLock, Timeout

from replen.errors import InvalidInput, PrefectGone, ReplenError
from replen.flows.server.liveness import is_held
from replen.flows.server.own_server import HOME, WHERE_TO_LOOK, own_server
from replen.settings import Settings
from replen.steps.runtime.progress import report

_SERVING_LOCK, _SERVED_ADDRESS = HOME / "serving.lock", HOME / "address"
_SECONDS_TO_ANSWER, _SECONDS_TO_FLUSH = 30, 120
_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
_UNLESS_SET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
    "PREFECT_CLIENT_MAX_RETRIES": "3",
    "PREFECT_RUNNER_POLL_FREQUENCY": "5",
}


@contextmanager
def prefect_server(settings: Settings, meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """The configured server, else the one that `serve` started here, else a temporary one. Import flows inside.

    `meanwhile` is done first, or while a temporary server starts.
    """
    _prepare()
    with _connected(settings, os.environ.get("PREFECT_API_URL") or _served_here(), meanwhile, is_temporary=True):
        yield


@contextmanager
def lasting_server(settings: Settings, meanwhile: Callable[[], None]) -> Iterator[None]:
    """For `serve`: the configured server, else one with a UI, which this folder's other commands then use too."""
    _prepare()
    configured = os.environ.get("PREFECT_API_URL")
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(_SERVING_LOCK, timeout=2))
        except Timeout:
            raise ReplenError("`replen serve` is already running for this folder.") from None
        _SERVED_ADDRESS.unlink(missing_ok=True)
        stack.callback(_SERVED_ADDRESS.unlink, missing_ok=True)
        if configured:
            _SERVED_ADDRESS.write_text("none", encoding="utf-8")
        stack.enter_context(_connected(settings, configured, meanwhile, is_temporary=False))
        if not configured:
            _SERVED_ADDRESS.write_text(os.environ["PREFECT_API_URL"], encoding="utf-8")
        yield


def has_lasting_server() -> bool:
    return bool(os.environ.get("PREFECT_API_URL") or (HOME.exists() and _served_here()))


def server_name() -> str:
    """Without any password."""
    url = urlsplit(os.environ["PREFECT_API_URL"])
    return f"The Prefect server at {url.scheme}://{url.netloc.rpartition('@')[2]}{url.path}"


def _prepare() -> None:
    report("Starting Prefect")
    HOME.mkdir(parents=True, exist_ok=True)
    for name in ("PREFECT_PROFILE", "PREFECT_PROFILES_PATH"):
        os.environ.pop(name, None)
    os.environ.update(_UNLESS_SET | dict(os.environ) | _NO_TELEMETRY, PREFECT_HOME=str(HOME.absolute()))
    if password := os.environ.get("PREFECT_SERVER_API_AUTH_STRING"):
        os.environ.setdefault("PREFECT_API_AUTH_STRING", password)
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    if direct != "*":
        os.environ.update(dict.fromkeys(("NO_PROXY", "no_proxy"), ",".join(filter(None, [direct, "127.0.0.1"]))))


def _served_here() -> str | None:
    while is_held(_SERVING_LOCK):  # With no address yet, it is still starting.
        with suppress(FileNotFoundError):
            if address := _SERVED_ADDRESS.read_text(encoding="utf-8"):
                return None if address == "none" else address
        time.sleep(0.1)
    return None


@contextmanager
def _connected(
    settings: Settings, api_url: str | None, meanwhile: Callable[[], None], *, is_temporary: bool
) -> Iterator[None]:
    with ExitStack() as stack:
        if api_url:
            _load_prefect(api_url)
            meanwhile()
        else:
            with FileLock(HOME / "start.lock"):  # Two servers must not create Prefect's tables at once.
                server = stack.enter_context(own_server(settings, is_temporary=is_temporary))
                if is_temporary:
                    os.environ["PREFECT_SERVER_UI_ENABLED"] = "false"
                _load_prefect(server.api_url)
                meanwhile()
                if is_temporary:
                    with _importing():
                        from replen.flows.server.warm_up import warm_up

                        warm_up()
                server.wait_until_ready()
        _greet()
        try:
            yield
        except PrefectGone:
            raise
        except httpx.HTTPError as error:
            trouble = "failed" if isinstance(error, httpx.HTTPStatusError) else "stopped answering"
            raise PrefectGone(
                f"{server_name()} {trouble}. Nothing is half-written, and `replen runs` shows the current plan."
                + ("" if api_url else f" {WHERE_TO_LOOK}")
            ) from None
        except BaseException:
            _flush()
            raise
        _flush()


def _load_prefect(api_url: str) -> None:
    if not api_url.startswith(("http://", "https://")):
        raise InvalidInput("PREFECT_API_URL must be a URL such as http://127.0.0.1:4200/api.")
    os.environ["PREFECT_API_URL"] = api_url
    logging.raiseExceptions = False  # Or Prefect prints each log line that it could not send.
    with _importing():
        import_module("prefect.flow_engine")
        import_module("replen.flows.replan")


@contextmanager
def _importing() -> Iterator[None]:
    gc.disable()  # Importing makes many objects and no garbage.
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _greet() -> None:
    from prefect import get_client

    try:
        with get_client(sync_client=True, httpx_settings={"timeout": _SECONDS_TO_ANSWER}) as client:
            client.hello()
    except httpx.HTTPStatusError as error:
        is_refused = error.response.status_code in (401, 403)
        way_out = "Check PREFECT_API_AUTH_STRING or PREFECT_API_KEY" if is_refused else "Check PREFECT_API_URL"
        raise ReplenError(f"{server_name()} answered with status {error.response.status_code}. {way_out}.") from None
    except (httpx.HTTPError, httpx.InvalidURL):
        raise ReplenError(
            f"{server_name()} does not answer. Start it, unset PREFECT_API_URL, or plan with --no-prefect."
        ) from None


def _flush() -> None:
    """Logs and task states are sent in the background, and must arrive before the server stops."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=_SECONDS_TO_FLUSH)
