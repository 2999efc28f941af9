"""Later plans will see a lumpy item's level now too high and now too low.

They buy when it looks high, and cannot sell back when it looks low. So a forecast that stood still would understate
both stock and spend. A revision changes what plans believe, and never the demand.
"""

import numpy as np
from scipy.special import ndtri

from replen.arrays import Floats, Ints, Mask
from replen.forecast.trials import spans_for
from replen.planning.context import Context
from replen.simulation.open_orders import uniform_draws
from replen.simulation.rolling import RollingForecast

_DRAW = 4
_LASTS = {"day": 14, "week": 4, "month": 1}  # periods


class Revisions:
    def __init__(self, seeds: Ints, rolling: RollingForecast, revised: Mask, context: Context) -> None:
        """They are as large as the part of the spread that the periods share."""
        self._seeds, self._seed, self._lasts = seeds, context.settings.planning.seed, _LASTS[context.calendar.period]
        span = min(int(spans_for(context.calendar)[2]), rolling.shared.shape[1])
        total, variance = rolling.between(0, span)
        doubt = (variance - rolling.noise[:, span]) / np.maximum(total**2, 1e-12)
        self._size = np.sqrt(np.log1p(np.clip(doubt, 0, 1))) * revised

    def at(self, period: int) -> Floats:
        """Each item's factor on the mean, `period` periods after the first. It averages 1."""
        size = self._size * (period >= self._lasts)
        draw = ndtri(uniform_draws(self._seeds, self._seed, _DRAW, period // self._lasts))
        return np.asarray(np.exp(size * draw - size**2 / 2))
