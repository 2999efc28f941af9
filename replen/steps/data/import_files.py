"""Loads files: all of them in one transaction, or none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from replen import kinds
from replen.db import Connection
from replen.db.data.items import read_items_of
from replen.db.data.loads import begin_load, superseded_load
from replen.db.data.series import read_series
from replen.db.database import open_database
from replen.db.sql.urls import parse_url
from replen.errors import InvalidInput
from replen.files.reading import Reading, Summary, options_for, read_file, read_frame, refusals
from replen.messages import Message, errors, notices
from replen.settings import Settings
from replen.steps.data.deliveries import with_stored_lines
from replen.steps.data.lists import Coverage
from replen.steps.data.store import Incoming, combined, contradictions, store, store_unknown_demand
from replen.steps.runtime.progress import report

_PERIODS = ("day", "week", "month")
# Files of these kinds say how things stood on one day, so loading one again after a newer one would roll back.
_OF_THEIR_DAY = (kinds.DEMAND, kinds.STOCK, kinds.PURCHASE_ORDERS, kinds.CUSTOMER_ORDERS)
_ROWS_HASHED = 200_000


@dataclass(frozen=True, slots=True)
class Imported:
    path: Path
    summary: Summary
    notes: list[Message]


def import_files(
    settings: Settings,
    kind: kinds.Kind,
    paths: Sequence[Path],
    *,
    dry_run: bool = False,
    bad_rows: Path | None = None,
    complete: bool = False,
    force: bool = False,
    **flags: Any,
) -> list[Imported]:
    """With `bad_rows`, the good rows are loaded and the rest are written there. `flags` go to the reader.

    `complete` files list all stock or all open lines between them. `force` loads what looks old or mistyped.
    """
    if complete and kind not in (kinds.STOCK, kinds.PURCHASE_ORDERS):
        raise InvalidInput(errors.NOT_A_LIST)
    if bad_rows and len(paths) > 1:
        raise InvalidInput(errors.BAD_ROWS_OF_SEVERAL)
    if bad_rows and bad_rows.resolve() == paths[0].resolve():
        raise InvalidInput(errors.BAD_ROWS_OVER_INPUT.of(path=paths[0]))
    options = options_for(settings, kind, keep_going=bad_rows is not None, **flags)
    readings = [read_file(path, kind, options) for path in paths]
    loads = [_read(path, reading, kind) for path, reading in zip(paths, readings, strict=True)]
    if complete and readings[0].bad_row_count:
        raise InvalidInput(errors.INCOMPLETE_LIST)
    results = [
        Imported(path, reading.summary, _grain_notes(reading.summary, settings))
        for path, reading in zip(paths, readings, strict=True)
    ]
    if bad_rows and readings[0].bad_row_count and not dry_run:
        readings[0].write_bad_rows(bad_rows)
        results[0].notes.append(notices.BAD_ROWS_WRITTEN.of(count=readings[0].bad_row_count, path=bad_rows))
    if bad_rows and readings[0].bad_row_count and not readings[0].summary.rows:
        refusal = refusals.NO_GOOD_ROWS if dry_run else refusals.NO_GOOD_ROWS_WRITTEN
        raise InvalidInput(refusal.of(place=str(paths[0]), example=readings[0].first_problem, path=str(bad_rows)))
    if dry_run and _would_create_database(settings):
        return results
    with open_database(settings).writing(keep=not dry_run) as connection:
        for result, reading, read in zip(results, readings, loads, strict=True):
            siblings = tuple(other.rows for other in loads if other is not read)
            incoming = replace(read, coverage=Coverage(complete, siblings))
            if len(read.rows) or reading.withdrawn or _says_something_if_empty(incoming):
                report(f"Storing {result.path.name}")
                try:
                    result.notes.extend(_store(connection, incoming, reading, result.path, settings, force=force))
                except InvalidInput as error:
                    raise InvalidInput(errors.NOT_LOADED.of(path=result.path, cause=error.message)) from None
    return results


def import_frame(settings: Settings, kind: kinds.Kind, frame: pd.DataFrame) -> Imported:
    """As a file with those rows would be."""
    name = Path(f"The frame {kind.identifier}")
    reading = read_frame(name.name, frame, kind, options_for(settings, kind))
    incoming, notes = _read(name, reading, kind), _grain_notes(reading.summary, settings)
    with open_database(settings).writing() as connection:
        try:
            notes += _store(connection, incoming, reading, name, settings, force=False)
        except InvalidInput as error:
            raise InvalidInput(errors.NOT_LOADED.of(path=name, cause=error.message)) from None
    return Imported(name, reading.summary, notes)


def _store(
    connection: Connection, incoming: Incoming, reading: Reading, path: Path, settings: Settings, *, force: bool
) -> list[Message]:
    kind, said = incoming.kind, []
    is_known_by_rows = kind in _OF_THEIR_DAY and (len(incoming.rows) or incoming.coverage.is_complete)
    fingerprint = _fingerprint(incoming.rows) if is_known_by_rows else None
    if fingerprint is not None and not force and (earlier := superseded_load(connection, kind.name, fingerprint)):
        said.append(notices.FILE_SUPERSEDED.of(day=earlier.loaded_at.date()))
        if not incoming.coverage.is_complete:
            return said
        incoming, fingerprint = replace(incoming, coverage=replace(incoming.coverage, repeats_load=earlier.id)), None
    incoming = _beside_what_is_stored(connection, incoming, reading)
    if incoming.rows.empty and not _says_something_if_empty(incoming):
        return said
    origin = f"{path.name} (file)"
    load = begin_load(
        connection, kind.name, origin, len(incoming.rows), settings.today(), fingerprint=fingerprint, forced=force
    )
    said += store(connection, incoming, load, settings)
    if len(reading.unknown):
        store_unknown_demand(connection, reading.unknown, settings)
    return said


def _says_something_if_empty(incoming: Incoming) -> bool:
    """An export of open orders has no rows once the last one is gone."""
    return incoming.coverage.is_complete or incoming.kind is kinds.PURCHASE_ORDERS


def _fingerprint(rows: pd.DataFrame) -> int:
    """The same for the same rows, however their file was saved. A large file is known by a sample and its sums."""
    rows = rows.sort_index(axis="columns")
    sample = rows.iloc[:: len(rows) // _ROWS_HASHED + 1]
    sums = pd.Series(np.append(rows.select_dtypes("number").sum().round(3), len(rows)))
    hashes = np.concatenate([pd.util.hash_pandas_object(part, index=False) for part in (sample, sums)])
    return int(hashes.sum() >> np.uint64(1))


def _read(path: Path, reading: Reading, kind: kinds.Kind) -> Incoming:
    report(f"Reading {path.name}")
    rows = combined(reading.batches(), kind)
    if problems := contradictions(kind, rows).unique().tolist():
        raise InvalidInput(errors.CONTRADICTING_ROWS.of(problems="\n".join(f"{path}: {one}" for one in problems[:10])))
    return Incoming(kind, rows)


def _beside_what_is_stored(connection: Connection, incoming: Incoming, reading: Reading) -> Incoming:
    if incoming.kind is kinds.PURCHASE_ORDERS and len(incoming.rows):
        return replace(incoming, rows=with_stored_lines(connection, incoming.rows))
    if not reading.withdrawn:
        return incoming
    # An order that is now cancelled may have been an item's only sale on a day that an earlier file stored.
    cancelled = combined((part.copy() for part in reading.withdrawn), kinds.DEMAND)
    items = read_items_of(connection, cancelled["sku"].unique().tolist())
    if items.empty:
        return incoming
    first, ids = cancelled["date"].min().date(), items["id"].to_numpy(dtype="int64")
    stored = read_series(connection, kinds.DEMAND, ids, ["quantity"], first).merge(
        items, left_on="item_id", right_on="id"
    )
    days = stored[["sku", "location"]].assign(date=stored["day"].to_numpy().astype("M8[D]").astype("M8[s]"))
    zeros = cancelled.astype({"sku": "str", "location": "str"}).merge(days).assign(quantity=0.0)
    if zeros.empty:
        return incoming
    zeros = zeros.astype({"sku": "category", "location": "category"}).reindex(columns=incoming.rows.columns)
    return replace(incoming, rows=combined([incoming.rows, zeros], kinds.DEMAND))


def _grain_notes(summary: Summary, settings: Settings) -> list[Message]:
    grain, period = summary.grain, settings.planning.period
    if grain is None or _PERIODS.index(grain) <= _PERIODS.index(period):
        return []
    return [notices.FILE_OF_TOTALS.of(grain=grain, period=period)]


def _would_create_database(settings: Settings) -> bool:
    url = parse_url(settings.database_url.get_secret_value(), "database_url")
    return url.get_backend_name() == "sqlite" and not Path(url.database or "").exists()
