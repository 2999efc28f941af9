"""Tries database work again after a passing fault, with a wait that doubles."""

from collections.abc import Callable
from typing import TypeVar

from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from replen.errors import PassingFault

Result = TypeVar("Result")
_LONGEST_WAIT_SECONDS = 300


def with_retries(work: Callable[[], Result], retries: int, first_wait: float, warn: Callable[[str], None]) -> Result:
    def announce(state: RetryCallState) -> None:
        assert state.outcome is not None
        warn(f"{state.outcome.exception()} Trying again in {state.upcoming_sleep:g} s.")

    retrying = Retrying(
        retry=retry_if_exception_type(PassingFault),
        stop=stop_after_attempt(retries + 1),
        wait=wait_exponential(first_wait, max=_LONGEST_WAIT_SECONDS),
        before_sleep=announce,
        reraise=True,
    )
    return retrying(work)
