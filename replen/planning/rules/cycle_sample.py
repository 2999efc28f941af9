"""The fixed tables from which order cycles are sampled, so that the same data always gives the same order."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr

from replen.arrays import Floats, Ints

BLOCKS, BLOCK = 16, 32  # a sample's points run through time in so many blocks of so many
POINTS = BLOCKS * BLOCK
VARIATIONS, VARIATION_STEP = 64, 0.08
_SHUFFLES = 509
_PARTS = (0.0, 0.8, 0.97, 1.0)


class Gamma(NamedTuple):
    """Gamma demand with a mean of 1, as the means of its slices. In row r of a table, σ is sinh(r × VARIATION_STEP)."""

    even: Floats  # POINTS equally likely slices
    parts: Floats  # the same for the body, the tail and the far tail alone, and the chance of each
    part_chances: Floats
    tailed: Floats  # a few slices that reach far into the tail, and the chance of each
    chances: Floats
    shuffles: Ints  # orders of POINTS slices, in which every block spans the distribution


@cache
def gamma_tables() -> Gamma:
    spans = [np.linspace(low, high, POINTS + 1) for low, high in ((0, 1), *pairwise(_PARTS))]
    with ThreadPoolExecutor() as pool:
        even, *parts = pool.map(_slice_means, spans)
    edges = np.concatenate([[0], ndtr(np.linspace(-3, 5, 39)), [1]])
    return Gamma(even, np.array(parts), np.diff(_PARTS), _slice_means(edges), np.diff(edges), _shuffles())


def _slice_means(edges: Floats) -> Floats:
    shape = np.sinh(np.arange(1, VARIATIONS) * VARIATION_STEP)[:, None] ** -2
    below = gammainc(shape + 1, gammaincinv(shape, edges))
    return np.vstack([np.ones(len(edges) - 1), np.diff(below, axis=1) / np.diff(edges)])


def _shuffles() -> Ints:
    random = np.random.default_rng(0)
    coarse = random.random((_SHUFFLES, BLOCKS, BLOCK)).argsort(axis=2)
    # Neighbouring blocks take slices that lie far apart, since a cycle may end within the first few.
    apart = (np.arange(BLOCKS) * (math.sqrt(5) - 1) / 2 % 1).argsort().argsort()
    turns = np.take_along_axis(random.integers(BLOCKS, size=(_SHUFFLES, 1, BLOCK)), coarse, axis=2)
    return np.asarray(coarse * BLOCKS + (apart[:, None] + turns) % BLOCKS).reshape(_SHUFFLES, POINTS)
