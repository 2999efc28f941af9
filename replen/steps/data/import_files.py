"""Loads files: all of them in one transaction, or none."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from replen import kinds
from replen.db.data.loads import begin_load
from replen.db.database import open_database
from replen.db.sql.urls import parse_url
from replen.errors import InvalidInput
from replen.files.reading import Reading, Summary, options_for, read_file
from replen.messages import Message, errors, notices
from replen.settings import Settings
from replen.steps.data.store import Incoming, combined, contradictions, store
from replen.steps.runtime.progress import report

_PERIODS = ("day", "week", "month")


@dataclass(frozen=True, slots=True)
class Imported:
    path: Path
    summary: Summary
    notes: list[Message]


class _DryRunOver(Exception):
    """Rolls the transaction back."""


def import_files(
    settings: Settings,
    kind: kinds.Kind,
    paths: Sequence[Path],
    *,
    dry_run: bool = False,
    bad_rows: Path | None = None,
    **flags: Any,
) -> list[Imported]:
    """With `bad_rows`, the good rows are loaded and the rest are written there. `flags` go to the reader."""
    if bad_rows and len(paths) > 1:
        raise InvalidInput(errors.BAD_ROWS_OF_SEVERAL)
    if bad_rows and bad_rows.resolve() == paths[0].resolve():
        raise InvalidInput(errors.BAD_ROWS_OVER_INPUT.of(path=paths[0]))
    options = options_for(settings, kind, keep_going=bad_rows is not None, **flags)
    readings = [read_file(path, kind, options) for path in paths]
    loads = [_read(path, reading, kind) for path, reading in zip(paths, readings, strict=True)]
    results = [
        Imported(path, reading.summary, _grain_notes(reading.summary, settings))
        for path, reading in zip(paths, readings, strict=True)
    ]
    if bad_rows and readings[0].bad_row_count and not dry_run:
        readings[0].write_bad_rows(bad_rows)
        results[0].notes.append(notices.BAD_ROWS_WRITTEN.of(count=readings[0].bad_row_count, path=bad_rows))
    if dry_run and _would_create_database(settings):
        return results
    with suppress(_DryRunOver), open_database(settings).writing() as connection:
        for result, incoming in zip(results, loads, strict=True):
            if len(incoming.rows):
                report(f"Storing {result.path.name}")
                load = begin_load(
                    connection, kind.name, result.path.name + " (file)", len(incoming.rows), settings.today()
                )
                try:
                    result.notes.extend(store(connection, incoming, load, settings))
                except InvalidInput as error:
                    raise InvalidInput(errors.NOT_LOADED.of(path=result.path, cause=error.message)) from None
        if dry_run:
            raise _DryRunOver
    return results


def _read(path: Path, reading: Reading, kind: kinds.Kind) -> Incoming:
    report(f"Reading {path.name}")
    rows = combined(reading.batches(), kind)
    if problems := contradictions(kind, rows).unique().tolist():
        raise InvalidInput(errors.CONTRADICTING_ROWS.of(problems="\n".join(f"{path}: {one}" for one in problems[:10])))
    return Incoming(kind, rows)


def _grain_notes(summary: Summary, settings: Settings) -> list[Message]:
    grain, period = summary.grain, settings.planning.period
    if grain is None or _PERIODS.index(grain) <= _PERIODS.index(period):
        return []
    return [notices.FILE_OF_TOTALS.of(grain=grain, period=period)]


def _would_create_database(settings: Settings) -> bool:
    url = parse_url(settings.database_url.get_secret_value(), "database_url")
    return url.get_backend_name() == "sqlite" and not Path(url.database or "").exists()
