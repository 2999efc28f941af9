"""What holds whichever rules meet in one problem."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from replen.planning.rules.apply import apply_rules
from replen.solvers.interface import Orders
from tests.support.lists import entries_of
from tests.support.rules import notes_of, problem_of


@st.composite
def cases(draw):
    size = draw(st.integers(1, 9))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))

    def pick(*values, count=size):
        return random.choice(np.array(values), count)

    supplier = pick(0, 1, 2)
    breaks = np.array([[20, 0.9], [60, 0.6]]) * np.where(pick(0, 1), 1, np.nan)[:, None, None]
    price = pick(0.37, 4, 25, np.nan)
    breaks[:, :, 1] *= np.nan_to_num(price, nan=3)[:, None]
    problem = problem_of(
        size,
        demand=pick(0, 0.05, 2, 15),
        sigma=pick(0, 0.7, 5),
        stock=pick(-10, 0, 3, 40),
        arrivals=pick(0, 0, 0, 12, count=(size, 4)),
        ordered=pick(0, 0, 0, 0, 5),
        limits={"budget": draw(st.sampled_from([None, 0, 150, 900])), "warehouse": draw(st.sampled_from([None, 120]))},
        supplier=supplier,
        location=pick(0, 0, 7),
        stocked=pick(True, True, True, False),
        lead_time=pick(0, 2, 6),
        review=pick(1, 5, count=3)[supplier],
        backorder_fraction=pick(0, 0.5, 1),
        yield_rate=pick(1, 1, 0.8),
        unit_cost=price,
        order_cost=pick(0, 3),
        moq=pick(0, 0, 7, 30),
        max_cover_days=pick(np.nan, np.nan, 3, 30),
        pack_size=pick(0.1, 1, 6),
        price_breaks=breaks,
        capacity=pick(np.nan, np.nan, 0, 25, 80, count=3)[supplier],
        minimum_order_value=pick(0, 100, 600, count=3)[supplier],
        supplier_order_cost=pick(0, 15, count=3)[supplier],
    )
    return problem, Orders(pick(0, 0.3, 5, 42.5)), pick(True, True, True, False)


def paid(items, units):
    prices = [
        [price, *(cost for quantity, cost in breaks if quantity <= line)][-1]
        for price, breaks, line in zip(items.unit_cost, entries_of(items.price_breaks), units, strict=True)
    ]
    return np.nan_to_num(units * prices)


def space_used(problem, quantity):
    """Per location and period, just after the deliveries."""
    items, stock, used = problem.items, problem.position.stock, []
    for period, arrivals in enumerate(problem.position.arrivals_over(10).T):
        stock = stock + arrivals + quantity * items.yield_rate * (items.lead_time == period)
        used.append(np.bincount(items.location, np.maximum(stock, 0) * items.volume))
        demand = problem.forecast.mean[:, period]
        stock = stock - demand + (1 - items.backorder_fraction) * np.clip(demand - stock, 0, demand)
    return np.array(used)


@settings(max_examples=300)
@given(cases())
def test_no_rule_is_broken_and_no_change_goes_unexplained(case):
    problem, orders, orderable = case
    items, ordered, limits = problem.items, problem.position.ordered, problem.settings.limits
    lines = apply_rules(*case)
    quantity, value, earlier = lines.quantity, paid(items, lines.quantity), paid(items, ordered)

    assert (quantity == np.round(np.rint(quantity / items.pack_size) * items.pack_size, 6)).all()
    assert ((quantity == 0) | ((quantity >= items.moq) & orderable)).all()
    assert np.allclose(np.nan_to_num(quantity * lines.unit_cost), value)
    if limits.budget is not None:
        assert value.sum() <= max(limits.budget - earlier.sum(), 0) + 1e-6
    if limits.warehouse is not None:
        assert (space_used(problem, quantity) <= np.maximum(space_used(problem, 0), limits.warehouse) + 1e-6).all()
    for row, need in enumerate(orders.need / items.yield_rate):
        notes, supplier = " ".join(notes_of(lines, row)), items.supplier == items.supplier[row]
        order = supplier & (items.location == items.location[row])
        rounded = np.ceil(max(need, items.moq[row]) / items.pack_size[row] - 1e-9) * items.pack_size[row] * (need > 0)
        assert "nan" not in notes
        assert notes or not orderable[row] or np.isclose(quantity[row], rounded)
        assert items.stocked[row] or quantity[row] <= rounded + 1e-9
        if quantity[row] > 0:
            assert not quantity[supplier].sum() + ordered[supplier].sum() > items.capacity[row] + 1e-6
            if (value + earlier)[order].sum() < items.minimum_order_value[row] - 1e-5:
                assert "below the supplier's minimum" in notes
                assert "to reach the supplier's minimum" not in notes
        verdicts = ("Waits", "Held back") if quantity[row] > 0 else ("Brought forward", "Raised", "Rounded", "Cut")
        assert not any(verdict in notes for verdict in verdicts)
        if quantity[row] > rounded + 1e-9:
            days = np.nan_to_num(items.max_cover_days[row], nan=180) + items.lead_time[row]
            reached = problem.position.total[row] + quantity[row] * items.yield_rate[row]
            assert reached <= days * problem.forecast.mean[row, 0] + 1e-5


@given(cases(), st.randoms(use_true_random=False))
def test_quantities_depend_neither_on_row_order_nor_on_explaining(case, random):
    problem, orders, orderable = case
    rows = np.array(random.sample(range(len(orderable)), len(orderable)))
    shuffled = apply_rules(replace(problem.take(rows), explain=False), orders.take(rows), orderable[rows])
    assert shuffled.quantity.tolist() == apply_rules(*case).quantity[rows].tolist()


@given(cases())
def test_without_overall_limits_a_supplier_is_planned_the_same_alone(case):
    problem, orders, orderable = case
    problem = replace(problem, settings=problem.settings.changed({"limits.budget": None, "limits.warehouse": None}))
    rows = problem.items.supplier == problem.items.supplier[0]
    alone = apply_rules(problem.take(rows), orders.take(rows), orderable[rows])
    assert alone.quantity.tolist() == apply_rules(problem, orders, orderable).quantity[rows].tolist()
