"""The order book, products' life cycles, promotions, imported forecasts, studies, networks, the app and the outbox."""

from datetime import date, timedelta
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

CODE = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

# The one place where a pending decision is judged. replen reads `refusal`, and so do the public views.
CHECKED_DECISIONS = """
create view replen_checked_decisions as
select d.id, d.recommendation_id, d.decision, l.item_id, coalesce(d.quantity, l.quantity) as quantity,
  case
    when d.decision not in ('approve', 'reject') then 'not-a-decision'
    when l.item_id is null then 'not-in-current-plan'
    when exists (
      select 1 from replen_decisions e
      join replen_purchase_orders p on p.id = e.purchase_order_id
      where e.item_id = l.item_id and e.decision = 'approve' and p.status <> 'cancelled'
        and (e.decided_on >= r.period_start or e.id > r.decision_id)
        and (e.recommendation_id = d.recommendation_id or e.recommendation_id / 100000000 % 1000000 <> r.id)
    ) then 'already-approved'
    when d.decided_on < r.as_of then 'before-the-plan'
    when d.decided_on > {in_14_days} then 'decided-far-ahead'
    when d.snooze_until > {in_366_days} then 'snoozed-too-long'
    when d.decision = 'reject' then null
    when l.due_date is null then 'was-not-planned'
    when coalesce(d.quantity, l.quantity) = 0 then 'nothing-to-order'
    when not d.forced and (
      coalesce(d.quantity, l.quantity) < l.moq
      or abs(coalesce(d.quantity, l.quantity) / l.pack_size - round(coalesce(d.quantity, l.quantity) / l.pack_size))
        >= 1e-6
    ) then 'not-whole-packs'
  end as refusal
from replen_decisions d
left join replen_runs r on r.is_current
left join replen_lines l on l.run_id = r.id and l.item_id = d.recommendation_id % 100000000
  and l.recommendation_id = d.recommendation_id
where d.outcome is null
"""

PENDING_DECISIONS = """
create view replen_pending_decisions as
select c.id, c.recommendation_id, c.decision, c.item_id, c.quantity,
  case
    when exists (
      select 1 from replen_checked_decisions e
      where e.recommendation_id = c.recommendation_id and e.id < c.id and e.decision = 'approve' and e.refusal is null
    ) then 'already-approved'
    else c.refusal
  end as refusal
from replen_checked_decisions c
"""

# Its value is rounded as db/data/line_values.py rounds.
RECOMMENDATIONS = """
create view {view} as
select l.recommendation_id, l.run_id, r.as_of, i.sku, i.location, l.{source}, l.quantity, l.due_date, l.solver,
       l.status, l.reason, l.need, l.unit_cost, round(l.quantity * l.unit_cost * 100.000000000001) / 100 as value,
       l.money_at_risk{currency}
from replen_runs r
join replen_lines l on l.run_id = r.id
join replen_items i on i.id = l.item_id
where r.is_current and l.quantity > 0 and l.from_location {is_or_not} ''
  and not exists (
    select 1 from replen_decisions d where d.recommendation_id = l.recommendation_id and d.outcome = 'done')
  and not exists (
    select 1 from replen_checked_decisions c where c.recommendation_id = l.recommendation_id and c.refusal is null)
"""

