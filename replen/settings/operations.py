"""Settings for running unattended."""

from pydantic import Field

from replen.settings.section import Section


class Schedule(Section):
    cron: str = Field("0 5 * * *", description="When `serve` plans, in `planning.timezone`")
    port: int = Field(4200, ge=1, le=65535, description="Of the Prefect server that `serve` starts")


class Runner(Section):
    workers: int | None = Field(None, ge=1, le=256, description="Chunks at a time. Unset: one per core, up to 4")


class Alerts(Section):
    pass
