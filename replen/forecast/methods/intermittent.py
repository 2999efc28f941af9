"""`intermittent`: the size of a sale times the chance of one, which falls in every period without (TSB)."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import Estimate, Forecaster, Series, Traits, named
from replen.forecast.methods.levels import DEAD_SILENCE, DEAD_YEARS, STEADY, gains_for

_SIZE_GAIN = 0.1


def _estimate(series: Series, periods: Ints, parameters: None) -> Estimate:
    calendar, traits = series.calendar, Traits.zeros(len(series.demand))
    _smooth(series.demand, gains_for(calendar)[STEADY], DEAD_YEARS * calendar.periods_per_year, traits)
    return Estimate(traits.rate[:, None].repeat(len(periods), axis=1), traits, named("intermittent", len(traits.rate)))


@kernel
def _smooth(demand: Floats, gain: float, dead_after: float, traits: Traits) -> None:
    """Fills `traits`. Each mean is a decaying sum over its decaying count, which needs no starting value."""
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
        traits.periods[i], traits.sales[i], traits.silence[i] = periods, sales, silence
        if sales > 0 and not (silence > DEAD_SILENCE and idle > dead_after):
            traits.rate[i] = traits.level[i] = rate = hits / time * sizes / sized
            traits.variance[i] = traits.recent_variance[i] = max(hits / time * squares / sized - rate * rate, 0.0)


INTERMITTENT = Forecaster(_estimate)
