"""Tells whoever is listening, such as the terminal's progress bar, how far the work has come."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[str, int, int], None]

log = logging.getLogger("replen")
# Not a context variable: Prefect runs flows and tasks in threads of its own.
_listeners: list[Listener] = []


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


@contextmanager
def unreported() -> Iterator[None]:
    """For many small stages that are not worth a line each."""
    listeners, _listeners[:] = list(_listeners), []
    try:
        yield
    finally:
        _listeners[:] = listeners


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """A total of 0 means that the length is unknown."""
    for listener in _listeners:
        listener(stage, done, total)
