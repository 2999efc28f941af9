from dataclasses import replace

import numpy as np

from replen.planning.policy import assign_policies
from tests.support.forecasts import chunk_of, context_after

TUNING = {
    "steady, backordered": {"planning.solver": "tro", "tro.alpha": 0.5, "planning.forecast": "smoothing"},
    "slow, backordered": {"planning.solver": "sampled"},
}
STEADY, SLOW = [5] * 20, [0] * 19 + [1]


def _assigned(demand, changes=None, tuning=None, **columns):
    chunk = chunk_of(demand, **columns)
    policies = assign_policies(chunk, replace(context_after(chunk, changes=changes), tuning=tuning or {}))
    found = {row: (one.solver, one.forecast, one.settings.tro.alpha) for one in policies for row in one.rows}
    assert sum(len(one.rows) for one in policies) == len(demand)
    return [found[row] for row in range(len(demand))]


def test_before_any_tuning_auto_is_tro_or_sampled_for_lost_sales():
    assigned = _assigned([STEADY] * 3, backorder_fraction=[1, 0, 1], stocked=[True, True, False])
    assert [solver for solver, _, _ in assigned] == ["tro", "sampled", "to-order"]


def test_each_segment_gets_what_tuning_chose_for_it():
    assigned = _assigned([STEADY, SLOW, [0, 1] * 10], tuning=TUNING)
    assert assigned == [("tro", "smoothing", 0.5), ("sampled", "auto", 0.7), ("tro", "auto", 0.7)]


def test_a_products_own_choice_and_the_settings_beat_the_tuning():
    own = {"solver": ["tro", "auto"], "forecast": ["auto", "weekday"]}
    assert _assigned([STEADY] * 2, tuning=TUNING, **own) == [("tro", "smoothing", 0.7), ("tro", "weekday", 0.5)]
    changes = {"planning.solver": "myopic", "planning.forecast": "intermittent"}
    assert _assigned([STEADY], changes, TUNING) == [("myopic", "intermittent", 0.7)]


def test_items_that_share_a_limit_stay_on_one_tro_policy():
    columns = {"backorder_fraction": [1, 1, 0]}
    together = [("tro", "auto", 0.7)] * 3
    assert _assigned([STEADY, SLOW, SLOW], tuning=TUNING, capacity=np.full(3, 50), **columns) == together
    assert _assigned([STEADY, SLOW, SLOW], {"limits.budget": 100}, TUNING, **columns) == together
