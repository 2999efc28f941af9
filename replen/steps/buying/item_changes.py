"""Changing one item's terms or forecast, and what the plan would then order."""

from dataclasses import asdict, dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from replen import kinds
from replen.db import Connection
from replen.db.actions import newest_loads, store_action
from replen.db.data import item_rows
from replen.db.data.loads import BY_HAND, begin_load
from replen.db.data.master_data import store_master_data
from replen.db.database import open_database
from replen.db.results.recommendations import run_of
from replen.errors import InvalidInput
from replen.inputs.chunk import load_chunk
from replen.inputs.chunking import MOST_UNDER_ONE_BUDGET, chunks_of_catalogue
from replen.inputs.decisions import with_decisions
from replen.messages import Message, app
from replen.planning.policy import assign_policies
from replen.planning.step import prepare, recommend
from replen.records.worksheet import Line
from replen.settings import Settings
from replen.steps.buying.item import main_line
from replen.steps.runs.facts import Facts
from replen.steps.runs.rows import main_rows
from replen.steps.runs.stage import unplanned_rows
from replen.steps.studies.changes import product_cell
from replen.steps.studies.starting_point import StartingPoint, starting_point
from replen.wording import item_name

_surveyed: dict[object, StartingPoint] = {}


@dataclass(frozen=True, slots=True)
class Override:
    start_date: date
    end_date: date
    quantity: float | None = None
    uplift: float | None = None


@dataclass(frozen=True, slots=True)
class ItemChange:
    terms: dict[str, float | None] = field(default_factory=dict)  # None empties one
    override: Override | None = None
    drop_override: date | None = None  # by its first day


@dataclass(frozen=True, slots=True)
class Trial:
    recommended: float  # by the current plan
    quantity: float
    reason: str
    notices: list[Message]


def save_change(settings: Settings, item_id: int, change: ItemChange, by: str) -> None:
    """The next plan uses it."""
    with open_database(settings).writing() as connection:
        line = main_line(connection, item_id)
        if changed := _apply(connection, line, change):
            kind = kinds.PRODUCTS if change.terms else kinds.FORECAST_OVERRIDES
            begin_load(connection, kind.name, BY_HAND, 1, settings.today())
            told = app.CHANGED_ITEM.of(item=item_name(line.sku, line.location), changes=", ".join(changed))
            store_action(connection, by, told)


def try_change(settings: Settings, item_id: int, change: ItemChange) -> Trial:
    """Plans the item again, with those that it depends on. Nothing is kept."""
    with open_database(settings).reading() as connection:
        line, newest_load = main_line(connection, item_id), max(newest_loads(connection).values(), default=None)
        run_id = run_of(line.recommendation_id)
        groups = chunks_of_catalogue(connection, settings.changed({"planning.chunk_size": 1}))
        ids, said = next((ids for ids in groups if ids[0] <= item_id <= ids[-1] and item_id in ids), None), []
        if ids is None or len(ids) > MOST_UNDER_ONE_BUDGET:
            ids, said = np.array(item_rows.ids_of_product(connection, line.sku) or [item_id]), [app.PLANNED_APART]
    start = _starting_point(settings, (open_database(settings), settings.model_dump_json(), newest_load, run_id))
    context = start.context
    with open_database(settings).writing(keep=False) as connection:
        _apply(connection, line, change)
        loaded = load_chunk(connection, ids, context)
        position = with_decisions(connection, loaded.counted.position, ids[loaded.rows], context)
    rows = unplanned_rows(loaded).assign(quantity=0.0)
    if item_id in ids[loaded.rows]:
        prepared = prepare(loaded.chunk, assign_policies(loaded.chunk, context.planning), start.pool, context.planning)
        facts = Facts.of(loaded, prepared, position, context.calendar)
        rows = main_rows(facts, recommend(prepared, position, context.planning), context)
    own = rows[rows["item_id"] == item_id].iloc[0]
    return Trial(line.quantity, float(np.nan_to_num(own["quantity"])), own["reason"], said)


def _starting_point(settings: Settings, key: object) -> StartingPoint:
    """The survey takes seconds, and holds until the next load or plan."""
    if (start := _surveyed.get(key)) is None:
        start = starting_point(settings, needs_plan=True)[0]
        _surveyed.clear()
        _surveyed[key] = start
    return start


def _apply(connection: Connection, line: Line, change: ItemChange) -> list[str]:
    """Returns what changed, in words."""
    changed = _change_terms(connection, line, change.terms)
    stored = item_rows.overrides_of(connection, line.sku, line.location, date.min)
    starts = {change.drop_override, change.override and change.override.start_date}
    for row in (row for row in stored if row["start_date"] in starts):
        if row["from_source"]:
            raise InvalidInput(app.SOURCE_OWNS.of(column=f"The forecast from {row['start_date']}"))
        if row["start_date"] == change.drop_override:
            item_rows.delete_override(connection, line.sku, row["location"], row["start_date"])
            changed.append(f"its forecast from {row['start_date']} removed")
    if (new := change.override) is not None:
        if (new.quantity is None) == (new.uplift is None):
            raise InvalidInput(app.QUANTITY_OR_UPLIFT)
        if new.end_date < new.start_date:
            raise InvalidInput(app.ENDS_BEFORE_START.of(start=new.start_date, end=new.end_date))
        types = {"start_date": "M8[s]", "end_date": "M8[s]", "quantity": "float64", "uplift": "float64"}
        rows = pd.DataFrame([{"sku": line.sku, "location": line.location} | asdict(new)]).astype(types)
        store_master_data(connection, kinds.FORECAST_OVERRIDES, rows, from_source=False)
        size = f"{new.uplift:+.0%}" if new.quantity is None else f"{new.quantity:g} a period"
        changed.append(f"its forecast {size} from {new.start_date} to {new.end_date}")
    return changed


def _change_terms(connection: Connection, line: Line, terms: dict[str, float | None]) -> list[str]:
    product = item_rows.product_row(connection, line.sku, line.location)
    terms = {name: value for name, value in terms.items() if value != product.get(name)}
    if not terms:
        return []
    if owned := [name for name in item_rows.columns_of_the_source(connection, product) if name in terms]:
        raise InvalidInput(app.SOURCE_OWNS.of(column=owned[0]))
    texts = {
        name: "" if value is None else np.format_float_positional(value, trim="-") for name, value in terms.items()
    }
    cells = {name: product_cell(name, name, text) for name, text in texts.items()}
    low, high = ((product | cells).get(name) for name in ("min_stock", "max_stock"))
    if low is not None and high is not None and low > high:
        raise InvalidInput(app.MIN_ABOVE_MAX.of(low=low, high=high))
    key = {"sku": line.sku, "location": product.get("location", line.location)}
    store_master_data(connection, kinds.PRODUCTS, pd.DataFrame([key | cells]), from_source=False)
    before = {name: "empty" if product.get(name) is None else f"{product[name]:g}" for name in terms}
    return [f"{name} {before[name]} to {text or 'empty'}" for name, text in texts.items()]
