"""Stores a solved chunk's recommendations under its run."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Floats
from replen.db.database import open_database
from replen.db.results.outlooks import PERIODS_AHEAD, store_outlook
from replen.db.results.published import is_kept_for_review, stage_published
from replen.db.results.runs import hold_run
from replen.db.results.staging import stage_recommendations
from replen.inputs.chunk import LoadedChunk
from replen.inputs.context import LoadContext
from replen.messages.forecast_notes import COUNTED
from replen.messages.input_notes import ASSUMPTIONS
from replen.messages.reason_notes import NOT_PLANNED
from replen.messages.statuses import SURPLUS, Status
from replen.periods import Calendar
from replen.planning.plan import Plan
from replen.planning.rules.bidding import Bids
from replen.steps.runs.facts import Facts
from replen.steps.runs.rows import extra_rows, main_rows

_TEXTS = ("xyz", "solver", "forecast", "reason", "rules", "assumed", "from_location", "currency")
_BLANKS: dict[str, Any] = dict.fromkeys(("quantity", "money_at_risk", "yearly_value"), 0.0) | dict.fromkeys(_TEXTS, "")


@dataclass(frozen=True, slots=True)
class Solved:
    facts: Facts
    plan: Plan


@dataclass(frozen=True, slots=True)
class Staged:
    items: int
    yearly_values: Floats
    remarks: Counter[str]  # assumptions and reasons for not planning, with how many items each concerns
    bids: Bids | None = None


def unplanned_rows(loaded: LoadedChunk) -> pd.DataFrame:
    """An inactive item is not planned, but the money that it ties up is still counted."""
    refused = loaded.refusals.astype(bool)
    labels = loaded.labels[refused]
    rows = pd.DataFrame({"item_id": labels["id"], "supplier": labels["supplier"], "status": Status.NOT_PLANNED.value})
    rows["reason"] = [f"{NOT_PLANNED} {refusal}" for refusal in loaded.refusals[refused]]
    dead = loaded.inactive[loaded.inactive["stock"] > 0]
    rows = rows.join(dead.assign(money_at_risk=(dead["stock"] * dead["unit_cost"].fillna(1)).round(2)))
    rows.loc[dead.index, "status"] = Status.DEAD.value
    return rows


def stage(run_id: int, context: LoadContext, solved: Solved | None, unplanned: pd.DataFrame | None = None) -> Staged:
    parts, extra = [] if unplanned is None or unplanned.empty else [unplanned], pd.DataFrame()
    remarks = Counter[str](reason for part in parts for reason in part["reason"])
    if solved is not None:
        parts.append(main := main_rows(solved.facts, solved.plan, context))
        extra = extra_rows(main, solved.facts, solved.plan, context)
        remarks += Counter(main.loc[main["status"] == Status.NOT_PLANNED, "reason"].tolist()) + _remarks(solved)
    if not parts:
        return Staged(0, np.empty(0), remarks)
    rows = pd.concat(parts, ignore_index=True).assign(number=0)
    lines = pd.concat([rows, extra], ignore_index=True) if len(extra) else rows
    lines = lines.assign(
        **{name: lines[name].fillna(blank) if name in lines else blank for name, blank in _BLANKS.items()}
    )

    with open_database(context.settings).writing(alone=False) as connection:
        hold_run(connection, run_id)
        stage_recommendations(connection, run_id, lines)
        if is_kept_for_review(connection, context.as_of, context.calendar):
            stage_published(connection, run_id, _for_review(lines[: len(rows)], solved))
        if solved is not None:
            ids = solved.facts.id
            store_outlook(connection, run_id, int(ids[0]), ids, _outlook(solved.plan, context.calendar))
    values = lines["yearly_value"].to_numpy()[: len(rows)]
    return Staged(len(rows), values, +remarks, solved.plan.quantities.bids if solved else None)


def _remarks(solved: Solved) -> Counter[str]:
    assert solved.plan.grounds is not None
    noted = solved.plan.grounds.forecast.notes
    assumed = {str(note): int(mask.sum()) for note, mask in solved.facts.assumed.items() if note.code in ASSUMPTIONS}
    return Counter(assumed | {str(note): int(noted[note].sum()) for note in COUNTED if note in noted})


def _for_review(rows: pd.DataFrame, solved: Solved | None) -> pd.DataFrame:
    stock = rows.reindex(columns=["stock", "unit_cost"])
    surplus = rows["money_at_risk"].where(rows["status"].isin(SURPLUS) & stock["unit_cost"].notna(), 0)
    kept = rows[["item_id", "status"]].assign(
        stock_value=stock["stock"].clip(lower=0) * stock["unit_cost"], surplus_value=surplus
    )
    if solved is not None:
        facts = solved.facts
        figures = {"periods": facts.items.lead_time + facts.items.review, "forecast": facts.forecast}
        judged = pd.DataFrame(figures | {"unadjusted": facts.unadjusted}, facts.id).dropna(subset="forecast")
        kept = kept.join(judged, on="item_id")
    return kept[kept["status"] != Status.NOT_PLANNED]


def _outlook(plan: Plan, calendar: Calendar) -> dict[str, Floats]:
    assert plan.grounds is not None
    forecast, width = plan.grounds.forecast, int(plan.lead_time.max()) + PERIODS_AHEAD[calendar.period]
    arrivals = plan.grounds.position.arrivals[:, :width]
    matrices = {"mean": forecast.mean[:, :width], "sigma": forecast.sigma[:, :width], "arrivals": arrivals}
    return matrices | ({"baseline": forecast.baseline.mean[:, :width]} if forecast.baseline else {})
