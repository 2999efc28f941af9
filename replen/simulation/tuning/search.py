"""Tuning from start to end."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from replen.arrays import Ints, Items
from replen.messages import Message, notices
from replen.periods import date_of
from replen.planning.context import Chunk, Context, Tuning
from replen.planning.segments import PACES, SEGMENTS, segment_of
from replen.records.studies import SegmentResult
from replen.registry import AUTO
from replen.sharing import solved_together
from replen.simulation.tuning.candidates import CANDIDATES, DEFAULT, Candidate
from replen.simulation.tuning.choice import CHECKING, choose
from replen.simulation.tuning.scores import BLOCKS, FITTING_BLOCKS, Progress, Scores, block_edges, score_candidates

TUNING_SIZE = 1500  # the most items that are worth handing to `tune`
_LONGEST_SIMULATION = {"day": 150, "week": 52, "month": 24}
_SIMULATED_SHARE = 0.55  # of the history; the first forecasts need the rest
_MOST_ITEM_PERIODS = 70_000
_SMALLEST_SEGMENT = 10  # a smaller one takes the choice of all items that treat unmet demand as it does


@dataclass(frozen=True, slots=True)
class TuningResult:
    """With nothing to go on there are no segments and no dates, and a note says why."""

    tuning: Tuning
    segments: tuple[SegmentResult, ...] = ()
    fitted_from: date | None = None
    checked_from: date | None = None
    checked_to: date | None = None
    notes: tuple[Message, ...] = ()


def tune(chunk: Chunk, sample: Chunk, context: Context, progress: Progress | None = None) -> TuningResult:
    """`chunk` is a seeded sample of the items to plan, and `sample` is as `fit_pool` takes it."""
    chunk = replace(chunk, history=chunk.history.before(context.period))
    items, history, calendar = chunk.items, chunk.history, context.calendar
    tunable = items.stocked & (items.solver == AUTO) & ~solved_together(items, context.settings)
    if not tunable.any():
        return TuningResult({}, notes=(notices.NOTHING_TUNABLE,))
    known = int(np.count_nonzero(np.cumsum(~np.isnan(history.demand[tunable]).all(axis=0))))
    periods = min(int(known * _SIMULATED_SHARE), _LONGEST_SIMULATION[calendar.period])
    needed = min(int(np.median(items.lead_time[tunable])) + BLOCKS, _LONGEST_SIMULATION[calendar.period])
    if periods < needed:
        too_short = notices.TOO_SHORT_TO_TUNE.of(needed=int(needed / _SIMULATED_SHARE) + 1, known=known)
        return TuningResult({}, notes=(too_short,))

    rows = np.flatnonzero(tunable)
    chunk = chunk.take(rows[np.argsort(items.seed[rows], kind="stable")[: _MOST_ITEM_PERIODS // periods]])
    start = replace(context, period=history.end_period - periods)
    scores = score_candidates(chunk, sample, CANDIDATES, start, progress)
    tuning, results = _choose_by_segment(CANDIDATES, scores, chunk.items, segment_of(chunk, start))
    checked_from = calendar.start_of(start.period + block_edges(periods)[FITTING_BLOCKS])
    last_day = date_of(int(calendar.opening_day(history.end_period)) - 1)
    return TuningResult(tuning, results, calendar.start_of(start.period), checked_from, last_day)


def _choose_by_segment(
    candidates: list[Candidate], scores: Scores, items: Items, segment: Ints
) -> tuple[Tuning, tuple[SegmentResult, ...]]:
    tuning: Tuning = {}
    results = []
    for place, name in enumerate(SEGMENTS):
        members = scores.planned & (segment == place)
        alike = scores.planned & (segment // len(PACES) == place // len(PACES))
        judges = members if members.sum() >= _SMALLEST_SEGMENT else alike
        if not judges.any():
            continue
        chosen = choose(candidates, scores, items, judges)
        tuning[name] = chosen.changes
        if members.any():
            costs = (scores.cost[candidates.index(one)][members, CHECKING].sum() for one in (DEFAULT, chosen))
            results.append(SegmentResult(name, int(members.sum()), chosen.describe(), *map(float, costs)))
    return tuning, tuple(results)
