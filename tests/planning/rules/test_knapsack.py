from itertools import product

import numpy as np
import pytest

from replen.planning.rules import knapsack
from replen.planning.rules.knapsack import Offer, cheapest_filling


def random_offer(seed, lines=4):
    random = np.random.default_rng(seed)
    offer = Offer(
        packs=random.integers(1, 3, (lines, 3)).astype(float),
        cost=np.cumsum(random.uniform(0.5, 3, (lines, 3)), axis=1),
        value=random.uniform(3, 30, lines).round(2),
        opening=random.integers(0, 4, lines).astype(float),
    )
    return offer, random.uniform(0.05, 0.7) * offer.packs.sum(axis=1) @ offer.value


@pytest.mark.parametrize("seed", range(40))
def test_the_filling_is_within_a_percent_of_brute_force(seed, capfd):
    offer, target = random_offer(seed)
    costs = [np.append(0, np.cumsum(np.repeat(c, p.astype(int)))) for c, p in zip(offer.cost, offer.packs, strict=True)]
    counts = [[0, *range(max(int(least), 1), len(cost))] for least, cost in zip(offer.opening, costs, strict=True)]
    feasible = {
        packs: sum(cost[n] for cost, n in zip(costs, packs, strict=True))
        for packs in product(*counts)
        if np.dot(packs, offer.value) >= target
    }
    assert feasible[tuple(cheapest_filling(offer, target).packs)] <= 1.0102 * min(feasible.values())
    assert capfd.readouterr() == ("", "")


def test_a_search_that_runs_out_of_work_still_covers_and_says_so(monkeypatch):
    monkeypatch.setattr(knapsack, "_WORK_LIMIT", 0.0)
    offer, target = random_offer(1)
    found = cheapest_filling(offer, target)
    assert found.stopped_early
    assert found.packs @ offer.value >= target
