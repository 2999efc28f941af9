"""Shares a warehouse's stock among its shops, each pack to where it saves most."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.planning.network.shops import Shops
from replen.planning.rules.rounding import packs_holding, units_in
from replen.solvers.tro.daily.risk import excess
from replen.tolerances import QUANTITY_NOISE

_SLICES = 24  # into which a request is divided, to be ranked


def ration(shops: Shops, asked: Floats, available: Floats) -> Floats:
    """The units that each shop gets. `available` is by warehouse."""
    is_short = np.bincount(shops.warehouse, asked, len(available)) > available + QUANTITY_NOISE
    rows = np.flatnonzero(is_short[shops.warehouse] & (asked > 0))
    if not rows.size:
        return asked
    items = shops.items.take(rows)
    packs = np.rint(asked[rows] / items.pack_size)
    fewest = np.minimum(packs_holding(items.moq, items), packs)
    ends = fewest[:, None] + np.ceil(np.outer(packs - fewest, np.arange(_SLICES + 1)) / _SLICES)
    counts = np.diff(ends, axis=1, prepend=0)
    lines, slices = np.nonzero(counts)

    last = (items.lead_time + items.review - 1)[lines]
    mean, spread = shops.totals[rows[lines], last + 1], shops.forecast.spread[rows[lines], last]
    pack = (items.pack_size * items.yield_rate)[lines]
    units, reached = counts[lines, slices] * pack, shops.position[rows[lines]] + ends[lines, slices] * pack
    chance = (excess(mean, spread, reached - units, 1) - excess(mean, spread, reached, 1)) / units
    holding, saving = shops.holding[rows[lines]], np.full(ends.shape, np.inf)
    # Between packs that are all sure to sell, those of the emptiest shop come first.
    emptier = 1e-6 * np.tanh((mean - reached) / (4 * (mean + spread) + QUANTITY_NOISE))
    saving[lines, slices] = (shops.shortage[rows[lines]] + holding) * (chance + emptier) - holding
    best_first = np.lexsort((items.seed[lines], slices, -np.minimum.accumulate(saving, axis=1)[lines, slices]))

    granted, turn = asked.copy(), (lines[best_first], ends[lines, slices][best_first])
    kept = _hand_out(turn, fewest, items.pack_size, shops.warehouse[rows], np.maximum(available, 0))
    granted[rows] = np.where(kept == packs, asked[rows], units_in(kept, items))
    return granted


@kernel
def _hand_out(turn: tuple[Ints, Floats], fewest: Floats, pack_size: Floats, warehouse: Ints, left: Floats) -> Floats:
    """Raises each line in turn to the packs of that turn, or as far as its warehouse's stock allows."""
    lines, ends = turn
    kept = np.zeros(len(fewest))
    for place, line in enumerate(lines):
        packs = min(ends[place], kept[line] + np.floor(left[warehouse[line]] / pack_size[line] + 1e-9))
        if packs >= fewest[line] and packs > kept[line]:
            left[warehouse[line]] -= (packs - kept[line]) * pack_size[line]
            kept[line] = packs
    return kept
