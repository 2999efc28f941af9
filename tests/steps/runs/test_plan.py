import json
import math
from datetime import UTC, date, datetime

import pytest

from replen.registry import SOLVERS
from replen.settings import Settings
from tests.support.company import EVERY_DAY, WEEKDAYS, day, steady_demand
from tests.support.min_max import configure, stocked


def forecasts(company):
    query = """select sku, forecast_mean from replen_lines join replen_items on id = item_id
        where run_id = (select max(id) from replen_runs)"""
    return {row["sku"]: row["forecast_mean"] for row in company.sql(query)}


def counted(company, skus, on_hand=0, on=None):
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{on or day(0)},{on_hand}\n" for sku in skus))


def test_the_view_has_a_row_for_each_line_of_the_last_run(company):
    stocked(company, skus="AB")
    counted(company, "B", 500)
    company.plan()
    company.plan()
    (row,) = company.sql("select * from replen_recommendations")
    assert (row["sku"], row["location"], row["supplier"], row["quantity"]) == ("A", "", "ACME", 90)
    assert (row["run_id"], str(row["as_of"]), str(row["due_date"]), row["solver"]) == (
        2,
        str(day(0)),
        str(day(3)),
        "min-max",
    )
    assert row["reason"].startswith("Order 90, due 6 June. You will sell about 40 in the 4 calendar days before")
    assert row["recommendation_id"] == company.orders()[0]["recommendation_id"]


def test_a_run_for_an_older_date_never_replaces_a_newer_one(company):
    stocked(company)
    company.plan(day(1))
    assert "later date" in company.plan(day(0)).err
    assert [line["as_of"] for line in company.orders()] == [str(day(1))]
    assert [line["as_of"] for line in company.orders("--run", 2)] == [str(day(0))]
    company.run("runs", "--discard", 1)
    company.plan(day(0))
    assert [line["as_of"] for line in company.orders()] == [str(day(0))]


