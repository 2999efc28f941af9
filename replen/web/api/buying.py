"""Recommendations and transfers, the decisions on them, and what is to be sent."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, Self

from fastapi import APIRouter, Query, Response
from pydantic import Field, model_validator

from replen.files.table_files import Table, save_table
from replen.messages.statuses import Status
from replen.records import Selection
from replen.records.orders import Action, ApprovedLine, ApprovedTransfer, Decision, Signature
from replen.records.recommendations import Recommendation, Transfer
from replen.records.worksheet import Line, ListedDecision
from replen.steps.buying import line_decisions, worksheet
from replen.steps.buying.listing_files import save_listing
from replen.steps.buying.orders import recommendations
from replen.steps.buying.transfers import transfers
from replen.steps.runtime.activity import past_decisions
from replen.web.access import Buyer, TheSite
from replen.web.api.shapes import (
    MOST_LINES,
    Body,
    ByKey,
    ByPlace,
    Chosen,
    Day,
    Done,
    Filtered,
    Id,
    Listed,
    Notice,
    Quantity,
    RecommendationId,
    Show,
    Text,
    listed,
)

router = APIRouter(tags=["buying"])
_FILE_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


class OneDecision(Body):
    recommendation_id: RecommendationId
    decision: Literal["approve", "reject"]
    quantity: Quantity | None = Field(None, description="In place of the recommended one")
    snooze_until: Day | None = Field(None, description="With `reject`: recommend nothing before this day")
    force: bool = Field(False, description="Even if the quantity breaks the pack size or the minimum")

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.snooze_until if self.decision == "approve" else self.quantity:
            raise ValueError("a quantity goes with approve, and snooze_until with reject")
        return self


class Decisions(Body):
    decisions: list[OneDecision] = Field(max_length=MOST_LINES)


class Undoing(Body):
    decision_ids: list[Id] = Field(max_length=MOST_LINES)


class Decided(Done):
    decisions: list[ListedDecision]
    repeats: int = Field(description="How many of them stood already")

    @classmethod
    def of(cls, taken: line_decisions.Taken) -> Self:
        return cls(decisions=taken.decisions, repeats=taken.repeats, notices=Notice.each(taken.notices))


class Sending(Body):
    supplier: Text | None = None
    location: Text | None = None
    transfers: bool = False
    up_to: Id = Field(description="The newest decision_id that you saw")
    lines: Id = Field(description="How many lines you saw")


class Sent(Done):
    lines: int


@router.get("/overview")
def overview(site: TheSite) -> worksheet.Overview:
    """Items by status, and what is to be decided and sent by supplier."""
    return worksheet.overview(site.settings)


@router.get("/recommendations")
def list_recommendations(
    site: TheSite,
    selection: Chosen,
    paging: ByKey,
    status: Annotated[list[Status], Query(default_factory=list)],
    everything: Annotated[bool, Query(alias="all")] = False,
) -> Listed[Recommendation]:
    """As `replen orders`: those to decide on, unless `status` or `all` asks for more."""
    return listed(recommendations(site.settings, selection, everything=everything, statuses=status, paging=paging))


@router.get("/transfers")
def list_transfers(site: TheSite, selection: Chosen, paging: ByKey) -> Listed[Transfer]:
    return listed(transfers(site.settings, selection, paging))


@router.get("/lines")
def list_lines(
    site: TheSite,
    which: Filtered,
    window: ByPlace,
    show: Show = "items",
    transfers: bool | None = None,
    run_id: Annotated[Id | None, Query(description="Answers 409 unless this run is still current")] = None,
) -> Listed[Line]:
    """Searched and sorted, with each line's pack size and minimum."""
    which = replace(which, show=show, selection=replace(which.selection, transfers=transfers))
    return listed(worksheet.lines(site.settings, which, window, seen_run=run_id), window)


@router.get("/supplier-order")
def supplier_order(site: TheSite, selection: Chosen, transfers: bool = False) -> worksheet.SupplierOrder:
    """How near a supplier's order is to its minimum and its containers."""
    return worksheet.supplier_order(site.settings, replace(selection, transfers=transfers))


@router.get("/decisions")
def list_decisions(site: TheSite, selection: Chosen, window: ByPlace, standing: bool = False) -> Listed[ListedDecision]:
    """Newest first. The `standing` ones are of this period, snoozed, or still to send."""
    return listed(past_decisions(site.settings, selection, window, standing=standing), window)


@router.post("/decisions")
def decide(given: Decisions, site: TheSite, user: Buyer) -> Decided:
    """All or none. A repeat orders nothing more. It answers 409 if a newer plan or another decision came first."""
    wanted = [
        (one.recommendation_id, Decision(Action(one.decision), one.quantity, one.snooze_until, one.force))
        for one in given.decisions
    ]
    return Decided.of(line_decisions.decide_lines(site.settings, wanted, Signature(user.name)))


@router.post("/decisions/undo")
def undo(given: Undoing, site: TheSite, user: Buyer) -> Decided:
    """All or none, and only until a line is sent."""
    return Decided.of(line_decisions.undo(site.settings, given.decision_ids, user.name))


@router.get("/approved-orders")
def approved_orders(site: TheSite, selection: Chosen, up_to: Id | None = None) -> Listed[ApprovedLine]:
    return listed(line_decisions.approved_up_to(site.settings, selection, up_to))


@router.get("/approved-transfers")
def approved_transfers(site: TheSite, selection: Chosen, up_to: Id | None = None) -> Listed[ApprovedTransfer]:
    return listed(line_decisions.transfers_up_to(site.settings, selection, up_to))


@router.get("/purchase-order", response_class=Response)
def purchase_order(
    site: TheSite,
    selection: Chosen,
    transfers: bool = False,
    up_to: Id | None = None,
    ending: Annotated[Literal["xlsx", "csv"], Query(alias="format")] = "xlsx",
) -> Response:
    """The approved lines as a file. It marks nothing as sent."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"order.{ending}"
        if transfers:
            found = line_decisions.transfers_up_to(site.settings, selection, up_to)
            save_table(path, Table.of_records("Transfers", ApprovedTransfer, found.records), ending)
        else:
            save_listing(line_decisions.approved_up_to(site.settings, selection, up_to), ending, path, site.settings)
        words = f"{'transfers' if transfers else 'order'} {selection.supplier or ''} {site.settings.today()}"
        name = "-".join(re.findall(r"[A-Za-z0-9]+", words))
        headers = {"Content-Disposition": f'attachment; filename="{name}.{ending}"'}
        return Response(path.read_bytes(), media_type=_FILE_TYPES[ending], headers=headers)


@router.post("/sent")
def mark_sent(given: Sending, site: TheSite, user: Buyer) -> Sent:
    """Takes approved lines off the list of those to send. They can no longer be undone."""
    selection = Selection((), given.location, given.supplier, given.transfers)
    return Sent(lines=line_decisions.mark_sent(site.settings, selection, given.up_to, given.lines, user.name))
