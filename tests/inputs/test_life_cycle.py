"""New, ending and replaced products, through the commands."""

import csv

import pytest

from tests.support.company import EVERY_DAY, MONDAY, day, steady_demand


def opened(company, products, stock, demand=None, settings=""):
    company.configure(f"[planning]\n{EVERY_DAY}\n{settings}\n[defaults]\nlead_time = 5\nunit_cost = 2\n")
    company.load("products", products)
    company.load("demand", demand or steady_demand(stock))
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},{units}\n" for sku, units in stock.items()))
    return company


def sales(sku, days, quantity=10):
    return "".join(f"{sku},{day(offset)},{quantity}\n" for offset in days)


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq", "min-max"])
def test_an_order_ends_with_the_last_day_of_sale(sqlite_company, solver):
    products = f"""sku,end_date,shortage_cost,order_cost,min_stock,max_stock,moq
        GOES_ON,,5,50,80,900,
        SOON,{day(11)},5,50,80,900,
        TOO_SOON,{day(4)},5,50,80,900,
        OVER,{day(-1)},5,50,80,900,
        LARGE_MOQ,{day(11)},5,50,80,900,500"""
    stock = {"GOES_ON": 20, "SOON": 20, "TOO_SOON": 20, "OVER": 50, "LARGE_MOQ": 20}
    company = opened(sqlite_company, products, stock)
    company.plan(MONDAY, "--solver", solver)
    ordered = company.quantities()
    assert ordered.keys() == {"GOES_ON", "SOON"}
    assert ordered["GOES_ON"] > 300
    assert ordered["SOON"] == pytest.approx(12 * 10 - 20, abs=2)
    assert f"arrive after its last day of sale, {day(4)}" in company.line("TOO_SOON")["reason"]
    assert company.line("OVER")["status"] == "dead"


def test_a_suppliers_minimum_is_not_filled_with_what_cannot_sell(sqlite_company):
    products = f"sku,supplier,end_date,unit_cost\nENDS,ACME,{day(9)},1\nGOES_ON,ACME,,1"
    company = opened(sqlite_company, products, {"ENDS": 0, "GOES_ON": 0})
    company.load("suppliers", "supplier,minimum_order_value\nACME,600")
    company.plan()
    ordered = company.quantities()
    assert ordered["ENDS"] <= 100
    assert sum(ordered.values()) >= 600


def test_a_price_break_does_not_raise_a_last_order(sqlite_company):
    products = f"sku,end_date,unit_cost\nENDS,{day(9)},10\nGOES_ON,,10"
    company = opened(sqlite_company, products, {"ENDS": 0, "GOES_ON": 0})
    company.load("price-breaks", "sku,min_quantity,unit_cost\nENDS,150,5\nGOES_ON,150,5")
    company.plan()
    assert company.quantities()["ENDS"] <= 100
    assert company.quantities()["GOES_ON"] == 150
    assert "break" not in company.line("ENDS")["reason"]


@pytest.mark.parametrize("solver", ["auto", "min-max"])
def test_a_backtest_runs_the_stock_down(sqlite_company, solver):
    demand = "sku,date,quantity\n" + sales("A", range(-60, 25)) + sales("B", range(-60, 40))
    products = f"sku,end_date,min_stock,max_stock,order_cost\nA,{day(24)},60,200,1\nB,,60,200,1"
    company = opened(sqlite_company, products, {"A": 70, "B": 70}, demand)
    company.backtest("--from", MONDAY, "--solver", solver, "--orders-out", "placed.csv")
    placed = [
        row for row in csv.DictReader((company.folder / "placed.csv").read_text().splitlines()) if row["sku"] == "A"
    ]
    assert 70 + sum(float(row["quantity"]) for row in placed) == 25 * 10
    assert max(row["date"] for row in placed) <= str(day(24 - 5))


