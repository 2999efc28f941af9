"""Simulates the same demand under every candidate."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from replen.arrays import Floats, Mask
from replen.planning.context import Chunk, Context, Policy
from replen.planning.forecasting import fit_pool
from replen.planning.policy import assign_policies
from replen.planning.step import Prepared, prepare
from replen.simulation.simulate import Simulation
from replen.simulation.tuning.candidates import Candidate
from replen.simulation.warm_start import warm_start

Progress = Callable[[int, int], None]  # periods done, and periods in all

# The simulation is scored in blocks of periods: the first ones to choose on, and the rest to check the choice.
BLOCKS, FITTING_BLOCKS = 6, 4


@dataclass(frozen=True, slots=True)
class Scores:
    """Each array is (candidates, items, blocks)."""

    cost: Floats
    short_periods: Floats
    unserved: Floats
    demand: Floats
    periods: Floats  # (blocks,)
    planned: Mask  # (items,): every candidate gave an answer in every period


def block_edges(periods: int) -> list[int]:
    return [round(periods * block / BLOCKS) for block in range(BLOCKS + 1)]


def score_candidates(
    chunk: Chunk, sample: Chunk, candidates: list[Candidate], context: Context, progress: Progress | None
) -> Scores:
    """From `context.period` to the end of the chunk's history."""
    history, periods = chunk.history, chunk.history.end_period - context.period
    opening = warm_start(chunk, context)
    simulations = [Simulation(chunk.items, opening) for _ in candidates]
    policies = [_policies(chunk, candidate, context) for candidate in candidates]
    edges = block_edges(periods)
    totals = np.zeros((4, len(candidates), len(chunk.items), len(edges)))
    pool = None
    for done in range(periods):
        now = replace(context, period=context.period + done, explain=False)
        pool = fit_pool(sample, now, pool)
        # Asking as a plan does gives a horizon that is long enough for every solver.
        prepared = replace(prepare(chunk, policies[0], pool, replace(now, explain=True)), doubts=None)
        demand = _demand(chunk, now.period - history.first_period, prepared)
        for simulation, own in zip(simulations, policies, strict=True):
            simulation.advance(replace(prepared, policies=own), demand, now)
        if done + 1 in edges:
            for place, sums in enumerate(simulation.ledger.sums for simulation in simulations):
                measures = sums.total, sums.short_periods, sums.demand - sums.served, sums.demand
                totals[:, place, :, edges.index(done + 1)] = measures
        if progress:
            progress(done + 1, periods)
    planned = np.all([simulation.ledger.planned for simulation in simulations], axis=0)
    cost, short_periods, unserved, demanded = np.diff(totals, axis=3)
    return Scores(cost, short_periods, unserved, demanded, np.diff(edges).astype(np.float64), planned)


def _policies(chunk: Chunk, candidate: Candidate, context: Context) -> list[Policy]:
    settings = context.settings.changed({"planning.solver": "auto"} | candidate.changes)
    return assign_policies(chunk, replace(context, settings=settings, tuning={}))


def _demand(chunk: Chunk, column: int, prepared: Prepared) -> Floats:
    """Sales understate demand while an item is out of stock, and simulating them would reward holding nothing."""
    sold, in_stock = np.nan_to_num(chunk.history.demand[:, column]), chunk.history.in_stock[:, column]
    hidden = (1 - in_stock) * prepared.forecast.mean[:, 0]
    return np.where(in_stock > 0, sold + hidden, np.maximum(sold, hidden))
