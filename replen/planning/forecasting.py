"""The forecasting half of the planning step."""

import numpy as np

from replen.arrays import Forecast, History, Rows
from replen.forecast.pool import Pool, history_periods, since
from replen.forecast.predict import firm_orders_alone, predict
from replen.kinds import FORECASTS
from replen.planning.context import Chunk, Context, Policy

__all__ = ["POOL_SIZE", "Pool", "fit_pool", "forecast_chunk", "history_periods"]

POOL_SIZE = 2000


def fit_pool(sample: Chunk, context: Context, earlier: Pool | None = None) -> Pool:
    """`sample` is a seeded sample of the whole catalogue. Only the forecasts that are named anywhere are tried."""
    methods = [context.settings.planning.forecast]
    methods += [
        str(changes["planning.forecast"]) for changes in context.tuning.values() if "planning.forecast" in changes
    ]
    methods += [FORECASTS[own] for own in np.unique(sample.items.forecast) if own > 0]
    history = _read(sample.history, context).take(np.argsort(sample.items.seed, kind="stable"))
    return Pool.fit(history, list(dict.fromkeys(methods)), context.calendar, context.settings.forecast, earlier)


def forecast_chunk(chunk: Chunk, policies: list[Policy], horizon: int, pool: Pool, context: Context) -> Forecast:
    """Forecasts `horizon` periods from `context.period`, which may lie well after the end of the history."""
    size, history = len(chunk.items), _read(chunk.history, context)
    method = np.zeros(size, dtype=np.int64)
    for policy in policies:
        method[policy.rows] = FORECASTS.index(policy.forecast)
    method[~chunk.items.stocked] = -1
    used = np.unique(method) if size else [-1]
    parts = []
    for code in used:
        rows: Rows = slice(None) if len(used) == 1 else method == code
        known_demand = chunk.known_demand.take(rows)
        if code < 0:
            parts.append((rows, firm_orders_alone(known_demand, context.period, horizon)))
        else:
            parts.append(
                (rows, predict(FORECASTS[code], history.take(rows), known_demand, context.period, horizon, pool))
            )
    return parts[0][1] if len(parts) == 1 else Forecast.gather(parts, size)


def _read(history: History, context: Context) -> History:
    history = history.before(context.period)
    return since(history, max(history.demand.shape[1] - history_periods(context.calendar), 0))
