"""The one planning step. The daily run and the simulator both call `prepare` and then `recommend`."""

from dataclasses import dataclass, field

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, Position, Sources
from replen.network import Network
from replen.planning.context import Chunk, Context, Policy
from replen.planning.doubts import Doubts, doubts_about
from replen.planning.forecasting import Pool, forecast_chunk
from replen.planning.network.tiers import Chain
from replen.planning.ordering import plan_tier
from replen.planning.plan import Plan
from replen.planning.rules.schedule import scheduled
from replen.planning.tier import Tier, with_baseline
from replen.planning.traits import Traits, traits_of
from replen.sharing import share_an_order, under_a_limit
from replen.solvers.interface import Problem, year_past_lead_time
from replen.solvers.registry import solver_named

__all__ = ["Plan", "Prepared", "prepare", "recommend"]


@dataclass(frozen=True, slots=True)
class Prepared:
    """Everything that `recommend` needs but the stock. It holds no history."""

    items: Items  # with this period's lead times
    order_day: Mask
    forecast: Forecast
    policies: list[Policy]
    promised: Floats | None = None  # as in Problem
    doubts: Doubts | None = None  # None in a backtest
    sources: Sources | None = None  # the same as `items`
    traits: Traits = field(default_factory=Traits)


def horizon_for(items: Items, policies: list[Policy], context: Context, sources: Sources | None = None) -> int:
    """Periods to forecast: none only in a backtest in which no solver and no rule reads a forecast."""
    if sources is not None and len(sources.row):
        return max(_horizon(one, policies, context, least=1) for one in (items, sources.terms)) + _in_transit(items)
    return _horizon(items, policies, context, least=int(items.is_transferred.any())) + _in_transit(items)


def _horizon(items: Items, policies: list[Policy], context: Context, least: int) -> int:
    """With a `least` of 1, it reaches at least as far as an order must last."""
    calendar, year = context.calendar, year_past_lead_time(items, context.settings, context.calendar)
    horizon = max(solver_named(policy.solver).horizon(items, policy.settings, calendar) for policy in policies)
    if context.explain or _rules_read_forecast(items, context):
        return max(horizon, year)
    lasts = np.nan_to_num(items.lead_time + items.review + np.minimum(items.shelf_life, year)).max(initial=0)
    # Stock on order expires a shelf life after the longest lead time.
    return int(max(horizon, least * (items.lead_time + items.review).max(initial=0), min(lasts, year)))


def _in_transit(items: Items) -> int:
    """A warehouse buys for demand that is this much later than its own."""
    if not items.is_transferred.any():
        return 0
    return int(Network.of(items).above((items.lead_time + items.review) * items.is_transferred).max())


def full_horizon(chunk: Chunk, items: Items, policies: list[Policy], context: Context) -> int:
    """An override may end the demand, and a promotion may leave stock that lasts long. Only a whole year shows that."""
    horizon = horizon_for(items, policies, context, scheduled_sources(chunk.sources, context))
    if chunk.known_demand.overrides.width or chunk.history.drivers is not None:
        return max(horizon, year_past_lead_time(items, context.settings, context.calendar) + _in_transit(items))
    return horizon


def _rules_read_forecast(items: Items, context: Context) -> bool:
    ruled = share_an_order(items) | under_a_limit(items, context.settings) | ~np.isnan(items.max_cover_days)
    ruled |= ~np.isnan(items.last_day)
    return bool(items.price_breaks.width or ruled.any() or context.settings.moves.allowed or context.budget)


def scheduled_sources(sources: Sources | None, context: Context) -> Sources | None:
    return sources and sources.replace(terms=scheduled(sources.terms, context.calendar, context.period)[0])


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
    known = Chunk(items, chunk.history.before(context.period), chunk.known_demand, chunk.sources)
    forecast = forecast_chunk(known, policies, full_horizon(chunk, items, policies, context), pool, context)
    doubts = doubts_about(known, forecast, context) if context.explain else None
    sources, traits = scheduled_sources(chunk.sources, context), traits_of(known, forecast, policies, context)
    return Prepared(items, order_day, forecast, policies, promised, doubts, sources, traits)


def chain_of(prepared: Prepared, position: Position, context: Context) -> Chain:
    """The first half of `recommend`, in which shops ask their warehouses."""
    forecast, settings = remaining_forecast(prepared, position), context.settings
    problem = Problem(
        *(prepared.items, forecast, position, settings, context.calendar, context.period, context.explain),
        promised=prepared.promised,
        shape=prepared.traits.shape,
        budget=context.budget,
    )
    whole = Tier(problem, prepared.order_day, prepared.policies, prepared.sources, prepared.doubts)
    return Chain.of(whole, prepared.traits.correlation)


def recommend(prepared: Prepared, position: Position, context: Context) -> Plan:
    """Runs each item's solver, then the supplier rules, and shares out what warehouses have."""
    chain = chain_of(prepared, position, context)
    parts = chain.shipped(np.arange(len(chain.bought)), plan_tier(chain.purchases, chain.spare))
    return joined_plan(parts, prepared.items)


def joined_plan(parts: list[tuple[Ints, Plan]], items: Items) -> Plan:
    """Of plans for rows that together are all of `items`."""
    if len(parts) == 1:
        return parts[0][1]
    if any(plan.terms is not None for _, plan in parts):
        parts = [(rows, plan if plan.terms else plan.replace(terms=items.take(rows))) for rows, plan in parts]
    if len(grounds := [plan.grounds for _, plan in parts if plan.grounds]) == len(parts):
        forecasts = with_baseline([one.forecast for one in grounds])
        grounds = [one.replace(forecast=forecast) for one, forecast in zip(grounds, forecasts, strict=True)]
        parts = [(rows, plan.replace(grounds=one)) for (rows, plan), one in zip(parts, grounds, strict=True)]
    return Plan.gather(parts, len(items))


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
