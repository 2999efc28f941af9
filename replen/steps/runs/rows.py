"""A plan as the rows of replen_lines."""

import json
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from replen.arrays import Floats, Ints, Mask, Texts
from replen.db.sql.bulk import as_dates
from replen.inputs.context import LoadContext
from replen.network import rows_of
from replen.periods import Calendar
from replen.planning.assessment import assess
from replen.planning.breakdown import Breakdowns, break_down
from replen.planning.plan import Plan
from replen.planning.reasons import extra_reasons, joined, lift_notes, reasons, sentences
from replen.steps.runs.facts import Facts
from replen.tolerances import DECIMALS

_FROM_ITEMS = ("order_cost", "holding_cost", "shortage_cost", "backorder_fraction", "service_level", "fill_rate")
_OF_THE_ITEM = ("item_id", "status", "money_at_risk", "yearly_value", "xyz", "solver", "forecast", "stock", "on_order")


def main_rows(facts: Facts, plan: Plan, context: LoadContext) -> pd.DataFrame:
    assert plan.grounds is not None
    items, calendar, size = plan.terms or facts.items, context.calendar, len(facts.id)
    forecast, position = plan.grounds.forecast, plan.grounds.position
    past_due = facts.overdue, np.nan_to_num(facts.figures["expired"])
    assessment = assess(items, plan, facts.past, past_due, calendar)
    sums = break_down(items, forecast, position, plan, calendar, context.period)
    inputs = {name: getattr(items, name) for name in _FROM_ITEMS} | facts.figures
    inputs["yield_rate"] = np.where(items.yield_rate == 1, np.nan, items.yield_rate)
    inputs["shelf_life"] = np.where(np.isfinite(items.shelf_life), items.shelf_life, np.nan)
    inputs["waste_cost"] = np.where(items.expires, items.waste_cost, np.nan)
    for name in ("shortage_cost", "service_level", "fill_rate"):  # A warehouse is planned on those of its shops.
        inputs[name] = np.where(plan.grounds.is_warehouse, np.nan, inputs[name])
    unsold = facts.position.stock - position.stock
    inputs["unsold_stock"] = np.where(unsold > 0, unsold, np.nan)
    seller = _seller(facts, np.arange(size), np.zeros(size, dtype=np.int64) if plan.source is None else plan.source)
    source = {"source": np.where(items.is_transferred, facts.supplied_from, seller["supplier"])}
    columns = {
        "quantity": plan.quantity,
        "need": plan.orders.need,
        "lead_time": plan.lead_time.astype(np.float64),
        "unit_cost": plan.quantities.unit_cost,
        "pack_size": items.pack_size,
        "moq": items.moq,
        "stock": facts.position.stock,
        "on_order": facts.position.arrivals.sum(axis=1),
        "forecast_mean": assessment.forecast_mean,
    }
    reason = joined(
        reasons(items, plan, sums, assessment, facts.figures | source, calendar, context.as_of),
        sentences(*lift_notes(items, forecast), size),
        sentences(facts.notes | forecast.notes, columns | inputs, size),
    )
    rest = {
        "item_id": facts.id,
        "from_location": facts.supplied_from,
        "status": assessment.status,
        "due_date": as_dates(np.where(plan.planned, calendar.due_day(context.day, plan.lead_time), np.nan)),
        "money_at_risk": assessment.money_at_risk.round(2),
        "yearly_value": facts.past.yearly_demand * items.worth,
        "xyz": facts.past.xyz,
        "solver": facts.solver,
        "forecast": forecast.method,
        "review_due": _period_dates(position.next_review, calendar),
        "next_review": _period_dates(plan.orders.next_review, calendar),
        "outlook": int(facts.id[0]),
        "reason": reason,
        "rules": sentences(plan.quantities.notes, columns | inputs | source | plan.quantities.figures, size, "\n"),
        "assumed": sentences(facts.assumed, columns | inputs, size, "\n"),
        # The inputs come last: `explain` computes with them, so no solver's figure may take their place.
        "figures": _as_json(plan.orders.all_figures | plan.quantities.figures | inputs, sums, plan.planned),
    }
    return pd.DataFrame(columns | seller | rest)


def extra_rows(main: pd.DataFrame, facts: Facts, plan: Plan, context: LoadContext) -> pd.DataFrame:
    if (lines := plan.extra) is None:
        return pd.DataFrame()
    terms, seller = lines.terms, _seller(facts, lines.row, lines.source)
    sender = np.where(terms.is_transferred, facts.location[rows_of(terms.from_seed, facts.items.seed)], "")
    seller["supplier"] = np.where(terms.is_transferred, "", seller["supplier"])
    due = context.calendar.due_day(context.day, terms.lead_time)
    rows = main.iloc[lines.row][list(_OF_THE_ITEM)].reset_index(drop=True)
    return rows.assign(
        **seller,
        number=rows.groupby("item_id").cumcount() + 1,
        from_location=sender,
        quantity=lines.quantities.quantity,
        need=lines.need,
        lead_time=terms.lead_time.astype(np.float64),
        unit_cost=lines.quantities.unit_cost,
        pack_size=terms.pack_size,
        moq=terms.moq,
        due_date=as_dates(due),
        reason=extra_reasons(lines, sender, due, context.as_of),
    )


def _seller(facts: Facts, rows: Ints, source: Ints) -> dict[str, Any]:
    currency = facts.sellers.currency[rows, source]
    rate = np.where(currency == "", np.nan, facts.sellers.rate[rows, source])
    return {"supplier": facts.sellers.supplier[rows, source], "currency": currency, "exchange_rate": rate}


def _period_dates(periods: Floats | None, calendar: Calendar) -> Any:
    if periods is None:
        return np.datetime64("NaT", "s")
    return as_dates(np.where(np.isnan(periods), np.nan, calendar.first_day(np.nan_to_num(periods))))


def _as_json(figures: dict[str, Floats], sums: Breakdowns, planned: Mask) -> Texts:
    """Put together by Arrow, which leaves the GIL to the other chunks."""
    given = [_member(name, _numbers(values)) for name, values in sorted(figures.items()) if np.isfinite(values).any()]
    parts = [_member(part.name, _numbers(getattr(sums, part.name)).fill_null("null")) for part in fields(sums)]
    breakdown = pc.if_else(planned, _json_object(parts), "null")
    return np.asarray(_json_object([*given, _member("breakdown", breakdown)]).to_numpy(zero_copy_only=False))


def _numbers(values: Floats) -> Any:
    return pa.array(np.round(values + 0.0, DECIMALS), mask=~np.isfinite(values)).cast(pa.string())


def _member(name: str, texts: Any) -> Any:
    return pc.binary_join_element_wise(f"{json.dumps(name)}:", texts, "")


def _json_object(members: list[Any]) -> Any:
    return pc.binary_join_element_wise("{", pc.binary_join_element_wise(*members, ",", null_handling="skip"), "}", "")
