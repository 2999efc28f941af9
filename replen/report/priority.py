"""Which items matter most. A large catalogue gets detail only for those, so that its page stays quick."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest

from replen.messages.statuses import SURPLUS, URGENT, Status
from replen.report.content import Listed

MOST_CHARTS = 1000
MOST_REASONS = 10_000
MOST_OF_A_STATUS = 2000  # among the items with no order; every order line is listed
EXCEPTIONS = (*URGENT, Status.EXPIRING, Status.WAITING, *SURPLUS, Status.NOT_PLANNED)


def by_priority(lines: Sequence[Listed]) -> list[Listed]:
    """The largest orders, the largest suppliers' lines and the most at risk in each status take turns."""
    orders = [line for line in lines if line.quantity]
    spend: dict[str, float] = defaultdict(float)
    for line in orders:
        spend[line.supplier] += line.value or 0
    by_value = sorted(orders, key=lambda line: -(line.value or 0))
    by_supplier = sorted(orders, key=lambda line: -spend[line.supplier])
    by_status: dict[str, list[Listed]] = {status: [] for status in Status}
    for line in lines:
        by_status[line.status].append(line)
    fine = by_status.pop(Status.FINE)  # These get what room is left.
    in_turn = [line for turn in zip_longest(by_value, by_supplier, *by_status.values()) for line in turn if line]
    return list({line.recommendation_id: line for line in in_turn + fine}.values())
