"""The defaults must keep costing less than the textbook (s, S) policy."""

import math
from datetime import timedelta
from statistics import NormalDist

import numpy as np
import pytest

from benchmarks.studies_setup import CHAIN_AND_FOOD, PROMOTED
from tests.support.company import MONDAY
from tests.support.studies import check_costs, load_study

ITEMS, HISTORY, WEEKS = 120, 104, 52
HOLDING, SHORTAGE = 0.1, 2.0


def generated(seed):
    """Weekly demand from slow to fast, with a shared yearly season, a drifting level and noise beyond Poisson's."""
    random, weeks = np.random.default_rng(seed), np.arange(HISTORY + WEEKS)
    season = 1 + 0.3 * np.sin(2 * np.pi * weeks / 52.18)
    drift = np.exp(np.cumsum(random.normal(0, 0.02, (ITEMS, len(weeks))), axis=1))
    rate = random.lognormal(2, 1.2, (ITEMS, 1)) * season * drift
    demand = random.poisson(random.gamma(8, rate / 8))
    lead_time, order_cost = random.integers(1, 5, ITEMS), random.choice([2, 5, 10], ITEMS)
    opening = np.ceil(demand[:, HISTORY - 13 : HISTORY].mean(axis=1) * (lead_time + 2))
    return demand, lead_time, order_cost, opening


def power_approximation(history, lead_time, order_cost):
    """Ehrhardt and Mosier's (s, S), from the mean and σ of the last 13 weeks."""
    mean, sigma = history[-13:].mean(), history[-13:].std(ddof=1)
    if mean == 0:
        return -1, 0
    cover, spread = mean * (lead_time + 1), max(sigma, 1e-6) * math.sqrt(lead_time + 1)
    lot = 1.30 * mean**0.494 * (order_cost / HOLDING) ** 0.506 * (1 + spread**2 / mean**2) ** 0.116
    z = math.sqrt(lot * HOLDING / (spread * SHORTAGE))
    low = 0.973 * cover + spread * (0.183 / z + 1.063 - 2.192 * z)
    if lot > 1.5 * mean:
        return low, low + lot
    newsvendor = cover + NormalDist().inv_cdf(SHORTAGE / (SHORTAGE + HOLDING)) * spread
    return min(low, newsvendor), min(low + lot, newsvendor)


def cost_of(order_for, demand, lead_time, order_cost, stock, waits):
    """One item's books, kept without any of replen's code. `order_for` takes the week and the position."""
    arriving, cost = np.zeros(WEEKS + lead_time), 0.0
    for week in range(WEEKS):
        quantity = order_for(week, stock + arriving[week:].sum())
        arriving[week + lead_time] += quantity
        stock += arriving[week] - demand[HISTORY + week]
        cost += order_cost * (quantity > 0) + HOLDING * max(stock, 0) + SHORTAGE * max(-stock, 0)
        stock = stock if waits else max(stock, 0)
    return cost


def textbook(demand, lead_time, order_cost):
    def order_for(week, position):
        low, high = power_approximation(demand[: HISTORY + week], lead_time, order_cost)
        return max(math.ceil(high - position), 0) if position <= low else 0

    return order_for


def monday(week):
    return MONDAY + timedelta(weeks=week - HISTORY)


@pytest.mark.parametrize("waits", [1, 0], ids=["backorders", "lost sales"])
def test_the_defaults_cost_clearly_less_than_the_textbook_on_generated_demand(sqlite_company, waits):
    company, items = sqlite_company, list(enumerate(zip(*generated(seed=0), strict=True)))
    company.configure(
        f'[planning]\nperiod = "week"\n[defaults]\nholding_cost = {HOLDING}\nshortage_cost = {SHORTAGE}\n'
        f"backorder_fraction = {waits}"
    )
    sales = (f"P{i},{monday(week)},{n}\n" for i, (demand, *_) in items for week, n in enumerate(demand))
    company.load("demand", "sku,date,quantity\n" + "".join(sales))
    terms = (f"P{i},{lead_time},{order_cost}\n" for i, (_, lead_time, order_cost, _) in items)
    company.load("products", "sku,lead_time,order_cost\n" + "".join(terms))
    company.load("stock", "sku,date,on_hand\n" + "".join(f"P{i},{MONDAY},{stock:g}\n" for i, (*_, stock) in items))

    (result,) = company.backtest("--from", MONDAY, "--orders-out", "orders.csv")
    rows = (row.split(",") for row in (company.folder / "orders.csv").read_text().splitlines()[1:])
    placed = {(sku, day): float(quantity) for _, sku, _, day, quantity, _ in rows}

    def replen(i):
        return lambda week, _: placed.get((f"P{i}", str(monday(HISTORY + week))), 0)

    ours = sum(cost_of(replen(i), *item, waits) for i, item in items)
    theirs = sum(cost_of(textbook(*item[:3]), *item, waits) for _, item in items)
    assert ours == pytest.approx(result["total"])
    assert ours < 0.9 * theirs


# Two long studies are left to `python -m benchmarks.studies`.
@pytest.mark.parametrize("name", ["vn2", "hospital", "carparts"])
def test_the_defaults_keep_their_saving_and_min_max_matches_an_independent_simulator(sqlite_company, shared_data, name):
    check_costs(load_study(sqlite_company, shared_data / name), name)


def test_a_grocers_promotions_and_prices_halve_the_cost_and_the_bounds_hold(sqlite_company, shared_data):
    study, files = next(iter(PROMOTED.items()))
    company = load_study(sqlite_company, shared_data / study.name)
    for kind, name in files.items():
        company.run("import", kind, shared_data / study.name / name)
    (result,) = company.backtest("--from", study.start, "--solver", "sampled")  # as `auto` is where sales are lost
    assert result["total"] <= 0.42 * study.textbook
    assert 0.85 <= result["forecast"]["coverage_in_promotions"] <= 0.95
    assert 0.85 <= result["forecast"]["coverage_outside_promotions"] <= 0.95


@pytest.mark.parametrize(
    ("study", "most"), [(CHAIN_AND_FOOD[0], 0.80), (CHAIN_AND_FOOD[1], 0.83)], ids=["m5", "vegetables"]
)
def test_a_warehouse_and_fresh_food_cost_clearly_less_than_the_textbook(sqlite_company, shared_data, study, most):
    solver = "sampled" if study.name == "m5" else "perishable"  # as `auto` is there, without the frontier of `tro`
    (result,) = load_study(sqlite_company, shared_data / study.name).backtest("--from", study.start, "--solver", solver)
    assert result["total"] <= most * study.textbook