# The second half shows an approval made with plain SQL at once, before replen has made it an order line. It waits for
# that if the ERP has ordered the item since the plan, because the two may be the same order.
APPROVED_ORDERS = """
create view {view} as
select p.reference, p.order_id, i.sku, i.location, p.{source}, p.quantity, p.ordered_date, p.due_date,
       p.unit_cost, d.recommendation_id, d.decided_by{own_currency}
from replen_purchase_orders p
join replen_items i on i.id = p.item_id
join replen_decisions d on d.purchase_order_id = p.id and d.decision = 'approve'
where p.origin = 'approval' and p.status = 'open' and p.sent_at is null and p.from_location {is_or_not} ''
  and not exists (select 1 from replen_receipts c where c.purchase_order_id = p.id)
union all
select 'RP-' || d.id, null, i.sku, i.location, l.{source}, q.quantity,
       coalesce(d.decided_on, r.as_of), l.due_date, l.unit_cost, d.recommendation_id, d.decided_by{currency}
from replen_pending_decisions q
join replen_decisions d on d.id = q.id
join replen_runs r on r.is_current
join replen_lines l on l.run_id = r.id and l.item_id = q.item_id and l.recommendation_id = q.recommendation_id
join replen_items i on i.id = q.item_id
where q.decision = 'approve' and q.refusal is null and l.from_location {is_or_not} ''
  and not exists (
    select 1 from replen_purchase_orders p
    where p.item_id = q.item_id and p.added_load_id > r.load_id and p.added_quantity > 0)
"""

PROJECTION = """
create view replen_projection as
select i.sku, i.location, m.month, sum(m.opening) as opening, sum(m.demand) as demand, sum(m.ordered) as ordered,
       sum(m.received) as received, sum(m.short) as short, sum(m.closing) as closing, sum(m.spend) as spend,
       sum(m.stock_value) as stock_value, sum(m.lost) as lost,
       max(case when m.source = 0 then m.supplier end) as supplier, m.category, p.run_id, p.as_of,
       sum(m.shipped) as shipped, sum(m.waste) as waste
from replen_projections p
join replen_projected_months m on m.projection_id = p.id
join replen_items i on i.id = m.item_id
where p.is_current
group by i.sku, i.location, m.month, m.category, p.run_id, p.as_of
"""

OPEN_ORDERS = """
create view replen_open_orders as
select line_id, order_id, line, reference, sku, location, supplier, quantity, received_quantity,
       quantity - received_quantity as outstanding, ordered_date, due_date, origin, from_location
from (
  select p.id as line_id, p.order_id, p.line, p.reference, i.sku, i.location, p.supplier, p.quantity,
         coalesce((select sum(c.quantity) from replen_receipts c where c.purchase_order_id = p.id), 0)
           as received_quantity,
         p.ordered_date, p.due_date, p.origin, p.from_location
  from replen_purchase_orders p
  join replen_items i on i.id = p.item_id
  where p.status = 'open'
) as open_lines
where quantity - received_quantity > 1e-9
"""

OUTBOX = """
create view replen_outbox as
select o.id as outbox_id, o.order_id, o.supplier, o.location, o.lines, o.value,
       case
         when o.state = 'refused' and not exists (
           select 1 from replen_purchase_orders p
           where p.outbox_id = o.id and p.status = 'open' and p.sent_at is null
             and not exists (select 1 from replen_receipts c where c.purchase_order_id = p.id)
         ) then 'withdrawn'
         else o.state
       end as state,
       o.erp_number, o.cause, (select count(*) from replen_outbox_attempts e where e.outbox_id = o.id) as attempts,
       a.tried_at, a.tried_by, o.target, o.order_key
from replen_outbox_orders o
join replen_outbox_attempts a on a.id = (select max(e.id) from replen_outbox_attempts e where e.outbox_id = o.id)
"""

FILL_MATCHES = """
insert into replen_matches (id, old_id, new_id, item_id, state, cause, quantity, old_status)
select a.id, a.id, n.id, a.item_id, 'confirmed', 'same-quantity', n.quantity, 'open'
from replen_purchase_orders a join replen_purchase_orders n on n.id = a.replaced_by
"""
FILL_LINES = """
update replen_purchase_orders
set added_quantity = quantity, added_load_id = load_id, added_on = coalesce(ordered_date, first_seen),
    stated_quantity = quantity, stated_due_date = due_date, stated_status = status,
    stated_received = (
      select sum(c.quantity) from replen_receipts c
      where c.purchase_order_id = replen_purchase_orders.id and not c.by_hand)
where origin <> 'approval'
"""
EXPLAIN_MATCHED = "update replen_purchase_orders set added_quantity = 0 where id in (select new_id from replen_matches)"
FILL_RECEIPTS = "update replen_receipts set booked_on = purchase_order_id where by_hand"


