"""One pass over each history that tracks its level at several speeds, and reads off candidate rates at origins."""

from typing import Any, NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.forecast.interface import Traits
from replen.periods import Calendar

# In periods. A short period is noisy, so it needs more of them, though they span less time.
_HALF_LIVES = {
    "day": (1.5, 6, 20, 60, 150, 400),
    "week": (0.7, 2, 5, 13, 35, 100),
    "month": (0.5, 1.5, 4, 10, 25, 70),
}
SPEEDS = 6
QUICKEST, QUICK, MIDDLE, STEADY, SLOW, SLOWEST = range(SPEEDS)
# The candidate rates that follow the plain levels.
BEST_FIT = SPEEDS  # the levels, weighted by how well each has foretold this item
TREND = SPEEDS + 1  # that, moved to where its damped trend ends
# The slow level, moved as the square root of demand has moved at three quicker speeds. One large order says less
# about coming demand than as many units in several orders do.
ROOT_SCALED = SPEEDS + 2
# The rest are for intermittent demand, where a few sales say little of the true chance or size of one.
SIZE_TIMES_CHANCE = ROOT_SCALED + 3  # the usual size of a sale times its chance
ONE_MORE_SALE = SIZE_TIMES_CHANCE + 1  # one more sale than was seen
SINGLE_UNIT = SIZE_TIMES_CHANCE + 2  # a single unit, spread over the time since the first sale
CANDIDATES = SIZE_TIMES_CHANCE + 3

# An item is dead after this long with no sale, if chance would bring such a run less than once in e ** 12 times.
DEAD_YEARS, DEAD_SILENCE = 0.5, 12.0
# If it has never come back from as long a silence, it fades to nothing between these times without a sale.
_FADE_YEARS, _LONGER_THAN_BEFORE = (1 / 12, 3 / 12), 1.5

# A history begins with a sale because it begins at the first one, which so says nothing of how often the item sells.
# Until more come, it is taken to be one of a slow mover: this many sales in this many periods.
_PRIOR_SALES, _PRIOR_PERIODS = 0.35, {"day": 7.0, "week": 0.5, "month": 0.0}


class Levels(NamedTuple):
    rates: Floats  # (items, origins, CANDIDATES), in units per period and free of seasons
    traits: Traits


class _Times(NamedTuple):
    """The constants above, in periods."""

    dead: float
    fade_from: float
    faded: float
    prior: float


class _Smoothed(NamedTuple):
    """One item's exponential averages. Each has an entry per speed."""

    level: Floats
    weight: Floats  # the periods behind the level, as they have decayed
    chance: Floats  # of a sale in a period
    error: Floats  # the sum of squared errors one period ahead
    age: Floats  # the mean age of the periods behind the level
    root: Floats  # the level of the square root of demand


def gains_for(calendar: Calendar) -> Floats:
    """The smoothing constant of each speed."""
    return np.asarray(1 - 0.5 ** (1 / np.array(_HALF_LIVES[calendar.period])))


def track_levels(demand: Floats, season: Floats, origins: Ints, calendar: Calendar) -> Levels:
    """What the history before each origin shows. `origins` are rising columns, and `season` is shaped as `demand`."""
    levels = Levels(np.zeros((len(demand), len(origins), CANDIDATES)), Traits.zeros(len(demand), len(origins)))
    dead, fade_from, faded = (years * calendar.periods_per_year for years in (DEAD_YEARS, *_FADE_YEARS))
    times = _Times(dead, fade_from, faded, _PRIOR_PERIODS[calendar.period])
    _track(demand, season, origins, gains_for(calendar), times, levels)
    return levels


def with_wait_for_first_sale(demand: Floats, calendar: Calendar) -> Floats:
    """With zeros in as many periods before each item's first sale as it probably waited for it."""
    known = ~np.isnan(demand)
    if not known.any():
        return demand
    first, sales = known.argmax(axis=1), np.count_nonzero(demand > 0, axis=1)
    wait = _likely_wait(known.sum(axis=1) * 1.0, np.maximum(sales, 1.0), _PRIOR_PERIODS[calendar.period])
    wait = np.where(demand[np.arange(len(demand)), first] > 0, wait, 0)
    before = first[:, None] - np.arange(demand.shape[1])
    return np.where((before > 0) & (before <= wait[:, None]), 0.0, demand)


@kernel
def _likely_wait(periods: Any, sales: Any, prior_periods: float) -> Any:
    """The usual gap between sales, in whole periods. `periods` and `sales` count from the first sale on."""
    return np.rint((periods - sales + prior_periods) / (sales - 1 + _PRIOR_SALES))


