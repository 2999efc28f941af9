"""Slows the guessing of passwords."""

import math
import threading
import time
from collections.abc import Callable

_SECONDS = 15 * 60
_MOST = {"name": 5, "address": 30}  # An office shares one address.


class SignInLimit:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._tries: list[tuple[float, dict[str, str]]] = []

    def minutes_to_wait(self, name: str, address: str) -> int:
        """With 0, the try goes ahead. It counts as failed until it is `forgiven`, so that many at once gain nothing."""
        who, now = {"name": name, "address": address}, self._clock()
        with self._lock:
            self._tries = [one for one in self._tries if one[0] > now - _SECONDS]
            for key, most in _MOST.items():
                if len(own := [at for at, other in self._tries if other[key] == who[key]]) >= most:
                    return math.ceil((own[0] + _SECONDS - now) / 60)
            self._tries.append((now, who))
            return 0

    def forgiven(self, name: str) -> None:
        with self._lock:
            self._tries = [one for one in self._tries if one[1]["name"] != name]
