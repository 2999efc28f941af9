"""Runs the planning step period by period against given demand: order, receive, sell, then pay."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from replen.arrays import Floats, Items, Position, Rows
from replen.planning.ages import aged
from replen.planning.balance import balance
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import Pool, fit_pool
from replen.planning.policy import assign_policies
from replen.planning.rules.schedule import scheduled
from replen.planning.step import Plan, Prepared, horizon_for, prepare, recommend
from replen.simulation.ledger import Ledger
from replen.simulation.lines import Lines
from replen.simulation.open_orders import OpenOrders


class PoolsByPeriod:
    """The pool of each period, fitted on first use from what a plan in that period would know."""

    def __init__(self, sample: Chunk, context: Context) -> None:
        self._sample, self._context = sample, context
        self._fitted: dict[int, Pool] = {}

    def at(self, period: int) -> Pool:
        if period not in self._fitted:
            known = replace(self._sample, history=self._sample.history.before(period))
            self._fitted[period] = fit_pool(known, replace(self._context, period=period), self._fitted.get(period - 1))
        return self._fitted[period]


@dataclass(frozen=True, slots=True)
class SimulationInput:
    """A chunk with the demand that it is to meet. The step sees only the history before each period."""

    chunk: Chunk
    demand: Floats  # (items, periods) from the first period on: what customers ask for, excluded rows included
    opening: Position

    def take(self, rows: Rows) -> "SimulationInput":
        return SimulationInput(self.chunk.take(rows), self.demand[rows], self.opening.take(rows))


def prepared_periods(
    chunk: Chunk, periods: int, pools: PoolsByPeriod, context: Context
) -> Iterator[tuple[Context, Prepared]]:
    """The forecasting half of each period's step, from `context.period` on. It does not depend on the orders."""
    policies = None
    for period in range(context.period, context.period + periods):
        now = replace(context, period=period, explain=False)
        if policies is None or context.tuning:  # Only a tuning makes an item's policy depend on its history.
            policies = assign_policies(replace(chunk, history=chunk.history.before(period)), now)
            reads_forecast = (
                horizon_for(scheduled(chunk.items, now.calendar, period)[0], policies, now, chunk.sources) > 0
            )
        yield now, prepare(chunk, policies, pools.at(period) if reads_forecast else None, now)


class Simulation:
    """The stock, open orders and accounts of a chunk as time moves on."""

    def __init__(self, items: Items, opening: Position) -> None:
        self.position = opening
        self.ledger = Ledger(items)
        self._open_orders = OpenOrders(opening.arrivals)
        self._none_ordered, self._none_decided = np.zeros(len(items)), np.zeros(len(items), dtype=bool)

    def advance(self, prepared: Prepared, demand: Floats, context: Context) -> Plan:
        """Plans the period, places the orders and lives through it."""
        items, position = prepared.items, self.position
        if items.is_transferred.any():  # A warehouse ships what really came.
            position = position.replace(received=self._open_orders.arriving())
        plan = recommend(prepared, position, context)
        self._open_orders.place(lines := Lines.of(plan, items), context)
        received = self._open_orders.receive()
        stock = balance(position.stock, received - lines.shipped(len(items)), demand, items.backorder_fraction)
        expiring, wasted = aged(position, items, received, stock.closing)
        self.ledger.record(lines, received, demand, stock, wasted)
        self.ledger.planned &= plan.planned
        next_review = self.position.next_review
        if plan.orders.next_review is not None:
            next_review = np.where(np.isnan(plan.orders.next_review), next_review, plan.orders.next_review)
        self.position = Position(
            stock.closing - wasted,
            self._open_orders.expected(),
            self._none_ordered,
            self._none_decided,
            next_review,
            expiring=expiring,
        )
        return plan


def simulate(
    given: SimulationInput,
    pools: PoolsByPeriod,
    context: Context,
    watch: Callable[[Context, Prepared, Plan], None] | None = None,
) -> Ledger:
    """Simulates from `context.period` for as many periods as there is demand. `watch` sees each period's plan."""
    periods = given.demand.shape[1]
    simulation = Simulation(given.chunk.items, given.opening)
    steps = prepared_periods(given.chunk, periods, pools, context)
    for demand, (now, prepared) in zip(np.ascontiguousarray(given.demand.T), steps, strict=True):
        plan = simulation.advance(prepared, demand, now)
        if watch:
            watch(now, prepared, plan)
    return simulation.ledger
