"""An order line's states, and every move between them. Only an open line is supply."""

from enum import StrEnum


class Origin(StrEnum):
    FILE = "file"
    SOURCE = "source"
    APPROVAL = "approval"


class LineState(StrEnum):
    OPEN = "open"
    CLOSED = "closed"  # the rest will not come
    CANCELLED = "cancelled"
    GONE = "gone"  # a complete list of the ERP's lines lacks it
    REPLACED = "replaced"  # other lines stand for it, and hold its receipts


class Move(StrEnum):
    """The first three are named as an ERP states them."""

    OPEN = "open"
    CLOSE = "closed"
    CANCEL = "cancelled"
    VANISH = "vanish"
    REAPPEAR = "reappear"
    REPLACE = "replace"


class Doubt(StrEnum):
    """Why a line's supply may be wrong, most pressing first. The last three are stored, and the rest derived."""

    MATCH = "match"
    UNMATCHED = "unmatched"
    NEVER_SENT = "never-sent"
    ERP_DIFFERS = "erp-differs"
    FAR_DUE_DATE = "far-due-date"
    OVERDELIVERED = "overdelivered"
    GONE_SINCE_COUNT = "gone-since-count"
    MAY_HAVE_COME = "may-have-come"
    MISSING = "missing"
    FEWER_RECEIVED = "fewer-received"
    REOPENED = "reopened"


_STATED = {Move.OPEN: LineState.OPEN, Move.CLOSE: LineState.CLOSED, Move.CANCEL: LineState.CANCELLED}
_MOVES = {
    LineState.OPEN: _STATED | {Move.VANISH: LineState.GONE, Move.REPLACE: LineState.REPLACED},
    LineState.CLOSED: _STATED | {Move.REPLACE: LineState.REPLACED},
    LineState.CANCELLED: _STATED,
    LineState.GONE: _STATED | {Move.REAPPEAR: LineState.OPEN},
    # Only undoing its match brings it back, so that an old export cannot.
    LineState.REPLACED: {},
}


def after(state: LineState, move: Move) -> LineState:
    """A move that the state does not allow leaves it as it is."""
    return _MOVES[state].get(move, state)


def left_by(move: Move) -> dict[LineState, LineState]:
    """The states that a move changes, and what each becomes."""
    return {state: after(state, move) for state in LineState if after(state, move) != state}
