import pytest

from tests.support.company import day
from tests.support.min_max import configure, position, stocked
from tests.support.order_book import counted, erp_lists, listed, supply, today

WAITING = {"ordered_date": today(-9), "due_date": today(-2), "received_quantity": 0}
CAME = WAITING | {"received_quantity": 100, "received_date": today(-2)}


@pytest.fixture
def shop(sqlite_company):
    return counted(sqlite_company)


def test_an_older_snapshot_sent_again_rolls_nothing_back_unless_forced(sqlite_company):
    counted(sqlite_company).load("stock", "sku,on_hand\nA,25\nB,25")
    assert "loaded before" in sqlite_company.load("stock", "sku,on_hand\nB,10\nA,10").out
    assert supply(sqlite_company)[0] == 25
    sqlite_company.load("stock", "sku,on_hand\nA,10\nB,10", "--force")
    assert supply(sqlite_company)[0] == 10


@pytest.mark.parametrize("seen_before", [True, False])
def test_an_older_file_of_orders_rolls_nothing_back_and_says_so(shop, seen_before):
    if seen_before:
        erp_lists(shop, WAITING)
    erp_lists(shop, CAME)
    assert "--force" in erp_lists(shop, WAITING)
    assert supply(shop)[1] == 0


def test_a_stock_list_says_what_it_leaves_out_and_complete_sets_that_to_0(sqlite_company):
    assert "not in this file: A." in counted(sqlite_company).load("stock", "sku,on_hand\nB,12").out
    assert supply(sqlite_company)[0] == 10
    assert "Now 0" in sqlite_company.load("stock", "sku,on_hand\nB,12", "--complete").out
    assert supply(sqlite_company)[0] == 0


def test_files_that_come_together_are_one_complete_list(shop):
    for name, units in (("A", 7), ("B", 8)):
        (shop.folder / f"{name}.csv").write_text(f"sku,on_hand\n{name},{units}\n")
    for _ in range(2):
        shop.run("import", "stock", "A.csv", "B.csv", "--complete")
    assert (supply(shop, "A")[0], supply(shop, "B")[0]) == (7, 8)


def test_an_order_list_says_what_it_leaves_out_and_complete_closes_that(company):
    other = {"order_id": "Q", "sku": "B"}
    erp_lists(counted(company), {}, other)
    assert "not in this file: A in P." in erp_lists(company, other)
    assert supply(company)[1] == 100 and "not in the latest file" in company.line("A")["reason"]
    assert "Closed with no receipt" in erp_lists(company, other, flags=["--complete"])
    assert supply(company)[1] == 0


@pytest.mark.parametrize("others", ["", f"Q,B,5,{today(3)}"])
def test_a_short_list_with_none_of_the_old_lines_flags_them(shop, others):
    erp_lists(shop, {})
    shop.load("purchase-orders", f"order_id,sku,quantity,due_date\n{others}")
    assert supply(shop)[1] == 100 and "not in the latest file" in shop.line("A")["reason"]


def test_a_file_of_one_new_order_does_not_flag_a_whole_order_book(shop):
    erp_lists(shop, *({"order_id": f"P{number}"} for number in range(20)))
    erp_lists(shop, {"order_id": "Q", "sku": "B"})
    assert supply(shop)[1] == 2000 and "not in the latest file" not in shop.line("A")["reason"]


def test_complete_leaves_approvals_and_is_refused_for_other_kinds(shop):
    shop.plan(None)
    shop.run("approve", "A")
    erp_lists(shop, {"sku": "B"}, flags=["--complete"])
    assert [line["sku"] for line in listed(shop, "open-orders")] == ["A", "B"]
    assert "stock and purchase-orders" in shop.load("products", "sku\nA", "--complete", status=2).err


def test_a_count_far_from_what_was_expected_is_loaded_and_flagged(sqlite_company):
    said = counted(sqlite_company).load("stock", "sku,on_hand\nA,10000\nB,14").out
    assert "A 10,000 for about 10." in said and "B 14" not in said
    assert supply(sqlite_company)[0] == 10000 and "Check the stock" in sqlite_company.line("A")["reason"]
    assert "A: Its latest stock count is far" in sqlite_company.run("check").out


def test_a_delivery_that_is_on_order_explains_a_high_count(shop):
    erp_lists(shop, {"quantity": 5000})
    assert "expected" not in shop.load("stock", "sku,on_hand\nA,5010\nB,10").out


def test_a_source_takes_over_the_orders_that_a_file_brought_under_other_line_numbers(sqlite_company):
    stocked(sqlite_company, skus="AB").load(
        "purchase-orders", f"order_id,sku,quantity,due_date\nP1,A,30,{day(3)}\nP1,B,5,{day(3)}\nP2,A,7,{day(4)}"
    )
    (sqlite_company.folder / "erp.db").touch()
    query = f"select 'P1' as order_id, 57 as line, 'A' as sku, 30 as quantity, '{day(3)}' as due_date"
    configure(sqlite_company, rest=f'[source]\nurl = "sqlite:///erp.db"\npurchase_orders = "{query}"')
    assert position(sqlite_company) == (10, 37) and position(sqlite_company, sku="B") == (10, 5)
