"""The (r_k, Q) policy for one item."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Forecast
from replen.messages import solver_notes
from replen.solvers.reorder_point import checks
from replen.solvers.reorder_point.lots import economic_lot, lots_to_cover
from replen.solvers.reorder_point.windows import demand_over, with_yield

Variant = Literal["lots", "single-lot", "order-up-to"]


@dataclass(frozen=True, slots=True)
class Policy:
    reorder_point: float  # r_k
    safety_stock: float
    lot: float  # Wilson's quantity, which is meant to arrive
    lot_to_request: float  # the same, allowing for the mean yield
    warnings: tuple[str, ...] = ()

    def order(self, position: float, variant: Variant = "lots") -> float:
        """What to request at this inventory position. The paper orders a `single-lot`."""
        checks.one_of(Variant, variant=variant)
        gap = self.reorder_point - position
        lots = float(lots_to_cover(gap, self.lot)) if self.lot else 0.0
        if not lots:
            return 0.0
        if variant == "order-up-to":
            return gap + self.lot_to_request
        return self.lot_to_request * (lots if variant == "lots" else 1)


@dataclass(frozen=True, slots=True)
class Service:
    service_level: float  # share of periods with no stock-out
    fill_rate: float
    demand: float
    shortage: float


def solve(
    forecast: ArrayLike,
    sigma: ArrayLike,
    *,
    lead_time: float | Mapping[float, float],
    order_cost: float,
    holding_cost: float,
    service_level: float | None = None,
    fill_rate: float | None = None,
    yield_mean: float = 0.0,
    yield_sigma: float = 0.0,
    period: int = 0,
) -> Policy:
    """The policy for `period` of the forecast, counted from 0. Give `service_level` or `fill_rate`.

    `sigma` is the standard deviation of one period's forecast error, as one number or one per period. `lead_time` is
    in periods, or maps lead times to probabilities. `holding_cost` is per unit and period. `yield_mean` and
    `yield_sigma` describe received minus ordered, in units, for one lot.
    """
    mean = checks.series("forecast", forecast)
    sigmas = checks.series("sigma", sigma, len(mean))
    lead_times, odds = checks.scenarios(lead_time)
    checks.positive(order_cost=order_cost, holding_cost=holding_cost)
    checks.not_negative(yield_sigma=yield_sigma)
    checks.require(0 <= period < len(mean), f"period must be from 0 to {len(mean) - 1}, not {period}.")
    checks.require((service_level is None) != (fill_rate is None), "Give either service_level or fill_rate.")
    targets = {"service_level": service_level, "fill_rate": fill_rate}
    checks.target(**{name: value for name, value in targets.items() if value is not None})

    lot = float(economic_lot(order_cost, mean.mean(), holding_cost))
    if lot == 0:
        return Policy(0.0, 0.0, 0.0, 0.0, (str(solver_notes.NO_DEMAND_FORECAST),))
    checks.require(-np.inf < yield_mean < lot, f"yield_mean must be below the lot of {lot:g}, not {yield_mean}.")

    # Stock is checked once a period, so an order must last until the next one can arrive.
    demand = demand_over(Forecast.of(mean[period:], sigmas[period:]), lead_times + 1, odds)
    demand = with_yield(demand, np.array([lot]), np.array([yield_sigma / lot]))
    if fill_rate is not None:
        level = demand.level_for_shortage(lot * (1 - fill_rate))
    elif service_level is not None:
        level = demand.level_for_risk(1 - service_level)
    past_horizon = period + lead_times.max() + 1 > len(mean)
    warnings = (str(solver_notes.LEAD_TIME_PAST_FORECAST),) if past_horizon else ()
    return Policy(level.item(), (level - demand.expected).item(), lot, lot - yield_mean, warnings)


def measure_service(demand: ArrayLike, shortage: ArrayLike) -> Service:
    """The service given in a history, from each period's demand and the part of it that stock did not meet."""
    asked = checks.series("demand", demand)
    short = checks.series("shortage", shortage, len(asked))
    checks.require((short <= asked).all(), "A period's shortage cannot exceed its demand.")
    total, unmet = float(asked.sum()), float(short.sum())
    return Service(float(np.mean(short == 0)), 1 - unmet / total if total else 1.0, total, unmet)
