"""One item, and changes to its terms or its forecast."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from replen.kinds import MAX_AMOUNT
from replen.records.orders import OpenLine
from replen.records.recommendations import Breakdown, Recommendation
from replen.records.worksheet import Line, ListedDecision
from replen.steps.buying.item import TERMS, Term, item
from replen.web.access import Buyer, TheSite
from replen.web.api.shapes import Body, Day, Done, Id, Notice, one_of

router = APIRouter(tags=["items"])
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT, allow_inf_nan=False)]
TermName = Annotated[str, one_of(TERMS)]


class ItemAnswer(BaseModel):
    recommendation: Recommendation
    line: Line
    further: list[Line] = Field(description="From other suppliers or locations")
    breakdown: Breakdown | None
    history: dict[date, float]
    outlook: list[dict[str, date | float]]
    open_lines: list[OpenLine]
    terms: list[Term]
    overrides: list[dict[str, Any]]
    promotions: list[dict[str, Any]]
    elsewhere: list[Line]
    decisions: list[ListedDecision]


class NewOverride(Body):
    start_date: Day
    end_date: Day
    quantity: Amount | None = Field(None, description="Demand per period")
    uplift: float | None = Field(None, ge=-1, le=1000, description="0.2 is a fifth more")


class NewValues(Body):
    terms: dict[TermName, Amount | None] = Field({}, description="Product columns. Null empties one")
    override: NewOverride | None = None
    drop_override: Day | None = Field(None, description="The first day of the one to remove")

    def as_change(self) -> Any:
        from replen.steps.buying.item_changes import ItemChange, Override  # It brings in all of planning.

        override = Override(**self.override.model_dump()) if self.override else None
        return ItemChange(self.terms, override, self.drop_override)


class Tried(Done):
    recommended: float = Field(description="By the current plan")
    quantity: float
    reason: str


@router.get("/items/{item_id}")
def read_item(item_id: Id, site: TheSite) -> ItemAnswer:
    """`/lines` finds an item's id."""
    found = item(site.settings, item_id)
    told, ahead = found.explanation, found.explanation.outlook
    series = ("mean", "sigma", "arrivals", "new_order", "stock")
    outlook = [
        {"date": day} | {name: round(float(getattr(ahead, name)[at]), 4) for name in series}
        for at, day in enumerate(ahead.dates if ahead else ())
    ]
    own = {name: getattr(one, name) for one in (told, found) for name in ItemAnswer.model_fields if hasattr(one, name)}
    return ItemAnswer(**own | {"outlook": outlook, "breakdown": told.workings.breakdown})


@router.post("/items/{item_id}/trial")
def try_values(item_id: Id, given: NewValues, site: TheSite, _: Buyer) -> Tried:
    """What the plan would order with these values. Nothing is saved."""
    from replen.steps.buying.item_changes import try_change

    trial = try_change(site.settings, item_id, given.as_change())
    notices = Notice.each(trial.notices)
    return Tried(recommended=trial.recommended, quantity=trial.quantity, reason=trial.reason, notices=notices)


@router.patch("/items/{item_id}")
def save_values(item_id: Id, given: NewValues, site: TheSite, user: Buyer) -> Done:
    """The next plan uses them."""
    from replen.steps.buying.item_changes import save_change

    save_change(site.settings, item_id, given.as_change(), user.name)
    return Done()
