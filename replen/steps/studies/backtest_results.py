"""Adds up a backtest's chunks, stores the result, and writes the files asked for."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from replen.db.database import open_database
from replen.db.results.studies import store_backtest
from replen.errors import InvalidInput
from replen.files.writing import replacing, write_csv
from replen.messages import Message, errors, notices
from replen.periods import date_of
from replen.records.studies import BacktestResult
from replen.simulation.accuracy import combined_accuracy
from replen.simulation.comparison import differences, measures, totals
from replen.simulation.frontier import FRONTIER_ITEMS, alpha_frontier
from replen.simulation.ledger import Sums
from replen.steps.runtime.progress import report
from replen.steps.studies.backtest_chunks import BacktestJob, SimulatedChunk, load_simulation


@dataclass(frozen=True, slots=True)
class Concluded:
    result: BacktestResult
    items: pd.DataFrame  # as `--items-out` writes them
    orders: pd.DataFrame  # the same for `--orders-out`; empty unless they were asked for


def conclude(job: BacktestJob, chunks: list[SimulatedChunk]) -> Concluded:
    report("Comparing")
    context, left_out = job.context, sum((chunk.left_out for chunk in chunks), Counter[Message]())
    chunks = [chunk for chunk in chunks if chunk.results]
    if not chunks:
        reasons = (f"\n{count:,} items: {reason}" for reason, count in left_out.most_common(5))
        raise InvalidInput(errors.NO_ITEM_TO_BACKTEST.of(reasons="".join(reasons)))
    labels = pd.concat([chunk.labels for chunk in chunks], ignore_index=True)
    by_solver = list(zip(*(chunk.results for chunk in chunks), strict=True))
    # In order of seed, so that neither sums nor resampling depend on how the items were chunked.
    order = np.argsort(labels["seed"].to_numpy())
    sums = [
        Sums.from_matrix(np.concatenate([result.ledger.sums.as_matrix() for result in results])[order])
        for results in by_solver
    ]
    labels = labels.iloc[order].reset_index(drop=True)

    against_first = [None, *differences(sums, job.periods, context.settings.planning.seed)]
    days = context.calendar.first_day(context.period + np.arange(job.periods))
    warm = sum(chunk.warm_started for chunk in chunks)
    warnings = job.warnings + [notices.WARM_START.of(count=warm)] * (warm > 0)
    compared: BacktestResult = {
        "from": job.request.start.isoformat(),
        "to": date_of(int(context.calendar.opening_day(context.end_period)) - 1).isoformat(),
        "period": context.calendar.describe(),
        "dates": [date_of(day).isoformat() for day in days],
        "items": len(labels),
        "left_out": {str(reason): count for reason, count in left_out.most_common(8)},
        "warnings": list(map(str, warnings)),
        "solvers": [
            {"solver": solver, **totals(own, job.periods), "items": len(labels), "against_first": difference}
            | {"forecast": combined_accuracy([result.accuracy for result in results])}
            for solver, own, difference, results in zip(job.solvers, sums, against_first, by_solver, strict=True)
        ],
        "cost_by_period": {
            solver: np.sum([result.ledger.cost_by_period for result in results], axis=0).round(4).tolist()
            for solver, results in zip(job.solvers, by_solver, strict=True)
        },
        "frontier": _frontier(job, labels),
    }
    by_item = pd.concat(
        labels[["id", "sku", "location"]]
        .assign(solver=solver, **measures(own, job.periods))
        .sort_values(["sku", "location"])
        for solver, own in zip(job.solvers, sums, strict=True)
    )
    items, orders = by_item.drop(columns="id").set_index("solver").round(6).reset_index(), _orders(job, chunks)
    for path, frame in ((job.request.orders_out, orders), (job.request.items_out, items)):
        if path:
            _write(path, frame)
    with open_database(context.settings).writing() as connection:
        store_backtest(
            connection, context.planning.stated_settings, compared, by_item.rename(columns={"id": "item_id"})
        )
    return Concluded(compared, items, orders)


def _frontier(job: BacktestJob, labels: pd.DataFrame) -> dict[str, Any] | None:
    if job.request.in_memory or not {"tro", "auto"} & set(job.solvers):
        return None
    given = load_simulation(job.context, np.sort(labels["id"].to_numpy()[:FRONTIER_ITEMS]))[0]
    return {"items": len(given.chunk.items), "points": alpha_frontier(given, job.pools, job.context.planning)}


def _orders(job: BacktestJob, chunks: list[SimulatedChunk]) -> pd.DataFrame:
    frames = []
    for place, solver in enumerate(job.solvers):
        orders = pd.concat(_named(chunk.results[place].orders, chunk.labels) for chunk in chunks)
        days = job.context.calendar.first_day(orders["period"]).astype("M8[D]").astype(str)
        frames.append(orders.assign(solver=solver, date=days).sort_values(["date", "sku", "location", "source"]))
    return pd.concat(frames, ignore_index=True)[["solver", "sku", "location", "date", "quantity", "source"]]


def _named(orders: pd.DataFrame, labels: pd.DataFrame) -> pd.DataFrame:
    supplier = np.stack(labels["sellers"].tolist())[orders["row"], orders["source"]]
    source = np.where(orders["sender"] >= 0, labels["location"].to_numpy()[orders["sender"]], supplier)
    return orders.assign(source=source).join(labels[["sku", "location"]], on="row")


def _write(path: Path, frame: pd.DataFrame) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        write_csv(stream, list(frame.columns), zip(*(frame[name].tolist() for name in frame), strict=True))
