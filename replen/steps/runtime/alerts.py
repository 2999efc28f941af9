"""Tells someone that a run failed. The URLs hold tokens, so no message ever shows them."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from replen.errors import InvalidInput, ReplenError
from replen.settings import Settings
from replen.steps.runtime.progress import log

_TIMEOUT_SECONDS = 10
# Other Azure workflows share these hosts and can use our JSON, so they get a warning and no refusal.
_TEAMS = re.compile(r"\s*https://[\w.-]+\.(webhook\.office|logic\.azure|api\.powerplatform)\.com[:/]", re.I)


@dataclass(frozen=True, slots=True)
class Alert:
    event: str  # failed, crashed, stopped or test
    title: str
    message: str
    link: str | None = None  # to the run in the Prefect UI

    @property
    def body(self) -> str:
        return "\n".join(filter(None, [self.message, self.link]))


def planner_name(settings: Settings) -> str:
    """Tells this folder's runs from those of others that share a Prefect server or a chat channel."""
    return settings.schedule.name or "".join(c if c.isalnum() else "-" for c in Path.cwd().name) or "replen"


def cause_of(error: BaseException) -> str:
    """Only our own messages are known to hold no password."""
    return str(error) if isinstance(error, ReplenError) else f"Stopped by {type(error).__name__}."


def channels(settings: Settings) -> dict[str, Callable[[Alert], None]]:
    """A sender for each URL that is set, by the name of its setting. A URL that cannot work is refused."""
    senders = {"webhook": _webhook, "apprise": _apprise}
    name = planner_name(settings)
    return {f"alerts.{key}": senders[key](url.get_secret_value().strip(), name) for key, url in settings.alerts if url}


def is_for_teams(settings: Settings) -> bool:
    return bool(settings.alerts.webhook and _TEAMS.match(settings.alerts.webhook.get_secret_value()))


def send_alert(settings: Settings, alert: Alert) -> bool:
    """Whether it reached someone, if anyone is to be told. Its own failure is logged, and never raised."""
    try:
        senders = channels(settings)
    except InvalidInput as error:
        log.warning(f"The alert was not sent. {error}")
        return False
    reached = not senders
    for setting, send in senders.items():
        try:
            send(alert)
            reached = True
        except Exception as error:
            log.warning(f"The alert could not be sent to {setting}. {cause_of(error)}")
    return reached


@contextmanager
def alerting(settings: Settings, event: str, title: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        send_alert(settings, Alert(event, title, cause_of(error)))
        raise


def _webhook(url: str, planner: str) -> Callable[[Alert], None]:
    import httpx

    if not url.lower().startswith(("http://", "https://")):
        raise InvalidInput("The setting alerts.webhook must start with https:// or http://. Or use alerts.apprise.")
    logging.getLogger("httpx").setLevel(logging.WARNING)  # It logs each URL.

    def send(alert: Alert) -> None:
        # Chat services show `text`.
        payload = asdict(alert) | {"planner": planner, "text": f"replen ({planner}): {alert.title}\n{alert.body}"}
        try:
            response = httpx.post(url, json=payload, timeout=_TIMEOUT_SECONDS)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise ReplenError(f"It could not be reached ({type(error).__name__}).") from None
        if not response.is_success:
            raise ReplenError(f"It answered with status {response.status_code}.")

    return send


def _apprise(url: str, planner: str) -> Callable[[Alert], None]:
    import apprise

    logging.getLogger("apprise").disabled = True  # It logs parts of URLs.
    services: Any = apprise.Apprise()
    if not services.add(url):
        raise InvalidInput("The setting alerts.apprise is not a URL that Apprise knows, such as mailto:// or slack://.")

    def send(alert: Alert) -> None:
        title = f"replen ({planner}): {alert.title}"
        if not services.notify(alert.body, title, apprise.NotifyType.FAILURE, apprise.NotifyFormat.TEXT):
            raise ReplenError("Its service could not be reached, or refused the message.")

    return send
