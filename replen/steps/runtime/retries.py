"""Tries a step again when the database was away for a moment."""

from collections.abc import Callable
from typing import TypeVar

from replen.retries import with_retries
from replen.settings import Settings
from replen.steps.runtime.progress import log

Result = TypeVar("Result")


def patiently(settings: Settings, step: Callable[[], Result]) -> Result:
    """Only for a step that is safe to repeat."""
    return with_retries(step, settings.runner.retries, settings.runner.retry_seconds, log.warning)
