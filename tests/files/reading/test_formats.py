import csv
import gc
import gzip
import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pytest

from tests.files.reading.saving import csv_text, ods, parquet, saved, workbook, xls, xlsx

HEADER = ["sku", "date", "quantity"]
TYPED = [HEADER, ["00123", date(2024, 1, 2), 1.234], ["Café, large", date(2024, 1, 3), -2], [77.0, date(2024, 2, 1), 3]]
EXPECTED = [("00123", "2024-01-02", 1.234), ("Café, large", "2024-01-03", -2), ("77", "2024-02-01", 3)]
TEXT = csv_text(TYPED)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_workbooks_are_known_by_content_and_keep_types_and_line_numbers(read, refusal, save):
    assert read(save(TYPED)).rows == EXPECTED
    moved = [[None], [None], *([None, None, *row] for row in [*TYPED, ["A", date(2024, 1, 1), "many"]])]
    assert 'line 7, column "quantity": "many"' in refusal(save(moved))
    assert len(read(save(moved), columns={"sku": "3"}, keep_going=True).rows) == 3


def test_parquet_types_nulls_and_zones(read):
    columns = {
        "sku": pa.array([7, 12345678901234567]),
        "location": pa.array(["N", None]).dictionary_encode(),
        "date": pa.array([datetime(2024, 1, 1, 20, tzinfo=UTC), datetime(2024, 1, 1, 2, tzinfo=UTC)]),
        "quantity": pa.array([0.1, 1.234], pa.float32()),
        "exclude": [True, None],
        "tags": [["a"], []],
        "price": [Decimal("1.50"), None],
        "nothing": [None, None],
    }
    assert read(parquet(columns), timezone="Australia/Sydney").rows == [
        ("7", "N", "2024-01-02", 0.1, 1),
        ("12345678901234567", "", "2024-01-01", 1.234, None),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings(read, encoding, pack):
    assert read(pack(TEXT.encode(encoding))).rows == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe S", "Crème brûlée", "Piña 5€", "Smørrebrød", "Pão – “doce”", "½ Hähnchen"]),
        ("cp1250", ["Żółta łyżka", "Książka kucharska", "Mąka pszenna"]),
        ("cp1250", ["Příbor stříbrný", "Čaj černý", "Hřebíček"]),
        ("cp1251", ["Молоко", "Хлеб белый", "Сыр российский"]),
        ("cp932", ["りんごジュース", "食パン", "牛乳"]),
        ("gbk", ["苹果汁", "全麦面包", "牛奶", "中国绿茶"]),
        ("cp949", ["사과 주스", "식빵", "우유"]),
    ],
)
def test_windows_code_pages_are_detected_and_the_guess_is_shown(read, encoding, names):
    result = read(csv_text([HEADER, *([name, "2024-01-02", 1] for name in names)]).encode(encoding))
    assert [row[0] for row in result.rows] == names
    assert "--encoding" in result.notes


def test_a_named_encoding_wins_and_a_saved_one_spares_unicode(read, refusal):
    assert read(TEXT.encode("cp850"), encoding="cp850").rows == EXPECTED
    assert read(TEXT.encode("cp850"), saved_encoding="cp850").rows == EXPECTED
    assert read(TEXT, saved_encoding="cp850").rows == EXPECTED
    assert "--encoding" in refusal(TEXT.encode("cp1252"), encoding="utf-8")


def test_one_accent_at_the_very_end_decides_the_encoding(read):
    text = "sku,date,quantity\n" + "A,2024-01-02,1\n" * 2000 + "Café,2024-01-02,1\n"
    assert read(text.encode("cp1252")).rows[-1][0] == "Café"


def test_files_joined_from_two_encodings(read):
    assert read(TEXT.encode() + "Thé,2024-01-02,1\n".encode("cp1252")).rows == [*EXPECTED, ("Thé", "2024-01-02", 1)]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_separators_line_ends_and_quoting(read, separator, line_end, quoting):
    assert read(csv_text(TYPED, separator, line_end, quoting), decimal=".").rows == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nsku;date;quantity\nA;2024-01-02;5",
        "sku date quantity\nA  2024-01-02  5\n",
        'sku, date, quantity\n"A", "2024-01-02", "5"\n',
        "sku,date,quantity,\nA,2024-01-02,5,\n,,,\n   \n\n",
        "sku,date,quantity\nA,2024-01-02,5,\n\x1a",
        "sku,date,quantity,note\nA,2024-01-02,5\n",
        "```csv\nsku,date,quantity\nA,2024-01-02,5\n```\n",
        "| sku | date | quantity |\n|---|---|---|\n| A | 2024-01-02 | 5 |\n",
        'sku,date,quantity,note\nA,2024-01-02,5,12" pipe\n',
    ],
)
def test_untidy_text(read, text):
    assert read(text).rows == [("A", "2024-01-02", 5)]


def test_line_numbers_survive_line_breaks_in_cells_and_the_ends_of_batches(read, refusal, small_batches):
    text = "sku,date,quantity,note\n" + 'A,2024-01-02,1,"two\nlines"\n' * 50 + "A,2024-01-02,1,\n" * 50
    result = read(text)
    assert len(result.batches) > 5
    assert result.summary.total_quantity == 100
    assert "line 152," in refusal(text + "A,2024-01-02,x,\n")


@pytest.mark.parametrize("rest", ["B,2024-01-02,1,b\n", 'B,2024-01-02,1,"b"\n', 'B,2024-01-02,1,12"\n'])
def test_a_stray_quote_never_swallows_rows(refusal, rest):
    assert "line 2: a quote opens" in refusal('sku,date,quantity,note\nA,2024-01-02,1,"a\n' + rest)


