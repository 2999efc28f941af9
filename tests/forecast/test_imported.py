"""The forecast `imported`."""

import json

import numpy as np
import pandas as pd
import pytest

from replen import Planner
from tests.support.company import EVERY_DAY, MONDAY, day, steady_demand

WIDTH = 2 * 1.645  # of the 90 % bounds, in σ


def planner(forecasts, sold=(100,) * 80, period="week", **frames):
    step = 7 if period == "week" else 1
    demand = pd.DataFrame({"sku": "A", "date": [day(step * n) for n in range(-len(sold), 0)], "quantity": sold})
    settings = {"planning": {"period": period, "forecast": "imported"}, "defaults": {"lead_time": 1}}
    return Planner(demand=demand, forecasts=pd.DataFrame(forecasts).assign(sku="A"), settings=settings, **frames)


def weeks(numbers):
    return [day(7 * number) for number in numbers]


def test_means_and_sigmas_are_taken_as_given_and_auto_goes_on_after_them():
    found = planner({"date": weeks([0, 1]), "mean": [400, 500], "sigma": [20, 30]}).forecast(MONDAY, 3)
    assert found["mean"].tolist() == pytest.approx([400, 500, 100])
    assert ((found["high"] - found["low"]) / WIDTH)[:2].tolist() == pytest.approx([20, 30], rel=0.01)
    assert set(found["method"]) == {"imported"}


def test_the_newest_made_before_the_plans_date_counts():
    made = {"date": weeks([1] * 4), "mean": [1, 2, 3, 4], "made_on": [None, day(-14), day(-7), day(0)]}
    versions = planner(made)
    found = [versions.forecast(day(n), 5).set_index("date").loc[str(day(7)), "mean"] for n in (-14, -7, 0, 1)]
    assert found == [1, 2, 3, 4]


@pytest.mark.parametrize("sigma", [None, 2, 60], ids=["no sigma", "too sure", "too unsure"])
def test_the_spread_follows_the_past_errors_and_not_the_swings_that_were_foreseen(sigma):
    random = np.random.default_rng(0)
    foreseen = random.uniform(100, 500, 80)
    numbers = range(-80, 1)
    made = {
        "date": weeks(numbers),
        "mean": [*foreseen, 300],
        "sigma": sigma,
        "made_on": [day(7 * n - 1) for n in numbers],
    }
    found = planner(made, sold=(foreseen + random.normal(0, 15, 80)).round()).forecast(MONDAY, 1)
    assert (found["high"] - found["low"]).item() / WIDTH == pytest.approx(15, rel=0.25)


def test_days_add_up_to_weeks_and_weeks_spread_over_days():
    by_day = planner({"date": [day(n) for n in range(17)], "mean": 10})
    assert by_day.forecast(MONDAY, 3)["mean"].tolist() == pytest.approx([70, 70, 70])
    by_week = planner({"date": weeks([0, 1]), "mean": [70, 140]}, period="day")
    assert by_week.forecast(MONDAY, 15)["mean"].tolist() == pytest.approx([10] * 7 + [20] * 7 + [100])


def test_an_uplift_and_a_customer_order_come_on_top_but_a_promotion_does_not():
    promotions = pd.DataFrame({"sku": "A", "start_date": weeks([-30, -20, -10, 0])})
    sold = [300 if n in (-30, -20, -10) else 100 for n in range(-80, 0)]
    uplift = pd.DataFrame({"sku": ["A"], "start_date": day(7), "end_date": day(13), "uplift": 0.5})
    firm = pd.DataFrame({"sku": ["A"], "date": day(14), "quantity": 7})
    frames = {"promotions": promotions, "forecast_overrides": uplift, "customer_orders": firm}
    found = planner({"date": weeks([0, 1, 2]), "mean": 200}, sold, **frames).forecast(MONDAY, 3)
    assert found["mean"].tolist() == pytest.approx([200, 300, 207])


def test_a_backtest_uses_each_forecast_as_it_stood():
    def orders(later):
        versions = ((100, day(-71)), (later, day(-35)))
        made = [{"date": day(7 * n), "mean": mean, "made_on": on} for n in range(-10, 2) for mean, on in versions]
        return planner(made).backtest(day(-70), solvers=["sampled"]).orders.set_index("date")["quantity"]

    changed, same = orders(900), orders(100)
    assert changed[: str(day(-35))].equals(same[: str(day(-35))])
    assert same[str(day(-28))] == 100 and changed[str(day(-28))] >= 900


def test_the_plan_says_where_forecasts_are_unused_missing_or_short(company):
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 2")
    company.load("demand", steady_demand("ABC"))
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},0\n" for sku in "ABC"))
    rows = [f"A,{day(n)},50" for n in range(9)] + [f"B,{day(n)},50" for n in range(2)]
    company.load("forecasts", "\n".join(["unique_id,ds,AutoETS", *rows]), "--column", "mean=AutoETS")
    assert "no item uses them" in company.plan().err
    assert "no item uses them" not in company.plan(MONDAY, "--forecast", "imported").err
    a, b, c = (company.line(sku) for sku in "ABC")
    assert a["forecast"] == "imported" and a["quantity"] >= 150 and "imported" not in a["reason"]
    assert "lacks some periods" in b["reason"] and "No imported forecast" in c["reason"]
    assert json.loads(company.run("forecast", "A", "--periods", 1, "--format", "json").out)[0]["mean"] == 50
    said = company.run("backtest", "--no-prefect", "--from", day(-3), "--forecast", "imported").err
    assert "no made_on" in said
