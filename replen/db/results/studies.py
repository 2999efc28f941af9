"""Stored tunings and backtests."""

from datetime import UTC, date, datetime
from typing import Any

import pandas as pd
from sqlalchemy import Connection, func, insert, select

from replen.db import tables
from replen.db.results.runs import storable
from replen.db.sql.bulk import insert_frame
from replen.records.studies import BacktestResult
from replen.settings import Settings


def tuning_for(connection: Connection, as_of: date, period: str) -> dict[str, Any]:
    """The choices of the newest tuning that saw nothing from `as_of` on; empty if there is none."""
    tunings = tables.tunings
    query = select(tunings.c.choices).where(tunings.c.as_of <= as_of, tunings.c.period == period)
    return connection.scalar(query.order_by(tunings.c.as_of.desc(), tunings.c.id.desc()).limit(1)) or {}


def store_tuning(connection: Connection, as_of: date, period: str, choices: Any, result: Any) -> None:
    values = {"as_of": as_of, "period": period, "choices": choices, "result": result}
    connection.execute(insert(tables.tunings).values(made_at=datetime.now(UTC), **values))


def store_backtest(connection: Connection, settings: Settings, result: BacktestResult, by_item: pd.DataFrame) -> int:
    statement = insert(tables.backtests).values(made_at=datetime.now(UTC), settings=storable(settings), result=result)
    backtest_id: int = connection.execute(statement.returning(tables.backtests.c.id)).scalar_one()
    columns = [name for name in by_item.columns if name in tables.backtest_items.c]
    insert_frame(connection, tables.backtest_items, by_item[columns].assign(backtest_id=backtest_id))
    return backtest_id


def latest_backtest(connection: Connection) -> BacktestResult | None:
    backtests = tables.backtests
    result: BacktestResult | None = connection.scalar(
        select(backtests.c.result).order_by(backtests.c.id.desc()).limit(1)
    )
    return result


def latest_costs(connection: Connection, solver: str) -> list[float]:
    """Each item's total cost under a solver of the latest backtest, in the order in which it resampled them."""
    rows, items = tables.backtest_items, tables.items
    latest = select(func.max(tables.backtests.c.id)).scalar_subquery()
    query = select(rows.c.total).join(items, items.c.id == rows.c.item_id).order_by(items.c.seed)
    return list(connection.scalars(query.where(rows.c.backtest_id == latest, rows.c.solver == solver)))
