import csv
import io
import subprocess
import sys

import pytest

from tests.support.company import day
from tests.support.min_max import stocked

TEXTS = {"A": "<script>", "B": "=1+1", "C": "[red]x[/red]", "D": "\x1b[2Jbell\x07"}


@pytest.fixture
def planned(sqlite_company):
    company = stocked(sqlite_company, skus=TEXTS)
    company.load("products", "sku,description\n" + "".join(f"{sku},{text}\n" for sku, text in TEXTS.items()))
    company.plan()
    return company


def test_users_text_stays_text(planned):
    table = planned.run("orders").out
    assert all(TEXTS[sku] in table for sku in "ABC") and "\x1b" not in table and "\x07" not in table
    assert TEXTS["C"] in planned.run("explain", "C").out
    rows = csv.DictReader(io.StringIO(planned.run("orders", "--format", "csv").out))
    assert {row["sku"]: row["description"] for row in rows}["B"] == "'=1+1"
    assert {line["sku"]: line["description"] for line in planned.orders()} == TEXTS | {"D": "[2Jbell"}


def test_thousands_of_lines_fit_a_terminal(sqlite_company, monkeypatch):
    skus = [f"P{number}" for number in range(2000)]
    company = stocked(sqlite_company, skus=skus)
    company.load("products", "sku,description\n" + "".join(f"{sku},{'long ' * 30}\n" for sku in skus))
    company.load("products", "sku,unit_cost\nP1234,90")
    company.plan()
    monkeypatch.setenv("COLUMNS", "100")
    *table, footer = company.run("orders").out.splitlines()
    assert len(table) == 41 and max(map(len, table)) <= 100
    assert table[1].startswith("P1234") and "40 of 2,000" in footer
    assert len(company.orders()) == 2000


def test_orders_filter_by_supplier_location_and_status(sqlite_company):
    company = stocked(sqlite_company, skus="AB")
    company.load("products", "sku,supplier\nB,BRILL")
    company.load("stock", f"sku,location,date,on_hand\nA,North,{day(0)},0\nB,,{day(0)},45")
    company.plan()

    def listed(*flags):
        return {(line["sku"], line["location"]) for line in company.orders(*flags)}

    assert listed("--supplier", "BRILL") == {("B", "")}
    assert listed("--location", "North") == {("A", "North")}
    assert listed("--status", "expedite") == {("A", "")}


@pytest.mark.parametrize(
    "arguments",
    [
        ("plan", "--as-of", "03/04/2026"),
        ("plan", "--solver", "eoq"),
        ("import", "demand", "missing.csv"),
        ("import", "sales", "replen.toml"),
        ("orders", "--format", "xlsx"),
        ("approve",),
        ("approve", "A", "--quantity", "nan"),
        ("backtest", "--from", "2024-05-20", "--to", "2024-05-01", "--no-prefect"),
    ],
)
def test_a_mistake_is_refused_with_status_2(planned, arguments):
    assert "Error: " in planned.run(*arguments, status=2).err


def test_help_imports_no_heavy_library():
    script = "import sys, replen.cli.main; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "click" in loaded
    assert not loaded & {"numba", "numpy", "pandas", "prefect", "pydantic", "rich", "sqlalchemy"}
