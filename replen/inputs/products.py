"""Each item's product row, supplier rules and lead time."""

import dataclasses
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from replen import kinds
from replen.arrays import (
    CrashOptions,
    Floats,
    History,
    Ints,
    Items,
    LeadTimeScenarios,
    Mask,
    Notes,
    PerItem,
    PriceBreaks,
    Rows,
    add_note,
)
from replen.db import Connection
from replen.db.data.faults import read_faults
from replen.db.data.items import read_items
from replen.db.data.master_data import applicable, read_master_data, with_defaults, with_stored_rows
from replen.db.orders.purchase_orders import OrderLines, read_order_lines
from replen.db.sql.bulk import day_numbers
from replen.inputs.bills import assembled, demand_links, kit_holding_costs
from replen.inputs.context import LoadContext
from replen.inputs.currencies import in_our_currency
from replen.inputs.expiry import LONGEST_YEARS
from replen.inputs.locations import with_locations, without_suppliers
from replen.inputs.offers import Offers, load_offers
from replen.inputs.padding import lists_of, padded
from replen.inputs.scenario import with_changed_columns, with_changed_lead_times
from replen.inputs.supply import learnt_supply
from replen.messages import input_notes, refusals
from replen.planning.classes import class_targets, yearly_values
from replen.planning.costs import complete_costs
from replen.planning.supply_record import LearntSupply
from replen.registry import AUTO
from replen.settings import Settings
from replen.tolerances import SUM_NOISE

_LEAD_TIMES = ("lead_time", "lead_time_days")
_FIELDS = {part.name: part.metadata["default"] for part in dataclasses.fields(Items)}
# For each item, the Message that says why it cannot be planned, or None.
Refusals: TypeAlias = NDArray[np.object_]


@dataclass(frozen=True, slots=True)
class Products:
    rows: pd.DataFrame  # id, sku, location, and the product's columns with [defaults] filled in
    items: Items
    links: pd.DataFrame  # row, item_id, usage: whose demand is each item's demand
    orders: OrderLines
    learnt: LearntSupply
    refusals: Refusals
    assumed: Notes
    given: Items  # before any cost was assumed
    has_target: Mask  # a service target in its own row
    offers: Offers

    @property
    def ids(self) -> Ints:
        return self.rows["id"].to_numpy(dtype=np.int64)

    @property
    def plannable(self) -> Mask:
        return ~self.refusals.astype(bool)


def load_products(connection: Connection, ids: Ints, context: LoadContext) -> Products:
    rows = with_locations(connection, with_stored_rows(connection, read_items(connection, ids)))
    rows = with_changed_columns(rows, context)
    has_target = rows[["service_level", "fill_rate"]].notna().any(axis=1).to_numpy()
    rows = without_suppliers(with_defaults(rows, context.settings))
    offers = load_offers(connection, rows, context)
    orders, size = read_order_lines(connection, ids), len(rows)
    learnt = learnt_supply(rows, orders, context)
    is_bought, rate = (rows["supplied_from"] == "").to_numpy(), offers.rate[:size]

    def lists(kind: kinds.Kind) -> pd.DataFrame:
        found = applicable(rows, read_master_data(connection, kind, "sku", rows["sku"].unique()), "sku")
        return found[is_bought[found["row"]] | (found["location"] != "")]

    crashing, breaks = lists(kinds.CRASHING_OPTIONS), lists(kinds.PRICE_BREAKS)
    shared = _plain_columns(offers.rows, context) | offers.columns
    columns: dict[str, Any] = {name: _rows_of(values, slice(size)) for name, values in shared.items()}
    columns |= {
        "price_breaks": lists_of(
            PriceBreaks,
            breaks.assign(unit_cost=in_our_currency(breaks["unit_cost"].to_numpy(), rate[breaks["row"]])),
            size,
        ),
        "crash_options": lists_of(CrashOptions, crashing, size),
        "crash_parts": padded(crashing, ["part"], size, "")[:, :, 0],
    }
    typed = lists_of(LeadTimeScenarios, lists(kinds.LEAD_TIME_SCENARIOS), size)
    columns |= _lead_times(rows, typed, columns["crash_options"], offers.lead_time_days[:size], learnt, context)
    stated, uses_learnt, defaulted = (columns.pop(name) for name in ("stated", "uses_learnt", "defaulted"))
    no_lead_time, no_yield = np.isnan(columns["lead_time"]), rows["yield_rate"].isna().to_numpy()
    columns["lead_time"] = np.nan_to_num(columns["lead_time"])
    columns |= _yields(rows, learnt, context.settings)

    assumed = learnt.notes_for(uses_learnt, no_yield)
    add_note(assumed, input_notes.ASSUMED_LEAD_TIME, defaulted)
    add_note(assumed, input_notes.STATED_LEAD_TIME, stated)
    links = demand_links(connection, rows)
    columns["kit_holding_cost"] = kit_holding_costs(connection, links, size, context)
    given = with_changed_lead_times(Items.of(size, **columns), rows, context)
    items, costs = complete_costs(given, context.settings, context.calendar)
    refused = _refusals(connection, rows, no_lead_time, context)
    for row, refusal in offers.missing_rates().items():
        refused[row] = refused[row] or refusal
    further = {name: _rows_of(values, slice(size, None)) for name, values in shared.items()}
    offers = offers.with_terms(further, given, context)
    return Products(
        rows, items, links, orders, learnt, refused, costs | assumed | offers.assumed, given, has_target, offers
    )


