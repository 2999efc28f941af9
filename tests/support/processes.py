"""Programs that run beside a test, and waiting for what they do."""

import subprocess
import time
from contextlib import suppress

import psutil

# Only a failing test waits this long, so it can allow for a very busy machine.
PATIENCE = 400


def eventually(look, what, explain=lambda: ""):
    """Returns the first true answer of `look`."""
    deadline, pause = time.monotonic() + PATIENCE, 0.02
    while not (found := look()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}.\n{explain()}"
        time.sleep(pause)
        pause = min(2 * pause, 0.5)
    return found


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Background:
    """Its output goes to `log_file`. Leaving the `with` block ends it, and all that it started."""

    def __init__(self, command, log_file, **options):
        self._log_file, self._descendants = log_file, set()
        with log_file.open("wb") as log:
            self.process = subprocess.Popen(
                [*map(str, command)], stdin=subprocess.DEVNULL, stdout=log, stderr=subprocess.STDOUT, **options
            )

    @property
    def output(self):
        return self._log_file.read_text(encoding="utf-8", errors="replace")

    def descendants(self):
        """Those that still run, including any that have lost their parent since an earlier call."""
        if self.process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                self._descendants.update(psutil.Process(self.process.pid).children(recursive=True))
        return [process for process in self._descendants if is_running(process)]

    def until(self, look, what):
        """Like `eventually`, but fails at once if the program ends."""

        def look_while_running():
            has_ended = self.process.poll() is not None
            found = look()
            assert found or not has_ended, f"It ended before {what}.\n{self.output}"
            return found

        return eventually(look_while_running, what, lambda: self.output)

    def until_it_says(self, text):
        self.until(lambda: text in self.output, repr(text))

    def wait(self):
        return self.process.wait(PATIENCE)

    def kill(self):
        descendants = self.descendants()
        self.process.kill()
        self.wait()
        for process in descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        eventually(lambda: not self.descendants(), "the killed processes to go")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
