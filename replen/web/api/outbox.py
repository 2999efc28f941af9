"""Sending approved orders to the ERP, and what became of them."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from replen.messages import sending
from replen.records import Selection
from replen.records.outbox import OutboxEntry, SendState
from replen.steps.buying.outbox import list_outbox, vouch
from replen.steps.buying.send import Seen, send
from replen.steps.runtime.activity import note_action
from replen.web.access import Buyer, TheSite
from replen.web.api.shapes import Body, ByKey, Chosen, Done, Id, Listed, Notice, Text, listed
from replen.wording import listed as in_words

router = APIRouter(tags=["buying"])


class ToTheErp(Body):
    supplier: Text | None = None
    location: Text | None = None
    up_to: Id = Field(description="The newest decision_id that you saw. With 0, only unconfirmed orders are repeated")
    lines: Id = Field(description="How many lines you saw. With more, it answers 409")


class Outcomes(Done):
    orders: list[OutboxEntry]


class Vouching(Body):
    arrived: bool
    number: Text = Field("", description="The ERP's, if it arrived")


@router.post("/send")
def send_orders(given: ToTheErp, site: TheSite, user: Buyer) -> Outcomes:
    """As `replen send`. It answers 200 also when the ERP refuses an order, so look at each one's `state`."""
    selection = Selection((), given.location, given.supplier)
    result = send(site.settings, selection, user.name, Seen(given.up_to, given.lines))
    sent = [one for one in result.entries if one.state == SendState.SENT]
    said = [
        sending.IN_TROUBLE.of(order=one.order_id, state=one.state, cause=one.cause)
        for one in result.entries
        if one not in sent
    ]
    if sent:
        names = (f"{one.order_id} as {one.erp_number}" if one.erp_number else one.order_id for one in sent)
        said.insert(0, sending.HANDED_OVER.of(orders=in_words(names), target=result.target))
        note_action(site.settings, user.name, said[0])
    return Outcomes(orders=result.entries, notices=Notice.each([*(said or [sending.NOTHING_WAITS]), *result.warnings]))


@router.get("/outbox")
def outbox(
    site: TheSite, selection: Chosen, paging: ByKey, state: Annotated[list[SendState], Query(default_factory=list)]
) -> Listed[OutboxEntry]:
    """Newest first."""
    return listed(list_outbox(site.settings, selection, paging, state))


@router.post("/outbox/{outbox_id}")
def vouch_for(outbox_id: Id, given: Vouching, site: TheSite, user: Buyer) -> Outcomes:
    """Says whether an unconfirmed order is in the ERP. One that is not is to be sent anew."""
    return Outcomes(orders=[vouch(site.settings, outbox_id, user.name, arrived=given.arrived, number=given.number)])
