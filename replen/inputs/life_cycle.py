"""New products: one that has no stock yet, and one that takes over from an old one."""

from collections import defaultdict
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import CustomerOrders, Floats, History, Ints, Mask, add_note
from replen.db import Connection
from replen.db.data.items import read_items_of
from replen.db.data.life_cycle import replacing_skus, sold_or_counted
from replen.db.data.master_data import read_master_data, with_product_rows
from replen.inputs.context import LoadContext, Successions
from replen.inputs.position import CountedPosition
from replen.inputs.products import Products
from replen.messages import Message, input_notes, refusals
from replen.order_book.states import LineState
from replen.settings import Settings


@dataclass(frozen=True, slots=True)
class Holdings:
    """What some items have, and what is asked of them."""

    counted: CountedPosition
    customer_orders: CustomerOrders
    sold: pd.DataFrame  # row, day and quantity


def never_moved(connection: Connection, products: Products, asked: Mask, context: LoadContext) -> Mask:
    """Those `asked` about that have never been sold, received or counted, and so can have no stock."""
    if not asked.any():
        return asked
    links, lines, receipts = (
        products.links[asked[products.links["row"]]],
        products.orders.lines,
        products.orders.receipts,
    )
    received = lines.index.isin(receipts.loc[receipts["date"] < context.day, "line"])
    # A file may close a line without saying what came.
    received |= (
        (lines["status"] == LineState.CLOSED) & (lines["due_date"] < context.day) & ~lines.index.isin(receipts["line"])
    )
    moved = [*sold_or_counted(connection, links["item_id"].unique(), context.as_of), *lines.loc[received, "item_id"]]
    return asked & ~np.isin(np.arange(len(asked)), links.loc[links["item_id"].isin(moved), "row"])


def read_successions(connection: Connection, settings: Settings) -> Successions | None:
    """Follows each `replaces` back along its chain, at each location. An inactive product takes over nothing."""
    skus = replacing_skus(connection)
    if not skus:
        return None
    stored = read_master_data(connection, kinds.PRODUCTS, "sku", skus)
    replaces = dict(zip(zip(stored["sku"], stored["location"], strict=True), stored["replaces"], strict=True))
    items = with_product_rows(connection, read_items_of(connection, {*skus, *stored["replaces"]}), settings)
    ids = {(sku, at): item for sku, at, item in items[["sku", "location", "id"]].to_numpy(dtype=object)}
    active = items[(items["active"] != 0) & (items["gone"] != 1)].sort_values("sku")

    chains, refused = {}, dict[int, Message]()
    for sku, at in active[["sku", "location"]].to_numpy(dtype=object):
        chain = _chain(sku, at, replaces)
        if chain[-1] in chain[:-1]:
            refused[ids[sku, at]] = refusals.REPLACES_LOOP.of(path=" replaces ".join(chain))
        elif len(chain) > 1:
            chains[sku, at] = chain[1:]
    old = {(sku, at) for (_, at), chain in chains.items() for sku in chain}
    heirs = defaultdict(list)
    for (new, at), chain in chains.items():
        for steps, sku in enumerate(chain, 1):
            if (new, at) not in old and (sku, at) in ids:
                heirs[sku, at].append((new, steps))
    refused |= {ids[item]: refusals.REPLACED.of(new=" and ".join(new for new, _ in its)) for item, its in heirs.items()}
    rows = [
        (ids[new, at], ids[sku, at], sku, 1 / len(its), steps) for (sku, at), its in heirs.items() for new, steps in its
    ]
    handovers = pd.DataFrame(rows, columns=["new_id", "old_id", "old", "share", "steps"]).astype({"new_id": int})

    # A product row without a location makes no item at the old product's locations.
    awaited = {chain[0]: new for (new, at), chain in chains.items() if not at}
    notes = {
        item: input_notes.HEIR_NOT_HERE.of(new=awaited[sku])
        for (sku, at), item in ids.items()
        if sku in awaited and (awaited[sku], at) not in ids
    }
    return Successions(handovers.sort_values(["steps", "old"]), refused, notes)


def _chain(sku: str, location: str, replaces: dict[tuple[str, str], str]) -> list[str]:
    """The product, the one that it replaces, and so on. A loop ends with the first product that comes again."""
    chain = [sku]
    while chain[-1] not in chain[:-1] and (old := replaces.get((chain[-1], location), replaces.get((chain[-1], "")))):
        chain.append(old)
    return chain


