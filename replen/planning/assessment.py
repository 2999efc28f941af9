"""What a buyer should look at first: one status for each item, and the money that is at stake."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from replen.arrays import Floats, History, Items, Mask, PerItem, Position, Texts
from replen.messages.rule_notes import HELD_BY_LIMIT
from replen.messages.solver_notes import PART_HELD_BY_LIMIT
from replen.messages.statuses import Status
from replen.network import Network
from replen.periods import Calendar
from replen.planning.step import Plan
from replen.tolerances import QUANTITY_NOISE

# The coefficient of variation of monthly demand below which an item is steady (X) or variable (Y), not erratic (Z).
_XYZ_LIMITS = (0.5, 1.0)
_HALF_A_UNIT = 0.5
_HELD_BY_THE_SOLVER = (PART_HELD_BY_LIMIT.code, HELD_BY_LIMIT.code)


@dataclass(frozen=True, slots=True)
class PastYear(PerItem):
    """The last year of each item's history, in brief."""

    yearly_demand: Floats
    xyz: Texts
    idle: Mask  # it has had a year without demand


@dataclass(frozen=True, slots=True)
class Assessment(PerItem):
    status: Texts
    money_at_risk: Floats
    gap: Floats  # the deepest projected shortage before a new order can arrive
    forecast_mean: Floats  # per period, until the next order could arrive


def past_year(history: History, calendar: Calendar, network: Network | None = None) -> PastYear:
    """In a `network`, a warehouse's demand is also that of its shops."""
    year = round(calendar.periods_per_year)
    month = round(year / 12)
    demand = np.full((len(history.demand), 12 * month), np.nan)
    width = min(history.demand.shape[1], 12 * month)
    demand[:, 12 * month - width :] = history.demand[:, history.demand.shape[1] - width :]
    if network is not None and network.depth.any():
        is_known = network.with_shops((~np.isnan(demand)).astype(np.float64)) > 0
        demand = np.where(is_known, network.with_shops(np.nan_to_num(demand)), np.nan)
    months = np.ma.masked_invalid(demand.reshape(-1, 12, month).sum(axis=2))
    mean, deviation = months.mean(axis=1).filled(0), months.std(axis=1).filled(0)
    grade = np.where(mean > 0, np.searchsorted(_XYZ_LIMITS, deviation / np.maximum(mean, 1e-12)), 2)
    xyz = np.where(months.count(axis=1) >= 2, np.array(["X", "Y", "Z"], dtype=object)[grade], "")
    observed = np.maximum((~np.isnan(demand)).sum(axis=1), month)
    yearly = np.maximum(np.nansum(demand, axis=1), 0) / observed * calendar.periods_per_year
    return PastYear(yearly, xyz, ~(demand > 0).any(axis=1) & ~np.isnan(demand[:, 0]))


def assess(
    items: Items,
    plan: Plan,
    past: PastYear,
    past_due: tuple[Floats, Floats],
    calendar: Calendar,
) -> Assessment:
    """Gives each item its most urgent status. `past_due` is the units that are overdue, and those that expired."""
    assert plan.grounds is not None
    (overdue, expired), forecast, position = past_due, plan.grounds.forecast, plan.grounds.position
    cushion, unsold = plan.grounds.cushion, plan.grounds.unsold + expired
    rows, horizon = np.arange(len(items)), forecast.mean.shape[1]
    lead_time, demand = plan.lead_time, np.cumsum(forecast.mean, axis=1)
    year_end = np.minimum(lead_time + round(calendar.periods_per_year), horizon) - 1
    protected_end = np.minimum(lead_time + items.review, horizon) - 1
    periods = np.arange(near := int(protected_end.max(initial=0)) + 1)
    projected = (position.stock + cushion)[:, None] + np.cumsum(position.arrivals_over(near), axis=1) - demand[:, :near]

    gap = -np.min(projected, axis=1, where=periods < lead_time[:, None], initial=0.0)
    lowest = np.where(periods <= protected_end[:, None], projected, np.inf).argmin(axis=1)
    shortfall = _expected_shortfall(projected[rows, lowest], forecast.spread[rows, lowest])
    surplus = position.total - demand[rows, year_end] - 2 * forecast.spread[rows, year_end]
    surplus = np.where(surplus > np.maximum(items.moq, items.pack_size), surplus, 0)

    on_hand = position.stock + position.arrivals[:, 0] + cushion + plan.grounds.unsold
    is_wanted = items.stocked & (demand[rows, year_end] >= _HALF_A_UNIT) & ~past.idle
    dead = (past.idle | (demand[rows, year_end] == 0)) & (position.stock > 0)
    conditions = {
        Status.NOT_PLANNED: ~plan.planned,
        Status.OUT_OF_STOCK: (on_hand < 0) | ((on_hand <= 0) & is_wanted),
        Status.EXPEDITE: gap >= _HALF_A_UNIT,
        Status.OVERDUE: overdue > 0,
        Status.EXPIRING: unsold >= _HALF_A_UNIT,
        Status.ORDER_TODAY: plan.quantity + plan.extra_quantity > 0,
        Status.WAITING: _is_held_back(plan, position) & (np.isnan(items.last_day) | (demand[rows, year_end] > 0)),
        Status.DEAD: dead,
        Status.EXCESS: surplus > 0,
    }
    first_met = np.select(list(conditions.values()), list(range(len(conditions))), len(conditions))
    status = np.array([one.value for one in (*conditions, Status.FINE)], dtype=object)[first_met]
    units = np.select([status == Status.DEAD, status == Status.EXCESS], [position.stock, surplus], shortfall)
    is_surplus = (status == Status.DEAD) | (status == Status.EXCESS)
    money = units * np.where(is_surplus, np.nan_to_num(items.unit_cost, nan=1.0), items.worth)
    money = np.where(status == Status.EXPIRING, unsold * np.nan_to_num(items.waste_cost), money) * plan.planned
    return Assessment(status, money, gap, demand[rows, protected_end] / (protected_end + 1))


def held_by_limits(plan: Plan) -> Mask:
    """Where the solver itself asked for less, to stay within a limit."""
    masks = (mask for note, mask in plan.orders.notes.items() if note.code in _HELD_BY_THE_SOLVER)
    return np.asarray(np.any([np.zeros_like(plan.planned), *masks], axis=0))


def _is_held_back(plan: Plan, position: Position) -> Mask:
    """By an order day, a supplier's minimum, a limit or a rejection. An approval has met the need."""
    approved = position.decided & (position.ordered > 0)
    return ((plan.orders.need > QUANTITY_NOISE) | held_by_limits(plan)) & ~approved


def _expected_shortfall(stock: Floats, spread: Floats) -> Floats:
    z = np.clip(stock / np.maximum(spread, 1e-9), -30, 30)
    return np.asarray(np.maximum(spread * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - stock * ndtr(-z), 0))
