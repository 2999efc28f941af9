"""What a buyer should look at first: one status for each item, and the money that is at stake."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from replen.arrays import Floats, Forecast, History, Ints, Items, Mask, PerItem, Position, Texts
from replen.kinds import STATUSES
from replen.periods import Calendar
from replen.planning.step import Plan

# The coefficient of variation of monthly demand below which an item is steady (X) or variable (Y), not erratic (Z).
_XYZ_LIMITS = (0.5, 1.0)
_HALF_A_UNIT = 0.5


@dataclass(frozen=True, slots=True)
class Past(PerItem):
    """The last year of each item's history, in brief."""

    yearly_demand: Floats
    xyz: Texts
    idle: Mask  # it has had a year without demand


@dataclass(frozen=True, slots=True)
class Assessment(PerItem):
    status: Ints  # a place in kinds.STATUSES
    money_at_risk: Floats
    cover: Floats  # whole periods until the projected stock runs out; infinite if not within a year of the lead time
    gap: Floats  # the deepest projected shortage before a new order can arrive
    forecast_mean: Floats  # per period, until the next order could arrive


def past_year(history: History, calendar: Calendar) -> Past:
    year = round(calendar.periods_per_year)
    month = round(year / 12)
    demand = np.full((len(history.demand), 12 * month), np.nan)
    width = min(history.demand.shape[1], 12 * month)
    demand[:, 12 * month - width :] = history.demand[:, history.demand.shape[1] - width :]
    months = np.ma.masked_invalid(demand.reshape(-1, 12, month).sum(axis=2))
    mean, deviation = months.mean(axis=1).filled(0), months.std(axis=1).filled(0)
    grade = np.where(mean > 0, np.searchsorted(_XYZ_LIMITS, deviation / np.maximum(mean, 1e-12)), 2)
    xyz = np.where(months.count(axis=1) >= 2, np.array(["X", "Y", "Z"], dtype=object)[grade], "")
    observed = np.maximum((~np.isnan(demand)).sum(axis=1), month)
    yearly = np.maximum(np.nansum(demand, axis=1), 0) / observed * calendar.periods_per_year
    return Past(yearly, xyz, ~(demand > 0).any(axis=1) & ~np.isnan(demand[:, 0]))


def assess(
    items: Items, forecast: Forecast, position: Position, plan: Plan, past: Past, overdue: Floats, calendar: Calendar
) -> Assessment:
    rows, horizon = np.arange(len(items)), forecast.mean.shape[1]
    periods, lead_time = np.arange(horizon), plan.lead_time
    demand = np.cumsum(forecast.mean, axis=1)
    projected = position.stock[:, None] + np.cumsum(position.arrivals_over(horizon), axis=1) - demand
    year_end = np.minimum(lead_time + round(calendar.periods_per_year), horizon) - 1
    protected_end = np.minimum(lead_time + items.review, horizon) - 1

    short = (projected < -1e-6) & (periods <= year_end[:, None])
    cover = np.where(short.any(axis=1), short.argmax(axis=1), np.inf)
    gap = -np.min(projected, axis=1, where=periods < lead_time[:, None], initial=0.0)
    lowest = np.where(periods <= protected_end[:, None], projected, np.inf).argmin(axis=1)
    shortfall = _expected_shortfall(projected[rows, lowest], forecast.spread[rows, lowest])
    surplus = position.total - demand[rows, year_end] - 2 * forecast.spread[rows, year_end]
    surplus = np.where(surplus > np.maximum(items.moq, items.pack_size), surplus, 0)

    on_hand = position.stock + position.arrivals[:, 0]
    is_wanted = items.stocked & (demand[rows, year_end] >= _HALF_A_UNIT) & ~past.idle
    dead = (past.idle | (demand[rows, year_end] == 0)) & (position.stock > 0)
    conditions = {
        "not-planned": ~plan.planned,
        "out-of-stock": (on_hand < 0) | ((on_hand <= 0) & is_wanted),
        "expedite": gap >= _HALF_A_UNIT,
        "overdue": overdue > 0,
        "order-today": plan.quantity > 0,
        "dead": dead,
        "excess": surplus > 0,
    }
    status = np.select(list(conditions.values()), [STATUSES.index(name) for name in conditions], STATUSES.index("fine"))
    units = np.where(
        status == STATUSES.index("dead"),
        position.stock,
        np.where(status == STATUSES.index("excess"), surplus, shortfall),
    )
    money = units * np.where(np.isnan(items.unit_cost), 1.0, items.unit_cost) * plan.planned
    return Assessment(status, money, cover, gap, demand[rows, protected_end] / (protected_end + 1))


def _expected_shortfall(stock: Floats, spread: Floats) -> Floats:
    z = np.clip(stock / np.maximum(spread, 1e-9), -30, 30)
    return np.asarray(np.maximum(spread * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - stock * ndtr(-z), 0))
