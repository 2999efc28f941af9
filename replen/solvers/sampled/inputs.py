"""Turns a planning problem into the terms that the paths and levels work in."""

import math

import numpy as np

from replen.arrays import Floats, Ints, Items
from replen.periods import Calendar
from replen.settings import Settings
from replen.solvers.doubt import DOUBT_SPAN, longer_wait, wait_under_lost_sales
from replen.solvers.interface import Problem, year_past_lead_time
from replen.solvers.sampled.levels import Terms
from replen.solvers.sampled.paths import Demand, Supply
from replen.tolerances import SUM_NOISE


def horizon(items: Items, settings: Settings, calendar: Calendar) -> int:
    """Periods to forecast: a year beyond the lead time only where an order cost makes lots."""
    if order_cost(items, settings).any():
        return year_past_lead_time(items, settings, calendar)
    return int((items.lead_time + items.review).max(initial=DOUBT_SPAN))


def reach(calendar: Calendar) -> int:
    """The most periods that one order is planned to last."""
    return math.ceil(calendar.periods_per_year)


def order_cost(items: Items, settings: Settings) -> Floats:
    """Per order line, with its share of the supplier's."""
    return items.order_cost + settings.sampled.supplier_cost_share * items.supplier_order_cost


def demand_of(problem: Problem, periods: int) -> Demand:
    forecast = problem.forecast
    mean, sigma, spread = (matrix[:, :periods] for matrix in (forecast.mean, forecast.sigma, forecast.spread))
    return Demand.of(mean, sigma, spread, whole=problem.items.pack_size % 1 == 0)


def mean_between(problem: Problem, first: Ints, end: Ints) -> Floats:
    """Mean demand per period from `first` up to `end`."""
    totals = np.zeros((len(first), int(end.max()) + 1))
    np.cumsum(problem.forecast.mean[:, : totals.shape[1] - 1], axis=1, out=totals[:, 1:])
    rows = np.arange(len(first))
    return np.asarray((totals[rows, end] - totals[rows, first]) / (end - first))


def near_rate(problem: Problem) -> Floats:
    """Mean demand per period until the order after this one can arrive."""
    items = problem.items
    return mean_between(problem, np.zeros_like(items.lead_time), items.lead_time + items.review)


def terms_of(problem: Problem) -> Terms:
    items, settings = problem.items, problem.settings
    lost_share, ordering = 1 - items.backorder_fraction, order_cost(items, settings) / items.review
    rate = mean_between(problem, items.lead_time, items.lead_time + items.review)
    under_way = np.floor(items.lead_time / _order_interval(problem, near_rate(problem)))
    only_unit = (problem.position.total <= 0) & (rate < 1)  # sells at the first demand, whatever came before
    waiting = wait_under_lost_sales(lost_share, np.where(only_unit, 0, under_way))
    weight = np.where(items.shortage_derived, 1, settings.sampled.shortage_weight / waiting / longer_wait(problem))
    return Terms(
        holding=items.holding_cost,
        shortage=items.shortage_cost * weight,
        ordering=ordering,
        lost_share=lost_share,
        smallest=items.smallest_order * items.yield_rate,
        pack=items.pack_size * items.yield_rate,
        most_risk=np.where(np.isnan(items.service_level), np.inf, 1 - items.service_level),
        most_unfilled=np.where(np.isnan(items.fill_rate), np.inf, (1 - items.fill_rate) * rate),
        target_only=items.shortage_derived & ~np.isnan(np.fmax(items.service_level, items.fill_rate)),
    )


def supply_of(problem: Problem) -> Supply:
    items, rate = problem.items, near_rate(problem)
    served = items.lead_time + items.review
    arrivals = problem.position.arrivals_over(int(served.max()))
    periods = np.arange(arrivals.shape[1])
    arrivals[periods >= served[:, None]] = 0
    cycle = _order_interval(problem, rate)
    last_arrival = np.max(periods * (arrivals > 0), axis=1)
    settled = np.where(cycle > items.review, np.minimum(last_arrival, items.lead_time), items.lead_time)
    # By the end of a long cycle the new order's yield is known, so only one review's worth of it is at risk.
    exposed = np.sqrt(np.cumsum(arrivals**2, axis=1)[:, -1] + (rate * items.review) ** 2)
    return Supply(
        stock=problem.position.stock,
        arrivals=arrivals,
        lead_time=items.lead_time,
        review=items.review,
        lost_share=1 - items.backorder_fraction,
        settled=settled,
        delay_demand=_delay_demand(items, rate, cycle),
        delay_odds=np.nan_to_num(items.lead_time_scenarios.probability),
        yield_spread=exposed * items.yield_sigma / items.yield_rate,
        seed=items.seed ^ (problem.settings.planning.seed * 0x3C6EF372),
    )


def cycle_cell(problem: Problem, cells: int) -> Floats:
    """A step in which `cells` steps span any order that could be the best."""
    items, periods = problem.items, reach(problem.calendar)
    served = items.lead_time + items.review
    near = near_rate(problem)
    rate = np.maximum(near, mean_between(problem, served, served + periods))
    lot = rate * np.minimum(_cycle_periods(problem, rate), periods)
    spread = problem.forecast.spread[np.arange(len(items)), served - 1]
    cell = (2.5 * lot + near * items.review + spread) / cells
    return np.asarray(np.maximum(cell, np.minimum(items.pack_size, 1)))


def _order_interval(problem: Problem, rate: Floats) -> Floats:
    """Roughly the periods between orders, as the order cost, the minimum and the reviews allow."""
    by_minimum = (problem.items.smallest_order - 1) / np.maximum(rate, SUM_NOISE)
    return np.asarray(np.maximum.reduce([_cycle_periods(problem, rate), by_minimum, problem.items.review]))


def _cycle_periods(problem: Problem, rate: Floats) -> Floats:
    """The time between orders of the economic order quantity."""
    items = problem.items
    return np.sqrt(2 * order_cost(items, problem.settings) / (items.holding_cost * np.maximum(rate, SUM_NOISE)))


def _delay_demand(items: Items, rate: Floats, cycle: Floats) -> Floats:
    """For each lead-time scenario, the demand during its delay."""
    times, chances = np.nan_to_num([items.lead_time_scenarios.lead_time, items.lead_time_scenarios.probability])
    times = np.ceil(times)
    delays = times - np.floor(np.sum(times * chances, axis=1, keepdims=True) + 0.5)
    # With several orders on their way, an early one makes up for a late one.
    gaps = np.abs(times[:, :, None] - times[:, None, :])
    pairs = chances[:, :, None] * chances[:, None, :]
    variance, overtaking = np.sum(pairs * gaps**2, axis=(1, 2)), cycle * np.sum(pairs * gaps, axis=(1, 2))
    felt = np.sqrt(np.minimum(overtaking / np.maximum(variance, SUM_NOISE), 1))
    return np.asarray(delays * (felt * rate)[:, None])
