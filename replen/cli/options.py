"""Arguments that several commands share."""

import getpass
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from replen.kinds import FIRST_YEAR, LAST_YEAR, MAX_AMOUNT
from replen.registry import FORECASTS, SOLVERS, Registry

if TYPE_CHECKING:
    from replen.settings import Settings

Command = TypeVar("Command", bound=Callable[..., Any])


class _Date(click.ParamType[date]):
    name = "date"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        try:
            day = date.fromisoformat(str(value))
        except ValueError:
            self.fail(f"{value!r} is not a date. Write it as 2026-03-14.", param, ctx)
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            self.fail(f"{day} is outside the years {FIRST_YEAR} to {LAST_YEAR}.", param, ctx)
        return day


class _Quantity(click.ParamType[float]):
    name = "n"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        quantity: float = click.FLOAT.convert(value, param, ctx)
        if not 0 < quantity <= MAX_AMOUNT:
            self.fail(f"{value} is not a quantity above 0 and at most {MAX_AMOUNT:,.0f}.", param, ctx)
        return quantity


class _Name(click.ParamType[str]):
    """A choice that looks for installed names only when it meets one, so that --help stays quick."""

    name = "name"

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self.listed = f"One of {', '.join(registry.built_in)}, or one that you installed."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if value not in self._registry:
            self.fail(f"{value!r} is not one of {', '.join(map(repr, self._registry))}.", param, ctx)
        return str(value)

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        return click.Choice(self._registry).shell_complete(ctx, param, incomplete)


DATE, QUANTITY = _Date(), _Quantity()
INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)
SOLVER, FORECAST = _Name(SOLVERS), _Name(FORECASTS)
SOLVER_NAMES = SOLVER.listed

skus = click.argument("skus", nargs=-1, metavar="[SKU]...")
location = click.option("--location", metavar="NAME", help="Only this location.")
by = click.option("--by", metavar="NAME", help="Who decides. Default: your login name.")
day = click.option("--date", "day", type=DATE, help="Default: today, or the plan's --as-of if it had one.")
supplier = click.option("--supplier", metavar="NAME", help="Only this supplier's lines.")
forecast = click.option("--forecast", type=FORECAST, metavar="NAME", help=f"For all items. {FORECAST.listed}")
months = click.option(
    "--months",
    type=click.IntRange(1, 18),
    default=6,
    metavar="N",
    help="Calendar months, from the plan's own. Default: 6.",
)
no_prefect = click.option("--no-prefect", is_flag=True, help="Run the same steps directly, for a quick answer.")


def output_format(*formats: str, default: str | None = "table") -> Callable[[Command], Command]:
    return click.option(
        "--format", "output_format", type=click.Choice(formats), default=default, help="Default: table."
    )


def user_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def settings() -> "Settings":
    from replen.settings.load import load_settings

    return load_settings()
