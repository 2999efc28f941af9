"""Sheet names that Excel accepts, from suppliers' names that may be anything."""

import re
from collections.abc import Iterable

_LONGEST = 31
_FORBIDDEN = re.compile(r"[\[\]:*?/\\]|_(?=x[0-9a-fA-F]{4}_)")  # Excel reads _x0041_ as the letter A.
_RESERVED = "History"


def sheet_names(suppliers: Iterable[str]) -> dict[str, str]:
    """A valid name for each supplier. No two are alike, even with case ignored."""
    names, taken, repeats = {}, {_folded(_RESERVED)}, dict[str, int]()
    for supplier in suppliers:
        printable = "".join(letter if letter.isprintable() else " " for letter in supplier)
        name = stem = _cut(" ".join(_FORBIDDEN.sub(" ", printable).split()), _LONGEST)
        if not name:
            name = stem = "Supplier" if supplier else "No supplier"
        while _folded(name) in taken:
            repeats[stem] = repeats.get(stem, 1) + 1
            suffix = f" ({repeats[stem]})"
            name = _cut(stem, _LONGEST - len(suffix)) + suffix
        names[supplier] = name
        taken.add(_folded(name))
    return names


def _cut(text: str, length: int) -> str:
    """Excel counts UTF-16 units, and allows no apostrophe at either end."""
    return text.lstrip("' ").encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip("' ")


def _folded(name: str) -> str:
    return name.upper().casefold()
