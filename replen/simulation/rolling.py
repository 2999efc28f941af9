"""One long forecast, as each later plan will see it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from replen.arrays import Floats, Forecast, Ints
from replen.compiled import kernel
from replen.planning.context import Chunk, Context, Policy, policies_of
from replen.planning.forecasting import Pool, forecast_chunk
from replen.planning.rules.schedule import scheduled
from replen.planning.step import Prepared, full_horizon, scheduled_sources
from replen.planning.traits import Traits


@dataclass(frozen=True, slots=True)
class RollingForecast:
    """A later plan will know the demand until then, so its spread starts anew from there."""

    forecast: Forecast
    totals: Floats  # (items, 1 + horizon): the running sum of the mean, from 0
    noise: Floats  # the same for each period's own variance
    shared: Floats  # (items, horizon): by how many times a span's variance exceeds that of its periods alone

    @classmethod
    def of(cls, forecast: Forecast) -> Self:
        totals, noise = (np.pad(part.cumsum(axis=1), ((0, 0), (1, 0))) for part in (forecast.mean, forecast.sigma**2))
        usual = forecast.baseline or forecast
        alone = np.cumsum(usual.sigma**2, axis=1)
        return cls(forecast, totals, noise, np.divide(usual.spread**2, alone, out=np.ones_like(alone), where=alone > 0))

    def between(self, first: Ints | int, end: Ints | int) -> tuple[Floats, Floats]:
        """The mean and the variance of each item's demand in these periods, as a plan in the first will have them."""
        rows, end = np.arange(len(self.totals)), np.minimum(end, self.shared.shape[1])
        mean, alone = (sums[rows, end] - sums[rows, first] for sums in (self.totals, self.noise))
        return np.maximum(mean, 0), np.maximum(alone, 0) * self.shared[rows, np.maximum(end - first - 1, 0)]

    def at(self, origin: int, rows: Ints, horizon: int, revision: Floats) -> Forecast:
        """`revision` is a factor on each item's mean."""

        def seen(forecast: Forecast) -> Forecast:
            return Forecast(
                *_from(forecast.mean, forecast.sigma, self.shared, revision, rows, origin, horizon),
                forecast.method[rows],
            )

        baseline = self.forecast.baseline
        return seen(self.forecast).replace(baseline=baseline and seen(baseline))


@dataclass(frozen=True, slots=True)
class LaterPlans:
    """The forecasting half of the planning step, for any of the coming periods."""

    chunk: Chunk
    policies: list[Policy]
    rolling: RollingForecast
    context: Context  # of the first
    traits: Traits

    def prepared(self, origin: int, rows: Ints, revision: Floats | None = None) -> Prepared:
        """For some rising rows, `origin` periods after the first."""
        period, firm = self.context.period + origin, self.chunk.known_demand.customer_orders.take(rows)
        items, order_day = scheduled(self.chunk.items.take(rows), self.context.calendar, period)
        policies = policies_of(self.policies, rows, len(self.chunk.items))
        revision = np.ones(len(self.chunk.items)) if revision is None else revision
        forecast = self.rolling.at(origin, rows, full_horizon(self.chunk, items, policies, self.context), revision)
        promised = firm.due_within(period, items.lead_time + items.review) if len(firm.row) else None
        sources = self.chunk.sources and self.chunk.sources.take(rows)
        sources = scheduled_sources(sources, replace(self.context, period=period))
        return Prepared(items, order_day, forecast, policies, promised, None, sources, self.traits.take(rows))


def long_forecast(chunk: Chunk, policies: list[Policy], periods: int, pool: Pool, context: Context) -> Forecast:
    """Long enough for a plan in each of the coming `periods`."""
    items = scheduled(chunk.items, context.calendar, context.period)[0]
    horizon = periods + full_horizon(chunk, items, policies, context)
    return forecast_chunk(Chunk(items, chunk.history, chunk.known_demand), policies, horizon, pool, context)


@kernel
def _from(
    mean: Floats, sigma: Floats, shared: Floats, revision: Floats, rows: Ints, origin: int, horizon: int
) -> tuple[Floats, Floats, Floats]:
    """The last period stands in for any that a supplier's shutdown calls for beyond it."""
    means, sigmas, spread = (
        np.empty((len(rows), horizon)),
        np.empty((len(rows), horizon)),
        np.empty((len(rows), horizon)),
    )
    last = mean.shape[1] - 1
    for k, i in enumerate(rows):
        alone, variance, wider = 0.0, 0.0, revision[i] ** 0.75
        for t in range(horizon):
            at = min(origin + t, last)
            alone += sigma[i, at] ** 2
            variance = max(variance, alone * shared[i, min(t, last)])
            means[k, t], sigmas[k, t], spread[k, t] = (
                mean[i, at] * revision[i],
                sigma[i, at] * wider,
                np.sqrt(variance) * wider,
            )
    return means, sigmas, spread
