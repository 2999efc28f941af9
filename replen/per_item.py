"""Dataclasses of arrays with a row per item, and how their rows are taken apart and put together."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]
Rows: TypeAlias = Ints | Mask | slice


def _take(value: Any, rows: Rows) -> Any:
    if isinstance(value, np.ndarray):
        return value[rows]
    if isinstance(value, PerItem):
        return value.take(rows)
    if isinstance(value, dict):
        return {name: column[rows] for name, column in value.items()}
    return value


def _blank(like: NDArray[Any]) -> Any:
    return {"f": np.nan, "O": ""}.get(like.dtype.kind, 0)


def gathered(parts: Sequence[tuple[Rows, Any]], size: int) -> Any:
    """Puts each part at its rows. What no part covers is NaN, 0, False or empty."""
    parts = [(rows, part) for rows, part in parts if part is not None]
    if not parts:
        return None
    first = parts[0][1]
    if isinstance(first, dict):
        names = dict.fromkeys(name for _, part in parts for name in part)
        return {name: gathered([(rows, part.get(name)) for rows, part in parts], size) for name in names}
    if isinstance(first, PerItem):
        return first.gather(parts, size)
    if not isinstance(first, np.ndarray):
        return first
    shape = np.max([part.shape[1:] for _, part in parts], axis=0) if first.ndim > 1 else ()
    whole = np.full((size, *shape), _blank(first), dtype=first.dtype)
    for rows, part in parts:
        whole[(rows, *(slice(width) for width in part.shape[1:]))] = part
    return whole


def end_to_end(parts: Sequence[Any], sizes: Sequence[int]) -> Any:
    """Arrays, dicts of arrays or `PerItem`s with so many rows each, as one."""
    ends = np.cumsum([0, *sizes]).tolist()
    return gathered(list(zip(map(slice, ends, ends[1:]), parts, strict=True)), ends[-1])


@dataclass(frozen=True, slots=True)
class PerItem:
    """A dataclass whose arrays, and dicts of arrays, have one row per item."""

    def take(self, rows: Rows) -> Self:
        return type(self)(**{part.name: _take(getattr(self, part.name), rows) for part in dataclasses.fields(self)})

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @classmethod
    def gather(cls, parts: Sequence[tuple[Rows, Self]], size: int) -> Self:
        """The reverse of `take`."""
        names = [part.name for part in dataclasses.fields(cls)]
        return cls(**{name: gathered([(rows, getattr(part, name)) for rows, part in parts], size) for name in names})


@dataclass(frozen=True, slots=True)
class Lists(PerItem):
    """A list of entries for each item. Every field is (items, longest list), padded with NaN.

    No result may depend on the padding.
    """

    @classmethod
    def of(cls, entries: Any, size: int = 1) -> Self:
        """From (items, entries, fields) in the order of the fields, or from one (entries, fields) for all items."""
        count = len(dataclasses.fields(cls))
        given = np.asarray(entries, dtype=np.float64) if len(entries) or np.ndim(entries) == 3 else np.empty((0, count))
        shape = (len(given) if given.ndim == 3 else size, *given.shape[-2:])
        return cls(*np.broadcast_to(given, shape).transpose(2, 0, 1).copy())

    @classmethod
    def none(cls, size: int) -> Self:
        return cls.of((), size)

    @property
    def width(self) -> int:
        """The length of the longest list."""
        return int(self._first_field.shape[1])

    @property
    def counts(self) -> Ints:
        """The length of each item's list."""
        return np.asarray(np.count_nonzero(~np.isnan(self._first_field), axis=1))

    def entries(self) -> list[Self]:
        """Every item's first entry, then its second, and so on. The fields of each have one dimension."""
        fields = (getattr(self, part.name).T for part in dataclasses.fields(self))
        return [type(self)(*entry) for entry in zip(*fields, strict=True)]

    @property
    def _first_field(self) -> Floats:
        first: Floats = getattr(self, dataclasses.fields(self)[0].name)
        return first


@dataclass(frozen=True, slots=True)
class Entries(PerItem):
    """A flat list for all items, where one item may have thousands. Every further field has a value per entry."""

    size: int  # of the chunk
    row: Ints  # each entry's item

    def take(self, rows: Rows) -> Self:
        """No row may be taken twice. Entries that were in order of their rows stay so."""
        taken = np.arange(self.size)[rows]
        if np.array_equal(taken, np.arange(self.size)):
            return self
        places = np.full(self.size, -1)
        places[taken] = np.arange(len(taken))
        row = places[self.row]
        kept = np.flatnonzero(row >= 0)
        kept = kept[np.argsort(row[kept], kind="stable")]
        return self.only(kept).replace(size=len(taken), row=row[kept])

    def only(self, entries: Rows) -> Self:
        return type(self)(self.size, *(_take(getattr(self, one.name), entries) for one in dataclasses.fields(self)[1:]))

    @classmethod
    def gather(cls, parts: Sequence[tuple[Rows, Self]], size: int) -> Self:
        """The entries of each part in turn."""
        placed = [part.replace(row=np.arange(size)[rows][part.row]) for rows, part in parts]
        counts = [len(part.row) for part in placed]
        names = [one.name for one in dataclasses.fields(cls)[1:]]
        return cls(size, *(end_to_end([getattr(part, name) for part in placed], counts) for name in names))

    @property
    def starts(self) -> Ints:
        """Where each item's entries begin, and then where they all end. They must be in order of their rows."""
        return np.searchsorted(self.row, np.arange(self.size + 1))

    @classmethod
    def of(cls, size: int, *entries: Sequence[float]) -> Self:
        """Each entry is its row, and then its values in the order of the fields."""
        parts = dataclasses.fields(cls)[1:]
        columns = np.array(entries, dtype=np.float64).reshape(-1, len(parts)).T
        typed: Iterable[Any] = (
            column.astype(np.int64 if part.type is Ints else np.float64)
            for part, column in zip(parts, columns, strict=True)
        )
        return cls(size, *typed)

    @classmethod
    def none(cls, size: int) -> Self:
        return cls.of(size)
