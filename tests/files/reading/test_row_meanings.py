"""Columns that change what a row means, in files of no known system."""

import pytest

from replen.files.reading import options_for
from replen.kinds import DEMAND
from replen.settings import Settings

ORDER = "order_id,sku,quantity,due_date"


def sales(header, *cells, quantities=(1, 2, 4, 8)):
    rows = (
        f"A,2026-02-{16 + at},{quantity},{cell}\n"
        for at, (cell, quantity) in enumerate(zip(cells, quantities, strict=False))
    )
    return f"sku,date,qty,{header}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Shipped", "Cancelled", "completed"]),
        ("Order status", ["paid", "VOID", ""]),
        ("Cancelled", ["no", "yes", ""]),
        ("is_void", ["0", "1", "0"]),
        ("Canceled at", ["", "2026-02-18 10:00", "NULL"]),
        ("Status", ["open", "Draft", "Delivered"]),
        ("Transaction type", ["Sale", "Purchase", "Sale"]),
        ("Movement", ["OUT", "IN", "OUT"]),
    ],
)
def test_rows_that_are_no_demand_are_left_out_with_a_note(read, header, cells):
    result = read(sales(header, *cells))
    assert result.summary.total_quantity == 5
    assert "1 row (2 units)" in result.notes
    assert "Warning" not in result.notes


def test_a_cancelled_row_is_handed_on_so_that_it_can_replace_what_is_stored(read):
    [withdrawn] = read(sales("Status", "Shipped", "Cancelled")).reading.withdrawn
    assert (list(withdrawn["sku"]), str(withdrawn["date"][0].date())) == (["A"], "2026-02-17")


@pytest.mark.parametrize(
    ("header", "cells", "way"),
    [
        ("Status", ["Shipped", "On hold", "Shipped"], "Status!=On hold"),
        ("Status", ["Shipped", "Refunded", "Shipped"], "Status!=Refunded"),
        ("Stage", ["Won", "Cancelled", "Won"], "Stage!=Cancelled"),
        ("Cancel date", ["", "2026-04-01", ""], "Cancel date=,0,no"),
        ("Qty cancelled", ["0", "2", "0"], "Qty cancelled!=2"),
    ],
)
def test_what_cannot_be_told_is_counted_with_the_totals_either_way_and_a_flag_that_works(read, header, cells, way):
    notes = read(sales(header, *cells)).notes
    assert "The total is 7 with them, as loaded, and 5 without." in notes
    assert f'--where "{way}"' in notes
    answered = read(sales(header, *cells), where=[way])
    assert (answered.summary.total_quantity, "Warning" in answered.notes) == (5, False)


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Type", ["CASH", "TRANSFER", "DEBIT"]), ("State", ["CA", "NY", "TX"]), ("Transaction type", ["Purchase"] * 3)],
)
def test_words_with_other_meanings_change_nothing(read, header, cells):
    result = read(sales(header, *cells))
    assert (result.summary.total_quantity, "Warning" in result.notes) == (7, False)


@pytest.mark.parametrize("quantities", [(50, -3, -4, 1), (50, 3, 4, 1), (50, 3, 4, -1)])
def test_movements_give_sales_less_returns_whatever_their_signs(read, quantities):
    text = sales("Movement type", "Receipt", "Issue", "Issue", "Return", quantities=quantities)
    assert [row[2] for row in read(text).rows] == [3, 4, -1]


def test_unknown_movement_types_with_both_signs_are_a_question(read, refusal):
    text = sales("Movement type", "10", "60", "60", quantities=(50, -3, -4))
    assert '"10" 50 and "60" -7' in refusal(text)
    assert read(text, where=["Movement type=60"], columns={"quantity": "-qty"}).summary.total_quantity == 7


def test_a_status_with_no_known_word_gives_the_total_of_each(read):
    assert '"1" (5) and "9" (2)' in read(sales("Status", "1", "9", "1")).notes
    assert "Warning" not in read(sales("Status", "1", "1")).notes


def test_sales_that_are_all_negative_get_a_warning_and_a_flag(read):
    text = sales("note", "", "", "", quantities=(-1, -2, -4))
    assert '--column "quantity=-qty"' in read(text).notes
    assert read(text, columns={"quantity": "-qty"}).summary.total_quantity == 7


def test_filters(read, refusal):
    text = sales("Channel", "Web (EU)", "Shop", "Web (US)", "")
    totals = {"Channel=web*": 5, "Channel=Web (EU),Shop": 3, "Channel!=Shop,": 5, "4=": 8, "date!=2026-02-16": 14}
    assert {given: read(text, where=[given]).summary.total_quantity for given in totals} == totals
    assert 'no column "Chanel"' in refusal(text, where=["Chanel=Shop"])
    assert '"Shop"' in refusal(text, where=["Channel=Shpo"])
    assert "HEADER=VALUES" in refusal(text, where=["Shop"])


def test_a_filter_takes_in_the_values_that_it_names_and_no_others(read):
    text = sales("Status", "Shipped", "Cancelled", "Held")
    assert read(text, where=["Status=*"]).summary.total_quantity == 7
    assert read(text, where=["Status!=Held"]).summary.total_quantity == 1


