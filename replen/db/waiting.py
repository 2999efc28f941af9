"""A wait for a database's lock, which is announced once it has grown long."""

import logging
import time

from replen.messages import errors

_SECONDS_OF_SILENCE = 5


class Waiting:
    def __init__(self, name: str) -> None:
        self._name, self._began, self._is_announced = name, time.monotonic(), False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def pause(self) -> None:
        """Call between two tries."""
        if self.seconds >= _SECONDS_OF_SILENCE and not self._is_announced:
            self._is_announced = True
            logging.getLogger("replen").warning(errors.WAITING_FOR_LOCK.of(name=self._name))
        time.sleep(min(0.002 + self.seconds / 10, 0.1))
