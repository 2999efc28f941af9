from datetime import date
from unittest.mock import patch

import numpy as np
import openpyxl
import pandas as pd
import pytest

from benchmarks.looking_ahead import loaded, projected_and_replayed
from replen import Planner
from replen.errors import ReplenError
from replen.settings.load import load_settings
from replen.simulation.projection import project
from replen.simulation.simulate import simulate
from replen.steps.runs.plan import Request, plan
from tests.support.chain import ITEMS, chain, listed, projected
from tests.support.company import EVERY_DAY, MONDAY, day, steady_demand


def test_each_month_balances_and_the_groups_and_the_view_agree_with_the_items(company):
    rows = pd.DataFrame(projected(chain(company), "--months", 18))
    columns = "sku,location,month,opening,demand,ordered,received,short,closing,spend,stock_value"
    assert ",".join(rows).startswith(columns)
    assert len(rows) == 18 * len(ITEMS) and (rows["month"].min(), rows["month"].max()) == ("2024-06", "2025-11")
    assert np.allclose(rows["opening"] + rows["received"] - rows["demand"] + rows["lost"], rows["closing"], atol=1e-4)
    later = rows[rows["month"] > "2024-06"]
    assert later["opening"].tolist() == rows["closing"][later.index - 1].tolist()
    assert (
        (rows["short"] >= rows["lost"]).all()
        and rows["lost"].sum() > 0
        and (rows[rows["lost"] > 0]["closing"] >= 0).all()
    )
    for by in ("supplier", "category", "location", "month"):
        sums = rows.groupby(list(dict.fromkeys([by, "month"])))["spend"].sum()
        assert [one["spend"] for one in listed(company, "project", "--stored", "--by", by)] == pytest.approx(
            sums.tolist()
        )
    viewed = company.sql("select * from replen_projection order by sku, location, month")
    assert [{name: one[name] for name in rows} for one in viewed] == rows.to_dict("records")
    assert {one["supplier"] for one in listed(company, "project", "--stored", "--supplier", "ACME")} == {"ACME"}


@pytest.mark.parametrize("solver", ["auto", "dynamic-rq", "crashing-periodic"])
def test_the_first_period_is_the_plan_also_once_it_is_approved(sqlite_company, solver):
    company = chain(sqlite_company, "[limits]\nbudget = 9000", plan=False)
    company.load("suppliers", "supplier,minimum_order_value,order_cost\nACME,800,20")
    company.plan(day(23), "--solver", solver)  # In the middle of the month's last week.
    wanted = {(line["sku"], line["location"]): line["quantity"] for line in company.orders("--all")}
    assert any(wanted.values())
    for _ in range(2):
        assert {(one["sku"], one["location"]): one["ordered"] for one in projected(company, "--months", 1)} == wanted
        if company.orders():
            company.run("approve", "--all")


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq", "min-max", "crashing-periodic"])
def test_with_demand_that_is_known_exactly_it_is_the_backtest_order_for_order(sqlite_company, solver):
    company, days = sqlite_company, range(-30, 460)
    company.configure(
        f'[planning]\nsolver = "{solver}"\nforecast = "imported"\n{EVERY_DAY}\n'
        "[defaults]\nmin_stock = 60\nmax_stock = 200"
    )
    known = [f"{sku},{day(n)},{(n * 7 + at) % 11 * (1 + n // 20 % 3)}" for at, sku in enumerate("ABCD") for n in days]
    company.load(
        "demand", "\n".join(["sku,date,quantity", *(row for row in known if row.split(",")[1] < str(day(60)))])
    )
    company.load("forecasts", "\n".join(["sku,date,mean,sigma", *(f"{row},0" for row in known)]))
    company.load(
        "products",
        """sku,supplier,lead_time,unit_cost,order_cost,pack_size,backorder_fraction
        A,ACME,3,20,5,6,1\nB,ACME,5,30,5,1,0\nC,BRILL,2,40,3,1,0.5\nD,,4,50,0,1,1""",
    )
    company.load("suppliers", "supplier,minimum_order_value,order_days\nACME,2500,\nBRILL,,tue")
    company.load("shutdowns", f"supplier,start_date,end_date\nBRILL,{day(20)},{day(33)}")
    company.load("price-breaks", "sku,quantity,unit_cost\nC,250,38")
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},12\n" for sku in "ABCD"))
    given, pools, context = loaded(str(MONDAY))
    replayed = []
    real = simulate(given, pools, context, lambda now, _, plan: replayed.append(plan.quantity)).sums
    ahead = project(given.chunk, given.opening, np.zeros(60, int), pools.at(context.period), context, orders_until=60)
    assert [[row, period, replayed[period][row]] for period, row in np.argwhere(replayed)] == ahead.orders[
        :, [0, 1, 3]
    ].tolist()
    assert len(ahead.orders) > 8 and ahead.outcome.spend == pytest.approx(real.purchases)
    assert ahead.months.short[:, 0] == pytest.approx(real.demand - real.served) and ahead.months.short.any()
    assert ahead.outcome.mean_stock_value == pytest.approx(real.stock_value / 60)


