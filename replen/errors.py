"""The errors that a user can act on. The command line prints them without a traceback."""

from typing import Any

from replen.messages import Message


class ReplenError(Exception):
    """The work failed, for a reason that the message gives. Exit status 1."""

    exit_status = 1
    general_code = "failed"

    @property
    def message(self) -> Message:
        """What it was raised with. Plain text comes under the general code of the error's class."""
        given = self.args[0] if self.args else None
        return given if isinstance(given, Message) else Message(self.general_code, "{text}").of(text=str(self))

    @property
    def code(self) -> str:
        return self.message.code

    @property
    def values(self) -> dict[str, Any]:
        return dict(self.message.values)


class InvalidInput(ReplenError, ValueError):
    """A file, setting or argument was refused. Exit status 2."""

    exit_status = 2
    general_code = "invalid-input"


class PassingFault(ReplenError):
    """A failure that may clear by itself, such as a database that is restarting, and so is worth a retry."""

    general_code = "passing-fault"


class SourceUnreachable(ReplenError):
    """The connection to the source failed, and would for every query."""

    general_code = "source-unreachable"


class PrefectGone(ReplenError):
    """Its server failed in mid-run. End the process at once: on exit, Prefect would try each unsent event for 10 s."""


class NotFound(InvalidInput):
    general_code = "not-found"


class Conflict(ReplenError):
    """What the user saw has changed since. `changes` says how, by recommendation id."""

    general_code = "conflict"

    def __init__(self, message: Message, changes: dict[int, Message] | None = None) -> None:
        super().__init__(message)
        self.changes = changes or {}
