"""Promotions, prices and uplifts, from their files to the plan."""

import json

import pytest

from tests.support.company import EVERY_DAY, day, run_sql

PAST = (-150, -110, -70, -30)  # the first days of a week's promotion


def sales(sku, lifted=(), location="", lift=3):
    on = {start + offset for start in lifted for offset in range(7)}
    return "".join(f"{sku},{location},{day(n)},{10 * lift if n in on else 10}\n" for n in range(-180, 0))


def shop(company, *histories):
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 2\ncategory = 'TEA'")
    company.load("demand", "sku,location,date,quantity\n" + "".join(histories))
    return company


def promote(company, *rows, columns="sku"):
    text = "".join(f"{key},{day(start)},{day(start + 6)}\n" for key, start in rows)
    return company.load("promotions", f"{columns},start_date,end_date\n{text}")


def means(company, as_of=0, column="mean"):
    rows = json.loads(company.run("forecast", "--as-of", day(as_of), "--periods", 21, "--format", "json").out)
    found = {}
    for row in rows:
        found.setdefault(row["sku"] + row["location"], []).append(row[column])
    return found


def test_a_planned_promotion_lifts_the_order_and_the_reason_and_explain_show_it_apart(company):
    promote(shop(company, sales("A", PAST)), *(("A", start) for start in (*PAST, 1)))
    assert means(company)["A"][:9] == pytest.approx([10, *[30] * 7, 10], rel=0.08)
    company.load("stock", f"sku,date,on_hand\nA,{day(0)},40")
    company.plan()
    line = company.line("A")
    assert line["quantity"] > 28 and "to a baseline of 30." in line["reason"]
    assert "Check this" not in line["reason"]
    header = next(
        text for text in company.run("explain", "A").out.splitlines() if "Arrives" in text or "New order" in text
    )
    assert header.split()[:4] == ["Period", "Baseline", "Lift", "Forecast"]


@pytest.mark.parametrize("sold", [1, 3, 5], ids=["no effect", "as declared", "more than declared"])
def test_a_past_uplift_does_not_poison_what_follows(sqlite_company, sold):
    company = shop(sqlite_company, sales("A", (-14, -7), lift=sold))
    company.load("forecast-overrides", f"sku,start_date,end_date,uplift\nA,{day(-14)},{day(-1)},200%")
    assert means(company)["A"][0] == pytest.approx(10, rel=0.05)


def test_a_categorys_promotion_reaches_its_products_and_a_locations_reaches_that_alone(sqlite_company):
    company = shop(sqlite_company, sales("A", PAST, "N"), sales("A", PAST, "S"), sales("B", (), "N"))
    company.load("products", "sku,category\nB,COFFEE")
    promote(company, *(("TEA", start) for start in PAST), columns="category")
    promote(company, ("TEA,N", 3), columns="category,location")
    assert {item: mean[4] for item, mean in means(company).items()} == pytest.approx(
        {"AN": 30, "AS": 10, "BN": 10}, rel=0.08
    )


def test_neither_a_promotion_nor_its_price_is_known_before_it_is_announced(sqlite_company):
    company = shop(sqlite_company, sales("A", PAST))
    promote(company, *(("A", start) for start in PAST))
    prices = "".join(f"A,{day(start)},1\nA,{day(start + 7)},2\n" for start in (*PAST, 5))
    company.load("prices", f"sku,date,price\nA,{day(-180)},2\n{prices}")
    company.load("promotions", f"sku,start_date,end_date,announced_date\nA,{day(5)},{day(11)},{day(0)}")
    assert means(company, -1)["A"][7] == pytest.approx(10, rel=0.05)
    assert means(company, 0)["A"][6] == pytest.approx(30, rel=0.1)


def test_a_backtest_orders_for_a_promotion_only_once_it_is_announced(sqlite_company):
    company = shop(sqlite_company, sales("A", PAST))
    promote(company, *(("A", start) for start in PAST[:-1]))

    def fill_rate(announced):
        company.load("promotions", f"sku,start_date,end_date,announced_date\nA,{day(-30)},{day(-24)},{day(announced)}")
        return company.backtest("--from", day(-34), "--to", day(-26), "--solver", "sampled")[0]["fill_rate"]

    assert fill_rate(-32) > 0.95 > fill_rate(-31)


