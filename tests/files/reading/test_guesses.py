"""A guess must agree with the cells."""

import pytest

STOCK = [("A", "North", 10), ("A", "South", 4), ("B", "North", 20)]


def test_a_yes_or_no_column_is_no_quantity(read, refusal):
    assert read("sku,In stock,Stock\nA,1,40\nB,0,0\n", "stock").summary.total_quantity == 40
    assert read("sku,In stock,Qty\nA,yes,40\nB,no,0\n", "stock").summary.total_quantity == 40
    assert "--column on_hand=" in refusal("sku,In stock?\nA,1\nB,0\n", "stock")
    assert read("sku,In stock\nA,1\nB,12\n", "stock").summary.total_quantity == 13


@pytest.mark.parametrize(
    "text",
    [
        "Date,Memo,Name,Qty\n2026-02-16,Plum jam,Shop North,5\n",
        "Date,Name,Qty\n2026-02-16,Acme Ltd,5\n2026-02-16,Ann Lee,5\n",
        "Date,Name,Qty\n2026-02-16,#1001,5\n",
        "Date,Party,Qty\n2026-02-16,Ravi,5\n",
    ],
)
def test_a_customer_is_no_product(refusal, text):
    assert "--column sku=" in refusal(text)


def test_a_name_is_the_product_where_the_customer_has_a_column_of_its_own(read):
    assert read("Date,Customer,Name,Qty\n2026-02-16,Ann,Mug,5\n").rows == [("Mug", "2026-02-16", 5)]


def test_a_unit_price_is_no_order_cost(read):
    text = "Item,Price,Order Cost\nA,3.00,{}\nB,150.00,{}\n"
    assert list(read(text.format(1.5, 90), "products").batches[0]) == ["sku", "unit_cost"]
    assert list(read(text.format(25, 25), "products").batches[0]) == ["sku", "order_cost"]


def test_the_measures_of_a_report_are_not_products(refusal):
    text = "Day,Gross sales,Returns,Shipping charges,Page views\n2026-02-16,50,0,5,90\n2026-02-17,70,9,5,80\n"
    assert "no column for sku" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "SKU,North,South\nA,10,4\nB,20,\n",
        "SKU,Description,Unit cost,Qty North,Qty South,Total\nA,Mug,2.5,10,4,14\nB,Jug,3,20,,20\n",
        "Artikel,Bestand (North),Bestand (South)\nA,10,4\nB,20,NaN\n",
        ",North,,South,\nItem,Qty,Value,Qty,Value\nA,10,25,4,10\nB,20,60,,\n",
        "Item,Stock,\n,North,South\nA,10,4\nB,20,\n",
        "Item,North,,South,\n,Qty,Value,Qty,Value\nA,10,25,4,10\nB,20,60,,\n",
    ],
)
def test_a_column_per_location(read, text):
    assert read(text, "stock").rows == STOCK


@pytest.mark.parametrize("header", ["SKU,Available,Reserved", "SKU,S,M", "Artikel,Saldo,Varattu"])
def test_columns_that_may_be_no_locations_are_a_question(read, refusal, header):
    assert "location=(headers)" in refusal(f"{header}\nA,10,4\n", "stock")
    assert read(f"{header}\nA,10,4\n", "stock", columns={"location": "(headers)"}).summary.total_quantity == 14


def test_headers_that_also_mean_location_are_locations_if_their_cells_are_counts(read, refusal):
    assert read("SKU,Warehouse,Shop\nA,10,4\nB,3,0\n", "stock").rows[:2] == [("A", "Warehouse", 10), ("A", "Shop", 4)]
    assert "--column on_hand=" in refusal("SKU,Store,Saldo\nA,1,4\nB,1,9\n", "stock")


def test_demand_with_a_column_per_shop(read):
    assert read("sku,date,Shop 1,Shop 2\nA,2026-02-16,1,2\n").rows == [
        ("A", "Shop 1", "2026-02-16", 1),
        ("A", "Shop 2", "2026-02-16", 2),
    ]


@pytest.mark.parametrize(
    "header",
    ["Item,Opening,,Closing,\n,Qty,Value,Qty,Value", ",Opening stock,,Closing stock,\nItem,Qty,Value,Qty,Value"],
)
def test_under_stacked_headers_the_stock_is_the_closing_quantity(read, header):
    assert read(f"{header}\nA,1,2,3,6\n", "stock").rows == [("A", 3)]


def test_nan_in_a_matrix_is_unknown_from_a_products_first_figure_on(read):
    result = read("Item,2025-01,2025-02,2025-03,2025-04\nA,NaN,5,NaN,5\nB,1,0,-,1\n")
    days = result.reading.unknown
    assert (set(days["sku"]), len(days), str(days["date"].min().date())) == ({"A"}, 31, "2025-03-01")
    assert "2 cells with NaN" in result.notes
    assert len(result.rows) == 6


def test_many_nan_and_no_zeros_are_how_a_pivot_shows_no_sales(read):
    result = read("Item,2025-01,2025-02,2025-03\nA,5,NA,NA\nB,1,NA,2\n")
    assert result.reading.unknown.empty
    assert "read as no sales" in result.notes


def test_amounts_in_several_currencies_do_not_become_one(read, refusal):
    text = "sku,cost\nA,$1.60\nB,2 USD\nC,3\nD,$4\n"
    assert len(read(text, "products").rows) == 4
    assert "has 2 bad rows" in refusal(text + "E,180 JPY\nF,£1.04\n", "products")
    assert read("sku,cost,Currency\nA,1,EUR\nB,2,USD\n", "products").rows == [("A", 1, "EUR"), ("B", 2, "USD")]
    assert '"EUR" and "USD"' in read("sku,quantity,cost,Currency\nA,9,1,EUR\nB,9,2,USD\n", "price-breaks").notes


@pytest.mark.parametrize(
    "text",
    [
        "2026-02-16 星期一",
        "2026/02/16(月)",
        "2026年2月16日 月曜日",
        "2026-02-16 (월)",
        "lundi 16 février 2026",
        "16.02.2026 Mo.",
    ],
)
def test_a_weekday_beside_a_date(read, text):
    assert read(f"sku,date,qty\nA,{text},1\n").rows == [("A", "2026-02-16", 1)]


def test_an_apostrophe_before_a_code_of_digits_is_dropped(read):
    assert read("SKU\n'00121\n'tis\n", "products").rows == [("00121",), ("'tis",)]


def test_a_lead_time_with_its_unit_in_the_cells(read):
    rows = read("sku,Lead time\nA,2 weeks\nB,10 days\nC,P3D\n", "products").batches[0]
    assert list(rows["lead_time_days"]) == [14, 10, 3]
