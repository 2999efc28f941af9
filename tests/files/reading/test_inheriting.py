"""Rows that take cells from their order, their group or a heading, in files of no known system."""

import pytest

SALES = [
    ("A", "N", "2026-02-16", 1),
    ("B", "N", "2026-02-16", 2),
    ("A", "S", "2026-02-17", 4),
    ("B", "S", "2026-02-17", 8),
]


@pytest.mark.parametrize(
    "text",
    [
        "Order no,Date,Store,Item,Qty\n7,2026-02-16,N,A,1\n7,,,B,2\n8,2026-02-17,S,A,4\n8,,,B,8\n",
        "Invoice,Date,Store,Item,Qty\n7,2026-02-16,N,A,1\n,,,B,2\n8,2026-02-17,S,A,4\n,,,B,8\nTotal,,,,15\n",
        "Invoice,Date,Store,Item,Qty\n7,2026-02-16,N,,\n,,,A,1\n,,,B,2\n8,2026-02-17,S,,\n,,,A,4\n,,,B,8\n,,,,15\n",
        "Date,Store,Item,Qty\n2026-02-16,N,A,1\n,N,B,2\n2026-02-17,S,A,4\n,S,B,8\n",
        "Item,Date,Qty\nStore: N\nA,2026-02-16,1\nB,2026-02-16,2\nTotal N,,3\n"
        "Store: S\nA,2026-02-17,4\nB,2026-02-17,8\n",
        "Store:,N\nItem,Date,Qty\nA,2026-02-16,1\nB,2026-02-16,2\n\n"
        "Store:,S\nItem,Date,Qty\nA,2026-02-17,4\nB,2026-02-17,8\n",
        "Item,Store,Qty\n2026-02-16\nA,N,1\nB,N,2\n2026-02-17\nA,S,4\nB,S,8\n",
        "Date,Store,Customer,Qty\nA\n2026-02-16,N,Ann,1\n2026-02-17,S,Bob,4\nB\n2026-02-16,N,Ann,2\n2026-02-17,S,Bob,8\n",
        "Item,Store,Date,Qty\nA,N,2026-02-16,1\n,S,2026-02-17,4\nB,N,2026-02-16,2\n,S,2026-02-17,8\n",
    ],
)
def test_rows_inherit(read, text):
    assert sorted(read(text).rows) == sorted(SALES)


def test_a_cancellation_on_an_orders_first_row_holds_for_all_its_lines(read):
    text = "Order,Date,Customer,Cancelled,Item,Qty\n7,2026-02-16,Ann,,A,1\n7,2026-02-16,,,B,2\n"
    text += "8,2026-02-17,Bob,yes,A,4\n8,2026-02-17,,,B,8\n"
    assert read(text).summary.total_quantity == 3


def test_lines_of_a_purchase_order_inherit_its_number_supplier_and_date(read):
    rows = read("PO,Vendor,Due,Item,Qty\nB1,V1,2026-03-10,A,5\n,,,B,6\n", "purchase-orders").rows
    assert rows == [("B1", "A", "V1", 5, "2026-03-10"), ("B1", "B", "V1", 6, "2026-03-10")]


def test_what_differs_by_line_is_not_inherited(read, refusal):
    text = (
        "Order,Date,Cancelled,Item,Qty\n7,2026-02-16,yes,A,1\n7,2026-02-16,,B,2\n8,2026-02-17,,A,4\n8,2026-02-17,,B,8\n"
    )
    assert read(text).summary.total_quantity == 14
    assert "line 4" in refusal("Order,Date,Item,Qty\n7,2026-02-16,A,1\n7,2026-02-16,B,2\n7,,C,4\n")


def test_a_whole_row_without_an_order_number_is_an_order_of_its_own(read):
    text = "order_id,sku,date,quantity,ordered_date\nC1,A,2026-03-10,1,2026-02-01\n,B,2026-03-11,2,\n,C,2026-03-12,3,\n"
    assert read(text, "customer-orders").rows[1] == ("", "B", "2026-03-11", 2, None)


def test_headings_are_locations_if_they_say_so_or_the_user_does(read, refusal):
    text = "Item,Qty\n{}\nA,5\nB,6\n{}\nA,7\n"
    assert read(text.format("Main warehouse", "Outlet"), "stock").rows[-1] == ("A", "Outlet", 7)
    assert "bad row" in refusal(text.format("Leeds", "York"), "stock")
    assert read(text.format("Leeds", "York"), "stock", columns={"location": "(heading)"}).rows[-1] == ("A", "York", 7)


def test_products_take_their_supplier_from_a_heading(read):
    text = "Item,Cost\nSupplier: V1\nA,5\nB,6\nSupplier: V2\nC,7\n"
    assert read(text, "products").rows == [("A", "V1", 5), ("B", "V1", 6), ("C", "V2", 7)]
