from datetime import date

import pytest
from pydantic import ValidationError

from replen.errors import InvalidInput
from replen.files.reading import ReadOptions, options_for
from replen.kinds import DEMAND, PURCHASE_ORDERS
from replen.settings import Settings
from tests.files.reading.saving import saved, workbook

ONE_SALE = [["sku", "date", "quantity"], ["A", "2026-04-03", 1]]
MIXED = "Report\nItem;Date;Qty;Note\nA;2024-01-15;5;\nB;someday;6;=SUM(1)\n\nC;2024-01-17;many;\nA;2024-01-18;-1,5;\n"


def test_a_refusal_lists_the_bad_rows_with_their_lines(refusal):
    assert refusal(MIXED).splitlines() == [
        "sales.csv has 2 bad rows, so none of it was loaded.",
        'sales.csv, line 4, column "Date": "someday" is not a date.',
        'sales.csv, line 6, column "Qty": "many" is not a number.',
        "Correct the file, or add --bad-rows FILE to load the good rows and write the rest there.",
    ]


def test_the_summary_covers_the_good_rows_only(read):
    result = read(MIXED, keep_going=True)
    summary = result.summary
    assert summary.columns == {"sku": "Item", "date": "Date", "quantity": "Qty"}
    assert (summary.rows, summary.products, summary.total_quantity, result.reading.bad_row_count) == (2, 1, 3.5, 2)
    assert (summary.first_date, summary.last_date) == (date(2024, 1, 15), date(2024, 1, 18))
    assert [str(dtype) for dtype in result.batches[0].dtypes] == ["category", "datetime64[s]", "float64"]
    assert list(result.batches[0]["sku"].cat.categories) == ["A"]


def test_bad_rows_are_written_so_that_they_can_be_corrected_and_imported(read, tmp_path):
    read(MIXED, keep_going=True).reading.write_bad_rows(tmp_path / "bad.csv")
    text = (tmp_path / "bad.csv").read_text("utf-8-sig")
    assert text.splitlines()[1].startswith("B;someday;6;'=SUM(1);4;")
    corrected = text.replace("someday", "2024-01-16", 1).replace("many", "7", 1)
    assert read(corrected).rows == [("B", "2024-01-16", 6), ("C", "2024-01-17", 7)]


def test_bad_rows_never_overwrite_the_file_itself(read, tmp_path):
    (path := tmp_path / "sales.csv").write_text(MIXED)
    with pytest.raises(InvalidInput, match="is the file being imported"):
        read(path, keep_going=True).reading.write_bad_rows(path)
    assert path.read_text() == MIXED


def test_one_bad_cell_holds_back_its_whole_row_of_a_matrix(read):
    assert read("sku,Jan24,Feb24\nA,1,x\nB,,2\n", keep_going=True).rows == [("B", "2024-02-01", 2)]


def test_repeated_keys_are_found_across_batches(read, refusal, small_batches):
    text = "sku,moq\n" + "".join(f"P{number},1\n" for number in range(100)) + "P0,1.0\n"
    assert len(read(text, "products").rows) == 100
    assert "Dropped 1 row" in read(text, "products").notes
    assert "lines 3 and 103 have the same sku" in refusal(text + "P1,2\n", "products")
    assert read(text + "P1,2\n", "products", keep_going=True).summary.products == 99


def test_repeated_keys_are_left_to_add_up_in_demand(read):
    assert len(read("sku,date,quantity\nA,2024-01-15,5\nA,2024-01-15,5\n").rows) == 2


def test_flags_lie_over_the_settings():
    settings = Settings(
        files={"date_order": "dmy", "columns": {"purchase_orders": {"sku": 2}}},
        planning={"timezone": "Asia/Tokyo", "week_start": "sun"},
    )
    options = options_for(settings, PURCHASE_ORDERS, date_order=None, columns={"line": "Pos"})
    assert options == ReadOptions(
        {"line": "Pos"}, "dmy", timezone="Asia/Tokyo", week_start=6, saved_columns={"sku": "2"}
    )
    assert options_for(settings, DEMAND, date_order="mdy").date_order == "mdy"


def test_wrong_options_are_refused():
    with pytest.raises(ValidationError, match="not an import kind"):
        Settings(files={"columns": {"sales": {}}})
    with pytest.raises(InvalidInput, match="not an encoding"):
        ReadOptions(encoding="klingon")


@pytest.mark.parametrize(
    ("name", "rows", "products", "total", "first", "last"),
    [
        ("wild/manufacturer_title_rows.xlsx", 3451, 3451, 1344666.226, "2012-01-02", "2014-11-10"),
        ("wild/bakery_bi_export.csv", 8285, 21, 10840, "2019-07-11", "2020-05-02"),
        ("wild/bakery_product_columns.csv", 2419, 21, 10809, "2019-07-11", "2020-05-02"),
        ("wild/cafe_no_header.csv", 21293, 95, 21293, "2016-10-30", "2017-04-09"),
        ("wild/cars_year_month_columns.csv", 4332, 65, 1334179, "2007-01-01", "2016-12-01"),
        ("online_retail/raw_sample.csv", 5420, 1654, 39117, "2011-01-17", "2011-01-19"),
        ("online_retail/demand.csv.gz", 274320, 3797, 5397167, "2010-12-01", "2011-12-09"),
    ],
)
def test_real_files_give_their_published_totals_with_no_flags(
    read, shared_data, name, rows, products, total, first, last
):
    summary = read(shared_data / name).summary
    assert (summary.rows, summary.products, round(summary.total_quantity, 3)) == (rows, products, total)
    assert (str(summary.first_date), str(summary.last_date)) == (first, last)


@pytest.mark.parametrize(
    ("content", "code", "option", "candidates"),
    [
        ("sku,date,qty\nA,03/04/2026,1\n", "which-date-order", "date_order", ("dmy", "mdy")),
        ("sku;date;qty\nA;2026-04-03;1.234\n", "which-decimal-mark", "decimal", (".", ",")),
        ("sku,date,Qty,Units\nA,2026-04-03,1,2\n", "which-column", "columns", ((3, "Qty"), (4, "Units"))),
        ("date,Teil\n2026-04-03,17\n", "missing-column", "columns", ((1, "date"), (2, "Teil"))),
        (saved(workbook(North=ONE_SALE, South=ONE_SALE)), "which-sheet", "sheet", ("North", "South")),
    ],
    ids=range(5),
)
def test_a_question_carries_its_candidates_and_the_option_that_answers(read, content, code, option, candidates):
    with pytest.raises(InvalidInput) as raised:
        read(content)
    values = raised.value.values
    assert (raised.value.code, values["option"], values["candidates"]) == (code, option, candidates)