def handovers_to(ids: Ints, context: LoadContext) -> pd.DataFrame:
    """Those of `Successions` whose new item is one of `ids`, with its `row`, and the `old_row` among the old ids."""
    if context.successions is None:
        return pd.DataFrame()
    found = context.successions.handovers[context.successions.handovers["new_id"].isin(ids)]
    return found.assign(
        row=np.searchsorted(ids, found["new_id"]), old_row=np.unique(found["old_id"], return_inverse=True)[1]
    )


def with_new_products(counted: CountedPosition, new: Mask, ids: Ints, context: LoadContext) -> CountedPosition:
    """The `new` items count as counted. Also notes the old ones whose new product is missing at their location."""
    notes = dict(counted.notes)
    if context.is_backtest and input_notes.OLD_STOCK_UNKNOWN in notes:
        new = new & ~notes[input_notes.OLD_STOCK_UNKNOWN]  # They get the warm start that the old product would have.
    add_note(notes, input_notes.ASSUMED_NO_STOCK, new)
    for item, note in context.successions.notes.items() if context.successions else ():
        add_note(notes, note, ids == item)
    return counted.replace(has_count=counted.has_count | new, notes=notes)


def taken_over(
    own: Holdings, old: Holdings, handovers: pd.DataFrame, last_day: Floats, history: History, context: LoadContext
) -> Holdings:
    """The new items with the old ones' stock, open orders and customers. `last_day` is each old item's."""
    row, old_row, share = (handovers[name].to_numpy() for name in ("row", "old_row", "share"))
    position, theirs, size = own.counted.position, old.counted.take(old_row), len(own.counted.has_count)

    def total(values: Any) -> Floats:
        return np.bincount(row, values, size).astype(np.float64)

    stock, arrivals = theirs.position.stock * theirs.has_count * share, theirs.position.arrivals * share[:, None]
    supply = np.cumsum(np.column_stack([stock, arrivals]), axis=1)
    usable = np.minimum(supply, _sells_by(last_day[old_row], history.take(row), context)[:, None])
    merged = position.arrivals_over(max(position.arrivals.shape[1], arrivals.shape[1]))
    np.add.at(merged[:, : arrivals.shape[1]], row, np.diff(usable, axis=1))

    is_new, unsold = total(np.ones(len(row))) > 0, total(supply[:, -1] - usable[:, -1])
    unknown, notes = total(~theirs.has_count) > 0, dict(own.counted.notes)
    for names, rows in handovers.groupby("row")["old"].agg(" and ".join).reset_index().groupby("old")["row"]:
        add_note(notes, input_notes.REPLACES.of(old=names), np.isin(np.arange(size), rows))
    add_note(notes, input_notes.SHARES_OLD, total(share < 1) > 0)
    add_note(notes, input_notes.OLD_STOCK_ENDS, unsold > 0)
    add_note(notes, input_notes.OLD_STOCK_UNKNOWN, unknown)
    figures = {
        "old_stock": total(usable[:, 0]),
        "old_on_order": total(usable[:, -1] - usable[:, 0]),
        "old_unsold": unsold,
    }
    counted = own.counted.replace(
        position=position.replace(stock=position.stock + figures["old_stock"], arrivals=merged),
        notes=notes,
        figures=own.counted.figures | {name: np.where(is_new, values, np.nan) for name, values in figures.items()},
    )
    sold = _handed(old.sold, handovers)
    return Holdings(counted, _joined(own.customer_orders, old.customer_orders, handovers), pd.concat([own.sold, sold]))


def _sells_by(last_day: Floats, history: History, context: LoadContext) -> Floats:
    """At the last quarter's rate. Infinite for a product with no last day."""
    calendar = context.calendar
    recent = history.before(context.period).demand[:, -round(calendar.periods_per_year / 4) :]
    rate = np.maximum(np.nansum(recent, axis=1), 0) / np.maximum((~np.isnan(recent)).sum(axis=1), 1)
    periods = calendar.periods_in(np.maximum(last_day + 1 - context.day, 0))
    return np.where(np.isnan(last_day), np.inf, np.round(rate * periods))


def _handed(entries: pd.DataFrame, handovers: pd.DataFrame) -> pd.DataFrame:
    """Entries with an old item's `row` and a `quantity`, as the new items' shares of them."""
    handed = entries.rename(columns={"row": "old_row"}).merge(handovers[["old_row", "row", "share"]])
    return handed.assign(quantity=handed["quantity"] * handed["share"])[entries.columns]


def _joined(own: CustomerOrders, old: CustomerOrders, handovers: pd.DataFrame) -> CustomerOrders:
    names = [part.name for part in fields(CustomerOrders) if part.name != "size"]
    handed = _handed(pd.DataFrame({name: getattr(old, name) for name in names}), handovers)
    return own.replace(**{name: np.concatenate([getattr(own, name), handed[name]]) for name in names})
