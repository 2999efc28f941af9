"""Wording that messages, tables and the report share."""


def item_name(sku: str, location: str) -> str:
    return f"{sku} at {location}" if location else sku


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
