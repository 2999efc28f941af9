"""Items that have fallen silent or have hardly sold."""

import numpy as np
import pytest

from tests.support.company import EVERY_DAY, MONDAY, day, steady_demand
from tests.support.forecasts import MONTHS, forecast_of


def rate(demand, **details):
    return forecast_of(demand, **details).mean[0].mean()


def after_others(own, periods=120):
    """A catalogue whose first item has only just begun."""
    return [np.append(np.full(periods - len(own), np.nan), own), np.full(periods, 10.0)]


@pytest.mark.parametrize("method", ["auto", "smoothing"])
def test_a_regular_seller_fades_within_three_months_of_silence(method):
    selling = np.random.default_rng(0).poisson(0.7, 200) * 12
    rates = [rate(np.append(selling, np.zeros(days)), method=method) for days in (10, 60, 95)]
    assert rates[0] > rates[1] > rates[2] == 0


def test_an_item_that_has_come_back_from_such_a_silence_keeps_a_forecast():
    burst, silence = np.full(60, 8), np.zeros(95)
    assert rate(np.concatenate([burst, silence, burst, silence])) > 0


def test_a_slow_mover_keeps_a_forecast_through_a_silence_that_chance_explains():
    sales = np.tile(np.append(np.zeros(39), 4), 9)
    assert rate(np.append(sales, np.zeros(100))) > 0.01


@pytest.mark.parametrize("own", [[48], [48, 0], [48, 0, 0, 0, 0, 0]])
def test_one_sale_is_not_taken_for_a_daily_rate(own):
    forecast = forecast_of(after_others(own), horizon=15)
    assert 0 < forecast.mean[0].sum() < 48
    assert forecast.spread[0, -1] < 3 * 48


def test_a_new_item_that_sells_every_day_soon_gets_its_rate():
    rates = [rate(after_others(np.full(days, 20))) for days in (1, 3, 7, 16)]
    assert rates == sorted(rates)
    assert rates[2] > 16
    assert rates[3] == pytest.approx(20, rel=0.01)
    assert rate(after_others([20], 30), calendar=MONTHS) == pytest.approx(20)


def test_orders_that_rest_on_little_are_marked_for_review(sqlite_company):
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 14\nunit_cost = 1\n")
    sold = {
        "ONCE": [-1],
        "THRICE": [-9, -5, -2],
        "SILENT": range(-300, -70, 9),
        "SOLD_OUT": range(-300, -70, 9),
        "SLOW": range(-430, -69, 40),
        "KNOWN": [-1],
        "WELL_STOCKED": [-1],
    }
    rows = "".join(f"{sku},{day(offset)},48\n" for sku, days in sold.items() for offset in days)
    company.load("demand", steady_demand(["STEADY"], days=300) + rows)
    company.load("availability", "sku,date,in_stock\n" + "".join(f"SOLD_OUT,{day(n)},0\n" for n in range(-70, 0)))
    company.load("forecast-overrides", f"sku,start_date,end_date,quantity\nKNOWN,{MONDAY},{day(90)},30")
    stock = dict.fromkeys([*sold, "STEADY"], 0) | {"WELL_STOCKED": 9000}
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},{units}\n" for sku, units in stock.items()))
    company.plan()
    assert company.quantities()["ONCE"] < 4 * 48

    company.load("products", "sku,min_stock,max_stock\n" + "".join(f"{sku},10,50\n" for sku in stock))
    company.plan(MONDAY, "--solver", "min-max")
    reasons = {line["sku"]: line["reason"] for line in company.orders("--all")}
    assert {sku for sku, reason in reasons.items() if "Check this:" in reason} == {"ONCE", "THRICE", "SILENT"}
    assert "Check this: it has sales in only 3 days." in reasons["THRICE"]
    assert "Check this: it has not sold for 74 days." in reasons["SILENT"]


def test_a_forecast_far_above_recent_sales_is_marked_for_review(sqlite_company):
    company = sqlite_company
    company.configure(
        f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 14\nunit_cost = 1\n[forecast]\naverage_days = 200\n"
    )

    def sold(offset):
        return 100 if offset < -56 else 1

    rows = "".join(f"{sku},{day(offset)},{sold(offset)}\n" for sku in ("SLOWED", "SCARCE") for offset in range(-200, 0))
    company.load("demand", steady_demand(["STEADY"], days=200) + rows)
    company.load("availability", f"sku,date,in_stock\nSCARCE,{day(-3)},0\n")
    company.load("products", "sku,forecast\nSLOWED,moving-average\nSCARCE,moving-average\nSTEADY,moving-average")
    company.load("stock", f"sku,date,on_hand\nSLOWED,{MONDAY},0\nSCARCE,{MONDAY},0\nSTEADY,{MONDAY},0")
    company.plan()
    marked = {line["sku"]: line["reason"] for line in company.orders() if "Check this:" in line["reason"]}
    assert marked.keys() == {"SLOWED"}
    assert "it sold 56 in the last 8 weeks, but the forecast for the next 8 weeks is" in marked["SLOWED"]
