"""What several routes take and return."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Generic, Literal, TypeVar

from fastapi import Depends, Query
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, GetPydanticSchema
from pydantic_core import core_schema

from replen.kinds import FIRST_YEAR, LAST_YEAR, MAX_AMOUNT
from replen.messages import Message
from replen.messages.statuses import Status
from replen.records import Page, Paging, Selection
from replen.records.worksheet import LineFilter, Sort, Window
from replen.web.refusals import worded

Record = TypeVar("Record")
MOST_LINES = 10_000


def _plausible(day: date) -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")
    return day


def one_of(names: Iterable[str]) -> GetPydanticSchema:
    return GetPydanticSchema(lambda *_: core_schema.literal_schema(list(names)))


Day = Annotated[date, AfterValidator(_plausible)]
Text = Annotated[str, Field(max_length=500, pattern=r"^[^\x00]*$")]
Quantity = Annotated[float, Field(gt=0, le=MAX_AMOUNT, allow_inf_nan=False, strict=True)]
Id = Annotated[int, Field(ge=0, lt=2**31)]
RecommendationId = Annotated[int, Field(ge=0, lt=10**16)]
Limit = Annotated[int, Query(ge=1, le=MOST_LINES)]


class Body(BaseModel):
    """A misspelt key must not pass for one that was left out."""

    model_config = ConfigDict(extra="forbid")


class Change(BaseModel):
    recommendation_id: int
    code: str
    message: str


class Notice(BaseModel):
    code: str
    message: str

    @classmethod
    def each(cls, messages: Iterable[Message]) -> list["Notice"]:
        return [cls(code=one.code, message=worded(one)) for one in messages]


class Error(Notice):
    changes: list[Change] = Field([], description="With 409: what became of each line that was named")


class Done(BaseModel):
    notices: list[Notice] = []


class Listed(BaseModel, Generic[Record]):
    items: list[Record]
    next: int | None = Field(description="Give it as `after` for the next page. Null on the last")
    count: int = Field(description="On all pages")
    value: float = Field(description="On all pages")


def listed(page: Page[Record], window: Window | None = None) -> Listed[Record]:
    """With a `window`, a page's key is the number of records before it."""
    end = window.offset + len(page.records) if window else None
    following = page.next if end is None else end if end < page.count else None
    return Listed.model_construct(items=page.records, next=following, count=page.count, value=page.value)


async def _selection(
    supplier: Annotated[Text | None, Query(description="Of a transfer, the location that sends it")] = None,
    location: Text | None = None,
    no_supplier: Annotated[bool, Query(description="Only the lines that have none")] = False,
) -> Selection:
    return Selection((), location, "" if no_supplier else supplier)


async def _window(limit: Limit = 100, after: Id = 0) -> Window:
    return Window(limit, after)


async def _paging(limit: Limit = 100, after: RecommendationId | None = None) -> Paging:
    return Paging(limit, after)


Chosen = Annotated[Selection, Depends(_selection)]
ByPlace = Annotated[Window, Depends(_window)]
ByKey = Annotated[Paging, Depends(_paging)]


async def _line_filter(
    selection: Chosen,
    status: Annotated[list[Status], Query(default_factory=list)],
    q: Annotated[Text, Query(description="Words in the SKU, location, description or supplier")] = "",
    sort: Sort = "money_at_risk",
    reverse: bool = False,
) -> LineFilter:
    return LineFilter(selection, q, tuple(status), sort=sort, reverse=reverse)


Filtered = Annotated[LineFilter, Depends(_line_filter)]
Show = Literal["undecided", "orderable", "items"]
