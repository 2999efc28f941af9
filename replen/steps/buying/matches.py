"""Lists the matches between order lines, and lets the buyer confirm or undo them."""

from collections.abc import Collection

from replen.db.data.loads import BY_HAND, begin_load, reading_day
from replen.db.database import open_database
from replen.db.orders.books import open_books
from replen.db.orders.matches import lines_of_matches, read_matches, sign_matches
from replen.errors import InvalidInput
from replen.messages import errors
from replen.order_book.book import IN_DOUBT, IN_FORCE, Book, Match, MatchState
from replen.order_book.receipts import place_receipts
from replen.records import Page, Paging, Selection
from replen.records.orders import ListedMatch
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions


def list_matches(
    settings: Settings, selection: Selection, paging: Paging, *, everything: bool = False
) -> Page[ListedMatch]:
    """Newest first. Only those in doubt, unless `everything`."""
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        found = read_matches(connection, selection, tuple(MatchState) if everything else IN_DOUBT)
    later = [match for match in found if paging.after is None or match.match_id < paging.after]
    shown = later[: paging.limit]
    return Page(shown, len(found), next=shown[-1].match_id if len(later) > len(shown) else None)


def settle_matches(settings: Settings, *, confirm: Collection[int], undo: Collection[int], by: str) -> None:
    """All or nothing. A confirmed match counts once from now on, and the lines of an undone one each count."""
    from replen.db.orders.erp_receipts import restore_totals  # It brings in pandas.

    with open_database(settings).writing() as connection:
        found, day = lines_of_matches(connection, [*confirm, *undo]), reading_day(connection, settings.today())
        if unknown := {*confirm, *undo} - found.keys():
            raise InvalidInput(errors.NO_SUCH_MATCH.of(match_id=min(unknown)))
        items = {item_id for item_id, _ in found.values()}
        with open_books(connection, items, day, also={line_id for _, line_id in found.values()}) as books:
            for book in books.values():
                for match in [one for one in book.matches if one.id in undo]:
                    book.part(match)
                for match in [one for one in book.matches if one.id in confirm]:
                    _confirm(book, match)
                place_receipts(book, {})
        sign_matches(connection, found.keys(), by)
        restore_totals(connection, items, begin_load(connection, "purchase-orders", BY_HAND, 0, settings.today()), day)


def _confirm(book: Book, match: Match) -> None:
    if match.state not in IN_FORCE:
        match.old = {line: match.old[line] if line.replaced_by else line.status for line in match.old}
        book.enforce(match)
    match.state = MatchState.CONFIRMED
    # What else was suggested for these lines has had its answer.
    book.matches = [
        other
        for other in book.matches
        if other.state != MatchState.SUGGESTED
        or not (other.old.keys() & match.old.keys() or other.new.keys() & match.new.keys())
    ]
