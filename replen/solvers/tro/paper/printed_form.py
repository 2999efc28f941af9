"""Problem 14's constraints as the paper prints them, with γ as a variable. Sections 7.1 and 7.2 build on these."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.solvers.tro.engines.facility_location import add_limits
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.programme import Programme
from replen.solvers.tro.paper.products import Products, by_period_placed, model_of, placed_in
from replen.tolerances import PROGRAMME_NOISE


class PrintedForm:
    """Adds orders and the worst cases θ to a programme. `gamma` names a variable for each product and period."""

    def __init__(
        self, programme: Programme, products: Products, gamma: Ints, limits: Limits, cost_weight: float = 0.0
    ) -> None:
        """`cost_weight` is the weight of the total cost in the objective."""
        self._programme, self._products, self._limits = programme, products, limits
        model = self._model = model_of(products)
        self._possible = possible = np.isfinite(model.order_cost)
        self._fixed = np.where(possible, model.order_cost, 0)
        largest = np.maximum((model.net_demand + model.above).max(axis=1, keepdims=True), 0)
        self._orders = programme.variables(cost_weight * model.unit_cost, largest * possible)
        self._placed = programme.variables(cost_weight * self._fixed, 1, whole=True)
        self._worst = programme.variables(np.full(possible.shape, cost_weight))
        links = programme.constraints(np.zeros(possible.shape))
        programme.add(links, self._orders)
        programme.add(links, self._placed, -largest)
        add_limits(programme, limits, self._orders)

        so_far = np.tri(products.periods)
        gamma = np.broadcast_to(gamma, possible.shape)
        for cost, sign, reach in (
            (products.holding_cost, 1, products.mean - products.lower),
            (products.shortage_cost, -1, products.upper - products.mean),
        ):
            bounds = programme.constraints(sign * cost * model.net_demand)
            programme.add(bounds[:, :, None], self._orders[:, None], sign * cost[:, :, None] * so_far)
            programme.add(bounds[:, :, None], gamma[:, None], cost[:, :, None] * so_far * reach[:, None])
            programme.add(bounds, self._worst, -1)

    def keep_cost_within(self, constraints: Ints) -> None:
        """Charges each period's cost to its constraint. An order is paid for in the period in which it is placed."""
        constraints = np.broadcast_to(constraints, self._products.periods)
        paying = np.where(self._possible, constraints[placed_in(self._products).clip(min=0)], -1)
        self._programme.add(paying, self._placed, self._fixed)
        self._programme.add(paying, self._orders, self._model.unit_cost)
        self._programme.add(constraints, self._worst)

    def orders(self, values: Floats) -> Floats:
        """The orders in a solution of the programme, by the period in which they are placed."""
        real = (values[self._placed] > 0.5) & (values[self._orders] > PROGRAMME_NOISE)
        return by_period_placed(self._products, self._limits.cut_to_fit(np.where(real, values[self._orders], 0)))