def test_a_run_that_fails_leaves_the_last_plan_whole(company, monkeypatch):
    from replen.steps.runs import plan

    stocked(company).plan()
    counted(company, "A", 20)
    monkeypatch.setattr(plan, "publish", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        company.plan()
    assert company.quantities() == {"A": 90}
    assert [run["status"] for run in json.loads(company.run("runs", "--format", "json").out)] == ["failed", "complete"]
    assert len(company.sql("select * from replen_lines")) == 1


def test_quantities_are_exact(company):
    stocked(company, on_hand=0)
    company.load("products", "sku,min_stock,max_stock,pack_size\nA,1,5.1,0.1")
    company.plan()
    assert company.quantities() == {"A": 5.1}


def test_a_real_need_never_rounds_to_nothing(sqlite_company):
    company = stocked(sqlite_company, on_hand=-4, skus="AB")
    counted(company, "B")
    company.load("products", "sku,min_stock,max_stock,pack_size\nA,0,0,5\nB,0,6,10")
    company.plan()
    assert company.quantities() == {"A": 5, "B": 10}
    assert "in packs of 10" in company.line("B")["reason"] and "past the maximum of 6" in company.line("B")["reason"]


def ordinary(company, skus="A", rest=""):
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 5\nunit_cost = 10\n{rest}")
    company.load("demand", steady_demand(skus))
    counted(company, skus)
    return company


def test_a_distant_order_hides_no_shortage(sqlite_company):
    company = ordinary(sqlite_company)
    company.load("purchase-orders", f"order_id,sku,quantity,due_date\nP1,A,100,{day(90)}")
    company.plan()
    assert company.quantities()["A"] >= 60


def test_a_slipping_order_brings_no_second_one_and_the_gap_is_reported(sqlite_company):
    company = ordinary(sqlite_company)
    counted(company, "A", 50)
    company.load("purchase-orders", f"order_id,sku,quantity,due_date\nP1,A,100,{day(7)}")
    company.plan()
    line = company.line("A")
    assert line["quantity"] <= 30
    assert "You have 50 and nothing on order for that time; 100 will come later." in line["reason"]


def test_today_is_the_date_in_the_configured_zone():
    settings = Settings().changed({"planning.timezone": "Australia/Sydney"})
    assert settings.today(datetime(2026, 12, 2, 21, tzinfo=UTC)) == date(2026, 12, 3)


def test_a_plan_is_for_today_in_the_configured_zone(sqlite_company):
    company, dates = stocked(sqlite_company), []
    for zone in ("Etc/GMT+12", "Pacific/Kiritimati"):
        company.configure(f'[planning]\nsolver = "min-max"\ntimezone = "{zone}"')
        company.plan(None)
        dates.append(company.line("A")["as_of"])
    assert dates[0] < dates[1]


@pytest.mark.parametrize("forecast", ["auto", "weekday", "moving-average"])
def test_short_histories_fall_back_and_say_so(sqlite_company, forecast):
    skus = [f"S{number}" for number in range(200)]
    company = ordinary(sqlite_company, skus)
    company.load("demand", steady_demand(["ONE"], days=1))
    company.load("demand", steady_demand(["THREE"], days=3))
    counted(company, ["NONE", "ONE", "THREE"])
    company.plan(day(0), "--forecast", forecast)
    lines = {line["sku"]: line for line in company.orders("--all")}
    assert all(lines[sku]["quantity"] > 0 for sku in (*skus, "ONE", "THREE"))
    assert all("history" in lines[sku]["reason"] for sku in ("NONE", "ONE", "THREE"))
    assert "history" not in lines["S0"]["reason"]


@pytest.mark.parametrize("working_days", [EVERY_DAY, ""])
def test_days_with_no_row_are_zero(sqlite_company, working_days):
    company = sqlite_company
    company.configure(f"[planning]\n{working_days}\n[defaults]\nlead_time = 6")
    company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(-1 - 7 * week)},7\n" for week in range(30)))
    counted(company, "A")
    company.plan(day(0), "--forecast", "moving-average")
    assert forecasts(company)["A"] == pytest.approx(1)


def test_an_inactive_product_is_not_ordered(sqlite_company):
    company = stocked(sqlite_company)
    company.load("products", "sku,active\nA,no")
    company.plan()
    assert company.orders() == []
    assert company.line("A")["reason"] == "Not planned. It is inactive."


@pytest.mark.parametrize("inactive", ["AB", "ABC"])
def test_an_inactive_items_stock_is_dead(sqlite_company, inactive):
    stocked(sqlite_company, skus="ABC").load("products", "sku,active\n" + "".join(f"{sku},no\n" for sku in inactive))
    counted(sqlite_company, "B", 0)
    sqlite_company.plan()
    dead, empty = sqlite_company.line("A"), sqlite_company.line("B")
    assert (dead["status"], dead["stock"], dead["money_at_risk"], dead["quantity"]) == ("dead", 10, 20, 0)
    assert (empty["status"], empty["money_at_risk"]) == ("not-planned", 0)
    assert "10 net of backorders" in sqlite_company.run("explain", "A").out
    assert "was not planned" in sqlite_company.run("approve", "A", "--quantity", 5, status=2).err


@pytest.mark.parametrize("solver", list(SOLVERS))
def test_degenerate_items_get_finite_answers(sqlite_company, solver):
    company = ordinary(sqlite_company, ["FLAT", "NOW"], "min_stock = 5\nmax_stock = 20\norder_cost = 1")
    company.load("demand", steady_demand(["ZERO"], quantity=0))
    company.load(
        "demand", "sku,date,quantity\n" + "".join(f"SLOW,{day(-n)},{(0, 1, 0, 2, 0, 0)[n % 6]}\n" for n in range(1, 90))
    )
    counted(company, ["ZERO", "SLOW"])
    company.load("products", "sku,lead_time\nNOW,0")
    company.load("bills-of-materials", "sku,component\nKIT,FLAT\nKIT,NOW\nKIT,ZERO\nKIT,SLOW")
    company.load("products", "sku\nKIT")
    company.plan(day(0), "--solver", solver)
    lines = [line for line in company.orders("--all") if line["sku"] != "KIT"]
    assert all(math.isfinite(line["quantity"]) and "nan" not in line["reason"].lower().split() for line in lines)
    assert not any("no finite answer" in line["reason"] for line in lines)
    # As printed, these two count the price as a cost, and would rather run short than pay it.
    assert ("NOW" in company.quantities()) == (solver not in ("tro-paper", "myopic"))


