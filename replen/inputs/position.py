"""Stock and open orders at the start of the plan's date."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints, Items, Mask, Notes, PerItem, Position, add_note
from replen.db import Connection
from replen.db.data.batches import read_batches
from replen.db.data.expected_stock import holds
from replen.db.data.stock import latest_counts
from replen.db.orders.departures import are_counted, read_departures
from replen.db.orders.doubts import read_doubts
from replen.db.orders.purchase_orders import OrderLines, read_order_lines
from replen.db.sql.bulk import day_numbers
from replen.inputs.context import LoadContext
from replen.inputs.expiry import Movements, aged_stock
from replen.inputs.padding import by_period
from replen.inputs.products import Products
from replen.kinds import MAX_LEAD_TIME
from replen.messages import input_notes, supply_notes
from replen.messages.order_book import DOUBTS
from replen.order_book.states import LineState, Origin
from replen.periods import date_of, day_number
from replen.planning.balance import moved_forward

_FARTHEST_ARRIVAL = MAX_LEAD_TIME + 400


@dataclass(frozen=True, slots=True)
class CountedPosition(PerItem):
    position: Position
    has_count: Mask
    overdue: Floats  # units on order that are past their due date
    notes: Notes
    figures: dict[str, Floats]


def load_counts(connection: Connection, products: Products, context: LoadContext) -> pd.DataFrame:
    """Each item's count, with `day` NaN where it has none."""
    ids, size = np.unique(products.links["item_id"].to_numpy()), len(products.rows)
    stored = latest_counts(connection, ids, context.as_of, or_later_snapshot=not context.is_backtest)
    stored = stored.assign(day=day_numbers(stored["date"]), net=stored["on_hand"] - stored["backorders"])
    linked = products.links.merge(stored, how="left", on="item_id")
    counts, products_above = linked.iloc[:size], linked.iloc[size:]
    # Finished goods hold their components, and their backorders wait for them. An older count is no longer true.
    current = products_above[products_above["day"] >= counts["day"].to_numpy()[products_above["row"]]]
    return counts.assign(in_products=np.bincount(current["row"], current["net"] * current["usage"], size))


def oldest_count(counts: pd.DataFrame, context: LoadContext) -> date:
    return date_of(int(np.nanmin(counts["day"].to_numpy(), initial=context.day)))


