"""A changed projection beside the current one. It writes nothing to the database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Ints
from replen.db.data.items import read_items
from replen.db.data.master_data import with_product_rows
from replen.db.database import open_database
from replen.db.results.recommendations import items_of_class
from replen.errors import InvalidInput
from replen.inputs.context import Scenario
from replen.messages import Message, errors, notices
from replen.records import Selection
from replen.records.studies import Listing
from replen.settings import Settings
from replen.steps.studies.cases import BY_TARGET, Case
from replen.steps.studies.changes import Changes, read_changes
from replen.steps.studies.projection_chunks import Span
from replen.steps.studies.starting_point import StartingPoint, starting_point
from replen.steps.studies.stock_targets import as_products, targets_for_stock_value
from replen.wording import counted

CURVE = (0.8, 0.9, 0.95, 0.98, 0.99)  # service levels


@dataclass(frozen=True, slots=True)
class Question:
    months: int = 6
    selection: Selection = field(default_factory=Selection)
    category: str | None = None
    abc: str | None = None
    changes: Mapping[str, str] = field(default_factory=dict)
    demand: float = 0.0  # this and the last are shares, as in -0.15
    lead_time_days: float = 0.0
    stock_value: float | None = None
    curve: bool = False


@dataclass(frozen=True, slots=True)
class Answer(Listing):
    """A row for each scenario, with the current one first."""

    targets: pd.DataFrame | None = None  # as a products file


def what_if(settings: Settings, question: Question) -> Answer:
    Span.check(question.months)
    changes = read_changes(question.changes, settings)
    start, chunks = starting_point(settings, needs_plan=True)
    ids = _chosen(start, chunks, question)
    case = Case(start, chunks, Span.of(start.context, question.months), Scenario(ids, {}))
    if (current := case.outcomes("Projecting the current plan")).empty:
        raise InvalidInput(errors.NO_ITEM_CHOSEN)
    if changes.settings != settings or changes.methods.given:
        start, chunks = starting_point(changes.settings, None, changes.methods, needs_plan=True)
    case = Case(start, chunks, case.span, Scenario(ids, changes.columns, question.lead_time_days, 1 + question.demand))

    found, said, targets = {"current": current}, list(start.warnings), None
    if question.stock_value is not None:
        found["what-if"], levels = targets_for_stock_value(case, current, question.stock_value, said)
        targets = as_products(settings, levels, said)
    elif question.changes or question.demand or question.lead_time_days:
        found["what-if"] = case.outcomes("Projecting the change")
    if question.curve or len(found) == 1:
        for level in CURVE:
            name = f"service level {level:.0%}"
            found[name] = case.outcomes(f"Projecting {name}", service_level=level, **BY_TARGET)
    # An item that one scenario cannot plan is left out of all, so that the totals can be compared.
    common = pd.concat([one[[]] for one in found.values()], axis=1, join="inner").index
    if common.empty:
        raise InvalidInput(errors.NO_ITEM_CHOSEN)
    rows = [
        {"scenario": name, **_measures(one.loc[common], current.loc[common], changes)} for name, one in found.items()
    ]
    said += _caveats(found, common, changes)
    return Answer(start.context.as_of, pd.DataFrame(rows), said, targets)


def _chosen(start: StartingPoint, chunks: list[Ints], question: Question) -> Ints:
    settings, ids = start.context.settings, np.sort(np.concatenate(chunks))
    with open_database(settings).reading() as connection:
        if question.abc and start.run:
            ids = np.intersect1d(ids, items_of_class(connection, start.run, question.abc.upper()))
        if question.selection != Selection() or question.category is not None:
            rows = with_product_rows(connection, read_items(connection, ids), settings)
            ids = ids[
                question.selection.holds(rows) & (question.category is None or rows["category"] == question.category)
            ]
    if not len(ids):
        raise InvalidInput(errors.NO_ITEM_CHOSEN)
    return ids


def _measures(own: pd.DataFrame, current: pd.DataFrame, changes: Changes) -> dict[str, float]:
    """A service target stands for a shortage cost. All are charged today's, or a lower target would look free."""
    is_restated = pd.notna(changes.columns.get("shortage_cost", changes.columns.get("selling_price")))
    prices = own["shortage_cost"].where(~own["shortage_derived"] & is_restated, current["shortage_cost"])
    costs = {"ordering": own["ordering"].sum(), "holding": own["holding"].sum(), "shortage": own["shortfall"] @ prices}
    costs["waste"] = own["waste"].sum()
    money = {name: own[name].sum() for name in ("spend", "stock_value", "mean_stock_value")}
    shares = {
        "fill_rate": 1 - own["unserved"].sum() / max(own["demand"].sum(), 1e-12),
        "service_level": 1 - own["short_share"].mean(),
    }
    late = {"unserved_value": own["unserved"] @ own["worth"], **costs, "total": sum(costs.values())}
    rounded = {name: round(float(value), 4 if name in shares else 2) for name, value in (money | shares | late).items()}
    return rounded | {"items": len(own)}


def _caveats(found: dict[str, pd.DataFrame], common: "pd.Index[Any]", changes: Changes) -> list[Message]:
    current, changed = found["current"], found.get("what-if", found["current"])
    has_target = not changes.columns.keys().isdisjoint(("service_level", "fill_rate"))
    counts = {
        notices.LEFT_OUT.of(reason=notices.SOLVER_REFUSES): len(current) - len(common),
        notices.UNPRICED_ITEMS: int(current["unit_cost"].isna().sum()),
        notices.TARGET_ONLY_A_FLOOR: int((~changed["shortage_derived"]).sum()) * has_target,
    }
    return [notice.of(items=counted(count, "item")) for notice, count in counts.items() if count]