@pytest.mark.parametrize("solver", ["tro", "min-max"])
def test_no_capacity_gives_no_lines_and_a_note_on_each_item(sqlite_company, solver):
    company = stocked(sqlite_company, skus="AB")
    company.load("suppliers", "supplier,capacity\nACME,0")
    company.plan(day(0), "--solver", solver)
    assert company.sql("select * from replen_recommendations") == []
    assert all("capacity" in line["reason"] for line in company.orders("--all"))


def test_a_capacity_holds_across_chunks_and_counts_what_was_approved(company):
    stocked(company, skus="ABCD", planning=f"{EVERY_DAY}\nchunk_size = 1")
    company.load("suppliers", "supplier,capacity\nACME,200")
    company.plan()
    assert sum(company.quantities().values()) == 200
    company.run("approve", "A", "--quantity", 150)
    company.plan()
    assert sum(company.quantities().values()) == 50


def test_assumed_costs_are_marked(sqlite_company):
    company = ordinary(sqlite_company, "AB")
    company.load("products", "sku,lead_time,order_cost,holding_cost,shortage_cost\nB,5,1,0.1,2")
    assert "1 item: Assumed a service level of 95%." in company.plan().out
    assert "holding cost of 25%" in company.line("A")["assumed"]
    assert "Assumed" not in company.line("B")["assumed"]


def test_a_products_own_solver_beats_the_setting_and_the_flag_beats_both(sqlite_company):
    company = stocked(sqlite_company, skus="AB")
    company.load("products", "sku,solver\nB,tro")
    company.plan()
    assert [company.line(sku)["solver"] for sku in "AB"] == ["min-max", "tro"]
    company.plan(day(0), "--solver", "min-max")
    assert company.line("B")["solver"] == "min-max"


def test_a_missing_input_is_named_and_stops_no_other_item(sqlite_company):
    company = stocked(sqlite_company, skus="AB")
    company.load("products", "sku,max_stock\nB,")
    company.plan()
    assert company.quantities() == {"A": 90}
    assert (company.line("B")["status"], company.line("B")["reason"]) == (
        "not-planned",
        "Not planned. min-max needs min_stock and max_stock.",
    )


def test_later_rows_change_no_plan(sqlite_company):
    company = ordinary(sqlite_company)
    company.plan()
    before = company.quantities()
    company.load("demand", f"sku,date,quantity\nA,{day(0)},5000\nA,{day(9)},5000\nNEW,{day(3)},9")
    company.plan()
    assert company.quantities() == before


def test_days_after_the_newest_row_are_unknown_and_the_run_says_so(sqlite_company):
    company = ordinary(sqlite_company)
    assert "30 days old" in company.plan(day(30)).err
    assert forecasts(company)["A"] == pytest.approx(10, rel=0.02)


def test_a_row_of_zero_extends_what_is_known(sqlite_company):
    company = ordinary(sqlite_company)
    company.load("demand", f"sku,date,quantity\nB,{day(99)},0")
    assert "old" not in company.plan(day(100), "--forecast", "moving-average").err
    assert forecasts(company)["A"] == 0


