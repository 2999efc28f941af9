"""The minimum and the maximum with which an ERP's own rule would order as a solver does, found by asking it."""

from dataclasses import dataclass, replace

import numpy as np

from replen.arrays import CapacityChanges, Floats, Forecast, Ints, Mask, PerItem, Position
from replen.network import Network
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import Pool
from replen.planning.policy import assign_policies
from replen.planning.rules.schedule import scheduled
from replen.planning.solving import solve
from replen.planning.step import Prepared, chain_of
from replen.planning.traits import Traits
from replen.simulation.rolling import LaterPlans, RollingForecast, long_forecast
from replen.solvers.search import bisect
from replen.tolerances import QUANTITY_NOISE

_DAYS_IN_USE = 30  # before the levels are exported anew
_TIMES = (0.25, 0.75)  # within those days, at which the solver is asked
_HALVINGS, _HIGHEST_SIGMAS = 11, 8
_NO_LIMITS = {"limits.budget": None, "limits.warehouse": None, "moves.allowed": False}


@dataclass(frozen=True, slots=True)
class Levels(PerItem):
    """NaN for an item that its solver cannot plan."""

    safety_stock: Floats
    min_stock: Floats  # order at or below this position
    max_stock: Floats


def levels_of(chunk: Chunk, pool: Pool, context: Context) -> Levels:
    """For the coming month. One item's levels cannot keep to a limit that many share, so limits are left out."""
    size, calendar, items = len(chunk.items), context.calendar, chunk.items
    alone = replace(context, explain=False, budget=None, settings=context.settings.changed(_NO_LIMITS))
    policies = [replace(one, settings=one.settings.changed(_NO_LIMITS)) for one in assign_policies(chunk, context)]
    unlimited = items.replace(capacity=np.full(size, np.nan), capacity_changes=CapacityChanges.none(size))
    chunk = replace(chunk, items=unlimited.outside_the_network(), sources=None)
    in_use, week = max(round(float(calendar.periods_in(_DAYS_IN_USE))), 1), max(round(float(calendar.periods_in(7))), 1)
    forecast = long_forecast(chunk, policies, in_use + week, pool, replace(alone, explain=True))
    forecast = _with_shops(forecast, Network.of(items))
    plans, found = LaterPlans(chunk, policies, RollingForecast.of(forecast), alone, Traits()), []
    for start in sorted({int(share * in_use) for share in _TIMES}):
        parts, left = [], np.ones(size, dtype=bool)
        for origin in range(start, start + week):  # Each item is asked on its next order day.
            is_due = scheduled(items, calendar, context.period + origin)[1] | (origin == start + week - 1)
            if (rows := np.flatnonzero(left & is_due)).size:
                parts.append((rows, _asked(plans, origin, rows)))
                left[rows] = False
        found.append(Levels.gather(parts, size))
    safety, low, high = (np.mean([getattr(one, name) for one in found], axis=0) for name in Levels.__dataclass_fields__)
    unit = np.where(items.pack_size % 1 == 0, 1, np.minimum(items.pack_size, 0.01))
    low, high = np.floor(low / unit + QUANTITY_NOISE) * unit, np.maximum(np.rint(high / unit) * unit, 0)
    is_own = np.isin(np.arange(size), [row for one in policies if one.solver == "min-max" for row in one.rows])
    low, high = np.where(is_own, items.min_stock, np.minimum(low, high)), np.where(is_own, items.max_stock, high)
    return Levels(*(one.round(6) + 0.0 for one in (np.clip(np.rint(safety / unit) * unit, 0, high), low, high)))


def _with_shops(forecast: Forecast, network: Network) -> Forecast:
    """An ERP's rule sees only the warehouse's own stock, so its levels are those for its shops' summed demand."""
    if not network.depth.any():
        return forecast
    sigma, spread = (np.sqrt(network.with_shops(one**2)) for one in (forecast.sigma, forecast.spread))
    baseline = forecast.baseline and _with_shops(forecast.baseline, network)
    return forecast.replace(mean=network.with_shops(forecast.mean), sigma=sigma, spread=spread, baseline=baseline)


def _asked(plans: LaterPlans, origin: int, rows: Ints) -> Levels:
    prepared, context = plans.prepared(origin, rows), replace(plans.context, period=plans.context.period + origin)
    items, span = prepared.items, np.zeros(len(plans.chunk.items), dtype=np.int64)
    span[rows] = items.lead_time + items.review
    mean, variance = (part[rows] for part in plans.rolling.between(origin, origin + span))
    reach = _HIGHEST_SIGMAS * np.sqrt(variance) + 2 * np.maximum(items.moq, items.pack_size)
    reach += np.sqrt(2 * items.order_cost * mean / span[rows] / items.holding_cost) * (items.backorder_fraction == 1)
    lowest = np.where(items.backorder_fraction == 1, -reach, 0.0)
    whole = items.pack_size % 1 == 0

    def orders_at(position: Floats) -> Mask:
        return _need(prepared, np.where(whole, np.floor(position), position), context) > QUANTITY_NOISE

    low, high = bisect(orders_at, lowest, np.fmax(mean + reach, items.min_stock + 1), _HALVINGS)
    # Where positions are whole, the answer turns just above the last one that orders.
    point = np.where(whole, np.where(high - low < 1, np.floor(high) - 1, np.floor(low)), low)
    usual = np.maximum(point - np.where(whole, np.floor(mean / span[rows] / 2), mean / span[rows] / 2), lowest)
    need = _need(prepared, usual, context)
    top = np.where(need > QUANTITY_NOISE, usual + need, need * 0)
    return Levels(point + whole - mean, np.where(top > 0, point, np.minimum(point, 0) + top), top)


def _need(prepared: Prepared, position: Floats, context: Context) -> Floats:
    """NaN where the solver refuses."""
    orders, planned = solve(chain_of(prepared, Position.of(position), context).purchases)
    return np.where(planned, orders.need, np.nan)
