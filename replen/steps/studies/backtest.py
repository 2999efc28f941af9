"""Replays history under several solvers, a chunk at a time, and compares them. It changes no planning data."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints, Mask
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.inputs.chunk import load_chunk
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.context import LoadContext
from replen.inputs.survey import Choice, survey
from replen.planning.context import Context
from replen.planning.step import Plan, Prepared
from replen.settings import Settings
from replen.simulation.accuracy import Accuracy
from replen.simulation.ledger import Ledger
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from replen.simulation.warm_start import warm_start
from replen.steps.runtime.progress import report
from replen.steps.studies.tune import tune_on


@dataclass(frozen=True, slots=True)
class BacktestRequest:
    start: date
    end: date | None = None
    solvers: tuple[str, ...] = ()
    forecast: str | None = None
    tune: bool = False
    orders_out: Path | None = None
    items_out: Path | None = None


@dataclass(frozen=True, slots=True)
class Stage:
    """What every chunk of a backtest is given."""

    request: BacktestRequest
    basis: LoadContext
    solvers: tuple[str, ...]
    pools: PoolsByPeriod
    warnings: list[str]

    @property
    def periods(self) -> int:
        return self.basis.end_period - self.basis.context.period


@dataclass(frozen=True, slots=True)
class Outcome:
    """One solver's replay of one chunk."""

    ledger: Ledger
    accuracy: Accuracy
    orders: pd.DataFrame  # row, period, quantity
    refusals: dict[str, Mask]


@dataclass(frozen=True, slots=True)
class Replayed:
    labels: pd.DataFrame  # id, sku, location and seed of the items that were replayed
    left_out: Counter[str]
    warm_started: int = 0
    outcomes: list[Outcome] = field(default_factory=list)  # one for each solver, unless no item was replayed


def set_stage(settings: Settings, request: BacktestRequest) -> tuple[Stage, list[Ints]]:
    """Also returns the chunks' item ids."""
    if request.end is not None and request.end < request.start:
        raise InvalidInput(f"--to ({request.end}) is before --from ({request.start}).")
    report("Surveying the data")
    with open_database(settings).reading() as connection:
        chunks = chunks_of_catalogue(connection, settings)
    found = survey(settings, request.start, replay_to=request.end or date(2999, 1, 1))
    basis, warnings = Choice(forecast=request.forecast).applied(found.basis), found.warnings
    if basis.newest_demand is None:
        raise InvalidInput("There is no demand to replay. Import it, or run `replen plan` once to read the source.")
    if basis.end_period <= basis.context.period:
        raise InvalidInput(
            f"--from {request.start} leaves no complete period to replay: the demand ends on {basis.newest_demand}."
        )
    if request.end is not None and basis.calendar.period_on(request.end) >= basis.end_period:
        warnings.append(f"The demand ends on {basis.newest_demand}, so the replay ends with its last complete period.")
    if basis.first_period >= basis.context.period:
        warnings.append("There is no history before --from, so the first forecasts are 0. Start later for a fair test.")
    if request.tune:
        tuned = tune_on(survey(settings, request.start), Choice("auto", request.forecast))
        basis = replace(basis, context=replace(basis.context, tuning=tuned.tuning))
        warnings += tuned.notes

    solvers = tuple(dict.fromkeys(request.solvers)) or (settings.planning.solver,)
    pools = PoolsByPeriod(found.sample, basis.context)
    if solvers != ("min-max",):  # Fitted here, so that the chunks do not each fit them again.
        for done, period in enumerate(range(basis.context.period, basis.end_period)):
            report("Learning what the items share", done, basis.end_period - basis.context.period)
            pools.at(period)
    return Stage(request, basis, solvers, pools, warnings), chunks


def load_replay(basis: LoadContext, ids: Ints) -> tuple[SimulationInput, pd.DataFrame, Counter[str]]:
    """The items that can be replayed, their labels, and why the others cannot."""
    with open_database(basis.settings).reading() as connection:
        loaded = load_chunk(connection, ids, basis)
    position, counted = loaded.holdings.position, loaded.holdings.counted
    warm = np.maximum(warm_start(loaded.chunk, basis.context).stock - position.arrivals.sum(axis=1), 0)
    opening = position.replace(stock=np.where(counted, position.stock, warm))
    labels = loaded.labels.iloc[loaded.rows].assign(seed=loaded.chunk.items.seed, warm=~counted).reset_index(drop=True)
    return (
        SimulationInput(loaded.chunk, loaded.replayed_demand, opening),
        labels,
        Counter(loaded.blocked[loaded.blocked != ""]),
    )


def replay_chunk(stage: Stage, ids: Ints) -> Replayed:
    """An item that one solver cannot plan is left out for all, so that their totals can be compared."""
    replay, labels, left_out = load_replay(stage.basis, ids)
    is_trial = True  # One period shows nearly all such items, at little cost.
    while len(labels):
        tried = replace(replay, demand=replay.demand[:, :1]) if is_trial else replay
        outcomes = [_replay_with(solver, tried, stage) for solver in stage.solvers]
        kept = np.ones(len(labels), dtype=bool)
        for outcome in outcomes:
            for reason, refused in outcome.refusals.items():
                left_out[str(reason)] += int((refused & kept).sum())
                kept &= ~refused
        if kept.all() and not is_trial:
            return Replayed(labels, +left_out, int(labels["warm"].sum()), outcomes)
        replay, labels, is_trial = replay.take(kept), labels[kept].reset_index(drop=True), False
    return Replayed(labels, +left_out)


def _replay_with(solver: str, replay: SimulationInput, stage: Stage) -> Outcome:
    context = Choice(solver).applied(stage.basis).context
    if stage.request.solvers and solver != "auto":
        items = replay.chunk.items
        replay = replace(replay, chunk=replace(replay.chunk, items=items.with_solver("auto")))
    accuracy = Accuracy(replay)
    orders: list[Floats] = [np.empty((0, 3))]
    refusals: dict[str, Mask] = {}

    def watch(now: Context, prepared: Prepared, plan: Plan) -> None:
        accuracy(now, prepared, plan)
        for reason, refused in plan.orders.refusals.items():
            refusals[reason] = refusals.get(reason, False) | refused
        if stage.request.orders_out:
            rows = np.flatnonzero(plan.quantity > 0)
            orders.append(np.column_stack([rows, np.full(len(rows), now.period), plan.quantity[rows]]))

    ledger = simulate(replay, stage.pools, context, watch)
    placed = pd.DataFrame(np.concatenate(orders), columns=["row", "period", "quantity"])
    return Outcome(ledger, accuracy, placed.astype({"row": int, "period": int}), refusals)