def test_demand_on_a_day_off_counts_in_the_next_working_day(sqlite_company):
    company = stocked(sqlite_company, planning=WEEKDAYS)
    company.load("products", "sku,lead_time\nA,0")
    company.load("demand", steady_demand("A", days=120))
    company.plan(day(0), "--forecast", "weekday")
    assert forecasts(company)["A"] == 30


def test_inferred_working_days_are_stored_and_outlast_saturday_sales(sqlite_company):
    configure(sqlite_company, planning="")
    sqlite_company.load("products", "sku,lead_time,min_stock,max_stock\nA,5,50,100")
    sqlite_company.load(
        "demand", "sku,date,quantity\n" + "".join(f"A,{day(-n)},5\n" for n in range(1, 29) if day(-n).weekday() < 5)
    )
    counted(sqlite_company, "A")
    sqlite_company.plan()
    sqlite_company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(-2 - 7 * n)},5\n" for n in range(4)))
    sqlite_company.plan()
    assert sqlite_company.line("A")["due_date"] == str(day(7))


@pytest.mark.parametrize(("period", "last_day", "mean"), [("week", -3, 70), ("month", -10, 300)])
def test_a_last_period_covered_in_part_is_left_out(sqlite_company, period, last_day, mean):
    company = sqlite_company
    company.configure(f'[planning]\nperiod = "{period}"\n[defaults]\nlead_time = 1')
    company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(n)},10\n" for n in range(-300, last_day + 1)))
    as_of = day(0) if period == "week" else day(-2)
    counted(company, "A", on=as_of)
    company.plan(as_of, "--forecast", "moving-average")
    assert forecasts(company)["A"] == pytest.approx(mean, rel=0.01)


def test_a_plan_late_in_the_month_expects_only_the_rest_of_its_demand(sqlite_company):
    company = sqlite_company
    company.configure('[planning]\nperiod = "month"\n[defaults]\nlead_time = 0')
    company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(n)},10\n" for n in range(-300, 18)))
    counted(company, "A", on=day(18))
    company.plan(day(18), "--forecast", "moving-average")
    assert company.quantities()["A"] == pytest.approx(100, rel=0.2)


@pytest.mark.parametrize(
    ("dates", "grain"),
    [([f"2023-{m:02}-01" for m in range(1, 13)], "month"), ([day(-7 * n) for n in range(1, 13)], "week")],
)
def test_totals_of_weeks_or_months_are_not_planned_as_days(sqlite_company, dates, grain):
    rows = "sku,date,quantity\n" + "".join(f"{sku},{when},300\n" for sku in "ABC" for when in dates)
    assert f'period = "{grain}"' in sqlite_company.load("demand", rows).out
    assert f'period = "{grain}"' in sqlite_company.plan(status=2).err


def test_components_take_their_demand_and_backorders_from_the_products_made_of_them(company):
    configure(company, rest="[defaults]\nlead_time = 2\nmin_stock = 0\nmax_stock = 0")
    company.load("demand", steady_demand(["BIKE", "TRIKE"], quantity=2))
    company.load("bills-of-materials", "sku,component,usage\nBIKE,WHEEL,2\nTRIKE,WHEEL,3\nWHEEL,SPOKE,10\nBIKE,BELL,")
    counted(company, ["SPOKE", "BELL"])
    counted(company, ["BIKE"], -1)
    company.plan(day(0), "--forecast", "moving-average")
    assert {sku: mean for sku, mean in forecasts(company).items() if mean} == {"SPOKE": 100, "BELL": 2}
    assert company.quantities() == {"SPOKE": 20, "BELL": 1}


def test_a_cycle_in_the_bill_is_refused(company):
    company.load("bills-of-materials", "sku,component\nA,B\nB,C")
    assert "cycle" in company.load("bills-of-materials", "sku,component\nC,A", status=2).err
    assert len(company.exported("bills-of-materials")) == 2


def test_a_new_item_borrows_anothers_history(sqlite_company):
    company = ordinary(sqlite_company)
    company.load("products", "sku,like_sku\nNEW,A")
    counted(company, ["NEW"])
    company.plan()
    assert company.quantities()["NEW"] == company.quantities()["A"]


