"""Telling a known export by its headers."""

from collections.abc import Sequence

from replen.files.reading.layout.names import key_of
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.profiles import Profile, profiles
from replen.kinds import Kind

_ROWS_SEARCHED = 30
_MOST_COLUMNS = 1000
_STACKED_ROWS = 5


def recognise(rows: list[list[str]], kind: Kind) -> tuple[Profile, int] | None:
    """The export that a table is, and its header's row. Of several, one that holds this kind and asks the most."""
    if len(rows[0]) > _MOST_COLUMNS:
        return None
    keys = [{key_of(cell) for cell in row if 0 < len(cell) < 60} for row in rows[: _ROWS_SEARCHED + _STACKED_ROWS]]
    for number, own in enumerate(keys[:_ROWS_SEARCHED]):
        below = own.union(*keys[max(0, number - 1) : number + _STACKED_ROWS])
        found = [
            profile
            for profile in profiles()
            if _has(own, profile.headers[0]) and _fits(profile, below if profile.stacked_header else own)
        ]
        if found:
            return max(found, key=lambda profile: (kind.name in profile.kinds, len(profile.headers))), number
    return None


def first_named(columns: Sequence[SampleColumn], headers: Sequence[str]) -> SampleColumn | None:
    """The first of these headers that the table has, and of those, the first whose column is not empty."""
    found = [
        column for header in headers for column in columns if column.label and key_of(column.label) == key_of(header)
    ]
    return next((column for column in found if column.filled), next(iter(found), None))


def _fits(profile: Profile, keys: set[str]) -> bool:
    return all(_has(keys, headers) for headers in profile.headers) and not _has(keys, profile.lacks)


def _has(keys: set[str], headers: Sequence[str]) -> bool:
    return not keys.isdisjoint(map(key_of, headers))
