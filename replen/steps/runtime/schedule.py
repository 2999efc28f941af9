"""Which of the schedule's slots call for a plan."""

from collections.abc import Collection
from datetime import datetime, time, timedelta
from itertools import islice
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

from replen.db import Connection
from replen.db.database import open_database
from replen.db.results.runs import has_scheduled_run_since
from replen.db.state import read_state, write_state
from replen.errors import InvalidInput
from replen.kinds import WEEKDAYS
from replen.messages import errors
from replen.settings import Settings

_MINUTES_IN_A_WEEK = 7 * 24 * 60


def next_slot(settings: Settings, key: str, after: datetime) -> datetime:
    """Of the setting `schedule.cron` or `schedule.tune_cron`, which is refused if it can never fire."""
    cron = getattr(settings.schedule, key)
    try:
        slot: datetime = next(CronSim(cron, after.astimezone(ZoneInfo(settings.timezone))))
    except (CronSimError, StopIteration) as error:
        raise InvalidInput(errors.BAD_CRON.of(key=key, cron=cron, cause=str(error) or "no such day")) from None
    return slot


def reason_to_skip(settings: Settings, slot: datetime) -> str | None:
    """None if the slot calls for a plan."""
    slot = slot.astimezone(ZoneInfo(settings.timezone))
    with open_database(settings).reading() as connection:
        if _is_day_off(settings, slot, _working_days(connection, settings)):
            return f"{slot:%A} is not a working day."
        if has_scheduled_run_since(connection, slot):
            return "A scheduled plan has been made since this one was due."
    return None


def missed_slot(settings: Settings, now: datetime) -> datetime | None:
    """The last slot that needed a plan and got none. The first call starts the watch, and so finds none."""
    with open_database(settings).writing() as connection:
        first_served = read_state(connection, "first_served")
        if first_served is None:
            write_state(connection, "first_served", now)
            return None
        days = _working_days(connection, settings)
        past = CronSim(settings.schedule.cron, now.astimezone(ZoneInfo(settings.timezone)), reverse=True)
        slot = next((slot for slot in islice(past, _MINUTES_IN_A_WEEK) if not _is_day_off(settings, slot, days)), None)
        if slot is None or slot < datetime.fromisoformat(first_served) or has_scheduled_run_since(connection, slot):
            return None
        return slot


def _working_days(connection: Connection, settings: Settings) -> Collection[int]:
    named = [WEEKDAYS.index(day) for day in settings.planning.working_days or ()]
    return named or read_state(connection, "working_days") or range(7)


def _is_day_off(settings: Settings, slot: datetime, working_days: Collection[int]) -> bool:
    """Only if the next working day has a slot too: a plan that is due on Sundays, or on the 1st, is still made."""
    if slot.weekday() in working_days:
        return False
    day = slot.date() + timedelta(days=min((weekday - slot.weekday()) % 7 for weekday in working_days))
    eve = datetime.combine(day, time(), slot.tzinfo) - timedelta(seconds=1)
    return next_slot(settings, "cron", eve).date() == day
