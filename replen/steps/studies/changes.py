"""Reads a what-if's KEY=VALUE pairs, with the checks that a settings file or a products file gets."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from replen import kinds
from replen.errors import InvalidInput
from replen.files.reading import ReadOptions, clean_rows
from replen.inputs.context import Methods
from replen.messages import errors
from replen.settings import Settings
from replen.settings.reference import all_settings

# These say where the data is, what a period is, or how the work is run.
_FIXED_SECTIONS = ("", "company", "files", "source", "write_back", "schedule", "runner", "alerts", "app", "backtest")
_FIXED = ("planning.period", "planning.working_days", "planning.week_start", "planning.timezone", "planning.currency")
_METHODS = {"solver": "solver", "planning.solver": "solver", "forecast": "forecast", "planning.forecast": "forecast"}
_COLUMNS = [name for name in kinds.PRODUCTS.names if name not in ("sku", "location", "replaces", "supplier")]


@dataclass(frozen=True, slots=True)
class Changes:
    settings: Settings
    methods: Methods = field(default_factory=Methods)
    columns: dict[str, Any] = field(default_factory=dict)  # of products


def read_changes(given: Mapping[str, str], settings: Settings) -> Changes:
    """A key is a product column, a setting, or a setting's last part where that is enough. An empty value unsets it."""
    known = [one.name for one in all_settings() if one.section not in _FIXED_SECTIONS and one.name not in _FIXED]
    methods, columns = {}, {}
    for key, value in given.items():
        name = key.strip().lower().replace("-", "_")
        fitting = [one for one in known if one == name or one.partition(".")[2] == name]
        if name in _METHODS:
            chosen = _changed(settings, f"planning.{_METHODS[name]}", key, value).planning
            methods[_METHODS[name]] = getattr(chosen, _METHODS[name])
        elif name in _COLUMNS:
            columns[name] = product_cell(name, key, value)
        elif len(fitting) == 1:
            settings = _changed(settings, fitting[0], key, value)
        else:
            nearest = fitting or difflib.get_close_matches(name, [*_COLUMNS, *known], n=1)
            raise InvalidInput(
                errors.NOT_A_KEY.of(key=key, hint=f" Did you mean {' or '.join(nearest)}?" * bool(nearest))
            )
    return Changes(settings, Methods(**methods), columns)


def _changed(settings: Settings, name: str, key: str, value: str) -> Settings:
    try:
        return settings.changed({name: value.strip() or None})
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        raise InvalidInput(errors.BAD_VALUE.of(key=key, value=value, cause=f"{cause.rstrip('.')}.")) from None


def product_cell(name: str, key: str, value: str) -> Any:
    column = kinds.PRODUCTS.column(name)
    if not value.strip():
        return np.nan if column.is_numeric else pd.NaT if column.type == "date" else ""
    rows = clean_rows(pd.DataFrame({"sku": ["any"], name: value}), kinds.PRODUCTS, ReadOptions(), f"--set {key}")
    if len(rows.bad) or name not in rows.good:
        cause = rows.bad["problem"].iloc[0].partition(": ")[2] if len(rows.bad) else "it cannot be read as that."
        raise InvalidInput(errors.BAD_VALUE.of(key=key, value=value, cause=cause))
    return rows.good[name].iloc[0]
