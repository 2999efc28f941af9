"""A changed projection beside the current one. It writes nothing to the database."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Ints
from replen.db.data.items import read_items
from replen.db.data.master_data import with_product_rows, with_stored_rows
from replen.db.database import open_database
from replen.db.results.recommendations import items_of_class
from replen.errors import InvalidInput
from replen.inputs.context import LoadContext, Scenario
from replen.messages import Message, errors, notices
from replen.planning.forecasting import Pool
from replen.records import Selection
from replen.records.studies import Listing
from replen.settings import Settings
from replen.simulation.targets import HIGHEST, LOWEST, service_targets
from replen.steps.runtime.runner import Runner
from replen.steps.studies.changes import Changes, read_changes
from replen.steps.studies.projection_chunks import Span, project_chunk
from replen.steps.studies.starting_point import StartingPoint, starting_point
from replen.wording import counted

CURVE = (0.8, 0.9, 0.95, 0.98, 0.99)  # service levels
# So that the target alone sets the stock.
_BY_TARGET = {"shortage_cost": np.nan, "fill_rate": np.nan}
_LOG_CHARGES = (-14.0, 3.0)  # per unit of stock value and day
_MOST_TRIES, _CLOSE_ENOUGH = 9, 0.004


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


@dataclass(frozen=True, slots=True)
class _Case:
    """All that one projection needs."""

    start: StartingPoint
    chunks: list[Ints]
    span: Span
    scenario: Scenario

    def outcomes(self, stage: str, **columns: Any) -> pd.DataFrame:
        """By item id, for the chosen items alone."""
        scenario = replace(self.scenario, columns=self.scenario.columns | columns)
        context = replace(self.start.context, scenario=scenario)
        chunks = [ids for ids in self.chunks if np.isin(ids, scenario.ids).any()]
        found = pd.concat(
            Runner(context.settings).each_chunk(stage, partial(_outcomes, context, self.start.pool, self.span), chunks)
        )
        return found[found.index.isin(scenario.ids)]


def what_if(settings: Settings, question: Question) -> Answer:
    Span.check(question.months)
    changes = read_changes(question.changes, settings)
    start, chunks = starting_point(settings, needs_plan=True)
    ids = _chosen(start, chunks, question)
    case = _Case(start, chunks, Span.of(start.context, question.months), Scenario(ids, {}))
    if (current := case.outcomes("Projecting the current plan")).empty:
        raise InvalidInput(errors.NO_ITEM_CHOSEN)
    if changes.settings != settings or changes.methods.given:
        start, chunks = starting_point(changes.settings, None, changes.methods, needs_plan=True)
    case = _Case(start, chunks, case.span, Scenario(ids, changes.columns, question.lead_time_days, 1 + question.demand))

    found, said, targets = {"current": current}, list(start.warnings), None
    if question.stock_value is not None:
        found["what-if"], levels = _for_stock_value(case, current, question.stock_value, said)
        targets = _as_products(settings, levels, said)
    elif question.changes or question.demand or question.lead_time_days:
        found["what-if"] = case.outcomes("Projecting the change")
    if question.curve or len(found) == 1:
        for level in CURVE:
            name = f"service level {level:.0%}"
            found[name] = case.outcomes(f"Projecting {name}", service_level=level, **_BY_TARGET)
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


def _outcomes(context: LoadContext, pool: Pool, span: Span, runner: Runner, ids: Ints, label: str) -> pd.DataFrame:
    found = project_chunk(context, pool, span, ids)
    if found.projection is None:
        return pd.DataFrame()
    outcome, items = found.projection.outcome, found.items
    columns = {part.name: getattr(outcome, part.name) for part in fields(outcome)}
    columns |= {name: getattr(items, name) for name in ("unit_cost", "worth", "shortage_cost", "shortage_derived")}
    return pd.DataFrame(columns | {"rate": outcome.demand / len(span.month)}, found.labels["id"].to_numpy())[
        found.projection.planned
    ]


def _measures(own: pd.DataFrame, current: pd.DataFrame, changes: Changes) -> dict[str, float]:
    """A service target stands for a shortage cost. All are charged today's, or a lower target would look free."""
    is_restated = pd.notna(changes.columns.get("shortage_cost", changes.columns.get("selling_price")))
    prices = own["shortage_cost"].where(~own["shortage_derived"] & is_restated, current["shortage_cost"])
    costs = {"ordering": own["ordering"].sum(), "holding": own["holding"].sum(), "shortage": own["shortfall"] @ prices}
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


def _for_stock_value(
    case: _Case, current: pd.DataFrame, change: float, said: list[Message]
) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """Searches the charge on stock at which the projection holds that much. Returns it with the items' targets."""
    if (held := current["stock_value"].sum()) <= 0:
        raise InvalidInput(errors.NO_STOCK_VALUE)
    items = current.reindex(case.scenario.ids)
    lot = (items["ordered"] / items["orders"]).where(items["orders"] > 0, items["demand"])
    terms = [
        column.to_numpy(dtype=np.float64)
        for column in (items["unit_cost"].fillna(1), items["worth"], items["rate"], lot, items["spread"])
    ]
    (low, high), tried, misses = _LOG_CHARGES, [], [np.nan, np.nan]
    for number in range(1, _MOST_TRIES + 1):
        # Halving finds the range, and then the stock is near enough a straight line in the log of the charge.
        share = 0.5 if np.isnan(sum(misses)) else np.clip(misses[0] / (misses[0] - misses[1]), 0.15, 0.85)
        middle = low + (high - low) * share
        levels = service_targets(np.exp(middle) * case.start.context.calendar.days_per_period, *terms)
        outcome = case.outcomes(f"Trying targets {number}", service_level=levels, **_BY_TARGET)
        miss = outcome["stock_value"].sum() / held - 1 - change
        tried.append((abs(miss), number, outcome, pd.Series(levels, items.index).dropna()))
        if abs(miss) <= _CLOSE_ENOUGH:
            break
        (low, high), misses[int(miss <= 0)] = (middle, high) if miss > 0 else (low, middle), miss
    _, _, outcome, best = min(tried)
    if np.isnan(sum(misses)) and abs(miss) > _CLOSE_ENOUGH:
        said.append(
            notices.STOCK_VALUE_MISSED.of(
                lowest=LOWEST, highest=HIGHEST, reached=outcome["stock_value"].sum() / held - 1
            )
        )
    return outcome, best


def _as_products(settings: Settings, levels: "pd.Series[float]", said: list[Message]) -> pd.DataFrame:
    """A location's own row takes the place of the one for all locations, so it must repeat what that one says."""
    with open_database(settings).reading() as connection:
        rows = with_stored_rows(connection, read_items(connection, levels.index.to_numpy()))
    replaced = [name for name in _BY_TARGET if rows[name].notna().any()]
    if replaced:
        said.append(notices.TARGETS_REPLACE.of(items=counted(int(rows[replaced].notna().any(axis=1).sum()), "item")))
    rows = rows.assign(service_level=levels[rows["id"]].to_numpy(), **_BY_TARGET)
    filled = [name for name in kinds.PRODUCTS.names if (rows[name].notna() & (rows[name] != "")).any()]
    names = ["sku", "location", "service_level", *replaced, *(filled if (rows["location"] != "").any() else ())]
    return rows[list(dict.fromkeys(names))].sort_values(["sku", "location"])
