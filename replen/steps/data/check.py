"""Looks for problems in the connections and the data. It changes nothing."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from sqlalchemy import Column, Connection, Select, exists, select

from replen.arrays import Mask
from replen.connectors.sql_source import SourceDatabase
from replen.db import tables
from replen.db.data.stock import latest_counts
from replen.db.database import open_database
from replen.db.sql.bulk import read_frame
from replen.errors import ReplenError
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.context import LoadContext
from replen.inputs.products import Products, load_products
from replen.inputs.survey import survey
from replen.settings import Settings
from replen.steps.buying.receive import open_lines
from replen.steps.buying.selection import item_name
from replen.steps.data.ingest import BEGINNING, read_source
from replen.steps.runtime.progress import log

_TRIAL_ROWS = 1000
# A typed lead time is far off when it differs by this share, and by two periods or more.
_FAR_LEAD_TIME, _FAR_YIELD = 0.3, 0.05


@dataclass(frozen=True, slots=True)
class Finding:
    level: str  # ok, warning or error
    text: str


def check(settings: Settings) -> Iterator[Finding]:
    yield Finding("ok", "The settings are valid.")
    yield from _check_source(settings)
    try:
        database = open_database(settings)
        yield Finding("ok", f"Opened the database {database.name}.")
        with database.reading() as connection:
            if connection.scalar(select(tables.items.c.id).limit(1)) is None:
                yield Finding("warning", "There is no data yet. Import files, or run `replen plan` to read the source.")
                return
        found = survey(settings, settings.today())
        yield from (Finding("warning", text) for text in found.warnings)
        if found.days_missing:
            yield Finding(
                "warning", f"The newest demand is from {found.basis.newest_demand}, {found.days_missing:,} days old."
            )
        with database.reading() as connection:
            problems = _item_problems(connection, found.basis) | _table_problems(connection, settings)
    except ReplenError as error:
        yield Finding("error", str(error))
        return
    for text, names in problems.items():
        if names:
            more = f" and {len(names) - 5:,} more" if len(names) > 5 else ""
            yield Finding("warning", f"{', '.join(names[:5])}{more}: {text}")
    if not any(problems.values()):
        yield Finding("ok", f"Found no problem in the items. The period is {found.basis.calendar.describe()}.")


def _check_source(settings: Settings) -> Iterator[Finding]:
    for kind, query in settings.source.queries():
        try:
            source = SourceDatabase(settings.source.model_copy(update={"retries": 0}), log.warning)
            read = read_source(source, kind, query, BEGINNING, settings, limit=_TRIAL_ROWS)
        except ReplenError as error:
            yield Finding("error", str(error))
            if "The query" not in str(error):
                return  # The connection failed, and would for every query.
            continue
        place = f"The query source.{kind.identifier}"
        if len(read.faults):
            yield Finding("warning", f"{place} gives bad rows. {read.faults['problem'].iloc[0]}")
        elif read.incoming.rows.empty:
            yield Finding("warning", f"{place} gives no rows.")
        else:
            yield Finding("ok", " ".join([f"{place} works.", *read.notes]))


def _item_problems(connection: Connection, basis: LoadContext) -> dict[str, list[str]]:
    problems: dict[str, list[str]] = defaultdict(list)
    for ids in chunks_of_catalogue(connection, basis.settings):
        products = load_products(connection, ids, basis)
        names = np.array(list(map(item_name, products.rows["sku"], products.rows["location"])), dtype=object)
        plannable = (products.blocked == "") | (products.rows["active"] == 0).to_numpy()
        for reason in np.unique(products.blocked[~plannable]):
            if not reason.startswith("It is assembled"):
                problems[f"Not planned. {reason}"] += names[products.blocked == reason].tolist()
        counted = np.isin(ids, latest_counts(connection, ids, basis.as_of, or_later_snapshot=True)["item_id"])
        masks = {"Not planned. It has no stock count.": ~counted, **_product_problems(products, basis.settings)}
        for text, mask in masks.items():
            problems[text] += names[mask & (products.blocked == "")].tolist()
        for row, text in _far_from_record(products):
            problems[text].append(names[row])
    return problems


def _product_problems(products: Products, settings: Settings) -> dict[str, Mask]:
    items, rows = products.items, products.rows
    uses_min_max = rows["solver"].replace(["", "auto"], settings.planning.solver) == "min-max"
    units = items.pack_size / rows["purchase_unit_size"].to_numpy()
    conditions = {
        "The lead time is 0, which may be an ERP's way to say that it is not set.": (rows["lead_time"] == 0)
        | (rows["lead_time_days"] == 0),
        "It has neither unit_cost nor holding_cost, so a price of 1 is assumed.": rows["unit_cost"].isna()
        & rows["holding_cost"].isna(),
        "Its shortage_cost is below its holding_cost, so it will often be short.": ~items.shortage_derived
        & (items.shortage_cost < items.holding_cost),
        "min-max needs min_stock and max_stock.": uses_min_max & np.isnan(items.min_stock + items.max_stock),
        "Its pack or minimum is above its supplier's capacity.": np.maximum(items.moq, items.pack_size)
        > items.capacity,
        "It has a purchase_unit but no purchase_unit_size, so orders show stock units.": (rows["purchase_unit"] != "")
        & rows["purchase_unit_size"].isna(),
        "Its pack_size is no multiple of its purchase_unit_size, so an order may split one.": (
            np.abs(units - np.round(units)) > 1e-6
        ),
    }
    return {text: np.asarray(condition) for text, condition in conditions.items()}


def _far_from_record(products: Products) -> Iterator[tuple[np.intp, str]]:
    rows, typed = products.rows, products.items.lead_time
    real, real_yield = products.learnt.figures["learnt_lead_time"], products.learnt.yield_rate
    is_typed = (rows["lead_time"].notna() | rows["lead_time_days"].notna()).to_numpy()
    for row in np.flatnonzero(is_typed & (np.abs(real - typed) >= np.maximum(_FAR_LEAD_TIME * typed, 2))):
        yield row, f"The lead time is given as {typed[row]} periods, but past orders took about {real[row]:.0f}."
    for row in np.flatnonzero(np.abs(real_yield - rows["yield_rate"].to_numpy()) > _FAR_YIELD):
        yield (
            row,
            f"The yield is given as {rows['yield_rate'][row]:.0%}, but past orders gave about {real_yield[row]:.0%}.",
        )


def _table_problems(connection: Connection, settings: Settings) -> dict[str, list[str]]:
    items, demand, products, bills = tables.items, tables.demand, tables.products, tables.bills_of_materials
    orders, today = tables.purchase_orders, settings.today()

    def names(query: Select[Any]) -> list[str]:
        return list(dict.fromkeys(item_name(row.sku, row.location) for row in connection.execute(query)))

    def unknown(column: Column[str]) -> list[str]:
        named = read_frame(connection, select(column).distinct()).iloc[:, 0]
        return sorted(named[(named != "") & ~named.isin(skus)])

    skus = read_frame(connection, select(items.c.sku).distinct())["sku"]
    folded = skus.str.casefold().str.replace(r"\s+", "", regex=True)
    in_future = exists().where(demand.c.item_id == items.c.id, demand.c.date > today + timedelta(days=1))
    unmatched = open_lines().where(orders.c.origin == "approval", orders.c.ordered_date < today)
    return {
        "These codes differ only in case or spaces.": sorted(skus[folded.duplicated(keep=False)], key=str.casefold),
        "It has demand dated in the future. Firm orders belong in customer-orders.": names(
            select(items).where(in_future)
        ),
        "It has an overdue order. Receive it, cancel it or give it a new date.": names(
            open_lines().where(orders.c.due_date < today)
        ),
        "An approved order has not appeared in the source.": names(unmatched)
        if settings.source.purchase_orders
        else [],
        "It is named as a like_sku, but no such product exists.": unknown(products.c.like_sku),
        "It is named as a component, but no such product exists.": unknown(bills.c.component),
    }
