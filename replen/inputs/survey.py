"""The first pass of a run: its calendar, how far its history reaches, and what all chunks learn from."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from replen import kinds
from replen.arrays import Ints
from replen.db import Connection
from replen.db.data import series
from replen.db.data.demand import sample_with_demand
from replen.db.database import open_database
from replen.db.results.studies import tuning_for
from replen.db.state import newest_date, oldest_date, read_state, write_state
from replen.inputs.chunking import is_large_catalogue
from replen.inputs.context import LoadContext
from replen.inputs.date_pattern import DatePattern
from replen.inputs.demand import load_demand
from replen.inputs.lenders import read_category_samples
from replen.inputs.life_cycle import read_successions
from replen.inputs.products import load_products
from replen.inputs.supply import supplier_records
from replen.kinds import WEEKDAYS
from replen.messages import Message
from replen.periods import Calendar, day_number
from replen.planning.classes import abc_limits, yearly_values
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import POOL_SIZE, history_periods
from replen.settings import Settings

_PATTERN_DAYS = 730


@dataclass(frozen=True, slots=True)
class Survey:
    context: LoadContext
    sample: Chunk  # of the whole catalogue, for what is pooled
    days_missing: int  # of demand, before the plan
    warnings: list[Message]


def survey(settings: Settings, as_of: date, *, backtest_to: date | None = None, keep_calendar: bool = False) -> Survey:
    """For a backtest, `backtest_to` is its last day. `keep_calendar` stores working days that were inferred."""
    database = open_database(settings)
    with database.reading() as connection:
        ids = _sample_ids(connection, as_of, backtest_to)
        newest = newest_date(connection)
        pattern = _date_pattern(connection, ids, min(as_of, (newest or as_of) + timedelta(days=1)))
        stored_days = read_state(connection, "working_days")
        calendar, warnings = _calendar(settings, pattern, stored_days)
        period = calendar.period_on(as_of)
        known_until = period if newest is None else pattern.first_unknown_period(calendar, day_number(newest))
        end_period = min(period, known_until)
        oldest = oldest_date(connection) or as_of
        tuning, is_large = tuning_for(connection, as_of, calendar.period), is_large_catalogue(connection)
        context = LoadContext(
            planning=Context(settings, calendar, period, tuning, is_large=is_large),
            as_of=as_of,
            newest_demand=newest,
            first_period=min(max(calendar.period_on(oldest), end_period - history_periods(calendar)), end_period),
            known_until=known_until,
            last_period=None if backtest_to is None else min(calendar.period_on(backtest_to), known_until - 1),
            daily_rows=pattern.grain == "day",
            supplier_record=supplier_records(connection, as_of, calendar),
        )
        context = replace(
            context,
            successions=read_successions(connection, settings),
            category_samples=read_category_samples(connection, context),
        )
        products = load_products(connection, ids, context)
        sample = Chunk.of(products.items, load_demand(connection, products, context, since=as_of).history)
    if any(target for _, target in settings.service_by_class):
        values = yearly_values(sample.items, sample.history.before(period), calendar)
        context = replace(context, abc_limits=abc_limits(values[products.plannable]))
    is_inferred = calendar.period == "day" and not (settings.planning.working_days or stored_days)
    if keep_calendar and is_inferred and pattern.is_settled:
        with database.writing() as connection:
            write_state(connection, "working_days", calendar.working_days)
    return Survey(context, sample.take(np.argsort(sample.items.seed)), _days_missing(context), warnings)


def _sample_ids(connection: Connection, as_of: date, backtest_to: date | None) -> Ints:
    """The items with the lowest seeds among those with demand before `as_of`."""
    sample = sample_with_demand(connection, as_of, POOL_SIZE)
    if backtest_to is not None and len(sample) < POOL_SIZE:
        # Items that start during a backtest join the pool as they would in later plans, while it has room for all.
        later = sample_with_demand(connection, backtest_to, POOL_SIZE)
        sample = later if len(later) < POOL_SIZE else sample
    return np.sort(sample)


def _date_pattern(connection: Connection, ids: Ints, before: date) -> DatePattern:
    since = before - timedelta(days=_PATTERN_DAYS)
    rows = series.read_series(connection, kinds.DEMAND, ids, ["quantity"], since, before)
    days = rows["day"].to_numpy()
    return DatePattern(np.unique(days), np.unique(days[rows["quantity"] > 0]), rows["item_id"].nunique())


def _calendar(
    settings: Settings, pattern: DatePattern, stored_days: list[int] | None
) -> tuple[Calendar, list[Message]]:
    planning = settings.planning
    warnings = pattern.check_against(planning.period, days_are_set=bool(planning.working_days or stored_days))
    if planning.working_days:
        days = tuple(sorted({WEEKDAYS.index(day) for day in planning.working_days}))
    elif planning.period != "day":
        days = tuple(range(7))
    else:
        days = tuple(stored_days or pattern.working_days())
    return Calendar(planning.period, days, WEEKDAYS.index(planning.week_start)), warnings


def _days_missing(context: LoadContext) -> int:
    calendar = context.calendar
    if context.newest_demand is None or context.known_until >= context.period:
        return 0
    if context.daily_rows:
        return (context.as_of - context.newest_demand).days - 1
    return (calendar.start_of(context.period) - calendar.start_of(context.known_until)).days