def counted_position(
    connection: Connection, products: Products, counts: pd.DataFrame, sold: pd.DataFrame, context: LoadContext
) -> CountedPosition:
    size, orders = len(counts), _with_kit_lines(connection, products)
    lines, line_row = orders.lines, orders.lines["row"].to_numpy()
    receipts = orders.receipts.assign(row=line_row[orders.receipts["line"]])
    in_count = _in_count(receipts, counts, context.day)
    dated = receipts[["row", "quantity"]].assign(day=receipts["date"])
    came, left = dated[~in_count & (dated["day"] < context.day)], _departures(connection, products, counts, context)
    sold = sold[(sold["day"] >= counts["day"].to_numpy()[sold["row"]]) & (sold["day"] < context.day)]
    moved = Movements(_batches(connection, products, counts), dated[in_count], came, left, sold)
    stock, expiring, expired = _stock(products.items, counts, moved, context)

    def total(which: "pd.Series[bool]") -> Floats:
        return np.bincount(receipts["line"], receipts["quantity"] * which, len(lines)).astype(np.float64)

    today, later = (
        total(~in_count & (receipts["date"] == context.day)),
        total(~in_count & (receipts["date"] > context.day)),
    )
    received = total(in_count | (receipts["date"] <= context.day))
    placed = _placed(lines, products.items.lead_time[line_row], context)
    # A line that was closed after this date was still open on it.
    is_open = placed & ((lines["status"] == LineState.OPEN).to_numpy() | (later > 0))
    outstanding = np.maximum(lines["quantity"].to_numpy() - received, 0).round(6) * is_open

    calendar, period = context.calendar, context.period
    due = calendar.period_of(lines["due_date"]) - period
    overdue = (due < 0) if calendar.period == "day" else (lines["due_date"] < context.day).to_numpy()
    due = np.where(overdue, 1, np.minimum(due, _FARTHEST_ARRIVAL))
    expected = outstanding * products.items.yield_rate[line_row]
    arrivals = by_period(line_row, due, expected, size, int(due[outstanding > 0].max(initial=0)) + 1)
    arrivals[:, 0] += np.bincount(line_row, today * placed, size)
    # What was sent on today may have come only today.
    sent_today = np.bincount(left["row"], left["quantity"] * (left["day"] >= context.day), size)
    sent_on = np.clip(-stock, 0, np.minimum(sent_today, arrivals[:, 0]))
    stock, arrivals[:, 0] = stock + sent_on, arrivals[:, 0] - sent_on

    is_own = placed & (lines["item_id"] == products.ids[line_row])
    stands = (lines["status"] != LineState.CANCELLED) & lines["replaced_by"].isna()
    placed_now = is_own & stands & (lines["ordered_date"] >= calendar.opening_day(period))
    position = Position.of(stock, arrivals).replace(
        ordered=np.bincount(line_row, lines["quantity"] * placed_now, size).astype(np.float64),
        elapsed=_elapsed(counts, context),
        expiring=expiring,
    )
    late = np.bincount(line_row, outstanding * overdue, size).astype(np.float64)
    notes: Notes = {}
    add_note(notes, input_notes.OVERDUE_ORDERS, late > 0)
    add_note(notes, supply_notes.HAS_EXPIRED, expired > 0)
    add_note(notes, input_notes.LATER_SNAPSHOT, (counts["day"] > context.day).to_numpy())
    in_products = counts["in_products"].to_numpy(dtype=np.float64)
    add_note(notes, input_notes.STOCK_IN_PRODUCTS, in_products != 0)
    is_doubtful = (counts["doubtful"] == 1).to_numpy()
    add_note(notes, input_notes.DOUBTFUL_COUNT, is_doubtful)
    is_guess = ~in_count & (receipts["date_guessed"] == 1) & (counts["snapshot"].to_numpy()[receipts["row"]] == 1)
    add_note(notes, input_notes.UNDATED_RECEIPT, np.bincount(receipts["row"], is_guess, size) > 0)
    if not context.is_backtest and len(lines):
        doubts = read_doubts(connection, context.as_of, context.settings.planning.match_days, products.ids.tolist())
        for doubt, note in DOUBTS.items():
            add_note(notes, note, np.isin(products.ids, [line.item_id for line in doubts if line.doubt == doubt]))
    figures = {
        "overdue": np.where(late > 0, late, np.nan),
        "expired": np.where(expired > 0, expired, np.nan),
        "counted": np.where(is_doubtful, counts["net"], np.nan),
        "expected_count": np.where(is_doubtful, counts["expected"], np.nan),
        "in_products": np.where(in_products != 0, in_products, np.nan),
        "largest_order": _largest_order(lines[is_own], size),
    }
    return CountedPosition(position, counts["day"].notna().to_numpy(), late, notes, figures)


def _with_kit_lines(connection: Connection, products: Products) -> OrderLines:
    """Each item's lines with its `row`, and then those of the products made from it, in its own units."""
    own, links = products.orders, products.links.iloc[len(products.rows) :]
    lines = own.lines.assign(row=np.searchsorted(products.ids, own.lines["item_id"]))
    if links.empty:
        return OrderLines(lines, own.receipts)
    kits = read_order_lines(connection, links["item_id"].unique())
    used = kits.lines.merge(links, on="item_id")
    places = used[["id", "usage"]].rename(columns={"id": "purchase_order_id"}).assign(line=used.index + len(lines))
    came = kits.receipts.drop(columns="line").merge(places, on="purchase_order_id")
    used, came = (part.assign(quantity=part["quantity"] * part["usage"]) for part in (used, came))
    return OrderLines(pd.concat([lines, used], ignore_index=True), pd.concat([own.receipts, came], ignore_index=True))


def _in_count(receipts: pd.DataFrame, counts: pd.DataFrame, day: int) -> "pd.Series[bool]":
    count = counts.iloc[receipts["row"]].set_axis(receipts.index)
    return holds(count.assign(date=count["day"].clip(upper=day)), receipts)


