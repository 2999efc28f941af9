"""Deletes stored rows that should never have been loaded."""

from dataclasses import dataclass

from replen.db.data.removal import Removal, remove_rows
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.messages import errors
from replen.settings import Settings

__all__ = ["Removal", "Removed", "remove"]


@dataclass(frozen=True, slots=True)
class Removed:
    rows: int
    from_source: int  # of those, the ones that its next read may bring back


def remove(settings: Settings, removal: Removal, *, dry_run: bool = False) -> Removed:
    """Approvals stay, since a buyer cancels those."""
    if removal.first and removal.last and removal.last < removal.first:
        raise InvalidInput(errors.ENDS_BEFORE_START.of(start=removal.first, end=removal.last))
    with open_database(settings).writing(keep=not dry_run) as connection:
        return Removed(*remove_rows(connection, removal, settings.today()))
