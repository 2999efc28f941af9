import csv

import pytest

from replen.registry import FORECASTS, SOLVERS
from tests.support.company import day
from tests.support.min_max import stocked
from tests.support.samples import exports
from tests.support.shop import DAYS, load_sales, open_shop, sales

# assembly-rq plans only the components in a bill of materials.
GENERAL_SOLVERS = [solver for solver in SOLVERS if solver != "assembly-rq"]


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def replayed_orders(company, *flags, to=DAYS - 1):
    company.backtest("--from", day(0), "--to", day(to), "--orders-out", "orders.csv", *flags)
    return [(row["date"], row["sku"], float(row["quantity"])) for row in rows_of(company.folder / "orders.csv")]


def test_a_replay_that_can_be_followed_by_hand(company):
    stocked(company).load("products", "sku,order_cost,holding_cost,shortage_cost\nA,7,0.1,2")
    company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(n)},10\n" for n in range(6)))
    (result,) = company.backtest("--from", day(0), "--orders-out", "orders.csv")
    # It closes at 0, -10, -20, 60, 50 and 40. The position is 50 on day 5, which starts a second order.
    assert (company.folder / "orders.csv").read_text().splitlines() == [
        "solver,sku,location,date,quantity,source",
        f"min-max,A,,{day(0)},90,ACME",
        f"min-max,A,,{day(5)},50,ACME",
    ]
    expected = {"ordering": 14, "holding": 15, "shortage": 60, "total": 89, "purchases": 280, "fill_rate": 4 / 6}
    expected |= {"orders": 2, "mean_stock_value": 50, "service_level": 4 / 6, "cycle_service_level": 1 / 2}
    assert {name: result[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(("waiting", "shortage", "holding"), [(1, 30, 60), (0.5, 25, 70), (0, 20, 80)])
def test_unmet_demand_waits_is_lost_or_both(sqlite_company, waiting, shortage, holding):
    company = stocked(sqlite_company)
    company.load("products", f"sku,holding_cost,shortage_cost,backorder_fraction\nA,1,1,{waiting}")
    company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(n)},10\n" for n in range(4)))
    (result,) = company.backtest("--from", day(0))
    assert (result["shortage"], result["holding"]) == (shortage, holding)


def test_it_opens_with_earlier_orders_and_ignores_later_orders_and_counts(sqlite_company):
    company = open_shop(sqlite_company)
    header = "order_id,sku,quantity,ordered_date,due_date\n"
    without = replayed_orders(company, "--solver", "min-max")
    company.load("purchase-orders", f"{header}1,STEADY,600,{day(-1)},{day(2)}")
    with_open_order = replayed_orders(company, "--solver", "min-max")
    assert with_open_order == [order for order in without if order[1] != "STEADY"] != without
    company.load("purchase-orders", f"{header}2,LOST,600,{day(1)},{day(3)}")
    company.load("stock", f"sku,date,on_hand\nLUMPY,{day(4)},9999")
    assert replayed_orders(company, "--solver", "min-max") == with_open_order


@pytest.mark.parametrize(
    ("solver", "forecast"), [("auto", name) for name in FORECASTS] + [("dynamic-rq", "auto"), ("sampled", "auto")]
)
def test_changing_later_demand_changes_no_earlier_order(sqlite_company, solver, forecast):
    company, flags, changed_from = open_shop(sqlite_company), ("--solver", solver, "--forecast", forecast), 9
    before = replayed_orders(company, *flags, to=16)
    tripled = {sku: {offset: 3 * n + 1 for offset, n in by_day.items()} for sku, by_day in sales(seed=1).items()}
    load_sales(company, tripled, range(changed_from, DAYS))
    after = replayed_orders(company, *flags, to=16)
    earlier = [[order for order in orders if order[0] <= str(day(changed_from))] for orders in (before, after)]
    assert earlier[0] and earlier[0] == earlier[1] and before != after


@pytest.mark.parametrize("solver", GENERAL_SOLVERS)
def test_the_first_orders_are_those_of_a_plan_on_that_date(sqlite_company, solver):
    company = open_shop(sqlite_company)
    company.load("suppliers", "supplier,capacity,minimum_order_value\nACME,90,\nBRILL,,250")
    company.load("products", "sku,unit_cost\nLUMPY,0.5")
    company.load("purchase-orders", f"order_id,sku,quantity,ordered_date,due_date\n1,STEADY,6,{day(-2)},{day(1)}")
    company.plan(day(0), "--solver", solver)
    first = {sku: quantity for _, sku, quantity in replayed_orders(company, "--solver", solver, to=0)}
    assert first and first == company.quantities()


def test_supplier_rules_hold_in_every_period(sqlite_company):
    company = open_shop(sqlite_company)
    company.load("suppliers", 'supplier,capacity,order_days\nACME,30,\nBRILL,,"mon,thu"')
    orders = replayed_orders(company)
    by_day = [
        sum(n for on, sku, n in orders if on == str(day(at)) and sku in ("STEADY", "LUMPY")) for at in range(DAYS)
    ]
    assert max(by_day) == 30
    brill_days = {on for on, sku, _ in orders if sku in ("LOST", "MIXED")}
    assert brill_days and brill_days <= {str(day(at)) for at in range(DAYS) if at % 7 in (0, 3)}


def test_random_supply_is_seeded_and_no_result_depends_on_the_chunks(sqlite_company, monkeypatch):
    company = open_shop(sqlite_company)
    company.load("lead-time-scenarios", "sku,lead_time,probability\nSTEADY,2,0.5\nSTEADY,8,0.5")
    company.load("products", "sku,yield_rate,yield_sigma\nLOST,0.9,0.1")

    def totals():
        results = company.backtest("--from", day(0), "--to", day(14), "--solver", "min-max", "--solver", "auto")
        return [(result["total"], result["against_first"]) for result in results]

    first = totals()
    monkeypatch.setenv("REPLEN_PLANNING__CHUNK_SIZE", "2")
    assert totals() == first
    monkeypatch.setenv("REPLEN_PLANNING__SEED", "1")
    assert totals()[0][0] != first[0][0]


def test_solvers_are_compared_per_item_and_stored_and_no_planning_data_changes(company):
    open_shop(company).plan()
    data, plan = exports(company), company.orders("--all")
    flags = ("--from", day(0), "--to", day(14), "--solver", "min-max", "--solver", "tro", "--items-out", "items.csv")
    first, second = company.backtest(*flags)
    difference = second["against_first"]["total"]
    assert difference["difference"] == pytest.approx(second["total"] - first["total"])
    assert difference["low"] < difference["difference"] < difference["high"]
    by_item = [float(row["total"]) for row in rows_of(company.folder / "items.csv") if row["solver"] == "tro"]
    assert len(by_item) == 5 and sum(by_item) == pytest.approx(second["total"])
    (stored,) = company.sql("select sum(total) as total from replen_backtest_items where solver = 'tro'")
    assert stored["total"] == pytest.approx(second["total"])
    assert (exports(company), company.orders("--all")) == (data, plan)


def test_items_with_no_count_get_a_warm_start_and_those_a_solver_refuses_are_left_out_for_all(sqlite_company):
    company = open_shop(sqlite_company)
    company.load("products", "sku,min_stock,max_stock\nSLOW,,")
    flags = ("--from", day(-10), "--to", day(-5), "--solver", "dynamic-rq", "--solver", "min-max", "--no-prefect")
    answer = company.run("backtest", *flags)
    assert answer.out.startswith("4 items over 6 periods")
    assert "Left out 1 item: min-max needs" in answer.err and "no stock count at the start" in answer.err
