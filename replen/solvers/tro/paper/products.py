"""The inputs of Problem 14, in the paper's terms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Ints
from replen.errors import InvalidInput
from replen.messages.rule_notes import BUDGET, CAPACITY, WAREHOUSE
from replen.solvers.tro.engines.limits import Limits, LimitUse
from replen.solvers.tro.engines.model import Model
from replen.solvers.tro.paper.checks import numbers, whole_numbers

MOST_PERIODS = 1100


@dataclass(frozen=True, slots=True, init=False)
class Products:
    """Products over a horizon (Lim and Wang 2017, section 2).

    `mean` has a row per product and a column per period; one product may be a plain list. Bounds and costs are
    broadcast to it, so a list is a value per period and a column is a value per product.
    """

    mean: Floats  # d̂, the reference value
    lower: Floats
    upper: Floats
    holding_cost: Floats  # h, per unit and period
    shortage_cost: Floats  # b, per unit and period of backlog
    order_cost: Floats  # A, in the period in which the order is placed
    unit_cost: Floats  # c, likewise
    lead_time: Ints  # l, one per product, as are the next two
    stock: Floats  # y, negative for a backlog
    volume: Floats  # warehouse space per unit
    arrivals: Floats  # open orders received at the start of each period

    def __init__(
        self,
        mean: ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        holding_cost: ArrayLike,
        shortage_cost: ArrayLike,
        order_cost: ArrayLike = 0.0,
        unit_cost: ArrayLike = 0.0,
        lead_time: ArrayLike = 0,
        stock: ArrayLike = 0.0,
        volume: ArrayLike = 1.0,
        arrivals: ArrayLike = (),
    ) -> None:
        shape = np.atleast_2d(numbers("mean", mean)).shape
        if len(shape) > 2 or 0 in shape or shape[1] > MOST_PERIODS:
            raise InvalidInput(f"mean must have a row per product and 1 to {MOST_PERIODS} periods, not shape {shape}")
        by_period = {"mean": mean, "lower": lower, "upper": upper, "order_cost": order_cost, "unit_cost": unit_cost}
        by_period |= {"holding_cost": holding_cost, "shortage_cost": shortage_cost}
        due = np.atleast_2d(numbers("arrivals", arrivals))[:, : shape[1]]
        by_period["arrivals"] = np.pad(due, ((0, 0), (0, shape[1] - due.shape[1])))
        for name, given in by_period.items():
            object.__setattr__(self, name, numbers(name, given, shape))
        object.__setattr__(self, "lead_time", whole_numbers("lead_time", lead_time, shape[:1]))
        object.__setattr__(self, "stock", numbers("stock", stock, shape[:1], least=-np.inf))
        object.__setattr__(self, "volume", numbers("volume", volume, shape[:1]))
        outside = np.argwhere((self.lower > self.mean) | (self.mean > self.upper))
        if len(outside):
            raise InvalidInput(f"mean is not between lower and upper at [{outside[0, 0]}, {outside[0, 1]}]")

    def __len__(self) -> int:
        return len(self.mean)

    @property
    def periods(self) -> int:
        return int(self.mean.shape[1])


def placed_in(products: Products) -> Ints:
    """For each period of arrival, the period in which the order is placed; negative where that is past."""
    return np.arange(products.periods) - products.lead_time[:, None]


def by_period_placed(products: Products, by_arrival: Floats) -> Floats:
    """Moves each column back by its product's lead time."""
    arrives = np.arange(products.periods) + products.lead_time[:, None]
    moved = np.take_along_axis(by_arrival, arrives.clip(max=products.periods - 1), axis=1)
    return np.where(arrives < products.periods, moved, 0)


def model_of(products: Products) -> Model:
    placed = placed_in(products)
    order_cost, unit_cost = (
        np.take_along_axis(cost, placed.clip(min=0), axis=1) for cost in (products.order_cost, products.unit_cost)
    )
    return Model(
        net_demand=np.cumsum(products.mean - products.arrivals, axis=1) - products.stock[:, None],
        below=np.cumsum(products.mean - products.lower, axis=1),
        above=np.cumsum(products.upper - products.mean, axis=1),
        holding_cost=products.holding_cost,
        shortage_cost=products.shortage_cost,
        order_cost=np.where(placed >= 0, order_cost, np.inf),
        unit_cost=unit_cost,
        steps=np.full(len(products), products.periods),
        largest_order=np.full(len(products), np.inf),
    )


def limits_of(
    products: Products,
    groups: Ints,
    capacity: ArrayLike | None = None,
    budget: ArrayLike | None = None,
    warehouse: ArrayLike | None = None,
) -> Limits:
    """Each group has these limits to itself. They are broadcast to (groups, periods)."""
    limits, placed, model = Limits.none(), placed_in(products), model_of(products)
    shape = (int(groups.max()) + 1, products.periods)
    steps = np.broadcast_to(np.arange(products.periods), placed.shape)
    for limit, given, weight in ((CAPACITY, capacity, np.ones(placed.shape)), (BUDGET, budget, model.unit_cost)):
        if given is not None:
            constraint = np.where(placed >= 0, groups[:, None] * products.periods + placed, -1)
            room = numbers(limit.code, given, shape, unlimited=True)
            limits = limits.adding(LimitUse(limit, constraint, steps, weight), room.ravel())
    if warehouse is not None:
        # Stock is counted just after each period's receipts, at mean demand.
        free = model.net_demand - products.mean
        weight = np.broadcast_to(products.volume[:, None], placed.shape)
        room = numbers("warehouse", warehouse, shape, unlimited=True)
        np.subtract.at(room, groups, np.maximum(-free, 0) * weight)
        constraint = np.where(placed >= 0, groups[:, None] * products.periods + steps, -1)
        limits = limits.adding(LimitUse(WAREHOUSE, constraint, steps, weight, np.maximum(free, 0)), room.ravel())
    return limits
