"""The manual's examples run, and what it names exists."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from docs.generate import pages
from replen.cli.main import replen
from replen.settings.load import load_settings
from replen.settings.reference import all_settings
from tests.support.manual import ROOT, blocks
from tests.support.min_max import stocked

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
WALK_THROUGHS = ("first-plan.md", "deciding.md", "backtest.md", "order-book.md")


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", WALK_THROUGHS)
def test_a_walk_through_runs_in_an_empty_folder(name, tmp_path):
    script = "".join(
        f"printf %s {shlex.quote(text)} > {file}\n" if file else text
        for language, file, text in blocks(ROOT / "docs" / name)
        if file or language == "sh"
    )
    assert "replen " in script
    variables = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["sh", "-exc", script], cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pages_with("python")
def test_python_examples_run(page, sqlite_company):
    names = {}
    for _, _, text in blocks(page, "python"):
        exec(compile(text, page.name, "exec"), names)


@pages_with("toml")
def test_example_settings_are_valid(page, tmp_path):
    for text in (text for _, file, text in blocks(page, "toml") if file != "pyproject.toml"):
        (tmp_path / "replen.toml").write_text(text, encoding="utf-8")
        load_settings(tmp_path / "replen.toml")


def test_the_sql_example_approves_the_small_lines(company):
    stocked(company, skus="AB").load("products", "sku,unit_cost\nB,50")
    company.plan()
    ((_, _, statement),) = blocks(ROOT / "docs" / "deciding.md", "sql")
    company.sql(statement)
    assert [line["sku"] for line in company.orders("--approved")] == ["A"] and list(company.quantities()) == ["B"]


def test_the_public_tables_have_the_listed_columns(company):
    company.run("runs")
    rows = re.findall(r"^\| `(replen_\w+)` \|.*\| (`.*`) \|$", (ROOT / "docs" / "deciding.md").read_text("utf-8"), re.M)
    assert len(rows) == 7
    for table, columns in rows:
        assert company.sql(f"select {columns.replace('`', '')} from {table}") == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_flags_and_settings_exist(page):
    text = page.read_text(encoding="utf-8")
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}, anchor
    typed = [*re.findall("`(replen [^`]+)`", text), *(block[2] for block in blocks(page))]
    for name, rest in re.findall(r"^replen ([a-z-]+)([^#\n]*)", "\n".join(typed), re.MULTILINE):
        commands = [command := replen.commands[name], *getattr(command, "commands", {}).values()]
        flags = {flag for one in commands for parameter in one.params for flag in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", rest)) <= flags, name + rest
    settings = list(all_settings())
    sections = "|".join({setting.section for setting in settings} - {"", "tro", "crashing", "assembly_rq"})
    assert set(re.findall(rf"`((?:{sections})\.[a-z_]+)`", text)) <= {setting.name for setting in settings}


def test_the_reference_pages_are_current():
    assert [path.name for path, text in pages().items() if path.read_text(encoding="utf-8") != text] == []
