"""Copies the current recommendations into the user's own database."""

from replen.connectors.sql.write_back import replace_copy
from replen.db.sql.urls import parse_url
from replen.errors import InvalidInput
from replen.messages import errors
from replen.records import Selection
from replen.settings import Settings
from replen.steps.buying.orders import recommendations


def write_back(settings: Settings) -> int | None:
    """The number of lines copied, or None where [write_back] is not set. It is safe to repeat."""
    table, url = settings.write_back.table, settings.write_back.url
    if table is None and url is None:
        return None
    if table is None or url is None:
        missing = "table" if table is None else "url"
        raise InvalidInput(errors.HALF_A_WRITE_BACK.of(key=missing, variable=missing.upper()))
    target = parse_url(url.get_secret_value(), "write_back.url")
    records = recommendations(settings, Selection()).records
    replace_copy(target, table, records)
    return len(records)
