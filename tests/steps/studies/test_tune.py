import json

import numpy as np
import pytest

from tests.support.company import day

PAST_WEEKS, WEEKS = 40, 6
SKUS = [f"P{number:02}" for number in range(12)]


def week(offset):
    return day(7 * offset)


def load_weeks(company, kind, column, values, weeks):
    """`values` has a row per sku, and a column per week from the start of the history."""
    rows = (f"{sku},{week(n)},{own[PAST_WEEKS + n]}\n" for sku, own in zip(SKUS, values, strict=True) for n in weeks)
    company.load(kind, f"sku,date,{column}\n" + "".join(rows))


def count(company, offset, on_hand):
    rows = (f"{sku},{week(offset)},{units}\n" for sku, units in zip(SKUS, on_hand, strict=True))
    company.load("stock", "sku,date,on_hand\n" + "".join(rows))


def open_with(company, demand, until, costs):
    company.configure(f'[planning]\nperiod = "week"\n[defaults]\nlead_time = 2\norder_cost = 0\n{costs}')
    load_weeks(company, "demand", "quantity", demand, range(-PAST_WEEKS, until))
    count(company, 0, [20] * len(SKUS))
    return company


@pytest.fixture
def fading(sqlite_company):
    """One product after another stops selling, so holding less than the default does is cheaper."""
    selling = np.arange(PAST_WEEKS + WEEKS) < np.linspace(20, 60, len(SKUS))[:, None]
    demand = np.random.default_rng(0).poisson(200, selling.shape) * selling
    return open_with(sqlite_company, demand, WEEKS, "holding_cost = 1\nshortage_cost = 9")


def tune(company, *flags):
    return " ".join(company.run("tune", "--no-prefect", *flags).out.split())


def stored(company):
    return company.sql("select as_of, choices from replen_tunings")


def total(company, *flags):
    return company.backtest("--from", week(0), "--solver", "auto", *flags)[0]["total"]


def is_untuned(company):
    company.plan()
    return json.loads(company.run("runs", "--format", "json").out)[0]["untuned"]


def test_plan_uses_a_tuning_once_one_is_stored(fading):
    assert is_untuned(fading)
    untuned = fading.quantities()
    said = tune(fading, "--as-of", week(0))
    assert "Expected saving" in said and f"Stored for plans from {week(0)} on" in said
    assert not is_untuned(fading)
    tuned, (row,) = fading.quantities(), stored(fading)
    assert tuned != untuned

    chosen = json.loads(row["choices"])["steady, backordered"]
    with pytest.MonkeyPatch.context() as patch:
        for name, value in chosen.items():
            patch.setenv("REPLEN_" + name.replace(".", "__").upper(), str(value))
        fading.plan()
    assert fading.quantities() == tuned


def test_a_tuning_is_never_used_before_the_end_of_what_it_saw(fading):
    untuned = total(fading)
    assert f"Stored for plans from {week(WEEKS)} on" in tune(fading)
    tune(fading, "--as-of", day(1))
    assert total(fading) == untuned
    assert is_untuned(fading)
    tune(fading, "--as-of", week(0))
    assert total(fading) != untuned


def test_backtest_tunes_on_the_earlier_history_and_stores_nothing(fading):
    tuned = total(fading, "--tune")
    assert stored(fading) == []
    assert tuned != total(fading)
    tune(fading, "--as-of", week(0))
    assert total(fading) == tuned


def test_a_named_solver_is_not_overruled_by_a_tuning(fading):
    fading.load("products", "sku,solver\nP00,dynamic-rq")
    tune(fading, "--as-of", week(0))
    fading.plan()
    assert fading.line("P00")["solver"] == "dynamic-rq" != fading.line("P01")["solver"]


def test_too_little_history_is_explained_and_nothing_is_stored(fading):
    assert "Tuning needs 15 periods of history, and there are 5." in tune(fading, "--as-of", week(5 - PAST_WEEKS))
    assert stored(fading) == []


def test_tuning_with_no_demand_is_refused(sqlite_company):
    assert "no demand to tune on" in sqlite_company.run("tune", "--no-prefect", status=2).err


def play_weekly(demand, order_for):
    """The VN2 contest: orders take two weeks, unmet demand is lost at 1, and stock left costs 0.2."""
    on_hand, due, cost = np.full(len(SKUS), 20), [np.zeros(len(SKUS), dtype=int)] * 2, 0.0
    for offset in range(WEEKS):
        due = [*due, order_for(offset, on_hand, due)]
        net = on_hand + due.pop(0) - demand[:, PAST_WEEKS + offset]
        on_hand = np.maximum(net, 0)
        cost += 0.2 * on_hand.sum() + np.maximum(-net, 0).sum()
    return cost


def test_weekly_imports_and_plans_cost_what_the_backtest_says_and_less_than_four_weeks_of_cover(sqlite_company):
    random = np.random.default_rng(1)
    in_stock = random.random((len(SKUS), PAST_WEEKS + WEEKS)) > 0.1
    in_stock[:, PAST_WEEKS:] = True
    demand = random.poisson(random.uniform(3, 30, (len(SKUS), 1)), in_stock.shape) * in_stock
    company = open_with(sqlite_company, demand, 0, "holding_cost = 0.2\nshortage_cost = 1\nbackorder_fraction = 0")
    load_weeks(company, "availability", "in_stock", in_stock, range(-PAST_WEEKS, 0))
    tune(company)
    placed = []

    def by_replen(offset, on_hand, due):
        if offset:
            load_weeks(company, "demand", "quantity", demand, [offset - 1])
            count(company, offset, on_hand)
            lines = (
                f"W{n},{sku},{units},{week(n)},{week(n + 2)},{week(n + 2) if n + 2 < offset else ''}\n"
                for n, sku, units in placed
            )
            company.load(
                "purchase-orders", "order_id,sku,quantity,ordered_date,due_date,received_date\n" + "".join(lines)
            )
        assert company.plan(week(offset)).err.count("Warning") == 0
        ordered = company.quantities()
        placed.extend((offset, sku, units) for sku, units in ordered.items())
        return np.array([int(ordered.get(sku, 0)) for sku in SKUS])

    def by_cover(offset, on_hand, due):
        latest = slice(PAST_WEEKS + offset - 13, PAST_WEEKS + offset)
        mean = demand[:, latest].mean(axis=1, where=in_stock[:, latest])
        return np.maximum(np.rint(4 * mean - on_hand - sum(due)), 0)

    cost = play_weekly(demand, by_replen)
    assert cost < play_weekly(demand, by_cover)
    load_weeks(company, "demand", "quantity", demand, [WEEKS - 1])
    assert total(company) == pytest.approx(cost)
