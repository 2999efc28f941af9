"""What a connector is. Adding one is a class with these methods, and a line in `choice.py`."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from replen.errors import ReplenError
from replen.kinds import Kind
from replen.records.findings import Finding
from replen.records.outbox import OutgoingOrder

if TYPE_CHECKING:
    import pandas as pd

Part = TypeVar("Part")


class Source(Protocol):
    name: str  # the same as the target's, where one system is both
    kinds: list[Kind]
    # Whether no rows of a kind may well mean that there are none. Otherwise it is taken for a fault.
    may_be_empty: bool

    def place(self, kind: Kind) -> str:
        """How a message starts that is about these rows."""

    def is_incremental(self, kind: Kind) -> bool:
        """Whether `read` may be given a later `since` than the beginning."""

    def read(
        self, kind: Kind, since: date, convert: Callable[["pd.DataFrame"], Part], limit: int | None = None
    ) -> list[Part]:
        """The rows, with the kind's column names, converted in one batch or more. `limit` asks for a sample."""

    def check(self) -> Iterator[Finding]:
        """Problems that reading would not show, or not as clearly."""

    def memory(self) -> dict[str, Any]:
        """What is stored with the rows, and given back for the next read."""


class Target(Protocol):
    name: str  # It has no secret, and changes only with the system that is meant.

    def send(self, order: OutgoingOrder, *, is_repeat: bool) -> str:
        """Creates the order unless one with its key exists. Returns its number there, which may be empty.

        It raises `Refused` if this call surely created nothing. After any other error, it may have.
        """

    def check(self) -> Iterator[Finding]:
        """Sends no order."""


class Refused(ReplenError):
    """This call created nothing, though an earlier one may have."""


class OrderRefused(Refused):
    """The target looked for the order, does not have it, and will not take it."""


class Unreachable(Refused):
    """Nothing got through, and nothing would for another order."""
