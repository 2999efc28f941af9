"""Rolls the planning step forward against the forecast."""

from dataclasses import dataclass, replace

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, Position
from replen.forecast.known_demand import firm_demand
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import Pool
from replen.planning.policy import assign_policies
from replen.planning.rules.apply import OrderQuantities
from replen.planning.rules.schedule import scheduled
from replen.planning.step import Plan, Prepared, recommend, remaining_forecast
from replen.simulation.accounts import Accounts, Months, Outcome
from replen.simulation.expected import ExpectedSales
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
    first = Prepared(*scheduled(items, context.calendar, context.period), forecast, policies)
    later = replace(context, explain=False, settings=context.settings.changed({"backtest.random_supply": False}))
    plans = LaterPlans(chunk, policies, RollingForecast.of(remaining_forecast(first, opening)), later)
    firm = np.zeros((size, periods))
    rows, columns, quantities = firm_demand(chunk.known_demand, context.period, periods)
    np.add.at(firm, (rows, columns), quantities)
    sales = ExpectedSales(items, plans.rolling, firm, context.settings.planning.seed)
    revisions = Revisions(items.seed, plans.rolling, sales.is_lumpy & ~firm.any(axis=1), context)
    screen, open_orders, accounts = (
        Screen(items, context.settings),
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
        open_orders.place(plan, timed, now)
        received = open_orders.receive()
        expected = sales.advance(position.stock, received, items.lead_time)
        accounts.record(t, plan, received, expected, plans.rolling.forecast.mean[:, t], np.sqrt(protected[1]))
        if t < orders_until:
            rows = np.flatnonzero(plan.quantity > 0)
            lines.append(np.column_stack([rows, np.full(len(rows), t), t + plan.lead_time[rows], plan.quantity[rows]]))
        review = position.next_review if plan.orders.next_review is None else plan.orders.next_review
        position = Position.of(expected.stock.closing, open_orders.expected()).replace(
            next_review=np.where(np.isnan(review), position.next_review, review)
        )
    return Projection(accounts.months, accounts.outcome(), np.concatenate(lines), accounts.ledger.planned)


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
    return Plan(orders, OrderQuantities(quantity, price, {}, {}), lead_time, planned)
