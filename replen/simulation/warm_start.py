"""An opening stock for simulations of items that were not counted on the first day."""

import numpy as np

from replen.arrays import Position
from replen.network import Network
from replen.planning.context import Chunk, Context


def warm_start(chunk: Chunk, context: Context) -> Position:
    """The same for every solver, and from the history before `context.period` alone."""
    window = max(round(context.calendar.periods_per_year / 4), 6)
    demand, network = chunk.history.before(context.period).demand[:, -window:], Network.of(chunk.items)
    recent = np.ma.masked_invalid(network.with_shops(np.nan_to_num(demand)) if network.depth.any() else demand)
    if recent.shape[1] == 0:
        return Position.of(np.zeros(len(chunk.items)))
    cover = chunk.items.lead_time + 1
    stock = recent.mean(axis=1).filled(0) * cover + 1.65 * recent.std(axis=1).filled(0) * np.sqrt(cover)
    return Position.of(np.where(chunk.items.stocked, np.round(np.maximum(stock, 0)), 0))