@kernel
def _track(demand: Floats, season: Floats, origins: Ints, gains: Floats, times: _Times, levels: Levels) -> None:
    traits, block = levels.traits, np.empty((6, SPEEDS))
    state = _Smoothed(block[0], block[1], block[2], block[3], block[4], block[5])
    for i in range(len(demand)):
        block[:] = 0.0
        variance = recent = drift = periods = sales = idle = longest = waited = unlisted = chance = 0.0
        for k in range(len(origins)):
            for t in range(origins[k - 1] if k else 0, origins[k]):
                if np.isnan(demand[i, t]) or season[i, t] <= 1e-3:
                    unlisted += sales + waited == 0
                    continue
                # A slack period says little, and a peak no more than a usual one.
                weight, value = min(season[i, t], 1.0), demand[i, t] / season[i, t]
                if sales == 0 and value == 0:
                    waited += weight
                    continue
                if sales > 0:
                    quick, steady = state.level[QUICK], state.level[STEADY]
                    miss = (min((value - quick) ** 2, (value - steady) ** 2) + (value - state.level[MIDDLE]) ** 2) / 2
                    share = weight / max(state.weight[SLOW], weight)
                    variance, drift = (
                        variance + (miss - variance) * share,
                        drift + ((quick - steady) ** 2 - drift) * share,
                    )
                    recent += (miss - recent) * weight / max(state.weight[MIDDLE], weight)
                sold, memory, scored = 1.0 * (value > 0), 1 - gains[SLOW] * weight, weight * (sales > 0)
                root = np.sqrt(value)
                for speed in range(SPEEDS):
                    step = value - state.level[speed]
                    state.error[speed] = state.error[speed] * memory + scored * step * step
                    state.weight[speed] += weight * (1 - gains[speed] * state.weight[speed])
                    share = weight / state.weight[speed]
                    state.level[speed] += step * share
                    state.chance[speed] += (sold - state.chance[speed]) * share
                    state.root[speed] += (root - state.root[speed]) * share
                    state.age[speed] = (state.age[speed] + weight) * (1 - share)
                longest = max(longest, idle * sold)
                periods, sales, idle = periods + weight, sales + sold, 0.0 if sold else idle + weight
                chance = state.chance[SLOW] if sold else chance

            traits.variance[i, k], traits.recent_variance[i, k], traits.drift[i, k] = variance, recent, drift
            traits.periods[i, k], traits.sales[i, k] = periods, sales
            traits.silence[i, k] = -idle * np.log(1 - min(chance, sales / (periods - idle + 2), 0.95))
            alive = _share_alive(traits.silence[i, k], idle, longest, times)
            if sales > 0 and alive > 0:
                rates, wait = levels.rates[i, k], _counted_wait(waited, periods, sales)
                if waited == 0:
                    wait = min(max(_likely_wait(periods, sales, times.prior), 0.0), unlisted)
                size, unsold = _candidate_rates(state, gains, variance, periods, wait, rates)
                traits.rate[i, k], traits.level[i, k] = rates[BEST_FIT], rates[SLOW]
                traits.periods[i, k] += wait
                if sales < 6:  # Errors are measured from the first sale on, which leaves out the surprise of that one.
                    traits.variance[i, k] = max(variance, rates[SLOW] * size * unsold)
                rates *= alive


@subroutine
def _share_alive(silence: float, idle: float, longest: float, times: _Times) -> float:
    """A seasonal item, or one that sells in bursts, has been silent for nearly as long before."""
    if silence > DEAD_SILENCE and idle > times.dead:
        return 0.0
    if silence <= DEAD_SILENCE or idle <= _LONGER_THAN_BEFORE * longest:
        return 1.0
    return min(max((times.faded - idle) / (times.faded - times.fade_from), 0.0), 1.0)


@subroutine
def _counted_wait(waited: float, periods: float, sales: float) -> float:
    """The time before the first sale counts, unless it is so long that the item was not yet on offer."""
    if sales <= 2:
        return waited
    return min(waited, 2 * (periods - sales + 1) / sales) if sales < periods - 0.5 else 0.0


@subroutine
def _candidate_rates(
    state: _Smoothed, gains: Floats, variance: float, periods: float, wait: float, rates: Floats
) -> tuple[float, float]:
    """Fills `rates`. Returns the usual size of a sale, and the chance of a period without one."""
    level, weight, chance, error, age = state.level, state.weight, state.chance, state.error, state.age
    size, least = level[SLOWEST] / chance[SLOWEST], np.inf
    for speed in range(SPEEDS):
        least = min(least, error[speed] + 1e-12)
    votes = best = best_age = kept = 0.0
    for speed in range(SPEEDS):
        gain = gains[speed]
        waiting = (1 - (1 - gain) ** wait) / gain * (1 - gain * weight[speed]) if wait > 0 else 0.0
        kept = weight[speed] / (weight[speed] + waiting)
        rates[speed] = level[speed] * kept
        if speed == STEADY:
            rates[SIZE_TIMES_CHANCE] = size * chance[speed] * kept
        if QUICK <= speed <= STEADY:
            rates[ROOT_SCALED + speed - QUICK] = level[SLOW] * kept * state.root[speed] / (state.root[SLOW] + 1e-300)
        vote = (least / (error[speed] + 1e-12)) ** (weight[SLOW] / 4)
        votes, best, best_age = votes + vote, best + vote * rates[speed], best_age + vote * age[speed]
    rise = level[MIDDLE] - level[SLOW]
    proven = rise * rise / (rise * rise + 4 * variance / weight[MIDDLE] / 2 + 1e-300)
    slope = proven * rise / (age[SLOW] - age[MIDDLE] + 0.25 / gains[MIDDLE])
    unsold = 1 - chance[SLOWEST] * kept
    rates[BEST_FIT] = best / votes
    rates[TREND] = max(best / votes + slope * (best_age / votes + 1 / gains[MIDDLE]), 0.0)
    rates[ONE_MORE_SALE] = size * max(unsold, 0.0) / (periods + wait + 4)
    rates[SINGLE_UNIT] = min(size, 1.0) * max(unsold, 0.0) / (periods + 4)
    return size, unsold
