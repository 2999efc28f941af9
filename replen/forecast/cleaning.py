"""Takes out of the history what says nothing about coming demand."""

import numpy as np

from replen.arrays import Floats, History, Mask, Notes, add_note
from replen.compiled import kernel, subroutine
from replen.messages import forecast_notes
from replen.periods import Calendar

_RETURN_DAYS = 45  # how long after a sale a return may still cancel it
_LEAST_IN_STOCK = 0.25  # of a period, for its sales to be scaled up to a whole one
_LEAST_SEASON = 0.25  # of an item's best period so far, or of a usual one
_LARGEST_KEPT = 4


def without_returns_and_stock_outs(history: History, calendar: Calendar) -> tuple[Floats, Notes]:
    """Demand that is never negative, and NaN where it is not known."""
    reach = max(round(_RETURN_DAYS / calendar.days_per_period), 1)
    demand = np.array(history.demand, order="C")
    cancelled, returned, sold_out = _clean(demand, history.in_stock, reach)
    notes: Notes = {}
    add_note(notes, forecast_notes.CANCELLED_SALE, cancelled)
    add_note(notes, forecast_notes.RETURNS_LEFT_OUT, returned)
    add_note(notes, forecast_notes.STOCK_OUTS_UNKNOWN, sold_out)
    return demand, notes


def without_season(demand: Floats, season: Floats) -> Floats:
    """The slackest periods become unknown, since dividing by their factor would only enlarge noise."""
    best = np.max(season, axis=1, where=~np.isnan(demand), initial=0, keepdims=True)
    return np.where(season < _LEAST_SEASON * np.minimum(best, 1), np.nan, demand / season)


def cut_spikes(demand: Floats, season: Floats, ratio: float, calendar: Calendar) -> Notes:
    """Cuts one-off peaks back in place. A peak of the whole catalogue's `season`, or one seen every year, stays."""
    notes: Notes = {}
    spiked = _cut_spikes(demand, np.maximum(season, 1), ratio, calendar.periods_per_year)
    add_note(notes, forecast_notes.SPIKE_CUT, spiked)
    return notes


@kernel
def _clean(demand: Floats, in_stock: Floats, reach: int) -> tuple[Mask, Mask, Mask]:
    cancelled, returned, sold_out = np.zeros((3, len(demand)), dtype=np.bool_)
    for i in range(len(demand)):
        odd = sellable = 0
        for t in range(demand.shape[1]):
            odd += (demand[i, t] < 0) | (in_stock[i, t] < 1)
            sellable += (demand[i, t] >= 0) & (in_stock[i, t] >= _LEAST_IN_STOCK)
        for t in range(demand.shape[1] if odd else 0):
            if demand[i, t] < 0:
                sale = t - 1
                while sale >= max(t - reach, 0) and not demand[i, sale] >= -demand[i, t]:
                    sale -= 1
                matched = sale >= max(t - reach, 0)
                if matched:
                    demand[i, sale] += demand[i, t]
                    cancelled[i] = True
                else:
                    returned[i] = True
                demand[i, t] = np.nan
        for t in range(demand.shape[1] if odd and sellable else 0):
            if in_stock[i, t] < 1 and not np.isnan(demand[i, t]):
                sold_out[i] = True
                demand[i, t] = demand[i, t] / in_stock[i, t] if in_stock[i, t] >= _LEAST_IN_STOCK else np.nan
    return cancelled, returned, sold_out


@kernel
def _cut_spikes(demand: Floats, season: Floats, ratio: float, year: float) -> Mask:
    spiked = np.zeros(len(demand), dtype=np.bool_)
    largest, inverse = np.empty(_LARGEST_KEPT), 1 / season
    for i in range(len(demand)):
        largest[:], sales, total = 0.0, 0, 0.0
        for t in range(demand.shape[1]):
            value = demand[i, t] * inverse[t]
            sales, total = sales + (value > 0), total + (value if value > 0 else 0.0)
            if value > largest[-1]:
                for k in range(_LARGEST_KEPT):
                    largest[k], value = max(value, largest[k]), min(value, largest[k])
        if sales < 4:
            continue
        # A long history may hold several one-offs, and a short one needs stronger evidence.
        suspects = min(1 + sales // 40, _LARGEST_KEPT - 1)
        typical = (total - largest[:suspects].sum()) / (sales - suspects)
        # Where orders vary widely in size, a yet larger one is less of a surprise.
        usual = largest[suspects]
        limit = usual * np.sqrt(max(usual / typical, 1.0)) * ratio * (1 + 8 / sales)
        for t in range(demand.shape[1] if largest[0] > limit else 0):
            if demand[i, t] > limit * season[t] and not _comes_yearly(demand[i], t, year):
                demand[i, t], spiked[i] = usual * season[t], True
    return spiked


@subroutine
def _comes_yearly(demand: Floats, peak: int, year: float) -> bool:
    slack = int(year / 40)
    for centre in (round(peak - year), round(peak + year)):
        for t in range(max(centre - slack, 0), min(centre + slack + 1, len(demand))):
            if demand[t] > demand[peak] / 3:
                return True
    return False