def test_overrides_and_firm_orders_reach_the_plan(company):
    ordinary(company, ["SET", "UP", "FIRM", "SPECIAL"])
    company.load(
        "forecast-overrides",
        f"sku,start_date,end_date,quantity,uplift\nSET,{day(0)},{day(60)},3,\nUP,{day(0)},{day(60)},,50%",
    )
    company.load("products", "sku,stocked\nSPECIAL,no")
    header = "order_id,sku,date,quantity\n"
    company.load("customer-orders", f"{header}C1,FIRM,{day(2)},60\nC2,SPECIAL,{day(4)},7\nC3,SPECIAL,{day(5)},9")
    company.load("customer-orders", f"{header}C3,SPECIAL,{day(40)},9")
    company.plan(day(0), "--forecast", "moving-average")
    assert [forecasts(company)[sku] for sku in ("SET", "UP", "FIRM")] == pytest.approx([3, 15, 20])
    assert company.quantities()["SPECIAL"] == 7


def test_stock_outs_are_not_zero_demand(sqlite_company):
    sqlite_company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 5")
    sqlite_company.load(
        "demand", "sku,date,quantity\n" + "".join(f"A,{day(-n)},{5 * (n > 60)}\n" for n in range(1, 91))
    )
    sqlite_company.load("availability", "sku,date,in_stock\n" + "".join(f"A,{day(-n)},no\n" for n in range(1, 61)))
    counted(sqlite_company, "A")
    sqlite_company.plan()
    assert forecasts(sqlite_company)["A"] == pytest.approx(5, rel=0.05)


def test_a_periodic_review_keeps_its_dates_once_it_is_held(sqlite_company):
    company = ordinary(sqlite_company, rest="order_cost = 20")

    def ordered_on(offset):
        company.plan(day(offset), "--solver", "crashing-periodic")
        return bool(company.orders())

    assert ordered_on(0) and ordered_on(0) and ordered_on(1)
    company.run("approve", "A")
    counted(company, "A", -500, day(2))
    assert not ordered_on(2) and not ordered_on(3)
    assert ordered_on(60)


def test_each_item_gets_its_most_urgent_status_and_a_class(sqlite_company):
    stock = {"OUT": 0, "RUSH": 20, "DUE": 55, "FINE": 200, "MUCH": 9000}
    company = ordinary(sqlite_company, stock, "min_stock = 60\nmax_stock = 100")
    company.load("demand", f"sku,date,quantity\nDEAD,{day(-400)},1")
    company.load(
        "stock", "sku,date,on_hand\n" + "".join(f"{sku},{day(0)},{n}\n" for sku, n in (stock | {"DEAD": 70}).items())
    )
    company.plan(day(0), "--solver", "min-max")
    lines = company.orders("--all")
    expected = {
        "OUT": "out-of-stock",
        "RUSH": "expedite",
        "DUE": "order-today",
        "FINE": "fine",
        "MUCH": "excess",
        "DEAD": "dead",
    }
    assert {line["sku"]: line["status"] for line in lines} == expected
    assert {line["sku"]: line["abc"] + line["xyz"] for line in lines} == dict.fromkeys(stock, "AX") | {"DEAD": "CZ"}
    assert [line["sku"] for line in company.orders()] == ["OUT", "RUSH", "DUE"]
    assert [line["sku"] for line in company.orders("--status", "dead")] == ["DEAD"]


def test_a_quantity_far_above_past_orders_is_flagged(sqlite_company):
    company = stocked(sqlite_company)
    company.load(
        "purchase-orders",
        "order_id,sku,quantity,due_date,status\n" + "".join(f"P{n},A,12,{day(-n)},closed\n" for n in (9, 19, 29)),
    )
    company.plan()
    assert "far above the largest past order, 12" in company.line("A")["reason"]
