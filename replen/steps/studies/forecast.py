"""Each item's coming demand, as a plan forecasts it. It needs no stock and no lead time, and stores nothing."""

from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from replen.arrays import Ints
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.forecast.quantiles import demand_quantile
from replen.inputs.chunk import load_chunk
from replen.inputs.context import LoadContext, Methods
from replen.messages import errors
from replen.messages.refusals import ASSEMBLED, NO_LEAD_TIME, NO_PRODUCT_ROW, NO_STOCK_COUNT
from replen.planning.forecasting import Pool, forecast_chunk
from replen.planning.policy import assign_policies
from replen.records import Selection
from replen.records.studies import Listing
from replen.settings import Settings
from replen.steps.runtime.runner import Runner
from replen.steps.studies.starting_point import starting_point

_USUAL_PERIODS = {"day": 28, "week": 13, "month": 6}
_MOST_YEARS = 3
_BOUNDS = (0.05, 0.95)
_DECIMALS = 4


def forecast(
    settings: Settings,
    selection: Selection,
    as_of: date | None = None,
    periods: int | None = None,
    method: str | None = None,
) -> Listing:
    """With no `as_of`, for the date of the current plan and with its forecast; with no plan either, for today."""
    start, chunks = starting_point(settings, as_of, Methods(forecast=method))
    context = start.context
    most, name = int(_MOST_YEARS * context.calendar.periods_per_year), context.calendar.period_name
    periods = _USUAL_PERIODS[context.calendar.period] if periods is None else periods
    if not 1 <= periods <= most:
        raise InvalidInput(errors.TOO_MANY_PERIODS.of(periods=periods, most=most, period=name))
    work = partial(_forecast_chunk, context, start.pool, selection, periods)
    rows = pd.concat(Runner(settings).each_chunk("Forecasting", work, chunks))
    if rows.empty:
        raise InvalidInput(errors.NO_ITEM_CHOSEN)
    return Listing(context.as_of, rows.sort_values(["sku", "location", "date"], ignore_index=True), start.warnings)


def _forecast_chunk(
    context: LoadContext, pool: Pool, selection: Selection, periods: int, runner: Runner, ids: Ints, label: str
) -> pd.DataFrame:
    with open_database(context.settings).reading() as connection:
        loaded = load_chunk(connection, ids, context, waived=(NO_STOCK_COUNT, NO_LEAD_TIME, NO_PRODUCT_ROW, ASSEMBLED))
    labels = loaded.labels.iloc[loaded.rows]
    wanted = selection.holds(labels).to_numpy()
    chunk, labels, planning = loaded.chunk.take(wanted), labels[wanted], replace(context.planning, explain=False)
    if not len(labels):
        return pd.DataFrame()
    found = forecast_chunk(chunk, assign_policies(chunk, planning), periods, pool, planning)
    low, high = (demand_quantile(found.mean, found.sigma, chance) for chance in _BOUNDS)
    # With a sale in under one period of twenty, even the high bound is below the mean.
    matrices = {
        "mean": found.mean,
        "low": low,
        "high": np.maximum(high, found.mean),
        "baseline": (found.baseline or found).mean,
    }
    days = context.calendar.first_day(context.period + np.arange(periods)).astype("M8[D]").astype("M8[s]")
    return (
        labels[["sku", "location"]]
        .iloc[np.repeat(np.arange(len(labels)), periods)]
        .assign(
            date=np.tile(days, len(labels)),
            **{name: matrix.ravel().round(_DECIMALS) for name, matrix in matrices.items()},
            method=np.repeat(found.method, periods),
        )
    )
