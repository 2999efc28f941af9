"""Which slots call for a plan, and what stops or follows a plan that nobody is watching."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from replen.errors import ReplenError
from replen.settings.load import load_settings
from replen.steps.runs.plan import Request, plan
from replen.steps.runtime.schedule import missed_slot, next_slot, reason_to_skip
from tests.support.company import MONDAY, WEEKDAYS, day, run_sql
from tests.support.min_max import configure, stocked


def at(offset, hour=5):
    return datetime(*day(offset).timetuple()[:3], hour, tzinfo=UTC)


def scheduled_plan(as_of=MONDAY):
    return plan(load_settings(), Request(as_of, scheduled=True))


@pytest.mark.parametrize(
    ("cron", "offset", "reason"),
    [
        ("0 5 * * *", 4, None),
        ("0 5 * * *", 5, "Saturday is not a working day."),
        ("0 5 * * *", 6, "Sunday is not a working day."),
        ("0 5 * * sun", 6, None),
        ("0 5 1 * *", -2, None),
    ],
)
def test_a_day_off_is_skipped_unless_that_would_lose_the_plan(sqlite_company, cron, offset, reason):
    configure(sqlite_company, WEEKDAYS, f'[schedule]\ncron = "{cron}"')
    assert reason_to_skip(load_settings(), at(offset)) == reason


def test_a_late_slot_is_skipped_once_a_scheduled_plan_has_been_made(company):
    stocked(company).plan()
    assert reason_to_skip(load_settings(), at(0)) is None
    scheduled_plan()
    assert "has been made since" in reason_to_skip(load_settings(), at(0))
    assert reason_to_skip(load_settings(), datetime.now(UTC) + timedelta(hours=1)) is None


def test_only_the_last_working_days_slot_counts_as_missed(company):
    stocked(company, planning=WEEKDAYS)
    settings = load_settings()
    assert missed_slot(settings, at(0, hour=9)) is None
    assert missed_slot(settings, at(1, hour=4)) is None
    assert missed_slot(settings, at(6, hour=12)) == at(4)
    scheduled_plan()
    assert missed_slot(settings, at(6, hour=12)) is None


@pytest.mark.parametrize("change", ["2026-03-29", "2026-10-25"])
def test_a_restart_finds_one_slot_a_day_across_a_clock_change(sqlite_company, change):
    sqlite_company.configure('[planning]\ntimezone = "Europe/Berlin"\n[schedule]\ncron = "30 2 * * *"')
    settings, noon = (
        load_settings(),
        datetime.fromisoformat(f"{change}T12:00").replace(tzinfo=ZoneInfo("Europe/Berlin")),
    )
    days = [noon + timedelta(days=offset) for offset in (-1, 0, 1)]
    slot, ahead = noon - timedelta(days=2), []
    missed_slot(settings, slot)
    for _ in days:
        ahead.append(slot := next_slot(settings, "cron", slot))
    assert [slot.date() for slot in ahead] == [now.date() for now in days]
    assert [missed_slot(settings, now) for now in days] == ahead


@pytest.mark.parametrize("setting", ['cron = "0 5 * *"', 'cron = "0 25 * * *"', 'tune_cron = "0 5 30 2 *"'])
def test_a_schedule_that_can_never_fire_is_refused(sqlite_company, setting):
    configure(sqlite_company, rest=f"[schedule]\n{setting}")
    assert f"schedule.{setting.split()[0]}" in sqlite_company.spawn("serve", status=2).err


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
