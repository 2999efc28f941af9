"""The first tables, and the two public views."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

CODE = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

RECOMMENDATIONS = """
create view replen_recommendations as
select l.recommendation_id, l.run_id, r.as_of, i.sku, i.location, l.supplier, l.quantity, l.due_date, l.solver,
       l.status, l.reason, l.need, l.unit_cost, l.quantity * l.unit_cost as value, l.money_at_risk
from replen_runs r
join replen_lines l on l.run_id = r.id
join replen_items i on i.id = l.item_id
where r.is_current and l.quantity > 0
  and not exists (
    select 1 from replen_decisions d
    where d.recommendation_id = l.recommendation_id and coalesce(d.outcome, 'done') = 'done')
"""

# The second half shows an approval made with plain SQL at once, before replen has made it a purchase order.
APPROVED_ORDERS = """
create view replen_approved_orders as
select p.reference, p.order_id, i.sku, i.location, p.supplier, p.quantity, p.ordered_date, p.due_date,
       p.unit_cost, d.recommendation_id, d.decided_by
from replen_purchase_orders p
join replen_items i on i.id = p.item_id
join replen_decisions d on d.purchase_order_id = p.id and d.decision = 'approve'
where p.origin = 'approval' and p.status = 'open' and p.sent_at is null
  and not exists (select 1 from replen_receipts c where c.purchase_order_id = p.id)
union all
select 'RP-' || d.id, null, i.sku, i.location, l.supplier, coalesce(d.quantity, l.quantity),
       coalesce(d.decided_on, r.as_of), l.due_date, l.unit_cost, d.recommendation_id, d.decided_by
from replen_decisions d
join replen_runs r on r.is_current
join replen_lines l on l.run_id = r.id and l.item_id = d.recommendation_id - r.id * cast(100000000 as bigint)
join replen_items i on i.id = l.item_id
where d.outcome is null and d.decision = 'approve' and l.quantity > 0
  and coalesce(d.quantity, l.quantity) >= l.moq
  and abs(coalesce(d.quantity, l.quantity) / l.pack_size - round(coalesce(d.quantity, l.quantity) / l.pack_size)) < 1e-6
  and not exists (
    select 1 from replen_decisions e
    where e.recommendation_id = d.recommendation_id and e.id < d.id and e.decision = 'approve'
      and coalesce(e.outcome, 'done') = 'done')
