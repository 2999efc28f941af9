"""Small pieces of messages and notes."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from replen.wording import listed

_LONGEST_QUOTE = 60


def quoted(text: str) -> str:
    """A user's text in quotes, cut short and safe to print."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text.strip()[:_LONGEST_QUOTE])
    return f'"{shown}..."' if len(text.strip()) > _LONGEST_QUOTE else f'"{shown}"'


def figure(number: float) -> str:
    return f"{round(number, 3) + 0.0:,.3f}".rstrip("0").rstrip(".")


class Names(tuple[str, ...]):
    """Several values in a message, which shows them as a quoted list."""

    def __format__(self, _: str) -> str:
        return listed(map(quoted, self), 20)


class Lines(tuple[str, ...]):
    """Several values in a message, which shows each on its own line."""

    def __format__(self, _: str) -> str:
        return "\n".join(self)


@dataclass(frozen=True, slots=True)
class RowSource:
    """Where rows come from, and so what the user can do about them."""

    place: str
    is_query: bool = False
    labels: "pd.Index[Any] | None" = field(default=None, compare=False)  # of a DataFrame's rows, from line 2 on

    @property
    def is_frame(self) -> bool:
        return self.labels is not None

    def way_to_name(self, name: str) -> str:
        if self.is_frame:
            return f"Rename one to {name}."
        if self.is_query:
            return f"Name one in the query, with `as {name}`."
        return f"Name one with --column {name}=HEADER, or by its position."

    @property
    def row_word(self) -> str:
        return "row" if self.is_query or self.is_frame else "line"

    def row_name(self, line: int) -> str:
        if self.labels is None:
            return str(line)
        return str(self.labels[line - 2]) if self.labels.is_unique else f"at position {line - 2}"

    def at(self, line: int) -> str:
        return f"{self.place}, {self.row_word} {self.row_name(line)}"

    @property
    def way_to_order_dates(self) -> str:
        if self.is_frame:
            return "Convert it with pandas.to_datetime."
        if self.is_query:
            return "Set source.date_order to dmy or mdy, or cast it to a date in the query."
        return "Add --date-order dmy or mdy."

    @property
    def way_to_mark_decimals(self) -> str:
        if self.is_frame:
            return "Convert it to numbers."
        return "Cast it to a number in the query." if self.is_query else "Add --decimal . or --decimal ,"
