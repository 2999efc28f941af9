"""Rows from a source query."""

from dataclasses import dataclass

import pandas as pd

from replen.errors import InvalidInput
from replen.files.reading.options import ReadOptions
from replen.kinds import Kind


@dataclass(frozen=True, slots=True)
class CleanRows:
    good: pd.DataFrame
    bad: pd.DataFrame
    notes: list[str]


def clean_rows(frame: pd.DataFrame, kind: Kind, options: ReadOptions, place: str) -> CleanRows:
    frame = frame.rename(columns=str.lower)
    good = pd.DataFrame(index=frame.index)
    for column in kind.columns:
        if column.name not in frame:
            if column.required:
                raise InvalidInput(f"{place} has no column {column.name}.")
            continue
        cells = frame[column.name]
        if column.type == "date":
            good[column.name] = pd.to_datetime(cells).dt.normalize().astype("M8[s]")
        elif column.is_numeric:
            numbers = pd.to_numeric(cells.replace({"true": 1, "false": 0, "": None})).astype(float)
            good[column.name] = numbers.mask(numbers == 0) if column.zero_is_unset else numbers
        else:
            good[column.name] = cells.fillna("").astype(str).str.strip().astype("category")
    return CleanRows(good, pd.DataFrame(columns=["sku", "location", "supplier", "order_id", "line", "problem"]), [])
