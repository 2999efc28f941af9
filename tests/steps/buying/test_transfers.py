"""Transfers between locations, from the import to the receipt."""

import csv
import io
import json

import pytest

from tests.support.company import EVERY_DAY, day
from tests.support.network import count, open_chain, sell, sent, transfers

ORDERS = "order_id,sku,location,supplier,quantity,ordered_date,due_date\n"


def stock_of(company, offset=0):
    company.plan(day(offset))
    return {line["location"]: (line["stock"], line["on_order"]) for line in company.orders("--all")}


def test_a_transfer_is_approved_sent_and_received_and_is_never_a_purchase(company):
    said = open_chain(company, DC=60).plan().out
    assert "1 line to order, worth 80.00" in said and "2 transfers" in said
    assert sent(company) == {"NORTH": 10, "SOUTH": 10} and [line["location"] for line in company.orders()] == ["DC"]
    assert company.sql("select location from replen_recommendations") == [{"location": "DC"}]
    assert company.sql("select from_location, sum(quantity) as n from replen_transfers group by 1") == [
        {"from_location": "DC", "n": 20}
    ]
    assert "--transfers" in company.run("approve", "A", "--location", "NORTH", status=2).err
    company.run("approve", "--all")
    assert len(sent(company)) == 2
    company.run("approve", "--transfers", "--all")
    company.run("approve", "--transfers", "A", "--location", "NORTH")
    assert sent(company) == {} and [line["location"] for line in company.orders("--approved")] == ["DC"]
    assert len(company.sql("select * from replen_approved_orders")) == 1
    assert len(company.sql("select * from replen_approved_transfers")) == 2
    assert len(transfers(company, "--approved", "--mark-sent")) == 2 and transfers(company, "--approved") == []
    assert stock_of(company) == {"DC": (40, 40), "NORTH": (10, 10), "SOUTH": (10, 10)} and sent(company) == {}

    sell(company, ["NORTH", "SOUTH"], [0])
    assert "0 lines" in company.run("receive", "--due", "--date", day(1)).out
    company.run("receive", "--transfers", "A", "--location", "NORTH", "--date", day(1))
    company.run("cancel", "--transfers", "--location", "SOUTH")
    assert stock_of(company, 1) == {"DC": (50, 40), "NORTH": (0, 10), "SOUTH": (0, 0)}


def test_a_transfer_approved_with_sql_leaves_the_views_and_the_warehouse(company):
    open_chain(company).plan()
    company.sql(
        "insert into replen_decisions (recommendation_id, decision) "
        "select recommendation_id, 'approve' from replen_transfers"
    )
    assert company.sql("select * from replen_transfers") == company.sql("select * from replen_approved_orders") == []
    assert stock_of(company)["DC"][0] == 80


def test_scarce_stock_goes_to_the_dearer_shortage_and_the_other_shop_is_told(sqlite_company):
    company = open_chain(sqlite_company, DC=25, NORTH=0, SOUTH=0)
    company.plan()
    assert sent(company) == {"NORTH": 20, "SOUTH": 5}
    assert "DC is short" in (reason := company.line("A", "SOUTH")["reason"]) and "15 of the 20 are not sent" in reason
    warehouse = company.line("A", "DC")
    assert (
        warehouse["status"] == "expedite" and "supply about 120" in warehouse["reason"] and warehouse["quantity"] == 95
    )
    assert "service level" not in warehouse["assumed"] and "20 a day on average" in company.run("explain", "A").out
    assert (
        "more than the plan shared out"
        in company.run("approve", "--transfers", "A", "--location", "SOUTH", "--quantity", 20).err
    )


def test_a_later_count_of_the_warehouse_is_already_without_the_transfers(sqlite_company):
    company = open_chain(sqlite_company)
    company.plan()
    company.run("approve", "--transfers", "--all")
    count(company, 1, DC=80)
    assert stock_of(company, 1)["DC"][0] == 80


@pytest.mark.parametrize(("was_sent", "counted"), [(False, 100), (True, 80)])
def test_a_snapshot_of_the_same_day_still_holds_what_is_not_yet_sent(sqlite_company, was_sent, counted):
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}")
    company.load(
        "products",
        "sku,location,from_location,lead_time,solver,min_stock,max_stock\nA,DC,,4,min-max,0,1\nA,NORTH,DC,1,min-max,5,20",
    )
    count(company, None, DC=100, NORTH=0)
    company.plan(None)
    company.run("approve", "--transfers", "--all")
    transfers(company, "--approved", *["--mark-sent"] * was_sent)
    count(company, None, DC=counted, NORTH=1)
    company.plan(None)
    assert company.line("A", "DC")["stock"] == 80


