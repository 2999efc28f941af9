"""The studies that are stored, read without the code that makes them."""

from functools import lru_cache
from typing import Any, Literal

from replen import kinds
from replen.db.data.master_data import has_values
from replen.db.database import Database, open_database
from replen.db.results.projections import current_projection, projected_by
from replen.db.results.studies import latest_backtest
from replen.errors import ReplenError
from replen.messages import errors
from replen.records import Page, Selection
from replen.records.studies import BacktestResult, Projected
from replen.records.worksheet import Window
from replen.settings import Settings

Grouping = Literal["month", "supplier", "category", "location"]


def newest_backtest(settings: Settings) -> BacktestResult | None:
    with open_database(settings).reading() as connection:
        return latest_backtest(connection)


def newest_projection(settings: Settings) -> Projected | None:
    with open_database(settings).reading() as connection:
        return current_projection(connection)


def projection_page(settings: Settings, by: Grouping, selection: Selection, window: Window) -> Page[dict[str, Any]]:
    if (found := newest_projection(settings)) is None:
        raise ReplenError(errors.NO_PROJECTION)
    is_whole = (by, selection) == ("month", Selection())
    rows = found.months if is_whole else _added_up(open_database(settings), found.id, by, selection)
    return Page(rows[window.offset :][: window.limit], len(rows), round(sum(row["spend"] for row in rows), 2))


@lru_cache(maxsize=32)  # A stored projection never changes.
def _added_up(database: Database, projection_id: int, by: str, selection: Selection) -> list[Any]:
    with database.reading() as connection:
        return projected_by(connection, projection_id, by, selection).to_dict("records")


def has_own_levels(settings: Settings) -> bool:
    """Whether products have a minimum and a maximum, which are then the practice to beat."""
    with open_database(settings).reading() as connection:
        return has_values(connection, kinds.PRODUCTS, ["max_stock"])
