import numpy as np
import pytest

from replen.registry import FORECASTS
from tests.support.company import EVERY_DAY, day

every_forecast = pytest.mark.parametrize("forecast", list(FORECASTS))


def open_with(company, histories, settings=""):
    """Each history ends on the day before day 0, when nothing is in stock. None is a day with no row."""
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 4\nunit_cost = 10\n{settings}")
    rows = (
        f"{sku},{day(offset)},{quantity}\n"
        for sku, history in histories.items()
        for offset, quantity in enumerate(history, -len(history))
        if quantity is not None
    )
    company.load("demand", "sku,date,quantity\n" + "".join(rows))
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{day(0)},0\n" for sku in histories))
    return company


def planned(company, forecast="auto", offset=0):
    """The mean forecast per day until the next order could arrive, which is five days."""
    company.plan(day(offset), "--forecast", forecast)
    query = (
        "select sku, forecast_mean from replen_lines join replen_items on id = item_id"
        " where run_id = (select max(id) from replen_runs)"
    )
    return {row["sku"]: row["forecast_mean"] for row in company.sql(query)}


def explained(company, sku):
    return " ".join(company.run("explain", sku).out.split())


def noisy(days=90):
    return np.random.default_rng(0).poisson(10, days).tolist()


@every_forecast
def test_a_return_gives_no_negative_forecast_and_no_more_safety_stock(sqlite_company, forecast):
    company = open_with(sqlite_company, {"RETURNED": [2] * 89 + [-20], "PLAIN": [2] * 90})
    assert planned(company, forecast) == pytest.approx({"RETURNED": 2, "PLAIN": 2}, rel=0.01)
    assert company.quantities()["RETURNED"] == company.quantities()["PLAIN"]
    assert "more returns than sales" in explained(company, "RETURNED")


@every_forecast
def test_an_item_that_stopped_selling_is_not_ordered(sqlite_company, forecast):
    company = open_with(sqlite_company, {"STOPPED": [10] * 30 + [None] * 300, "PLAIN": [10] * 330})
    assert planned(company, forecast)["STOPPED"] < 0.01
    assert list(company.quantities()) == ["PLAIN"]


@every_forecast
def test_days_out_of_stock_lower_no_forecast(sqlite_company, forecast):
    company = open_with(sqlite_company, {"EMPTY": [5] * 30 + [None] * 60, "UNWANTED": [5] * 30 + [0] * 60})
    company.load("availability", "sku,date,in_stock\n" + "".join(f"EMPTY,{day(-n)},no\n" for n in range(1, 61)))
    means = planned(company, forecast)
    assert means["EMPTY"] == pytest.approx(5, rel=0.05)
    assert means["UNWANTED"] < 2
    assert "Time out of stock" in explained(company, "EMPTY")


@every_forecast
def test_an_order_cancelled_minutes_later_moves_no_forecast(sqlite_company, forecast):
    history = noisy()
    company = open_with(sqlite_company, {"CANCELLED": history, "PLAIN": history})
    lines = (("09:30", history[-3]), ("10:01", 74_215), ("10:17", -74_215))
    company.load("demand", "sku,date,quantity\n" + "".join(f"CANCELLED,{day(-3)} {at}:00,{n}\n" for at, n in lines))
    means = planned(company, forecast)
    assert means["CANCELLED"] == means["PLAIN"]
    assert company.quantities()["CANCELLED"] == company.quantities()["PLAIN"]


def test_a_cancelled_order_among_real_invoice_lines_moves_no_forecast(sqlite_company, shared_data):
    company, lines = sqlite_company, shared_data / "online_retail" / "raw_sample.csv"
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 4")
    company.run("import", "demand", lines, "--column", "sku=StockCode", "--column", "date=InvoiceDate")
    company.load("stock", "sku,date,on_hand\n23166,2011-01-20,0")
    company.plan("2011-01-20")
    line = company.line("23166")
    assert (line["status"] != "not-planned", line["quantity"]) == (True, 0)


def test_a_later_cancellation_and_a_spike_add_little_stock_and_are_listed(sqlite_company):
    cancelled, spiked = noisy(), noisy()
    cancelled[-9] += 5000
    cancelled[-4] -= 5000
    spiked[-9] = 5000
    company = open_with(sqlite_company, {"CANCELLED": cancelled, "SPIKED": spiked, "PLAIN": noisy()})
    summary = " ".join(company.plan().out.split())
    assert company.quantities() == pytest.approx(
        dict.fromkeys(company.quantities(), company.line("PLAIN")["quantity"]), rel=0.1
    )
    assert "1 item: A cancelled or returned order" in summary and "1 item: A one-off spike" in summary
    assert "one-off spike" in explained(company, "SPIKED") and "spike" not in explained(company, "PLAIN")