@pytest.mark.parametrize("supplier", ["DC", ""])
@pytest.mark.parametrize("late", [0, 1])
def test_the_erps_own_line_for_a_transfer_counts_once_at_both_ends(sqlite_company, supplier, late):
    company = open_chain(sqlite_company)
    company.plan()
    company.run("approve", "--transfers", "--all")
    count(company, 1, DC=80)
    company.load(
        "purchase-orders",
        f"{ORDERS}T1,A,NORTH,{supplier},10,{day(late)},{day(2)}\nT2,A,SOUTH,{supplier},70,{day(1)},{day(2)}",
    )
    assert stock_of(company, 1) == {"DC": (10, 0), "NORTH": (10, 10), "SOUTH": (10, 80)}
    listed = json.loads(company.run("open-orders", "--format", "json").out)
    assert {(line["from_location"], line["value"]) for line in listed} == {("DC", None)}


def test_locations_give_the_route_and_a_general_row_keeps_its_terms_for_the_warehouse(company):
    company.configure(f"[planning]\n{EVERY_DAY}")
    company.load(
        "locations", "location,from_location,lead_time,order_days\nHUB,DC,2,\nNORTH,HUB,1,mon\nSOUTH,HUB,1,tue"
    )
    company.load("products", "sku,supplier,lead_time,moq,unit_cost\nA,ACME,9,500,2")
    sell(company, ["NORTH", "SOUTH"])
    count(company, HUB=200, NORTH=10, SOUTH=20)
    company.plan()
    assert [(line["location"], line["due_date"], line["quantity"]) for line in transfers(company)] == [
        ("NORTH", str(day(1)), 70)
    ]
    (bought,) = company.orders()
    assert (bought["location"], bought["supplier"], bought["quantity"], bought["due_date"]) == (
        "DC",
        "ACME",
        500,
        str(day(9)),
    )


def test_a_shop_with_no_product_row_takes_its_warehouses(sqlite_company):
    company = open_chain(sqlite_company, "sku,location,lead_time,unit_cost,pack_size\nA,DC,4,2,6")
    company.load("locations", "location,from_location,lead_time\nNORTH,DC,1\nSOUTH,DC,1")
    company.plan()
    assert sent(company) == {"NORTH": 12, "SOUTH": 12}


def test_a_loop_is_refused_with_its_path_and_loads_nothing(company):
    open_chain(company)
    refusal = company.load("products", "sku,location,from_location\nA,DC,SOUTH", status=2).err
    assert "DC is supplied from SOUTH is supplied from DC" in refusal
    assert company.exported("products")[0]["from_location"] == ""


def test_shops_of_a_warehouse_that_is_not_planned_say_why(sqlite_company):
    company = open_chain(sqlite_company)
    company.load("products", "sku,location,active\nA,DC,no")
    company.plan()
    assert company.line("A", "NORTH")["reason"].endswith("supplies it is not planned. It is inactive.")


@pytest.mark.parametrize(("settings", "moved"), [("", 0), ("allowed = true", 1), ("allowed = true\nunit_cost = 50", 0)])
def test_excess_moves_to_where_it_would_be_bought_if_that_is_allowed_and_pays(sqlite_company, settings, moved):
    products = "sku,supplier,lead_time,unit_cost\nA,ACME,5,20"
    company = open_chain(sqlite_company, products, f"[moves]\n{settings}", DC=0, NORTH=5000, SOUTH=40)
    company.plan()
    assert [line["quantity"] for line in company.orders()] == [20] * (1 - moved)
    assert [(one["from_location"], one["location"], one["quantity"]) for one in transfers(company)] == [
        ("NORTH", "SOUTH", 20)
    ] * moved
    company.run("approve", "--transfers", "--all")
    assert stock_of(company)["NORTH"][0] == 5000 - 20 * moved


def test_a_projection_balances_and_only_the_warehouse_spends(sqlite_company):
    open_chain(sqlite_company).plan()
    rows = json.loads(
        sqlite_company.run("project", "--months", 2, "--no-prefect", "--by", "item", "--format", "json").out
    )
    for row in rows:
        flow = row["received"] - row["demand"] + row["lost"] - row["shipped"] - row["waste"]
        assert row["opening"] + flow == pytest.approx(row["closing"]) and (row["spend"] > 0) == (
            row["location"] == "DC"
        )
    assert [row["shipped"] for row in rows if row["location"] == "DC"] == [560, 620]
    levels = csv.DictReader(io.StringIO(sqlite_company.run("levels", "--location", "DC", "--format", "csv").out))
    assert [float(row["max_stock"]) for row in levels] == [pytest.approx(100, abs=20)]
