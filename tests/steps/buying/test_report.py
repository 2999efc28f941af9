import json
import re
from pathlib import Path

import openpyxl

from tests.report.small_plan import QUANTITIES, planned
from tests.support.company import day
from tests.support.min_max import stocked


def report_of(company):
    company.run("report")
    html = Path("replen-report.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    lines = [dict(zip(data["columns"], row, strict=True)) for row in zip(*data["columns"].values(), strict=True)]
    return html, {line["sku"]: line | data["details"].get(str(row), {}) for row, line in enumerate(lines)}


def words_of(html):
    return " ".join(re.sub("<[^>]*>", " ", html).split())


def test_the_report_has_the_plans_lines_and_their_projected_stock(sqlite_company):
    html, lines = report_of(planned(sqlite_company))
    assert {sku: line["quantity"] for sku, line in lines.items()} == QUANTITIES | {"SPARE": 0, "NEW": 0}
    # 20 in stock and 10 sold a day, until 90 arrive on the fourth day.
    assert lines["GLUE"]["chart"]["stock"][:5] == [10, 0, -10, 70, 60]
    assert lines["GLUE"]["chart"]["history"][-30:] == [10] * 30
    assert lines["GLUE"]["chart"]["safety"] == 10
    assert [units for *_, units in lines["GLUE"]["chart"]["sum"]] == [40, 10, 20, 0, 30, 90, 90]
    assert (lines["NEW"]["status"], lines["NEW"]["chart"]) == ("not-planned", None)
    assert "1,160.00" in html
    assert 'id="coverage"' not in html


def test_approved_lines_stay_in_at_their_approved_quantity_and_others_are_marked(company):
    planned(company).run("approve", "SCREW", "--quantity", 700)
    company.run("approve", "SPARE", "--quantity", 5)
    company.run("reject", "GLUE")
    company.run("approve", "00123")
    company.run("cancel", "00123")
    html, lines = report_of(company)
    orders = {sku: (line["quantity"], line["approved"]) for sku, line in lines.items() if line["quantity"]}
    assert orders == {"SCREW": (700, 1), "SPARE": (5, 1), "=NUT": (30, 0)}
    assert "165.00" in html
    dropped = {sku: (line["fate"], line["dropped"]) for sku, line in lines.items() if line["dropped"]}
    assert dropped == {"GLUE": ("rejected", 90), "00123": ("cancelled", 60)}
    assert "leaves out 1 cancelled and 1 rejected" in html


def test_a_second_plan_keeps_the_days_decisions_and_the_next_days_does_not(company):
    planned(company).run("approve", "SCREW", "00123", "=NUT")
    company.run("reject", "GLUE")
    company.run("cancel", "=NUT")
    header = "order_id,sku,quantity,ordered_date,due_date"
    company.load("purchase-orders", f"{header}\nPO-1,SCREW,500,{day(0)},{day(3)}")
    company.plan()
    assert company.sql("select id from replen_purchase_orders where status = 'replaced'")
    html, lines = report_of(company)
    assert {
        sku: (line["fate"], line["quantity"], line["dropped"]) for sku, line in lines.items() if line["due_date"]
    } == {
        "SCREW": ("approved", 500, 0),
        "00123": ("approved", 60, 0),
        "GLUE": ("rejected", 0, 90),
        "=NUT": ("", 30, 0),
    }
    assert ">260.00<" in html and "170.00 approved" in html

    company.load("purchase-orders", f"{header},status\nPO-1,SCREW,500,{day(0)},{day(3)},cancelled")
    assert report_of(company)[1]["SCREW"]["fate"] == "cancelled"
    company.plan(day(1))
    assert not any(line["fate"] for line in report_of(company)[1].values())


def test_an_approval_by_plain_sql_shows_at_once(company):
    key = planned(company).line("GLUE")["recommendation_id"]
    company.sql(f"insert into replen_decisions (recommendation_id, decision, quantity) values ({key}, 'approve', 40)")
    line = report_of(company)[1]["GLUE"]
    assert (line["fate"], line["quantity"], line["value"], line["due_date"]) == ("approved", 40, 400, str(day(3)))


def test_items_that_were_not_planned_are_counted_at_the_top_and_inactive_stock_is_dead(sqlite_company):
    planned(sqlite_company).load("products", "sku,active\nSPARE,no")
    sqlite_company.plan()
    html, lines = report_of(sqlite_company)
    top = words_of(html.partition('id="suppliers"')[0])
    assert "1 of 6 items was not planned." in top
    assert "Excess and dead stock 400 1 item" in top
    assert lines["SPARE"]["status"] == "dead" and 'id="coverage"' not in html


def test_every_total_adds_up_the_same_rounded_lines(company):
    # Each line is worth exactly half a cent more than a whole one, and the first three fall just short of it in binary.
    prices = {"A": 1.005, "B": 0.285, "C": 2.675, "D": 0.125, "E": 1234567.005}
    stocked(company, on_hand=0, skus=prices)
    rows = "".join(f"{sku},{price},0,1\n" for sku, price in prices.items())
    company.load("products", f"sku,unit_cost,min_stock,max_stock\n{rows}")
    assert "worth 1,234,571.12." in company.plan().out.splitlines()[0]
    values = {line["sku"]: line["value"] for line in company.orders()}
    assert values == {"A": 1.01, "B": 0.29, "C": 2.68, "D": 0.13, "E": 1234567.01}
    for limit in (0, 2):
        assert "worth 1,234,571.12." in company.run("orders", "--limit", limit).out
    assert report_of(company)[0].count(">1,234,571.12<") == 3
    company.run("orders", "--output", "lines.xlsx")
    assert any(1234571.12 in row for row in openpyxl.load_workbook("lines.xlsx", data_only=True).active.values)
    company.run("approve", "--all")
    assert "worth 1,234,571.12." in company.run("orders", "--approved").out
    assert "1,234,571.12 approved" in report_of(company)[0]


def test_the_saving_is_the_same_whichever_solver_came_first(sqlite_company):
    company, headlines = planned(sqlite_company), set()
    names = ["min-max", "dynamic-rq", "scenario-rq"]
    for solvers in (names[at:] + names[:at] for at in range(3)):
        results = company.backtest("--from", day(-9), *(f"--solver={solver}" for solver in solvers))
        headlines.add(words_of(re.search(r'id="saving">(.*?)</div>', report_of(company)[0], re.DOTALL)[1]))
    (headline,) = headlines
    totals = {one["solver"]: one["total"] for one in results}
    saved = totals.pop("min-max") - min(totals.values())
    low, high = (float(end.replace("−", "-")) for end in re.search(r"interval: (\S+) to ([−\d]+)", headline).groups())
    assert headline.startswith(f"{'Saved' if saved > 0 else 'Extra cost'} in the backtest {abs(saved):,.0f} ")
    assert low < abs(saved) < high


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
