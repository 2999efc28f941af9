"""One pass over each history that tracks its level at several speeds, and reads off candidate rates at origins."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import DRIFT, LEVEL, NOISE, PERIODS, RATE, RECENT_NOISE, SALES, SILENCE, TRAITS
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
BEST = SPEEDS  # the levels, weighted by how well each has foretold this item
TREND = SPEEDS + 1  # that, moved to where its damped trend ends
# The slow level, moved as the square root of demand has moved at three quicker speeds. One large order says less
# about coming demand than as many units in several orders do.
MUTED = SPEEDS + 2
# The rest are for intermittent demand, where a few sales say little of the true chance or size of one.
SIZED = MUTED + 3  # the usual size of a sale times its chance
RARE = SIZED + 1  # one more sale than was seen
FRESH = SIZED + 2  # a single unit, spread over the time since the first sale
CANDIDATES = SIZED + 3

# An item is dead after this long with no sale, if chance would bring such a run less than once in e ** 12 times.
DEAD_YEARS, DEAD_SILENCE = 0.5, 12.0

_LEVELS, _MASS, _CHANCE, _ERROR, _AGE, _ROOT = range(6)


@dataclass(frozen=True, slots=True)
class Levels:
    rates: Floats  # (items, origins, CANDIDATES), free of seasons
    traits: Floats  # (items, origins, TRAITS)


def gains_for(calendar: Calendar) -> Floats:
    """The smoothing constant of each speed."""
    return np.asarray(1 - 0.5 ** (1 / np.array(_HALF_LIVES[calendar.period])))


def track_levels(demand: Floats, season: Floats, origins: Ints, calendar: Calendar) -> Levels:
    return Levels(*_track(demand, season, origins, gains_for(calendar), DEAD_YEARS * calendar.periods_per_year))


@kernel
def _track(demand: Floats, season: Floats, origins: Ints, gains: Floats, dead_after: float) -> tuple[Floats, Floats]:
    rates = np.zeros((len(demand), len(origins), CANDIDATES))
    traits = np.zeros((len(demand), len(origins), len(TRAITS)))
    state = np.empty((6, SPEEDS))
    for i in range(len(demand)):
        state[:] = 0.0
        noise = recent = drift = periods = sales = idle = waited = chance = 0.0
        for k in range(len(origins)):
            for t in range(origins[k - 1] if k else 0, origins[k]):
                if np.isnan(demand[i, t]) or season[i, t] <= 1e-3:
                    continue
                # A slack period says little, and a peak no more than a usual one.
                weight, value = min(season[i, t], 1.0), demand[i, t] / season[i, t]
                if sales == 0 and value == 0:
                    waited += weight
                    continue
                if sales > 0:
                    quick, steady = state[_LEVELS, QUICK], state[_LEVELS, STEADY]
                    miss = (
                        min((value - quick) ** 2, (value - steady) ** 2) + (value - state[_LEVELS, MIDDLE]) ** 2
                    ) / 2
                    share = weight / max(state[_MASS, SLOW], weight)
                    noise, drift = noise + (miss - noise) * share, drift + ((quick - steady) ** 2 - drift) * share
                    recent += (miss - recent) * weight / max(state[_MASS, MIDDLE], weight)
                sold, memory, scored = 1.0 * (value > 0), 1 - gains[SLOW] * weight, weight * (sales > 0)
                root = np.sqrt(value)
                for speed in range(SPEEDS):
                    step = value - state[_LEVELS, speed]
                    state[_ERROR, speed] = state[_ERROR, speed] * memory + scored * step * step
                    state[_MASS, speed] += weight * (1 - gains[speed] * state[_MASS, speed])
                    share = weight / state[_MASS, speed]
                    state[_LEVELS, speed] += step * share
                    state[_CHANCE, speed] += (sold - state[_CHANCE, speed]) * share
                    state[_ROOT, speed] += (root - state[_ROOT, speed]) * share
                    state[_AGE, speed] = (state[_AGE, speed] + weight) * (1 - share)
                periods, sales, idle = periods + weight, sales + sold, 0.0 if sold else idle + weight
                chance = state[_CHANCE, SLOW] if sold else chance

            trait = traits[i, k]
            trait[NOISE], trait[RECENT_NOISE], trait[DRIFT] = noise, recent, drift
            trait[PERIODS], trait[SALES] = periods, sales
            trait[SILENCE] = -idle * np.log(1 - min(chance, sales / (periods - idle + 2), 0.95))
            if sales > 0 and not (trait[SILENCE] > DEAD_SILENCE and idle > dead_after):
                _read_off(state, gains, _counted_wait(waited, periods, sales), rates[i, k], trait)
    return rates, traits


@kernel
def _counted_wait(waited: float, periods: float, sales: float) -> float:
    """The time before the first sale counts, unless it is so long that the item was not yet on offer."""
    if sales <= 2:
        return waited
    return min(waited, 2 * (periods - sales + 1) / sales) if sales < periods - 0.5 else 0.0


@kernel
def _read_off(state: Floats, gains: Floats, wait: float, rates: Floats, trait: Floats) -> None:
    level, mass, chance, error, age = state[_LEVELS], state[_MASS], state[_CHANCE], state[_ERROR], state[_AGE]
    size, least = level[SLOWEST] / chance[SLOWEST], error.min() + 1e-12
    votes = best = best_age = kept = 0.0
    for speed in range(SPEEDS):
        gain = gains[speed]
        waiting = (1 - (1 - gain) ** wait) / gain * (1 - gain * mass[speed]) if wait > 0 else 0.0
        kept = mass[speed] / (mass[speed] + waiting)
        rates[speed] = level[speed] * kept
        if speed == STEADY:
            rates[SIZED] = size * chance[speed] * kept
        if QUICK <= speed <= STEADY:
            rates[MUTED + speed - QUICK] = level[SLOW] * kept * state[_ROOT, speed] / (state[_ROOT, SLOW] + 1e-300)
        vote = (least / (error[speed] + 1e-12)) ** (mass[SLOW] / 4)
        votes, best, best_age = votes + vote, best + vote * rates[speed], best_age + vote * age[speed]
    rise = level[MIDDLE] - level[SLOW]
    proven = rise * rise / (rise * rise + 4 * trait[NOISE] / mass[MIDDLE] / 2 + 1e-300)
    slope = proven * rise / (age[SLOW] - age[MIDDLE] + 0.25 / gains[MIDDLE])
    unsold = 1 - chance[SLOWEST] * kept
    rates[BEST] = best / votes
    rates[TREND] = max(best / votes + slope * (best_age / votes + 1 / gains[MIDDLE]), 0.0)
    rates[RARE] = size * max(unsold, 0.0) / (trait[PERIODS] + wait + 4)
    rates[FRESH] = min(size, 1.0) * max(unsold, 0.0) / (trait[PERIODS] + 4)
    trait[RATE], trait[LEVEL], trait[PERIODS] = rates[BEST], rates[SLOW], trait[PERIODS] + wait
    if trait[SALES] < 6:  # Errors are measured from the first sale on, which leaves out the surprise of that one.
        trait[NOISE] = max(trait[NOISE], rates[SLOW] * size * unsold)
