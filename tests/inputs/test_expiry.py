"""How old the counted stock is, and what that does to a plan."""

import pytest

from tests.support.company import EVERY_DAY, day, steady_demand

STOCK = "sku,date,on_hand,expiry_date\n"


def grocer(company, life):
    company.configure(f"[planning]\n{EVERY_DAY}")
    company.load(
        "products", f"sku,lead_time,unit_cost,backorder_fraction,shortage_cost,shelf_life_days\nA,2,3,0,5,{life}"
    )
    company.load("demand", steady_demand("A"))
    return company


def planned(company):
    company.plan()
    line = company.line("A")
    return line["status"], line["stock"], line["quantity"], line["money_at_risk"] if line["status"] == "expiring" else 0


@pytest.mark.parametrize("life", [5, 60, ""])
def test_stock_that_will_expire_unsold_is_no_supply_and_has_a_status(company, life):
    grocer(company, life).load("stock", f"{STOCK}A,{day(0)},100,{day(1)}\nA,{day(0)},5,")
    assert planned(company) == ("expiring", 105, 5, 80 * 3)
    assert "A further 80 will expire before it is sold" in company.line("A")["reason"]


def test_what_was_counted_past_its_date_is_no_stock(sqlite_company):
    grocer(sqlite_company, 5).load("stock", f"{STOCK}A,{day(0)},40,{day(-1)}\nA,{day(0)},30,{day(4)}")
    assert planned(sqlite_company) == ("expiring", 30, 0, 40 * 3)


def test_what_has_expired_since_the_count_is_gone(sqlite_company):
    grocer(sqlite_company, 5).load("stock", f"{STOCK}A,{day(-3)},100,{day(-2)}\nA,{day(-3)},40,{day(4)}")
    assert planned(sqlite_company) == ("fine", 30, 0, 0)


@pytest.mark.parametrize(("came", "expected"), [(-3, ("expiring", 50, 10, 90)), (-30, ("fine", 50, 0, 0))])
def test_undated_stock_is_as_old_as_the_receipts_that_could_still_be_good(sqlite_company, came, expected):
    company = grocer(sqlite_company, 5)
    company.load("purchase-orders", f"order_id,sku,quantity,due_date,received_date\n1,A,80,{day(came)},{day(came)}")
    company.load("stock", f"{STOCK}A,{day(0)},50,")
    assert planned(company) == expected


def test_a_new_count_takes_the_place_of_the_old_ones_dates(sqlite_company):
    company = grocer(sqlite_company, "")
    company.load("stock", f"{STOCK}A,{day(0)},100,{day(1)}")
    company.load("stock", f"sku,date,on_hand\nA,{day(0)},100")
    assert planned(company) == ("fine", 100, 0, 0) and company.exported("stock")[0]["expiry_date"] == ""


def test_waste_is_part_of_a_backtests_total_and_pays_no_holding(sqlite_company):
    company = grocer(sqlite_company, 3)
    company.load("products", "sku,holding_cost,min_stock,max_stock,waste_cost\nA,0.1,-5,0,2")
    company.load("stock", f"{STOCK}A,{day(-3)},100,")
    (result,) = company.backtest("--from", day(-3), "--solver", "min-max")
    assert (result["waste"], result["holding"], result["total"]) == (140, 17, 157)
