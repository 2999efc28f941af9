"""The recommendations, and the approved orders that are to be sent. Quick to import and to run."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Protocol

from replen.db import Connection
from replen.db.database import open_database
from replen.db.orders.order_lines import mark_lines_sent, orders_below_minimum, read_approved
from replen.db.results.recommendations import Filter, read_recommendations
from replen.db.results.runs import run_or_current
from replen.errors import InvalidInput
from replen.messages import Message, errors, notices
from replen.records import Page, Paging, Selection
from replen.records.orders import ApprovedLine
from replen.records.recommendations import Recommendation
from replen.records.runs import RunSummary
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions
from replen.steps.runtime.progress import log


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
    which = Filter(replace(selection, transfers=False), statuses, undecided=not (everything or statuses))
    with open_database(settings).reading() as connection:
        run = run_or_current(connection, run_id)
        return Recommendations(
            **vars(read_recommendations(connection, run, which, paging or Paging())), run=RunSummary.of(run)
        )


@dataclass(frozen=True, kw_only=True)
class ToSend(Page[ApprovedLine]):
    warnings: list[Message]


def not_while_sending(settings: Settings) -> AbstractContextManager[None]:
    """For whoever hands out approved lines, or changes them."""
    return open_database(settings).send_lock(
        on_wait=lambda: log.warning("Waiting for another command to finish sending.")
    )


@contextmanager
def sending(settings: Settings, selection: Selection, *, mark_sent: bool = False) -> Iterator[ToSend]:
    """The approved orders that are to be sent, by supplier. They are marked only once the block has ended well."""
    database = open_database(settings)
    with not_while_sending(settings) if mark_sent else nullcontext():
        with database.writing() as connection:
            settle_decisions(connection, settings)
            lines = read_approved(connection, selection)
            warnings = minimum_warnings(connection, {line.order_id for line in lines})
        yield ToSend(lines, len(lines), round(sum(line.value or 0 for line in lines), 2), warnings=warnings)
        if mark_sent:
            with database.writing() as connection:
                mark_lines_sent(connection, [line.reference for line in lines])


def minimum_warnings(connection: Connection, order_ids: Collection[str]) -> list[Message]:
    return [notices.ORDER_BELOW_MINIMUM.of(**order) for order in orders_below_minimum(connection, order_ids)]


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
