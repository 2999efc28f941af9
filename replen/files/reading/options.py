"""What a user can say about a file that the file does not say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.kinds import WEEKDAYS, Kind
from replen.settings import Settings

DATE_ORDERS = ("dmy", "mdy")
DECIMAL_MARKS = (".", ",")


@dataclass(frozen=True, slots=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> header or position from 1; "" leaves it out
    date_order: str | None = None  # dmy or mdy
    decimal: str | None = None  # . or ,
    sheet: str | None = None  # its name, or its position from 1
    encoding: str | None = None
    timezone: str = "UTC"
    keep_going: bool = False  # skip bad rows rather than refuse the file
    week_start: int = 0  # 0 is Monday
    # Like `columns`, but from the settings: they apply only to files that have those headers.
    saved_columns: Mapping[str, str] = field(default_factory=dict)
    saved_decimal: str | None = None  # like `decimal`, but only for numbers that the file leaves open
    saved_encoding: str | None = None  # like `encoding`, but only for files that are not Unicode
    where: Sequence[str] = ()  # filters on the rows, such as "Status!=Draft,On hold"
    saved_where: Sequence[str] = ()  # like `where`, but only for files that have those headers
    timestamps_in_utc: bool = False  # of a query: those that have no zone
    language: str = "en"  # of a name that is given as JSON in several

    def __post_init__(self) -> None:
        if self.date_order not in (None, *DATE_ORDERS):
            raise InvalidInput(refusals.NOT_A_DATE_ORDER.of(given=self.date_order))
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InvalidInput(refusals.NOT_A_DECIMAL_MARK.of(given=self.decimal))
        for encoding in filter(None, (self.encoding, self.saved_encoding)):
            try:
                "".encode(encoding)
            except (LookupError, ValueError):
                raise InvalidInput(refusals.NOT_AN_ENCODING.of(given=encoding)) from None


def options_for(settings: Settings, kind: Kind, **flags: Any) -> ReadOptions:
    """Lay a command's flags over the [files] settings. A flag that is None was not given."""
    saved = settings.files
    values: dict[str, Any] = {
        "saved_columns": {name: str(header) for name, header in saved.columns.get(kind.name, {}).items()},
        "saved_where": tuple(saved.where.get(kind.name, ())),
        "saved_encoding": saved.encoding,
        "date_order": saved.date_order,
        "saved_decimal": saved.decimal,
        "timezone": settings.timezone,
        "week_start": WEEKDAYS.index(settings.planning.week_start),
    }
    return ReadOptions(**values | {name: value for name, value in flags.items() if value is not None})
