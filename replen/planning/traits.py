"""What a history says of demand beyond the forecast's mean and spread."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Forecast, PerItem
from replen.network import Network
from replen.planning.context import Chunk, Context, Policy
from replen.solvers.dual_index.adapter import STRATA

_FEWEST_PERIODS, _FEWEST_BLOCKS, _MOST_BLOCKS = 100, 8, 52
_USUAL_CORRELATION = 0.2  # where the history is too short to say
# How far a forecast may be from the plain history, in standard deviations of that, for its shape to carry over.
_LIKE_MEAN, _LIKE_SIGMA = 0.3, 0.15


@dataclass(frozen=True, slots=True)
class Traits(PerItem):
    correlation: Floats | None = None  # between the errors of a warehouse's shops
    shape: Floats | None = None  # as in `Problem`


def traits_of(chunk: Chunk, forecast: Forecast, policies: list[Policy], context: Context) -> Traits:
    demand = chunk.history.before(context.period).demand
    return Traits(
        _correlation(demand, Network.of(chunk.items), context) if chunk.items.is_transferred.any() else None,
        _shapes(demand, forecast, policies, context) if chunk.sources is not None else None,
    )


def _correlation(demand: Floats, network: Network, context: Context) -> Floats:
    """Of the changes from week to week, or month to month, less what chance alone would show."""
    block = len(context.calendar.working_days) if context.calendar.period == "day" else 1
    blocks, size = min(demand.shape[1] // block, _MOST_BLOCKS), len(demand)
    if blocks < _FEWEST_BLOCKS:
        return np.full(size, _USUAL_CORRELATION)
    totals = np.nan_to_num(demand[:, -blocks * block :]).reshape(size, blocks, block).sum(axis=2)
    variance = np.mean(np.diff(network.with_shops(totals), axis=1) ** 2, axis=1)
    shops = np.flatnonzero(network.warehouse >= 0)
    shops = shops[np.argsort(network.seed[shops])]
    apart, in_step = (np.bincount(network.warehouse[shops], part[shops], size) for part in (variance, variance**0.5))
    beyond = variance - apart * (1 + np.sqrt(3 / blocks))
    return np.asarray(np.clip(beyond / np.maximum(in_step**2 - apart, 1e-9), 0, 1))


def _shapes(demand: Floats, forecast: Forecast, policies: list[Policy], context: Context) -> Floats:
    """Only for steady demand that plainly has no long tail, which a safety stock would otherwise guard against."""
    shapes = np.full((len(demand), STRATA), np.nan)
    rows = np.concatenate([one.rows for one in policies if one.solver == "dual-index"] or [np.empty(0, np.int64)])
    past = demand[rows, -round(2 * context.calendar.periods_per_year) :]
    count = np.count_nonzero(~np.isnan(past), axis=1)
    rows, past, count = rows[count >= _FEWEST_PERIODS], past[count >= _FEWEST_PERIODS], count[count >= _FEWEST_PERIODS]
    if not rows.size:
        return shapes
    mean, sigma = np.nanmean(past, axis=1), np.maximum(np.nanstd(past, axis=1), 1e-9)
    scores = np.sort((past - mean[:, None]) / sigma[:, None], axis=1)
    is_bounded = np.nanmean(np.square(scores**2), axis=1) - 3 < -3 * np.sqrt(24 / count)
    is_steady = np.abs(forecast.mean[rows, 0] - mean) <= _LIKE_MEAN * sigma
    is_steady &= np.abs(forecast.sigma[rows, 0] - sigma) <= _LIKE_SIGMA * sigma
    places = ((np.arange(STRATA) + 0.5) / STRATA * count[:, None]).astype(np.int64)
    shapes[rows] = np.where((is_bounded & is_steady)[:, None], np.take_along_axis(scores, places, axis=1), np.nan)
    return shapes
