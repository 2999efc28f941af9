"""Picks a segment's candidate from their scores."""

import numpy as np

from replen.arrays import Floats, Items, Mask
from replen.simulation.tuning.candidates import DEFAULT, FAVOURITE, Candidate
from replen.simulation.tuning.scores import FITTING_BLOCKS, Scores

FITTING, CHECKING = slice(FITTING_BLOCKS), slice(FITTING_BLOCKS, None)
_LUCK = 2.5  # standard errors by which a candidate must beat the favourite; one lucky item alone reaches 1


def choose(candidates: list[Candidate], scores: Scores, items: Items, members: Mask) -> Candidate:
    """The best of the earlier periods, if the later ones bear it out; else the favourite; else the default."""
    cost = scores.cost[:, members]
    default, favourite = candidates.index(DEFAULT), candidates.index(FAVOURITE)
    allowed = _keeps_service(scores, items, members, default)
    excess = (cost - cost[favourite])[:, :, FITTING]
    best = int(np.argmin(np.where(allowed, excess.sum(axis=(1, 2)) + _LUCK * _standard_error(excess), np.inf)))
    later = cost[:, :, CHECKING].sum(axis=(1, 2))
    if later[best] < later[default] and (later[best] <= later[favourite] or not allowed[favourite]):
        return candidates[best]
    return FAVOURITE if allowed[favourite] and later[favourite] < later[default] else DEFAULT


def _standard_error(excess: Floats) -> Floats:
    """Of each candidate's sum. Luck may come from a few items, or from a few periods that hit them all."""
    across_items = excess.sum(axis=2).var(axis=1) * excess.shape[1]
    across_time = excess.sum(axis=1).var(axis=1, ddof=1) * excess.shape[2]
    return np.asarray(np.sqrt(np.maximum(across_items, across_time)))


def _keeps_service(scores: Scores, items: Items, members: Mask, default: int) -> Mask:
    """Whether each candidate meets the members' targets, or else comes at least as close as the default does."""
    allowed = np.ones(len(scores.cost), dtype=bool)
    periods = np.broadcast_to(scores.periods, scores.demand[default].shape)
    for target, misses, chances in (
        (items.service_level, scores.short_periods, periods),
        (items.fill_rate, scores.unserved, scores.demand[default]),
    ):
        # Whole percentages are judged apart, so that slack at 90 % cannot pay for a miss at 99 %.
        level = np.round(target, 2)
        for rows in (members & (level == stated) for stated in np.unique(level[members & ~np.isnan(level)])):
            missed = misses[:, rows].sum(axis=(1, 2))
            allowed &= missed <= max(np.sum((1 - target[rows, None]) * chances[rows]), missed[default])
    return allowed