def _rows_of(values: Any, rows: slice) -> Any:
    return values.take(rows) if isinstance(values, PerItem) else values[rows]


def with_class_targets(products: Products, history: History, context: LoadContext) -> Products:
    """A class's service level beats [defaults], and gives way to a product's own target."""
    if context.abc_limits is None:
        return products
    values = yearly_values(products.given, history.before(context.period), context.calendar)
    targets = class_targets(values, context.abc_limits, context.settings)
    applies = ~products.has_target & ~np.isnan(targets)
    given = products.given.replace(service_level=np.where(applies, targets, products.given.service_level))
    items, costs = complete_costs(given, context.settings, context.calendar)
    before = complete_costs(products.given, context.settings, context.calendar)[1]
    assumed = costs | {note: mask for note, mask in products.assumed.items() if note not in before}
    add_note(assumed, input_notes.CLASS_SERVICE_LEVEL, applies)
    return dataclasses.replace(products, items=items, assumed=assumed)


def _plain_columns(rows: pd.DataFrame, context: LoadContext) -> dict[str, Any]:
    numeric = [column.name for column in kinds.PRODUCTS.columns if column.is_numeric and column.name in _FIELDS]
    # What is sold by the sack cannot be ordered by half of one.
    rows = rows.assign(pack_size=rows["pack_size"].fillna(rows["purchase_unit_size"]))
    columns: dict[str, Any] = {name: rows[name].fillna(float(_FIELDS[name])).to_numpy() for name in numeric}
    for name in ("solver", "forecast"):
        if name not in context.overruled:
            columns[name] = rows[name].replace("", AUTO).to_numpy(dtype=object)
    columns["last_day"] = day_numbers(rows["end_date"])
    return columns | {
        "seed": rows["seed"].to_numpy(),
        "location": pd.factorize(rows["location"], sort=True)[0],
        "product": pd.factorize(rows["sku"])[0],
        "from_seed": rows["from_seed"].to_numpy(),
        "shelf_life": _shelf_lives(rows, context),
        "sells_freshest": (rows["sells_first"] == "freshest").to_numpy(),
    }


def _shelf_lives(rows: pd.DataFrame, context: LoadContext) -> Floats:
    """In whole periods, and at least one."""
    calendar, defaults = context.calendar, dict(context.settings.defaults)
    given = rows["shelf_life"].fillna(rows["shelf_life_days"] / calendar.days_per_period)
    usual = defaults["shelf_life"] or (defaults["shelf_life_days"] or np.nan) / calendar.days_per_period
    life = np.maximum(np.floor(given.fillna(usual).to_numpy() + SUM_NOISE), 1)
    return np.where(life <= LONGEST_YEARS * calendar.periods_per_year, life, np.nan)