"""


def upgrade() -> None:
    op.create_table(
        "replen_availability",
        sa.Column("item_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("in_stock", sa.Double(), nullable=False),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("item_id", "date"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "replen_backtest_items",
        sa.Column("backtest_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("solver", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("item_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordering", sa.Double()),
        sa.Column("holding", sa.Double()),
        sa.Column("shortage", sa.Double()),
        sa.Column("total", sa.Double()),
        sa.Column("purchases", sa.Double()),
        sa.Column("fill_rate", sa.Double()),
        sa.Column("service_level", sa.Double()),
        sa.Column("cycle_service_level", sa.Double()),
        sa.Column("mean_stock_value", sa.Double()),
        sa.Column("orders", sa.Double()),
        sa.PrimaryKeyConstraint("backtest_id", "solver", "item_id"),
    )
    op.create_table(
        "replen_backtests",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "replen_bills_of_materials",
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("component", CODE, autoincrement=False, nullable=False),
        sa.Column("usage", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("sku", "location", "component"),
    )
    op.create_index("replen_bills_of_materials_by_component", "replen_bills_of_materials", ["component"])
    op.create_table(
        "replen_capacities",
        sa.Column("supplier", CODE, autoincrement=False, nullable=False),
        sa.Column("start_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("end_date", sa.Date()),
        sa.Column("capacity", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("supplier", "start_date"),
    )
    op.create_table(
        "replen_crashing_options",
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("part", CODE, autoincrement=False, nullable=False),
        sa.Column("normal_days", sa.Double()),
        sa.Column("minimum_days", sa.Double()),
        sa.Column("cost_per_day", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("sku", "location", "part"),
    )
    op.create_table(
        "replen_customer_orders",
        sa.Column("order_id", CODE, autoincrement=False, nullable=False),
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Double()),
        sa.Column("ordered_date", sa.Date()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("order_id", "sku", "location", "date"),
    )
    op.create_index("replen_customer_orders_by_sku", "replen_customer_orders", ["sku"])
    op.create_table(
        "replen_decisions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("recommendation_id", sa.BigInteger()),
        sa.Column("decision", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Double()),
        sa.Column("snooze_until", sa.Date()),
        sa.Column("decided_on", sa.Date()),
        sa.Column("decided_by", sa.Text(), server_default="sql", nullable=False),
        sa.Column("decided_at", sa.DateTime(timezone=True), server_default=sa.func.current_timestamp(), nullable=False),
        sa.Column("outcome", sa.Text()),
        sa.Column("remark", sa.Text()),
        sa.Column("item_id", sa.Integer()),
        sa.Column("purchase_order_id", sa.Integer()),
        sa.CheckConstraint("decision in ('approve', 'reject', 'receive', 'cancel')", name="replen_decisions_decision"),
        sa.CheckConstraint(
            "coalesce(date(decided_on) = decided_on, decided_on is null) and date(decided_at) is not null "
            "and coalesce(date(snooze_until) = snooze_until, snooze_until is null)",
            name="replen_decisions_dates",
        ),
        sa.CheckConstraint("quantity > 0 and quantity <= 1e12", name="replen_decisions_quantity"),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_index("replen_decisions_by_item_id", "replen_decisions", ["item_id"])
    op.create_index("replen_decisions_by_outcome", "replen_decisions", ["outcome"])
    op.create_index("replen_decisions_by_purchase_order_id", "replen_decisions", ["purchase_order_id"])
    op.create_index("replen_decisions_by_recommendation_id", "replen_decisions", ["recommendation_id"])
    op.create_table(
        "replen_demand",
        sa.Column("item_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Double(), nullable=False),
        sa.Column("excluded", sa.Double(), server_default="0", nullable=False),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("item_id", "date"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "replen_faults",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("sku", CODE, nullable=False),
        sa.Column("location", CODE, nullable=False),
        sa.Column("supplier", CODE, nullable=False),
        sa.Column("problem", sa.Text(), nullable=False),
    )
    op.create_table(
        "replen_forecast_overrides",
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("start_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("end_date", sa.Date()),
        sa.Column("quantity", sa.Double()),
        sa.Column("uplift", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("sku", "location", "start_date"),
    )
    op.create_table(
        "replen_items",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("sku", CODE, nullable=False),
        sa.Column("location", CODE, nullable=False),
        sa.Column("seed", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("sku", "location", name="replen_items_key"),
    )
    op.create_index("replen_items_by_seed", "replen_items", ["seed"])
    op.create_table(
        "replen_lead_time_scenarios",
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("lead_time", sa.Double(), autoincrement=False, nullable=False),
        sa.Column("probability", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("sku", "location", "lead_time"),
    )
    op.create_table(
        "replen_lines",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("item_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("recommendation_id", sa.BigInteger(), nullable=False),
        sa.Column("supplier", CODE, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Double(), nullable=False),
        sa.Column("need", sa.Double()),
        sa.Column("due_date", sa.Date()),
        sa.Column("lead_time", sa.Double()),
        sa.Column("unit_cost", sa.Double()),
        sa.Column("pack_size", sa.Double()),
        sa.Column("moq", sa.Double()),
        sa.Column("stock", sa.Double()),
        sa.Column("on_order", sa.Double()),
        sa.Column("forecast_mean", sa.Double()),
        sa.Column("money_at_risk", sa.Double(), nullable=False),
        sa.Column("yearly_value", sa.Double(), nullable=False),
        sa.Column("xyz", sa.Text(), nullable=False),
        sa.Column("solver", sa.Text(), nullable=False),
        sa.Column("forecast", sa.Text(), nullable=False),
        sa.Column("review_due", sa.Date()),
        sa.Column("next_review", sa.Date()),
        sa.Column("outlook", sa.Integer()),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("rules", sa.Text(), nullable=False),
        sa.Column("assumed", sa.Text(), nullable=False),
        sa.Column("figures", sa.Text()),
        sa.PrimaryKeyConstraint("run_id", "item_id"),
    )
    op.create_table(
        "replen_loads",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("rows", sa.BigInteger(), nullable=False),
        sa.Column("loaded_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "replen_outlooks",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("arrays", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("run_id", "number"),
    )
    op.create_table(
        "replen_price_breaks",
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("quantity", sa.Double(), autoincrement=False, nullable=False),
        sa.Column("unit_cost", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("sku", "location", "quantity"),
    )
    op.create_table(
        "replen_products",
        sa.Column("sku", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("description", sa.Text()),
        sa.Column("supplier", CODE),
        sa.Column("lead_time", sa.Double()),
        sa.Column("lead_time_days", sa.Double()),
        sa.Column("unit_cost", sa.Double()),
        sa.Column("order_cost", sa.Double()),
        sa.Column("holding_cost", sa.Double()),
        sa.Column("shortage_cost", sa.Double()),
        sa.Column("backorder_fraction", sa.Double()),
        sa.Column("service_level", sa.Double()),
        sa.Column("fill_rate", sa.Double()),
        sa.Column("moq", sa.Double()),
        sa.Column("pack_size", sa.Double()),
        sa.Column("min_stock", sa.Double()),
        sa.Column("max_stock", sa.Double()),
        sa.Column("solver", sa.Text()),
        sa.Column("forecast", sa.Text()),
        sa.Column("active", sa.Boolean()),
        sa.Column("stocked", sa.Boolean()),
        sa.Column("like_sku", CODE),
        sa.Column("volume", sa.Double()),
        sa.Column("supplier_sku", CODE),
        sa.Column("purchase_unit", sa.Text()),
        sa.Column("purchase_unit_size", sa.Double()),
        sa.Column("yield_rate", sa.Double()),
        sa.Column("yield_sigma", sa.Double()),
        sa.Column("backorder_cost", sa.Double()),
        sa.Column("supplier_setup_cost", sa.Double()),
        sa.Column("supplier_holding_cost", sa.Double()),
        sa.Column("lead_time_exponent", sa.Double()),
        sa.Column("lead_time_lot", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("gone", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("sku", "location"),
    )
    op.create_table(
        "replen_purchase_orders",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("order_id", CODE, nullable=False),
        sa.Column("line", CODE, nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("supplier", CODE, nullable=False),
        sa.Column("quantity", sa.Double(), nullable=False),
        sa.Column("ordered_date", sa.Date()),
        sa.Column("due_date", sa.Date(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("reference", CODE, nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("first_seen", sa.Date(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("unit_cost", sa.Double()),
        sa.Column("replaced_by", sa.Integer()),
        sa.Column("sent_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("order_id", "line", "item_id", name="replen_purchase_orders_key"),
        sqlite_autoincrement=True,
    )
    op.create_index("replen_purchase_orders_by_item_id", "replen_purchase_orders", ["item_id"])
    op.create_index("replen_purchase_orders_by_origin", "replen_purchase_orders", ["origin"])
    op.create_table(
        "replen_receipts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("purchase_order_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("quantity", sa.Double(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("date_guessed", sa.Boolean(), nullable=False),
        sa.Column("by_hand", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("replen_receipts_by_purchase_order_id", "replen_receipts", ["purchase_order_id"])
    op.create_table(
        "replen_runs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("as_of", sa.Date(), nullable=False),
        sa.Column("as_of_given", sa.Boolean(), nullable=False),
        sa.Column("scheduled", sa.Boolean(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("is_current", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.Column("calendar", sa.JSON()),
        sa.Column("load_id", sa.Integer()),
        sa.Column("decision_id", sa.Integer()),
        sa.Column("summary", sa.JSON()),
        sa.Column("error", sa.Text()),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "replen_shutdowns",
        sa.Column("supplier", CODE, autoincrement=False, nullable=False),
        sa.Column("start_date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("end_date", sa.Date()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("supplier", "start_date"),
    )
    op.create_table(
        "replen_state",
        sa.Column("key", CODE, autoincrement=False, nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "replen_stock",
        sa.Column("item_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("on_hand", sa.Double(), nullable=False),
        sa.Column("backorders", sa.Double(), nullable=False),
        sa.Column("load_id", sa.Integer(), nullable=False),
        sa.Column("snapshot", sa.Boolean(), nullable=False),
        sa.Column("demand_included", sa.Double(), nullable=False),
        sa.Column("fingerprint", sa.BigInteger()),
        sa.PrimaryKeyConstraint("item_id", "date"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "replen_suppliers",
        sa.Column("supplier", CODE, autoincrement=False, nullable=False),
        sa.Column("location", CODE, autoincrement=False, nullable=False),
        sa.Column("capacity", sa.Double()),
        sa.Column("minimum_order_value", sa.Double()),
        sa.Column("order_days", sa.Text()),
        sa.Column("order_cost", sa.Double()),
        sa.Column("from_source", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("supplier", "location"),
    )
    op.create_table(
        "replen_tunings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("as_of", sa.Date(), nullable=False),
        sa.Column("period", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("choices", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.execute(RECOMMENDATIONS)
    op.execute(APPROVED_ORDERS)
