from datetime import date

import pytest

from replen.kinds import KINDS
from tests.files.reading.saving import xlsx

DAYS = [("A", "2024-01-15", 5), ("B", "2024-01-16", 7)]
BODY = "A,2024-01-15,5\nB,2024-01-16,7\n"
MONTHS = [("A", "2023-12-01", 1), ("A", "2024-01-01", 2), ("B", "2024-01-01", 4)]
WEEKS = [("A", "2023-12-25", 1), ("A", "2024-01-01", 2), ("B", "2024-01-01", 4)]
MATRIX = "A,1,2\nB,,4\n"


@pytest.mark.parametrize(
    "header",
    [
        " SKU , Date ,QUANTITY",
        "Item,Day,Qty",
        "Product code,Order Date,Units sold",
        "StockCode,InvoiceDate,Quantity",
        "Sales[Product],Sales[Date],Sum of Quantity",
        "s.item_no,s.posting_date,s.qty",
        "Item #,Date (UTC),Qty. (pcs)",
        "Artikelnummer,Datum,Menge",
        "Réf fabricant,Quand,Quantité",
        "Sales by product\n\nsku,date,quantity",
        "Date:,2024-02-01\nProduct,All\nFrom,2024-01-01,To,2024-01-31\n,,\nsku,date,quantity",
        "Details,,Values\nsku,date,quantity",
        "sku,date,quantity\n,,(units)",
        "sku,date,quantity\n---,----,--------",
    ],
)
def test_headers_as_people_write_them(read, header):
    assert read(f"{header}\n{BODY}").rows == DAYS


def test_the_most_telling_header_wins(read):
    text = "Product name,Ship Date,Sales,Product ID,Order Date,Quantity\nMug,2024-01-20,99,A,2024-01-15,5\n"
    assert read(text).rows == DAYS[:1]
    assert 'Ignored 3 columns: "Product name", "Ship Date" and "Sales".' in read(text).notes


@pytest.mark.parametrize(
    "text",
    [
        "sku,date,qty,qty\nA,2024-01-15,5,6\n",
        "sku,date,Sales\nA,2024-01-15,5.99\n",
        "sku,date,Sales (EUR)\nA,2024-01-15,5\n",
        "sku,date,Qty (cases)\nA,2024-01-15 10:00,5\nA,2024-01-15 11:00,5\n",
        "sku,date,Verkauft\nA,2024-01-15 10:00,5\nA,2024-01-15 11:00,5\n",
        "sku,date\nA,2024-01-15\nB,2024-01-15\n",
    ],
)
def test_a_doubtful_quantity_is_a_question(refusal, text):
    assert "--column quantity=" in refusal(text)


def test_a_customer_is_not_taken_for_the_missing_product(refusal):
    assert "--column sku=" in refusal("Customer,date,quantity\nSmith,2024-01-15,5\n")


def test_columns_are_named_by_header_or_position_or_left_out(read, refusal):
    text = "Store,Ding,Wann,Stück,Wert\nN,A,2024-01-15,5,50\nN,B,2024-01-16,7,70\n"
    assert read(text, columns={"sku": "ding", "quantity": "4", "location": ""}).rows == DAYS
    assert read("sku,date\nA,2024-01-15\n", columns={"quantity": ""}).rows == [("A", "2024-01-15", 1)]
    assert 'no column "Thing"' in refusal(text, columns={"sku": "Thing"})
    assert "Did you mean quantity?" in refusal(text, columns={"quantiy": "4"})


def test_a_saved_mapping_applies_only_to_files_that_it_fits(read):
    assert read(f"Ding,date,Stück\n{BODY}", saved_columns={"quantity": "Stück"}).rows == DAYS
    assert read(f"sku,date,quantity\n{BODY}", saved_columns={"quantity": "Stück", "sku": "2"}).rows == DAYS


def test_a_file_with_no_header_keeps_its_first_row(read, refusal):
    assert read(BODY).rows == DAYS
    numbered = "17,2024-01-15,5\n18,2024-01-16,7\n"
    assert "has no header row" in refusal(numbered)
    assert len(read(numbered, columns={"sku": "1", "quantity": "3"}).rows) == 2
    assert read("A,5\nB,7\n", "stock", columns={"sku": "1", "on_hand": "2"}).rows == [("A", 5), ("B", 7)]


@pytest.mark.parametrize("header", ["", "Date,Time,Transaction,Item\n"])
def test_one_row_per_unit(read, header):
    text = "2024-01-15,09:58,1,Tea\n2024-01-15,10:05,2,Bun\n2024-01-15,10:05,2,Bun\n2024-01-16,08:00,3,Tea\n"
    result = read(header + text)
    assert [row[::2] for row in result.rows] == [("Tea", 1), ("Bun", 1), ("Bun", 1), ("Tea", 1)]
    assert "each row counts as one unit" in result.notes


