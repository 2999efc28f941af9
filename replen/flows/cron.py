"""A cron setting's slots, worked out by the same code as the Prefect server schedules them with."""

import asyncio
from datetime import datetime
from functools import partial
from zoneinfo import ZoneInfo

from prefect.server.schemas.schedules import CronSchedule

from replen.errors import InvalidInput
from replen.messages import errors
from replen.settings import Settings
from replen.steps.runtime.schedule import NextSlot


def slots_of(settings: Settings, key: str = "cron") -> NextSlot:
    """Of `schedule.cron` or `schedule.tune_cron`. Asking one that can never fire for a slot is an error."""
    return partial(_next_slot, key, getattr(settings.schedule, key), settings.timezone)


def _next_slot(key: str, cron: str, zone: str, start: datetime) -> datetime:
    try:
        (slot,) = asyncio.run(CronSchedule(cron=cron, timezone=zone).get_dates(n=1, start=start))
    except ValueError:
        raise InvalidInput(errors.BAD_CRON.of(key=key, cron=cron)) from None
    return datetime.fromtimestamp(slot.timestamp(), ZoneInfo(zone))