def test_a_saved_filter_applies_to_files_that_have_its_column_and_yields_to_a_flag(read):
    saved = options_for(Settings(files={"where": {"demand": ["Channel=Web"]}}), DEMAND).saved_where
    text = sales("Channel", "Web", "Shop")
    assert read(text, saved_where=saved).summary.total_quantity == 1
    assert read(text, saved_where=saved, where=["Channel=Shop"]).summary.total_quantity == 2
    assert read(sales("Note", "", ""), saved_where=saved).summary.total_quantity == 3


@pytest.mark.parametrize(
    ("header", "cells", "awaited"),
    [
        ("Open Qty", "20", 20),
        ("Remaining", "20", 20),
        ("Qty Received,Qty Outstanding", "70,0", 0),
        ("Qty Received,Qty Outstanding", "70,10", 10),
        ("Received", "70", 30),
        ("Balance", "1234.50", 100),
        ("Balance,Qty received", "600,70", 30),
        ("Open", "1", 100),
        ("Deleted", "X", 0),
        ("Closed", "yes", 0),
        ("Status", "Draft", 0),
        ("Status,Delivery status", "Open,Cancelled", 0),
    ],
)
def test_what_a_purchase_line_still_awaits(read, header, cells, awaited):
    assert read(f"{ORDER},{header}\nB1,A,100,2026-03-10,{cells}\n", "purchase-orders").summary.open_quantity == awaited


def test_what_has_come_is_not_taken_off_an_outstanding_quantity_again(read):
    text = "PO,Item,Open qty,Received qty,Due\nB1,A,30,70,2026-03-10\n"
    assert read(text, "purchase-orders").summary.open_quantity == 30


def test_a_cancelled_line_without_a_due_date_does_not_refuse_the_file(read):
    text = f"{ORDER},Status\nB1,A,5,2026-03-10,Open\nB2,A,5,,Cancelled\n"
    assert "Skipped 1 incomplete row" in read(text, "purchase-orders").notes


def test_a_customer_order_counts_with_what_is_still_owed(read):
    text = "order,sku,date,qty,Qty shipped,Status\nC1,A,2026-03-10,9,4,Open\nC2,A,2026-03-10,9,0,Cancelled\n"
    assert [row[3] for row in read(text, "customer-orders").rows] == [5, 0]


def test_stock_that_cannot_be_sold_counts_as_none(read):
    result = read("sku,on_hand,Stock status\nA,5,Available\nB,7,Damaged\nC,1,Blocked\n", "stock")
    assert result.rows == [("A", 5), ("B", 0), ("C", 1)]
    assert "6 with them, as loaded, and 5 without" in result.notes


@pytest.mark.parametrize(
    "text",
    [
        "sku,Blocked\nA,No\nB,Yes\n",
        "sku,Active,Purchasing Blocked\nA,yes,no\nB,yes,yes\n",
        "sku,Item status\nA,Phase-in\nB,Discontinued\n",
    ],
)
def test_blocked_and_discontinued_products_are_inactive(read, text):
    assert read(text, "products").rows == [("A", 1), ("B", 0)]
    assert read(text, "products", columns={"active": ""}).rows == [("A",), ("B",)]


def test_a_line_without_a_product_is_skipped_with_a_count(read, refusal):
    text = "sku,name,date,qty\nA,Mug,2026-02-16,2\n,Postage,2026-02-16,1\nB,Jug,2026-02-16,2\n,Postage,2026-02-17,1\n"
    assert read(text).summary.total_quantity == 4
    assert "Skipped 2 rows with no sku (lines 3 and 5)." in read(text).notes
    assert "no row names a product" in refusal("sku,date,qty\n,2026-02-16,2\n,2026-02-17,2\n")


def test_a_part_twice_in_a_bill_adds_up_but_a_bill_listed_twice_does_not(read):
    bill = "F,STRIP,0.5\nF,STRIP,0.5\nF,HOOK,1\n" + "G,A,1\nG,B,2\n" * 2
    rows = read(f"sku,component,usage\n{bill}", "bills-of-materials").rows
    assert rows == [("F", "STRIP", 1), ("F", "HOOK", 1), ("G", "A", 1), ("G", "B", 2)]
    assert read("sku,component\nF,LEG\nF,LEG\nF,TOP\n", "bills-of-materials").rows == [
        ("F", "LEG", 2),
        ("F", "TOP", None),
    ]


def test_deliveries_of_one_line_are_told_apart_by_their_dates_in_any_order(read):
    rows = ["B1,A,100,2026-03-10\n", "B1,A,150,2026-04-10\n", "B2,A,5,2026-03-10\n"]
    for text in ("".join(rows), "".join(reversed(rows))):
        lines = {row[3]: row[1] for row in read(f"{ORDER}\n{text}", "purchase-orders").rows}
        assert lines == {100: "2026-03-10", 150: "2026-04-10", 5: ""}
