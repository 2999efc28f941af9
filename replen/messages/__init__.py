"""What replen tells its users. Each module here words one sort of message, and logic reads the codes alone."""

from dataclasses import dataclass, field, replace
from string import Formatter
from typing import Any, Self


@dataclass(frozen=True, slots=True)
class Message:
    """A code with its values. Two messages are equal when those are, however they are worded."""

    code: str
    # A format string. In a note, a field with no value is filled for each item from the figure of that name.
    wording: str = field(compare=False)
    values: tuple[tuple[str, Any], ...] = ()

    def of(self, **values: Any) -> Self:
        """The message with these values, which must be hashable. They stay text, and are never read as wording."""
        return replace(self, values=tuple(sorted((dict(self.values) | values).items())))

    def parts(self) -> list["str | Figure"]:
        """Its text, in pieces around the fields that have no value."""
        values, parts = dict(self.values), list[str | Figure]()
        for literal, name, style, conversion in Formatter().parse(self.wording):
            parts.append(literal)
            if name in values:
                value = Formatter().convert_field(values[name], conversion)
                parts += value.parts() if isinstance(value, Message) else [format(value, style or "")]
            elif name:
                parts.append(Figure(name, style or ""))
        return parts

    def __str__(self) -> str:
        return "".join(part if isinstance(part, str) else f"{{{part.name}}}" for part in self.parts())


@dataclass(frozen=True, slots=True)
class Figure:
    """A place in a message for a number that differs by item."""

    name: str
    style: str  # a format specification, or empty
