"""The yearly season that an item with a short history borrows from a product or a category."""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, History, Ints, Mask
from replen.forecast.lifts.baseline import separate
from replen.forecast.pool import Pool, since
from replen.forecast.seasons.shared import lent_season
from replen.periods import Calendar

# An item's own season starts to count at 1.2 years, and is weak at first.
_BORROWS_FOR_YEARS = 1.5
_LEAST_FACTOR = 0.05


class LentSeasons(NamedTuple):
    rows: Ints  # the items that borrow
    past: Floats  # (rows, periods of history): factors on the level
    coming: Floats


def periods_on_sale(history: History) -> Ints:
    """From each item's first sale to the end of the history."""
    sold = history.demand > 0
    if not sold.size:
        return np.zeros(len(sold), dtype=np.int64)
    return np.where(sold.any(axis=1), sold.shape[1] - sold.argmax(axis=1), 0)


def shows_a_year(history: History, calendar: Calendar) -> Mask:
    return periods_on_sale(history) >= round(calendar.periods_per_year)


def would_borrow(history: History, calendar: Calendar) -> Mask:
    return periods_on_sale(history) < _BORROWS_FOR_YEARS * calendar.periods_per_year


def lent_seasons(history: History, coming: Ints, pool: Pool) -> LentSeasons | None:
    """The lenders are read over the same periods as `history`, so that a backtest sees nothing later."""
    if history.lenders is None or history.season_from is None:
        return None
    shared, lenders = pool.seasonality, history.lenders
    rows = np.flatnonzero(history.season_from >= 0)
    rows = rows[would_borrow(history.take(rows), shared.calendar)]
    theirs = lenders.history.before(history.end_period)
    theirs = since(theirs, history.first_period - theirs.first_period)
    usable = np.isin(lenders.lender, history.season_from[rows]) & shows_a_year(theirs, shared.calendar)
    if not usable.any():
        return None
    theirs = theirs.take(usable)
    separated = separate(theirs, coming[:0], pool.effects)
    series = pool.series(separated.baseline if separated else theirs)[0]
    numbers, starts = np.unique(lenders.lender[usable], return_index=True)
    periods = np.concatenate([series.periods, coming])
    own = [
        lent_season(demand, series.periods, shared).yearly(periods) for demand in np.split(series.demand, starts[1:])
    ]
    factors = np.maximum(np.array(own) * shared.yearly(periods), _LEAST_FACTOR)
    rows = rows[np.isin(history.season_from[rows], numbers)]
    factors = factors[np.searchsorted(numbers, history.season_from[rows])]
    return LentSeasons(rows, factors[:, : len(series.periods)], factors[:, len(series.periods) :])
