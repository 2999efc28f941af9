"""What a run's log shows in the Prefect UI."""

import logging
from contextlib import suppress

from prefect import get_run_logger
from prefect.exceptions import MissingContextError

from replen.errors import ReplenError
from replen.steps.runtime.progress import log


class _ToRun(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(MissingContextError):
            get_run_logger().log(record.levelno, "%s", record.getMessage())


def _without_traceback(record: logging.LogRecord) -> bool:
    """Our own errors say all that there is to say."""
    if record.exc_info and isinstance(record.exc_info[1], ReplenError):
        record.msg, record.args, record.exc_info = str(record.exc_info[1]), None, None
    return True


def _says_something(record: logging.LogRecord) -> bool:
    """The UI does not show which task a line is from, so this one would only repeat."""
    return record.getMessage() != "Finished in state Completed()"


_TO_RUN = _ToRun()


def send_logs_to_run() -> None:
    """Call in every process that works for a run, Dask's workers included. Calling it again changes nothing."""
    log.setLevel(logging.INFO)
    log.addHandler(_TO_RUN)
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_without_traceback)
    logging.getLogger("prefect.task_runs").addFilter(_says_something)


def tell_ui(text: str, level: int = logging.INFO) -> None:
    """For what a terminal shows as a progress bar or a result."""
    get_run_logger().log(level, "%s", text)
