"""Which of an item's suppliers is its usual one in this period, which the fast one, and which the next best."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from replen.arrays import CapacityChanges, Floats, Ints, Items, Mask, Sources
from replen.per_item import end_to_end
from replen.planning.rules.exposure import demand_within
from replen.planning.rules.schedule import is_shut, next_order_day
from replen.solvers.interface import Problem
from replen.tolerances import SUM_NOISE


@dataclass(frozen=True, slots=True)
class Roles:
    """Each role is a row of `terms` for every item. An item with nobody in a role has its usual supplier there."""

    terms: Items  # of the items' own suppliers, and then of their sources
    number: Ints  # as in `Plan.source`
    order_day: Mask
    usual: Ints
    fast: Ints
    next_best: Ints
    stands_in: Mask  # by item: the cheapest is shut

    @classmethod
    def of(cls, problem: Problem, sources: Sources) -> Self:
        size, calendar, period = len(problem.items), problem.calendar, problem.period
        terms: Items = end_to_end([problem.items, sources.terms], [size, len(sources.row)])
        item = np.concatenate([np.arange(size), sources.row])
        number = np.concatenate([np.zeros(size, dtype=np.int64), sources.number])
        order_day = calendar.period_of(next_order_day(terms, calendar, period)) == period
        cost = _cost_per_unit(problem, terms, item)

        def best(allowed: Mask, key: Floats, otherwise: Ints) -> Ints:
            ranked = np.lexsort((number, terms.lead_time, key, ~allowed, item))
            first = ranked[np.searchsorted(item[ranked], np.arange(size))]
            return np.where(allowed[first], first, otherwise)

        cheapest = best(np.ones(len(item), dtype=bool), cost, np.arange(size))
        shut = is_shut(terms, calendar, period)
        usual = best(~shut & shut[cheapest][item] & (terms.lead_time < terms.lead_time[cheapest][item]), cost, cheapest)
        sooner = terms.lead_time[usual][item] - terms.lead_time
        fast = best(order_day & (sooner > 0), (cost - cost[cheapest][item] + SUM_NOISE) / np.maximum(sooner, 1), usual)
        next_best = best(order_day & (usual[item] != np.arange(len(item))), cost, usual)
        return cls(terms, number, order_day, usual, fast, next_best, usual != cheapest)

    def for_solvers(self, problem: Problem) -> Problem:
        """A solver that knew the capacity would ration by itself, and hide what another supplier could make up."""
        items, free = self.terms.take(self.usual), self.next_best != self.usual
        changes = CapacityChanges.gather([(~free, items.capacity_changes.take(~free))], len(items))
        items = items.replace(capacity=np.where(free, np.nan, items.capacity), capacity_changes=changes)
        return replace(problem, items=items, fast=self.terms.take(self.fast))


def _cost_per_unit(problem: Problem, terms: Items, item: Ints) -> Floats:
    """The price, with the ordering, the holding and the waste that the supplier's lots bring."""
    span = np.zeros(len(problem.items), dtype=np.int64)
    np.maximum.at(span, item, terms.lead_time + terms.review)
    rate = demand_within(problem, item, np.zeros_like(item), span[item, None])[:, 0] / span[item]
    rate, ordering = np.maximum(rate, 1 / problem.calendar.periods_per_year), terms.order_cost
    ordering = ordering + problem.settings.sampled.supplier_cost_share * terms.supplier_order_cost
    lot = np.maximum(np.sqrt(2 * ordering * rate / terms.holding_cost), terms.smallest_order)
    sold = np.fmin(rate * terms.shelf_life / lot, 1)
    price = np.nan_to_num(terms.price_at(lot)) / terms.yield_rate + np.nan_to_num(terms.waste_cost) * (1 / sold - 1)
    return np.asarray((price + ordering / lot + terms.holding_cost * lot / (2 * rate)).round(9))
