"""Small pieces of messages and notes."""

from dataclasses import dataclass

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

    def way_to_name(self, name: str) -> str:
        if self.is_query:
            return f"Name one in the query, with `as {name}`."
        return f"Name one with --column {name}=HEADER, or by its position."

    @property
    def row_word(self) -> str:
        return "row" if self.is_query else "line"

    def at(self, line: int) -> str:
        return f"{self.place}, {self.row_word} {line}"

    @property
    def way_to_order_dates(self) -> str:
        if self.is_query:
            return "Set source.date_order to dmy or mdy, or cast it to a date in the query."
        return "Add --date-order dmy or mdy."

    @property
    def way_to_mark_decimals(self) -> str:
        return "Cast it to a number in the query." if self.is_query else "Add --decimal . or --decimal ,"
