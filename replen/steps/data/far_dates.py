"""Sets aside dates that lie far from all the others. One mistyped year would otherwise move every item's present."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Ints
from replen.db import Connection
from replen.db.data.loads import LIVE_DAYS, latest_known_day, planned_day
from replen.db.state import newest_date, oldest_date
from replen.messages import Message, notices
from replen.periods import date_of, day_number
from replen.wording import counted, item_name

# How far past the latest known day a date may lie. A total may be dated at the end of its week or month.
DAYS_AHEAD = {"day": 10, "week": 21, "month": 70}
# Within the past, only a day or two are taken to be mistyped, and only beside a history that is long enough.
_STRAY_DAYS, _HISTORY_DAYS = 2, 10
_WRONG_YEAR, _ANCIENT = 300, 5 * 365


def without_far_dates(
    connection: Connection, kind: kinds.Kind, rows: pd.DataFrame, today: date, period: str
) -> tuple[pd.DataFrame, list[Message]]:
    if kind not in (kinds.PURCHASE_ORDERS, kinds.DEMAND, kinds.AVAILABILITY, kinds.STOCK):
        return rows, []
    latest = latest_known_day(connection, today)
    horizon = pd.Timestamp(latest + timedelta(days=DAYS_AHEAD[period]))
    if kind is kinds.PURCHASE_ORDERS:
        return _without_far_events(rows, horizon)
    if rows.empty or "date" not in rows:
        return rows, []
    said = []
    if kind is kinds.STOCK:
        is_far = rows["date"] > horizon
    else:
        days = np.sort(rows["date"].unique().to_numpy().astype("M8[D]").astype(np.int64))
        first, last = _believed_span(connection, days, today, latest, DAYS_AHEAD[period])
        is_far = ~rows["date"].between(pd.Timestamp(first), pd.Timestamp(last))
        if "quantity" in rows:  # A row of 0 is the way to say that the days up to it are known.
            is_far &= (rows["quantity"] != 0) | (rows["date"] > horizon)
        if not is_far.any() and date_of(days[0]) > horizon.date():
            said.append(notices.ALL_IN_THE_FUTURE.of(day=date_of(days[0])))
    if not is_far.any():
        return rows, said
    one = rows[is_far].iloc[0]
    example = {"item": item_name(one["sku"], one["location"]), "day": one["date"].date()}
    return rows[~is_far], [notices.ROWS_SET_ASIDE.of(rows=counted(int(is_far.sum()), "row"), **example)]


def _believed_span(connection: Connection, days: Ints, today: date, latest: date, ahead: int) -> tuple[date, date]:
    oldest, newest = oldest_date(connection), newest_date(connection)
    now = day_number(latest)
    if newest is None and days[0] > now and len(days) >= _HISTORY_DAYS:
        now = int(days[0])  # A first history may lie wholly in the future.
    jumps = np.flatnonzero(days - np.maximum(np.append(now, days[:-1]), now) > ahead)
    last = int(days[jumps[0]]) - 1 if jumps.size else int(days[-1])

    def is_history(others: Ints) -> bool:
        stored_days = (newest - oldest).days if newest and oldest else 0
        return max(len(others), stored_days) >= _HISTORY_DAYS

    known = [day_number(day) for day in (oldest, newest) if day]
    days, first = days[days <= last], int(days[0])
    for count in range(1, min(_STRAY_DAYS, len(days)) + 1):
        head, later = days[count - 1], np.append(days[count:], known)
        if is_history(days[count:]) and later.min() - head > _ANCIENT:
            first = int(head) + 1
        tail, earlier = days[-count], np.append(days[:-count], known)
        if is_history(days[:-count]) and _has_wrong_year(int(tail), earlier, today, planned_day(connection)):
            last = int(tail) - 1
    return date_of(first), date_of(last)


def _has_wrong_year(day: int, earlier: Ints, today: date, planned: date) -> bool:
    """In an old history: long after the rest, not recent, and among the rest if its year were another."""
    first, last = int(earlier.min()), int(earlier.max())
    is_apart = day - max(last, day_number(planned)) > _WRONG_YEAR and day < day_number(today) - LIVE_DAYS
    return is_apart and (day - first) % 365.25 <= last - first + LIVE_DAYS


def _without_far_events(rows: pd.DataFrame, horizon: pd.Timestamp) -> tuple[pd.DataFrame, list[Message]]:
    """The line is real, so it stays, and what was received by an impossible date has come all the same."""
    said = []
    for name in ("ordered_date", "received_date"):
        if name in rows and (is_far := rows[name] > horizon).any():
            one = rows[is_far].iloc[0]
            dates = counted(int(is_far.sum()), name.replace("_", " "))
            said.append(notices.DATES_SET_ASIDE.of(dates=dates, day=one[name].date(), order=one["order_id"]))
            if name == "received_date":
                totals = rows.reindex(columns=["received_quantity"])["received_quantity"]
                rows = rows.assign(received_quantity=totals.fillna(rows["quantity"].where(is_far)))
            rows = rows.assign(**{name: rows[name].mask(is_far)})
    return rows, said
