"""Orders that fill whole containers."""

from itertools import product

import numpy as np
import pytest

from replen.planning.rules.knapsack import Offer, cheapest_filling
from tests.support.rules import notes_of, rule


def test_the_packs_that_are_cheapest_to_bring_forward_fill_the_container():
    found = rule([30, 0, 0], demand=5, stock=[0, 20, 20], holding_cost=[0.5, 0.001, 0.5], container_volume=200)
    assert 198 <= found.quantity.sum() <= 200 and found.quantity[1] > 160
    assert "fill whole containers: 1 for the whole order" in " ".join(notes_of(found, 1))


def test_a_nearly_empty_last_container_is_saved():
    found = rule([120, 100], demand=2, volume=1, container_volume=200)
    assert 198 <= found.quantity.sum() <= 200 and "save a container" in " ".join(notes_of(found))


def test_what_is_needed_soon_is_not_cut_to_save_a_container():
    found = rule([110, 110], demand=10, lead_time=10, container_volume=200)
    assert 398 <= found.quantity.sum() <= 400


def test_a_container_stays_part_empty_when_no_more_would_sell_and_says_so():
    found = rule([30], demand=0.5, container_volume=1000)
    assert found.quantity[0] <= 90 and "only 9% full" in " ".join(notes_of(found))


@pytest.mark.parametrize("seed", range(12))
def test_a_filling_never_spills_and_is_as_cheap_as_a_search_finds(seed):
    random = np.random.default_rng(seed)
    offer = Offer(
        np.full((3, 1), 8.0), random.uniform(1, 5, (3, 1)), random.integers(3, 20, 3).astype(float), np.zeros(3)
    )
    every = np.array(list(product(range(9), repeat=3)), dtype=float)
    fits = every[(every @ offer.value >= 68) & (every @ offer.value <= 70.5)]
    packs = cheapest_filling(offer, 68, 70.5).packs
    assert packs @ offer.value <= 70.5
    if len(fits):
        assert packs @ offer.value >= 68 and offer.cost_of(packs) <= 1.02 * min(map(offer.cost_of, fits))
