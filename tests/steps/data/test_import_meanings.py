"""What the reader makes of a file, once it meets what is stored."""

import codecs
import sqlite3

import pytest

from tests.support.company import day, steady_demand

ORDERS = "order_id,sku,quantity,due_date\n"


def deliveries(*lines):
    return ORDERS + "".join(f"B1,FOIL,{quantity},{day(due)}\n" for quantity, due in lines)


def stored(company):
    return sorted((row["due_date"], int(row["quantity"])) for row in company.exported("purchase-orders"))


@pytest.mark.parametrize(
    ("first", "later", "expected"),
    [
        ([(1, 10), (2, 40)], [(2, 40), (1, 10)], [(1, 10), (2, 40)]),
        ([(1, 10), (2, 40)], [(2, 40)], [(1, 10), (2, 40)]),
        ([(1, 10), (2, 40)], [(2, 45)], [(1, 10), (2, 45)]),
        ([(1, 10), (2, 40)], [(1, 12), (2, 45), (3, 70)], [(1, 12), (2, 45), (3, 70)]),
        ([(3, 10)], [(1, 10), (2, 40)], [(1, 10), (2, 40)]),
    ],
    ids=["reordered", "one left", "one left and moved", "moved and added", "split later"],
)
def test_a_delivery_is_stored_once_however_later_exports_show_it(sqlite_company, first, later, expected):
    for lines in (first, later, later):
        sqlite_company.load("purchase-orders", deliveries(*lines))
    assert stored(sqlite_company) == [(str(day(due)), quantity) for quantity, due in expected]
    sqlite_company.load("purchase-orders", sqlite_company.run("export", "purchase-orders").out)
    assert len(stored(sqlite_company)) == len(expected)


def test_an_order_that_is_cancelled_later_leaves_the_stored_demand(company):
    sales = f"sku,date,qty,Status\nA,{day(-2)},5,{{}}\nB,{day(-2)},1,Paid\nC,{day(-2)},9,Cancelled"
    company.load("demand", sales.format("Paid"))
    company.load("demand", sales.format("Cancelled"))
    assert {row["sku"]: row["quantity"] for row in company.exported("demand")} == {"A": "0", "B": "1"}


def test_unknown_months_do_not_lower_the_forecast(sqlite_company):
    sqlite_company.configure('[planning]\nperiod = "month"\nforecast = "moving-average"\n[defaults]\nlead_time = 1')
    months = ",".join(f"2025-{month:02}" for month in range(3, 11))
    sqlite_company.load("demand", f"Item,{months}\nHOSE,60,60,60,60,60,NaN,NaN,60\nCLAMP{',60' * 8}")
    sqlite_company.load("stock", "sku,date,on_hand\nHOSE,2025-11-01,0\nCLAMP,2025-11-01,0")
    sqlite_company.plan("2025-11-01")
    forecasts = [
        sqlite_company.run("explain", sku).out.split("Forecast")[1].splitlines()[1] for sku in ("HOSE", "CLAMP")
    ]
    assert forecasts[0].split()[0] == forecasts[1].split()[0] == "60"


def test_bad_rows_that_leave_nothing_to_load_are_a_refusal(sqlite_company):
    said = sqlite_company.load("demand", "sku,date,quantity\nA,someday,1", "--bad-rows", "bad.csv", status=2).text
    assert "no good row" in said and "someday" in (sqlite_company.folder / "bad.csv").read_text()


def test_the_summary_names_the_export_the_filter_and_what_is_still_to_come(sqlite_company):
    lines = "Document No.,Buy-from Vendor No.,No.,Quantity,Expected Receipt Date,Outstanding Quantity\n"
    lines += f"B1,V1,FILM,1000,{day(8)},200\nB2,V2,TAPE,80,{day(9)},80"
    said = sqlite_company.load("purchase-orders", lines, "--where", "supplier=V1").out
    assert "total quantity 1,000, of which 200 still to come" in said
    assert "Recognised as: Business Central purchase lines" in said and "left out 1 row (80 units)" in said


def test_only_the_buyers_saved_csv_is_marked_for_excel(sqlite_company):
    company = sqlite_company
    company.load("demand", steady_demand(["Crème"]))
    company.load("products", "sku,lead_time,unit_cost\nCrème,3,1")
    company.load("stock", "sku,on_hand\nCrème,0")
    company.plan()
    printed = company.run("orders", "--format", "csv").out
    company.run("orders", "--output", "today.csv")
    assert (company.folder / "today.csv").read_bytes() == codecs.BOM_UTF8 + printed.encode()
    company.run("approve", "Crème")
    company.run("orders", "--approved", "--output", "sent.csv")
    assert "Crème" in (sent := (company.folder / "sent.csv").read_text("utf-8")) and sent[0].isascii()


def test_a_source_with_utc_timestamps_durations_and_names_by_language(sqlite_company):
    company = sqlite_company
    sqlite3.connect(company.folder / "erp.db").close()
    company.configure(f"""
[planning]
timezone = "Asia/Tokyo"
[source]
url = "sqlite:///{company.folder / "erp.db"}"
timestamps_in_utc = true
language = "de"
demand = "select 'A' as sku, '{day(-5)} 23:00:00' as date, 4 as quantity"
stock = "select 'A' as sku, 0 as on_hand"
products = "select 'A' as sku, '7 days' as lead_time, json_object('en_US', 'Lamp', 'de_DE', 'Lampe') as description"
""")
    company.plan()
    [product], [sale] = company.exported("products"), company.exported("demand")
    assert (product["description"], product["lead_time_days"], sale["date"]) == ("Lampe", "7", str(day(-4)))


def test_a_figure_that_was_unknown_counts_once_a_later_file_gives_it(company):
    company.configure('[planning]\nperiod = "month"')
    header = "Item,2024-01-01,2024-02-01,2024-03-01,2024-04-01"
    company.load("demand", f"{header}\nHOSE,60,NaN,NaN,60\nCLAMP,1,1,1,1")
    company.load("demand", "sku,date,quantity\nHOSE,2024-02-01,55")
    assert [row["date"] for row in company.exported("availability")] == [f"2024-03-{n:02}" for n in range(1, 32)]