def _flag(name: str) -> sa.Column[Any]:
    return sa.Column(name, sa.Boolean(), server_default=sa.false(), nullable=False)


def _code(name: str) -> sa.Column[Any]:
    return sa.Column(name, CODE, server_default="", nullable=False)


def _optional(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, type_) for name, type_ in types.items()]


def upgrade() -> None:
    op.execute("drop view replen_recommendations")
    op.execute("drop view replen_approved_orders")
    _add_columns()
    _add_matches()
    _add_kinds()
    _add_studies()
    _number_the_lines()
    _add_the_app()
    _add_the_outbox()
    with op.batch_alter_table("replen_decisions", table_kwargs={"sqlite_autoincrement": True}) as decisions:
        decisions.add_column(_flag("forced"))
        decisions.drop_constraint("replen_decisions_decision", type_="check")
        actions = "decision in ('approve', 'reject', 'receive', 'cancel', 'amend')"
        decisions.create_check_constraint("replen_decisions_decision", actions)
    for statement in (FILL_MATCHES, FILL_LINES, EXPLAIN_MATCHED, FILL_RECEIPTS):
        op.execute(statement)
    _fill_period_starts()

    is_sqlite = op.get_bind().dialect.name == "sqlite"
    later = "date(max(r.as_of, current_date), '+{} day')" if is_sqlite else "greatest(r.as_of, current_date) + {}"
    op.execute(CHECKED_DECISIONS.format(in_14_days=later.format(14), in_366_days=later.format(366)))
    for view in (PENDING_DECISIONS, OPEN_ORDERS, OUTBOX):
        op.execute(view)
    priced = ", {0}.currency, {0}.unit_cost / {0}.exchange_rate as currency_unit_cost".format
    bought = {"source": "supplier", "is_or_not": "=", "currency": priced("l"), "own_currency": priced("p")}
    moved = {"source": "from_location", "is_or_not": "<>", "currency": "", "own_currency": ""}
    op.execute(RECOMMENDATIONS.format(view="replen_recommendations", **bought))
    op.execute(RECOMMENDATIONS.format(view="replen_transfers", **moved))
    op.execute(APPROVED_ORDERS.format(view="replen_approved_orders", **bought))
    op.execute(APPROVED_ORDERS.format(view="replen_approved_transfers", **moved))


def _number_the_lines() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    with op.batch_alter_table(
        "replen_lines", naming_convention={"pk": "replen_lines_pkey"} if is_sqlite else None
    ) as lines:
        lines.add_column(sa.Column("number", sa.Integer(), server_default="0", nullable=False))
        for column in (_code("from_location"), _code("currency"), *_optional(exchange_rate=sa.Double())):
            lines.add_column(column)
        lines.drop_constraint("replen_lines_pkey", type_="primary")
        lines.create_primary_key("replen_lines_pkey", ["run_id", "item_id", "number"])


