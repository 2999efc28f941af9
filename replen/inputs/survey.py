"""The first pass of a run: its calendar, how far its history reaches, and what all chunks learn from."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
from sqlalchemy import Connection, exists, select

from replen.arrays import Ints
from replen.db import tables
from replen.db.data import series
from replen.db.database import open_database
from replen.db.results.studies import tuning_for
from replen.db.sql.bulk import read_frame
from replen.db.state import oldest_date, read_state, write_state
from replen.inputs.context import LoadContext
from replen.inputs.date_pattern import DatePattern
from replen.inputs.demand import load_demand
from replen.inputs.products import load_products
from replen.inputs.supply import supplier_records
from replen.kinds import WEEKDAYS
from replen.periods import Calendar, day_number
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import POOL_SIZE, history_periods
from replen.settings import Settings

_PATTERN_DAYS = 730


@dataclass(frozen=True, slots=True)
class Choice:
    """A solver and a forecast named by flags. Unlike the settings, they overrule each product's own."""

    solver: str | None = None
    forecast: str | None = None

    def applied(self, basis: LoadContext) -> LoadContext:
        given = {name: value for name, value in (("solver", self.solver), ("forecast", self.forecast)) if value}
        settings = basis.settings.changed({f"planning.{name}": value for name, value in given.items()})
        overruled = frozenset(name for name, value in given.items() if value != "auto")
        return replace(basis, context=replace(basis.context, settings=settings), overruled=overruled)


@dataclass(frozen=True, slots=True)
class Survey:
    basis: LoadContext
    sample: Chunk  # of the whole catalogue, for what is pooled
    days_missing: int  # of demand, before the plan
    warnings: list[str]


def survey(settings: Settings, as_of: date, *, replay_to: date | None = None, keep_calendar: bool = False) -> Survey:
    """For a backtest, `replay_to` is its last day. `keep_calendar` stores working days that were inferred."""
    database = open_database(settings)
    with database.reading() as connection:
        ids = _sample_ids(connection, as_of, replay_to)
        newest = series.newest_date(connection)
        pattern = _date_pattern(connection, ids, min(as_of, (newest or as_of) + timedelta(days=1)))
        stored_days = read_state(connection, "working_days")
        calendar, warnings = _calendar(settings, pattern, stored_days)
        period = calendar.period_on(as_of)
        known_until = period if newest is None else pattern.first_unknown_period(calendar, day_number(newest))
        end_period = min(period, known_until)
        oldest = oldest_date(connection) or as_of
        basis = LoadContext(
            context=Context(settings, calendar, period, tuning_for(connection, as_of, calendar.period)),
            as_of=as_of,
            newest_demand=newest,
            first_period=min(max(calendar.period_on(oldest), end_period - history_periods(calendar)), end_period),
            known_until=known_until,
            last_period=None if replay_to is None else min(calendar.period_on(replay_to), known_until - 1),
            daily_rows=pattern.grain == "day",
            supplier_record=supplier_records(connection, as_of, calendar),
        )
        products = load_products(connection, ids, basis)
        sample = Chunk.of(products.items, load_demand(connection, products, basis, since=as_of).history)
    is_inferred = calendar.period == "day" and not (settings.planning.working_days or stored_days)
    if keep_calendar and is_inferred and pattern.is_settled:
        with database.writing() as connection:
            write_state(connection, "working_days", calendar.working_days)
    return Survey(basis, sample.take(np.argsort(sample.items.seed)), _days_missing(basis), warnings)


def _sample_ids(connection: Connection, as_of: date, replay_to: date | None) -> Ints:
    """The items with the lowest seeds among those with demand before `as_of`."""
    items, demand = tables.items, tables.demand

    def lowest(before: date) -> pd.DataFrame:
        has_demand = exists().where(demand.c.item_id == items.c.id, demand.c.date < before)
        query = select(items.c.id, items.c.seed).where(has_demand).order_by(items.c.seed)
        return read_frame(connection, query.limit(POOL_SIZE))

    sample = lowest(as_of)
    if replay_to is not None and len(sample) < POOL_SIZE:
        # Items that start during a replay join the pool as they would in later plans, while it has room for all.
        later = lowest(replay_to)
        sample = later if len(later) < POOL_SIZE else sample
    return np.sort(sample["id"].to_numpy(dtype=np.int64))


def _date_pattern(connection: Connection, ids: Ints, before: date) -> DatePattern:
    since = before - timedelta(days=_PATTERN_DAYS)
    rows = series.read_series(connection, tables.demand, ids, ["quantity"], since, before)
    days = rows["day"].to_numpy()
    return DatePattern(np.unique(days), np.unique(days[rows["quantity"] > 0]), rows["item_id"].nunique())


def _calendar(settings: Settings, pattern: DatePattern, stored_days: list[int] | None) -> tuple[Calendar, list[str]]:
    planning = settings.planning
    warnings = pattern.check_against(planning.period, days_are_set=bool(planning.working_days or stored_days))
    if planning.working_days:
        days = tuple(sorted({WEEKDAYS.index(day) for day in planning.working_days}))
    elif planning.period != "day":
        days = tuple(range(7))
    else:
        days = tuple(stored_days or pattern.working_days())
    return Calendar(planning.period, days, WEEKDAYS.index(planning.week_start)), warnings


def _days_missing(basis: LoadContext) -> int:
    calendar = basis.calendar
    if basis.newest_demand is None or basis.known_until >= basis.context.period:
        return 0
    if basis.daily_rows:
        return (basis.as_of - basis.newest_demand).days - 1
    return (calendar.start_of(basis.context.period) - calendar.start_of(basis.known_until)).days