@pytest.mark.parametrize("waits", [0, 1], ids=["lost sales", "backorders"])
def test_it_foretells_what_a_backtest_does_with_steady_random_demand(sqlite_company, waits):
    company, random = sqlite_company, np.random.default_rng(0)
    company.configure(
        '[planning]\nperiod = "week"\n[defaults]\nlead_time = 2\nunit_cost = 10\norder_cost = 1\n'
        f"shortage_cost = 0.6\nbackorder_fraction = {waits}"
    )
    rates = random.lognormal(0.5, 1.2, 300)
    sales = (
        f"P{i},{day(7 * week)},{random.poisson(rate)}\n" for i, rate in enumerate(rates) for week in range(-80, 26)
    )
    company.load("demand", "sku,date,quantity\n" + "".join(sales))
    _, spend, stock, fill_rate = projected_and_replayed(*loaded(str(MONDAY)))
    assert spend[0] == pytest.approx(spend[1], rel=0.04) and stock[0] == pytest.approx(stock[1], rel=0.08)
    assert fill_rate[0] == pytest.approx(fill_rate[1], abs=0.015) and fill_rate[1] < 0.98


def test_the_chunks_change_nothing_and_the_planner_gives_the_same(sqlite_company, monkeypatch):
    whole = projected(company := chain(sqlite_company))
    monkeypatch.setenv("REPLEN_PLANNING__CHUNK_SIZE", "5")
    assert projected(company) == whole
    frames = {kind: pd.read_csv(f"{kind}.csv") for kind in ("demand", "products", "stock")}
    planner = Planner(**frames, settings={"planning": {"period": "week"}, "defaults": {"order_cost": 4}})
    assert planner.project(MONDAY).to_dict("records") == whole


def test_a_projection_that_fails_leaves_the_last_one_and_the_next_clears_up(company, monkeypatch):
    before = projected(chain(company), "--months", 2)
    with patch("replen.db.results.projections.publish_projection", side_effect=ReplenError("cut short")):
        company.run("project", "--no-prefect", status=1)
    assert listed(company, "project", "--stored") == before
    projected(company, "--months", 1)
    assert company.sql("select count(*) as n from replen_projected_months") == [{"n": len(ITEMS)}]
    company.plan(day(7))
    assert "not the current plan" in company.run("project", "--stored").err


def test_it_needs_a_plan_and_at_most_18_months(sqlite_company):
    company = chain(sqlite_company, plan=False)
    assert "no plan yet" in company.run("project", "--no-prefect", status=1).err
    assert "No projection is stored" in company.run("project", "--stored", status=1).err
    assert "19" in company.run("project", "--months", 19, status=2).err


def test_a_suppliers_schedule_has_its_orders_in_its_units_and_nothing_private(sqlite_company):
    company = chain(sqlite_company, '[company]\nname = "Leaf & Co"', plan=False)
    company.load("products", "sku,supplier_sku,purchase_unit,purchase_unit_size\nP0,=X-1,box,12")
    company.plan()
    rows = projected(company, "--months", 3, "--schedule", "schedule.xlsx")
    book = openpyxl.load_workbook("schedule.xlsx")
    cells = [[cell for cell in row if cell is not None] for row in book[book.sheetnames[0]].values]
    assert len(book.sheetnames) == 2 and cells[1] == ["For =BRILL. From Leaf & Co. As of 3 June 2024."]
    assert cells[5] == ["Your code", "Our code", "Deliver to", "Unit", "Jun 2024", "Jul 2024", "Aug 2024", "Total"]
    boxes = [one["ordered"] / 12 for one in rows if (one["sku"], one["location"]) == ("P0", "N")]
    assert cells[6] == ["=X-1", "P0", "N", "box of 12", *filter(None, boxes), sum(boxes)]
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)


def steady(company, settings=""):
    company.configure(f"[planning]\n{EVERY_DAY}\nsolver = 'min-max'\n{settings}")
    company.load("demand", steady_demand("A"))
    company.load("products", "sku,lead_time,unit_cost,min_stock,max_stock\nA,3,2,40,100")
    company.load("stock", f"sku,date,on_hand\nA,{MONDAY},40")
    return company


def test_explain_shows_the_later_orders_of_the_current_plan(company):
    steady(company).plan()
    assert "`replen project` adds" in company.run("explain", "A").out
    (june,) = projected(company, "--months", 1)
    assert (june["demand"], june["ordered"], june["received"], june["spend"]) == (280, 300, 300, 600)
    lines = [line.split() for line in company.run("explain", "A").out.splitlines()]
    assert next(line for line in lines if line[:1] == [str(day(9))])[-2:] == ["60", "60"]


def test_it_follows_a_scheduled_plan_when_the_settings_say_so(sqlite_company):
    company = steady(sqlite_company, "[schedule]\nproject_months = 2")
    plan(load_settings(), Request(date(2024, 6, 3), scheduled=True))
    assert [one["month"] for one in listed(company, "project", "--stored")] == ["2024-06", "2024-07"]
