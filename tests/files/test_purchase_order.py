import io
import zipfile
from datetime import date
from xml.etree import ElementTree

from replen.files.purchase_order import Parties
from replen.files.workbook import approved_workbook
from replen.records.orders import Party
from tests.files.test_workbook import cells, line, opened
from tests.report.small_plan import planned


def letterhead(data):
    """The lines of text in the first sheet's boxes."""
    drawing = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("xl/drawings/drawing1.xml"))
    return [node.text for node in drawing.iterfind(".//{*}t")]


def terms(sheet, first_row):
    return [value for row in sheet.iter_rows(min_row=first_row, values_only=True) for value in row if value]


def test_a_suppliers_sheet_names_both_parties_and_keeps_its_lines_where_programs_look(company):
    planned(company).run("approve", "SCREW", "00123")
    company.load("suppliers", 'supplier,address,email\nAcme,"1 Mill Lane, Leeds",sales@acme.example')
    company.configure(
        '[planning]\ncurrency = "GBP"\n'
        '[company]\nname = "Pipe & Co"\naddress = "Unit 4\\nYork"\nemail = "buying@pipe.example"'
    )
    company.run("orders", "--approved", "--output", "acme.xlsx")
    data = (company.folder / "acme.xlsx").read_bytes()
    sheet = opened(data).active
    number = cells(sheet)["order_id"].value
    assert letterhead(data) == [
        *("Purchase order", f"Number {number}", "Dated 3 June 2024"),
        *("To", "Acme", "1 Mill Lane, Leeds", "sales@acme.example"),
        *("From", "Pipe & Co", "Unit 4", "York", "buying@pipe.example"),
    ]
    assert terms(sheet, 6) == [
        f"Order number to quote: {number}",
        "Order date: 3 June 2024",
        "Deliver by: 6 June 2024",
        "Deliver to: Pipe & Co, Unit 4, York",
        "Ordered by: Pipe & Co, buying@pipe.example",
        "Supplier: Acme, 1 Mill Lane, Leeds, sales@acme.example",
        "Currency: GBP",
    ]
    total = cells(sheet, 5)["value"]
    assert (total.value, total.number_format) == (170, '#,##0.00 "GBP"')
    rows = [cells(sheet, row) for row in range(2, sheet.max_row + 1)]
    for name in ("order_id", "reference", "sku", "quantity"):
        assert [at for at, row in enumerate(rows) if row[name].value] == [0, 1]


def test_with_no_settings_and_several_orders_it_says_only_what_is_known():
    lines = [
        line(order_id=f"RP-{day}", location=place, ordered_date=date(2024, 6, day))
        for day, place in ((3, "York"), (4, "Hull"))
    ]
    data = approved_workbook(lines)
    assert letterhead(data) == ["Purchase orders", "Numbers RP-3, RP-4", "Dated 3 June 2024, 4 June 2024", "To", "Acme"]
    assert terms(opened(data).active, 6) == [
        "Order number to quote: the order_id of each line",
        "Order date: the ordered_date of each line",
        "Deliver by: 6 June 2024",
        "Deliver to: the location of each line",
        "Supplier: Acme",
    ]


def test_awkward_parties_spoil_nothing():
    data = approved_workbook([line()], Parties(Party("=1+1 <b>\x07", "Long road\n" * 60), currency='"$\x00'))
    sheet = opened(data).active
    assert "=1+1 <b>" in letterhead(data) and letterhead(data)[-1] == "…"
    assert sheet.row_dimensions[1].height < 200
    assert " ".join(" ".join(terms(sheet, 5)).split()).count("Long road") == 60
