import json
import subprocess
import sys
from datetime import date

import pytest

from replen.settings import Settings

PAPERS = {"tro", "dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic", "assembly-rq"}


@pytest.mark.parametrize("today", [date(2026, 3, 4), date(2026, 12, 26)], ids=["wednesday", "saturday"])
def test_the_demo_shows_every_paper_and_a_binding_capacity(sqlite_company, monkeypatch, today):
    company = sqlite_company
    monkeypatch.setattr(Settings, "today", lambda *_: today)
    answer = company.run("demo", "--no-prefect")
    assert "generated" in answer.out and "Reading" not in answer.err
    assert not (company.folder / "replen.db").exists(), "it must stay out of the configured database"

    monkeypatch.chdir("replen-demo")
    assert {line["solver"] for line in company.orders()} == PAPERS
    foundry = [line for line in company.orders("--all") if line["supplier"] == "FOUNDRY"]
    (capacity,) = (float(row["capacity"]) for row in company.exported("suppliers") if row["supplier"] == "FOUNDRY")
    assert 0.5 * capacity < sum(line["quantity"] for line in foundry) <= capacity
    assert any("Held back" in line["reason"] for line in foundry)
    assert "gap percent" in " ".join(company.run("explain", foundry[0]["sku"]).out.split()), "they are solved jointly"
    assert json.loads(company.run("runs", "--format", "json").out)[0]["status"] == "complete"


def test_the_demo_overwrites_no_folder_of_the_users(sqlite_company):
    sqlite_company.configure("[planning]")
    assert "--folder" in sqlite_company.run("demo", "--folder", ".", "--no-prefect", status=2).err
    assert (sqlite_company.folder / "replen.toml").read_text() == "[planning]"


@pytest.mark.slow
def test_what_is_compiled_ahead_is_what_the_demo_needs(tmp_path):
    script = """
from datetime import date
from replen.cli.main import replen
from replen.planning import compile_ahead as ahead
from replen.settings import Settings
from replen.solvers.tro.engines.dynamic_programme import _solve_all
Settings.today = lambda *_: date(2026, 3, 4)  # On a Friday the demo needs fewer of them.
replen(["demo", "--no-prefect"], standalone_mode=False)
kernels = (ahead.search, ahead.shortages, ahead.exchange_plans, _solve_all)
needed = [kernel.signatures for kernel in kernels]
ahead.compile_ahead()
assert [kernel.signatures for kernel in kernels] == needed and all(len(one) == 1 for one in needed), needed
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