def _add_the_app() -> None:
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "replen_users",
        sa.Column("name", CODE, primary_key=True),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text()),
        sa.Column("created_at", moment, nullable=False),
    )
    op.create_table(
        "replen_tokens",
        sa.Column("token_hash", CODE, primary_key=True),
        sa.Column("name", CODE, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("expires_at", moment),
    )
    op.create_table(
        "replen_actions",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("done_at", moment, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("done_by", "code", "text")),
        sqlite_autoincrement=True,
    )
    keys = ["run_id", "item_id", "number", "recommendation_id", "supplier", "from_location", "status"]
    figures = ["quantity", "unit_cost", "money_at_risk", "due_date", "stock"]
    op.create_index("replen_lines_listed", "replen_lines", keys + figures)


def _add_the_outbox() -> None:
    def required(type_: Any, *names: str) -> list[sa.Column[Any]]:
        return [sa.Column(name, type_, nullable=False) for name in names]

    moment = sa.DateTime(timezone=True)
    op.create_table(
        "replen_outbox_orders",
        sa.Column("id", sa.Integer(), primary_key=True),
        *required(CODE, "order_id", "supplier", "location", "currency", "order_key", "erp_number"),
        *required(sa.Text(), "target", "state", "cause"),
        *required(sa.JSON(), "content"),
        *required(sa.Integer(), "lines"),
        *required(sa.Double(), "value"),
        *_optional(confirmed_at=moment),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "replen_outbox_attempts",
        sa.Column("id", sa.Integer(), primary_key=True),
        *required(sa.Integer(), "outbox_id"),
        *required(CODE, "order_key"),
        *required(moment, "tried_at"),
        *required(sa.Text(), "tried_by", "outcome", "erp_number", "cause"),
        sqlite_autoincrement=True,
    )
    op.add_column("replen_purchase_orders", sa.Column("outbox_id", sa.Integer()))
    indexed = [("outbox_orders", "state"), ("outbox_orders", "erp_number"), ("outbox_attempts", "outbox_id")]
    for table, column in [*indexed, ("purchase_orders", "outbox_id")]:
        op.create_index(f"replen_{table}_by_{column}", f"replen_{table}", [column])


def _add_columns() -> None:
    added = {
        "availability": [_flag("no_figure")],
        "items": [_flag("removed"), _code("supplied_from")],
        "backtest_items": _optional(waste=sa.Double()),
        "loads": _optional(fingerprint=sa.BigInteger()),
        "stock": [*_optional(expected=sa.Double()), _flag("doubtful")],
        "receipts": _optional(counted_on=sa.Date(), booked_on=sa.Integer()),
        "runs": _optional(period_start=sa.Date(), ui_url=sa.Text()),
        "products": _optional(
            category=CODE,
            end_date=sa.Date(),
            replaces=CODE,
            season_like=CODE,
            max_cover_days=sa.Double(),
            selling_price=sa.Double(),
            currency=CODE,
            from_location=CODE,
            shelf_life=sa.Double(),
            shelf_life_days=sa.Double(),
            waste_cost=sa.Double(),
            sells_first=sa.Text(),
        ),
        "suppliers": _optional(
            lead_time_days=sa.Double(), email=sa.Text(), address=sa.Text(), currency=CODE, container_volume=sa.Double()
        ),
        "purchase_orders": [
            _flag("by_hand"),
            *_optional(added_quantity=sa.Double(), added_load_id=sa.Integer(), added_on=sa.Date()),
            *_optional(stated_quantity=sa.Double(), stated_due_date=sa.Date(), stated_status=sa.Text()),
            *_optional(stated_received=sa.Double(), doubt=sa.Text(), doubt_since=sa.Date()),
            *(_code("from_location"), _code("currency"), *_optional(exchange_rate=sa.Double())),
        ],
    }
    for table, columns in added.items():
        for column in columns:
            op.add_column(f"replen_{table}", column)
    for name in ("status", "reference"):
        op.create_index(f"replen_purchase_orders_by_{name}", "replen_purchase_orders", [name])


def _add_matches() -> None:
    op.create_table(
        "replen_matches",
        *(sa.Column(name, sa.Integer(), autoincrement=False, nullable=False) for name in ("id", "old_id", "new_id")),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Double(), nullable=False),
        sa.Column("old_status", sa.Text(), nullable=False),
        *_optional(decided_by=sa.Text(), decided_at=sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("id", "old_id", "new_id"),
    )
    for name in ("item_id", "state"):
        op.create_index(f"replen_matches_by_{name}", "replen_matches", [name])


def _add_kinds() -> None:
    def create(name: str, key: dict[str, Any], **others: Any) -> None:
        columns: list[sa.Column[Any]] = [sa.Column(column, type_, primary_key=True) for column, type_ in key.items()]
        op.create_table(f"replen_{name}", *columns, *_optional(**others), _flag("from_source"))

    promotion = {"sku": CODE, "category": CODE, "location": CODE, "start_date": sa.Date(), "type": CODE}
    dated = {"sku": CODE, "location": CODE, "date": sa.Date()}
    create("promotions", promotion, end_date=sa.Date(), announced_date=sa.Date())
    create("prices", dated, price=sa.Double())
    create("forecasts", dated | {"made_on": sa.Date()}, mean=sa.Double(), sigma=sa.Double())
    lead_time: dict[str, Any] = {"lead_time": sa.Double(), "lead_time_days": sa.Double()}
    terms = {
        "unit_cost": sa.Double(),
        "currency": CODE,
        **dict.fromkeys(("order_cost", "moq", "pack_size"), sa.Double()),
    }
    create("sources", {"sku": CODE, "location": CODE, "supplier": CODE}, **lead_time, **terms, supplier_sku=CODE)
    create("locations", {"location": CODE}, from_location=CODE, **lead_time, order_days=sa.Text())
    create("exchange_rates", {"currency": CODE, "date": sa.Date()}, rate=sa.Double())
    op.create_table(
        "replen_batches",
        *(sa.Column(name, sa.Integer(), primary_key=True, autoincrement=False) for name in ("item_id", "load_id")),
        *(sa.Column(name, sa.Date(), primary_key=True) for name in ("date", "expiry_date")),
        sa.Column("quantity", sa.Double(), nullable=False),
    )


def _add_studies() -> None:
    def keys(**types: Any) -> list[sa.Column[Any]]:
        return [sa.Column(name, type_, primary_key=True, autoincrement=False) for name, type_ in types.items()]

    def required(**types: Any) -> list[sa.Column[Any]]:
        return [sa.Column(name, type_, nullable=False) for name, type_ in types.items()]

    whole, number = sa.Integer, sa.Double
    op.create_table(
        "replen_projections",
        sa.Column("id", whole, primary_key=True),
        *_optional(run_id=whole),
        *required(as_of=sa.Date, made_at=sa.DateTime(timezone=True)),
        _flag("is_current"),
        *_optional(summary=sa.JSON),
        sqlite_autoincrement=True,
    )
    figures = ("opening", "demand", "ordered", "received", "short", "closing", "spend", "stock_value", "lost")
    for name, columns in {
        "projected_months": [
            *keys(projection_id=whole, item_id=whole, month=CODE, source=whole),
            *required(**dict.fromkeys((*figures, "shipped", "waste"), number), supplier=CODE, category=CODE),
        ],
        "projected_orders": [
            *keys(projection_id=whole, item_id=whole, placed=whole, due=whole),
            *required(quantity=number),
        ],
        "published": [
            *keys(run_id=whole, item_id=whole),
            *required(status=sa.Text, surplus_value=number),
            *_optional(periods=whole, forecast=number, unadjusted=number, stock_value=number),
        ],
    }.items():
        op.create_table(f"replen_{name}", *columns, sqlite_with_rowid=False)
    op.create_table("replen_published_runs", *keys(run_id=whole), *required(as_of=sa.Date, period=sa.Text))
    op.execute(PROJECTION)


def _fill_period_starts() -> None:
    columns = (sa.column("as_of", sa.Date), sa.column("calendar", sa.JSON), sa.column("period_start", sa.Date))
    runs = sa.table("replen_runs", sa.column("id"), *columns)
    for run in op.get_bind().execute(sa.select(runs)).all():
        if run.calendar:
            op.execute(
                runs.update().where(runs.c.id == run.id).values(period_start=_period_start(run.as_of, **run.calendar))
            )


def _period_start(day: date, period: str, working_days: list[int], week_start: int) -> date:
    if period == "month":
        return day.replace(day=1)
    if period == "week":
        return day - timedelta(days=(day.weekday() - week_start) % 7)
    # Days off count in the next working day.
    return day - timedelta(days=min((day.weekday() - 1 - weekday) % 7 for weekday in working_days))
