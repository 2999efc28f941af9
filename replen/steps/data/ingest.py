"""Copies the sources' rows into the tables. Every kind is read before anything is written."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import pandas as pd

from replen import kinds
from replen.connectors.choice import sources_of
from replen.connectors.interface import Source
from replen.db import Connection
from replen.db.data.demand import count_source_rows
from replen.db.data.faults import keep_faults_of, replace_faults, summarise_faults
from replen.db.data.items import catalogue, item_ids
from replen.db.data.loads import SOURCE, begin_load, day_last_read, rows_last_read
from replen.db.data.series import source_read_up_to
from replen.db.database import open_database
from replen.db.state import read_state, write_state
from replen.errors import InvalidInput, ReplenError
from replen.files.reading import CleanRows, ReadOptions, clean_rows
from replen.files.reading.queries import with_same_columns
from replen.messages import Message, errors, notices
from replen.settings import Settings
from replen.steps.buying.outbox import cancel_deleted
from replen.steps.data.deliveries import with_stored_lines
from replen.steps.data.lists import Coverage
from replen.steps.data.store import Incoming, combined, contradictions, from_day, store
from replen.steps.runtime.progress import log, report
from replen.wording import counted

BEGINNING = date(1900, 1, 1)
_SERIES = (kinds.DEMAND, kinds.AVAILABILITY)
NEVER_EMPTY = (*_SERIES, kinds.PRODUCTS, kinds.STOCK)
_WARNINGS = {one.code for one in (notices.ROWS_SET_ASIDE, notices.DATES_SET_ASIDE, notices.COUNTS_DOUBTFUL)}
_MEMORY = "sources"
_FAULT_COLUMNS = ["sku", "location", "supplier", "problem"]


@dataclass(frozen=True, slots=True)
class SourceRead:
    source: Source
    incoming: Incoming
    faults: pd.DataFrame
    notes: list[str]


def ingest(settings: Settings, *, guarded: bool = False, reread: bool = False) -> list[Message]:
    """Returns warnings. A `guarded` read refuses a source that has suddenly shrunk; `reread` ignores the window."""
    if not settings.source_kinds:
        return []
    database, started = open_database(settings), datetime.now(UTC)
    with database.reading() as connection:
        sources = sources_of(settings, read_state(connection, _MEMORY) or {})
    reads = []
    for kind in settings.source_kinds:
        source = next(source for source in sources if kind in source.kinds)
        report(f"Reading {kind.name} from the source")
        is_incremental = source.is_incremental(kind)
        with database.reading() as connection:
            start = _window_start(connection, kind, settings) if is_incremental and not reread else BEGINNING
        read = read_source(source, kind, start, settings)
        if reread and kind in _SERIES and is_incremental and len(read.incoming.rows):
            # Older history that the source has since archived stays.
            read = replace(read, incoming=replace(read.incoming, window_start=read.incoming.rows["date"].min().date()))
        if kind is kinds.PURCHASE_ORDERS and len(read.incoming.rows):
            with database.reading() as connection:
                lines = with_stored_lines(connection, read.incoming.rows)
            read = replace(read, incoming=replace(read.incoming, rows=lines))
        reads.append(read)
    memory = {key: value for source in sources for key, value in source.memory().items()}
    report("Storing the source's rows")
    with database.writing() as connection:
        warnings = [warning for read in reads for warning in _store(connection, read, settings, guarded, started)]
        write_state(connection, _MEMORY, memory)
        return warnings + _judge_faults(connection, settings)


def _window_start(connection: Connection, kind: kinds.Kind, settings: Settings) -> date:
    newest = source_read_up_to(connection, kind) if kind in _SERIES else day_last_read(connection, kind.name)
    return BEGINNING if newest is None else max(newest - timedelta(days=settings.source.look_back_days), BEGINNING)


def read_source(
    source: Source, kind: kinds.Kind, start: date, settings: Settings, limit: int | None = None
) -> SourceRead:
    """One kind's rows, cleaned. Demand and availability are kept from `start` on."""
    place = source.place(kind)
    options = ReadOptions(
        date_order=settings.source.date_order,
        timezone=settings.timezone,
        timestamps_in_utc=settings.source.timestamps_in_utc,
        language=settings.source.language,
    )
    # A day early, because the source's clock may put the window's first hours on the day before.
    since = max(start - timedelta(days=1), BEGINNING)
    parts: list[CleanRows] = source.read(kind, since, lambda rows: clean_rows(rows, kind, options, place), limit)
    rows = combined(with_same_columns([part.good for part in parts], kind), kind)
    if kind in _SERIES:
        rows = from_day(rows, start)
    problems = contradictions(kind, rows)
    contradicting = rows.loc[problems.index].assign(problem=problems)
    faults = pd.concat(
        frame.reindex(columns=_FAULT_COLUMNS).astype("str").fillna("")
        for frame in (*(p.bad for p in parts), contradicting)
    )
    if kind.columns[0].name != "supplier":
        faults["supplier"] = ""
    incoming = Incoming(kind, rows.drop(problems.index) if len(problems) else rows, start)
    notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    return SourceRead(source, incoming, faults.drop_duplicates(_FAULT_COLUMNS[:3]), notes)


