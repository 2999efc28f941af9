"""What the buyer knows of the future: overrides, uplifts and firm customer orders."""

import numpy as np

from replen.arrays import Floats, Foresight, Ints, add_note
from replen.forecast.interface import LEVEL, PERIODS, RATE, Estimate
from replen.periods import Calendar


def with_overrides(estimate: Estimate, foresight: Foresight, periods: Ints, calendar: Calendar) -> Estimate:
    """A range that covers part of a week or month changes that share of it. Uplifts apply on top of overrides."""
    rows = np.flatnonzero(~np.isnan(foresight.overrides[:, :, 0]).all(axis=1))
    if rows.size == 0:
        return estimate
    before, overrides = estimate.mean[rows], foresight.overrides[rows]
    given, covered, lift = np.zeros_like(before), np.zeros_like(before), np.ones_like(before)
    for first, last, quantity, uplift in overrides.transpose(1, 2, 0)[..., None]:
        share = _share_within(first, last, periods, calendar)
        given += share * np.nan_to_num(quantity)
        covered += share * ~np.isnan(quantity)
        lift *= 1 + share * np.nan_to_num(uplift)
    after = (before * np.maximum(1 - covered, 0) + given / np.maximum(covered, 1)) * lift

    mean, traits, sigma = estimate.mean.copy(), estimate.traits.copy(), estimate.sigma
    mean[rows] = after
    # With no sales to measure errors on, the buyer's figure is as uncertain as a forecast from no history.
    unsold = rows[traits[rows, LEVEL] == 0]
    traits[unsold, PERIODS] = 0
    traits[unsold, LEVEL] = traits[unsold, RATE] = np.nan_to_num(foresight.overrides[unsold, :, 2]).max(axis=1)
    if sigma is not None:
        sigma = sigma.copy()
        sigma[rows] *= np.divide(after, before, out=np.ones_like(after), where=before > 0)

    notes = dict(estimate.notes)
    current = np.asarray((foresight.overrides[:, :, 1] >= calendar.opening_day(periods[:1])).any(axis=1))
    add_note(notes, "The forecast includes an override or uplift.", current)
    return estimate.replace(mean=mean, traits=traits, sigma=sigma, notes=notes)


def firm_demand(foresight: Foresight, period: int, horizon: int) -> tuple[Ints, Ints, Floats]:
    """The row, column and quantity of each customer order that a plan in `period` knows of and has yet to meet."""
    due, quantity, known = foresight.customer_orders.transpose(2, 0, 1)
    counted = (known <= period) & (due >= period) & (due < period + horizon) & (quantity > 0)
    return np.nonzero(counted)[0], due[counted].astype(np.int64) - period, quantity[counted]


def _share_within(first_day: Floats, last_day: Floats, periods: Ints, calendar: Calendar) -> Floats:
    start = calendar.first_day(periods)
    end = start + 1 if calendar.period == "day" else calendar.first_day(periods + 1)
    return np.asarray(np.fmax(np.minimum(last_day + 1, end) - np.maximum(first_day, start), 0) / (end - start))
