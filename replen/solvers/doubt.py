"""Why a spare unit waits longer for its use than the odds say: the level may be wrong, and lost sales come in runs."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.solvers.interface import Problem
from replen.solvers.leftovers import wait_after_lift
from replen.tolerances import TOTAL_NOISE

DOUBT_SPAN = 3  # the fewest periods over which the doubt in a forecast's level is read
_WEIGHT, _MOST_DOUBT = 1.5, 0.6
_WAIT_GROWTH, _WAIT_POWER = 0.27, 0.7  # fitted to simulations of stationary demand with 1 to 10 orders under way


def wait_under_lost_sales(lost_share: Floats, under_way: Floats | Ints) -> Floats:
    """How many times longer a spare unit waits than one period's odds suggest, with that many orders under way."""
    return np.asarray(1 + _WAIT_GROWTH * lost_share * under_way**_WAIT_POWER)


def longer_wait(problem: Problem) -> Floats:
    """How many times longer a spare unit waits for its use than the forecast says; 1 if errors are independent.

    The wait goes with one over the true rate, whose mean is about 1 + its squared relative error times the forecast's.
    """
    return np.asarray(1 + _WEIGHT * level_doubt(problem) + wait_after_lift(problem))


def level_doubt(problem: Problem) -> Floats:
    """The squared relative error of the forecast's level: the part of the spread which the periods share."""
    items, forecast = problem.items, problem.forecast.baseline or problem.forecast
    span = np.maximum(items.lead_time + items.review, min(DOUBT_SPAN, forecast.mean.shape[1]))
    mean, sigma = forecast.mean[:, : span.max()], forecast.sigma[:, : span.max()]
    last = np.arange(len(items)), span - 1
    total, squares, noise = (np.cumsum(values, axis=1)[last] for values in (mean, mean**2, sigma**2))
    doubt = (forecast.spread[last] ** 2 - noise) / np.maximum(total**2 - squares, TOTAL_NOISE)
    return np.asarray(np.clip(doubt, 0, _MOST_DOUBT))
