"""Rolls the planning step forward against the forecast."""

from dataclasses import dataclass, replace

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, Position
from replen.forecast.known_demand import firm_demand
from replen.planning.ages import aged
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import Pool
from replen.planning.plan import ExtraLines
from replen.planning.policy import assign_policies
from replen.planning.rules.apply import OrderQuantities
from replen.planning.rules.schedule import scheduled
from replen.planning.step import Plan, Prepared, recommend, remaining_forecast, scheduled_sources
from replen.planning.traits import traits_of
from replen.simulation.accounts import Accounts, Months, Outcome
from replen.simulation.expected import ExpectedSales
from replen.simulation.lines import Lines
from replen.simulation.open_orders import OpenOrders
from replen.simulation.revisions import Revisions
from replen.simulation.rolling import LaterPlans, RollingForecast, long_forecast
from replen.simulation.screening import Screen
from replen.solvers.interface import Orders


@dataclass(frozen=True, slots=True)
class Projection:
    months: Months
    outcome: Outcome
    orders: Floats  # (lines, 4): the row, the period placed and the period due, both from the first, and the quantity
    planned: Mask
    elsewhere: Floats  # as `Accounts` has it


def project(
    chunk: Chunk,
    opening: Position,
    month: Ints,
    pool: Pool,
    context: Context,
    demand_factor: Floats | None = None,
    orders_until: int = 0,
) -> Projection:
    """`month` numbers each period's month from 0. The orders of the first `orders_until` periods are listed."""
    items, periods, size = chunk.items, len(month), len(chunk.items)
    policies = assign_policies(chunk, context)
    forecast = long_forecast(chunk, policies, periods, pool, replace(context, explain=True))
    forecast = forecast if demand_factor is None else _times(forecast, demand_factor[:, None])
    sources, traits = scheduled_sources(chunk.sources, context), traits_of(chunk, forecast, policies, context)
    first = Prepared(
        *scheduled(items, context.calendar, context.period), forecast, policies, None, None, sources, traits
    )
    later = replace(context, explain=False, settings=context.settings.changed({"backtest.random_supply": False}))
    plans = LaterPlans(chunk, policies, RollingForecast.of(remaining_forecast(first, opening)), later, traits)
    firm = np.zeros((size, periods))
    rows, columns, quantities = firm_demand(chunk.known_demand, context.period, periods)
    np.add.at(firm, (rows, columns), quantities)
    sales = ExpectedSales(items, plans.rolling, firm, context.settings.planning.seed)
    revisions = Revisions(items.seed, plans.rolling, sales.is_lumpy & ~firm.any(axis=1), context)
    screen, open_orders, accounts = (
        Screen(items, chunk.sources, context.settings),
        OpenOrders(opening.arrivals),
        Accounts(items, month, opening),
    )
    position, lines = opening, [np.empty((0, 4))]
    for t in range(periods):
        now = replace(later, period=context.period + t)
        timed, order_day = scheduled(items, now.calendar, now.period)
        protected = plans.rolling.between(t, t + timed.lead_time + timed.review)
        revision = revisions.at(t)
        rows = screen.rows_to_solve(
            position, timed.lead_time, order_day, protected[0] * revision, protected[1] * revision**1.5
        )
        part: Plan | None
        if t == 0:  # Just as the plan has it.
            promised = chunk.known_demand.customer_orders.due_within(now.period, timed.lead_time + timed.review)
            rows, part = np.arange(size), recommend(replace(first, promised=promised), position, context)
        else:
            part = recommend(plans.prepared(t, rows, revision), position.take(rows), now) if rows.size else None
        if part is not None:
            screen.learn(rows, part, order_day[rows] & ~position.decided[rows])
        plan = _for_all(part, rows, timed)
        open_orders.place(placed := Lines.of(plan, timed), now)
        expected = sales.advance(position.stock, open_orders.receive(), placed.shipped(size), items.lead_time)
        expiring, wasted = aged(position, items, expected.received, expected.stock.closing)
        accounts.record(t, placed, expected, wasted, (plans.rolling.forecast.mean[:, t], np.sqrt(protected[1])))
        accounts.ledger.planned &= plan.planned
        if t < orders_until:
            figures = placed.row, np.full(len(placed.row), t), t + placed.lead_time, placed.quantity
            lines.append(np.column_stack(figures)[placed.quantity > 0])
        review = position.next_review if plan.orders.next_review is None else plan.orders.next_review
        position = Position.of(expected.stock.closing - wasted, open_orders.expected()).replace(
            next_review=np.where(np.isnan(review), position.next_review, review), expiring=expiring
        )
    planned, elsewhere = accounts.ledger.planned, np.concatenate(accounts.elsewhere)
    return Projection(accounts.months, accounts.outcome(), np.concatenate(lines), planned, elsewhere)


def _times(forecast: Forecast, factor: Floats) -> Forecast:
    scaled = {name: getattr(forecast, name) * factor for name in ("mean", "sigma", "spread")}
    return forecast.replace(**scaled, baseline=forecast.baseline and _times(forecast.baseline, factor))


def _for_all(part: Plan | None, rows: Ints, items: Items) -> Plan:
    """With no order for the items that were not solved."""
    size, lead_time = len(items), items.lead_time.copy()
    quantity, price, planned, orders = (
        np.zeros(size),
        items.unit_cost.copy(),
        np.ones(size, dtype=bool),
        Orders(np.zeros(size)),
    )
    if part is not None:
        quantity[rows], price[rows] = part.quantity, part.quantities.unit_cost
        lead_time[rows], planned[rows] = part.lead_time, part.planned
        kept = Orders(part.orders.need, extra_cost=part.orders.extra_cost, next_review=part.orders.next_review)
        orders = Orders.gather([(rows, kept)], size)
    plan = Plan(orders, OrderQuantities(quantity, price, {}, {}), lead_time, planned)
    if part is not None and part.terms is not None and part.source is not None:
        source = np.zeros(size, dtype=np.int64)
        source[rows] = part.source
        plan = plan.replace(terms=Items.gather([(slice(None), items), (rows, part.terms)], size), source=source)
    return plan.replace(extra=ExtraLines.gather([(rows, part.extra)], size)) if part and part.extra else plan
