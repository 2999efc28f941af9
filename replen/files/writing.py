"""Records out as CSV or JSON, and files that are written whole or not at all."""

import csv
import json
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, TextIO, TypeVar

from replen.errors import ReplenError

Result = TypeVar("Result")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a place to write. It becomes `path` only if the writing ends well."""
    if path.exists() and not path.is_file() and not path.is_dir():  # A device or a pipe cannot be replaced.
        yield path
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield draft
        _when_free(lambda: draft.replace(path))
    except OSError as error:
        is_open = isinstance(error, PermissionError) and draft.exists()
        way_out = " If it is open in another program, such as Excel, close it." if is_open else ""
        raise ReplenError(f"Could not write {path}: {error.strerror or error}.{way_out}") from None
    finally:
        if draft.exists():
            draft.unlink()


def read_replaced(path: Path) -> bytes:
    """The content of a file that another process keeps `replacing`."""
    return _when_free(path.read_bytes)


def _when_free(work: Callable[[], Result]) -> Result:
    """Windows refuses to replace a file that is being read or scanned, and to read one that is being replaced."""
    for _ in range(20):
        with suppress(PermissionError):
            return work()
        time.sleep(0.025)
    return work()


def plain(value: Any) -> Any:
    """Whole numbers without a fraction, and dates as ISO text."""
    if isinstance(value, float):
        return None if value != value else int(value) if value.is_integer() else value
    return value.isoformat() if isinstance(value, date) else value


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula. `import` takes the apostrophe off again.
        return f"'{value}" if _FORMULA.match(value) else value
    return str(value).lower() if isinstance(value, bool) else plain(value)


def write_csv(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in rows)


def marked_for_excel(text: str) -> str:
    """Windows Excel shows the accents of a UTF-8 file only after a byte-order mark. Plain ASCII needs none."""
    return text if text.isascii() else f"\ufeff{text}"


def write_json(stream: TextIO, columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> None:
    """A list with an object to a line."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    lines = (encode({name: plain(record[name]) for name in columns}) for record in records)
    stream.write("[" + ",\n ".join(lines) + "]\n")
