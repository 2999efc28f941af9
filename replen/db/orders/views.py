"""The views, which the migrations define. The code reads them too, so that each of their rules is written once."""

from typing import Any

from sqlalchemy import BigInteger, ColumnClause, Date, DateTime, Double, Integer, TableClause, Text, column, table


def _approved(name: str, *own: ColumnClause[Any]) -> TableClause:
    return table(
        name,
        *(column(name, Text) for name in ("reference", "order_id", "sku", "location", "decided_by")),
        *(column(name, Double) for name in ("quantity", "unit_cost")),
        *(column(name, Date) for name in ("ordered_date", "due_date")),
        column("recommendation_id", BigInteger),
        *own,
    )


approved_orders = _approved(
    "replen_approved_orders", column("supplier", Text), column("currency", Text), column("currency_unit_cost", Double)
)
approved_transfers = _approved("replen_approved_transfers", column("from_location", Text))
open_orders = table("replen_open_orders", column("line_id", Integer), column("outstanding", Double))
outbox_entries = table(
    "replen_outbox",
    *(column(name, Integer) for name in ("outbox_id", "lines", "attempts")),
    *(column(name, Text) for name in ("order_id", "supplier", "location", "state", "erp_number", "cause")),
    *(column(name, Text) for name in ("tried_by", "target", "order_key")),
    column("value", Double),
    column("tried_at", DateTime(timezone=True)),
)
# Each has `refusal`: a code of messages/refusals.py, or null. The first judges a decision alone, without earlier ones.
checked_decisions, pending_decisions = (
    table(name, column("id", Integer), column("recommendation_id", BigInteger), column("refusal", Text))
    for name in ("replen_checked_decisions", "replen_pending_decisions")
)
