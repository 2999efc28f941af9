import pytest

from tests.support.order_book import approved, counted, erp_lists, supply, today

CAME = {"ordered_date": today(-5), "due_date": today(-2), "received_date": today(-2)}


@pytest.fixture
def ordered(sqlite_company):
    counted(sqlite_company, -6).plan(today(-5))
    sqlite_company.run("approve", "A")
    return sqlite_company


def test_a_receipt_by_hand_counts_once_when_the_erp_splits_the_order(ordered):
    ordered.run("receive", "A", "--date", today(-2))
    parts = [
        CAME | {"line": line, "quantity": units, "received_quantity": units} for line, units in enumerate((60, 40))
    ]
    erp_lists(ordered, *(part | {"reference": "RP-1"} for part in parts))
    assert supply(ordered) == (110, 0, False)


def test_a_delivery_that_the_erp_has_reported_is_not_booked_again_by_hand(ordered):
    erp_lists(ordered, CAME | {"received_quantity": 40})
    assert "nothing was booked" in ordered.run("receive", "A", "--quantity", 40, "--date", today(-2)).err
    assert supply(ordered) == (50, 60, False)


def test_the_erps_unchanged_total_leaves_a_later_receipt_by_hand(ordered):
    erp_lists(ordered, CAME | {"received_quantity": 40})
    ordered.run("receive", "A", "--date", today(-1))
    erp_lists(ordered, CAME | {"received_quantity": 40, "due_date": today(1)})
    assert supply(ordered) == (110, 0, False)


def test_a_delivery_that_the_buyer_and_the_erp_put_on_different_orders_counts_once(sqlite_company):
    shop, waiting = counted(sqlite_company, -6), CAME | {"received_date": "", "received_quantity": 0}
    erp_lists(shop, waiting, waiting | {"order_id": "Q", "due_date": today(-1)})
    shop.run("receive", "A", "--date", today(-2))
    erp_lists(shop, waiting, CAME | {"order_id": "Q", "received_quantity": 100})
    assert supply(shop) == (110, 100, False)


def test_a_list_of_what_is_outstanding_does_not_take_a_receipt_by_hand_off_twice(ordered):
    erp_lists(ordered, {"ordered_date": today(-5)})
    ordered.run("receive", "A", "--quantity", 40, "--date", today(-2))
    erp_lists(ordered, {"ordered_date": today(-5), "quantity": 60})
    assert supply(ordered) == (50, 60, False)


@pytest.mark.parametrize("received_date", ["", today()], ids=["undated", "dated"])
@pytest.mark.parametrize("stock_first", [True, False])
def test_the_stock_file_and_the_order_file_give_the_same_in_either_order(company, stock_first, received_date):
    erp_lists(approved(counted(company)), {"received_quantity": 0})
    loads = [
        lambda: company.load("stock", "sku,on_hand\nA,110\nB,10"),
        lambda: erp_lists(company, {"received_quantity": 100, "received_date": received_date}),
    ]
    for load in loads if stock_first else reversed(loads):
        load()
    assert supply(company) == (110, 0, False)
    assert "Check the stock" not in company.line("A")["reason"]


def test_a_receipt_after_the_mornings_plan_adds_to_its_snapshot(sqlite_company):
    erp_lists(approved(counted(sqlite_company)), {"received_quantity": 100, "received_date": today()})
    assert supply(sqlite_company, as_of=today(1)) == (110, 0, False)


def test_a_receipt_far_above_the_order_needs_force(ordered):
    assert "--force" in ordered.run("receive", "A", "--quantity", 50000, status=2).err
    assert "far in the future" in ordered.run("receive", "A", "--date", today(365), status=2).err
    ordered.run("receive", "A", "--quantity", 110)
    assert supply(ordered) == (120, 0, False)


@pytest.mark.parametrize("erp_knows_it", [False, True])
def test_a_count_that_rose_by_an_open_order_is_flagged_until_that_is_received(sqlite_company, erp_knows_it):
    def is_flagged(offset):
        sqlite_company.plan(today(offset))
        return "A stock count rose with no receipt" in sqlite_company.line("A")["reason"]

    def count(offset, units):
        sqlite_company.load("stock", f"sku,date,on_hand\nA,{today(offset)},{units}")

    counted(sqlite_company, -6).plan(today(-5))
    sqlite_company.run("approve", "A")
    if erp_knows_it:
        erp_lists(sqlite_company, {"ordered_date": today(-5), "reference": "RP-1"})
    count(-4, 15)
    assert not is_flagged(-4)
    count(-2, 115)
    assert is_flagged(-2)
    count(-1, 115)
    assert is_flagged(-1)
    sqlite_company.run("receive", "A", "--date", today(-3))
    assert not is_flagged(0)
    assert supply(sqlite_company) == (115, 0, False)


def test_a_count_that_rose_is_not_flagged_where_the_erp_still_lists_the_order(ordered):
    ordered.load("stock", f"sku,date,on_hand\nA,{today(-2)},110")
    erp_lists(ordered, {"ordered_date": today(-5), "reference": "RP-1"})
    ordered.plan(None)
    assert "rose" not in ordered.line("A")["reason"]
