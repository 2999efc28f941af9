"""Limits count all that uses them, and known demand and supply reach the order."""

import numpy as np
import pytest

from replen.arrays import CustomerOrders
from tests.support.company import day
from tests.support.min_max import configure, position, stocked
from tests.support.order_book import counted


@pytest.mark.parametrize("rows", ["ACME,North,\nACME,South,", "ACME,North,300\nACME,South,200"])
def test_a_dated_capacity_is_the_suppliers_as_a_whole(sqlite_company, rows):
    company = sqlite_company
    configure(company)
    company.load("products", "sku,supplier,lead_time,min_stock,max_stock\nA,ACME,3,50,100")
    company.load("stock", f"sku,location,date,on_hand\nA,North,{day(0)},0\nA,South,{day(0)},0")
    company.load("suppliers", f"supplier,location,capacity\n{rows}")
    company.load("capacities", f"supplier,start_date,end_date,capacity\nACME,{day(0)},{day(5)},50")
    company.plan()
    assert sum(line["quantity"] for line in company.orders()) == 50


@pytest.mark.parametrize(("limit", "capacity"), [("budget = 220", ""), ("warehouse = 110", ""), ("", 110)])
def test_what_an_inactive_item_took_of_a_limit_stays_taken(sqlite_company, limit, capacity):
    company = stocked(sqlite_company, on_hand=0, skus="AB", rest=f"[limits]\n{limit}")
    company.load("products", "sku,lead_time,backorder_fraction\nA,0,0\nB,0,0")
    company.load("suppliers", f"supplier,capacity\nACME,{capacity}")
    company.plan()
    company.run("order", "A", "--quantity", 100)
    company.load("products", "sku,active\nA,no")
    company.plan()
    assert company.quantities() == {"B": 10}


def test_plan_and_check_work_before_there_is_demand(sqlite_company):
    counted(sqlite_company).run("check")
    sqlite_company.plan(None)
    assert sqlite_company.quantities() == {"A": 100, "B": 100}


def test_min_max_takes_off_what_customers_were_promised_before_the_next_delivery(sqlite_company):
    company = stocked(sqlite_company, on_hand=60)
    company.load("customer-orders", f"sku,date,quantity\nA,{day(2)},15\nA,{day(40)},500")
    company.plan()
    assert company.quantities() == {"A": 55}


@pytest.mark.parametrize(("shipped", "wanted"), [(0, 12), (5, 7), (12, 0)])
def test_a_late_customer_order_is_wanted_until_sales_show_it_shipped(sqlite_company, shipped, wanted):
    company = stocked(sqlite_company)
    company.load("products", "sku,lead_time,stocked\nM,3,no")
    company.load("stock", f"sku,date,on_hand\nM,{day(0)},0")
    company.load("demand", f"sku,date,quantity\nM,{day(-20)},50\nM,{day(-2)},{shipped}")
    company.load("customer-orders", f"sku,date,quantity\nM,{day(-3)},12")
    company.plan()
    assert (company.line("M")["quantity"], "past their date" in company.line("M")["reason"]) == (wanted, bool(wanted))


def test_kits_on_order_are_not_bought_again_as_parts(sqlite_company):
    company = stocked(sqlite_company)
    company.load("bills-of-materials", "sku,component,usage\nSET,A,6")
    header = "order_id,sku,quantity,due_date,received_quantity,received_date"
    company.load("purchase-orders", f"{header}\nP,SET,10,{day(3)},2,{day(0)}")
    assert position(company, 1) == (22, 48)


def test_what_is_sold_by_the_sack_is_ordered_in_whole_sacks(sqlite_company):
    stocked(sqlite_company).load("products", "sku,purchase_unit,purchase_unit_size\nA,sack,20")
    sqlite_company.plan()
    assert sqlite_company.line("A")["purchase_quantity"] == 5


def test_rows_that_match_no_planned_item_are_reported(company):
    stocked(company).load("price-breaks", "sku,quantity,unit_cost\nAA,10,1\nA,500,1")
    company.load("shutdowns", f"supplier,start_date,end_date\nACNE,{day(1)},{day(2)}")
    company.load("customer-orders", f"sku,date,quantity\nZ,{day(3)},4")
    company.load("purchase-orders", f"order_id,sku,quantity,due_date\nP,Y,1,{day(3)}")
    for said in (company.plan().err, company.run("check").out):
        assert all(f"count for nothing: {name}." in said for name in ("AA", "ACNE", "Z", "Y"))


def test_customer_orders_take_room_by_the_order_and_not_by_the_item():
    orders = CustomerOrders(3000, np.full(10_000, 7), np.full(10_000, 2), np.ones(10_000), np.zeros(10_000, dtype=int))
    taken = orders.take(np.array([9, 7]))
    assert taken.quantity.shape == (10_000,) and taken.due_within(0, np.array([3, 3])).tolist() == [0, 10_000]
