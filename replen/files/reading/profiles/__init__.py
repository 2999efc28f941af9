"""What is known of each system's exports: one TOML file each, in `exports/`. docs/exports.md gives the format."""

import tomllib
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from replen.kinds import KINDS

Effect = Literal["keep", "skip", "sold", "returned", "cancelled", "closed", "unusable", "inactive", "doubt"]


def _alternatives(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split("|"))))


Headers = Annotated[tuple[str, ...], BeforeValidator(_alternatives)]  # "A | B": in order of preference


class _Data(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Rule(_Data):
    """What the cells of one column say about their rows. A pattern matches a whole cell, in any case."""

    column: Headers = ()
    header_pattern: str = ""  # in place of `column`: on the header's letters and digits, in lower case
    kinds: tuple[str, ...] = ()  # empty for all
    cells: dict[Effect, str] = {}  # the first pattern that matches holds
    otherwise: Effect = "keep"  # for any other filled cell
    if_any: str = ""  # the rule holds only if one of the first cells matches this
    if_all: str = ""  # or only if all of them do
    asks: bool = False  # refuse a file with many negative quantities, unless a filter chooses among the values
    sales_are_negative: bool | Literal["perhaps"] = False


class Inherit(_Data):
    """Cells that only the first row of an order or a product fills."""

    within: Headers
    columns: Headers
    first_row_is_no_line: bool = False


class Usage(_Data):
    """How an export is read as one kind."""

    columns: dict[str, Headers] = {}  # none for a name: the export has no such column, whatever its headers suggest
    if_empty: dict[str, Headers] = {}  # the column that stands in for an empty cell
    location_columns: str = ""  # a pattern of the headers that are locations
    lines_in_cell: str = ""  # set if one cell lists an order's lines: a pattern of a `quantity` and a `sku`
    dated_at_end: bool = False  # a count is true at the end of its day or month
    note: str = ""


class Profile(_Data):
    name: str
    found_at: str
    headers: tuple[Headers, ...]  # it has all of these
    lacks: Headers = ()
    stacked_header: bool = False
    sections: str = ""  # set if rows stand under headings: a pattern of the outer ones that name no product
    groups_add_up: Headers = ()  # set if a group's row holds the sum of the rows below it, in this column
    inherit: Inherit | None = None
    rewrite: dict[str, tuple[tuple[str, str], ...]] = {}  # for a column of ours: patterns and their replacements
    rules: tuple[Rule, ...] = ()
    kinds: dict[str, Usage]

    @model_validator(mode="before")
    @classmethod
    def _gather_kinds(cls, data: dict[str, Any]) -> dict[str, Any]:
        rest = {key: value for key, value in data.items() if key not in KINDS}
        return rest | {"kinds": {key: value for key, value in data.items() if key in KINDS}}


@cache
def profiles() -> tuple[Profile, ...]:
    paths = sorted(Path(__file__).with_name("exports").glob("*.toml"))
    return tuple(Profile.model_validate(tomllib.loads(path.read_text("utf-8"))) for path in paths)


@cache
def general_rules() -> Collection[Rule]:
    """The rules for any file. A column takes the first that holds for it."""
    data = tomllib.loads(Path(__file__).with_name("general.toml").read_text("utf-8"))
    return tuple(map(Rule.model_validate, data["rules"]))
