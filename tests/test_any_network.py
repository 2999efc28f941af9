"""Random companies with some of everything: whatever meets, a plan keeps its promises."""

import re

import numpy as np
import pandas as pd
import pytest

from replen import Planner
from tests.support.company import MONDAY, day

SOLVERS = ("auto", "tro", "sampled", "dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic", "min-max")
ROUTES = {"DC": "", "HUB": "DC", "NORTH": "HUB", "SOUTH": "HUB", "EAST": "DC", "ALONE": ""}


def random_company(seed):
    random = np.random.default_rng(seed)
    items = pd.DataFrame(
        [(sku, *route) for sku in "ABCD" for route in ROUTES.items()], columns=["sku", "location", "from_location"]
    )
    period, size = random.choice(["day", "day", "week", "month"]), len(items)

    def some(*values, count=size):
        return [values[place] for place in random.integers(len(values), size=count)]

    products = items.assign(
        supplier=some("ACME", "BRILL"),
        lead_time=some(0, 1, 2, 5),
        unit_cost=some(None, 0.1, 3, 40),
        selling_price=some(None, 60),
        order_cost=some(None, None, 5),
        shortage_cost=some(None, 2),
        service_level=some(None, None, 0.9),
        fill_rate=some(None, None, None, 0.97),
        backorder_fraction=some(0, 0.5, 1),
        pack_size=some(1, 1, 6, 0.5),
        moq=some(None, None, 30),
        yield_rate=some(None, None, None, 0.9),
        shelf_life=some(None, None, None, 1, 3, 20),
        sells_first=some("oldest", "freshest"),
        stocked=some(*[True] * 9, False),
        end_date=some(*[None] * 9, day(20)),
        min_stock=10,
        max_stock=60,
        solver=some("auto", "auto", *SOLVERS),
    )
    dates = pd.date_range(end=day(-1), periods=60 if period == "day" else 500)
    rates = np.array(some(0, 0.05, 1, 8, 300)) * np.where(items["location"].isin(["DC", "HUB"]), some(0, 0, 1), 1)
    row, column = np.nonzero(sold := random.poisson(rates[:, None], (size, len(dates))))
    frames = {
        "products": products,
        "demand": items[["sku", "location"]].iloc[row].assign(date=dates[column], quantity=sold[row, column]),
        "stock": items[["sku", "location"]].assign(
            date=MONDAY, on_hand=some(-4, 0, 7, 90, 9000), expiry_date=some(None, None, day(-2), day(3))
        ),
        "suppliers": pd.DataFrame({"supplier": ["ACME", "BRILL", "FAST"]}).assign(
            capacity=some(None, 100, count=3),
            minimum_order_value=some(None, 300, count=3),
            order_cost=some(None, None, 20, count=3),
            container_volume=some(None, None, 250, count=3),
            order_days=some(None, None, "mon,thu", "tue", count=3),
        ),
        "sources": pd.DataFrame({"sku": list("ABB"), "supplier": ["FAST", "FAST", "ACME"]}).assign(
            lead_time=some(0, 1, 9, count=3), unit_cost=some(None, 2, 41, count=3), order_cost=some(0, 4, count=3)
        ),
        "locations": pd.DataFrame({"location": ["NORTH"], "order_days": some("mon", "wed,fri", count=1)}),
        "shutdowns": pd.DataFrame(
            {"supplier": ["BRILL"], "start_date": some(day(-3), day(9), count=1), "end_date": [day(16)]}
        ),
        "promotions": pd.DataFrame({"sku": "A", "start_date": [day(-30), day(6)], "end_date": [day(-25), day(12)]}),
        "customer_orders": pd.DataFrame(
            {"sku": list("BC"), "location": ["DC", "SOUTH"], "date": day(4), "quantity": 50}
        ),
    }
    limits = dict(some(("budget", None), ("budget", 2000), ("warehouse", 5000), count=1))
    settings = {"planning": {"period": period, "chunk_size": 6}, "limits": limits, "moves": {"allowed": seed % 3 == 0}}
    return frames, settings


def check_company(seed):
    frames, settings = random_company(seed)
    planner = Planner(**frames, settings=settings)
    orders, transfers = planner.plan(MONDAY), planner.transfers(MONDAY)
    assert not [
        reason for reason in (*orders["reason"], *transfers["reason"]) if re.search(r"\b(nan|inf)\b|[?{]", reason)
    ]
    assert orders["value"].sum() <= (settings["limits"].get("budget") or np.inf) + 0.1
    lines = pd.concat([orders, transfers])
    comes_today = lines[lines["due_date"] == pd.Timestamp(MONDAY)].groupby(["sku", "location"])["quantity"].sum()
    held = frames["stock"].set_index(["sku", "location"])["on_hand"].add(comes_today, fill_value=0).clip(lower=0)
    sent = transfers.groupby(["sku", "from_location"])["quantity"].sum()
    assert (sent.to_numpy() <= held[sent.index].to_numpy() + 1e-6).all()

    months = planner.project(MONDAY, months=1 if settings["planning"]["period"] == "day" else 3)
    flow = months["received"] - months["demand"] + months["lost"] - months["shipped"] - months["waste"]
    assert np.allclose(months["opening"] + flow, months["closing"], atol=1e-4)
    replayed = planner.backtest(day(-6 if settings["planning"]["period"] == "day" else -100)).summary
    assert np.isfinite(replayed["total"]).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_reasons_are_whole_limits_hold_and_no_location_ships_more_than_it_has(seed):
    check_company(seed)
