"""Turns a solved chunk into recommendations, and stores them under its run."""

from collections import Counter
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Floats, Mask, Position, Texts
from replen.db.database import open_database
from replen.db.results.outlooks import PERIODS_AHEAD, store_outlook
from replen.db.results.published import is_kept_for_review, stage_published
from replen.db.results.staging import stage_recommendations
from replen.db.sql.bulk import as_dates
from replen.inputs.chunk import LoadedChunk
from replen.inputs.context import LoadContext
from replen.messages.forecast_notes import COUNTED
from replen.messages.input_notes import ASSUMPTIONS
from replen.messages.reason_notes import NOT_PLANNED
from replen.messages.statuses import SURPLUS, Status
from replen.periods import Calendar
from replen.planning.assessment import PastYear, assess
from replen.planning.breakdown import Breakdowns, break_down
from replen.planning.reasons import joined, lift_notes, reasons, sentences
from replen.planning.step import Plan, Prepared, remaining_forecast

_FROM_ITEMS = ("order_cost", "holding_cost", "shortage_cost", "backorder_fraction", "service_level", "fill_rate")
_TEXTS = ("xyz", "solver", "forecast", "reason", "rules", "assumed")


@dataclass(frozen=True, slots=True)
class Solved:
    prepared: Prepared
    position: Position
    plan: Plan
    past: PastYear


@dataclass(frozen=True, slots=True)
class Staged:
    items: int
    yearly_values: Floats
    remarks: Counter[str]  # assumptions and reasons for not planning, with how many items each concerns


def stage(run_id: int, context: LoadContext, loaded: LoadedChunk, solved: Solved | None) -> Staged:
    """`solved` is None where no item of the chunk can be planned."""
    ids, refused = loaded.labels["id"].to_numpy(), loaded.refusals.astype(bool)
    rows = pd.DataFrame({"item_id": ids, "supplier": loaded.labels["supplier"]})
    columns = {} if solved is None else _planned_columns(context, loaded, solved)
    rows = rows.join(pd.DataFrame(columns, index=loaded.rows if columns else []))
    blanks: dict[str, Any] = {
        "status": Status.NOT_PLANNED.value,
        "quantity": 0.0,
        "money_at_risk": 0.0,
        "yearly_value": 0.0,
    } | dict.fromkeys(_TEXTS, "")
    rows = rows.assign(**{name: rows[name].fillna(blank) if name in rows else blank for name, blank in blanks.items()})
    rows.loc[refused, "reason"] = [f"{NOT_PLANNED} {refusal}" for refusal in loaded.refusals[refused]]
    remarks = Counter[str](rows.loc[rows["status"] == Status.NOT_PLANNED, "reason"].tolist())
    rows = _with_dead_stock(rows, loaded.inactive)

    with open_database(context.settings).writing(alone=False) as connection:
        stage_recommendations(connection, run_id, rows)
        if is_kept_for_review(connection, context.as_of, context.calendar):
            stage_published(connection, run_id, _for_review(rows, loaded, solved))
        if solved is not None:
            store_outlook(connection, run_id, int(ids[0]), ids[loaded.rows], _outlook(solved, context.calendar))

    remarks.update({str(note): int(mask.sum()) for note, mask in loaded.assumed.items() if note.code in ASSUMPTIONS})
    noted = {} if solved is None else solved.prepared.forecast.notes
    remarks.update({str(note): int(noted[note].sum()) for note in COUNTED if note in noted})
    return Staged(len(rows), rows["yearly_value"].to_numpy(), +remarks)


def _for_review(rows: pd.DataFrame, loaded: LoadedChunk, solved: Solved | None) -> pd.DataFrame:
    """The forecast is that of whole periods, until the next order could arrive."""
    stock = rows.reindex(columns=["stock", "unit_cost"])
    surplus = rows["money_at_risk"].where(rows["status"].isin(SURPLUS) & stock["unit_cost"].notna(), 0)
    kept = rows[["item_id", "status"]].assign(
        stock_value=stock["stock"].clip(lower=0) * stock["unit_cost"], surplus_value=surplus
    )
    if solved is not None:
        items, forecast = solved.prepared.items, solved.prepared.forecast
        span = items.lead_time + items.review
        within = np.arange(span.max()) < span[:, None]
        mean, plain = (
            np.sum(one[:, : span.max()], axis=1, where=within)
            for one in (forecast.mean, forecast.mean if forecast.unadjusted is None else forecast.unadjusted)
        )
        figures = {"periods": span, "forecast": mean, "unadjusted": np.where(np.isclose(plain, mean), np.nan, plain)}
        kept = kept.join(pd.DataFrame(figures, loaded.rows)[items.stocked])
    return kept[kept["status"] != Status.NOT_PLANNED]


