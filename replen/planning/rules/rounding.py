"""Whole packs. The other rules count in packs, so that no quantity can be anything else."""

import math

import numpy as np

from replen.arrays import Floats, Items, Mask
from replen.compiled import kernel
from replen.tolerances import PRODUCT_NOISE, QUANTITY_NOISE

_SIGNIFICANT_DIGITS = 14


def packs_for(need: Floats, orderable: Mask, items: Items) -> Floats:
    """The fewest packs that deliver each need and reach `moq`; 0 where there is no need."""
    return _packs_for(need, orderable, items.yield_rate, items.moq, items.pack_size)


def packs_holding(units: Floats, items: Items) -> Floats:
    """The fewest packs that hold `units`, and at least one."""
    return np.asarray(np.fmax(np.ceil(units / items.pack_size * (1 - PRODUCT_NOISE)), 1))


def units_in(packs: Floats, items: Items) -> Floats:
    """51 packs of 0.1 are 5.1, where plain multiplication gives 5.1000000000000005."""
    return _units_in(packs, items.pack_size)


@kernel
def _packs_for(need: Floats, orderable: Mask, yield_rate: Floats, moq: Floats, pack_size: Floats) -> Floats:
    packs = np.empty(len(need))
    for i in range(len(need)):
        # A solver's answer may be a little above a whole pack.
        units = need[i] / yield_rate[i] - QUANTITY_NOISE * min(pack_size[i], 1.0)
        rounded = np.ceil(max(units, moq[i]) / pack_size[i] * (1 - PRODUCT_NOISE))
        packs[i] = rounded if orderable[i] & (units > 0) else 0.0
    return packs


@kernel
def _units_in(packs: Floats, pack_size: Floats) -> Floats:
    units = np.empty(len(packs))
    for i in range(len(packs)):
        units[i] = packs[i] * pack_size[i]
        if units[i] != np.floor(units[i]):
            scale = 10.0 ** (_SIGNIFICANT_DIGITS - math.ceil(math.log10(units[i])))
            units[i] = np.rint(units[i] * scale) / scale
    return units
