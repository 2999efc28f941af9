"""SQLite keeps no time zone."""

from datetime import UTC, datetime


def in_utc(moment: datetime) -> datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
