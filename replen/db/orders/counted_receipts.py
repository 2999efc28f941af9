"""Finds the receipts that a stock snapshot already holds, although they were loaded after it."""

from datetime import date

from sqlalchemy import Connection, bindparam, func, select, update

from replen.db import tables

_lines, _receipts, _stock = tables.purchase_orders, tables.receipts, tables.stock
# A count that falls below this share of what it would hold with the receipt is no evidence of it.
_SHOWN = 0.5


def find_in_snapshots(connection: Connection, load_id: int, day: date) -> None:
    """For the receipts of one load that are undated, or dated on the day of their item's latest snapshot.

    An ERP's stock and orders that come on one day with no plan between them are one export, in whichever order they
    are loaded. Otherwise the snapshot holds a receipt only if it was higher than expected by about as much.
    """
    later = _stock.alias()
    latest = select(func.max(later.c.date)).where(later.c.item_id == _lines.c.item_id).scalar_subquery()
    query = (
        select(*_receipts.c["id", "quantity", "by_hand"], _stock)
        .join(_lines, _lines.c.id == _receipts.c.purchase_order_id)
        .join(_stock, (_stock.c.item_id == _lines.c.item_id) & (_stock.c.date == latest))
        .where(_receipts.c.load_id == load_id, _stock.c.snapshot, _stock.c.load_id < load_id)
        .where((_receipts.c.date == _stock.c.date) | (_receipts.c.date_guessed & (_receipts.c.date > _stock.c.date)))
    )
    last_planned = connection.scalar(select(func.max(tables.runs.c.load_id))) or 0
    held, counts = [], dict[int, dict[str, object]]()
    expected: dict[int, float | None] = {}
    for row in connection.execute(query.order_by(_receipts.c.id)).all():
        before, net = expected.setdefault(row.item_id, row.expected), row.on_hand - row.backorders
        is_shown = before is not None and net - before >= _SHOWN * row.quantity
        if is_shown or (not row.by_hand and row.date == day and row.load_id > last_planned):
            held.append({"which": row.id, "counted_on": row.date})
            expected[row.item_id] = None if before is None else before + row.quantity
            doubtful = before is not None and not is_shown and row.quantity * _SHOWN > max(net, 0)
            counts[row.item_id] = {
                "item": row.item_id,
                "day": row.date,
                "expected": expected[row.item_id],
                "doubtful": doubtful,
            }
    if held:
        connection.execute(update(_receipts).where(_receipts.c.id == bindparam("which")), held)
        same_count = (_stock.c.item_id == bindparam("item")) & (_stock.c.date == bindparam("day"))
        connection.execute(update(_stock).where(same_count), list(counts.values()))
