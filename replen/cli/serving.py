"""serve and app."""

import gc
import signal
import sys
from contextlib import nullcontext, suppress
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import click

from replen.cli import options
from replen.cli.terminal import note, printable, say
from replen.errors import InvalidInput, ReplenError

if TYPE_CHECKING:
    from replen.settings import Settings
    from replen.web.server import AppServer


@click.command("serve")
@click.option("--test-alert", is_flag=True, help="Only send a test message to the URLs under [alerts].")
def serve_command(test_alert: bool) -> None:
    """Plan on a schedule, with the Prefect UI."""
    from replen.steps.runtime.alerts import channels, is_for_teams

    settings = options.settings()
    _log_with_times()
    can_alert = bool(channels(settings))
    if is_for_teams(settings):
        note("Warning: Teams accepts what alerts.webhook sends, and shows nothing. Move the URL to alerts.apprise.")
    if test_alert:
        _send_test_alert(settings, can_alert)
    else:
        _serve(settings, can_alert)


@click.command("app")
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", help="Default: app.port, or 8000. 0 takes a free one."
)
@click.option("--host", metavar="ADDRESS", help="Default: 127.0.0.1. Any but loopback needs accounts.")
def app_command(port: int | None, host: str | None) -> None:
    """Review, change and approve orders in a browser."""
    from replen.web.server import AppServer

    _log_with_times()
    server = AppServer(options.settings(), options.user_name(), host, port)
    say(f"The app is at {server.address}")
    sys.stdout.flush()
    gc.freeze()  # Or each full collection walks all that was imported, and holds a page up.
    with suppress(KeyboardInterrupt):
        server.run()


def _serve(settings: "Settings", can_alert: bool) -> None:
    from replen.db.database import open_database
    from replen.flows.server.connection import lasting_server

    def announce(address: str) -> None:
        slot = slots_of(settings)(datetime.now(UTC))
        say(f"The Prefect UI is at {address}")
        for app in apps:
            say(f"The app is at {app.address}")
        say(f"Planning at {settings.schedule.cron!r} in {settings.timezone}. The next slot is {slot:%Y-%m-%d %H:%M}.")
        if not can_alert:
            note("Nobody will be told of a failure. Set alerts.webhook or alerts.apprise.")

    def make_app() -> None:
        if settings.app.port:
            from replen.web.server import AppServer

            apps.append(AppServer(settings, options.user_name()))

    apps: list[AppServer] = []
    open_database(settings)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    note("Starting Prefect...")
    with lasting_server(settings, make_app), apps[0].beside() if apps else nullcontext():
        from replen.flows.cron import slots_of
        from replen.flows.serve import serve

        serve(settings, announce)


def _send_test_alert(settings: "Settings", can_alert: bool) -> None:
    from replen.steps.runtime.alerts import Alert, send_alert

    if not can_alert:
        raise InvalidInput("There is nobody to tell. Set alerts.webhook or alerts.apprise.")
    if not send_alert(settings, Alert("test", "This is a test", "Alerts reach you. Nothing has failed.")):
        raise ReplenError("The test alert reached nobody.")
    say("The test alert was sent.")


def _log_with_times() -> None:
    import logging

    class Plain(logging.Formatter):
        def format(self, record: logging.LogRecord) -> str:
            return printable(super().format(record))

    handler, log = logging.StreamHandler(), logging.getLogger("replen")
    handler.setFormatter(Plain("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    log.handlers = [handler]
    log.setLevel(logging.INFO)


COMMANDS = (app_command, serve_command)
