"""Results to standard output; progress and logs to standard error. Users' text is never markup or a control code."""

import io
import logging
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, TextIO

import click

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_NARROWEST_CUT = 14  # Less of a text says nothing.


def printable(text: str, *, keep_lines: bool = False) -> str:
    text = _CONTROL.sub(" ", text)
    return text if keep_lines else text.replace("\n", " ")


def say(text: str = "") -> None:
    click.echo(_encodable(printable(text)))


def note(text: str) -> None:
    click.echo(printable(text), err=True)


def utf8_output() -> TextIO:
    """Standard output for data, which must not change with the terminal's code page."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    return sys.stdout


def _encodable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, errors="replace").decode(encoding)


def number(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return ""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}"


def width() -> int:
    return shutil.get_terminal_size((160, 40)).columns


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[Any]], *, right: Sequence[str] = (), cut: Sequence[str] = ()
) -> None:
    """Columns that are empty throughout are left out, and those in `cut` give way, in that order, to fit a line."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[_encodable(printable("" if cell is None else str(cell))) for cell in row] for row in rows]
    shown = [at for at in range(len(headers)) if any(row[at] for row in cells)]
    widths = {at: max(Text(text).cell_len for text in (headers[at], *(row[at] for row in cells))) for at in shown}
    whole = dict(widths)
    for at in (at for name in cut for at in shown if headers[at] == name):
        widths[at] -= max(sum(widths.values()) + 2 * len(widths) - 2 - width(), 0)
        if widths[at] < min(whole[at], _NARROWEST_CUT):
            del widths[at]
    table = Table(box=None, pad_edge=False, header_style="bold")
    for at, size in widths.items():
        table.add_column(
            Text(headers[at]), justify="right" if headers[at] in right else "left", no_wrap=True, width=size
        )
    for row in cells:
        table.add_row(*(Text(row[at]) for at in widths))
    Console(width=sum(widths.values()) + 2 * len(widths), highlight=False).print(table)


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Written to sys.stderr as it is now, which a progress bar replaces so as to stay below the text.
        print(
            printable(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()), file=sys.stderr
        )


@contextmanager
def showing_progress() -> Iterator[None]:
    """A progress bar on a terminal, and a line for each stage elsewhere."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    from replen.steps.runtime.progress import listening, log

    console, stages = Console(stderr=True), set[str]()
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal)

    def show(stage: str, done: int, total: int) -> None:
        if stage not in stages:
            stages.add(stage)
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(printable(stage), total=total or None)
            if not console.is_terminal:
                note(f"{stage}...")
        for task in bar.task_ids:
            bar.update(task, completed=done)

    handler = _ToStandardError()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        with bar if console.is_terminal else nullcontext(), listening(show):
            yield
    finally:
        log.removeHandler(handler)
