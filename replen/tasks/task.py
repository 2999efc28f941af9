"""The one way to make a task."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE

from replen.tasks.logs import send_logs_to_run

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def task(run_name: str) -> Callable[[Callable[Parameters, Result]], Task[Parameters, Result]]:
    def make(function: Callable[Parameters, Result]) -> Task[Parameters, Result]:
        @wraps(function)
        def logged(*arguments: Parameters.args, **named: Parameters.kwargs) -> Result:
            send_logs_to_run()
            return function(*arguments, **named)

        # Arguments and results hold arrays and passwords, so Prefect must neither hash nor store them.
        return Task(logged, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)

    return make
