"""Today, a supplier's order, the items, and the order book."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from replen.messages.statuses import SURPLUS, URGENT, Status
from replen.records import Paging, Selection
from replen.records.orders import Advice
from replen.records.outbox import TROUBLED
from replen.records.worksheet import LineFilter, Window
from replen.report.breakdown_rows import breakdown_rows
from replen.report.content import ItemChart
from replen.report.page_data import chart_data
from replen.steps.buying import worksheet
from replen.steps.buying.item import Item, item
from replen.steps.buying.matches import list_matches
from replen.steps.buying.outbox import list_outbox
from replen.steps.runtime.activity import freshness, past_decisions
from replen.web.access import TheSite
from replen.web.api.order_book import InBook
from replen.web.api.shapes import Filtered, Id
from replen.web.pages.rendering import PAGE_SIZE, OnePage, PageNumber, render, window_of

router = APIRouter()
_ATTENTION, _MOST_IN_VIEW = (*URGENT, Status.EXPIRING), 8
_OUTBOX_IN_VIEW = ((Paging(_MOST_IN_VIEW), ()), (Paging(PAGE_SIZE), TROUBLED))


@router.get("/")
def today(request: Request, site: TheSite, window: OnePage) -> Response:
    fresh = freshness(site.settings)
    if fresh.current is None:
        return RedirectResponse("/data", 303)
    overview = worksheet.overview(site.settings)
    urgent = worksheet.lines(site.settings, LineFilter(statuses=_ATTENTION), Window(_MOST_IN_VIEW))
    groups = {"urgent": _ATTENTION, "surplus": SURPLUS}
    totals = {name: [overview.statuses[one] for one in own if one in overview.statuses] for name, own in groups.items()}
    values = {"fresh": fresh, "overview": overview, "urgent": urgent, "window": window}
    outbox = list_outbox(site.settings, Selection(), Paging(_MOST_IN_VIEW), TROUBLED)
    return render(request, "today.html", **values, outbox=outbox, groups=groups, totals=totals)


@router.get("/orders")
@router.get("/transfers")
def orders(
    request: Request, site: TheSite, which: Filtered, window: OnePage, add: bool = False, decided: PageNumber = 1
) -> Response:
    selection = replace(which.selection, transfers=request.url.path == "/transfers")
    which = replace(which, selection=selection, show="orderable" if add else "undecided")
    lines = worksheet.lines(site.settings, which, window)
    decisions = past_decisions(site.settings, selection, window_of(decided), standing=True)
    order, fresh = worksheet.supplier_order(site.settings, selection), freshness(site.settings)
    asked = {"supplier": selection.supplier, "location": selection.location, "no_supplier": selection.supplier == ""}
    values = {"lines": lines, "decisions": decisions, "order": order, "fresh": fresh, "which": which, "asked": asked}
    recent, troubled = (list_outbox(site.settings, selection, *how).records for how in _OUTBOX_IN_VIEW)
    outbox = [] if selection.transfers else troubled + [one for one in recent if one not in troubled]
    return render(request, "orders.html", **values, outbox=outbox, add=add, window=window, decided=window_of(decided))


@router.get("/items")
def items(request: Request, site: TheSite, which: Filtered, window: OnePage) -> Response:
    return render(
        request, "items.html", lines=worksheet.lines(site.settings, which, window), which=which, window=window
    )


@router.get("/items/{item_id}")
def one_item(request: Request, site: TheSite, item_id: Id) -> Response:
    found = item(site.settings, item_id)
    told, parts = found.explanation, found.explanation.workings.breakdown
    rows = breakdown_rows(parts, told.calendar.period_name) if parts else []
    return render(request, "item.html", item=found, told=told, sum=rows, data=_chart(found))


def _chart(found: Item) -> dict[str, Any]:
    told, line = found.explanation, found.line
    if told.outlook is None:
        return {}
    chart = chart_data(ItemChart(told.history, told.outlook, told.workings.breakdown), told.calendar.period_name)
    return {
        "period": told.calendar.period,
        "past": list(map(str, told.history)),
        "coming": list(map(str, told.outlook.dates)),
        "line": {"sku": line.sku, "location": line.location, "stock": line.stock, "chart": chart},
    }


@router.get("/order-book")
def order_book(request: Request, site: TheSite, which: InBook, window: OnePage) -> Response:
    book = which.page(site, window)
    emails = worksheet.emails(site.settings, {line.supplier for line in book.records})
    matches = list_matches(site.settings, Selection(), Paging(PAGE_SIZE))
    values = {"book": book, "which": which, "window": window, "emails": emails, "matches": matches}
    return render(request, "order_book.html", **values, advice=list(Advice))
