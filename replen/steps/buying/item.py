"""One item with all that a buyer may look at or change."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from replen.db import Connection
from replen.db.data.item_rows import columns_of_the_source, overrides_of, product_row, promotions_of
from replen.db.database import open_database
from replen.db.orders.listed_decisions import read_decisions
from replen.db.results.recommendations import Filter, in_run, number_of, read_recommendations
from replen.db.results.runs import run_or_current
from replen.db.results.worksheet import lines_by_id, read_lines
from replen.errors import NotFound
from replen.kinds import PRODUCTS
from replen.messages import app
from replen.records import Paging, Selection
from replen.records.worksheet import Line, LineFilter, ListedDecision, Window
from replen.settings import Settings
from replen.steps.buying.explain import Explanation, explanations

TERMS = (
    *("lead_time_days", "lead_time", "unit_cost", "order_cost", "pack_size", "moq"),
    *("service_level", "max_cover_days", "min_stock", "max_stock"),
)
_MOST_LOCATIONS, _MOST_DECISIONS = 200, 10


@dataclass(frozen=True, slots=True)
class Term:
    name: str
    meaning: str
    value: float | None
    from_source: bool  # and so it cannot be changed here


@dataclass(frozen=True, slots=True)
class Item:
    line: Line
    further: list[Line]  # from other suppliers or locations
    explanation: Explanation
    terms: list[Term]
    shares_terms: bool  # with the product's other locations
    overrides: list[dict[str, Any]]
    promotions: list[dict[str, Any]]
    elsewhere: list[Line]
    decisions: list[ListedDecision]


def item(settings: Settings, item_id: int) -> Item:
    with open_database(settings).reading() as connection:
        run, line = run_or_current(connection), main_line(connection, item_id)
        own = Selection((line.sku,), line.location)
        found = read_recommendations(connection, run, Filter(own), Paging()).records
        main = [one for one in found if not number_of(one.recommendation_id)]
        (told,) = explanations(connection, run, main)
        product, since = product_row(connection, line.sku, line.location), min(told.history, default=date.min)
        owned = columns_of_the_source(connection, product)
        everywhere = read_lines(connection, run.id, LineFilter(Selection((line.sku,))), Window(_MOST_LOCATIONS))
        elsewhere = [one for one in everywhere.records if one.item_id != item_id]
        return Item(
            line,
            list(lines_by_id(connection, [one.recommendation_id for one in found if one not in main]).values()),
            told,
            [Term(name, PRODUCTS.column(name).meaning, product.get(name), name in owned) for name in TERMS],
            bool(elsewhere) and product.get("location") == "",
            overrides_of(connection, line.sku, line.location, run.as_of),
            promotions_of(connection, line.sku, line.location, product.get("category") or "", since),
            elsewhere,
            read_decisions(connection, own, Window(_MOST_DECISIONS)).records,
        )


def main_line(connection: Connection, item_id: int) -> Line:
    key = in_run(item_id, run_or_current(connection).id)
    if (line := lines_by_id(connection, [key]).get(key)) is None or line.item_id != item_id:
        raise NotFound(app.NO_SUCH_ITEM)
    return line
