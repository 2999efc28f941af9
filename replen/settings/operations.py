"""Settings for running unattended."""

import os
import re
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr

from replen.settings.section import Section


def _five_fields(cron: str) -> str:
    if len(cron.split()) != 5:
        raise ValueError('it needs five fields: minute, hour, day, month and weekday, as in "0 5 * * *"')
    return " ".join(cron.split())


def _cluster(text: str) -> str:
    if not re.fullmatch(r"local|(tcp|tls)://[^/@\s]+:\d+", text):
        raise ValueError('it should be "local", or the address of a scheduler, such as "tcp://dask.example.com:8786"')
    return text


Cron = Annotated[str, AfterValidator(_five_fields)]


class Schedule(Section):
    cron: Cron = Field("0 5 * * *", description="When `serve` plans, in `planning.timezone`")
    tune_cron: Cron | None = Field(None, description="When `serve` tunes. Unset: only when asked")
    port: int = Field(4200, ge=1, le=65535, description="Of the Prefect server that `serve` starts")
    name: str | None = Field(
        None, pattern=r"^[\w -]+$", description="Of the deployments on the Prefect server. Unset: the folder's name"
    )
    folder: Path | None = Field(None, description="Where each scheduled plan leaves its workbook and its report")
    project_months: int | None = Field(
        None, ge=1, le=18, description="Each scheduled plan is projected so many months. Unset: only when asked"
    )
    keep_days: int = Field(90, ge=1, le=36500, description="`serve` prunes runs older than this. Decisions stay")


class Runner(Section):
    workers: int | None = Field(None, ge=1, le=256, description="Chunks at a time. Unset: one per core, up to 4")
    dask: Annotated[str, AfterValidator(_cluster)] | None = Field(
        None, description="Where flows run their chunks: `local`, or a Dask scheduler's address. Unset: threads"
    )
    retries: int = Field(5, ge=0, le=20, description="Further tries of a step that lost replen's own database")
    retry_seconds: float = Field(2, ge=0, description="The wait before the first retry; it doubles each time")

    @property
    def worker_count(self) -> int:
        # Each worker holds a chunk in memory, and past a few the database is the limit.
        return self.workers or min(os.cpu_count() or 1, 4)


class Alerts(Section):
    webhook: SecretStr | None = Field(None, description="An http(s) URL that is sent JSON when a run fails")
    apprise: SecretStr | None = Field(None, description="An Apprise URL for the same, such as mailto:// or slack://")


class App(Section):
    port: int | None = Field(
        None, ge=1, le=65535, description="With it, `serve` starts the web app too. `app` uses 8000"
    )
    host: str = Field("127.0.0.1", description="The address that it listens on. Any but loopback needs accounts")
    admin_password: SecretStr | None = Field(
        None, description="While there are no accounts, it makes `admin` with this"
    )
    session_hours: float = Field(12, gt=0, le=8760, description="How long a sign-in lasts")
    max_upload_mb: float = Field(200, gt=0, description="The largest file that it loads")