def test_overrides_and_uplifts_hold_for_their_dates_alone(sqlite_company):
    company = open_with(sqlite_company, dict.fromkeys(["SET", "UP", "BOTH", "PAST", "PLAIN"], [10] * 90))
    company.load(
        "forecast-overrides",
        f"""sku,start_date,end_date,quantity,uplift
        SET,{day(0)},{day(1)},0,
        UP,{day(4)},{day(30)},,50%
        BOTH,{day(0)},{day(30)},20,-0.25
        PAST,{day(-9)},{day(-1)},99,""",
    )
    assert planned(company) == pytest.approx({"SET": 6, "UP": 11, "BOTH": 15, "PAST": 10, "PLAIN": 10}, rel=0.001)
    assert company.quantities()["BOTH"] > company.quantities()["PLAIN"] > company.quantities()["SET"]
    assert "override" in explained(company, "UP") and "override" not in explained(company, "PAST")


def test_of_overlapping_overrides_a_locations_own_wins_and_then_the_later_start(sqlite_company):
    company = open_with(sqlite_company, {"PLAIN": [10] * 9})
    company.load("stock", f"sku,location,date,on_hand\nA,NORTH,{day(0)},0\nA,SOUTH,{day(0)},0")
    company.load(
        "forecast-overrides",
        f"""sku,location,start_date,end_date,quantity
        A,,{day(4)},{day(4)},100
        A,NORTH,{day(-5)},{day(30)},2
        A,,{day(0)},{day(30)},10""",
    )
    company.plan()
    query = "select location, forecast_mean from replen_lines join replen_items on id = item_id where sku = 'A'"
    means = {row["location"]: row["forecast_mean"] for row in company.sql(query)}
    assert means == pytest.approx({"NORTH": 2, "SOUTH": 28})


def test_borrowed_history_gives_way_to_the_items_own(sqlite_company):
    company = open_with(sqlite_company, {"OLD": [10] * 120, "NEW": [], "YOUNG": [30] * 3, "GROWN": [30] * 100})
    company.load("products", "sku,like_sku\nNEW,OLD\nYOUNG,OLD\nGROWN,OLD")
    means = planned(company)
    assert means["NEW"] == means["OLD"] < means["YOUNG"] < means["GROWN"]
    assert means["GROWN"] == pytest.approx(30, rel=0.1)
    assert "Borrowed" in explained(company, "NEW")


def test_a_customer_order_adds_to_the_forecast_until_it_is_withdrawn(sqlite_company):
    company = open_with(sqlite_company, dict.fromkeys(["SOON", "LATER", "PLAIN"], [10] * 90), "order_cost = 0")
    header = "order_id,sku,date,quantity\n"
    company.load("customer-orders", f"{header}C1,SOON,{day(4)},200\nC2,LATER,{day(5)},200")
    company.plan()
    plain = company.quantities()["PLAIN"]
    assert company.quantities() == {"SOON": plain + 200, "LATER": plain, "PLAIN": plain}
    company.load("customer-orders", f"{header}C1,SOON,{day(4)},0")
    company.plan()
    assert company.quantities()["SOON"] == plain


def test_a_backtest_learns_of_a_customer_order_the_day_after_it_is_placed(sqlite_company):
    company = open_with(sqlite_company, {"A": [0] * 90}, "stocked = false")
    company.load("demand", f"sku,date,quantity\nA,{day(6)},7\nA,{day(9)},0")
    company.load("customer-orders", f"order_id,sku,date,quantity,ordered_date\nC1,A,{day(6)},7,{day(3)}")
    company.backtest("--from", day(0), "--orders-out", "orders.csv")
    assert (company.folder / "orders.csv").read_text().splitlines()[1:] == [f"auto,A,,{day(4)},7,"]


def test_a_product_that_is_not_stocked_is_ordered_for_customers_alone(sqlite_company):
    company = open_with(sqlite_company, dict.fromkeys(["IDLE", "PROMISED", "OWED", "COVERED"], [10] * 90))
    company.load("products", "sku,stocked\nIDLE,no\nPROMISED,no\nOWED,no\nCOVERED,no")
    company.load("stock", f"sku,date,on_hand,backorders\nOWED,{day(0)},0,3\nCOVERED,{day(0)},9,0")
    company.load("customer-orders", f"order_id,sku,date,quantity\nC1,PROMISED,{day(4)},7\nC2,COVERED,{day(4)},7")
    company.plan()
    assert company.quantities() == {"PROMISED": 7, "OWED": 3}


def test_closed_dates_and_public_holidays_have_no_demand(sqlite_company):
    # Day 3 is 6 June, Sweden's National Day. The history is too short to hold an earlier holiday.
    settings = f'[forecast]\nholidays = "SE"\nclosed_dates = ["{day(1)}"]'
    company = open_with(sqlite_company, {"A": [10] * 6}, settings)
    assert planned(company)["A"] == pytest.approx(6)
