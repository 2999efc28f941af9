"""Problem 14 in the form that both engines solve."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask, PerItem


@dataclass(frozen=True, slots=True)
class Model(PerItem):
    """Matrices are (items, steps). A step is one period or several, and an order belongs to the step of its arrival.

    Past an item's own `steps`, holding and shortage cost nothing and no order can arrive.
    """

    net_demand: Floats  # D_t: demand up to the step, less stock and open orders received by then
    below: Floats  # ZL_t: how far demand up to the step can fall short of that at γ = 1
    above: Floats  # ZU_t: how far it can exceed it
    holding_cost: Floats
    shortage_cost: Floats
    order_cost: Floats  # infinite where no order can arrive
    unit_cost: Floats
    steps: Ints
    largest_order: Floats  # a capacity that the item has to itself, the same in every step; else infinite

    def __len__(self) -> int:
        return len(self.steps)

    def first_steps(self, count: int) -> "Model":
        matrices = (name for name in self.__slots__ if getattr(self, name).ndim == 2)
        return self.replace(**{name: getattr(self, name)[:, :count] for name in matrices})

    def closed_at(self, steps: Mask) -> "Model":
        """The model in which no order can arrive in these steps."""
        return self.replace(order_cost=np.where(steps, np.inf, self.order_cost))

    def best_totals(self, gamma: Floats) -> Floats:
        """K_t: the total of new orders at which each step's worst case costs least."""
        imbalance = self.shortage_cost * self.above - self.holding_cost * self.below
        weight = self.holding_cost + self.shortage_cost
        return np.asarray(self.net_demand + gamma[:, None] * imbalance / np.where(weight > 0, weight, 1))

    def worst_case_cost(self, orders: Floats, gamma: Floats) -> Floats:
        """Each item's cost over all its steps, if demand in each is the worst that γ allows."""
        stock = np.cumsum(orders, axis=1) - self.net_demand
        holding = self.holding_cost * (stock + gamma[:, None] * self.below)
        shortage = self.shortage_cost * (gamma[:, None] * self.above - stock)
        buying = np.where(orders > 0, self.order_cost, 0) + self.unit_cost * orders
        return np.asarray((buying + np.maximum(holding, shortage)).sum(axis=1))


@dataclass(frozen=True, slots=True)
class Plans(PerItem):
    """The cheapest orders at a given γ."""

    orders: Floats  # (items, steps)
    cost: Floats  # in the worst case
    gap: Floats  # the share by which the items solved together may cost more than the optimum
    timed_out: Mask

    @classmethod
    def exact(cls, orders: Floats, cost: Floats) -> "Plans":
        return cls(orders, cost, np.zeros(len(cost)), np.zeros(len(cost), dtype=bool))

    def put(self, rows: Ints, other: "Plans") -> None:
        """Overwrites these rows in place."""
        self.orders[rows, : other.orders.shape[1]], self.cost[rows] = other.orders, other.cost
        self.gap[rows], self.timed_out[rows] = other.gap, other.timed_out
