"""What a warehouse knows of each place that draws on it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtri

from replen.arrays import Floats, Forecast, Ints, Items, Mask, PerItem
from replen.planning.rules.exposure import lost_before_arrival
from replen.planning.rules.schedule import next_order_day
from replen.planning.sellable import sellable_position
from replen.planning.tier import Tier
from replen.solvers.interface import Problem

_LEAST_CHANCE = 1e-6


@dataclass(frozen=True, slots=True)
class Shops(PerItem):
    """A warehouse's own customers count as one more shop, which it reaches at once and which holds no stock."""

    warehouse: Ints  # its row in its own tier
    items: Items  # with the costs that the shop's solver saw
    forecast: Forecast
    totals: Floats  # (shops, 1 + horizon): the running sum of the mean, from 0
    position: Floats  # with the demand added back that is lost before a transfer can arrive
    holding: Floats  # what a unit really costs there, and the next what its lack does
    shortage: Floats
    wait: Ints  # periods until its next order day
    most: Floats  # the highest position that its shelf life allows
    typed: Floats  # its mean position under levels that a user typed, or NaN

    @classmethod
    def of(cls, tier: Tier, ceiling: Floats | None, warehouse: Ints) -> Self:
        own, echelon = tier.problem, tier.echelon
        problem = echelon.of(own) if echelon else own
        items, calendar = problem.items, problem.calendar
        holding = own.items.holding_cost
        return cls(
            warehouse=warehouse,
            items=items,
            forecast=problem.forecast,
            totals=_totals(problem.forecast),
            position=problem.position.total + lost_before_arrival(problem),
            holding=holding,
            shortage=items.shortage_cost - (holding - items.holding_cost),
            wait=calendar.period_of(next_order_day(items, calendar, problem.period)) - problem.period,
            most=sellable_position(problem),
            typed=np.full(len(items), np.nan) if ceiling is None else (items.min_stock + ceiling) / 2,
        )

    @classmethod
    def of_own_customers(cls, problem: Problem, rows: Ints) -> Self:
        problem, size = problem.take(rows), len(rows)
        own = problem.items
        names = ("seed", "shortage_cost", "backorder_fraction", "shortage_derived")
        terms = {"pack_size": np.minimum(own.pack_size, 1), "order_cost": 0, "holding_cost": own.holding_cost / 4}
        items = Items.of(size, **{name: getattr(own, name) for name in names}, **terms)
        nothing, unknown = np.zeros(size), np.full(size, np.nan)
        rest = own.holding_cost, own.shortage_cost, nothing.astype(np.int64), np.full(size, np.inf), unknown
        return cls(rows, items, problem.forecast, _totals(problem.forecast), nothing, *rest)

    def served_until(self, periods: Ints) -> Ints:
        """The periods of each shop's demand that the transfers until (shops, n) `periods` from now must cover."""
        review = self.items.review[:, None]
        orders = np.maximum((periods - self.wait[:, None]) // review + 1, 0)
        return np.asarray(np.minimum(self.items.lead_time[:, None] + review * orders, self.totals.shape[1] - 1))

    def with_forecast(self, forecast: Forecast) -> Self:
        return replace(self, forecast=forecast, totals=_totals(forecast))


def above_the_mean(mean: Floats, variance: Floats, chance: Floats, whole: Mask | bool) -> Floats:
    """How far above its mean lies the demand that is exceeded with that chance, by Wilson and Hilferty's formula.

    The skew is a gamma's, or that of a count where demand comes in `whole` units.
    """
    sigma, ratio = np.sqrt(variance), variance / np.maximum(mean, 1e-9)
    skew = np.clip((2 * ratio - (whole & (ratio >= 0.5))) / np.maximum(sigma, 1e-9), 1e-3, 5)
    z = -ndtri(np.clip(chance, _LEAST_CHANCE, 1 - _LEAST_CHANCE))
    cube = np.maximum(1 + skew * z / 6 - skew**2 / 36, 0)
    return np.asarray(np.maximum(sigma * 2 / skew * (cube * cube * cube - 1), -mean))


def _totals(forecast: Forecast) -> Floats:
    totals = np.zeros((len(forecast.mean), forecast.mean.shape[1] + 1))
    np.cumsum(forecast.mean, axis=1, out=totals[:, 1:])
    return totals
