"""Adds up a backtest's chunks, stores the result, and writes the files asked for."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from replen.db.database import open_database
from replen.db.results.studies import store_backtest
from replen.errors import InvalidInput
from replen.files.writing import replacing, write_csv
from replen.periods import date_of
from replen.settings import Settings
from replen.simulation.accuracy import combined_accuracy
from replen.simulation.comparison import differences, measures, totals
from replen.simulation.frontier import FRONTIER_ITEMS, alpha_frontier
from replen.simulation.ledger import Sums
from replen.simulation.warm_start import WARM_START
from replen.steps.runtime.progress import report
from replen.steps.runtime.runner import in_threads
from replen.steps.studies.backtest import BacktestRequest, Replayed, Stage, load_replay, replay_chunk, set_stage

# As `backtest --format json` and the report read it. It is stored as it is.
BacktestResult = dict[str, Any]


def backtest(settings: Settings, request: BacktestRequest) -> BacktestResult:
    """What the backtest flow does, without Prefect."""
    stage, chunks = set_stage(settings, request)
    return conclude(stage, in_threads("Replaying", lambda ids: replay_chunk(stage, ids), chunks, settings))


def conclude(stage: Stage, chunks: list[Replayed]) -> BacktestResult:
    report("Comparing")
    basis, left_out = stage.basis, sum((chunk.left_out for chunk in chunks), Counter[str]())
    chunks = [chunk for chunk in chunks if chunk.outcomes]
    if not chunks:
        reasons = (f"{count:,} items: {reason}" for reason, count in left_out.most_common(5))
        raise InvalidInput("\n".join(["No item can be replayed.", *reasons]))
    labels = pd.concat([chunk.labels for chunk in chunks], ignore_index=True)
    by_solver = list(zip(*(chunk.outcomes for chunk in chunks), strict=True))
    # In order of seed, so that neither sums nor resampling depend on how the items were chunked.
    order = np.argsort(labels["seed"].to_numpy())
    sums = [
        Sums.from_matrix(np.concatenate([outcome.ledger.sums.as_matrix() for outcome in outcomes])[order])
        for outcomes in by_solver
    ]
    labels = labels.iloc[order].reset_index(drop=True)

    against_first = [None, *differences(sums, stage.periods, basis.settings.planning.seed)]
    days = basis.calendar.first_day(basis.context.period + np.arange(stage.periods))
    warm = sum(chunk.warm_started for chunk in chunks)
    result = {
        "from": stage.request.start.isoformat(),
        "to": date_of(int(basis.calendar.opening_day(basis.end_period)) - 1).isoformat(),
        "period": basis.calendar.describe(),
        "dates": [date_of(day).isoformat() for day in days],
        "items": len(labels),
        "left_out": dict(left_out.most_common(8)),
        "warnings": stage.warnings
        + [f"{warm:,} items had no stock count, and got a warm start: {WARM_START}."] * (warm > 0),
        "solvers": [
            {"solver": solver, **totals(own, stage.periods), "items": len(labels), "against_first": difference}
            | {"forecast": combined_accuracy([outcome.accuracy for outcome in outcomes])}
            for solver, own, difference, outcomes in zip(stage.solvers, sums, against_first, by_solver, strict=True)
        ],
        "cost_by_period": {
            solver: np.sum([outcome.ledger.cost_by_period for outcome in outcomes], axis=0).round(4).tolist()
            for solver, outcomes in zip(stage.solvers, by_solver, strict=True)
        },
        "frontier": _frontier(stage, labels),
    }
    by_item = pd.concat(
        labels[["id", "sku", "location"]]
        .assign(solver=solver, **measures(own, stage.periods))
        .sort_values(["sku", "location"])
        for solver, own in zip(stage.solvers, sums, strict=True)
    )
    if stage.request.orders_out:
        _write(stage.request.orders_out, _orders(stage, chunks))
    if stage.request.items_out:
        _write(stage.request.items_out, by_item.drop(columns="id").set_index("solver").round(6).reset_index())
    with open_database(basis.settings).writing() as connection:
        store_backtest(connection, basis.settings, result, by_item.rename(columns={"id": "item_id"}))
    return result


def _frontier(stage: Stage, labels: pd.DataFrame) -> dict[str, Any] | None:
    if not {"tro", "auto"} & set(stage.solvers):
        return None
    replay = load_replay(stage.basis, np.sort(labels["id"].to_numpy()[:FRONTIER_ITEMS]))[0]
    return {"items": len(replay.chunk.items), "points": alpha_frontier(replay, stage.pools, stage.basis.context)}


def _orders(stage: Stage, chunks: list[Replayed]) -> pd.DataFrame:
    frames = []
    for place, solver in enumerate(stage.solvers):
        orders = pd.concat(chunk.outcomes[place].orders.join(chunk.labels, on="row") for chunk in chunks)
        days = stage.basis.calendar.first_day(orders["period"]).astype("M8[D]").astype(str)
        frames.append(orders.assign(solver=solver, date=days).sort_values(["date", "sku", "location"]))
    return pd.concat(frames)[["solver", "sku", "location", "date", "quantity"]]


def _write(path: Path, frame: pd.DataFrame) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        write_csv(stream, list(frame.columns), zip(*(frame[name].tolist() for name in frame), strict=True))
