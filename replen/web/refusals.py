"""Errors as HTTP has them."""

from dataclasses import replace

from replen.errors import Conflict, InvalidInput, NotFound, PassingFault, ReplenError
from replen.messages import Message, errors
from replen.messages.app import IN_THE_APP


class Refused(ReplenError):
    def __init__(self, status: int, message: Message) -> None:
        super().__init__(message)
        self.status = status


def status_of(error: ReplenError) -> int:
    if isinstance(error, Refused):
        return error.status
    if isinstance(error, PassingFault) or error.code == errors.DATABASE_FAILED.code:
        return 503
    if isinstance(error, Conflict) or error.code == errors.PAGE_OF_OTHER_RUN.code:
        return 409
    return 404 if isinstance(error, NotFound) else 422 if isinstance(error, InvalidInput) else 409


def worded(message: Message) -> str:
    """For someone who has no terminal."""
    return str(_reworded(message))


def _reworded(message: Message) -> Message:
    values = {name: _reworded(value) for name, value in message.values if isinstance(value, Message)}
    # One that holds another may have taken its code.
    is_borrowed = any(value.code == message.code for value in values.values())
    return replace(
        message, wording=message.wording if is_borrowed else IN_THE_APP.get(message.code, message.wording)
    ).of(**values)