def test_a_new_product_takes_over_a_chain_of_old_ones(company):
    demand = (
        "sku,date,quantity\n" + sales("V1", range(-90, -30)) + sales("V2", range(-30, 0)) + sales("TWIN", range(-90, 0))
    )
    products = "sku,replaces,active\nV1,,no\nV2,V1,yes\nV3,V2,yes\nTWIN,,yes"
    opened(company, products, {"V1": 4, "V2": 16, "TWIN": 20}, demand, "chunk_size = 1")
    company.load("purchase-orders", f"order_id,sku,quantity,due_date\n1,V2,15,{day(2)}\n2,TWIN,15,{day(2)}")
    company.load("customer-orders", f"sku,date,quantity\nV2,{day(3)},7\nTWIN,{day(3)},7")
    company.plan()
    assert company.quantities() == pytest.approx({"V3": 60 + 7 - 35, "TWIN": 60 + 7 - 35}, abs=1)
    assert "It replaces V2 and V1" in company.line("V3")["reason"]
    assert "old stock (20) and open orders (15)" in company.line("V3")["reason"]
    assert "replaced by V3" in company.line("V1")["reason"]
    assert "V3" not in company.run("check").text


def test_old_stock_counts_only_until_its_own_last_day(sqlite_company):
    products = f"sku,replaces,end_date\nOLD,,{day(1)}\nNEW,OLD,"
    company = opened(sqlite_company, products, {"OLD": 500})
    company.plan()
    assert company.quantities() == pytest.approx({"NEW": 60 - 20}, abs=1)
    assert "Another 480" in company.line("NEW")["reason"]


def test_two_new_products_share_an_old_one_and_an_inactive_one_takes_nothing(sqlite_company):
    products = "sku,replaces,active\nOLD,,\nLEFT,OLD,\nRIGHT,OLD,\nSTAYS,,\nLATER,STAYS,no"
    company = opened(sqlite_company, products, {"OLD": 20, "STAYS": 20})
    company.plan()
    assert company.quantities() == pytest.approx({"LEFT": 20, "RIGHT": 20, "STAYS": 40}, abs=1)


def test_a_loop_of_replacements_is_refused_and_the_rest_is_planned(sqlite_company):
    company = opened(sqlite_company, "sku,replaces\nA,B\nB,A\nC,C\nD,TYPO", dict.fromkeys("ABCD", 0))
    company.plan()
    assert company.quantities().keys() == {"D"}
    assert "loop: A replaces B replaces A" in company.line("A")["reason"]
    checked = company.run("check").text
    assert "C replaces C" in checked
    assert "TYPO" in checked


def test_an_old_product_is_still_ordered_where_the_new_one_is_not_listed(sqlite_company):
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 5\n")
    company.load("products", "sku,location,replaces\nNEW,,OLD\nNEW,North,OLD")
    company.load(
        "demand", "sku,location,date,quantity\n" + sales("OLD,North", range(-30, 0)) + sales("OLD,South", range(-30, 0))
    )
    company.load("stock", f"sku,location,date,on_hand\nOLD,North,{MONDAY},20\nOLD,South,{MONDAY},30")
    company.plan()
    assert {(line["sku"], line["location"]): line["quantity"] for line in company.orders()} == {
        ("NEW", "North"): 40,
        ("OLD", "South"): 30,
    }
    assert "not listed at this location" in company.line("OLD", "South")["reason"]


def test_a_backtest_serves_the_old_products_demand_from_the_new_one(sqlite_company):
    demand = "sku,date,quantity\n" + sales("OLD", range(-60, 8)) + sales("NEW", range(8, 20))
    company = opened(sqlite_company, "sku,replaces\nOLD,\nNEW,OLD", {"OLD": 100}, demand)
    (result,) = company.backtest("--from", MONDAY)
    assert (result["items"], result["fill_rate"]) == (1, pytest.approx(1, abs=0.01))
    assert result["purchases"] == pytest.approx(2 * (25 * 10 - 100), abs=4)