@pytest.mark.parametrize(
    "header",
    [
        "sku,DEC23,JAN24",
        "Item,Dec-23,Jan-24",
        ",2023-12,2024-01",
        "Row Labels,December 2023,January 2024",
        "sku,202312,202401",
        "sku,45261,45292",
        "sku,Qty 12/2023,Qty 01/2024",
        "sku,2023,2024\n,Dec,Jan",
        ",2023,\nsku,Dez,Jan",
        ",,2024\nsku,Dec,Jan",
        "sku,2023,2024\n,12,1",
    ],
)
def test_a_column_per_month(read, header):
    result = read(f"{header}\n{MATRIX}")
    assert (result.rows, result.summary.rows) == (MONTHS, 2)


@pytest.mark.parametrize("header", ["sku,2023-W52,2024-W01", "sku,KW 52/2023,KW 1/2024", "sku,2023,\n,week 52,Week 1"])
def test_a_column_per_week(read, header):
    result = read(f"{header}\n{MATRIX}")
    assert (result.rows, result.summary.grain) == (WEEKS, "week")


def test_periods_as_date_cells_newest_first_with_totals_both_ways(read):
    rows = [
        ["Sales"],
        ["Item", "Description", date(2024, 1, 1), date(2023, 12, 1), None, "Total"],
        ["A", "Mug", 2, 1, None, 3],
        ["B", "Cup", 4, None, None, 4],
        ["Total", None, 6, 1, None, 7],
    ]
    assert sorted(read(xlsx(rows)).rows) == MONTHS


def test_months_take_their_year_from_a_column_or_the_title(read, refusal):
    assert read("sku,Year,Jan,Dec\nA,2023,,1\nA,2024,2,\nB,2024,4,\n").rows == MONTHS
    assert read("Sales 2024\n\nsku,Jan,Feb\nA,1,2\n").rows == [("A", "2024-01-01", 1), ("A", "2024-02-01", 2)]
    assert "have no year" in refusal("Printed,15 March 2025\nsku,Jan,Feb\nA,1,2\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sku,Jan 2024,Fbe 2024,Mar 2024\nA,1,2,3\n", "stands among the periods"),
        ("sku,Jan 2024,Jan 2024\nA,1,2\n", "2 columns for the period"),
        ("sku,Jan 2024,Feb 2024\n,Revenue,Revenue\nA,10,20\n", "holds money"),
        ("sku,01/02/2024,01/03/2024\nA,1,2\n", "--date-order"),
        ("sku,Jan-15,Jan-16,Jan-17\nA,1,2,3\n", "run like days"),
        ("sku,Jan 2024,Feb 2024\nA,1,x\n", 'line 2, column "Feb 2024": "x" is not a number'),
    ],
)
def test_a_matrix_that_could_be_misread_is_refused(refusal, text, cause):
    assert cause in refusal(text)


def test_a_column_per_product(read):
    text = "date,weekday,Total,A,Colgate Total,B,Year\n"
    text += "2024-01-15,Mon,6,5,1,,2024\n2024-01-16,Tue,7,,,7,2024\nTotal,,13,5,1,7,\n"
    assert read(text).rows == [DAYS[0], ("Colgate Total", "2024-01-15", 1), DAYS[1]]
    assert len(read(",1001,1002\n2024-01-15,1,2\n2024-01-16,1,2\n").rows) == 4


def test_a_long_table_with_unknown_headers_is_not_taken_for_a_column_per_product(refusal):
    assert "no column for sku" in refusal("date,Teil,Verkauft\n2024-01-15,17,5\n2024-01-15,18,7\n")


def test_availability_as_a_matrix(read):
    expected = [("A", "2024-01-15", 1), ("A", "2024-01-16", 0)]
    assert read("sku,2024-01-15,2024-01-16\nA,True,False\n", "availability").rows == expected


@pytest.mark.parametrize(
    ("text", "day", "grain"),
    [
        ("Year,Month,Item,Qty\n2024,2,A,5", "2024-02-01", "month"),
        ("Year,Month,Item,Qty\n24,February,A,5", "2024-02-01", "month"),
        ("Year,Month,Day,Item,Qty\n2024,2,3,A,5", "2024-02-03", None),
        ("Year,Week,Item,Qty\n2024,5,A,5", "2024-01-29", "week"),
        ("Week,Item,Qty\n202405,A,5", "2024-01-29", "week"),
        ("Month,Item,Qty\n202405,A,5", "2024-05-01", "month"),
        ("Year,Month,Date,Item,Qty\n2024,2,2024-02-03,A,5", "2024-02-03", None),
    ],
)
def test_dates_in_parts(read, text, day, grain):
    result = read(text)
    assert (result.rows, result.summary.grain) == ([("A", day, 5)], grain)


