"""The recommendations, and the approved orders that are to be sent. Quick to import and to run."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from replen.db.database import open_database
from replen.db.orders.order_lines import mark_lines_sent, read_approved
from replen.db.results.recommendations import Filter, read_recommendations
from replen.db.results.runs import run_or_current
from replen.errors import InvalidInput
from replen.messages import errors
from replen.records import Page, Paging, Selection
from replen.records.orders import ApprovedLine
from replen.records.recommendations import Recommendation
from replen.records.runs import RunSummary
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions


@dataclass(frozen=True, kw_only=True)
class Recommendations(Page[Recommendation]):
    run: RunSummary


def recommendations(
    settings: Settings,
    selection: Selection,
    *,
    everything: bool = False,
    statuses: Collection[str] = (),
    run_id: int | None = None,
    paging: Paging | None = None,
) -> Recommendations:
    """Most money at risk first. Only those to decide on, unless `everything` or `statuses` ask for more."""
    which = Filter(selection, statuses, undecided=not (everything or statuses))
    with open_database(settings).reading() as connection:
        run = run_or_current(connection, run_id)
        return Recommendations(
            **vars(read_recommendations(connection, run, which, paging or Paging())), run=RunSummary.of(run)
        )


@contextmanager
def sending(settings: Settings, selection: Selection, *, mark_sent: bool = False) -> Iterator[Page[ApprovedLine]]:
    """The approved orders that are to be sent, by supplier. They are marked only once the block has ended well."""
    database = open_database(settings)
    with database.writing() as connection:
        settle_decisions(connection, settings)
        lines = read_approved(connection, selection)
    yield Page(lines, len(lines), sum(line.value or 0 for line in lines))
    if mark_sent:
        with database.writing() as connection:
            mark_lines_sent(connection, [line.reference for line in lines])


class _OfAnItem(Protocol):
    @property
    def sku(self) -> str: ...
    @property
    def location(self) -> str: ...


def refuse_several_locations(found: Iterable[_OfAnItem]) -> None:
    """Money is at stake, so a bare SKU must not reach further than the buyer may think."""
    locations: dict[str, set[str]] = {}
    for record in found:
        locations.setdefault(record.sku, set()).add(record.location)
    for sku, places in locations.items():
        if len(places) > 1:
            raise InvalidInput(errors.AT_SEVERAL_LOCATIONS.of(sku=sku, locations=", ".join(sorted(places))))
