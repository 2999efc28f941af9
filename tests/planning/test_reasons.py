import re
from decimal import Decimal

import numpy as np
import pytest

from replen.arrays import Forecast, Items, Position
from replen.messages import Message
from replen.periods import Calendar
from replen.planning.assessment import PastYear, assess
from replen.planning.breakdown import break_down
from replen.planning.context import Context, Policy
from replen.planning.costs import complete_costs
from replen.planning.reasons import reasons
from replen.planning.rules.schedule import scheduled
from replen.planning.step import Prepared, recommend
from replen.registry import SOLVERS
from replen.settings import Settings
from replen.solvers.interface import Orders, Solver
from replen.solvers.registry import solver_named
from tests.support.company import MONDAY

EVERY_DAY, WEEKDAYS = Calendar(), Calendar("day", (0, 1, 2, 3, 4))
WEDNESDAY = 0b100
NUMBER = r"(\d+(?:\.\d+)?)"
OTHERS = {
    "need-alone": Solver(lambda given: Orders(np.maximum(1.5 * given.protected_demand - given.position.total, 0))),
    "noting": Solver(
        lambda problem: Orders(
            np.array([70.0]),
            {"gap": np.array([np.nan]), "quantity": np.array([1.0]), "stock": np.array([2.0])},
            {Message("own", "Its gap is {gap}."): np.array([True])},
        )
    ),
}


@pytest.fixture(autouse=True)
def solvers_from_other_packages(monkeypatch):
    monkeypatch.setattr("replen.planning.solving.solver_named", lambda name: OTHERS.get(name) or solver_named(name))


def planned(solver, position, demand=10.0, sigma=0.0, calendar=EVERY_DAY, limits=None, **columns):
    """Each item's reason, status and quantity."""
    size, settings, period = len(position.stock), Settings(limits=limits or {}), calendar.period_on(MONDAY)
    items = complete_costs(Items.of(size, **({"lead_time": 3, "unit_cost": 10} | columns)), settings, calendar)[0]
    items, order_day = scheduled(items, calendar, period)
    forecast = Forecast.of(np.outer(np.full(size, demand), np.ones(450)), np.full(size, sigma)[:, None])
    prepared = Prepared(items, order_day, forecast, [Policy(np.arange(size), solver, "", settings)])
    plan = recommend(prepared, position, Context(settings, calendar, period))
    past = PastYear(np.ones(size), np.full(size, "X", dtype=object), np.zeros(size, dtype=bool))
    assessment = assess(items, plan, past, np.zeros((2, size)), calendar)
    sums = break_down(items, forecast, position, plan, calendar, period)
    given = {"largest_order": np.full(size, np.nan), "source": np.full(size, "", dtype=object)}
    texts = reasons(items, plan, sums, assessment, given, calendar, MONDAY)
    return list(zip(texts, assessment.status, plan.quantity, strict=True))


def reason(solver, stock, arrivals=None, **facts):
    return planned(solver, Position.of(stock, arrivals), **facts)[0][0]


def redone(text):
    """The quantity at which a reader arrives, from the words alone and in exact decimals."""

    def read(pattern):
        found = re.search(pattern.replace("#", NUMBER), text)
        return Decimal(found[1]) if found else 0

    wanted = read("(?:sell about|are due) #") + read("keep # as safety stock") - read("accept being # short")
    running = wanted - read("You have #") + read("owe customers #") - read("and (?:have )?# on order")
    assert running == (-read("leaves # to spare") or read("That leaves #")), text
    if "reorder point is" in text:
        assert wanted == read("reorder point is #") - read("reorder point is -#"), text
    ending = re.search(r"That leaves .*?\.(?!\d)( The order becomes .*?\.(?!\d))?", text)[0]
    if re.search("to buy later|uncovered|to spare\\.$", ending):
        return 0
    steps = "raised to|lowered to|rounded up to|rounded down to|smallest order of|takes|time to order|order of|becomes"
    for step, figure in re.findall(f"({steps}) {NUMBER}", ending):
        if step.startswith(("raised", "rounded up", "smallest")):
            assert Decimal(figure) > running, text
        if step.startswith(("lowered", "rounded down")):
            assert Decimal(figure) < running, text
        running = Decimal(figure)
    if pack := read("in packs of #"):
        assert read("(?:rounded \\w+ to|takes) #") % pack == 0, text
    return running


