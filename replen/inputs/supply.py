"""The record of past purchase orders, as far as it was known on the plan's date."""

from datetime import date

import numpy as np
import pandas as pd

from replen.db import Connection
from replen.db.orders.purchase_orders import OrderLines, read_newest_of_suppliers
from replen.inputs.context import LoadContext
from replen.order_book.states import LineState, Origin
from replen.periods import Calendar, day_number
from replen.planning.supply_record import LearntSupply, OrderRecord, learn_supply

_LINES_PER_SUPPLIER = 300
_LINES_PER_ITEM = 50
_RECORDED = ("placed", "periods", "received", "late", "yield_share")
_MISTYPED_DAYS, _MISTYPED_TIMES = 300, 10


def supplier_records(connection: Connection, as_of: date, calendar: Calendar) -> pd.DataFrame:
    """The record of each supplier's newest lines. Every chunk learns from the same ones."""
    return _record(
        read_newest_of_suppliers(connection, as_of, _LINES_PER_SUPPLIER), day_number(as_of), calendar, ["supplier"]
    )


def _record(orders: OrderLines, day: int, calendar: Calendar, alike: list[str]) -> pd.DataFrame:
    """A line is compared with those that agree with it in the columns `alike`, all of which are given."""
    lines, receipts = orders.lines, orders.receipts
    if lines.empty:
        return lines[["item_id", "supplier", "order_id"]].assign(**dict.fromkeys(_RECORDED, 0.0))
    earlier = receipts[receipts["date"] < day].groupby("line")
    first_day = earlier["date"].min().reindex(lines.index)
    received = earlier["quantity"].sum().reindex(lines.index, fill_value=0.0)
    guessed = earlier["date_guessed"].max().reindex(lines.index) == 1
    continues = lines.index.isin(receipts.loc[receipts["date"] >= day, "line"])
    is_open = (lines["status"] == LineState.OPEN) | continues
    is_over = ((lines["status"] == LineState.CLOSED) & ~continues & (received > 0)) | (received >= lines["quantity"])

    start, end = lines["ordered_date"], first_day.fillna(day)
    periods = calendar.period_of(end) - calendar.period_of(start.fillna(day))
    periods = np.where(end < start, -1.0, np.where(start.isna() | guessed, np.nan, periods))
    # A mistyped year would lengthen the lead time of all that the supplier sells.
    days = (end - start).where(first_day.notna())
    usual = days.groupby([lines[name] for name in alike]).transform("median")
    periods = np.where((days > _MISTYPED_DAYS) & (days > _MISTYPED_TIMES * usual), np.inf, periods)
    record = lines[["item_id", "supplier", "order_id"]].assign(
        placed=start.fillna(lines["due_date"]),
        periods=periods,
        received=first_day.notna(),
        late=is_open & first_day.isna() & (lines["due_date"] < day),
        yield_share=(received / lines["quantity"]).where(is_over),
    )
    # An approval that no real order has matched may never have been sent, so its lateness teaches nothing.
    unconfirmed = (lines["origin"] == Origin.APPROVAL) & first_day.isna()
    counts = (
        (record["placed"] < day) & (lines["quantity"] > 0) & (lines["status"] != LineState.CANCELLED) & ~unconfirmed
    )
    return record[counts].sort_values(["placed", "order_id", "periods", "yield_share"])


def learnt_supply(rows: pd.DataFrame, orders: OrderLines, context: LoadContext) -> LearntSupply:
    own = _record(orders, context.day, context.calendar, ["item_id", "supplier"])
    own = own.assign(row=np.searchsorted(rows["id"], own["item_id"]))
    present = rows["supplier"].to_numpy()[own["row"]]
    own = own[(own["supplier"] == present) | (own["supplier"] == "") | (present == "")]
    own = own.groupby("row").tail(_LINES_PER_ITEM)

    suppliers = pd.Index(rows["supplier"].unique()).drop("", errors="ignore")
    others = context.supplier_record[context.supplier_record["supplier"].isin(suppliers)]
    both = pd.concat(
        [own.assign(code=-1), others.assign(row=-1, code=suppliers.get_indexer(pd.Index(others["supplier"])))]
    )
    record = OrderRecord(
        item=both["row"].to_numpy(dtype=np.int64),
        supplier=both["code"].to_numpy(dtype=np.int64),
        order=pd.factorize(both["order_id"], sort=True)[0].astype(np.int64),
        periods=both["periods"].to_numpy(dtype=np.float64),
        received=both["received"].to_numpy(dtype=bool),
        late=both["late"].to_numpy(dtype=bool),
        yield_share=both["yield_share"].to_numpy(dtype=np.float64),
    )
    return learn_supply(record, suppliers.get_indexer(pd.Index(rows["supplier"])).astype(np.int64), context.settings)
