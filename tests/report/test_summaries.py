from types import SimpleNamespace

import pytest

from replen.report.priority import by_priority
from replen.report.saving import Saving, saving_of
from replen.report.suppliers import supplier_totals


def line(number, status="order-today", quantity=1, value=1.0, supplier="Acme"):
    return SimpleNamespace(
        recommendation_id=number, status=status, quantity=quantity, value=value, supplier=supplier, approved=False
    )


def test_no_status_and_no_large_order_is_crowded_out():
    lines = [line(0, "fine", 0), *(line(number, "excess", 0) for number in range(1, 50))]
    lines += [*map(line, range(50, 98)), line(98, value=900.0), line(99, "out-of-stock", 0)]
    ranked = [one.recommendation_id for one in by_priority(lines)]
    assert set(ranked[:4]) == {1, 50, 98, 99}
    assert ranked[-1] == 0
    assert sorted(ranked) == list(range(100))


def test_small_suppliers_share_one_row_and_nothing_is_lost():
    totals = supplier_totals([line(number, value=number or None, supplier=f"S{number}") for number in range(40)])
    assert (totals[0].name, totals[-1].name, totals[-1].unpriced) == ("S39", "25 other suppliers", 1)
    assert (sum(one.value for one in totals), sum(one.lines for one in totals)) == (780, 40)


@pytest.mark.parametrize(
    ("totals", "expected"),
    [
        ({"min-max": 100, "auto": 80}, Saving("auto", "min-max", 20, 0.2, (17, 21))),
        ({"auto": 80, "min-max": 100}, Saving("auto", "min-max", 20, 0.2, (19, 23))),
        ({"min-max": 100, "auto": 125}, Saving("auto", "min-max", -25, -0.25, (-28, -24))),
        ({"myopic": 900, "sampled": 100, "tro": 80}, Saving("tro", "sampled", 20, 0.2, ("sampled", "tro"))),
        ({"auto": 80}, None),
    ],
)
def test_the_saving_is_against_todays_practice_or_else_the_runner_up(totals, expected):
    first = next(iter(totals.values()))
    solvers = [
        {
            "solver": name,
            "total": total,
            "against_first": {"total": {"low": total - first - 1, "high": total - first + 3}},
        }
        for name, total in totals.items()
    ]
    assert saving_of({"solvers": solvers}, lambda *pair: pair) == expected
