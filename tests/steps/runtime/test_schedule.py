"""Which slots call for a plan, and what stops or follows a plan that nobody is watching."""

from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from dateutil.rrule import rrulestr

from replen.errors import ReplenError
from replen.settings.load import load_settings
from replen.steps.runs.plan import Request, plan
from replen.steps.runtime.schedule import missed_slot, reason_to_skip
from tests.support.company import MONDAY, WEEKDAYS, day, run_sql
from tests.support.min_max import configure, stocked


def at(offset, hour=5):
    return datetime(*day(offset).timetuple()[:3], hour, tzinfo=UTC)


def slots(rule):
    """Stands in for Prefect, with dateutil's rules."""
    return partial(rrulestr(f"FREQ={rule}", dtstart=datetime(2024, 1, 1, 5, tzinfo=UTC), cache=True).after, inc=True)


DAILY = slots("DAILY")


def scheduled_plan(as_of=MONDAY):
    return plan(load_settings(), Request(as_of, scheduled=True))


@pytest.mark.parametrize(
    ("rule", "offset", "reason"),
    [
        ("DAILY", 4, None),
        ("DAILY", 5, "Saturday is not a working day."),
        ("DAILY", 6, "Sunday is not a working day."),
        ("WEEKLY;BYDAY=SU", 6, None),
        ("MONTHLY", -2, None),
    ],
)
def test_a_day_off_is_skipped_unless_that_would_lose_the_plan(sqlite_company, rule, offset, reason):
    configure(sqlite_company, WEEKDAYS)
    assert reason_to_skip(load_settings(), slots(rule), at(offset)) == reason


def test_a_late_slot_is_skipped_once_a_scheduled_plan_has_been_made(company):
    stocked(company).plan()
    assert reason_to_skip(load_settings(), DAILY, at(0)) is None
    scheduled_plan()
    assert "has been made since" in reason_to_skip(load_settings(), DAILY, at(0))
    assert reason_to_skip(load_settings(), DAILY, datetime.now(UTC) + timedelta(hours=1)) is None


def test_only_the_last_working_days_slot_counts_as_missed(company):
    stocked(company, planning=WEEKDAYS)
    settings = load_settings()
    assert missed_slot(settings, DAILY, at(0, hour=9)) is None
    assert missed_slot(settings, DAILY, at(1, hour=4)) is None
    assert missed_slot(settings, DAILY, at(6, hour=12)) == at(4)
    scheduled_plan()
    assert missed_slot(settings, DAILY, at(6, hour=12)) is None


def test_the_last_of_many_slots_is_the_missed_one_from_its_very_second(sqlite_company):
    configure(sqlite_company)
    settings, often = load_settings(), slots("HOURLY;BYMINUTE=0,1")
    missed_slot(settings, often, at(-100))
    seconds = (-0.5, 0, 59.5, 60, 3599)
    missed = [missed_slot(settings, often, at(0) + timedelta(seconds=later)) - at(0) for later in seconds]
    assert [slot.total_seconds() for slot in missed] == [-3540, 0, 0, 60, 60]


def test_a_schedule_needs_five_fields(sqlite_company):
    configure(sqlite_company, rest='[schedule]\ncron = "0 5 * *"')
    assert "schedule.cron" in sqlite_company.run("runs", status=2).err


def test_stale_data_stops_a_scheduled_plan_but_not_one_by_hand(sqlite_company):
    stocked(sqlite_company)
    scheduled_plan(day(7))
    with pytest.raises(ReplenError, match=r"8 days old. That is stale.*planning.max_age_days"):
        scheduled_plan(day(8))
    assert "8 days old" in sqlite_company.plan(day(8)).err


def test_a_source_that_has_shrunk_stops_scheduled_plans_until_one_is_made_by_hand(sqlite_company):
    erp = "sqlite:///erp.db"
    run_sql(erp, "create table shelf (sku, on_hand)")
    run_sql(erp, "insert into shelf values ('A', 10), ('B', 10), ('C', 10)")
    stocked(sqlite_company, skus="ABC", rest=f'[source]\nurl = "{erp}"\nstock = "select * from shelf"')
    scheduled_plan()
    before = sqlite_company.exported("stock")
    run_sql(erp, "delete from shelf where sku != 'A'")
    for _ in range(2):
        with pytest.raises(ReplenError, match=r"source.stock has shrunk: it gave 1 row where it gave 3"):
            scheduled_plan()
    assert sqlite_company.exported("stock") == before
    sqlite_company.plan()
    assert scheduled_plan().status == "complete"


def test_a_folder_that_cannot_be_written_fails_the_run_and_keeps_the_plan(sqlite_company):
    stocked(sqlite_company, rest='[schedule]\nfolder = "demand.csv/plans"')
    with pytest.raises(ReplenError, match=r"Run 1 was published, and stays. Saving the workbook .* failed: demand.csv"):
        scheduled_plan()
    assert sqlite_company.quantities() == {"A": 90}
