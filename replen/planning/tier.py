"""Some items that are planned at once, with all that their solvers and the supplier rules read."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, PerItem, Sources
from replen.planning.ages import with_fresh_stock, without_unsold
from replen.planning.context import Policy, policies_of
from replen.planning.doubts import Doubts
from replen.solvers.interface import Orders, Problem

_TERMS = ("holding_cost", "shortage_cost", "backorder_fraction", "service_level", "fill_rate", "shortage_derived")


@dataclass(frozen=True, slots=True)
class Echelon(PerItem):
    """An item of a network, as the single item that a solver can plan."""

    costs: Items  # only its costs and targets count
    forecast: Forecast
    added: Floats  # to the item's own stock
    cushion: Floats  # as in `Grounds`
    is_warehouse: Mask

    def of(self, problem: Problem) -> Problem:
        return replace(
            problem,
            items=problem.items.replace(**{name: getattr(self.costs, name) for name in _TERMS}),
            forecast=self.forecast,
            position=problem.position.replace(stock=problem.position.stock + self.added),
        )

    def in_own_stock(self, orders: Orders, problem: Problem) -> Orders:
        """A solver's levels for `of(problem)`, as those of `problem` itself."""
        if not self.is_warehouse.any():
            return orders
        more = self.of(problem).protected_demand - problem.protected_demand - self.added
        levels = ("order_up_to", "fast_level")
        return orders.replace(
            figures={name: one - self.added if name in levels else one for name, one in orders.figures.items()},
            reorder_point=None if orders.reorder_point is None else orders.reorder_point - self.added,
            safety_stock=None if orders.safety_stock is None else orders.safety_stock + more,
        )


@dataclass(frozen=True, slots=True)
class Tier:
    problem: Problem
    order_day: Mask
    policies: list[Policy]
    sources: Sources | None = None  # with this period's lead times
    doubts: Doubts | None = None
    echelon: Echelon | None = None  # None outside a network

    def __len__(self) -> int:
        return len(self.order_day)

    def take(self, rows: Ints) -> Self:
        """`rows` must rise."""
        if len(rows) == len(self):
            return self
        parts = {
            name: one.take(rows) for name in ("problem", "sources", "doubts", "echelon") if (one := getattr(self, name))
        }
        return replace(
            self, order_day=self.order_day[rows], policies=policies_of(self.policies, rows, len(self)), **parts
        )

    def without_unsold(self) -> Self:
        """Stock that will expire unsold is no supply."""
        problem = self.problem
        if not (problem.items.expires.any() and problem.forecast.mean.size):
            return self
        dated, year = with_fresh_stock(problem.position, problem.items), int(problem.calendar.periods_per_year)
        usable = without_unsold(dated, problem.items, np.ascontiguousarray(problem.forecast.mean), year)
        return replace(self, problem=replace(problem, position=usable, dated=dated))

    def with_changes(self, changes: dict[str, None]) -> Self:
        """To the settings. Policies that shared theirs still do."""
        every = [self.problem.settings, *(one.settings for one in self.policies)]
        changed = {key: one.changed(changes) for key, one in {id(one): one for one in every}.items()}
        return replace(
            self,
            problem=replace(self.problem, settings=changed[id(self.problem.settings)]),
            policies=[replace(one, settings=changed[id(one.settings)]) for one in self.policies],
        )


def with_baseline(forecasts: list[Forecast]) -> list[Forecast]:
    """So that they can be gathered: if one has a baseline, all do."""
    if not any(one.baseline for one in forecasts):
        return forecasts
    return [one.replace(baseline=one.baseline or one) for one in forecasts]
