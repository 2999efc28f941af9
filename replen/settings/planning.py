"""Settings of the planning step as a whole."""

from collections.abc import Collection
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field, create_model

from replen.kinds import PRODUCTS, WEEKDAYS, Column
from replen.registry import FORECASTS, SOLVERS
from replen.settings.section import Section


def one_of(choices: Collection[str]) -> AfterValidator:
    def check(value: str) -> str:
        if value.strip().lower() not in choices:
            raise ValueError(f"{value!r} is not one of {', '.join(choices)}")
        return value.strip().lower()

    return AfterValidator(check)


def _short_weekday(name: str) -> str:
    full_names = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
    name = name.strip().lower()
    return name[:3] if name in full_names else name


def _split_on_commas(value: Any) -> Any:
    return value.split(",") if isinstance(value, str) else value


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone; use a name such as Europe/London") from None
    return name


Weekday = Annotated[str, AfterValidator(_short_weekday), one_of(WEEKDAYS)]
Weekdays = Annotated[tuple[Weekday, ...], BeforeValidator(_split_on_commas), Field(min_length=1)]


class Planning(Section):
    period: Annotated[Literal["day", "week", "month"], BeforeValidator(lambda name: str(name).strip().lower())] = Field(
        "day", description="day, week or month"
    )
    working_days: Weekdays | None = Field(None, description="Unset: the weekdays on which the history has demand")
    week_start: Weekday = Field("mon", description="The first day of a weekly period")
    timezone: Annotated[str, AfterValidator(_known_zone)] | None = Field(
        None, description="Decides today's date and the date of a timestamp. Unset: this machine's"
    )
    solver: Annotated[str, one_of(SOLVERS)] = Field("auto", description="For products that name none")
    forecast: Annotated[str, one_of(FORECASTS)] = Field("auto", description="For products that name none")
    holding_rate: float = Field(
        0.25, gt=0, le=100, description="Yearly holding cost as a share of `unit_cost`, where `holding_cost` is empty"
    )
    forward_cover_days: float = Field(
        180, gt=0, le=3650, description="Calendar days of demand that supplier rules may buy, with no `max_cover_days`"
    )
    seed: int = Field(0, ge=0, lt=2**32, description="Seeds every random draw, so that runs repeat")
    chunk_size: int = Field(5000, ge=1, description="Items per task. It changes memory use and never a result")
    max_age_days: int = Field(
        7, ge=0, description="A scheduled run stops when demand is missing for more days than this before its period"
    )
    match_days: int = Field(
        7, ge=0, le=366, description="An incoming order with no reference can match an approval up to this much older"
    )
    currency: str | None = Field(None, max_length=12, description="Yours, such as EUR. All totals are in it")


class Company(Section):
    name: str | None = Field(None, description="Who is ordering, as purchase orders show it")
    address: str | None = Field(None, description="Where suppliers send their goods and invoices")
    email: str | None = Field(None, description="Where suppliers confirm an order")


class Limits(Section):
    budget: float | None = Field(None, ge=0, description="Most money to commit to purchases in one period")
    warehouse: float | None = Field(None, ge=0, description="Most stock to hold at one location, in `volume` units")


class Moves(Section):
    allowed: bool = Field(False, description="Suggest a move from a location with excess to one that would buy")
    lead_time_days: float = Field(3, ge=0, le=365, description="Calendar days that a move takes")
    order_cost: float = Field(0, ge=0, description="Fixed cost of moving one line")
    unit_cost: float = Field(0, ge=0, description="Cost of moving one unit")
    keep_days: float = Field(90, ge=0, le=365, description="Calendar days of demand that the sender keeps")


class ServiceByClass(Section):
    a: float | None = Field(
        None, gt=0, lt=1, description="The `service_level` of class A items with no target of their own"
    )
    b: float | None = Field(None, gt=0, lt=1, description="The same for class B")
    c: float | None = Field(None, gt=0, lt=1, description="The same for class C")


class Backtest(Section):
    random_supply: bool = Field(
        True, description="Draw lead times and yields where an item has scenarios, a `yield_sigma` or a record of them"
    )


def _default_field(column: Column) -> tuple[Any, Any]:
    if column.type == "flag":
        return bool | None, Field(None, description=column.meaning)
    if column.type == "choice":
        return Annotated[str, one_of(column.choices)] | None, Field(None, description=column.meaning)
    if not column.is_numeric:
        return str | None, Field(None, description=column.meaning)
    if column.open_range:
        return float | None, Field(None, gt=column.minimum, lt=column.maximum, description=column.meaning)
    return float | None, Field(None, ge=column.minimum, le=column.maximum, description=column.meaning)


_DEFAULT_FIELDS: dict[str, Any] = {
    column.name: _default_field(column)
    for column in PRODUCTS.columns
    if column.name not in (*PRODUCTS.key, "end_date", "replaces", "from_location")
}
Defaults = create_model("Defaults", __base__=Section, __module__=__name__, **_DEFAULT_FIELDS)
