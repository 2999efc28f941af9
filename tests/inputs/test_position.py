from datetime import UTC, datetime, timedelta

from tests.support.company import day, steady_demand
from tests.support.min_max import configure, position, stocked

PRODUCT = "sku,lead_time,min_stock,max_stock\nA,3,50,100"
ORDER = "order_id,sku,quantity,due_date,received_date\nP1,A,40,{0},{0}"


def test_a_count_is_moved_forward_by_demand_and_receipts(sqlite_company):
    stocked(sqlite_company, on_hand=30)
    sqlite_company.load("demand", f"sku,date,quantity\nA,{day(0)},7\nA,{day(1)},5\nA,{day(2)},1000")
    sqlite_company.load("purchase-orders", ORDER.format(day(0)))
    assert position(sqlite_company, 2) == (30 + 40 - 12, 0)


def test_a_receipt_on_the_plans_date_is_supply_once(sqlite_company):
    stocked(sqlite_company, on_hand=30)
    sqlite_company.load("purchase-orders", ORDER.format(day(0)))
    assert position(sqlite_company) == (30, 40)


def test_a_receipt_before_the_count_is_already_in_it(sqlite_company):
    stocked(sqlite_company, on_hand=30)
    sqlite_company.load("purchase-orders", ORDER.format(day(-1)))
    assert position(sqlite_company) == (30, 0)


def test_the_latest_count_on_or_before_the_date_is_used(sqlite_company):
    stocked(sqlite_company, on_hand=30)
    sqlite_company.load("stock", f"sku,date,on_hand\nA,{day(2)},70\nA,{day(5)},999")
    assert position(sqlite_company, 3) == (70, 0)


def test_excluded_demand_moves_stock_but_not_the_forecast(sqlite_company):
    company = stocked(sqlite_company, on_hand=900)
    company.load("demand", f"sku,date,quantity,exclude\nA,{day(0)},10,no\nA,{day(0)},500,yes")
    company.plan(day(1), "--forecast", "moving-average")
    assert company.sql("select stock, forecast_mean from replen_lines") == [{"stock": 390, "forecast_mean": 10}]


def test_lost_sales_stop_at_zero_day_by_day(sqlite_company):
    company = stocked(sqlite_company, on_hand=5)
    company.load("products", "sku,backorder_fraction\nA,0")
    company.load("demand", f"sku,date,quantity\nA,{day(0)},20\nA,{day(1)},8")
    company.load("purchase-orders", ORDER.format(day(1)))
    assert position(company, 2) == (32, 0)


def test_rows_add_up_and_backorders_come_off(sqlite_company):
    company = stocked(sqlite_company)
    company.load("stock", f"sku,date,on_hand,backorders\nA,{day(0)},20,\nA,{day(0)},15,4")
    assert position(company) == (31, 0)


def test_negative_stock_is_backorders(sqlite_company):
    stocked(sqlite_company, on_hand=-10)
    sqlite_company.plan()
    assert (sqlite_company.line("A")["quantity"], sqlite_company.line("A")["status"]) == (110, "out-of-stock")


def test_an_item_never_counted_is_not_planned_and_says_so(sqlite_company):
    company = stocked(sqlite_company)
    company.load("products", PRODUCT.replace("A,", "B,"))
    company.load("demand", f"sku,date,quantity\nB,{day(-1)},1")
    company.plan()
    assert company.quantities() == {"A": 90}
    assert "no stock count" in company.line("B")["reason"]


def test_a_snapshot_includes_what_was_known_and_is_moved_by_what_comes_later(sqlite_company):
    stocked(sqlite_company)
    sqlite_company.load("purchase-orders", ORDER.format(day(0)))
    sqlite_company.load("stock", "sku,on_hand\nA,45")
    assert position(sqlite_company) == (45, 0)
    sqlite_company.load("demand", f"sku,date,quantity\nA,{day(0)},7")
    assert position(sqlite_company, 1) == (38, 0)


def test_loading_a_snapshot_again_does_not_redate_it(sqlite_company):
    stocked(sqlite_company)
    sqlite_company.load("stock", "sku,on_hand\nA,45")
    sqlite_company.load("demand", f"sku,date,quantity\nA,{day(0)},7")
    assert "keeps its date" in sqlite_company.load("stock", "sku,on_hand\nA,45").out
    assert position(sqlite_company, 1) == (38, 0)


def test_a_snapshot_loaded_before_the_first_history_includes_it(company):
    configure(company)
    company.load("stock", "sku,on_hand\nA,45")
    company.load("products", PRODUCT)
    company.load("demand", steady_demand("A"))
    company.load("demand", f"sku,date,quantity\nA,{day(0)},7")
    assert position(company, 1) == (38, 0)


def test_a_live_snapshot_holds_earlier_sales_whenever_they_are_loaded(sqlite_company):
    company, today = sqlite_company, datetime.now(UTC).date()
    configure(company)
    company.load("products", PRODUCT)
    company.load("demand", f"sku,date,quantity\nA,{today - timedelta(days=3)},9\nA,{today},4")
    company.load("stock", "sku,on_hand\nA,45")
    company.load("demand", f"sku,date,quantity\nA,{today - timedelta(days=1)},9\nA,{today},6")
    company.plan(today)
    assert company.line("A")["stock"] == 45
    company.plan(today + timedelta(days=1))
    assert company.line("A")["stock"] == 45 - (6 - 4)


def test_an_exported_snapshot_means_the_same_when_imported(sqlite_company):
    company = stocked(sqlite_company)
    company.load("purchase-orders", ORDER.format(day(0)))
    company.load("stock", "sku,on_hand\nA,45")
    company.load("stock", company.run("export", "stock").out)
    assert sum(position(company)) == 45
