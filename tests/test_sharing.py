import itertools

import numpy as np
import pytest

from replen.arrays import Items
from replen.settings import Settings
from replen.sharing import all_stand_alone, gamma_groups, planning_groups, solved_together

SUPPLIER, LOCATION = np.array([0, 0, 1, 1, -1, -1]), np.array([0, 1, 0, 1, 0, 1])


@pytest.mark.parametrize(
    ("budget", "warehouse", "gamma", "capacity"),
    list(itertools.product([None, 9], [None, 9], ["item", "supplier", "all"], [False, True])),
)
def test_items_that_depend_on_each_other_are_never_split(budget, warehouse, gamma, capacity):
    settings = Settings(limits={"budget": budget, "warehouse": warehouse}, tro={"gamma": gamma})
    limited = (SUPPLIER == 0) & capacity
    groups, gammas = planning_groups(SUPPLIER, LOCATION, limited, settings), gamma_groups(SUPPLIER, settings)
    items = Items.of(6, supplier=SUPPLIER, location=LOCATION, capacity=np.where(limited, 50, np.nan))
    for one, other in itertools.combinations(range(6), 2):
        same_place, same_capacity = LOCATION[one] == LOCATION[other], limited[one] and limited[other]
        if budget or (warehouse and same_place) or same_capacity or gammas[one] == gammas[other]:
            assert groups[one] == groups[other] and solved_together(items, settings)[[one, other]].all()
    assert all_stand_alone(settings, supplier_rules=capacity) == (len(set(groups)) == 6)
