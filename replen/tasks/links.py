"""Where the Prefect UI shows a run."""

from urllib.parse import urlsplit
from uuid import UUID

from prefect.settings import get_current_settings


def run_url(run_id: UUID | str) -> str | None:
    """Without any password. A temporary server has no UI."""
    settings = get_current_settings()
    if not (settings.server.ui.enabled and settings.ui_url):
        return None
    # Outside Prefect Cloud, a path with no version leads to the UI that is being retired.
    version = "" if str(settings.api.url).startswith(settings.cloud.api_url) else "/v2"
    url = urlsplit(f"{settings.ui_url.rstrip('/')}{version}/runs/flow-run/{run_id}")
    return url._replace(netloc=url.netloc.rpartition("@")[2]).geturl()