def _lead_times(
    rows: pd.DataFrame,
    typed: LeadTimeScenarios,
    crash_options: CrashOptions,
    suppliers_days: Floats,
    learnt: LearntSupply,
    context: LoadContext,
) -> dict[str, Any]:
    """The first of: scenarios, lead_time, lead_time_days, the crashing options' sum, the supplier's lead_time_days,
    what was learnt, [defaults].
    """
    periods, days = (rows[name].to_numpy() for name in _LEAD_TIMES)
    has_parts = crash_options.counts > 0
    days = np.where(np.isnan(days) & has_parts, np.nansum(crash_options.normal_days, axis=1), days)
    has_typed, has_learnt = typed.counts > 0, learnt.lead_time_scenarios.counts > 0
    unset = np.isnan(periods) & np.isnan(days) & ~has_typed
    stated = unset & ~np.isnan(suppliers_days)
    days, unset = np.where(stated, suppliers_days, days), unset & ~stated
    uses_learnt, defaulted = unset & has_learnt, unset & ~has_learnt

    total = np.where(has_typed, np.nansum(typed.probability, axis=1), 1)[:, None]
    parts: list[tuple[Rows, LeadTimeScenarios]] = [(slice(None), typed.replace(probability=typed.probability / total))]
    if uses_learnt.any():
        parts.append((uses_learnt, learnt.lead_time_scenarios.take(uses_learnt)))
    scenarios = LeadTimeScenarios.gather(parts, len(rows))

    default_periods, default_days = (np.float64(getattr(context.settings.defaults, name)) for name in _LEAD_TIMES)
    periods = np.where(has_typed | uses_learnt, scenarios.usual, np.where(defaulted, default_periods, periods))
    days = np.where(np.isnan(periods), np.where(defaulted, default_days, days), np.nan)
    return {
        "lead_time": np.ceil(np.where(np.isnan(periods), context.calendar.periods_in(days), periods) - SUM_NOISE),
        "lead_time_days": days,
        "lead_time_scenarios": scenarios,
        "stated": stated,
        "uses_learnt": uses_learnt,
        "defaulted": defaulted,
    }


def _yields(rows: pd.DataFrame, learnt: LearntSupply, settings: Settings) -> dict[str, Any]:
    learnt_sigma = pd.Series(learnt.yield_sigma).where(rows["yield_rate"].isna())
    rate = rows["yield_rate"].fillna(pd.Series(learnt.yield_rate)).fillna(dict(settings.defaults)["yield_rate"] or 1.0)
    return {"yield_rate": rate.to_numpy(), "yield_sigma": rows["yield_sigma"].fillna(learnt_sigma).fillna(0).to_numpy()}


def _refusals(connection: Connection, rows: pd.DataFrame, no_lead_time: Mask, context: LoadContext) -> Refusals:
    """Where an item has several, the last one here stands."""
    refused = np.full(len(rows), None, dtype=object)
    refused[no_lead_time] = refusals.NO_LEAD_TIME
    refused[no_lead_time & rows["gone"].isna()] = refusals.NO_PRODUCT_ROW
    refused[assembled(connection, rows)] = refusals.ASSEMBLED
    refused[rows["gone"] == 1] = refusals.LEFT_THE_SOURCE
    refused[rows["active"] == 0] = refusals.INACTIVE
    if context.successions:
        replaced = rows["id"].map(context.successions.refusals).dropna()
        refused[replaced.index] = replaced.to_numpy()
    faults = read_faults(connection)
    for on in ("supplier", "sku") if len(faults) else ():
        found = rows[[on, "location"]].reset_index(names="row").merge(faults[faults[on] != ""], on=on)
        found = found[(found["location_y"] == "") | (found["location_y"] == found["location_x"])]
        pairs = zip(found["kind"], found["problem"], strict=True)
        refused[found["row"]] = [refusals.BAD_SOURCE_ROW.of(kind=kind, problem=problem) for kind, problem in pairs]
    return refused
