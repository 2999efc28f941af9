import json
import re
import shutil

import pytest

from tests.support.compose import ROOT, compose_config
from tests.support.needs import need

PASSWORDS = {"DATABASE_PASSWORD": "one", "UI_PASSWORD": "two"}


@pytest.fixture(autouse=True)
def compose_is_installed():
    need(shutil.which("docker-compose"), "docker-compose is not installed")


@pytest.mark.parametrize("missing", PASSWORDS)
def test_there_is_no_default_password(tmp_path, missing):
    checked = compose_config(tmp_path, {name: value for name, value in PASSWORDS.items() if name != missing})
    assert checked.returncode != 0 and f"Set {missing} in .env" in checked.stderr


def test_services_are_checked_pinned_not_root_and_reachable_on_loopback_only(tmp_path):
    services = json.loads(compose_config(tmp_path, PASSWORDS).stdout)["services"]
    assert {name: service.get("profiles") for name, service in services.items()} == {
        "postgres": None,
        "prefect": None,
        "planner": None,
        "app": None,
        "dask-scheduler": ["dask"],
        "dask-worker": ["dask"],
        "demo": ["demo"],
    }
    assert [name for name, service in services.items() if "healthcheck" not in service] == ["demo"]
    assert {name for name, service in services.items() if "volumes" in service} == {
        "postgres",
        "prefect",
        "planner",
        "app",
    }
    published = {(name, port["host_ip"]) for name, service in services.items() for port in service.get("ports", [])}
    assert published == {(name, "127.0.0.1") for name in ("postgres", "prefect", "app")}

    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.match(r"postgres:\d+\.\d+", services["postgres"]["image"]) and services["postgres"]["user"] == "postgres"
    assert re.search(r"^FROM python:\d+\.\d+\.\d+", dockerfile, re.M) and "\nUSER replen\n" in dockerfile
    copied = {path for paths in re.findall(r"^COPY (.+) \S+$", dockerfile, re.M) for path in paths.split()}
    let_in = {path.rstrip("/") for path in re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.M)}
    assert copied == let_in and all((ROOT / path).exists() for path in copied)


def test_no_service_has_a_password_that_every_postgresql_connection_would_use(tmp_path):
    services = json.loads(compose_config(tmp_path, PASSWORDS).stdout)["services"]
    assert [name for name, service in services.items() if "PGPASSWORD" in service["environment"]] == []
