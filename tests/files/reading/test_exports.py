"""Each known export, with invented rows. A file in exports/ has the table, and then what each kind makes of it."""

import csv
from pathlib import Path

import pytest

from replen.files.reading.helper_columns import with_helpers
from replen.files.reading.profiles import profiles
from tests.files.reading.saving import csv_text, xlsx

FOLDER = Path(__file__).with_name("exports")


def sample(name):
    table, *answers = (FOLDER / f"{name}.txt").read_text("utf-8").split("\n=> ")
    return table + "\n", [(*answer.splitlines()[0].split(" as "), answer.splitlines()[1:]) for answer in answers]


SAMPLES = {path.stem: sample(path.stem) for path in sorted(FOLDER.glob("*.txt"))}
CASES = [
    pytest.param(table, *answer, id=f"{name}-{answer[1]}")
    for name, (table, answers) in SAMPLES.items()
    for answer in answers
]


def lines_of(result):
    rows = [[f"{cell:g}" if isinstance(cell, float) else cell for cell in row] for row in result.rows]
    return csv_text([list(result.batches[0].columns), *rows]).splitlines()


@pytest.mark.parametrize(("table", "export", "kind", "expected"), CASES)
def test_an_export_is_recognised_and_read_by_its_meaning(read, table, export, kind, expected):
    result = read(table, kind)
    assert (result.summary.export, lines_of(result)) == (export, expected)


@pytest.mark.parametrize("name", ["shopify-orders", "odoo-sales-orders", "quickbooks-desktop-sales", "tally-sales"])
def test_what_rows_inherit_survives_the_ends_of_batches(read, monkeypatch, name):
    table, [(_, kind, expected), *_] = SAMPLES[name]
    monkeypatch.setattr("replen.files.reading.formats.delimited.STRETCH_CHARACTERS", 1)
    result = read(table, kind, date_order="mdy" if "quickbooks" in name else None)
    assert len(result.batches) > 3
    assert lines_of(result) == expected


def test_every_profile_has_a_sample_for_each_kind_and_a_row_in_the_docs():
    tested = {(case.values[1], case.values[2]) for case in CASES}
    docs = (Path(__file__).parents[3] / "docs" / "exports.md").read_text("utf-8")
    for profile in profiles():
        assert f"| {profile.name} | {', '.join(f'`{kind}`' for kind in profile.kinds)} | {profile.found_at} |" in docs
        for kind, usage in profile.kinds.items():
            assert (profile.name, kind) in tested
            assert {*usage.columns, *usage.if_empty} <= set(with_helpers(kind).names)


def test_quickbooks_indents_its_headings_in_a_workbook(read):
    rows = [
        [None, None, None, "Type", None, "Date", None, "Num", None, "Name", None, "Qty", None, "Sales Price"],
        [None, "Inventory"],
        [None, None, "J10 (Plum jam)"],
        [None, None, None, "Invoice", None, "02/16/2026", None, "71", None, "Ann", None, 10, None, 2],
        [None, None, "Total J10 (Plum jam)", *[None] * 8, 10],
        [None, "Total Inventory", *[None] * 9, 10],
        ["TOTAL", *[None] * 10, 10],
    ]
    assert read(xlsx(rows)).rows == [("J10", "2026-02-16", 10)]


def test_headings_are_found_beside_an_added_column_and_in_any_place(read):
    table, [(_, _, expected)] = SAMPLES["quickbooks-desktop-sales"]
    rows = [["Batch" if not at else "7", *reversed(row)] for at, row in enumerate(csv.reader(table.splitlines()))]
    assert lines_of(read(csv_text(rows))) == expected


def test_the_user_has_the_last_word_over_a_profile(read):
    table = SAMPLES["shopify-inventory"][0]
    assert read(table, "stock", columns={"on_hand": "Available (not editable)"}).summary.total_quantity == 44
    movements = SAMPLES["sap-movements"][0]
    assert read(movements, where=["Movement Type=601,602,311"], columns={"location": ""}).summary.rows == 6


def test_an_export_that_is_loaded_as_another_kind_gets_a_warning(read):
    assert (
        "looks like SAP material documents"
        in read(SAMPLES["sap-movements"][0], "stock", columns={"on_hand": "7"}).notes
    )


def test_a_register_without_its_items_does_not_make_products_of_its_customers(refusal):
    assert "no row names a product" in refusal("Date,Particulars,Vch Type,Quantity\n1-Feb-26,Asha,Sales,5\n")


def test_headings_that_are_customers_are_no_products(refusal):
    text = ",Type,Date,Num,Name,Qty,Sales Price\nAnn,,,,,,\n,Invoice,02/16/2026,7,Ann,5,2\nTotal Ann,,,,,5,\n"
    assert "are customers" in refusal(text)


def test_a_table_with_a_systems_headers_and_other_cells_is_not_that_export(read):
    result = read("Material,Posting Date,Movement Type,Quantity\nA,2026-02-16,Receipt,50\nA,2026-02-17,Issue,5\n")
    assert (result.summary.export, result.summary.total_quantity) == (None, 5)


def test_tally_may_name_the_products_in_the_lowest_row_of_its_header(read):
    text = ",Opening Balance,,Closing Balance,\nParticulars,Quantity,Rate,Quantity,Rate\nCard,3 Nos,1,12 Nos,1\n"
    assert read(text, "stock").rows == [("Card", 12)]


def test_groups_that_cannot_be_told_from_items_get_a_warning(read):
    text = "Particulars,Closing Balance\n,Quantity\nCards,9\nRed,5\nBlue,3\nGrand Total,9\n"
    assert "add up to 17.00, but the grand total is 9.00" in read(text, "stock").notes