def _departures(connection: Connection, products: Products, counts: pd.DataFrame, context: LoadContext) -> pd.DataFrame:
    """The row, day and quantity of the transfers that have left since each count."""
    if (products.rows["location"] == "").all():
        return pd.DataFrame({"row": np.empty(0, np.int64), "day": np.empty(0, np.int64), "quantity": np.empty(0)})
    left = read_departures(connection, products.ids, oldest_count(counts, context))
    row, day = np.searchsorted(products.ids, left["item_id"]), day_numbers(left["date"])
    count = counts.iloc[row].set_axis(left.index)
    is_past = context.as_of < context.settings.today()
    is_known = (
        day < context.day if context.is_backtest else ~((day > context.day) & is_past) | left["planned_load_id"].notna()
    )
    left = left.assign(row=row, day=day.astype(np.int64))
    return left.loc[~are_counted(count, left) & is_known & count["day"].notna(), ["row", "day", "quantity"]]


def _batches(connection: Connection, products: Products, counts: pd.DataFrame) -> pd.DataFrame:
    found = read_batches(connection, products.ids)
    row = np.searchsorted(products.ids, found["item_id"])
    found = found.assign(row=row, day=day_numbers(found["expiry_date"]))
    return found.iloc[np.flatnonzero(day_numbers(found["date"]) == counts["day"].to_numpy()[row])]


def _stock(
    items: Items, counts: pd.DataFrame, moved: Movements, context: LoadContext
) -> tuple[Floats, Floats | None, Floats]:
    """Also its ages, and what had expired when it was counted."""
    count_day, size = counts["day"].to_numpy(), len(items)
    opening = counts["net"] + counts["in_products"] + counts["demand_included"] * (count_day < context.day)
    counted, parts = opening.fillna(0.0).to_numpy(dtype=np.float64), (moved.received, moved.shipped, moved.sold)
    stock = moved_forward(
        counted,
        row=np.concatenate([part["row"] for part in parts]).astype(np.int64),
        day=np.concatenate([part["day"] for part in parts]).astype(np.int64),
        change=np.concatenate([moved.received["quantity"], -moved.shipped["quantity"], -moved.sold["quantity"]]),
        backorder_fraction=items.backorder_fraction,
        shipped=np.repeat([False, True, False], list(map(len, parts))),
    )
    items = with_dated_stock(items, np.bincount(moved.batches["row"], minlength=size) > 0)
    if not items.expires.any():
        return stock, None, np.zeros(size)
    found = aged_stock(counted, count_day, items, moved, context)
    return np.where(items.expires, found.stock, stock), found.expiring, found.expired


def with_dated_stock(items: Items, is_dated: Mask) -> Items:
    return items.replace(shelf_life=np.where(is_dated & ~items.expires, np.inf, items.shelf_life))


def _placed(lines: pd.DataFrame, lead_time: Ints, context: LoadContext) -> Mask:
    """Which lines had been placed by the plan's date."""
    ordered = lines["ordered_date"].to_numpy()
    if not context.is_backtest:
        is_past = context.as_of < context.settings.today()
        return np.asarray(~((ordered > context.day) & is_past) | (lines["origin"] == Origin.APPROVAL).to_numpy())
    probably = context.calendar.period_of(lines["due_date"]) - lead_time <= context.period
    return np.where(np.isnan(ordered), probably | (lines["first_seen"] <= context.day), ordered < context.day)


def _elapsed(counts: pd.DataFrame, context: LoadContext) -> Floats | None:
    start, end = context.calendar.first_day(context.period + np.arange(2))
    if context.calendar.period == "day" or context.day == start:
        return None
    sold_until = start if context.newest_demand is None else day_number(context.newest_demand) + 1
    if not context.daily_rows and sold_until > start:
        sold_until = context.day  # The period's total so far is in.
    known_until = np.clip(np.fmax(counts["day"].to_numpy(), sold_until), start, context.day)
    return np.asarray((known_until - start) / (end - start))


def _largest_order(lines: pd.DataFrame, size: int) -> Floats:
    """NaN for an item with too few past orders to say what is usual."""
    past = lines[lines["status"] != LineState.CANCELLED].groupby("row")["quantity"]
    return past.max().where(past.count() >= 3).reindex(range(size)).to_numpy(dtype=np.float64)
