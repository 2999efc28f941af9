"""Which of the schedule's slots call for a plan."""

from collections.abc import Callable, Collection
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from replen.db import Connection
from replen.db.database import open_database
from replen.db.results.runs import has_scheduled_run_since
from replen.db.state import read_state, write_state
from replen.kinds import WEEKDAYS
from replen.settings import Settings

# The schedule's first slot at or after a moment, in `planning.timezone`.
NextSlot = Callable[[datetime], datetime]


def reason_to_skip(settings: Settings, next_slot: NextSlot, slot: datetime) -> str | None:
    """None if the slot calls for a plan."""
    slot = slot.astimezone(ZoneInfo(settings.timezone))
    with open_database(settings).reading() as connection:
        if _is_day_off(next_slot, slot, _working_days(connection, settings)):
            return f"{slot:%A} is not a working day."
        if has_scheduled_run_since(connection, slot):
            return "A scheduled plan has been made since this one was due."
    return None


def missed_slot(settings: Settings, next_slot: NextSlot, now: datetime) -> datetime | None:
    """The last slot that needed a plan and got none. The first call starts the watch, and so finds none."""
    with open_database(settings).writing() as connection:
        first_served = read_state(connection, "first_served")
        if first_served is None:
            write_state(connection, "first_served", now)
            return None
        days, since = _working_days(connection, settings), datetime.fromisoformat(first_served)
        while slot := _last_slot(next_slot, since, now):
            if not _is_day_off(next_slot, slot, days):
                return None if has_scheduled_run_since(connection, slot) else slot
            now = datetime.combine(slot.date(), time(), slot.tzinfo) - timedelta(seconds=1)
        return None


def _last_slot(next_slot: NextSlot, since: datetime, until: datetime) -> datetime | None:
    """By halving, since a schedule only runs forwards. In UTC, where no hour comes twice."""
    low, high = since.astimezone(UTC), until.astimezone(UTC)
    if next_slot(low) > high:
        return None
    last, high = high, high + timedelta(seconds=1)
    while high - low > timedelta(seconds=1):
        middle = low + (high - low) / 2
        low, high = (middle, high) if next_slot(middle) <= last else (low, middle)
    return next_slot(low)


def _working_days(connection: Connection, settings: Settings) -> Collection[int]:
    named = [WEEKDAYS.index(day) for day in settings.planning.working_days or ()]
    return named or read_state(connection, "working_days") or range(7)


def _is_day_off(next_slot: NextSlot, slot: datetime, working_days: Collection[int]) -> bool:
    """Only if the next working day has a slot too: a plan that is due on Sundays, or on the 1st, is still made."""
    if slot.weekday() in working_days:
        return False
    day = slot.date() + timedelta(days=min((weekday - slot.weekday()) % 7 for weekday in working_days))
    return next_slot(datetime.combine(day, time(), slot.tzinfo)).date() == day
