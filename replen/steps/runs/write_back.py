"""Copies the current recommendations into the user's own database."""

from replen.connectors.write_back import replace_copy
from replen.db.sql.urls import parse_url
from replen.errors import InvalidInput
from replen.settings import Settings
from replen.steps.buying.orders import recommendations
from replen.steps.buying.selection import Selection


def write_back(settings: Settings) -> int | None:
    """The number of lines copied, or None where [write_back] is not set. It is safe to repeat."""
    table, url = settings.write_back.table, settings.write_back.url
    if table is None and url is None:
        return None
    if table is None or url is None:
        missing = "table" if table is None else "url"
        raise InvalidInput(
            f"[write_back] has no {missing}. Set write_back.{missing} or REPLEN_WRITE_BACK__{missing.upper()}."
        )
    target = parse_url(url.get_secret_value(), "write_back.url")
    records = recommendations(settings, Selection()).records
    replace_copy(target, table, records)
    return len(records)
