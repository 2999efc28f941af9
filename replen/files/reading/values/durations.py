"""Lengths of time: `7 days`, `2 weeks`, Business Central's `1W+3D`, ISO's `P7D`, and a database's `7 days 12:00:00`."""

import re

import pyarrow as pa

from replen.files.reading.cells import Cells
from replen.periods import DAYS_PER_YEAR

_DAYS_IN = {
    "d|days?|t|tage?": 1.0,
    "w|wks?|weeks?|wochen?": 7.0,
    "m|mons?|months?|monate?": DAYS_PER_YEAR / 12,
    "h|hrs?|hours?": 1 / 24,
}
_PART = re.compile(rf"(\d+(?:\.\d+)?)\s*({'|'.join(_DAYS_IN)})(?![a-su-z])|(\d+):([0-5]\d):[0-5]\d(?:\.\d+)?")


def read_days(text: str) -> float | None:
    text = text.strip().lower().strip("<>").removeprefix("p")
    if not re.fullmatch(r"[\s+,]*t?[\s+,]*", _PART.sub("", text)) or not (parts := _PART.findall(text)):
        return None
    if re.search(r"t\d.*m$", text):  # ISO's minutes
        return None
    return sum(
        float(count) * next(days for words, days in _DAYS_IN.items() if re.fullmatch(words, unit))
        if unit
        else int(hours) / 24 + int(minutes) / 1440
        for count, unit, hours, minutes in parts
    )


def is_duration(text: str) -> bool:
    return read_days(text) is not None


def as_days(cells: Cells) -> Cells:
    """Each length of time as its number of days, for a column that counts days."""
    texts = cells.texts.to_pylist()
    days = [read_days(text) for text in texts]
    numbers = [
        re.sub(r"(?i)(?<=\d)\s*(days?|d)\s*$", "", text) if day is None else f"{day:.6f}"
        for text, day in zip(texts, days, strict=True)
    ]
    return (
        Cells(cells.codes, pa.array(numbers, pa.string()), cells.typed | [day is not None for day in days])
        if texts
        else cells
    )
