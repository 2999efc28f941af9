"""The forecasting half of the planning step."""

import numpy as np

from replen.arrays import Forecast, History, Rows, add_note
from replen.forecast.imported import Newest
from replen.forecast.pool import Pool, history_periods, since
from replen.forecast.predict import firm_orders_alone, predict
from replen.messages import forecast_notes
from replen.planning.context import Chunk, Context, Policy
from replen.registry import AUTO, FORECASTS, IMPORTED

__all__ = ["POOL_SIZE", "Pool", "fit_pool", "forecast_chunk", "history_periods"]

POOL_SIZE = 2000  # the most items in the sample


def fit_pool(sample: Chunk, context: Context, earlier: Pool | None = None) -> Pool:
    """`sample` is a seeded sample of the whole catalogue. Only the forecasts that are named anywhere are tried."""
    methods = [context.settings.planning.forecast]
    methods += [
        str(changes["planning.forecast"]) for changes in context.tuning.values() if "planning.forecast" in changes
    ]
    methods += sorted(set(sample.items.forecast) - {AUTO}, key=FORECASTS.rank)
    history = _visible(sample.history, context).take(np.argsort(sample.items.seed, kind="stable"))
    return Pool.fit(history, list(dict.fromkeys(methods)), context.calendar, context.settings.forecast, earlier)


def forecast_chunk(chunk: Chunk, policies: list[Policy], horizon: int, pool: Pool, context: Context) -> Forecast:
    """Forecasts `horizon` periods from `context.period`, which may lie well after the end of the history."""
    size, history = len(chunk.items), _visible(chunk.history, context)
    by_method = {
        name: np.zeros(size, dtype=bool) for name in sorted({p.forecast for p in policies}, key=FORECASTS.rank)
    }
    for policy in policies:
        by_method[policy.forecast][policy.rows] = chunk.items.stocked[policy.rows]
    parts: list[tuple[Rows, Forecast]] = []
    if not (size and chunk.items.stocked.all()):
        rows: Rows = ~chunk.items.stocked
        parts.append((rows, firm_orders_alone(chunk.known_demand.take(rows), context.period, horizon)))
    for method, mask in by_method.items():
        if mask.any():
            rows = slice(None) if mask.all() else mask
            given = history.take(rows), chunk.known_demand.take(rows), chunk.items.last_day[rows]
            parts.append((rows, forecast := predict(method, *given, context.period, horizon, pool)))
            if method == IMPORTED and context.explain:
                _note_gaps(forecast, chunk.take(rows), context.period)
    if any(part.baseline for _, part in parts):
        parts = [(rows, part.replace(baseline=part.baseline or part)) for rows, part in parts]
    return parts[0][1] if len(parts) == 1 else Forecast.gather(parts, size)


def _note_gaps(forecast: Forecast, chunk: Chunk, period: int) -> None:
    """Where the imported forecast does not reach as far as the order must."""
    span, imported = chunk.items.lead_time + chunk.items.review, chunk.known_demand.imported
    needed = np.arange(span.max()) < span[:, None]
    covered = needed & (Newest.of(imported, period, needed.shape[1]).covered if imported else False)
    add_note(forecast.notes, forecast_notes.NOT_IMPORTED, forecast.method != IMPORTED)
    add_note(
        forecast.notes, forecast_notes.PARTLY_IMPORTED, (forecast.method == IMPORTED) & (covered != needed).any(axis=1)
    )


def _visible(history: History, context: Context) -> History:
    """The periods that a forecast made in `context.period` reads."""
    history = history.before(context.period)
    return since(history, max(history.demand.shape[1] - history_periods(context.calendar), 0))
