import io
from datetime import date, datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from replen.files.workbook import approved_workbook, recommendations_workbook
from replen.files.workbook_names import sheet_names


def line(sku="A", supplier="Acme", **changes):
    return {
        "sku": sku,
        "supplier": supplier,
        "location": "",
        "description": "",
        "quantity": 500.0,
        "unit_cost": 0.1,
        "value": 50.0,
        "due_date": date(2024, 6, 6),
        "supplier_sku": "",
        "purchase_unit": "",
        "purchase_quantity": None,
        "recommendation_id": 100_000_001,
        "reason": "Stock is low.",
        "decided_by": "dana",
    } | changes


def to_decide(lines):
    return recommendations_workbook(lines, "as of 2024-06-03")


def opened(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def cells(sheet, row=2):
    return {heading.value: cell for heading, cell in zip(sheet[1], sheet[row], strict=True)}


both_workbooks = pytest.mark.parametrize("write", [to_decide, approved_workbook])


@both_workbooks
def test_each_supplier_has_a_sheet_with_its_lines_and_their_total(write):
    book = opened(write([line("A", "Zeta"), line("B"), line("C", value=7.25)]), data_only=True)
    sheet = book["Acme"]
    assert book.sheetnames == ["Acme", "Zeta"]
    assert [cells(sheet, row)["sku"].value for row in (2, 3, 4)] == ["B", "C", None]
    assert cells(sheet)["due_date"].value == datetime(2024, 6, 6)
    assert (cells(sheet, 5)["unit_cost"].value, cells(sheet, 5)["value"].value) == ("Total", 57.25)
    assert sheet.auto_filter.ref.endswith("3")
    assert (sheet.freeze_panes, sheet.print_title_rows, sheet.page_setup.orientation) == ("B2", "$1:$1", "landscape")


@both_workbooks
def test_500_screws_never_read_as_500_boxes(write):
    screws = line(supplier_sku="AC-7", purchase_unit="box", purchase_quantity=5.0)
    row = cells(opened(write([screws]), data_only=True).active)
    assert [row[name].value for name in ("supplier_sku", "purchase_quantity", "purchase_unit")] == ["AC-7", 5, "box"]
    assert row["quantity"].value == 500
    assert '"units"' in row["quantity"].number_format


@both_workbooks
@pytest.mark.parametrize(
    "text", ["=1+1", "{=1+1}", "<script>", "</script>", "[red]", "00123", "http://a.example", "<r><t>&</r>"]
)
def test_text_stays_text(write, text):
    row = cells(opened(write([line(text, text, description=text)])).active)
    for name in ("sku", "supplier", "description"):
        assert (row[name].value, row[name].data_type, row[name].hyperlink) == (text, "s", None)


def test_the_buyer_gets_checked_inputs_and_a_value_that_follows_the_quantity():
    sheet = opened(to_decide([line()])).active
    row = cells(sheet)
    rules = {str(rule.sqref): rule for rule in sheet.data_validations.dataValidation}
    assert rules[row["decision"].coordinate].formula1 == '"approve,reject"'
    assert rules[row["quantity"].coordinate].operator == "greaterThan"
    assert row["value"].value == f"=ROUND({row['quantity'].coordinate}*{row['unit_cost'].coordinate},2)"


def test_the_boxes_follow_the_quantity_by_their_exact_size():
    row = cells(opened(to_decide([line(quantity=1.0, purchase_unit="gross", purchase_quantity=0.006944)])).active)
    assert row["purchase_quantity"].value == f"=ROUND({row['quantity'].coordinate}/144,6)"


def test_suppliers_see_nothing_internal():
    shown = {value for row in opened(approved_workbook([line()])).active.values for value in row}
    assert "A" in shown
    assert not shown & {"Stock is low.", "dana", "decision", 100_000_001}


def test_a_total_says_when_some_lines_have_no_price():
    sheet = opened(approved_workbook([line(), line("B", unit_cost=None, value=None)])).active
    assert [cells(sheet, 5)[name].value for name in ("unit_cost", "value")] == ["Total of priced lines", 50]


@both_workbooks
def test_no_lines_still_make_a_workbook(write):
    assert "quantity" in next(opened(write([])).active.values)


def test_awkward_suppliers_each_get_their_own_sheet():
    suppliers = [
        "",
        "No supplier",
        "A/B",
        "A:B",
        "a b",
        "History",
        "'",
        "O'Neil!",
        "x" * 40,
        "x" * 41,
        "😀" * 20,
        "A\x07",
    ]
    book = opened(approved_workbook([line(supplier=name) for name in suppliers]))
    assert len(book.sheetnames) == len(suppliers)
    assert {"A B", "A B (2)", "a b (3)", "History (2)", "O'Neil!", "x" * 27 + " (2)"} <= set(book.sheetnames)


@settings(max_examples=25)
@given(st.sets(st.text("aAß '/:[]\n😀(2)", max_size=40) | st.text(max_size=40), max_size=8))
def test_any_names_are_accepted_as_sheet_names(suppliers):
    book = Workbook(io.BytesIO(), {"in_memory": True})
    names = list(sheet_names(suppliers).values())
    assert [book.add_worksheet(name).name for name in names] == names
    book.close()


def test_thousands_of_suppliers_with_one_long_start_stay_distinct():
    names = sheet_names(f"{'Consolidated Fasteners and Fittings'} {number}" for number in range(5000)).values()
    assert len(set(names)) == 5000
    assert max(map(len, names)) <= 31
