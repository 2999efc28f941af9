import gzip

import pytest

from replen.kinds import KINDS
from tests.support.company import day, steady_demand
from tests.support.samples import exports, load_samples


def test_loading_every_file_twice_changes_nothing(company):
    first = exports(load_samples(company))
    assert all(len(text.splitlines()) > 1 for text in first.values())
    assert exports(load_samples(company)) == first


def test_an_export_loads_into_the_other_database_and_gives_the_same_plan(new_company):
    original = load_samples(new_company("sqlite"))
    exported = exports(original)
    original.plan()
    planned = original.orders("--all")

    copy = new_company("postgresql")
    for kind, text in exported.items():
        copy.load(kind, text)
    assert exports(copy) == exported
    copy.plan()
    assert [line | {"recommendation_id": 0} for line in copy.orders("--all")] == [
        line | {"recommendation_id": 0} for line in planned
    ]
    assert {line["sku"]: line["description"] for line in planned} == {
        "00123": "=1+1",
        "NA": "Größe 5, <script>",
        "KIT": "[red]Kit",
    }


def test_the_templates_are_files_that_import_reads(sqlite_company):
    sqlite_company.run("init")
    for kind in KINDS:
        assert "0 rows" in sqlite_company.run("import", kind, f"templates/{kind}.csv").out


def test_rows_of_one_day_add_up_and_replace_what_is_stored(company):
    company.load("demand", f"sku,date,quantity\nA,{day(0)},9\nA,{day(1)},4")
    said = company.load("demand", f"sku,date,quantity\nA,{day(0)},2\nA,{day(0)},3").out
    assert "replaced by smaller totals" in said
    assert [row["quantity"] for row in company.exported("demand")] == ["5", "4"]


def test_a_file_with_some_columns_updates_only_those(company):
    company.load("products", "sku,lead_time,unit_cost\nA,5,2")
    said = company.load("products", "sku,unit_cost,colour\nA,3,red").out
    (row,) = company.exported("products")
    assert (row["lead_time"], row["unit_cost"]) == ("5", "3") and "colour" in said


@pytest.mark.parametrize(
    ("kind", "rows", "words"),
    [
        ("demand", f"sku,date,quantity\nA,{day(0)},1\nA,{day(1)},ten", ["demand.csv, line 3", "quantity", "ten"]),
        ("products", "sku,lead_time\nA,4\nB,-2", ["products.csv, line 3", "lead_time"]),
        ("products", "sku,lead_time\nA,4\nB,5000", ["line 3", "1,000"]),
        ("stock", "sku,colour\nA,red", ["stock.csv", "on_hand", "--column"]),
        ("lead-time-scenarios", "sku,lead_time,probability\nA,3,0.5\nA,4,0.2", ["add up to 0.7"]),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(company, kind, rows, words):
    said = company.load(kind, rows, status=2).err
    assert all(word in said for word in words), said
    assert company.exported(kind) == []


def test_several_files_load_together_or_not_at_all(company):
    (company.folder / "good.csv.gz").write_bytes(gzip.compress(steady_demand("A", days=3).encode()))
    (company.folder / "bad.csv").write_text("sku,date,quantity\nB,2024-13-45,1\nB,2024-01-15,1\n")
    company.run("import", "demand", "good.csv.gz", "bad.csv", status=2)
    assert company.exported("demand") == []
    assert "3 rows, 1 product, total quantity 30" in company.run("import", "demand", "good.csv.gz").out


def test_a_dry_run_says_what_would_change_and_writes_nothing(sqlite_company):
    company = sqlite_company
    assert "3 rows" in company.load("demand", steady_demand("A", days=3), "--dry-run").out
    assert [path.name for path in company.folder.iterdir()] == ["demand.csv"]
    company.load("demand", steady_demand("A", days=3))
    assert "3 changed" in company.load("demand", steady_demand("A", quantity=1, days=3), "--dry-run").out
    assert {row["quantity"] for row in company.exported("demand")} == {"10"}


def test_bad_rows_go_to_a_file_and_take_the_rest_of_their_bill_along(sqlite_company):
    company = sqlite_company
    company.load("bills-of-materials", "sku,component,usage\nKIT,A,1\nKIT,B,two\nSET,A,3", "--bad-rows", "bad.csv")
    assert [row["sku"] for row in company.exported("bills-of-materials")] == ["SET"]
    corrected = (company.folder / "bad.csv").read_text(encoding="utf-8-sig").replace("B,two", "B,2")
    company.load("bills-of-materials", corrected)
    assert [row["usage"] for row in company.exported("bills-of-materials")] == ["1", "2", "3"]
