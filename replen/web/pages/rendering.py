"""Fills a template. A page's whole state is in its address."""

import re
from datetime import date, datetime
from typing import Annotated, Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi import Depends, Query, Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from replen.messages.statuses import MEANINGS, Status
from replen.records.worksheet import Window
from replen.web.assets import address_of
from replen.wording import counted, item_name

PAGE_SIZE = 50
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


def window_of(page: int) -> Window:
    return Window(PAGE_SIZE, (page - 1) * PAGE_SIZE)


async def _window(page: PageNumber = 1) -> Window:
    return window_of(page)


OnePage = Annotated[Window, Depends(_window)]


def render(request: Request, template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
    common = {
        "request": request,
        "query": request.query_params,
        "settings": request.app.state.site.settings,
        "user": getattr(request.state, "user", None),
        "has_accounts": getattr(request.state, "has_accounts", False),
        "data": {},
    }
    return HTMLResponse(_templates.get_template(template).render(common | values), status)


def link(path: str, **values: Any) -> str:
    """Without what is None or False."""
    pairs = {name: "true" if value is True else value for name, value in values.items() if value}
    return path + (f"?{urlencode(pairs, doseq=True)}" if pairs else "")


@pass_context
def _here(context: Context, **changes: Any) -> str:
    query = context["query"]
    return link(context["request"].url.path, **{name: query.getlist(name) for name in query} | changes)


@pass_context
def _moment(context: Context, moment: datetime) -> str:
    local = moment.astimezone(ZoneInfo(context["settings"].timezone))
    return f"{_day(local.date())}, {local:%H:%M}"


def _day(value: date | str | None) -> str:
    day = date.fromisoformat(value) if isinstance(value, str) else value
    return f"{day.day} {day:%b %Y}" if day else ""


def _number(value: float | None, decimals: int = 2, *, keep_zeros: bool = False) -> str:
    if value is None:
        return "–"
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")
    return text if keep_zeros or not decimals else text.rstrip("0").rstrip(".")


_templates = Environment(
    loader=PackageLoader("replen.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals |= {
    "asset": address_of,
    "link": link,
    "here": _here,
    "Status": Status,
    "MEANINGS": MEANINGS,
    "PAGE_SIZE": PAGE_SIZE,
}
_templates.filters |= {
    "amount": _number,
    "whole": lambda value: _number(value, 0),
    "money": lambda value: _number(value, keep_zeros=True),
    "plain": lambda value: "" if value is None else f"{value:.12g}",
    "day": _day,
    "with_days": lambda text: re.sub(r"\b\d{4}-\d\d-\d\d\b", lambda found: _day(found[0]), text),
    "moment": _moment,
    "counted": counted,
    "named": lambda line: item_name(line.sku, line.location),
    "label": lambda code: str(code).replace("-", " ").replace("_", " ").capitalize(),
}
