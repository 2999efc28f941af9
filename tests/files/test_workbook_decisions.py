from datetime import date

import openpyxl
import pytest

from replen.errors import InvalidInput
from replen.files.reading import ReadOptions
from replen.files.workbook_decisions import read_decisions

HEADER = ["SKU", "Recommendation ID", " Decision", "QUANTITY", "snooze_until"]


@pytest.fixture
def read(tmp_path):
    def reader(*cells, separator=",", header=HEADER, **options):
        path = tmp_path / "orders.csv"
        path.write_text("\n".join(separator.join(f'"{cell}"' for cell in row) for row in (header, ["A", 7, *cells])))
        return read_decisions(path, ReadOptions(**options))

    return reader


@pytest.mark.parametrize(
    ("text", "separator", "decimal", "quantity"),
    [
        ("1.125", ",", None, 1.125),
        ("2,5", ";", None, 2.5),
        ("500 units", ",", None, 500),
        ("1.200", ";", ",", 1200),
        ("1,200", ",", ".", 1200),
        ("", ",", None, None),
    ],
)
def test_quantities_are_read_as_spreadsheets_write_them(read, text, separator, decimal, quantity):
    (row,) = read(" Approve", text, "", separator=separator, saved_decimal=decimal).rows
    assert (row.action, row.quantity) == ("approve", quantity)


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        (("maybe", "5", ""), "not approve or reject"),
        (("approve", "0", ""), "set the decision to reject"),
        (("approve", "-5", ""), "set the decision to reject"),
        (("approve", "5 boxes", ""), "not a number"),
        (("approve", "1e15", ""), "past the limit"),
        (("approve", "1,200", ""), "could be 1200 or 1.2"),
        (("approve", "5", "2024-07-01"), "goes with reject"),
        (("reject", "5", "soon"), "not a date"),
        (("reject", "5", "03/04/2026"), "day or month first"),
    ],
)
def test_what_is_unclear_is_a_problem_with_its_line(read, cells, problem):
    (found,) = read(*cells).problems
    assert found.startswith("orders.csv, line 2: ")
    assert problem in found


def test_the_date_order_setting_settles_a_snooze_date(read):
    assert read("reject", "0", "03/04/2026", date_order="dmy").rows[0].snooze_until == date(2026, 4, 3)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (["sku", "recommendation_id", "a", "b", "c"], "no decision column.*Add one"),
        (["sku", "recommendation_id", "decision", "quantity", "Quantity"], "more than one quantity"),
        (["sku", "a", "b", "c", "d"], "Start from"),
    ],
)
def test_a_file_with_the_wrong_columns_is_refused(read, header, message):
    with pytest.raises(InvalidInput, match=message):
        read("approve", "5", "", header=header)


def test_a_failed_formula_is_not_taken_for_an_empty_quantity(tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADER, ["A", 7, "approve", "#N/A"]):
        book.active.append(row)
    book.create_sheet("My notes").append(["Ring Acme"])
    book.save(tmp_path / "orders.xlsx")
    filled = read_decisions(tmp_path / "orders.xlsx", ReadOptions())
    assert filled.problems == ['orders.xlsx, sheet "Sheet", row 2: the quantity "#N/A" is not a number.']
    assert "My notes" in str(filled.notes[0])
