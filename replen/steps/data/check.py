"""Looks for problems in the connections and the data. It changes nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any

import numpy as np

from replen import kinds
from replen.arrays import Mask
from replen.db import Connection
from replen.db.data.demand import items_with_demand_after
from replen.db.data.items import all_skus, catalogue
from replen.db.data.master_data import distinct_codes
from replen.db.data.stock import latest_counts
from replen.db.database import open_database
from replen.db.orders.doubts import read_doubts
from replen.db.orders.order_lines import read_open_lines
from replen.errors import ReplenError
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.context import LoadContext
from replen.inputs.life_cycle import never_moved
from replen.inputs.products import Products, load_products
from replen.inputs.survey import survey
from replen.messages import Message, findings, input_notes, refusals
from replen.messages.order_book import DOUBTS
from replen.records import Selection
from replen.records.findings import Finding, Level
from replen.settings import Settings
from replen.steps.data.check_connectors import check_connectors
from replen.steps.data.period_change import period_change
from replen.steps.data.warnings import data_warnings
from replen.tolerances import QUANTITY_NOISE
from replen.wording import item_name

# A typed lead time is far off when it differs by this share, and by two periods or more.
_FAR_LEAD_TIME, _FAR_YIELD = 0.3, 0.05


def check(settings: Settings) -> Iterator[Finding]:
    yield Finding(Level.OK, findings.SETTINGS_VALID)
    yield from check_connectors(settings)
    try:
        database = open_database(settings)
        yield Finding(Level.OK, findings.DATABASE_OPENED.of(name=database.name))
        with database.reading() as connection:
            if not len(catalogue(connection)):
                yield Finding(Level.WARNING, findings.NO_DATA)
                return
        found = survey(settings, settings.today())
        yield from (Finding(Level.WARNING, warning) for warning in found.warnings)
        if found.days_missing:
            yield Finding(
                Level.WARNING, findings.DEMAND_IS_OLD.of(newest=found.context.newest_demand, days=found.days_missing)
            )
        with database.reading() as connection:
            warnings = period_change(connection, settings) + data_warnings(connection, settings, settings.today())
            problems = _item_problems(connection, found.context) | _table_problems(connection, settings)
    except ReplenError as error:
        yield Finding(Level.ERROR, error.message)
        return
    yield from (Finding(Level.WARNING, warning) for warning in warnings)
    yield from (Finding(Level.WARNING, problem, tuple(names)) for problem, names in problems.items() if names)
    if not any(problems.values()):
        yield Finding(Level.OK, findings.ITEMS_SOUND.of(period=found.context.calendar.describe()))


def _item_problems(connection: Connection, context: LoadContext) -> dict[Message, list[str]]:
    problems: dict[Message, list[str]] = defaultdict(list)
    for ids in chunks_of_catalogue(connection, context.settings):
        products = load_products(connection, ids, context)
        names = np.array(list(map(item_name, products.rows["sku"], products.rows["location"])), dtype=object)
        as_meant = products.plannable | (products.rows["active"] == 0).to_numpy()
        for refusal in sorted(set(products.refusals[~as_meant]) - {refusals.ASSEMBLED}, key=str):
            if refusal.code == refusals.REPLACED.code:
                continue
            problems[findings.WILL_NOT_BE_PLANNED.of(refusal=refusal)] += names[products.refusals == refusal].tolist()
        counts = latest_counts(connection, ids, context.as_of, or_later_snapshot=True)
        counted = np.isin(ids, counts["item_id"])
        problems[findings.COUNT_IS_DOUBTFUL] += names[np.isin(ids, counts["item_id"][counts["doubtful"] == 1])].tolist()
        for problem, mask in {
            findings.NEVER_COUNTED: ~counted & ~never_moved(connection, products, ~counted, context),
            **_product_problems(products, context.settings),
        }.items():
            problems[problem] += names[mask & products.plannable].tolist()
        for row, problem in _far_from_record(products):
            problems[problem].append(names[row])
    return problems


def _product_problems(products: Products, settings: Settings) -> dict[Message, Mask]:
    items, rows = products.items, products.rows
    uses_min_max = rows["solver"].replace(["", "auto"], settings.planning.solver) == "min-max"
    units = items.pack_size / rows["purchase_unit_size"].to_numpy()
    conditions = {
        findings.ZERO_LEAD_TIME: (rows["lead_time"] == 0) | (rows["lead_time_days"] == 0),
        findings.SUPPLIER_IS_A_LOCATION: (rows["supplier"] != "") & rows["supplier"].isin(rows["location"]),
        findings.NO_PRICE: rows["unit_cost"].isna() & rows["holding_cost"].isna(),
        findings.CHEAP_SHORTAGE: ~items.shortage_derived & (items.shortage_cost < items.holding_cost),
        findings.NO_MIN_OR_MAX: uses_min_max & np.isnan(items.min_stock + items.max_stock),
        findings.PACK_OVER_CAPACITY: np.maximum(items.moq, items.pack_size) > items.capacity,
        findings.UNIT_WITHOUT_SIZE: (rows["purchase_unit"] != "") & rows["purchase_unit_size"].isna(),
        findings.PACK_SPLITS_UNIT: np.abs(units - np.round(units)) > QUANTITY_NOISE,
    }
    return {problem: np.asarray(condition) for problem, condition in conditions.items()}


def _far_from_record(products: Products) -> Iterator[tuple[np.intp, Message]]:
    rows, typed = products.rows, products.items.lead_time
    real, real_yield = products.learnt.lead_time, products.learnt.yield_rate
    is_typed = (rows["lead_time"].notna() | rows["lead_time_days"].notna()).to_numpy()
    is_typed = is_typed | products.assumed.get(input_notes.STATED_LEAD_TIME, False)
    for row in np.flatnonzero(is_typed & (np.abs(real - typed) >= np.maximum(_FAR_LEAD_TIME * typed, 2))):
        yield row, findings.LEAD_TIME_IS_OFF.of(given=typed[row], real=round(real[row]))
    for row in np.flatnonzero(np.abs(real_yield - rows["yield_rate"].to_numpy()) > _FAR_YIELD):
        yield row, findings.YIELD_IS_OFF.of(given=rows["yield_rate"][row], real=round(real_yield[row], 2))


def _table_problems(connection: Connection, settings: Settings) -> dict[Message, list[str]]:
    today, skus, lines = settings.today(), all_skus(connection), read_open_lines(connection, Selection())

    def names(records: Iterable[Any]) -> list[str]:
        return list(dict.fromkeys(item_name(record.sku, record.location) for record in records))

    def unknown(kind: kinds.Kind, column: str) -> list[str]:
        named = distinct_codes(connection, kind, column)
        return sorted(named[~named.isin(skus)])

    folded = skus.str.casefold().str.replace(r"\s+", "", regex=True)
    doubts = read_doubts(connection, today, settings.planning.match_days)
    return {
        findings.CODES_ALIKE: sorted(skus[folded.duplicated(keep=False)], key=str.casefold),
        findings.FUTURE_DEMAND: names(items_with_demand_after(connection, today + timedelta(days=1)).itertuples()),
        findings.ORDER_OVERDUE: names(line for line in lines if line.due_date < today),
        **{note: names(line for line in doubts if line.doubt == doubt) for doubt, note in DOUBTS.items()},
        findings.UNKNOWN_LIKE_SKU: unknown(kinds.PRODUCTS, "like_sku"),
        findings.UNKNOWN_REPLACED: unknown(kinds.PRODUCTS, "replaces"),
        findings.UNKNOWN_COMPONENT: unknown(kinds.BILLS_OF_MATERIALS, "component"),
    }
