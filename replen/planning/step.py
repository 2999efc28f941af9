"""The one planning step. The daily run and the simulator both call `prepare` and then `recommend`."""

from dataclasses import dataclass, replace

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, Position, add_note
from replen.errors import ReplenError
from replen.messages.errors import SOLVER_ANSWERED_WRONGLY
from replen.messages.refusals import NO_FINITE_ANSWER
from replen.planning.context import Chunk, Context, Policy
from replen.planning.doubts import Doubts, doubts_about, with_doubts
from replen.planning.forecasting import Pool, forecast_chunk
from replen.planning.rules.apply import OrderQuantities
from replen.planning.rules.schedule import scheduled
from replen.planning.run_down import apply_rules_until_last_day
from replen.sharing import share_an_order, under_a_limit
from replen.solvers.demand_end import within_demand
from replen.solvers.interface import Orders, Problem, year_past_lead_time
from replen.solvers.registry import solver_named


@dataclass(frozen=True, slots=True)
class Prepared:
    """Everything that `recommend` needs but the stock. It holds no history."""

    items: Items  # with this period's lead times
    order_day: Mask
    forecast: Forecast
    policies: list[Policy]
    promised: Floats | None = None  # as in Problem
    doubts: Doubts | None = None  # None in a backtest


@dataclass(frozen=True, slots=True)
class Plan:
    """One period's orders for a chunk."""

    orders: Orders  # as the solvers gave them
    quantities: OrderQuantities
    lead_time: Ints
    planned: Mask

    @property
    def quantity(self) -> Floats:
        return self.quantities.quantity


def horizon_for(items: Items, policies: list[Policy], context: Context) -> int:
    """Periods to forecast: none only in a backtest in which no solver and no rule reads a forecast."""
    calendar = context.calendar
    horizon = max(solver_named(policy.solver).horizon(items, policy.settings, calendar) for policy in policies)
    if context.explain or _rules_read_forecast(items, context):
        return max(horizon, year_past_lead_time(items, context.settings, calendar))
    return horizon


def full_horizon(chunk: Chunk, items: Items, policies: list[Policy], context: Context) -> int:
    """An override may end the demand, and a promotion may leave stock that lasts long. Only a whole year shows that."""
    horizon = horizon_for(items, policies, context)
    if chunk.known_demand.overrides.width or chunk.history.drivers is not None:
        return max(horizon, year_past_lead_time(items, context.settings, context.calendar))
    return horizon


def _rules_read_forecast(items: Items, context: Context) -> bool:
    ruled = share_an_order(items) | under_a_limit(items, context.settings) | ~np.isnan(items.max_cover_days)
    ruled |= ~np.isnan(items.last_day)
    return bool(items.price_breaks.width or ruled.any())


def prepare(chunk: Chunk, policies: list[Policy], pool: Pool | None, context: Context) -> Prepared:
    """Forecasts the chunk. `pool` may be None where `horizon_for` is 0."""
    items, order_day = scheduled(chunk.items, context.calendar, context.period)
    firm = chunk.known_demand.customer_orders
    promised = firm.due_within(context.period, items.lead_time + items.review) if len(firm.row) else None
    if pool is None:
        nothing = np.empty((len(items), 0))
        return Prepared(
            items, order_day, Forecast(nothing, nothing, nothing, nothing.astype(object)), policies, promised
        )
    known = Chunk(items, chunk.history.before(context.period), chunk.known_demand)
    forecast = forecast_chunk(known, policies, full_horizon(chunk, items, policies, context), pool, context)
    doubts = doubts_about(known, forecast, context) if context.explain else None
    return Prepared(items, order_day, forecast, policies, promised, doubts)


def needs(prepared: Prepared, position: Position, context: Context) -> tuple[Problem, Orders, Mask]:
    """Runs each item's solver. Also returns the items that it could plan."""
    items, calendar, period = prepared.items, context.calendar, context.period
    forecast = remaining_forecast(prepared, position)
    problem = Problem(items, forecast, position, context.settings, calendar, period, context.explain, prepared.promised)
    orders = _solve(problem, prepared.policies)
    planned = np.ones(len(items), dtype=bool)
    for refused in orders.refusals.values():
        planned &= ~refused
    broken = planned & ~np.isfinite(orders.need)
    add_note(orders.refusals, NO_FINITE_ANSWER, broken)
    planned &= ~broken
    if not planned.all():
        orders = orders.replace(need=np.where(planned, orders.need, 0.0))
    return problem, orders, planned


def recommend(prepared: Prepared, position: Position, context: Context) -> Plan:
    """Runs each item's solver, then the supplier rules."""
    problem, orders, planned = needs(prepared, position, context)
    lead_time = prepared.items.lead_time
    if orders.lead_time is not None:
        lead_time = np.where(np.isnan(orders.lead_time), lead_time, orders.lead_time).astype(np.int64)
    quantities = apply_rules_until_last_day(
        problem, orders, planned & prepared.order_day & ~position.decided, lead_time
    )
    if prepared.doubts is not None:
        quantities = with_doubts(quantities, prepared.doubts, quantities.quantity > np.maximum(problem.owed, 0))
    return Plan(orders, quantities, lead_time, planned)


def remaining_forecast(prepared: Prepared, position: Position) -> Forecast:
    """The forecast without the part of this period that has already passed."""
    forecast = prepared.forecast
    if position.elapsed is None or not forecast.mean.size:
        return forecast
    return _after(forecast, np.where(prepared.items.stocked, position.elapsed, 0))


def _after(forecast: Forecast, elapsed: Floats) -> Forecast:
    mean, sigma = forecast.mean.copy(), forecast.sigma.copy()
    mean[:, 0] *= 1 - elapsed
    sigma[:, 0] *= np.sqrt(1 - elapsed)
    variance = forecast.spread**2 - (elapsed * forecast.spread[:, 0] ** 2)[:, None]
    return forecast.replace(
        mean=mean,
        sigma=sigma,
        spread=np.sqrt(np.maximum(variance, 0)),
        baseline=forecast.baseline and _after(forecast.baseline, elapsed),
    )


def _solve(problem: Problem, policies: list[Policy]) -> Orders:
    # Policies that differ only in their forecast are solved together, since their items may share a limit.
    groups: list[Policy] = []
    for policy in policies:
        twin = next((g for g in groups if g.solver == policy.solver and g.settings is policy.settings), None)
        rows = policy.rows if twin is None else np.union1d(twin.rows, policy.rows)
        groups = [g for g in groups if g is not twin] + [Policy(rows, policy.solver, "", policy.settings)]
    answers = []
    for group in groups:
        part = problem if len(groups) == 1 else problem.take(group.rows)
        orders = solver_named(group.solver).solve(replace(part, settings=group.settings))
        # It may come from another package, and the compiled rules do not check their bounds.
        if not isinstance(orders, Orders) or np.shape(orders.need) != (len(group.rows),):
            raise ReplenError(SOLVER_ANSWERED_WRONGLY.of(solver=group.solver, items=len(group.rows)))
        orders = orders.replace(need=np.asarray(orders.need, dtype=np.float64))
        reads_forecast = solver_named(group.solver).horizon(part.items, group.settings, part.calendar) > 0
        answers.append((group.rows, within_demand(part, orders) if reads_forecast else orders))
    return answers[0][1] if len(answers) == 1 else Orders.gather(answers, len(problem.items))
