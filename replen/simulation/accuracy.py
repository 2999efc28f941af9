"""How well the forecasts of a simulation foretold the demand that each order had to cover."""

from collections.abc import Sequence

import numpy as np

from replen.forecast.quantiles import share_within_bounds
from replen.network import Network
from replen.planning.context import Context
from replen.planning.step import Plan, Prepared
from replen.simulation.simulate import SimulationInput

BOUNDS = 0.9
_SUMS = ("forecasts", "covered", "predicted", "actual", "error", "naive_error", "promoted", "covered_promoted")


class Accuracy:
    """Pass it to `simulate` as `watch`. It judges demand summed over the lead time and one review."""

    def __init__(self, given: SimulationInput) -> None:
        self.sums = np.zeros(len(_SUMS))
        self._given: SimulationInput | None = given
        self._periods_done = 0

    def __call__(self, context: Context, prepared: Prepared, plan: Plan) -> None:
        if self._given is None:
            return
        self._add(self._given, prepared, context)
        self._periods_done += 1
        if self._periods_done == self._given.demand.shape[1]:
            self._given = None  # The sums outlive the chunk, and may travel between processes.

    def _add(self, given: SimulationInput, prepared: Prepared, context: Context) -> None:
        period, drivers = context.period, given.chunk.history.drivers
        items, forecast, coming = prepared.items, prepared.forecast, given.demand[:, self._periods_done :]
        span = items.lead_time + items.review
        sells = ~Network.of(items).supplies | forecast.mean.any(axis=1) if items.is_transferred.any() else True
        rows = np.flatnonzero(items.stocked & sells & (span <= min(coming.shape[1], forecast.mean.shape[1])))
        if rows.size == 0:
            return
        span, longest = span[rows], int(span[rows].max())
        within = np.arange(longest) < span[:, None]
        predicted = np.sum(forecast.mean[rows, :longest], axis=1, where=within)
        actual = np.maximum(np.sum(coming[rows, :longest], axis=1, where=within), 0)
        latest = given.chunk.history.before(period).demand[rows, : -longest - 1 : -1]
        naive = np.maximum(np.nansum(latest, axis=1, where=within[:, : latest.shape[1]]), 0)
        covered = share_within_bounds(predicted, forecast.spread[rows, span - 1], actual, BOUNDS)
        measures = (np.ones(len(rows)), covered, predicted, actual, abs(predicted - actual), abs(naive - actual))
        promoted = np.zeros(len(items), dtype=bool)
        if drivers is not None:
            first, end = (
                context.calendar.opening_day(period),
                context.calendar.opening_day(period + items.lead_time + items.review),
            )
            runs = drivers.promotions
            promoted[runs.row[(runs.last_day >= first) & (runs.first_day < end[runs.row])]] = True
        self.sums += np.sum([*measures, promoted[rows], covered * promoted[rows]], axis=1)


def combined_accuracy(parts: Sequence[Accuracy]) -> dict[str, float] | None:
    """Coverage of the 90 % bounds, bias as a share of demand, and error over that of repeating the last span.

    None where no forecast could be judged, or there was no demand to judge it by.
    """
    sums = dict(zip(_SUMS, sum((part.sums for part in parts), np.zeros(len(_SUMS))).tolist(), strict=True))
    if sums["actual"] == 0:
        return None
    accuracy = {
        "coverage": sums["covered"] / sums["forecasts"],
        "bias": sums["predicted"] / sums["actual"] - 1,
        # Perfectly steady demand leaves the naive forecast no error, so the scale is at least a little of the demand.
        "scaled_error": sums["error"] / max(sums["naive_error"], 1e-3 * sums["actual"]),
    }
    if 0 < sums["promoted"] < sums["forecasts"]:
        accuracy["coverage_in_promotions"] = sums["covered_promoted"] / sums["promoted"]
        accuracy["coverage_outside_promotions"] = (sums["covered"] - sums["covered_promoted"]) / (
            sums["forecasts"] - sums["promoted"]
        )
    return accuracy
