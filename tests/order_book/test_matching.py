import pytest

from tests.support.order_book import approved, counted, erp_lists, listed, supply, today


@pytest.fixture
def shop(sqlite_company):
    return counted(sqlite_company)


def to_send(company):
    return [line["sku"] for line in company.orders("--approved")]


@pytest.mark.parametrize(
    ("lines", "sent", "on_order", "in_doubt"),
    [
        pytest.param([{}], False, 100, False, id="as approved"),
        pytest.param([{"ordered_date": today(-1)}], False, 100, False, id="dated a day before"),
        pytest.param([{"quantity": 60}, {"line": 2, "quantity": 40}], False, 100, False, id="split"),
        pytest.param([{"reference": "see rp-1", "quantity": 96}], False, 96, False, id="named in a remark"),
        pytest.param([{"reference": "RP-1", "quantity": 60}], False, 60, True, id="named, but only a part"),
        pytest.param([{"supplier": "ALT"}], False, 100, True, id="another supplier"),
        pytest.param([{"quantity": 60}], True, 60, True, id="sent, and lowered"),
        pytest.param([{"quantity": 60}], False, 160, True, id="never sent, and far lower"),
    ],
)
def test_an_approval_counts_once_however_the_erp_keys_it(shop, lines, sent, on_order, in_doubt):
    erp_lists(approved(shop, sent=sent), *lines)
    assert supply(shop) == (10, on_order, in_doubt)


def test_a_small_unrelated_order_does_not_swallow_an_unsent_approval(shop):
    shop.plan(None)
    erp_lists(shop, {"order_id": "RUSH", "quantity": 2})
    shop.run("approve", "A")
    assert to_send(shop) == ["A"]
    (match,) = listed(shop, "matches")
    shop.run("matches", "--undo", match["match_id"])
    erp_lists(shop, {"order_id": "RUSH", "quantity": 2}, {"order_id": "RUSH", "line": 2, "sku": "B", "quantity": 1})
    assert supply(shop) == (10, 102, False)


def test_one_reference_for_a_whole_order_matches_each_items_own_approval(company):
    approved(counted(company), "--all")
    erp_lists(company, {"reference": "RP-1"}, {"reference": "RP-1", "line": 2, "sku": "B", "quantity": 96})
    assert (supply(company, "B"), to_send(company)) == ((10, 96, False), [])


@pytest.mark.parametrize(
    "first", [[], [{"quantity": 30, "ordered_date": today(-2)}]], ids=["at once", "by raising a line"]
)
def test_two_approvals_that_become_one_line_count_once(sqlite_company, first):
    shop = counted(sqlite_company, -3)
    shop.plan(today(-2))
    shop.run("approve", "A", "--quantity", 30)
    if first:
        erp_lists(shop, *first)
    shop.plan(today(-1))
    shop.run("approve", "A", "--quantity", 70)
    erp_lists(shop, {"ordered_date": today(-1 - len(first)), "reference": "RP-1"})
    assert supply(shop) == (10, 100, False)


def test_a_split_that_comes_in_two_files_settles_its_own_doubt(shop):
    erp_lists(approved(shop, sent=True), {"quantity": 60})
    erp_lists(shop, {"order_id": "Q", "quantity": 40})
    assert supply(shop) == (10, 100, False)


def test_the_buyer_confirms_or_undoes_a_doubtful_match(company):
    erp_lists(approved(counted(company)), {"supplier": "ALT"})
    (match,) = listed(company, "matches")
    assert (match["was"], match["now"], match["state"]) == ("RP-1", "P", "doubtful") and "ALT" in match["reason"]
    assert "approval" in company.run("check").out
    company.run("matches", "--undo", match["match_id"])
    assert (supply(company), to_send(company)) == ((10, 200, False), ["A"])
    company.run("matches", "--confirm", match["match_id"], "--by", "dana")
    assert (supply(company), to_send(company)) == ((10, 100, False), [])
    assert listed(company, "matches", "--all")[0]["decided_by"] == "dana"
    assert "no match 9" in company.run("matches", "--undo", 9, status=2).err


@pytest.mark.parametrize(("flags", "in_doubt"), [(["--complete"], False), ([], True)])
def test_a_renumbered_line_keeps_its_receipts_and_counts_once(sqlite_company, flags, in_doubt):
    shop, line = (
        counted(sqlite_company, -5),
        {"ordered_date": today(-4), "received_quantity": 40, "received_date": today(-2)},
    )
    erp_lists(shop, line)
    erp_lists(shop, line | {"order_id": "Q"}, flags=flags)
    assert supply(shop) == (50, 60, in_doubt)


def test_a_line_that_was_taken_for_renumbered_comes_back_when_both_are_listed(shop):
    erp_lists(shop, {})
    erp_lists(shop, {"order_id": "Q"})
    erp_lists(shop, {}, {"order_id": "Q"})
    assert supply(shop) == (10, 200, False)


def test_an_approval_that_the_files_never_show_is_flagged(shop):
    erp_lists(approved(shop, sent=True), {"sku": "B"})
    shop.plan(today(1))
    assert "has not appeared" in shop.line("A")["reason"]
    assert "has not appeared" in listed(shop, "open-orders")[0]["doubt"]


def test_a_file_with_a_new_date_for_an_approved_line_changes_only_that(shop):
    (line,) = approved(shop).orders("--approved")
    shop.load("purchase-orders", f"order_id,sku,quantity,due_date\n{line['order_id']},A,100,{today(9)}")
    (line,) = listed(shop, "open-orders")
    assert (line["supplier"], line["reference"], line["due_date"], line["value"]) == ("S", "RP-1", str(today(9)), 200)


def test_removing_a_wrongly_loaded_line_brings_its_approval_back(shop):
    erp_lists(approved(shop), {})
    shop.run("remove", "purchase-orders", "--sku", "A")
    assert (supply(shop), to_send(shop)) == ((10, 100, False), ["A"])