@pytest.mark.parametrize(
    "tail",
    [
        "Total,,12",
        ",Grand total:,12",
        ",,12",
        "B Total,,7",
        "TOTAL,2024-01-16,12",
        "sku,date,quantity",
        "\n(2 rows affected)",
        "Total,,12\n\nPrinted by:,Ann\nGenerated on March 1, 2024",
    ],
)
def test_rows_that_are_no_data_are_skipped_with_a_note(read, tail):
    result = read(f"sku,date,quantity\n{BODY}{tail}\n")
    assert result.rows == DAYS
    assert "Skipped" in result.notes


@pytest.mark.parametrize("tail", [",,99", "C", "Big blue mug,2024-01-17,", "Colgate Total,2024-13-45,1"])
def test_a_broken_last_row_is_not_taken_for_a_footnote(refusal, tail):
    assert "line 4" in refusal(f"sku,date,quantity\n{BODY}{tail}\n")


def test_subtotals_in_a_table_without_dates(read):
    text = "sku,location,on_hand\nA,N,1\nA,S,2\nA,Total,3\nB,N,4\nB,S,5\nB,Total,9\nGrand Total,,12\n"
    assert read(text, "stock").summary.total_quantity == 12
    assert read("sku,Jan24,Feb24\nA,1,2\nB,3,4\nTotal mugs,4,6\nC,1,1\n").summary.total_quantity == 12


def test_a_product_or_supplier_called_total_is_kept(read):
    assert read(f"sku,date,quantity\n{BODY}TOTAL,2024-01-16,3\n").summary.products == 3
    assert read("sku,lead_time\nColgate,5\nColgate Total,5\nTotal,5\nB,1\n", "products").summary.products == 4
    assert len(read("supplier,capacity\nTotal,5\nShell,9\n", "suppliers").rows) == 2


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_header_alone_gives_its_columns_and_no_rows(read, kind):
    result = read(",".join(kind.names) + "\n", kind.name)
    assert tuple(result.batches[0].columns) == kind.names
    assert result.rows == []


def test_units_in_product_headers_are_converted_or_left_alone(read):
    text = "Item,Lead time (weeks),Cost (EUR),Holding cost (per year),Discontinued,Service level %\nA,2,3,4,yes,97.5\n"
    frame = read(text, "products").batches[0]
    assert frame.to_dict("records") == [
        {"sku": "A", "lead_time_days": 14, "unit_cost": 3, "service_level": 0.975, "active": 0}
    ]


def test_purchase_orders_from_an_erp(read):
    text = "PO Number,Vendor,Item No.,Qty Ordered,Order Date,ETA,Received Date,Status\n"
    text += "7,Acme,A,5,2/1/24,20/1/24,00/00/0000,Canceled\n"
    assert read(text, "purchase-orders").rows == [("7", "A", "Acme", 5, "2024-01-02", "2024-01-20", None, "cancelled")]


def test_two_columns_of_dates_are_not_a_row_of_periods(read):
    text = "date,paid_at,card,coffee_name\n2024-03-01,2024-03-01 10:15,A-1,Latte\n2024-03-01,2024-03-01 12:19,A-2,Tea\n"
    assert read(text).rows == [("Latte", "2024-03-01", 1), ("Tea", "2024-03-01", 1)]


def test_a_description_is_not_taken_for_the_code_beside_it(refusal):
    assert "--column sku=" in refusal("NSN,Description,JAN96,FEB96\n1,BOLT,0,6\n2,BOLT,1,0\n")


def test_several_rows_for_one_product_in_a_matrix_are_reported(read):
    assert "several rows" in read("sku,measure,Jan24,Feb24\nA,Sales,1,2\nA,Forecast,3,4\n").notes


def test_a_first_row_without_its_code_is_not_a_row_of_units(refusal):
    assert "line 2" in refusal("sku,description\n,Blue mug\nA,Red mug\n", "products")


def test_a_column_of_days_may_say_so_in_its_cells(read, refusal):
    assert read("sku,Lead time (days)\nA,7 days\n", "products").rows == [("A", 7)]
    assert "not a number" in refusal("sku,lead_time\nA,7 days\n", "products")
