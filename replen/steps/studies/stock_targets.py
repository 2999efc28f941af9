"""The service targets with which a projection holds a given stock value."""

import numpy as np
import pandas as pd

from replen import kinds
from replen.db.data.items import read_items
from replen.db.data.master_data import with_stored_rows
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.messages import Message, errors, notices
from replen.settings import Settings
from replen.simulation.targets import HIGHEST, LOWEST, service_targets
from replen.steps.studies.cases import BY_TARGET, Case
from replen.wording import counted

_LOG_CHARGES = (-14.0, 3.0)  # per unit of stock value and day
_MOST_TRIES, _CLOSE_ENOUGH = 9, 0.004


def targets_for_stock_value(
    case: Case, current: pd.DataFrame, change: float, said: list[Message]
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
        outcome = case.outcomes(f"Trying targets {number}", service_level=levels, **BY_TARGET)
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


def as_products(settings: Settings, levels: "pd.Series[float]", said: list[Message]) -> pd.DataFrame:
    """A location's own row takes the place of the one for all locations, so it must repeat what that one says."""
    with open_database(settings).reading() as connection:
        rows = with_stored_rows(connection, read_items(connection, levels.index.to_numpy()))
    replaced = [name for name in BY_TARGET if rows[name].notna().any()]
    if replaced:
        said.append(notices.TARGETS_REPLACE.of(items=counted(int(rows[replaced].notna().any(axis=1).sum()), "item")))
    rows = rows.assign(service_level=levels[rows["id"]].to_numpy(), **BY_TARGET)
    filled = [name for name in kinds.PRODUCTS.names if (rows[name].notna() & (rows[name] != "")).any()]
    names = ["sku", "location", "service_level", *replaced, *(filled if (rows["location"] != "").any() else ())]
    return rows[list(dict.fromkeys(names))].sort_values(["sku", "location"])
