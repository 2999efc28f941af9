import json
import re
from pathlib import Path

from tests.report.small_plan import QUANTITIES, planned


def report_of(company):
    company.run("report")
    html = Path("replen-report.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    lines = [dict(zip(data["columns"], row, strict=True)) for row in zip(*data["columns"].values(), strict=True)]
    return html, {line["sku"]: line | data["details"].get(str(row), {}) for row, line in enumerate(lines)}


def test_the_report_has_the_plans_lines_and_their_projected_stock(sqlite_company):
    html, lines = report_of(planned(sqlite_company))
    assert {sku: line["quantity"] for sku, line in lines.items()} == QUANTITIES | {"SPARE": 0, "NEW": 0}
    # 20 in stock and 10 sold a day, until 90 arrive on the fourth day.
    assert lines["GLUE"]["chart"]["stock"][:5] == [10, 0, -10, 70, 60]
    assert lines["GLUE"]["chart"]["history"][-30:] == [10] * 30
    assert (lines["NEW"]["status"], lines["NEW"]["chart"]) == ("not-planned", None)
    assert "1,160.00" in html
    assert 'id="coverage"' not in html


def test_approved_lines_stay_in_at_their_approved_quantity_and_others_drop_out(company):
    planned(company).run("approve", "SCREW", "--quantity", 700)
    company.run("approve", "SPARE", "--quantity", 5)
    company.run("reject", "GLUE")
    company.run("approve", "00123")
    company.run("cancel", "00123")
    html, lines = report_of(company)
    orders = {sku: (line["quantity"], line["approved"]) for sku, line in lines.items() if line["quantity"]}
    assert orders == {"SCREW": (700, 1), "SPARE": (5, 1), "=NUT": (30, 0)}
    assert "165.00" in html


def test_past_its_limits_the_report_keeps_every_order_and_says_what_it_left_out(sqlite_company, monkeypatch):
    monkeypatch.setattr("replen.steps.buying.report.MOST_CHARTS", 1)
    monkeypatch.setattr("replen.steps.buying.report.MOST_OF_A_STATUS", 0)
    html, lines = report_of(planned(sqlite_company))
    assert lines.keys() == QUANTITIES.keys()
    assert [sku for sku, line in lines.items() if line["chart"]] == ["GLUE"]
    assert "Totals cover all 6 items" in html
    assert "Charts are drawn for the 1 that" in html


def test_no_plan_and_no_folder_are_explained(sqlite_company):
    assert "replen plan" in sqlite_company.run("report", status=1).err
    assert "Could not write" in planned(sqlite_company).run("report", "--output", "missing/page.html", status=1).err
