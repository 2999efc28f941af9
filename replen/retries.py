"""Tries work again after a passing fault, with a wait that doubles."""

import logging
from collections.abc import Callable
from typing import TypeVar

from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from replen.errors import PassingFault
from replen.settings.connectors import Send
from replen.settings.operations import Runner
from replen.settings.source import Source

Result = TypeVar("Result")
_LONGEST_WAIT_SECONDS = 300


def with_retries(settings: Runner | Source | Send, work: Callable[[], Result]) -> Result:
    """Only for work that is safe to repeat."""

    def announce(state: RetryCallState) -> None:
        assert state.outcome is not None
        logging.getLogger("replen").warning(f"{state.outcome.exception()} Trying again in {state.upcoming_sleep:g} s.")

    retrying = Retrying(
        retry=retry_if_exception_type(PassingFault),
        stop=stop_after_attempt(settings.retries + 1),
        wait=wait_exponential(settings.retry_seconds, max=_LONGEST_WAIT_SECONDS),
        before_sleep=announce,
        reraise=True,
    )
    return retrying(work)
