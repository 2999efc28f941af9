"""The groups of items that are tuned together."""

import numpy as np

from replen.arrays import Ints, Items, Mask
from replen.planning.context import Chunk, Context

# Stored tunings name these, so they must keep their meaning.
PACES = ("slow", "irregular", "steady")
SEGMENTS = tuple(f"{pace}, {unmet}" for unmet in ("backordered", "lost sales") for pace in PACES)
_SELLING_SHARES = (0.25, 0.75)  # of the last year's periods


def loses_sales(items: Items) -> Mask:
    return items.backorder_fraction < 1


def segment_of(chunk: Chunk, context: Context) -> Ints:
    """Each item's place in SEGMENTS."""
    history = chunk.history.before(context.period)
    year = slice(-round(context.calendar.periods_per_year), None)
    demand = history.demand[:, year]
    known = ~np.isnan(demand) & (history.in_stock[:, year] > 0)
    share = np.count_nonzero(known & (demand > 0), axis=1) / np.maximum(np.count_nonzero(known, axis=1), 1)
    return np.asarray(np.searchsorted(_SELLING_SHARES, share) + len(PACES) * loses_sales(chunk.items))