def test_a_lasting_price_rise_lowers_the_forecast_from_its_date(sqlite_company):
    company = shop(sqlite_company, sales("A", PAST, lift=2), sales("B", PAST, lift=2))
    prices = "".join(f"{sku},{day(start)},1\n{sku},{day(start + 7)},2\n" for sku in "AB" for start in PAST)
    company.load("prices", f"sku,date,price\nA,{day(-180)},2\nB,{day(-180)},2\n{prices}A,{day(10)},3")
    found = means(company)
    assert found["A"][9] == pytest.approx(10, rel=0.05) and found["A"][20] < 9 < found["B"][20]


def test_a_first_promotion_with_none_to_learn_from_says_so(sqlite_company):
    company = shop(sqlite_company, sales("A"))
    promote(company, ("A", 1))
    company.load("stock", f"sku,date,on_hand\nA,{day(0)},40")
    assert "no past one to learn its lift from" in company.plan().out
    assert means(company)["A"][2] == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("link", ["like_sku", "replaces"])
def test_a_borrowed_history_is_freed_of_the_lenders_promotions(sqlite_company, link):
    company = shop(sqlite_company, sales("OLD", (*PAST, -7)))
    company.load("products", f"sku,{link}\nNEW,OLD")
    promote(company, *(("OLD", start) for start in (*PAST, -7)))
    assert means(company, column="baseline")["NEW"][0] == pytest.approx(10, rel=0.08)


def test_a_kits_promotion_lifts_its_component(sqlite_company):
    company = shop(sqlite_company, sales("KIT", PAST))
    company.load("products", "sku\nPART")
    company.load("bills-of-materials", "sku,component,usage\nKIT,PART,2")
    promote(company, *(("KIT", start) for start in (*PAST, 1)))
    assert means(company)["PART"][:2] == pytest.approx([20, 60], rel=0.08)


def test_a_promotion_needs_a_product_or_a_category_and_a_stray_one_is_named(sqlite_company):
    company = shop(sqlite_company, sales("A"))
    assert (
        "line 3: the row needs a sku or a category"
        in company.load("promotions", f"sku,category,start_date\nA,,{day(1)}\n,,{day(2)}", status=2).err
    )
    assert "A category would do too" in company.load("promotions", f"start_date,type\n{day(1)},x", status=2).err
    company.load("promotions", f"sku,category,start_date\nTYPO,,{day(1)}\n,TEE,{day(2)}")
    company.load("stock", f"sku,date,on_hand\nA,{day(0)},40")
    assert "TYPO" in (said := company.plan().err) and "TEE" in said


def test_files_with_a_retailers_headers_are_understood(sqlite_company):
    sqlite_company.load("promotions", "Item No;Store;Promo Start;Promo End;Mechanic\nA;N;14.03.2024;20.03.2024;BOGOF")
    sqlite_company.load("prices", "Article,Valid from,Retail price (EUR)\nA,2024-03-14,1.99")
    (promotion,), (price,) = sqlite_company.exported("promotions"), sqlite_company.exported("prices")
    assert list(promotion.values()) == ["A", "", "N", "2024-03-14", "2024-03-20", "BOGOF", ""]
    assert list(price.values()) == ["A", "", "2024-03-14", "1.99"]


def test_a_source_gives_all_three_kinds_and_a_promotion_that_it_drops_is_gone(company):
    shop(company, sales("A", PAST)).load("stock", f"sku,date,on_hand\nA,{day(0)},40")
    erp = f"sqlite:///{company.folder / 'erp.db'}"
    rows = ", ".join(f"('A', '{day(start)}', '{day(start + 6)}')" for start in (*PAST, 1))
    run_sql(erp, "create table deals (sku, start_date, end_date)")
    run_sql(erp, f"insert into deals values {rows}")
    queries = f"""
        promotions = "select * from deals"
        prices = "select 'A' as sku, '{day(-9)}' as date, 2.5 as price"
        forecasts = "select 'A' as sku, '{day(1)}' as date, 7 as mean"
    """
    company.configure(
        f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 2\n[source]\nurl = 'sqlite:///erp.db'{queries}"
    )
    company.plan()
    assert company.quantities()["A"] > 28 and len(company.exported("prices")) == len(company.exported("forecasts")) == 1
    run_sql(erp, f"delete from deals where start_date = '{day(1)}'")
    company.plan()
    assert company.quantities() == {} and len(company.exported("forecasts")) == 1
