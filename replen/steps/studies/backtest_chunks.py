"""Simulates one chunk of a backtest under each solver."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints, Notes, add_note
from replen.db.database import open_database
from replen.inputs.chunk import load_chunk
from replen.inputs.context import LoadContext, Methods
from replen.messages import Message
from replen.messages.notices import SOLVER_REFUSES
from replen.messages.refusals import WAREHOUSE_NOT_PLANNED
from replen.network import Network
from replen.planning.context import Context
from replen.planning.step import Plan, Prepared
from replen.registry import AUTO
from replen.simulation.accuracy import Accuracy
from replen.simulation.ledger import Ledger
from replen.simulation.lines import Lines
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from replen.simulation.warm_start import warm_start


@dataclass(frozen=True, slots=True)
class BacktestRequest:
    start: date
    end: date | None = None
    solvers: tuple[str, ...] = ()
    forecast: str | None = None
    tune: bool = False
    orders_out: Path | None = None
    items_out: Path | None = None
    in_memory: bool = False  # the orders are wanted as a frame, and no report will be made


@dataclass(frozen=True, slots=True)
class BacktestJob:
    """What every chunk of a backtest is given."""

    request: BacktestRequest
    context: LoadContext
    solvers: tuple[str, ...]
    pools: PoolsByPeriod
    warnings: list[Message]

    @property
    def periods(self) -> int:
        return self.context.end_period - self.context.period


@dataclass(frozen=True, slots=True)
class SolverResult:
    """One solver's simulation of one chunk."""

    ledger: Ledger
    accuracy: Accuracy
    orders: pd.DataFrame  # row, period, quantity, and the source and sender of `Lines`
    refusals: Notes


@dataclass(frozen=True, slots=True)
class SimulatedChunk:
    labels: pd.DataFrame  # id, sku, location and seed of the items that were simulated
    left_out: Counter[Message]
    warm_started: int = 0
    results: list[SolverResult] = field(default_factory=list)  # one for each solver, unless no item was simulated


def load_simulation(context: LoadContext, ids: Ints) -> tuple[SimulationInput, pd.DataFrame, Counter[Message]]:
    """The items that can be simulated, their labels, and why the others cannot."""
    with open_database(context.settings).reading() as connection:
        loaded = load_chunk(connection, ids, context)
    position, counted = loaded.counted.position, loaded.counted.has_count
    warm = np.maximum(warm_start(loaded.chunk, context.planning).stock - position.arrivals.sum(axis=1), 0)
    opening = position.replace(stock=np.where(counted, position.stock, warm))
    labels = (
        loaded.labels.iloc[loaded.rows]
        .assign(seed=loaded.chunk.items.seed, warm=~counted, sellers=list(loaded.sellers.supplier))
        .reset_index(drop=True)
    )
    return (
        SimulationInput(loaded.chunk, loaded.later_demand, opening),
        labels,
        Counter(filter(None, loaded.refusals)),
    )


def simulate_chunk(job: BacktestJob, ids: Ints) -> SimulatedChunk:
    """An item that one solver cannot plan is left out for all, so that their totals can be compared."""
    given, labels, left_out = load_simulation(job.context, ids)
    is_trial = True  # One period shows nearly all such items, at little cost.
    while len(labels):
        tried = replace(given, demand=given.demand[:, :1]) if is_trial else given
        results = [_simulate_with(solver, tried, job) for solver in job.solvers]
        kept = np.ones(len(labels), dtype=bool)
        for result in results:
            for reason, refused in result.refusals.items():
                left_out[reason] += int((refused & kept).sum())
                kept &= ~refused
        for rows in (network := Network.of(given.chunk.items)).tiers[1:]:
            cut_off = rows[kept[rows] & ~kept[network.warehouse[rows]]]
            left_out[WAREHOUSE_NOT_PLANNED.of(cause=SOLVER_REFUSES)] += len(cut_off)
            kept[cut_off] = False
        if kept.all() and not is_trial:
            return SimulatedChunk(labels, +left_out, int(labels["warm"].sum()), results)
        given, labels, is_trial = given.take(kept), labels[kept].reset_index(drop=True), False
    return SimulatedChunk(labels, +left_out)


def _simulate_with(solver: str, given: SimulationInput, job: BacktestJob) -> SolverResult:
    context = Methods(solver).applied(job.context).planning
    if job.request.solvers and solver != AUTO:
        items = given.chunk.items
        given = replace(given, chunk=replace(given.chunk, items=items.with_solver(AUTO)))
    accuracy = Accuracy(given)
    orders: list[Floats] = [np.empty((0, 5))]
    refusals: Notes = {}

    def watch(now: Context, prepared: Prepared, plan: Plan) -> None:
        accuracy(now, prepared, plan)
        for reason, refused in plan.orders.refusals.items():
            add_note(refusals, reason, refused)
        if job.request.orders_out or job.request.in_memory:
            lines = Lines.of(plan, prepared.items)
            figures = lines.row, np.full(len(lines.row), now.period), lines.quantity, lines.source, lines.sender
            orders.append(np.column_stack(figures)[lines.quantity > 0])

    ledger = simulate(given, job.pools, context, watch)
    placed = pd.DataFrame(np.concatenate(orders), columns=["row", "period", "quantity", "source", "sender"])
    return SolverResult(ledger, accuracy, placed.astype(int).assign(quantity=placed["quantity"]), refusals)
