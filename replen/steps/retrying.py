"""Tries a step again when the database was away for a moment."""

from collections.abc import Callable
from typing import TypeVar

from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from replen.errors import PassingFault
from replen.settings import Settings
from replen.steps.progress import log

Result = TypeVar("Result")
_LONGEST_WAIT_SECONDS = 300


def patiently(settings: Settings, step: Callable[[], Result]) -> Result:
    """Only for a step that is safe to repeat."""
    retrying = Retrying(
        retry=retry_if_exception_type(PassingFault),
        stop=stop_after_attempt(settings.runner.retries + 1),
        wait=wait_exponential(settings.runner.retry_seconds, max=_LONGEST_WAIT_SECONDS),
        before_sleep=_announce,
        reraise=True,
    )
    return retrying(step)


def _announce(state: RetryCallState) -> None:
    assert state.outcome is not None
    log.warning(f"{state.outcome.exception()} Trying again in {state.upcoming_sleep:g} s.")