def _with_dead_stock(rows: pd.DataFrame, inactive: pd.DataFrame) -> pd.DataFrame:
    """An inactive item is not planned, but the money that it ties up is still counted."""
    dead = inactive[inactive["stock"] > 0]
    dead = dead.assign(status=Status.DEAD.value, money_at_risk=(dead["stock"] * dead["unit_cost"].fillna(1)).round(2))
    for name in dead.columns if len(dead) else ():
        rows.loc[dead.index, name] = dead[name]
    return rows


def _planned_columns(context: LoadContext, loaded: LoadedChunk, solved: Solved) -> dict[str, Any]:
    items, position, plan, calendar = solved.prepared.items, solved.position, solved.plan, context.calendar
    forecast, size = remaining_forecast(solved.prepared, position), len(items)
    assessment = assess(items, forecast, position, plan, solved.past, loaded.counted.overdue, calendar)
    sums = break_down(items, forecast, position, plan, calendar, context.period)
    inputs = {name: getattr(items, name) for name in _FROM_ITEMS} | loaded.figures
    inputs["yield_rate"] = np.where(items.yield_rate == 1, np.nan, items.yield_rate)
    columns = {
        "quantity": plan.quantity,
        "need": plan.orders.need,
        "lead_time": plan.lead_time.astype(np.float64),
        "unit_cost": plan.quantities.unit_cost,
        "pack_size": items.pack_size,
        "moq": items.moq,
        "stock": position.stock,
        "on_order": position.arrivals.sum(axis=1),
        "forecast_mean": assessment.forecast_mean,
    }
    reason = joined(
        reasons(items, position, plan, sums, assessment, loaded.figures["largest_order"], calendar, context.as_of),
        sentences(*lift_notes(items, forecast), size),
        sentences(loaded.counted.notes | forecast.notes, columns | inputs, size),
    )
    solver = np.empty(size, dtype=object)
    for policy in solved.prepared.policies:
        solver[policy.rows] = policy.solver
    due = calendar.due_day(context.day, plan.lead_time)
    return columns | {
        "status": assessment.status,
        "due_date": as_dates(np.where(plan.planned, due, np.nan)),
        "money_at_risk": assessment.money_at_risk.round(2),
        "yearly_value": solved.past.yearly_demand * items.worth,
        "xyz": solved.past.xyz,
        "solver": solver,
        "forecast": forecast.method,
        "review_due": _period_dates(position.next_review, calendar),
        "next_review": _period_dates(plan.orders.next_review, calendar),
        "outlook": int(loaded.labels["id"].iloc[0]),
        "reason": reason,
        "rules": sentences(plan.quantities.notes, columns | inputs | plan.quantities.figures, size, "\n"),
        "assumed": sentences(loaded.assumed, columns | inputs, size, "\n"),
        # The inputs come last: `explain` computes with them, so no solver's figure may take their place.
        "figures": _as_json(plan.orders.all_figures | plan.quantities.figures | inputs, sums, plan.planned),
    }


def _period_dates(periods: Floats | None, calendar: Calendar) -> Any:
    if periods is None:
        return np.datetime64("NaT", "s")
    return as_dates(np.where(np.isnan(periods), np.nan, calendar.first_day(np.nan_to_num(periods))))


def _as_json(figures: dict[str, Floats], sums: Breakdowns, planned: Mask) -> Texts:
    given = _json_objects({name: values for name, values in sorted(figures.items()) if np.isfinite(values).any()})
    opened = given.str.replace(r'"\w+":null,?', "", regex=True).str.rstrip(",}").to_numpy(dtype=object)
    parts = _json_objects({part.name: getattr(sums, part.name) for part in fields(sums)}).to_numpy(dtype=object)
    return np.asarray(opened + ',"breakdown":' + np.where(planned, parts, "null") + "}")


def _json_objects(columns: dict[str, Floats]) -> "pd.Series[str]":
    lines = pd.DataFrame(columns).to_json(orient="records", lines=True, double_precision=6)
    return pd.Series(lines.splitlines(), dtype="str")


def _outlook(solved: Solved, calendar: Calendar) -> dict[str, Floats]:
    forecast = remaining_forecast(solved.prepared, solved.position)
    width = int(solved.plan.lead_time.max()) + PERIODS_AHEAD[calendar.period]
    arrivals = solved.position.arrivals[:, :width]
    matrices = {"mean": forecast.mean[:, :width], "sigma": forecast.sigma[:, :width], "arrivals": arrivals}
    return matrices | ({"baseline": forecast.baseline.mean[:, :width]} if forecast.baseline else {})
