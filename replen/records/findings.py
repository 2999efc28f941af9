"""What `check` finds."""

from dataclasses import dataclass
from enum import StrEnum

from replen.messages import Message


class Level(StrEnum):
    OK = "ok"
    WARNING = "warning"
    ERROR = "error"


@dataclass(frozen=True, slots=True)
class Finding:
    level: Level
    message: Message
    items: tuple[str, ...] = ()  # the names of those that it concerns
