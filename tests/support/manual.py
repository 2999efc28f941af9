"""Reads the examples in the manual, and plays its walk-throughs."""

import io
import os
import re
import shlex
import shutil
import sys
import textwrap
from contextlib import chdir, nullcontext, redirect_stderr, redirect_stdout
from datetime import date
from itertools import groupby
from pathlib import Path
from unittest.mock import patch

import openpyxl

from replen.cli.main import main
from replen.db.database import close_databases
from replen.settings import Settings

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
EXAMPLE = DOCS / "examples" / "wholesaler"
MORNING = date(2026, 3, 2)
FIRST_PLAN = DOCS / "first-plan.md"
# Each starts where the first plan ends, unless it makes a folder with `init` or `demo`.
WALK_THROUGHS = [
    DOCS / f"{name}.md"
    for name in (
        *("monthly-totals", "excel", "why-this-quantity", "terms", "chasing", "promotions", "new-products"),
        *("chain", "fresh-food", "months-ahead", "proving-it", "monthly-review", "deciding"),
    )
]
_BLOCK = re.compile(r'^```(\w*)(?: title="(\S+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
_WIDTH, _GAP = 110, "..."


def blocks(page, language=None):
    """Each fenced block's language, the name of the file that it stands for if any, and its text."""
    return [block for block in _BLOCK.findall(page.read_text(encoding="utf-8")) if language in (None, block[0])]


def that_morning():
    return patch.object(Settings, "today", lambda *_: MORNING)


def play_first_plan(folder):
    shutil.copytree(EXAMPLE, folder)
    return _play(FIRST_PLAN.read_text(encoding="utf-8"), folder)


def play(page, folder, first_plan):
    """The page as it should read. `first_plan` is the folder that `play_first_plan` left."""
    text = page.read_text(encoding="utf-8")
    if starts := re.search(r"^(?:\$ )?replen (init|demo)", text, re.MULTILINE):
        folder.mkdir()
    else:
        shutil.copytree(first_plan, folder)
    # Only the demo is dated by the clock. The other pages must print the same on whichever day they are read.
    with that_morning() if starts and starts[1] == "demo" else nullcontext():
        return _play(text, folder)


def _play(text, folder):
    with chdir(folder), patch.dict(os.environ, COLUMNS=str(_WIDTH)):
        try:
            return _BLOCK.sub(_play_block, text)
        finally:
            close_databases()


def _play_block(block):
    """Writes a block that has a title, runs one of `sh`, and gives one of `console` the output of its commands."""
    language, file, text = block.groups()
    if file and (EXAMPLE / file).exists() and Path("sales.csv").exists():  # The start of one of the wholesaler's files.
        text = "".join(Path(file).read_text(encoding="utf-8").splitlines(keepends=True)[: text.count("\n")])
    elif file:
        Path(file).write_text(text, encoding="utf-8")
    elif language == "sh":
        for command in text.splitlines():
            run(command)
    elif language == "console":
        turns = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)
        text = "".join(
            f"$ {command}\n{_abridged(run(command, is_refused=shown.startswith('Error')), shown)}\n"
            for command, shown in turns
        )
    return f"{block[0].splitlines()[0]}\n{text}```"


def run(command, *, is_refused=False):
    """What a terminal is left showing: no progress, and long lines folded."""
    words = shlex.split(command, comments=True)
    if words[0] == "cd":
        close_databases()
        return os.chdir(words[1])
    if words[1:3] == ["approve", "--from"]:
        _fill_in(words[3])
    screen, status = io.StringIO(), 0
    with patch.object(sys, "argv", words), redirect_stdout(screen), redirect_stderr(screen):
        try:
            main()
        except SystemExit as stop:
            status = stop.code
    assert status == (2 if is_refused else 0), f"{command}\n{screen.getvalue()}"
    lines = (line.rstrip() for line in screen.getvalue().splitlines() if not line.endswith("..."))
    return "\n".join(textwrap.fill(line, _WIDTH + 12, break_on_hyphens=False) for line in lines).strip("\n")


def _abridged(output, shown):
    """Where the page has a paragraph of dots, it keeps only the paragraphs whose first words it shows."""
    wanted = shown.strip("\n").split("\n\n")
    if _GAP not in wanted:
        return output
    starts = [paragraph.split()[0] for paragraph in wanted if paragraph != _GAP]
    kept = [paragraph if paragraph.split()[0] in starts else _GAP for paragraph in output.split("\n\n")]
    assert set(kept) != {_GAP}, output
    return "\n\n".join(paragraph for paragraph, _ in groupby(kept))


def _fill_in(workbook):
    """Types what the table in excel.md tells the buyer to."""
    typed = re.findall(r"^\| ([A-Z0-9-]+) \| (\d+) \| (\w+) \|$", (DOCS / "excel.md").read_text("utf-8"), re.MULTILINE)
    cells = {sku: {"quantity": int(quantity), "decision": decision} for sku, quantity, decision in typed}
    book = openpyxl.load_workbook(workbook)
    for sheet in book:
        names = [cell.value for cell in sheet[1]]
        for row in sheet.iter_rows(min_row=2):
            for name, value in cells.get(row[names.index("sku")].value, {}).items():
                row[names.index(name)].value = value
    book.save(workbook)
