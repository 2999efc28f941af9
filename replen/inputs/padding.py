"""Rows of a table as arrays with a row per item."""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from replen.per_item import Floats, Ints, Lists
from replen.tolerances import DECIMALS

SomeLists = TypeVar("SomeLists", bound=Lists)


def lists_of(kind: type[SomeLists], rows: pd.DataFrame, size: int) -> SomeLists:
    """From the columns of `rows` that are named as the fields of `kind`."""
    if rows.empty:
        return kind.none(size)
    return kind.of(padded(rows, [part.name for part in fields(kind)], size))


def padded(rows: pd.DataFrame, columns: list[str], size: int, blank: Any = np.nan) -> NDArray[Any]:
    """(size, longest list, columns). Each of `rows` joins the list of the item in its column `row`, in order."""
    item, place = rows["row"].to_numpy(dtype=np.int64), rows.groupby("row").cumcount().to_numpy()
    dtype = object if isinstance(blank, str) else np.float64
    lists = np.full((size, place.max(initial=-1) + 1, len(columns)), blank, dtype=dtype)
    lists[item, place] = rows[columns].to_numpy(dtype=dtype)
    return lists


def by_period(row: Ints, column: Ints, values: Floats, size: int, width: int) -> Floats:
    """Adds `values` up in a (size, width) matrix. Those outside its columns are dropped."""
    inside = (column >= 0) & (column < width)
    if not inside.all():
        row, column, values = row[inside], column[inside], values[inside]
    sums = np.bincount(row * width + column, values, size * width).astype(np.float64, copy=False)
    # Rounded, so that the order in which a database returns rows leaves no trace.
    return sums.round(DECIMALS, out=sums).reshape(size, width)
