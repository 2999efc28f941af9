import pytest

from tests.support.company import day
from tests.support.min_max import position, stocked

HEADER = "order_id,line,sku,quantity,ordered_date,due_date,received_date,received_quantity,status\n"


def order(company, received_on="", received="", status="", due=5, flags=()):
    company.load("purchase-orders", f"{HEADER}P1,1,A,60,{day(-2)},{day(due)},{received_on},{received},{status}", *flags)


def receipts(company):
    return [(str(row["date"]), row["quantity"]) for row in company.sql("select * from replen_receipts order by id")]


def test_an_open_line_is_supply_once_however_often_it_is_loaded(company):
    stocked(company)
    order(company)
    order(company)
    assert position(company) == (10, 60)
    assert company.quantities() == {}


def test_received_quantity_is_a_running_total_stored_as_dated_rows(company):
    stocked(company)
    order(company, day(0), 20)
    order(company, day(1), 50)
    order(company, day(1), 50)
    assert receipts(company) == [(str(day(0)), 20), (str(day(1)), 30)]
    assert position(company, 2) == (60, 10)


def test_a_corrected_total_or_date_mends_the_newest_receipt(company):
    stocked(company)
    order(company, day(0), 20)
    order(company, day(1), 50)
    order(company, day(2), 35)
    assert receipts(company) == [(str(day(0)), 20), (str(day(2)), 15)]
    order(company, "", 0, flags=["--force"])
    assert receipts(company) == []


def test_a_received_date_alone_means_all_of_it(sqlite_company):
    stocked(sqlite_company)
    order(sqlite_company, day(1))
    assert position(sqlite_company, 2) == (70, 0)


def test_an_undated_receipt_of_an_old_order_is_not_added_to_a_newer_count(sqlite_company):
    stocked(sqlite_company)
    order(sqlite_company, "", 60, due=-1)
    assert position(sqlite_company, 1) == (10, 0)


@pytest.mark.parametrize("status", ["closed", "cancelled"])
def test_the_rest_of_a_closed_or_cancelled_line_is_no_supply(sqlite_company, status):
    stocked(sqlite_company)
    order(sqlite_company, day(0), 20, status)
    assert position(sqlite_company, 1) == (30, 0)


def test_a_file_without_a_status_column_leaves_the_status(company):
    stocked(company)
    order(company, status="cancelled")
    company.load("purchase-orders", f"order_id,line,sku,quantity,due_date\nP1,1,A,60,{day(9)}")
    (line,) = company.exported("purchase-orders")
    assert (line["status"], line["ordered_date"], line["due_date"]) == ("cancelled", str(day(-2)), str(day(9)))


def test_a_plan_for_a_past_date_sees_the_order_as_it_stood_then(sqlite_company):
    stocked(sqlite_company)
    order(sqlite_company, day(4), 60, "closed")
    sqlite_company.load("purchase-orders", f"{HEADER}P2,1,A,500,{day(1)},{day(6)},,,")
    assert position(sqlite_company) == (10, 60)


def test_an_overdue_line_is_flagged_and_expected_in_the_next_period(sqlite_company):
    company = stocked(sqlite_company, on_hand=200)
    order(company, due=-1)
    assert position(company) == (200, 60)
    assert company.line("A")["status"] == "overdue"
    projected = company.run("explain", "A").out.partition("Projected")[2].splitlines()
    assert next(row.split()[0] for row in projected if " 60 " in row and row.split()[0][:4] == "2024") == str(day(1))


def test_a_line_given_twice_refuses_the_file(sqlite_company):
    rows = f"order_id,line,sku,quantity,due_date\nP1,1,A,5,{day(1)}\nP1,1,A,7,{day(1)}"
    assert "P1 has A more than once" in sqlite_company.load("purchase-orders", rows, status=2).err
    assert sqlite_company.exported("purchase-orders") == []


def delivered_orders(sku, count, days, received=100):
    return "".join(
        f"{sku}{n},{sku},ACME,100,{day(-40 - n)},{day(-35 - n)},{day(-40 - n + days)},{received},closed\n"
        for n in range(count)
    )


def test_lead_time_and_yield_are_learnt_per_item_then_per_supplier_and_typed_values_win(company):
    stocked(company, skus="ABC")
    company.load("products", "sku,lead_time\nA,\nB,\nC,3")
    header = "order_id,sku,supplier,quantity,ordered_date,due_date,received_date,received_quantity,status\n"
    company.load("purchase-orders", header + delivered_orders("A", 6, 12, received=90))
    company.plan()
    due = {line["sku"]: line["due_date"] for line in company.orders()}
    assert due == {"A": str(day(12)), "B": str(day(12)), "C": str(day(3))}
    assert company.quantities()["A"] == 100  # so that 90 arrive
    assert "6 of its own orders" in company.line("A")["assumed"]
    assert "6 of its supplier's orders" in company.line("B")["assumed"]
    assert "C: The lead time is given as 3 periods, but past orders took about 12." in company.run("check").out
