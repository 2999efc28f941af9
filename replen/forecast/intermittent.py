"""`intermittent`: the size of a sale times the chance of one, which falls in every period without (TSB)."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import (
    LEVEL,
    NOISE,
    PERIODS,
    RATE,
    RECENT_NOISE,
    SALES,
    SILENCE,
    TRAITS,
    Estimate,
    Forecaster,
    Series,
    named,
)
from replen.forecast.levels import DEAD_SILENCE, DEAD_YEARS, STEADY, gains_for

_SIZE_GAIN = 0.1


def _estimate(series: Series, periods: Ints, learned: None) -> Estimate:
    calendar = series.calendar
    traits = _smooth(series.demand, gains_for(calendar)[STEADY], DEAD_YEARS * calendar.periods_per_year)
    return Estimate(traits[:, RATE, None].repeat(len(periods), axis=1), traits, named("intermittent", len(traits)))


@kernel
def _smooth(demand: Floats, gain: float, dead_after: float) -> Floats:
    """Each mean is a decaying sum over its decaying count, which needs no starting value."""
    traits = np.zeros((len(demand), len(TRAITS)))
    for i in range(len(demand)):
        hits = time = sizes = squares = sized = 0.0
        periods = sales = idle = 0
        for value in demand[i]:
            if np.isnan(value):
                continue
            sold = value > 0
            hits, time = hits * (1 - gain) + sold, time * (1 - gain) + 1
            keep = 1 - _SIZE_GAIN * sold
            sizes, squares, sized = sizes * keep + value, squares * keep + value * value, sized * keep + sold
            periods, sales, idle = periods + 1, sales + sold, (idle + 1) * (not sold)
        silence = -idle * np.log(1 - min(sales / (periods - idle + 2), 0.95))
        traits[i, PERIODS], traits[i, SALES], traits[i, SILENCE] = periods, sales, silence
        if sales > 0 and not (silence > DEAD_SILENCE and idle > dead_after):
            traits[i, RATE] = traits[i, LEVEL] = rate = hits / time * sizes / sized
            traits[i, NOISE] = traits[i, RECENT_NOISE] = max(hits / time * squares / sized - rate * rate, 0.0)
    return traits


INTERMITTENT = Forecaster(_estimate)
