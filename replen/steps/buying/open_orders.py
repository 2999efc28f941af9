"""The order book: what each line still awaits, when it is needed, and what to do about it."""

import threading
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import numpy as np

from replen.db import Connection
from replen.db.actions import order_book_version
from replen.db.data.line_values import line_value
from replen.db.database import open_database
from replen.db.orders.doubts import read_doubts
from replen.db.orders.order_lines import describe_lines, has_other_prices, read_open_lines, received_since
from replen.db.results.outlooks import read_outlook
from replen.db.results.recommendations import read_workings
from replen.db.results.runs import current_run
from replen.messages import Message
from replen.messages import order_book as words
from replen.order_book.states import Origin
from replen.records import Page, Paging, Selection
from replen.records.orders import Advice, OpenLine, OpenOrder
from replen.records.runs import Run
from replen.settings import Settings
from replen.steps.buying.settle import default_day, settle_decisions
from replen.tolerances import DECIMALS
from replen.wording import counted

_MOST_URGENT_FIRST = (Advice.CHASE, Advice.BRING_FORWARD, Advice.SEND, Advice.CANCEL, Advice.PUSH_OUT, Advice.WAIT)
_HALF_A_UNIT = 0.5
_SAFETY_SIGMAS = 2
# Moving an order is worth a call to the supplier only if it would come earlier than this before it is wanted.
_SPARE = timedelta(days=28)


@dataclass(frozen=True, slots=True)
class _Need:
    """Without the line and those due after it. None is not within a year."""

    runs_out: date | None
    runs_low: date | None  # when no more than a safety stock is left


# By run and item, and by the supply that they were worked out for: the needs of the item's lines, by line id.
_Remembered = dict[tuple[Any, ...], dict[int, _Need]]


def open_orders(
    settings: Settings,
    selection: Selection,
    paging: Paging,
    *,
    late: bool = False,
    remembered: _Remembered | None = None,
) -> Page[OpenOrder]:
    """Most urgent first, as of today or of the plan's --as-of. A page's key is a line's id."""
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        run = current_run(connection)
        day, lines = default_day(run, settings.today()), read_open_lines(connection, selection)
        lines = [line for line in lines if not late or line.due_date < day]
        items = {line.item_id for line in lines}
        is_all = selection == Selection() and not late
        supply = lines if is_all else read_open_lines(connection, Selection(), item_ids=items)
        needs = _needs(connection, run, supply, {} if remembered is None else remembered) if run else {}
        products = describe_lines(connection, [line.id for line in lines])
        prices = _prices(connection, settings, lines, products)
        doubts = {one.line_id: one.doubt for one in read_doubts(connection, day, settings.planning.match_days, items)}
    records = []
    for line in lines:
        is_planned_now = run is not None and (line.ordered_date or date.min) >= run.period_start
        advice, reason = _advice(line, needs.get(line.id), products[line.id], day, is_fresh=is_planned_now)
        doubt = str(words.DOUBTS[doubts[line.id]]) if line.id in doubts else ""
        records.append(
            _record(line, needs.get(line.id), products[line.id], prices[line.id], day, (advice, reason, doubt))
        )
    records.sort(key=lambda one: (_MOST_URGENT_FIRST.index(one.action), one.due_date, one.line_id))
    ids = [record.line_id for record in records]
    start = ids.index(paging.after) + 1 if paging.after in ids else 0
    shown, value = records[start:][: paging.limit], round(sum(record.value or 0 for record in records), 2)
    return Page(shown, len(records), value, shown[-1].line_id if start + len(shown) < len(records) else None)


