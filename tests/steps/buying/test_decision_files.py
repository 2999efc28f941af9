import csv
import io
from pathlib import Path

import openpyxl
import pytest

from tests.report.small_plan import QUANTITIES, planned
from tests.support.company import day


@pytest.fixture
def shop(sqlite_company):
    return with_workbook(sqlite_company)


def with_workbook(company):
    planned(company).run("orders", "--output", "orders.xlsx")
    return company


def rows_of(book):
    return {
        row[0].value: {heading.value: cell for heading, cell in zip(sheet[1], row, strict=True)}
        for sheet in book
        for row in sheet.iter_rows(min_row=2)
        if row[0].value
    }


def fill_in(changes):
    book = openpyxl.load_workbook("orders.xlsx")
    rows = rows_of(book)
    for sku, cells in changes.items():
        for name, value in cells.items():
            rows[sku][name].value = value
    book.save("orders.xlsx")


def read_back(company, status=0, file="orders.xlsx"):
    return company.run("approve", "--from", file, "--by", "dana", status=status)


def approved(company):
    return {line["sku"]: line["quantity"] for line in company.orders("--approved")}


APPROVE, REJECT = {"decision": "approve"}, {"decision": "reject"}


def test_a_filled_in_workbook_becomes_orders_once(company):
    with_workbook(company)
    fill_in({"SCREW": APPROVE | {"quantity": 700}, "00123": APPROVE, "=NUT": REJECT | {"snooze_until": day(9)}})
    assert "leaves 1 line undecided" in read_back(company).err
    assert "Skipped 3 lines already decided" in read_back(company).err
    assert approved(company) == {"SCREW": 700, "00123": 60}
    assert company.quantities() == {"GLUE": 90}
    assert company.sql("select decided_by from replen_decisions") == [{"decided_by": "dana"}] * 3
    company.plan(day(1))
    assert "=NUT" not in company.quantities()


def test_the_approved_workbook_has_the_changed_quantity_in_boxes(shop):
    fill_in({"SCREW": APPROVE | {"quantity": 700}})
    read_back(shop)
    shop.run("orders", "--approved", "--output", "send.xlsx")
    header, first, *_ = openpyxl.load_workbook("send.xlsx")["Acme"].values
    line = dict(zip(header, first, strict=True))
    assert [line[name] for name in ("supplier_sku", "purchase_quantity", "purchase_unit")] == ["AC-7", 7, "box"]


def test_a_changed_quantity_with_no_decision_is_reported_and_not_ordered(shop):
    fill_in({"SCREW": {"quantity": 700}, "GLUE": APPROVE})
    assert "SCREW has its quantity changed from 500 to 700, but no decision" in read_back(shop).err
    assert approved(shop) == {"GLUE": 90}


BAD_CELLS = {
    "set the decision to reject": {"quantity": 0},
    "multiple of 100": {"quantity": 550},
    "belongs to SCREW, not to GLUE": {"sku": "GLUE"},
    "not to SCREW at Leeds": {"location": "Leeds"},
    "in no plan": {"recommendation_id": 42},
    "not a recommendation_id": {"recommendation_id": None},
}


def test_one_bad_row_is_named_and_nothing_is_decided(shop):
    fresh, row = Path("orders.xlsx").read_bytes(), rows_of(openpyxl.load_workbook("orders.xlsx"))["SCREW"]["sku"].row
    for message, cells in BAD_CELLS.items():
        Path("orders.xlsx").write_bytes(fresh)
        fill_in({"GLUE": APPROVE, "=NUT": REJECT, "SCREW": APPROVE | cells})
        error = read_back(shop, status=2).err
        assert f'orders.xlsx, sheet "Acme", row {row}: ' in error
        assert message in error
    assert shop.quantities() == QUANTITIES


def test_a_file_from_a_replaced_run_orders_nothing(shop):
    fill_in({"SCREW": APPROVE})
    read_back(shop)
    shop.plan(day(1))
    assert "already decided" in read_back(shop).err
    fill_in({"GLUE": APPROVE})
    assert "which run 2 has replaced" in read_back(shop, status=2).err
    assert approved(shop) == {"SCREW": 500}


def test_an_earlier_decision_stands_and_the_difference_is_told(shop):
    shop.run("approve", "SCREW", "--by", "kim")
    shop.run("reject", "GLUE", "--by", "kim")
    fill_in({"SCREW": APPROVE | {"quantity": 700}, "GLUE": APPROVE})
    notes = read_back(shop).err
    assert "SCREW was already approved at 500 by kim" in notes
    assert "GLUE was already rejected by kim" in notes
    assert approved(shop) == {"SCREW": 500}


def test_sorted_rows_moved_columns_hidden_rows_and_a_decision_filled_down_are_read(shop):
    book = openpyxl.Workbook()
    for sheet in openpyxl.load_workbook("orders.xlsx", data_only=True):
        header, *rows = (list(row) for row in sheet.values)
        for row in rows:
            row[header.index("decision")] = "APPROVE"
        copy = book.create_sheet()
        for row in [[name.title() for name in header], *reversed(rows)]:
            copy.append(row[::-1])
        for cell in (cell for row in copy for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        copy.row_dimensions[4].hidden = True
    book.save("orders.xlsx")
    read_back(shop)
    assert approved(shop) == QUANTITIES


def decided_csv(company, decisions):
    header, *rows = csv.reader(io.StringIO(company.run("orders", "--format", "csv").out))
    with Path("orders.csv").open("w", encoding="utf-8-sig", newline="") as file:
        # A spreadsheet has dropped the zeros of 00123.
        decided = ([row[0].lstrip("0"), *row[1:], decision] for row in rows for decision in decisions)
        csv.writer(file, delimiter=";").writerows([[*header, "Decision"], *decided])
    return "orders.csv"


def test_the_csv_with_a_decision_column_is_read_and_a_repeated_row_counts_once(shop):
    read_back(shop, file=decided_csv(shop, ["approve", "approve"]))
    assert approved(shop) == QUANTITIES


def test_two_rows_that_disagree_are_refused(shop):
    assert (
        "decided differently in orders.csv, line 2" in read_back(shop, 2, decided_csv(shop, ["approve", "reject"])).err
    )
    assert approved(shop) == {}
