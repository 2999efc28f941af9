"""Items with several suppliers, and prices in other currencies."""

import json

import openpyxl
import pytest

from tests.support.company import EVERY_DAY, day, steady_demand

PRODUCTS = (
    "sku,supplier,lead_time,unit_cost,order_cost,holding_cost,shortage_cost,supplier_sku\nA,SLOW,20,10,50,0.01,2,S-1"
)
SOURCES = "sku,supplier,lead_time,unit_cost,order_cost,pack_size,supplier_sku\nA,FAST,2,11,5,5,F-1"


def importer(company, stock=20, sources=SOURCES, settings=""):
    company.configure(f"[planning]\n{EVERY_DAY}\n{settings}")
    company.load("products", PRODUCTS)
    company.load("sources", sources)
    company.load("demand", steady_demand("A"))
    company.load("stock", f"sku,date,on_hand\nA,{day(0)},{stock}")
    return company


def by_supplier(company):
    company.plan()
    return {line["supplier"]: line for line in company.orders()}


def test_the_fast_supplier_bridges_a_gap_and_each_line_is_decided_apart(company):
    lines = by_supplier(importer(company))
    fast, slow = lines["FAST"], lines["SLOW"]
    assert 10 <= fast["quantity"] <= 180 and (fast["due_date"], fast["supplier_sku"]) == (str(day(2)), "F-1")
    assert "sell about 200 and have 20" in fast["reason"] and f"the speed costs {fast['quantity']:g}." in fast["reason"]
    assert slow["recommendation_id"] == 100_000_001 and f"{fast['quantity']:g} on order" in slow["reason"]
    assert "Also from FAST" in company.run("explain", "A").out
    assert len(company.sql("select * from replen_recommendations")) == 2

    company.run("approve", "A", "--supplier", "FAST", "--quantity", 200)
    assert [line["supplier"] for line in company.orders()] == ["SLOW"]
    company.run("approve", "A")
    approved = {
        line["supplier"]: (line["quantity"], line["unit_cost"], line["due_date"])
        for line in company.orders("--approved")
    }
    assert approved == {"FAST": (200, 11, str(day(2))), "SLOW": (slow["quantity"], 10, str(day(20)))}
    company.run("report", "--output", "report.html")
    assert by_supplier(company) == {} and company.line("A")["on_order"] == 200 + slow["quantity"]


@pytest.mark.parametrize(("stock", "price"), [(200, 11), (20, 60)], ids=["no gap", "too dear"])
def test_speed_is_not_bought_where_it_does_not_pay(sqlite_company, stock, price):
    assert list(by_supplier(importer(sqlite_company, stock, SOURCES.replace(",11,", f",{price},")))) == ["SLOW"]


def test_a_cheaper_source_becomes_the_usual_supplier(sqlite_company):
    lines = by_supplier(importer(sqlite_company, 200, "sku,supplier,lead_time,unit_cost\nA,FAR,25,8"))
    assert lines["FAR"]["unit_cost"] == 8 and "cheaper than the product's own supplier" in lines["FAR"]["reason"]


def test_the_other_supplier_stands_in_while_the_usual_one_is_shut(sqlite_company):
    company = importer(sqlite_company, 200, SOURCES.replace("FAST,2", "OTHER,22"))
    company.load("shutdowns", f"supplier,start_date,end_date\nSLOW,{day(-1)},{day(30)}")
    assert list(lines := by_supplier(company)) == ["OTHER"] and "usual supplier is shut" in lines["OTHER"]["reason"]


def test_the_other_supplier_makes_up_what_the_usual_one_has_no_capacity_for(sqlite_company):
    company = importer(sqlite_company, 100, SOURCES.replace("FAST,2", "OTHER,20"))
    company.load("suppliers", "supplier,capacity\nSLOW,30")
    lines = by_supplier(company)
    assert (
        lines["SLOW"]["quantity"] == 30 and lines["OTHER"]["quantity"] >= 80 and "capacity" in lines["OTHER"]["reason"]
    )


def test_a_backtest_and_a_projection_charge_each_line_to_its_supplier(sqlite_company):
    company = importer(sqlite_company)
    company.load("stock", f"sku,date,on_hand\nA,{day(-30)},20")
    (result,) = company.backtest("--from", day(-30), "--orders-out", "orders.csv")
    orders = [line.split(",")[-2:] for line in (company.folder / "orders.csv").read_text().splitlines()[1:]]
    assert result["ordering"] == sum(5 + float(n) if source == "FAST" else 50 for n, source in orders)
    assert {source for _, source in orders} == {"FAST", "SLOW"}
    company.plan()
    rows = json.loads(company.run("project", "--months", 1, "--no-prefect", "--by", "supplier", "--format", "json").out)
    assert {row["supplier"]: row["spend"] / row["ordered"] for row in rows} == {"FAST": 11, "SLOW": 10}
    (item,) = company.sql("select supplier, spend from replen_projection")
    assert item == {"supplier": "SLOW", "spend": sum(row["spend"] for row in rows)}


def test_totals_are_in_our_currency_and_the_purchase_order_in_the_suppliers(company):
    importer(company, 200, settings='currency = "EUR"').load(
        "suppliers", "supplier,currency,minimum_order_value\nSLOW,usd,9000"
    )
    company.plan()
    assert "usd, which has no rate" in company.line("A")["reason"]
    company.load("exchange-rates", f"currency,rate,date\nUSD,0.5,{day(-90)}\nUSD,0.8,{day(-1)}\nUSD,2,{day(1)}")
    company.run("plan", "--no-prefect", "--as-of", day(0))
    company.run("approve", "A", "--quantity", 500)
    (line,) = company.orders("--approved")
    assert (line["unit_cost"], line["value"], line["currency"], line["currency_unit_cost"]) == (8, 4000, "usd", 10)
    assert "7,200" in company.run("orders", "--approved", "--output", "send.xlsx").err
    header, cells = list(openpyxl.load_workbook("send.xlsx").active.values)[:2]
    assert [cells[header.index(name)] for name in ("unit_cost", "value", "currency")] == [10, 5000, "usd"]


def test_a_company_that_names_no_currency_is_told_what_was_assumed(sqlite_company):
    importer(sqlite_company, 200).load("products", "sku,currency\nA,GBP")
    assert (
        "Assumed that GBP is your own currency" in sqlite_company.plan().out
        and sqlite_company.line("A")["unit_cost"] == 10
    )


def test_both_lines_of_an_item_are_decided_in_a_workbook(sqlite_company):
    company = importer(sqlite_company)
    lines = by_supplier(company)
    company.run("orders", "--output", "orders.xlsx")
    book = openpyxl.load_workbook("orders.xlsx")
    for sheet in book:
        header = [cell.value for cell in sheet[1]]
        for row in sheet.iter_rows(min_row=2) if "decision" in header else ():
            if row[header.index("recommendation_id")].value:
                row[header.index("decision")].value = "approve"
    book.save("orders.xlsx")
    company.run("approve", "--from", "orders.xlsx")
    approved = {line["supplier"]: line["quantity"] for line in company.orders("--approved")}
    assert approved == {name: lines[name]["quantity"] for name in ("FAST", "SLOW")}