def test_only_a_product_that_never_moved_needs_no_stock_row(company):
    demand = steady_demand(["A", "SOLD"]) + sales("ZEROS", range(-9, 0), 0)
    opened(company, "sku,like_sku\nNEW,A\nZEROS,\nCAME,A\nAWAITED,A", {"A": 0}, demand)
    company.load(
        "purchase-orders",
        f"order_id,sku,quantity,due_date,received_date\n1,CAME,9,{day(-3)},{day(-3)}\n2,AWAITED,9,{day(3)},",
    )
    company.plan()
    assert company.quantities() == pytest.approx({"A": 60, "NEW": 60, "AWAITED": 51}, abs=1)
    assert "Assumed no stock" in company.line("ZEROS")["reason"]
    assert all("no stock count" in company.line(sku)["reason"] for sku in ("SOLD", "CAME"))
    (finding,) = (line for line in company.run("check").text.splitlines() if "no stock count" in line)
    assert "NEW" not in finding


def test_a_suppliers_lead_time_comes_after_the_products_and_before_the_record_and_the_default(sqlite_company):
    products = "sku,supplier,lead_time\nOWN,ACME,3\nSUPPLIED,ACME,\nDEFAULT,BRILL,"
    company = opened(sqlite_company, products, {"OWN": 0, "SUPPLIED": 0, "DEFAULT": 0})
    company.load("suppliers", "supplier,lead_time_days\nACME,12\nBRILL,")
    past = "".join(f"{n},SUPPLIED,ACME,9,{day(-50 - n)},{day(-30 - n)},{day(-30 - n)}\n" for n in range(6))
    company.load("purchase-orders", "order_id,sku,supplier,quantity,ordered_date,due_date,received_date\n" + past)
    company.plan()
    assert {line["sku"]: line["due_date"] for line in company.orders()} == {
        "OWN": str(day(3)),
        "SUPPLIED": str(day(12)),
        "DEFAULT": str(day(5)),
    }
    assert "given as 12 periods, but past orders took about 20" in company.run("check").text


def test_a_season_is_lent_by_a_product_or_a_category_and_its_lack_is_counted(company):
    def weeks(sku, count, summer):
        days = (day(-7 * back) for back in range(count, 0, -1))
        return "".join(f"{sku},{start},{summer if start.month in (7, 8) else 10}\n" for start in days)

    young = ["BY_SKU", "BY_NAME", "BY_CATEGORY", "ALONE", "TYPO"]
    demand = "sku,date,quantity\n" + weeks("FAN", 110, 60) + "".join(weeks(sku, 12, 10) for sku in young)
    demand += "".join(weeks(f"FLAT{n}", 110, 10) for n in range(3))
    products = """sku,category,season_like,lead_time
        FAN,summer,,8
        FLAT0,,FAN,8
        BY_SKU,,FAN,8
        BY_NAME,,summer,8
        BY_CATEGORY,summer,,8
        ALONE,,,8
        TYPO,,FNA,8"""
    opened(company, products, dict.fromkeys([*young, "FLAT0"], 0), demand, 'period = "week"\nchunk_size = 2')
    said = company.plan().text
    mean = {line["sku"]: line["need"] / 9 for line in company.orders()}
    assert mean["BY_SKU"] == mean["BY_NAME"] == mean["BY_CATEGORY"] == pytest.approx((4 * 10 + 5 * 60) / 9, rel=0.15)
    assert max(mean["ALONE"], mean["TYPO"], mean["FLAT0"]) < 14
    assert "1 item: Under a year of sales is too short to know its season" in said
    assert "1 item: Its season_like names no product" in said


def test_a_product_as_young_as_the_item_lends_no_season(sqlite_company):
    company = opened(sqlite_company, "sku,season_like,category\nA,B,tools\nB,,tools", {"A": 0, "B": 0})
    assert "1 item: Its season_like names no product or category with a year of sales" in company.plan().text
    assert company.quantities()["A"] == company.quantities()["B"]