class WholeOrderBook:
    """For a process that is asked again and again. It works out only what has changed."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._lock, self._remembered = settings, threading.Lock(), _Remembered()
        self._version: object = None
        self._lines: list[OpenOrder] = []

    def lines(self) -> list[OpenOrder]:
        with self._lock:
            with open_database(self._settings).reading() as connection:
                version = self._settings.today(), order_book_version(connection)
            if version != self._version:
                found = open_orders(self._settings, Selection(), Paging(), remembered=self._remembered)
                self._version, self._lines = version, found.records
            return self._lines


def _prices(
    connection: Connection, settings: Settings, lines: list[OpenLine], products: dict[int, Any]
) -> dict[int, float | None]:
    """By line id, in our currency. A transfer is not bought, and has none."""
    prices = {line.id: products[line.id].own_cost or products[line.id].unit_cost for line in lines}
    unpriced = [line for line in lines if not (products[line.id].own_cost or line.from_location)]
    if unpriced and has_other_prices(connection):
        from replen.steps.buying.terms import list_prices  # It brings in all of planning.

        prices |= list_prices(connection, settings, unpriced)
    return prices | {line.id: None for line in lines if line.from_location}


def _record(
    line: OpenLine, need: _Need | None, product: Any, price: float | None, day: date, told: tuple[Advice, Message, str]
) -> OpenOrder:
    advice, reason, doubt = told
    return OpenOrder(
        order_id=line.order_id,
        line=line.line,
        reference=line.reference,
        sku=line.sku,
        location=line.location,
        description=product.description or "",
        supplier=line.supplier,
        quantity=line.quantity,
        received_quantity=round(line.quantity - line.outstanding, DECIMALS),
        outstanding=round(line.outstanding, DECIMALS),
        unit_cost=price,
        value=line_value(line.outstanding, price),
        ordered_date=line.ordered_date,
        due_date=line.due_date,
        needed_date=need.runs_out if need else None,
        days_late=max((day - line.due_date).days, 0),
        action=advice,
        reason=str(reason),
        doubt=doubt,
        origin="by-hand" if line.by_hand else line.origin.value,
        line_id=line.id,
        from_location=line.from_location,
    )


def _advice(line: OpenLine, need: _Need | None, product: Any, day: date, *, is_fresh: bool) -> tuple[Advice, Message]:
    """A line that `is_fresh` was ordered on the current plan's own advice, which is not second-guessed."""
    if product.active is False:
        return Advice.CANCEL, words.NO_LONGER_BOUGHT
    if product.end_date and max(line.due_date, day) > product.end_date:
        return Advice.CANCEL, words.COMES_AFTER_END.of(end=product.end_date)
    needed = need.runs_out if need else None
    early = counted((line.due_date - needed).days, "day") if needed and needed < line.due_date > day else ""
    if (
        line.origin == Origin.APPROVAL
        and not line.is_sent
        and line.outstanding == line.quantity
        and line.due_date >= day
    ):
        return Advice.SEND, words.TO_SEND_AT_ONCE.of(needed=needed, days=early) if early else words.TO_SEND
    if need and need.runs_low is None and not is_fresh:
        return Advice.CANCEL, words.LASTS_A_YEAR
    if line.due_date < day:
        late = words.IS_LATE_AND_NEEDED if needed else words.IS_LATE
        return Advice.CHASE, late.of(days=counted((day - line.due_date).days, "day"), needed=needed)
    if early:
        return Advice.BRING_FORWARD, words.RUNS_OUT_BEFORE.of(needed=needed, days=early)
    if need and need.runs_low and need.runs_low > line.due_date + _SPARE and not is_fresh:
        return Advice.PUSH_OUT, words.LASTS_LONG_AFTER.of(low=need.runs_low)
    if needed:
        return Advice.WAIT, words.IN_TIME.of(needed=needed)
    return Advice.WAIT, words.LASTS_A_YEAR if need else words.NOT_KNOWN


def _needs(connection: Connection, run: Run, lines: list[OpenLine], remembered: _Remembered) -> dict[int, _Need]:
    """By line id. Past the stored outlook, the forecast goes on at its average."""
    by_item, calendar, came = defaultdict(list), run.calendar, received_since(connection, run)
    for line in lines:
        by_item[line.item_id].append(line)
    keys = {
        item: (run.id, item, came.get(item), *((line.id, line.outstanding) for line in own))
        for item, own in by_item.items()
    }
    needs = {key: remembered.get(key, {}) for key in keys.values()}
    unknown = [item for item, key in keys.items() if key not in remembered]
    planned = sorted(
        (one for one in read_workings(connection, run.id, unknown).values() if one.due_date),
        key=lambda one: one.outlook or 0,
    )
    first = calendar.period_on(run.as_of)
    for number, group in groupby(planned, key=lambda one: one.outlook or 0):
        members = list(group)
        series = read_outlook(connection, run.id, number, [one.item_id for one in members])
        for one, mean, sigma in zip(members, series.get("mean", ()), series.get("sigma", ()), strict=False):
            lead_time = int(one.lead_time or 0)
            beyond = max(lead_time + round(calendar.periods_per_year) - len(mean), 0)
            demand = np.cumsum(np.append(mean, np.full(beyond, mean[len(mean) // 2 :].mean())))
            safety = _SAFETY_SIGMAS * float(np.linalg.norm(sigma[: lead_time + 1]))
            supply = (one.stock or 0) + came.get(one.item_id, 0)
            for line in by_item[one.item_id]:
                periods = np.searchsorted(demand, [supply + _HALF_A_UNIT, supply + _HALF_A_UNIT - safety])
                days = (
                    max(calendar.start_of(first + ahead), run.as_of) if ahead < len(demand) else None
                    for ahead in periods
                )
                needs[keys[one.item_id]][line.id] = _Need(*days)
                supply += line.outstanding
    remembered.clear()
    remembered |= needs
    return {line: need for own in needs.values() for line, need in own.items()}
