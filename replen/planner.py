"""The planner for notebooks and programs: DataFrames in, and DataFrames out."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from datetime import date
from numbers import Integral
from typing import Any

import pandas as pd

from replen.db.memory import in_memory
from replen.db.results.projections import GROUPS
from replen.errors import InvalidInput
from replen.inputs.context import Methods
from replen.kinds import FIRST_YEAR, KINDS, LAST_YEAR
from replen.records import Paging, Selection
from replen.records.recommendations import RECOMMENDATION_COLUMNS, Transfer
from replen.registry import FORECASTS, SOLVERS, Registry
from replen.settings import Settings
from replen.settings.load import settings_of
from replen.steps.buying.orders import recommendations
from replen.steps.buying.transfers import transfers
from replen.steps.data.import_files import import_frame
from replen.steps.runs.plan import Request, plan
from replen.steps.runtime.progress import log
from replen.steps.runtime.runner import Runner
from replen.steps.studies.backtest import BacktestRequest, backtest_in_full
from replen.steps.studies.forecast import forecast as make_forecast
from replen.steps.studies.project import project, stored_projection
from replen.wording import counted, listed

Day = date | str
_KINDS = {kind.identifier: kind for kind in KINDS.values()}
_OF_DATABASES = ("database_url", "database_password", "source", "write_back")
_NUMBERS = (
    "quantity",
    "unit_cost",
    "value",
    "purchase_quantity",
    "money_at_risk",
    "stock",
    "on_order",
    "need",
    "currency_unit_cost",
)


@dataclass(frozen=True, slots=True)
class Backtest:
    summary: pd.DataFrame  # a row for each solver, with the keys of `backtest --format json`
    items: pd.DataFrame  # as `--items-out` writes them
    orders: pd.DataFrame  # as `--orders-out` writes them


class Planner:
    """Each keyword is an import kind, with `_` for `-`. `settings` holds what a replen.toml would.

    The frames are read and checked once, here. No call changes the planner, so each answers as the command would in a
    new folder. Warnings go to the logger `replen`.
    """

    def __init__(self, *, settings: Mapping[str, Any] | None = None, **frames: pd.DataFrame | None) -> None:
        self._settings = _checked_settings(settings or {})
        for name, frame in frames.items():
            _check_frame(name, frame)
        self.notes: dict[str, list[str]] = {}  # by kind: what `import` says of how it was read
        with in_memory(self._settings) as (stored_in, database):
            for name, kind in _KINDS.items():
                if (frame := frames.get(name)) is not None:
                    imported = import_frame(stored_in, kind, frame)
                    self.notes[name] = [*imported.summary.notes, *map(str, imported.notes)]
                    _warn(f"{name}: {note}" for note in self.notes[name] if note.startswith("Warning"))
            self._content = database.content

    def plan(self, as_of: Day | None = None, *, solver: str | None = None, forecast: str | None = None) -> pd.DataFrame:
        """A row for each item, with the columns of `replen orders --all`. `as_of` is today unless given."""
        methods = Methods(_name(solver, SOLVERS, "solver"), _name(forecast, FORECASTS, "forecast"))
        with self._copy() as settings:
            run = plan(settings, Request(_day(as_of, "as_of"), methods))
            found = recommendations(settings, Selection(), everything=True, run_id=run.run_id)
        _warn(run.warnings)
        lines = pd.DataFrame(map(vars, found.records), columns=RECOMMENDATION_COLUMNS)
        types = {"status": "str", "due_date": "M8[s]", "as_of": "M8[s]"} | dict.fromkeys(_NUMBERS, "float64")
        return lines.assign(status=lines["status"].map(str)).astype(types)

    def transfers(
        self, as_of: Day | None = None, *, solver: str | None = None, forecast: str | None = None
    ) -> pd.DataFrame:
        """With the columns of `replen transfers --all`."""
        methods = Methods(_name(solver, SOLVERS, "solver"), _name(forecast, FORECASTS, "forecast"))
        with self._copy() as settings:
            _warn(plan(settings, Request(_day(as_of, "as_of"), methods)).warnings)
            found = transfers(settings, Selection(), Paging(), everything=True)
        lines = pd.DataFrame(map(vars, found.records), columns=[part.name for part in fields(Transfer)])
        return lines.assign(status=lines["status"].map(str)).astype({"due_date": "M8[s]", "as_of": "M8[s]"})

    def forecast(
        self, as_of: Day | None = None, periods: int | None = None, *, forecast: str | None = None
    ) -> pd.DataFrame:
        """A row for each item and period, with the columns of `replen forecast`."""
        method = _name(forecast, FORECASTS, "forecast")
        with self._copy() as settings:
            found = make_forecast(settings, Selection(), _day(as_of, "as_of"), _whole(periods, "periods"), method)
        _warn(found.warnings)
        return found.rows

    def project(
        self,
        as_of: Day | None = None,
        months: int = 6,
        *,
        by: str = "item",
        solver: str | None = None,
        forecast: str | None = None,
    ) -> pd.DataFrame:
        """With the columns of `replen project`, by item, supplier, category, location or month."""
        if by not in GROUPS:
            raise InvalidInput(f"by is {by!r}, which is not one of {', '.join(GROUPS)}.")
        methods = Methods(_name(solver, SOLVERS, "solver"), _name(forecast, FORECASTS, "forecast"))
        _whole(months, "months")
        with self._copy() as settings:
            project(settings, months, as_of=_day(as_of, "as_of") or settings.today(), methods=methods)
            found = stored_projection(settings, by, Selection())
        _warn(found.warnings)
        return found.rows

    def backtest(
        self,
        start: Day,
        end: Day | None = None,
        *,
        solvers: Sequence[str] = (),
        forecast: str | None = None,
        tune: bool = False,
    ) -> Backtest:
        """Replays the history from `start` to `end`, both included, under each of the solvers."""
        first, named = _day(start, "start"), [solvers] if isinstance(solvers, str) else solvers
        if first is None:
            raise InvalidInput("start must be a date, such as 2026-03-14.")
        names = tuple(filter(None, (_name(solver, SOLVERS, "solver") for solver in named)))
        request = BacktestRequest(
            first, _day(end, "end"), names, _name(forecast, FORECASTS, "forecast"), tune, in_memory=True
        )
        with self._copy() as settings:
            found = backtest_in_full(settings, request, Runner(settings))
        _warn(f"Left out {counted(count, 'item')}: {reason}" for reason, count in found.result["left_out"].items())
        _warn(found.result["warnings"])
        return Backtest(pd.DataFrame(found.result["solvers"]), found.items, found.orders.astype({"date": "M8[s]"}))

    @contextmanager
    def _copy(self) -> Iterator[Settings]:
        with in_memory(self._settings, self._content) as (settings, _):
            yield settings


def _checked_settings(given: Mapping[str, Any]) -> Settings:
    if not isinstance(given, Mapping):
        raise InvalidInput('settings must be a dictionary, such as {"planning": {"period": "week"}}.')
    if refused := [name for name in _OF_DATABASES if name in given or name.replace("_", "-") in given]:
        raise InvalidInput(f"A Planner reads and writes no database. Leave {listed(refused)} out of its settings.")
    return settings_of(given)


def _check_frame(name: str, frame: object) -> None:
    if name not in _KINDS:
        nearest = difflib.get_close_matches(name, _KINDS, n=1)
        hint = f"Did you mean {nearest[0]}?" if nearest else f"The kinds are {listed(sorted(_KINDS), 30)}."
        raise InvalidInput(f"A Planner takes no {name}. {hint}")
    if frame is not None and not isinstance(frame, pd.DataFrame):
        raise InvalidInput(f"{name} must be a pandas DataFrame, and is a {type(frame).__name__}.")


def _day(given: object, name: str) -> date | None:
    if given is None:
        return None
    try:
        day = date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InvalidInput(f"{name} is {given!r}, which is not a date. Write it as 2026-03-14.") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InvalidInput(f"{name} is {day}, which is outside the years {FIRST_YEAR} to {LAST_YEAR}.")
    return day


def _whole(given: int | None, name: str) -> int | None:
    if not isinstance(given, Integral | None):
        raise InvalidInput(f"{name} is {given!r}, which is not a whole number.")
    return given


def _name(given: str | None, registry: Registry, what: str) -> str | None:
    if given is not None and given not in registry:
        raise InvalidInput(f"There is no {what} {given!r}. Choose one of {', '.join(registry)}.")
    return given


def _warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        log.warning("%s", warning)
