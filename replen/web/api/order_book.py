"""Open order lines, and the matches between them."""

from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Depends
from pydantic import Field

from replen.errors import InvalidInput
from replen.kinds import MAX_AMOUNT
from replen.messages import app
from replen.records import Page, Selection
from replen.records.orders import Advice, ListedMatch, OpenOrder, SeenLine, Signature
from replen.records.worksheet import Window
from replen.steps.buying.amend import Amendment, amend
from replen.steps.buying.matches import list_matches, settle_matches
from replen.steps.buying.receive import cancel, receive
from replen.steps.runtime.activity import note_action
from replen.web.access import Buyer, TheSite
from replen.web.api.shapes import Body, ByKey, ByPlace, Chosen, Day, Done, Id, Listed, Notice, Quantity, Text, listed
from replen.web.site import Site
from replen.wording import counted

router = APIRouter(tags=["order book"])


@dataclass
class BookFilter:
    selection: Chosen
    q: Text = ""
    action: Advice | None = None
    late: bool = False
    sort: Literal["action", "order_id", "sku", "supplier", "due_date", "outstanding", "value"] = "action"
    reverse: bool = False

    def page(self, site: Site, window: Window) -> Page[OpenOrder]:
        found = list(filter(self._holds, site.order_book.lines()))
        if self.sort in ("outstanding", "value"):
            found.sort(key=lambda line: -(getattr(line, self.sort) or 0))
        elif self.sort != "action":
            found.sort(key=lambda line: getattr(line, self.sort))
        shown = (found[::-1] if self.reverse else found)[window.offset :][: window.limit]
        return Page(shown, len(found), round(sum(line.value or 0 for line in found), 2))

    def _holds(self, line: OpenOrder) -> bool:
        text = self.q and f"{line.order_id} {line.sku} {line.location} {line.description} {line.supplier}".casefold()
        return (
            self.selection.supplier in (None, line.supplier)
            and self.selection.location in (None, line.location)
            and self.action in (None, line.action)
            and (line.days_late > 0 or not self.late)
            and all(word in text for word in self.q.casefold().split())
        )


InBook = Annotated[BookFilter, Depends()]


class OnALine(Body):
    outstanding: float = Field(ge=0, le=MAX_AMOUNT, description="As you saw it. Anything else answers 409")


class Receipt(OnALine):
    quantity: Quantity | None = Field(None, description="What came. Default: all")
    date: Day | None = None
    close: bool = Field(False, description="The rest will not come")
    force: bool = Field(False, description="Even if it is far more than was ordered, or looks like a repeat")


class NewTerms(OnALine):
    due_date: Day | None = None
    quantity: Quantity | None = Field(None, description="In all, with what has come")
    force: bool = False


class Verdicts(Body):
    confirm: list[Id] = Field([], max_length=1000, description="Each is one order, and counts once")
    undo: list[Id] = Field([], max_length=1000, description="Each is two orders")


@router.get("/open-orders")
def list_open_orders(site: TheSite, which: InBook, window: ByPlace) -> Listed[OpenOrder]:
    return listed(which.page(site, window), window)


@router.post("/open-orders/{line_id}/receive")
def receive_line(line_id: Id, given: Receipt, site: TheSite, user: Buyer) -> Done:
    seen, signature = SeenLine(line_id, given.outstanding), Signature(user.name, given.date)
    done = receive(
        site.settings, Selection(), signature, order=seen, quantity=given.quantity, close=given.close, force=given.force
    )
    return Done(notices=Notice.each(done.notices))


@router.post("/open-orders/{line_id}/amend")
def amend_line(line_id: Id, given: NewTerms, site: TheSite, user: Buyer) -> Done:
    change = Amendment(SeenLine(line_id, given.outstanding), None, given.due_date, given.quantity, given.force)
    return Done(notices=Notice.each(amend(site.settings, Selection(), change, Signature(user.name)).notices))


@router.post("/open-orders/{line_id}/cancel")
def cancel_line(line_id: Id, given: OnALine, site: TheSite, user: Buyer) -> Done:
    done = cancel(site.settings, Selection(), Signature(user.name), order=SeenLine(line_id, given.outstanding))
    return Done(notices=Notice.each(done.notices))


@router.get("/matches")
def doubtful_matches(site: TheSite, selection: Chosen, paging: ByKey) -> Listed[ListedMatch]:
    return listed(list_matches(site.settings, selection, paging))


@router.post("/matches")
def settle(given: Verdicts, site: TheSite, user: Buyer) -> Done:
    undone = set(given.undo)
    if both := undone.intersection(given.confirm):
        raise InvalidInput(app.BOTH_WAYS.of(match_id=min(both)))
    if given.confirm or undone:
        settle_matches(site.settings, confirm=given.confirm, undo=undone, by=user.name)
        told = app.SETTLED.of(confirmed=counted(len(set(given.confirm)), "pair"), undone=len(undone))
        note_action(site.settings, user.name, told)
    return Done()
