"""Wording that messages, tables and the report share."""

from collections.abc import Iterable


def item_name(sku: str, location: str) -> str:
    return f"{sku} at {location}" if location else sku


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(parts: Iterable[object], most: int = 8, total: int | None = None, conjunction: str = "and") -> str:
    """`a, b and c`, or `a, b and 5 more`."""
    words = [str(part) for part in parts]
    left_out = (total or len(words)) - len(words[:most])
    words = [*words[:most], f"{left_out:,} more"] if left_out else words
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)
