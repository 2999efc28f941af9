"""Writes the reference pages from the definitions that the program itself uses."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

import click

from replen.cli.main import replen
from replen.kinds import KINDS, Column
from replen.settings.reference import all_settings

_MARK = "<!-- Written by docs/generate.py. -->"
_TYPES = {"share": "share, as 0.95 or 95%", "flag": "yes or no"}


def _table(headers: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *([cell.replace("|", r"\|") for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Results go to standard output, and progress to standard error. The exit status is 0 when done, warnings\n"
        "included, 1 after a failure, and 2 when input is refused. Dates are written as 2026-03-14."
    )
    commands = {
        f"{group} {part}".strip(): own
        for group, one in replen.commands.items()
        for part, own in getattr(one, "commands", {"": one}).items()
    }
    for name, command in commands.items():
        context = click.Context(command, info_name=name)
        yield f"## `{' '.join(['replen', name, *command.collect_usage_pieces(context)[1:]])}`"
        yield " ".join(filter(None, [command.help, command.epilog]))
        options = (parameter for parameter in command.params if isinstance(parameter, click.Option))
        if rows := [[f"`{option.get_help_record(context)[0]}`", option.help] for option in options]:
            yield _table(["Flag", "Meaning"], rows)


def _settings() -> Iterator[str]:
    yield "# Settings"
    yield (
        "Settings come from `replen.toml` in the current folder. A variable such as `REPLEN_TRO__ALPHA` or\n"
        "`REPLEN_DATABASE_URL` beats the file, and a flag beats both. An unknown key is refused, with the nearest one."
    )
    for section, settings in groupby(all_settings(), key=lambda setting: setting.section):
        if section:
            yield f"## `[{section}]`"
        if section == "defaults":
            yield "Any column of [`products`](columns.md#products) but `sku` and `location`, for where it is empty."
            continue
        if section == "source":
            yield "It also takes [a query](source.md) for each kind of import, such as `demand` or `purchase_orders`."
        described = (setting for setting in settings if setting.meaning)
        rows = ([f"`{one.key}`", f"`{one.default}`" if one.default else "", one.meaning] for one in described)
        yield _table(["Key", "Default", "Meaning"], rows)


def _column_row(column: Column) -> list[str]:
    name = f"**`{column.name}`**" if column.required else f"`{column.name}`"
    takes = ", ".join(column.choices) or _TYPES.get(column.type, column.type)
    return [name, takes + ("; 0 is unset" if column.zero_is_unset else ""), column.meaning]


def _columns() -> Iterator[str]:
    yield "# Columns"
    yield (
        "Every kind can come from [a file](files.md) or [a query](source.md). Required columns are bold. A file with\n"
        "some of the optional columns updates only those, and unknown columns are ignored with a note."
    )
    for kind in sorted(KINDS.values(), key=lambda kind: kind.name):
        yield f"## `{kind.name}`"
        yield kind.meaning + (" A load replaces all the rows of each product that it names." if kind.group else "")
        yield _table(["Column", "Takes", "Meaning"], map(_column_row, kind.columns))


def pages() -> dict[Path, str]:
    parts = {"commands.md": _commands(), "settings.md": _settings(), "columns.md": _columns()}
    return {Path(__file__).parent / name: "\n\n".join([_MARK, *texts]) + "\n" for name, texts in parts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
