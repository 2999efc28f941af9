"""The one form that every format is brought to: columns of text, with each distinct text held once."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, Self
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Positions = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

HEADING, SECTION = -1, -2  # the positions of two columns that are made from the headings above the rows
_LARGEST_EXACT_WHOLE = 2**53


def matching(texts: pa.Array, pattern: str) -> Mask:
    """Which texts hold a match of the RE2 pattern."""
    return np.asarray(pc.match_substring_regex(texts, pattern))


@dataclass(frozen=True)
class Cells:
    """One column. Millions of rows hold few distinct texts, so the work is done on those alone."""

    codes: Positions  # for each row, its place in `texts`
    texts: pa.Array
    typed: Mask  # for each text: it came as a number or a date, so its spelling is ours and is never in doubt

    @classmethod
    def of_texts(cls, texts: Any, typed: bool = False) -> Self:
        array = texts if isinstance(texts, pa.Array) else pa.array(texts, pa.string())
        encoded = array if pa.types.is_dictionary(array.type) else array.fill_null("").dictionary_encode()
        return cls(np.asarray(encoded.indices), encoded.dictionary, np.full(len(encoded.dictionary), typed))

    @classmethod
    def repeating(cls, text: str, rows: int) -> Self:
        return cls(np.zeros(rows, np.int32), pa.array([text]), np.zeros(1, bool))

    @classmethod
    def of_objects(cls, objects: Any, zone: ZoneInfo) -> Self:
        """From Python values, as a sheet or a database driver gives them."""
        values = np.fromiter(objects, object, len(objects)) if not isinstance(objects, np.ndarray) else objects
        types = set(map(type, values))
        if datetime in types:  # times make every row distinct, and days do not
            days = (_local_day(value, zone) if type(value) is datetime else value for value in values)
            values = np.fromiter(days, object, len(values))
        if any(kind.__hash__ is None or kind is memoryview for kind in types):
            values = np.array([text_of(value, zone) for value in values], object)
        if types <= {str, type(None)}:
            return cls.of_texts(values)
        if types == {int}:
            with suppress(OverflowError):
                return cls.of_arrow(pa.array(values.astype(np.int64)), zone)
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        texts = pa.array([text_of(value, zone) for value in distinct], pa.string())
        return cls(codes, texts, np.array([not isinstance(value, str | bytes) for value in distinct], bool))

    @classmethod
    def of_arrow(cls, array: pa.Array, zone: ZoneInfo) -> Self:
        if pa.types.is_timestamp(array.type):
            if array.type.tz:
                array = pc.local_timestamp(array.cast(pa.timestamp(array.type.unit, zone.key)))
            array = pc.floor_temporal(array, unit="day").cast(pa.date32())
        if pa.types.is_nested(array.type) or pa.types.is_null(array.type) or hasattr(array, "storage"):
            return cls.of_objects(array.to_pylist(), zone)
        encoded = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
        values = encoded.dictionary
        if pa.types.is_float32(values.type):  # by way of text, so that 0.1 does not become 0.10000000149
            values = values.cast(pa.string()).cast(pa.float64())
        is_text = pa.types.is_string(values.type) or pa.types.is_large_string(values.type)
        if is_text or pa.types.is_integer(values.type) or pa.types.is_date32(values.type):
            texts = values.cast(pa.string()).fill_null("")
        else:
            texts = pa.array([text_of(value, zone) for value in values.to_pylist()], pa.string())
        codes = np.asarray(encoded.indices.cast(pa.int32()).fill_null(len(texts)))
        typed = np.full(len(texts) + 1, not (is_text or pa.types.is_binary(values.type)))
        return cls(codes, pa.concat_arrays([texts, pa.array([""])]), typed).take(slice(None))

    @classmethod
    def stacked(cls, columns: Sequence["Cells"]) -> Self:
        """Several columns of one length as one, row by row."""
        starts = np.cumsum([0, *(len(column.texts) for column in columns[:-1])]).astype(np.int32)
        codes = np.column_stack([column.codes for column in columns]) + starts
        texts = pa.concat_arrays([column.texts for column in columns])
        return cls(codes.ravel(), texts, np.concatenate([column.typed for column in columns]))

    @cached_property
    def blank_texts(self) -> Mask:
        return np.asarray(pc.equal(pc.utf8_trim(self.texts, " \t\r\n\0\xa0\u3000\ufeff\u200b\x1a"), ""))

    @property
    def blank(self) -> Mask:
        return self.blank_texts[self.codes] if self.blank_texts.any() else np.zeros(len(self.codes), bool)

    def where(self, pattern: str) -> Mask:
        """Which rows hold a match of the RE2 pattern."""
        return matching(self.texts, pattern)[self.codes]

    def text(self, row: int) -> str:
        return str(self.texts[int(self.codes[row])].as_py())

    def row_texts(self, rows: Positions | Mask) -> list[str]:
        return list(self.texts.take(self.codes[rows]).to_pylist())

    def take(self, rows: Positions | Mask | slice) -> Self:
        """Some rows, without the texts that only the other rows have."""
        codes = self.codes[rows]
        used = np.zeros(len(self.texts), bool)
        used[codes] = True
        if used.all():
            return type(self)(codes, self.texts, self.typed)
        return type(self)((np.cumsum(used, dtype=np.int32) - 1)[codes], self.texts.filter(used), self.typed[used])

    def joined(self, other: "Cells", codes: Positions) -> Self:
        """New rows, whose `codes` count through this column's texts and then through the other's."""
        texts = pa.concat_arrays([self.texts, other.texts])
        both = type(self)(codes, texts, np.concatenate([self.typed, other.typed])).take(slice(None))
        return both.with_texts(both.texts)

    def rewritten(self, replacements: Sequence[tuple[str, str]]) -> Self:
        """With each RE2 pattern replaced in turn."""
        texts = self.texts
        for pattern, replacement in replacements:
            texts = pc.replace_substring_regex(texts, pattern, replacement)
        return self.with_texts(texts) if replacements else self

    def with_texts(self, texts: pa.Array) -> Self:
        """The same rows with each text replaced. Texts that become equal are merged."""
        encoded = texts.dictionary_encode()
        places = np.asarray(encoded.indices)
        typed = np.zeros(len(encoded.dictionary), bool)
        typed[places[self.typed]] = True
        return type(self)(places[self.codes], encoded.dictionary, typed)


@dataclass(frozen=True, slots=True)
class Block:
    """Some consecutive rows of a table."""

    columns: list[Cells]
    lines: Positions  # where each row starts in its file, from 1
    replaced: dict[int, Cells] = field(default_factory=dict)  # by position: columns that were filled in or made

    def column(self, position: int) -> Cells:
        """A column past the last is empty."""
        if position in self.replaced:
            return self.replaced[position]
        return self.columns[position] if 0 <= position < len(self.columns) else Cells.repeating("", len(self.lines))

    def take(self, rows: Mask) -> "Block":
        if rows.all():
            return self
        replaced = {position: column.take(rows) for position, column in self.replaced.items()}
        return Block([column.take(rows) for column in self.columns], self.lines[rows], replaced)

    def filled_cells(self, rows: Positions | slice = slice(None)) -> Positions:
        """How many cells these rows fill in the file itself."""
        count = np.zeros(len(self.lines[rows]), np.int16)
        for column in self.columns:
            count += ~column.blank_texts[column.codes[rows]]
        return count


def text_of(value: object, zone: ZoneInfo) -> str:
    """A typed value as text: numbers with a dot, whole numbers without one, and times as their local date."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < _LARGEST_EXACT_WHOLE:
            return str(int(value))
        return "" if np.isnan(value) else f"{value:e}" if value.is_integer() else repr(float(value))
    if isinstance(value, Decimal) and value.is_finite():
        return str(int(value)) if value == value.to_integral_value() else f"{value.normalize():f}"
    if isinstance(value, datetime):
        return _local_day(value, zone).isoformat()
    if isinstance(value, timedelta):
        return f"{value / timedelta(days=1):.6f} days"
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, bytes | bytearray | memoryview):
        return _text_of_bytes(bytes(value))
    return str(value)


def _local_day(moment: datetime, zone: ZoneInfo) -> date:
    # ERPs write the years 1 and 9999 for "never", and those cannot be moved to another zone.
    return (moment.astimezone(zone) if moment.tzinfo and 1 < moment.year < 9999 else moment).date()


def _text_of_bytes(value: bytes) -> str:
    if value in (b"\0", b"\1"):  # a BIT column
        return str(value[0])
    try:
        text = value.rstrip(b"\0").decode()
    except UnicodeDecodeError:
        return value.hex()
    return text if text.strip().isprintable() else value.hex()
