"""Odoo's purchase lines and its moves between warehouses, as order lines."""

from datetime import date

import numpy as np
import pandas as pd

from replen.connectors.odoo.catalogue import Catalogue
from replen.connectors.odoo.moves import PENDING, read_moves
from replen.kinds import MAX_CODE_LENGTH
from replen.order_book.matching import references_in
from replen.order_book.states import LineState
from replen.tolerances import DECIMALS

_UNCONFIRMED = ("draft", "sent", "to approve")
_OURS = ("internal", "transit")


def purchase_lines(catalogue: Catalogue, since: date) -> pd.DataFrame:
    """Those that await something, or have changed since. A draft counts, or its need would be ordered again."""
    client, changed = catalogue.client, ("write_date", ">=", f"{since} 00:00:00")
    is_live = ["|", ("state", "in", _UNCONFIRMED), changed]
    wanted = [
        ("product_id.is_storable", "=", True),
        *("|", "|", changed, ("order_id", "any", is_live), ("move_ids", "any", ["|", PENDING, changed])),
    ]
    lines = client.table(
        "purchase.order.line",
        wanted,
        order_id=int,
        product_id=int,
        product_uom_id=int,
        product_qty=float,
        date_planned=str,
    )
    moves = read_moves(
        catalogue, [("purchase_line_id", "any", wanted), ("state", "not in", ("draft", "cancel"))], purchase_line_id=int
    )
    texts = dict.fromkeys(("name", "origin", "state", "create_date", "date_order", "date_approve"), str)
    orders = client.table(
        "purchase.order", [("order_line", "any", wanted)], partner_id=int, picking_type_id=int, **texts
    )
    receiving = client.table("stock.picking.type", default_location_dest_id=int)["default_location_dest_id"]
    orders["location"] = orders["picking_type_id"].map(receiving).map(catalogue.places["location"]).fillna("")
    # What a vendor ships straight to a customer passes through no warehouse.
    lines = lines[lines["product_id"].isin(catalogue.products.index)].join(
        orders[orders["location"] != ""], on="order_id", how="inner"
    )

    # The line's own figures mislead: after a short receipt with no backorder, it still seems to await the rest.
    is_done, comes_in = moves["state"] == "done", (moves["sender"] == "") & (moves["receiver"] != "")
    goes_back = moves["location_dest_id"].map(catalogue.places["usage"]) == "supplier"

    def by_line(which: "pd.Series[bool]", column: str, how: str, empty: float | str) -> pd.Series:
        return moves[which].groupby("purchase_line_id")[column].agg(how).reindex(lines.index).fillna(empty)

    ordered = catalogue.in_stock_units(lines["product_qty"], lines["product_uom_id"], lines["product_id"]).clip(lower=0)
    received = by_line(is_done & comes_in, "units", "sum", 0) - by_line(is_done & goes_back, "units", "sum", 0)
    received, is_draft = received.clip(lower=0), lines["state"].isin(_UNCONFIRMED)
    awaited = (ordered - received).clip(lower=0).where(is_draft, by_line(~is_done & comes_in, "units", "sum", 0))
    # A buyer may put off either the line or its receipt, and Odoo leaves the other as it was.
    planned = catalogue.local_days(lines["date_planned"].where(lines["date_planned"] != "", lines["date_order"]))
    scheduled = by_line(~is_done & comes_in, "day", "min", "").astype("str")
    placed = lines["date_approve"].where((lines["date_approve"] != "") & ~is_draft, lines["create_date"])
    return pd.DataFrame(
        {
            "order_id": lines["name"],
            "line": lines.index.astype("str"),
            "sku": lines["product_id"].map(catalogue.products["sku"]),
            "location": lines["location"],
            "supplier": lines["partner_id"].map(catalogue.vendors["supplier"]),
            "quantity": (received + awaited).where(awaited > 0, ordered).round(DECIMALS),
            "ordered_date": catalogue.local_days(placed),
            "due_date": planned.where(planned > scheduled, scheduled),
            "received_date": by_line(is_done & comes_in, "day", "max", "").where(received > 0, ""),
            "received_quantity": received.round(DECIMALS),
            "status": _states(awaited > 0, received > 0),
            "reference": _our_numbers(lines["origin"]),
            "from_location": "",
        }
    )


def transfers(catalogue: Catalogue, since: date) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As order lines; and the sku, location and quantity of what has yet to leave its sender."""
    elsewhere = [
        term
        for key in catalogue.warehouses.index.tolist()
        for term in ("&", ("location_id.warehouse_id", "=", key), "!", ("location_dest_id.warehouse_id", "=", key))
    ]
    domain = [
        *((f"{end}.usage", "in", _OURS) for end in ("location_id", "location_dest_id")),
        ("state", "!=", "draft"),
        *("|", PENDING, ("write_date", ">=", f"{since} 00:00:00")),
        *["|"] * len(catalogue.warehouses),
        ("location_id.usage", "=", "transit"),
        *elsewhere,
    ]
    moves = read_moves(catalogue, domain, reference=str, origin=str, create_date=str, move_orig_ids=list)
    is_done, is_pending = moves["state"] == "done", ~moves["state"].isin(["done", "cancel"])
    goes_on = (moves["receiver"] != "") | (moves["location_dest_id"].map(catalogue.places["usage"]) == "transit")
    leaving = moves[is_pending & goes_on & (moves["sender"] != "")]
    first_leg = moves["move_orig_ids"].map(lambda ids: ids[0] if ids else 0).map(moves["sender"]).fillna("")
    lines = pd.DataFrame(
        {
            "order_id": moves["reference"].where(moves["reference"] != "", "transfer"),
            "line": moves.index.astype("str"),
            "sku": moves["sku"],
            "location": moves["receiver"],
            "supplier": "",
            "quantity": moves["units"].round(DECIMALS),
            "ordered_date": np.minimum(
                catalogue.local_days(moves["create_date"]).astype(object), moves["day"].astype(object)
            ),
            "due_date": moves["day"],
            "received_date": moves["day"].where(is_done, ""),
            "received_quantity": moves["units"].round(DECIMALS) * is_done,
            "status": _states(is_pending, is_done),
            "reference": _our_numbers(moves["origin"]),
            "from_location": moves["sender"].where(moves["sender"] != "", first_leg),
        }
    )
    return lines[moves["receiver"] != ""], leaving[["sku"]].assign(
        location=leaving["sender"], quantity=leaving["units"]
    )


def count_receipts(catalogue: Catalogue) -> int:
    arrived = [
        ("state", "=", "done"),
        ("location_dest_id.usage", "=", "internal"),
        ("location_id.usage", "in", ("supplier", "transit")),
    ]
    return int(catalogue.client.ask("stock.move", "search_count", domain=arrived))


def _states(is_awaited: "pd.Series[bool]", has_come: "pd.Series[bool]") -> list[str]:
    ended = np.where(has_come, LineState.CLOSED.value, LineState.CANCELLED.value)
    return list(np.where(is_awaited, LineState.OPEN.value, ended).tolist())


def _our_numbers(origins: "pd.Series[str]") -> list[str]:
    """An origin lists every document behind the order, and may be far longer than a code."""
    named = (" ".join(sorted(references_in(text))) for text in origins)
    return [f"{text} "[:MAX_CODE_LENGTH].rpartition(" ")[0] for text in named]