def _store(
    connection: Connection, read: SourceRead, settings: Settings, guarded: bool, started: datetime
) -> list[Message]:
    incoming, kind = read.incoming, read.incoming.kind
    place = read.source.place(kind)
    may_be_empty = kind is kinds.PURCHASE_ORDERS or (read.source.may_be_empty and kind not in NEVER_EMPTY)
    if guarded:
        _refuse_if_shrunken(connection, incoming, place, settings)
    if incoming.rows.empty and read.faults.empty and not may_be_empty:
        return [notices.NO_ROWS_KEPT.of(place=place)]
    replace_faults(connection, kind, read.faults)
    if kind in (kinds.DEMAND, kinds.STOCK, kinds.PURCHASE_ORDERS, kinds.PRODUCTS):
        unread = item_ids(connection, read.faults[read.faults["sku"] != ""])
        incoming = replace(incoming, coverage=Coverage(is_complete=True, unread=unread))
    if incoming.rows.empty and not may_be_empty:
        return []
    load = begin_load(connection, kind.name, SOURCE, len(incoming.rows), settings.today())
    try:
        notes = store(connection, incoming, load, settings)
    except InvalidInput as error:
        raise InvalidInput(errors.SOURCE_NOT_STORED.of(place=place, cause=error.message)) from None
    log.info(" ".join([f"Read {counted(len(incoming.rows), 'row')} of {kind.name}.", *read.notes, *map(str, notes)]))
    if incoming.rows.empty:
        warnings = [notices.NO_ROWS.of(place=place, effect=note) for note in notes]
    else:
        warnings = [note for note in notes if note.code in _WARNINGS]
    if kind is kinds.PURCHASE_ORDERS:
        warnings += cancel_deleted(connection, read.source.name, started, load.today, incoming.coverage.unread.tolist())
    return warnings


def _refuse_if_shrunken(connection: Connection, incoming: Incoming, place: str, settings: Settings) -> None:
    if incoming.kind is kinds.DEMAND:
        before: int | None = count_source_rows(connection, incoming.window_start)
        now = len(incoming.rows[["sku", "location", "date"]].drop_duplicates())
    elif incoming.kind in (kinds.PRODUCTS, kinds.STOCK):
        before, now = rows_last_read(connection, incoming.kind.name), len(incoming.rows)
    else:
        return
    if before and now < (1 - settings.source.max_shrink) * before:
        raise ReplenError(errors.SOURCE_SHRANK.of(place=place, now=counted(now, "row"), before=before))


def _judge_faults(connection: Connection, settings: Settings) -> list[Message]:
    keep_faults_of(connection, settings.source_kinds)
    faults = summarise_faults(connection)
    if faults is None:
        return []
    bad, total = faults.items, max(len(catalogue(connection)), faults.items)
    found = notices.BAD_SOURCE_ROWS.of(
        bad=bad, total=total, example=faults.code, kind=faults.kind, problem=faults.problem
    )
    share = settings.source.max_bad_share
    # However small the catalogue, one bad item does not stop the rest.
    if bad > share * total and (bad > 1 or bad == total or share == 0):
        raise ReplenError(errors.TOO_MANY_BAD_ROWS.of(bad_rows=found))
    return [notices.BAD_ROWS_NOT_PLANNED.of(bad_rows=found)]