def assorted(seed, size, shared):
    """Items of every sort, in every state. With `shared`, their suppliers have terms and their orders a limit."""
    random = np.random.default_rng(seed)

    def one_of(*values):
        return random.choice(values, size)

    demand, supplier = one_of(0, 0.02, 0.7, 6.3, 41.7, 900), random.integers(4, size=size)
    arrivals = np.zeros((size, 40))
    arrivals[np.arange(size), one_of(0, 2, 9, 39)] = one_of(0, 0, 2.37, 20) * demand
    stock = (one_of(-2, 0, 1, 6, 12, 90) * (demand + 0.4)).round(1)
    position = Position.of(np.where(random.random(size) < 0.7, stock.round(), stock), arrivals)
    facts = {
        "demand": demand,
        "sigma": np.sqrt(demand) * one_of(0, 1, 3),
        "lead_time": one_of(0, 1, 4, 8),
        "unit_cost": one_of(0.1, 10),
        "order_cost": one_of(0, 15),
        "shortage_cost": one_of(np.nan, 30),
        "backorder_fraction": one_of(0, 0.5, 1, 1),
        "pack_size": one_of(0.25, 1, 1, 24),
        "moq": one_of(0, 0, 50),
        "yield_rate": one_of(1, 1, 0.9),
        "backorder_cost": one_of(np.nan, 5),
        "kit_holding_cost": 0.1,
        "min_stock": 8 * demand,
        "max_stock": 20 * demand + 3,
        "price_breaks": [[200, 0.09]],
    }
    if shared:
        facts |= {
            "supplier": supplier,
            "minimum_order_value": np.array([0, 0, 1e6, 9000])[supplier],
            "supplier_order_cost": np.array([0, 80, 0, 0])[supplier],
            "order_days": np.array([WEDNESDAY, 127, 127, 127])[supplier],
            "limits": {"budget": 1500.0 * size},
        }
    return position.replace(decided=random.random(size) < 0.05), facts


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("solver", [*SOLVERS, "to-order", "need-alone"])
def test_every_reason_is_finite_gives_one_verdict_and_adds_up_to_its_quantity(solver, shared):
    position, facts = assorted(seed=7, size=24 if solver in ("stochastic-dp", "tro-paper") else 120, shared=shared)
    lines = planned(solver, position, stocked=solver != "to-order", **facts)
    lines = [(text, quantity) for text, _, quantity in lines if not text.startswith("Not planned.")]
    assert {bool(quantity) for _, quantity in lines} == {True, False}
    for text, quantity in lines:
        assert not re.search(r"\b(nan|inf)\b|[?{}]", text.lower()), text
        assert "safety stock" in text and "calendar day" in text, text
        assert redone(text) == Decimal(f"{quantity:.6f}"), text
        if quantity:
            assert Decimal(re.match(rf"Order {NUMBER}, due \d+ June\. ", text)[1]) == redone(text), text
            assert not re.search("Waits|never orders|No review is due|to buy later", text), text
        else:
            assert text.startswith("No order. ") and not re.search("Brought forward|this order|Raised", text), text


def test_a_reason_reads_as_a_sum():
    position = {"stock": 12, "arrivals": [0, 5], "calendar": WEEKDAYS}
    assert reason("min-max", **position, min_stock=55, max_stock=100, pack_size=24) == (
        "Order 96, due 6 June. You will sell about 40 in the 4 working days before the next order can arrive, and keep"
        " 15 as safety stock, so the reorder point is 55. You have 12 and 5 on order. That leaves 38, raised to 83 to"
        " reach the maximum of 100, then rounded up to 96 in packs of 24. This takes stock past the maximum of 100."
        " Expect to be 13 short before this order can arrive."
    )


def test_a_lot_says_how_much_longer_it_lasts():
    # The economic lot is the root of 2 * 10 a day * 20 an order / 0.01 a day.
    text = reason("dynamic-rq", 35, order_cost=20, holding_cost=0.01)
    assert "That leaves 5, raised to 200 so that one order lasts a further 19 calendar days." in text


def test_a_lot_that_outlasts_the_year_says_so_however_long_the_forecast_is():
    # It lasts 400 days, and the forecast has 450.
    assert "raised to 4000 so that one order lasts more than a year." in reason(
        "dynamic-rq", 35, order_cost=8000, holding_cost=0.01
    )


def test_a_solver_that_gives_only_a_need_has_its_safety_stock_inferred():
    assert "sell about 40 in the 4 calendar days" in (text := reason("need-alone", 35))
    assert text.endswith("and keep 20 as safety stock. You have 35 and nothing on order. That leaves 25.")
    assert reason("need-alone", 99).endswith(
        "fixed safety stock. You have 99 and nothing on order. That leaves 59 to spare."
    )


def test_a_solvers_figures_fill_its_own_notes_alone():
    text = reason("noting", 5)
    assert text.startswith("Order 70, ") and "You have 5 " in text
    assert text.endswith("Its gap is ?. Expect to be 25 short before this order can arrive.")


def test_one_items_late_order_changes_no_shortage_before_arrival():
    arrivals = np.zeros((2, 21))
    arrivals[0, 20] = 500
    (late, *_), (other, *_) = planned("tro", Position.of([5, 12], arrivals))
    assert "Expect to be 25 short before this order can arrive." in late
    assert "nothing on order for that time; 500 will come later." in late
    assert "Expect to be 18 short before this order can arrive." in other


def test_lost_sales_are_not_ordered():
    text = reason("tro", 5, backorder_fraction=0)
    assert "sell about 15 in the 4 calendar days" in text
    assert "Expect to lose sales of another 25 before this order can arrive." in text


def test_a_line_that_is_brought_forward_does_not_also_wait():
    facts = {"supplier": 0, "pack_size": [1, 192], "shortage_cost": [50, 0.05], "sigma": 3, "max_stock": [60, np.nan]}
    position = Position.of([0, 40])
    assert "Waits: ordering a lot of 192" in planned("tro", position, **facts)[1][0]
    text, _, quantity = planned("tro", position, minimum_order_value=2400, **facts)[1]
    assert quantity == 192 and "Brought forward" in text and "Waits" not in text


def test_an_order_with_no_forecast_claims_no_cover():
    text = reason("min-max", 3, demand=0, min_stock=5, max_stock=20)
    assert "You expect no sales" in text and "year" not in text and "lasts" not in text


@pytest.mark.parametrize("obstacle", [{"order_days": WEDNESDAY}, {"limits": {"budget": 0}}, {"capacity": 0}])
@pytest.mark.parametrize("solver", ["tro", "dynamic-rq"])
def test_an_item_that_needs_an_order_is_not_fine_while_it_has_to_wait(solver, obstacle):
    stock = 55 if "order_days" in obstacle else 35
    lines = planned(solver, Position.of([stock, 200]), sigma=4, supplier=0, **obstacle)
    assert [(status, quantity) for _, status, quantity in lines] == [("waiting", 0), ("fine", 0)]
