"""Which lead time to buy for each item of a chunk, and how often to order with it."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, PerItem
from replen.solvers.crashing.cycles import Cycles
from replen.solvers.crashing.options import breakpoints, crash_cost
from replen.solvers.interface import Problem
from replen.solvers.reorder_point.lots import Lots
from replen.solvers.reorder_point.normal import Mixture
from replen.solvers.reorder_point.targets import target_level
from replen.solvers.reorder_point.windows import demand_over, lead_time_scenarios, with_yield, yield_variation
from replen.tolerances import QUANTITY_NOISE

_STEPS = 18  # The cost is flat near its least, so a cycle within 0.2% of the best will do.
_EVEN_TRIES = 33
_SHARE_MARGIN = 1e-6  # keeps the share of demand that may be short clear of 0 and of a half


@dataclass(frozen=True, slots=True)
class LeadTimeChoice(PerItem):
    lead_time: Ints
    crash_cost: Floats
    cycle: Floats  # whole periods under periodic review
    cost: Floats  # per period, by the paper's formula
    cost_if_normal: Floats


def demand_until(problem: Problem, lots: Lots, periods: Floats, odds: Floats) -> Mixture:
    """The paper's lead time and yield are certain, so any doubt about them widens the spread of demand."""
    demand = with_yield(demand_over(problem.forecast, periods, odds), lots.delivery, yield_variation(problem.items))
    mean = demand.mean + (lots.rate * problem.items.lead_time_scenarios.rounded_off)[:, None]
    return demand.replace(mean=mean, sd=np.sqrt(demand.sd**2 + _delay_variance(problem, lots)[:, None]))


def demand_within(problem: Problem, lots: Lots, periods: Floats | Ints) -> Mixture:
    """Demand from now over one number of periods for each item."""
    return demand_until(problem, lots, periods[:, None].astype(np.float64), np.ones((len(periods), 1)))


def _delay_variance(problem: Problem, lots: Lots) -> Floats:
    lead_times, odds = lead_time_scenarios(problem.items)
    mean = np.sum(lead_times * odds, axis=1, keepdims=True)
    return np.asarray(lots.rate**2 * np.sum((lead_times - mean) ** 2 * odds, axis=1))


def choose(problem: Problem, lots: Lots, periodic: bool, distribution: str) -> LeadTimeChoice:
    """The cheapest whole lead time that the options allow: saving part of a period brings nothing sooner."""
    items, calendar = problem.items, problem.calendar
    item, saved = _candidates(problem, lots)
    premium = crash_cost(items.crash_options.take(item), saved.astype(np.float64) * calendar.days_per_period)

    usual = _usual_cycles(problem, lots, periodic, distribution).take(item)
    cycles = usual.replace(
        lead_time=usual.lead_time - saved,
        lead_variance=np.maximum(usual.lead_variance - usual.variance * saved, 0),
        order_cost=usual.order_cost + premium,
    )
    if periodic:
        shortest = np.maximum(items.review[item], cycles.lead_time * problem.settings.crashing.one_open_order)
        cycle = _whole_periods(cycles, _best_cycle(cycles, shortest), np.floor(calendar.periods_per_year))
    else:
        cycle = _best_cycle(cycles, np.maximum(items.review, lots.smallest / lots.rate)[item])
    cost = cycles.cost(cycle)
    best = np.lexsort((cost, item))[saved == 0]
    cycles, cycle = cycles.take(best), cycle[best]
    if_normal = cycles.replace(distribution="normal").cost_with(cycle, cycles.safety_stock(cycle))
    return LeadTimeChoice(items.lead_time - saved[best], premium[best], cycle, cost[best], if_normal)


def _candidates(problem: Problem, lots: Lots) -> tuple[Ints, Ints]:
    """Pairs of an item and the periods to save, from 0 up: all, or if many, an even spread and the breakpoints."""
    items = problem.items
    if not items.crash_options.width:
        return np.arange(len(items)), np.zeros(len(items), dtype=np.int64)
    corners = problem.calendar.periods_in(breakpoints(items.crash_options))
    most = np.where(lots.idle, 0, np.minimum(np.floor(corners[:, -1] + QUANTITY_NOISE), items.lead_time))[:, None]
    tries = np.hstack([np.rint(most * np.linspace(0, 1, _EVEN_TRIES)), np.floor(corners), np.ceil(corners)])
    tries = np.sort(np.minimum(tries, most), axis=1).astype(np.int64)
    distinct = np.diff(tries, axis=1, prepend=-1) > 0
    return np.nonzero(distinct)[0], tries[distinct]


def _best_cycle(cycles: Cycles, shortest: Floats) -> Floats:
    # With free orders the model would still batch them, merely to be allowed more shortage per cycle.
    return np.where(cycles.order_cost > 0, cycles.best_cycle(shortest, _STEPS), shortest)


def _whole_periods(cycles: Cycles, cycle: Floats, longest: float) -> Floats:
    below, above = (
        np.minimum(np.floor(cycle + QUANTITY_NOISE), longest),
        np.minimum(np.ceil(cycle - QUANTITY_NOISE), longest),
    )
    return np.where(cycles.cost(below) <= cycles.cost(above), below, above)


def _usual_cycles(problem: Problem, lots: Lots, periodic: bool, distribution: str) -> Cycles:
    """The model's inputs with no crashing. Stock is checked once a period, so continuous review waits for that too."""
    items = problem.items
    protection = items.lead_time + items.review
    demand = demand_within(problem, lots, protection)
    shortage = demand.shortages(target_level(items, demand, lots, per_cycle=False)[:, None])[:, 0]
    # The lot grows without bound as the share nears a half, which only a fill rate can really ask for.
    share = np.clip(shortage / lots.delivery, _SHARE_MARGIN, np.where(items.fill_rate > 0.5, 0.5 - _SHARE_MARGIN, 0.25))

    delay = _delay_variance(problem, lots)
    if periodic:
        protection = items.lead_time + np.minimum(lots.delivery / lots.rate, int(problem.calendar.periods_per_year))
        demand = demand_within(problem, lots, protection)
    variance = np.maximum(demand.sd[:, 0] ** 2 - delay, 0) / protection
    lead_time = (items.lead_time if periodic else protection).astype(np.float64)
    return Cycles(
        periodic,
        distribution,
        problem.settings.crashing.service_basis,
        rate=lots.rate,
        variance=variance,
        lead_time=lead_time,
        lead_variance=variance * lead_time + delay,
        order_cost=lots.order_cost,
        holding_cost=items.holding_cost,
        shortage_share=share,
        backorder_fraction=items.backorder_fraction,
    )
