import numpy as np

from replen.arrays import Items
from replen.simulation.tuning.candidates import DEFAULT, FAVOURITE, Candidate
from replen.simulation.tuning.choice import choose
from replen.simulation.tuning.scores import Scores

LEAN = Candidate("sampled", "sampled.shortage_weight", 0.55)
SIZE = 20


def _chosen(lean_cost, favourite_cost=9.5, short_periods=(0, 0, 0), **columns):
    """The default costs 10 for each item in each block of 10 periods."""
    cost = np.stack([np.broadcast_to(one, (SIZE, 6)) for one in (10.0, favourite_cost, lean_cost)])
    misses = np.broadcast_to(np.reshape(short_periods, (3, 1, 1)), cost.shape)
    everyone = np.ones(SIZE, dtype=bool)
    scores = Scores(cost, misses, misses, np.full(cost.shape, 10), np.full(6, 10), everyone)
    return choose([DEFAULT, FAVOURITE, LEAN], scores, Items.of(SIZE, **columns), everyone)


def test_a_saving_that_holds_in_the_later_periods_is_taken():
    assert _chosen(8) == LEAN


def test_a_saving_that_the_later_periods_do_not_bear_out_is_dropped():
    assert _chosen([5, 5, 5, 5, 11, 11]) == FAVOURITE
    assert _chosen([5, 5, 5, 5, 11, 11], favourite_cost=10.5) == DEFAULT


def test_the_later_periods_cannot_choose_a_candidate():
    assert _chosen([11, 11, 11, 11, 1, 1]) == FAVOURITE


def test_a_saving_that_one_item_makes_is_put_down_to_luck():
    cost = np.full((SIZE, 6), 9.5)
    cost[0] = 1
    assert _chosen(cost) == FAVOURITE


def test_a_stated_target_is_never_traded_for_a_saving():
    assert _chosen(8, short_periods=(0.2, 0.4, 0.6), service_level=0.95) == FAVOURITE
    assert _chosen(8, short_periods=(0.2, 0.6, 0.6), fill_rate=0.95) == DEFAULT
    assert _chosen(8, short_periods=(0.2, 0.4, 0.6), service_level=0.9) == LEAN
    assert _chosen(8, short_periods=(0.2, 0.2, 0.6), service_level=[0.5] * 19 + [0.97]) == FAVOURITE
