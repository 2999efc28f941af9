"""Runs the services of docker-compose.yml as local processes, with the commands and variables that it gives them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.postgres import free_port, postgres_programs
from tests.support.processes import PATIENCE, Background

ROOT = Path(__file__).parents[2]
_HOSTS = re.compile(r"(?<=[/@])(postgres|prefect|dask-scheduler)(?=:\d)|0\.0\.0\.0")
_PORTS = re.compile(r"(?:^|(?<=127\.0\.0\.1:)|(?<=, ))(5432|4200|8000|8080|8786|8790)\b")


def compose_config(folder, variables):
    """What `docker-compose config` makes of the file, when .env is the example with these lines added."""
    shutil.copy(ROOT / "docker-compose.yml", folder)
    added = "".join(f"{name}='{value}'\n" for name, value in variables.items())
    (folder / ".env").write_text((ROOT / ".env.example").read_text() + added)
    return subprocess.run(
        ["docker-compose", "--profile", "*", "config", "--format", "json"],
        cwd=folder,
        env={"PATH": os.environ["PATH"], "HOME": str(folder)},
        capture_output=True,
        text=True,
    )


class LocalCompose:
    """Each host becomes loopback, each port a free one, and /data a folder for each service."""

    def __init__(self, folder, variables, postgres, stack):
        checked = compose_config(folder, variables)
        assert checked.returncode == 0, checked.stderr
        self.services, self.folder, self._stack = json.loads(checked.stdout)["services"], folder, stack
        self.ports = {"5432": postgres.port, "4200": free_port(), "8000": free_port(), "8786": free_port()}
        self.running, self._checks = {}, {}

    def start(self, service, name=None):
        name = name or service
        given, home = self.services[service], self.folder / name
        home.mkdir()
        local = self._translator(home)
        environment = os.environ | {"HOME": str(home), "no_proxy": "127.0.0.1"}
        environment.pop("REPLEN_DATABASE_URL", None)
        environment |= {key: local(value) for key, value in given["environment"].items()}
        if "healthcheck" in given:
            self._checks[name] = _command(given["healthcheck"]["test"][1:], local)
        command = _command(given["command"], local)
        self.running[name] = self._stack.enter_context(
            Background(command, self.folder / f"{name}.log", cwd=home, env=environment)
        )
        return self.running[name]

    def wait_until_healthy(self, name):
        self.running[name].until(lambda: _passes(self._checks[name]), f"{name} to be healthy")

    def postgres_is_healthy(self):
        program, *arguments = map(self._translator(self.folder), self.services["postgres"]["healthcheck"]["test"][1:])
        return _passes([postgres_programs() / program, *arguments])

    def _translator(self, home):
        ports = self.ports | {"8080": free_port(), "8790": free_port()}

        def local(text):
            text = _PORTS.sub(lambda found: str(ports[found[0]]), _HOSTS.sub("127.0.0.1", text))
            return str(home) + text.removeprefix("/data") if text.startswith("/data") else text

        return local


def _command(words, local):
    return [Path(sys.executable).with_name(words[0]), *map(local, words[1:])]


def _passes(check):
    unproxied = os.environ | {"no_proxy": "127.0.0.1"}
    return subprocess.run(check, capture_output=True, timeout=PATIENCE, env=unproxied).returncode == 0
