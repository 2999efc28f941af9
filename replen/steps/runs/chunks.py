"""Forecasts, solves and stages each chunk of a plan, and then settles what they share."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from replen.arrays import Ints, Position
from replen.db.database import open_database
from replen.inputs.chunk import LoadedChunk, load_chunk
from replen.inputs.chunking import Chunking
from replen.inputs.context import LoadContext
from replen.inputs.decisions import with_decisions
from replen.messages import Message
from replen.planning.forecasting import Pool
from replen.planning.ordering import plan_tier
from replen.planning.policy import assign_policies
from replen.planning.rules.bidding import cut_off
from replen.planning.step import Prepared, chain_of, joined_plan, prepare
from replen.solvers.interface import Budget
from replen.steps.runs.facts import Facts
from replen.steps.runs.later import Waiting
from replen.steps.runs.stage import Solved, Staged, stage, unplanned_rows
from replen.steps.runtime.runner import Runner


@dataclass(frozen=True, slots=True)
class PlanJob:
    """What every chunk of a run is given."""

    run_id: int
    context: LoadContext
    pool: Pool
    warnings: list[Message]
    later: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # the ids that wait for a later task

    def under(self, budget: Budget) -> "PlanJob":
        return replace(self, context=replace(self.context, planning=replace(self.context.planning, budget=budget)))


@dataclass(frozen=True, slots=True)
class _Forecasted:
    loaded: LoadedChunk
    position: Position
    prepared: Prepared | None  # None where no item of the chunk can be planned


def plan_chunks(job: PlanJob, chunking: Chunking, runner: Runner) -> list[Staged]:
    """A large catalogue's budget is known to bind only once all have bid. They are then planned again within it."""
    job, budget = replace(job, later=np.concatenate([job.later, *chunking.later])), job.context.planning.budget
    if budget is None:
        return _plan_all(job, chunking, runner)
    staged = _plan_all(job.under(Budget(budget.amount, -np.inf)), chunking, runner)
    bids = [part.bids for part in staged if part.bids]
    least = runner.step("share the budget", partial(cut_off, bids, budget.amount)) if bids else -np.inf
    return staged if least == -np.inf else _plan_all(job.under(Budget(budget.amount, least)), chunking, runner)


def _plan_all(job: PlanJob, chunking: Chunking, runner: Runner) -> list[Staged]:
    first = runner.each_chunk("Planning", partial(_plan_chunk, job), chunking.chunks)
    waiting = [part for _, part in first if part]
    groups = [[own for part in waiting if len((own := part.among(ids)).tier)] for ids in chunking.later]
    later = (
        runner.each_chunk("Ordering together", partial(_order_later, job), list(filter(None, groups)))
        if waiting
        else []
    )
    return [staged for staged, _ in first] + later


def _plan_chunk(job: PlanJob, runner: Runner, ids: Ints, label: str) -> tuple[Staged, Waiting | None]:
    """Both halves run on one worker, so that a chunk's forecasts never travel or pile up."""
    forecasted = runner.step(f"forecast {label}", partial(_forecast, job, ids))
    solved = runner.step(f"solve {label}", partial(_solve, job, forecasted))
    runner.tell(f"Planned {label}. Items: {len(ids):,}.")
    return solved


def _forecast(job: PlanJob, ids: Ints) -> _Forecasted:
    context = job.context
    with open_database(context.settings).reading() as connection:
        loaded = load_chunk(connection, ids, context)
        position = with_decisions(connection, loaded.counted.position, ids[loaded.rows], context)
    chunk, prepared = loaded.chunk, None
    if len(chunk.items):
        prepared = prepare(chunk, assign_policies(chunk, context.planning), job.pool, context.planning)
    return _Forecasted(loaded, position, prepared)


def _solve(job: PlanJob, forecasted: _Forecasted) -> tuple[Staged, Waiting | None]:
    """As `recommend` does, but for the purchases that wait."""
    prepared, position, unplanned = forecasted.prepared, forecasted.position, unplanned_rows(forecasted.loaded)
    if prepared is None:
        return _stage(job, None, unplanned), None
    facts = Facts.of(forecasted.loaded, prepared, position, job.context.calendar)
    chain = chain_of(prepared, position, job.context.planning)
    waits = np.isin(facts.id, job.later)
    now, later = np.flatnonzero(~waits[chain.bought]), np.flatnonzero(waits[chain.bought])
    parts = chain.shipped(now, plan_tier(chain.purchases.take(now), chain.spare) if now.size else None)
    kept = np.flatnonzero(~waits)
    own = facts.take(kept) if later.size else facts
    parts = [(np.searchsorted(kept, rows), plan) for rows, plan in parts]
    staged = _stage(job, Solved(own, joined_plan(parts, own.items)) if parts else None, unplanned)
    return staged, Waiting(chain.purchases.take(later), facts.take(waits)) if later.size else None


def _order_later(job: PlanJob, runner: Runner, parts: list[Waiting], label: str) -> Staged:
    def order() -> Staged:
        waiting = Waiting.joined(parts)
        return _stage(job, Solved(waiting.facts, plan_tier(waiting.tier)), None)

    return runner.step(f"order {label}", order)


def _stage(job: PlanJob, solved: Solved | None, unplanned: pd.DataFrame | None) -> Staged:
    """No reader sees what is staged until the run is published."""
    return stage(job.run_id, job.context, solved, unplanned)
