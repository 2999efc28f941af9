import pytest

from replen.errors import ReplenError
from replen.settings.load import load_settings
from replen.steps.runs.plan import Request, plan
from tests.support.company import EVERY_DAY, day
from tests.support.min_max import configure, position, stocked
from tests.support.order_book import counted, erp_lists, listed, supply, today


@pytest.fixture
def shop(sqlite_company):
    sqlite_company.load("demand", f"sku,date,quantity\nA,{today(-2)},5\nB,{today(-1)},5")
    return counted(sqlite_company)


@pytest.mark.parametrize("ahead", [30, 365, 13_000])
def test_a_sale_dated_far_ahead_is_set_aside_and_freezes_no_stock(shop, ahead):
    assert "Set aside 1 row" in shop.load("demand", f"sku,date,quantity\nB,{today(ahead)},1\nB,{today(-3)},2").out
    shop.load("stock", "sku,on_hand\nA,25\nB,25")
    assert supply(shop)[0] == 25 and len(shop.exported("demand")) == 3


@pytest.mark.parametrize("wrong", [day(-5).replace(year=2025), day(-5).replace(year=2004)])
def test_a_wrong_year_in_an_old_history_is_set_aside(sqlite_company, wrong):
    assert "Set aside" in stocked(sqlite_company).load("demand", f"sku,date,quantity\nA,{wrong},1").out


def test_remove_mends_a_far_date_that_was_loaded(company):
    company.load("demand", f"sku,date,quantity\nA,{today(-1)},5")
    counted(company).load("demand", "sku,date,quantity\nTYPO,2062-12-20,1", "--force")
    company.load("stock", "sku,on_hand\nA,25\nB,25")
    assert "replen remove demand" in company.plan(None).err and company.line("A")["stock"] == 25
    assert "Would remove 1 row" in company.run("remove", "demand", "--from", today(1), "--dry-run").out
    assert "Removed 1 row" in company.run("remove", "demand", "--from", today(1)).out
    assert f"known up to {today(-1)}" in company.plan(None).out
    assert sorted(line["sku"] for line in company.orders("--all")) == ["A", "B"]
    assert "have no sku" in company.run("remove", "suppliers", "--sku", "A", status=2).err


def test_a_count_dated_far_ahead_is_set_aside(shop):
    assert "Set aside" in shop.load("stock", f"sku,date,on_hand\nA,{today(365)},7").out
    assert len(shop.exported("stock")) == 2


def test_an_order_keeps_its_line_and_loses_an_impossible_date(shop):
    shop.plan(None)
    assert "far in the future" in erp_lists(shop, {"received_date": today(365)}, {"sku": "B", "due_date": today(368)})
    assert supply(shop, as_of=today(1))[:2] == (110, 0)
    assert "Check its date" in shop.line("B")["reason"]


def test_a_mistyped_order_date_lengthens_no_lead_time(sqlite_company):
    company = stocked(sqlite_company, skus="AB")
    company.load("products", "sku,lead_time\nB,")
    rows = "".join(f"P{n},A,ACME,9,{day(-30 - n - 365 * (n == 0))},{day(-26 - n)},{day(-26 - n)}\n" for n in range(7))
    company.load("purchase-orders", f"order_id,sku,supplier,quantity,ordered_date,due_date,received_date\n{rows}")
    company.plan()
    assert company.line("B")["due_date"] == str(day(4)) and "mistyped" in company.line("B")["assumed"]


def test_a_plan_for_next_year_never_becomes_current(shop):
    shop.plan(None)
    assert "not the current one" in shop.plan(today(365)).err
    assert plan(load_settings(), Request(scheduled=True)).is_current


def test_todays_plan_takes_the_place_of_one_for_a_day_to_come(shop):
    shop.plan(today(20))
    assert "takes the place of run 1" in shop.plan(None).err
    assert [run["is_current"] for run in listed(shop, "runs")] == [True, False]


def test_a_decision_dated_far_ahead_is_refused(shop):
    shop.plan(None)
    assert "14 days ahead" in shop.run("approve", "A", "--date", today(365), status=2).err
    assert "more than a year" in shop.run("reject", "A", "--snooze", today(3650), status=2).err


def test_a_scheduled_run_that_plans_nothing_fails(sqlite_company):
    sqlite_company.load("stock", "sku,on_hand\nA,1")
    with pytest.raises(ReplenError, match="No item could be planned"):
        plan(load_settings(), Request(scheduled=True))


def test_a_change_of_period_is_warned_of_until_the_lead_times_are_loaded_again(sqlite_company):
    company = stocked(sqlite_company)
    position(company)
    configure(company, f'{EVERY_DAY}\nperiod = "week"')
    for _ in range(2):
        assert "were given for a day" in company.plan().err
    with pytest.raises(ReplenError, match="The period was day"):
        plan(load_settings(), Request(day(0), scheduled=True))
    company.load("products", "sku,lead_time\nA,1")
    assert "were given" not in company.plan().err
