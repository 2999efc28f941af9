"""The manual's examples run, and what it names exists."""

import math
import re

import pytest

from docs.generate import pages
from replen.cli.main import replen
from replen.settings.load import load_settings
from replen.settings.reference import all_settings
from tests.support.manual import DOCS, FIRST_PLAN, ROOT, WALK_THROUGHS, blocks, play, play_first_plan
from tests.support.min_max import stocked

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
STALE = "Run `python -m docs.refresh`, and check the sentences around what it changes."


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture(scope="module")
def first_plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual") / "wholesaler"
    return folder, play_first_plan(folder)


def test_the_first_plan_prints_what_its_page_shows(first_plan):
    assert FIRST_PLAN.read_text(encoding="utf-8") == first_plan[1], STALE


@pytest.mark.slow
@pytest.mark.parametrize("page", WALK_THROUGHS, ids=lambda page: page.name)
def test_a_walk_through_runs_and_prints_what_its_page_shows(page, first_plan, tmp_path):
    assert blocks(page, "console") or blocks(page, "sh")
    assert page.read_text(encoding="utf-8") == play(page, tmp_path / "company", first_plan[0]), STALE


def test_the_worked_order_follows_from_the_output_on_its_page():
    page = DOCS / "why-this-quantity.md"
    explained, forecast = (text for _, _, text in blocks(page, "console"))
    sales, safety, stock, on_order, lacking, lot, order = map(int, re.findall(r"   (\d+)$", explained, re.MULTILINE))
    means = [float(mean) for mean in re.findall(r"^TEA-80 +\S+ +(\S+)", forecast, re.MULTILINE)]
    assert round(sum(means)) == sales
    text = " ".join(page.read_text(encoding="utf-8").split())
    for step in (
        f"**{len(means)} working days**",
        f"you get **{sales}**",
        f"safety stock of **{safety}**",
        f"{sales} + {safety} = {sales + safety}. You have {stock} on the shelf, and {on_order} more",
        f"{sales + safety} − {stock + on_order} = **{lacking}**",
        f"{lacking} + {lot - lacking} = **{lot}**",
        f"{math.ceil(lot / 24)} × 24 = **{order}**",
    ):
        assert step in text
    # The page says that the solver's lot is about the classic economic one.
    assert lot - lacking == pytest.approx(math.sqrt(2 * sum(means) / len(means) * 261 * 5 / 0.45), rel=0.03)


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
    ((_, _, statement),) = blocks(DOCS / "sql.md", "sql")
    company.sql(statement)
    assert [line["sku"] for line in company.orders("--approved")] == ["A"] and list(company.quantities()) == ["B"]


def test_the_public_tables_have_the_listed_columns(company):
    company.run("runs")
    rows = re.findall(r"^\| `(replen_\w+)` \|.*\| (`.*`) \|$", (DOCS / "sql.md").read_text("utf-8"), re.M)
    assert len(rows) == 8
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
    for name, rest in re.findall(r"^(?:\$ )?replen ([a-z-]+)([^#\n]*)", "\n".join(typed), re.MULTILINE):
        commands = [command := replen.commands[name], *getattr(command, "commands", {}).values()]
        flags = {flag for one in commands for parameter in one.params for flag in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", rest)) <= flags, name + rest
    settings = list(all_settings())
    sections = "|".join({setting.section for setting in settings} - {"", "tro", "crashing", "assembly_rq"})
    assert set(re.findall(rf"`((?:{sections})\.[a-z_]+)`", text)) <= {setting.name for setting in settings}


def test_the_reference_pages_are_current():
    assert [path.name for path, text in pages().items() if path.read_text(encoding="utf-8") != text] == []