@pytest.mark.parametrize(
    "text",
    [
        "sku,date,quantity\nA,2024-01-02,1\nA,2024-01-03,1,5\n",
        "sku,date,quantity,note\nA,2024-01-02,1,\nA,2024-01-03,1,234,\n",
    ],
)
def test_an_unquoted_separator_is_a_bad_row(refusal, text):
    assert "line 3: the row has more than" in refusal(text)


def test_the_data_sheet_is_found_among_notes_and_other_kinds(read):
    notes = [["Product sales"], ["Exported", date(2024, 3, 1)], ["sku", "the product's code"], ["date", "the day"]]
    book = saved(workbook(Notes=notes, Empty=[], Costs=[["sku", "unit_cost"], ["A", 2]], Export=TYPED))
    assert read(book).rows == EXPECTED
    assert read(book, "products").rows == [("A", 2)]
    assert 'Read the sheet "Export"' in read(book).notes


def test_two_sheets_that_would_do_are_a_question(read, refusal):
    book = saved(workbook(North=TYPED[:2], South=TYPED))
    assert "--sheet" in refusal(book)
    assert read(book, sheet="south").rows == read(book, sheet="2").rows == EXPECTED
    assert '"North" and "South"' in refusal(book, sheet="East")


def test_what_a_sheet_shows_is_what_is_read(read):
    book = workbook(Data=[HEADER, [123, date(2024, 1, 2), 5], [None, date(2024, 1, 3), 6]])
    book.active["A2"].number_format = "00000"
    book.active.merge_cells("A2:A3")
    assert read(saved(book)).rows == [("00123", "2024-01-02", 5), ("00123", "2024-01-03", 6)]


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "=1+1"])
def test_a_failed_or_uncalculated_formula_is_not_an_empty_cell(refusal, cell):
    assert 'line 2, column "moq": "#' in refusal(xlsx([["sku", "moq"], ["A", cell]]), "products")


def zipped(name, text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, text)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\n,,\n", "is empty"),
        (gzip.compress(TEXT.encode())[:-12], "cut short"),
        (xlsx(TYPED)[:900], "cannot be read as a workbook"),
        (xls(TYPED)[:700], "cannot be read as a workbook"),
        (parquet({"sku": ["A"]})[:-9], "cannot be read as Parquet"),
        (zipped("sales.pdf", TEXT), "no CSV file or workbook"),
        (b"<html><table><tr><td>sku", "cut short"),
        (b"<html><p>Please log in", "holds HTML"),
        (bytes(range(256)) * 9, "is not text"),
    ],
    ids=range(10),
)
def test_files_that_are_no_table_are_refused_with_the_cause(refusal, content, cause):
    assert cause in refusal(content)


def test_a_missing_file_or_a_folder(refusal, tmp_path):
    assert "does not exist" in refusal(tmp_path / "none.csv")
    assert "is not a regular file" in refusal(tmp_path)


def test_a_zipped_table_is_read_and_its_copy_is_deleted(read, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert read(zipped("export/sales.csv", TEXT)).rows == read(zipped("../sales.xlsx", xlsx(TYPED))).rows == EXPECTED
    gc.collect()
    assert not list(tmp_path.glob("replen-*"))


def test_the_files_of_an_archive_are_chosen_like_sheets(read, refusal):
    def archive(**files):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as zipped:
            for name, text in files.items():
                zipped.writestr(f"{name}.csv", text)
        return file.getvalue()

    assert read(archive(sales=TEXT, costs="sku,unit_cost\nA,2\n")).rows == EXPECTED
    assert 'its files "a.csv" and "b.csv"' in refusal(archive(a=TEXT, b=TEXT))
    assert read(archive(a=TEXT, b=TEXT), sheet="b.csv").rows == EXPECTED


PAGE = "<table><tr><th>sku<th>date<th>quantity{}</table>"
HTML = (
    "<html><style>td {}</style><table><tr><td>Sales</table>"
    + PAGE.format("<tr><td rowspan=2><b>Caf&eacute;</b>&nbsp;1<td>2024-01-02<td>1<tr><td>2024-01-03<td>2")
    + PAGE.format("<tr><td>007</td><td>2024-01-04</td><td>4</td></tr><tr><td colspan=2>Total<td>7")
)


@pytest.mark.parametrize(
    "content",
    [HTML, HTML.encode("utf-16"), f"MIME-Version: 1.0\nContent-Type: text/html; charset=utf-8\n\n{HTML}"],
    ids=["html", "utf-16", "mhtml"],
)
def test_html_that_is_saved_as_a_workbook(read, content):
    assert read(content).rows == [("Café 1", "2024-01-02", 1), ("Café 1", "2024-01-03", 2), ("007", "2024-01-04", 4)]


def test_the_xml_of_excel_2003(read):
    cell = '<Cell{}><Data ss:Type="String">{}</Data></Cell>'.format
    header = "".join(cell("", name) for name in ("sku", "note", "date", "quantity"))
    row = cell("", "A") + cell(' ss:Index="3"', "2024-01-02T00:00:00.000") + cell("", 5)
    sheet = f'<Worksheet ss:Name="Data"><Table><Row>{header}</Row><Row>{row}</Row></Table></Worksheet>'
    assert read(f'<?xml version="1.0"?><Workbook>{sheet}</Workbook>').rows == [("A", "2024-01-02", 5)]
