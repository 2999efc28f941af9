"""Random days of buyers and ERPs. After each morning's plan, an item's supply is right or the item is flagged.

For a long run: python -m tests.order_book.machine SEQUENCES [sqlite|postgresql] [SEED]
"""

import csv
import json
import os
import sqlite3
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack, chdir, closing
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from replen.db import tables
from replen.db.database import open_database
from replen.messages.order_book import DOUBTS
from replen.settings.load import load_settings
from tests.order_book.erp import Erp, Habits, Order
from tests.support.company import EVERY_DAY, MONDAY, Company
from tests.support.postgres import Postgres

SKUS = ("A", "B")
COLUMNS = [
    *("order_id", "line", "sku", "supplier", "quantity", "ordered_date", "due_date"),
    *("reference", "status", "received_quantity", "received_date"),
]
HABITS = st.builds(
    Habits,
    st.sampled_from(["files", "complete-files", "source"]),
    st.sampled_from(["none", "line", "order"]),
    st.booleans(),
    st.booleans(),
)
SKU, PICK = st.sampled_from(("B", *SKUS)), st.integers(0, 11)
# Few sizes, so that unrelated orders often have the same quantity.
QUANTITY = st.sampled_from([2, 30, 60, 90, 120])


class Morning(RuleBasedStateMachine):
    def __init__(self, company, tally):
        super().__init__()
        self.company, self.tally, self.today, self.files = company, tally, MONDAY, []
        self.approved_today = set()
        self.clock = patch("replen.settings.Settings.today", lambda *_: self.today)

    @initialize(habits=HABITS)
    def open(self, habits):
        self.clock.start()
        self.tally["sequences"] += 1
        self.erp, company = Erp(habits, dict.fromkeys(SKUS, 10)), self.company
        queries = 'stock = "select * from stock"\npurchase_orders = "select * from orders"'
        source = f'[source]\nurl = "sqlite:///erp.db"\n{queries}'
        planning = f'[planning]\nsolver = "min-max"\nforecast = "moving-average"\n{EVERY_DAY}\n'
        company.configure(planning + source * (habits.feed == "source"))
        company.load(
            "products", "sku,supplier,lead_time,unit_cost,min_stock,max_stock\nA,ACME,3,2,50,100\nB,ACME,3,2,50,100"
        )
        self.morning(stock_first=True, days=0)
        self.approve("B", 90, with_sql=False)

    def teardown(self):
        try:
            if hasattr(self, "erp"):
                self.morning(stock_first=False, days=1)
                self.views_equal_the_commands()
        finally:
            self.clock.stop()
            with open_database(load_settings()).writing() as connection:
                for table in tables.metadata.tables.values():
                    connection.execute(table.delete())

    # What buyers do

    @rule(sku=SKU, quantity=QUANTITY, with_sql=st.booleans(), later=st.booleans())
    def approve(self, sku, quantity, with_sql, later=False):
        if later:
            self.morning(stock_first=with_sql, days=1)
        before = self.references()
        if with_sql:
            insert = "insert into replen_decisions (recommendation_id, decision, quantity) values (:id, 'approve', :n)"
            self.company.sql(insert, {"id": self.lines[sku]["recommendation_id"], "n": quantity})
            self.views_equal_the_commands()
        else:
            self.company.run("order", sku, "--quantity", quantity)
        for reference in self.references() - before:
            due = self.today + timedelta(days=3)
            self.approved_today.add(reference)
            self.erp.orders.append(Order(sku, quantity, self.today, due, reference=reference, names={reference}))

    @rule(sku=SKU, days=st.sampled_from([-1, 0, 400]), decision=st.sampled_from(["approve", "reject"]))
    def decide_with_sql_what_cannot_order(self, sku, days, decision):
        """A rejection, or an approval with a date that is refused."""
        day = self.today + timedelta(days=days * 100 if days > 0 else days)
        if days or decision == "reject":
            insert = "insert into replen_decisions (recommendation_id, decision, decided_on) values (:id, :what, :day)"
            self.company.sql(insert, {"id": self.lines[sku]["recommendation_id"], "what": decision, "day": str(day)})
            self.views_equal_the_commands()

    @rule()
    def reject_the_rest_and_send(self):
        self.company.run("reject", "--all")
        self.company.run("orders", "--approved", "--mark-sent", "--format", "csv")
        assert self.company.sql("select * from replen_approved_orders") == []

    @precondition(lambda self: self.erp.awaited(keyed=False))
    @rule(pick=PICK, quantity=st.one_of(st.none(), QUANTITY))
    def amend_or_cancel_an_approval(self, pick, quantity):
        order = self.pick(pick, keyed=False)
        if not self.is_on_its_own(order):
            return
        if quantity is None:
            self.company.run("cancel", order.sku, "--order", order.reference)
            order.status = "cancelled"
        elif quantity > order.received:
            order.quantity, order.due = quantity, order.due + timedelta(days=1)
            self.company.run("amend", order.sku, "--order", order.reference, "--quantity", quantity, "--due", order.due)

    @precondition(lambda self: self.erp.awaited(keyed=True))
    @rule(pick=PICK, cancel=st.booleans())
    def change_a_line_here_and_in_the_erp(self, pick, cancel):
        order = self.pick(pick, keyed=True)
        if self.is_on_its_own(order):
            change = ["cancel"] if cancel else ["amend", "--quantity", order.quantity + 7]
            self.company.run(*change, order.sku, "--order", order.number)
            order.status, order.quantity = ("cancelled", order.quantity) if cancel else ("open", order.quantity + 7)

    @rule()
    def settle_the_doubtful_matches(self):
        for match in json.loads(self.company.run("matches", "--format", "json").out):
            was, now = set(match["was"].split(", ")), set(match["now"].split(", "))
            same = any(
                was & order.names and now & order.names for order in self.erp.orders if order.sku == match["sku"]
            )
            if match in json.loads(self.company.run("matches", "--format", "json").out):
                self.company.run("matches", "--confirm" if same else "--undo", match["match_id"])

    # What ERPs and suppliers do

    @precondition(lambda self: self.erp.awaited(keyed=False))
    @rule(
        pick=PICK,
        habit=st.sampled_from(["plain", "together", "split", "merge", "add", "supplier", "fewer", "more"]),
        days=st.sampled_from([0, 0, -1, 1]),
    )
    def key_an_approval(self, pick, habit, days):
        order, erp = self.pick(pick, keyed=False), self.erp
        waiting = [one for one in erp.awaited(keyed=False) if one is not order]
        same_day = [one for one in waiting if one.sku != order.sku and one.ordered == order.ordered]
        hosts = [one for one in erp.awaited(keyed=True) if one.sku == order.sku]
        if habit == "add" and hosts:
            return erp.merge(order, hosts[-1])
        for other in [one for one in waiting if one.sku == order.sku][: habit == "merge"]:
            erp.merge(other, order)
        erp.key(
            [order, *same_day[: habit == "together"]], (order.ordered if days else self.today) + timedelta(days=days)
        )
        order.supplier = "OTHER" if habit == "supplier" else order.supplier
        order.quantity += {"fewer": -(order.outstanding // 5), "more": 12}.get(habit, 0)
        return erp.split(order) if habit == "split" else None

    @rule(sku=SKU, quantity=QUANTITY)
    def key_an_unrelated_order(self, sku, quantity):
        """Of a size of its own: an order that is the same in every way cannot be told from the approved one."""
        self.erp.orders.append(order := Order(sku, quantity + 0.5, self.today, self.today + timedelta(days=4)))
        self.erp.key([order], self.today)

    @precondition(lambda self: self.erp.awaited(keyed=True))
    @rule(pick=PICK, habit=st.sampled_from(["split", "renumber", "recreate", "slip", "cancel", "close"]))
    def change_a_line(self, pick, habit):
        order = self.pick(pick, keyed=True)
        if habit in ("cancel", "close"):
            # If no list has shown it, it looks like one that is not keyed yet. That is flagged from the next day on.
            if self.erp.habits.open_lines_only and order.names & self.approved_today:
                return
            order.status = {"cancel": "cancelled", "close": "closed"}[habit]
        elif habit == "slip":
            order.due += timedelta(days=5)
        elif habit == "recreate":
            self.erp.recreate(order, self.today)
        else:
            getattr(self.erp, habit)(order)

    @precondition(lambda self: any(order.outstanding for order in self.erp.orders))
    @rule(pick=PICK, whole=st.booleans(), by_hand=st.booleans())
    def deliver(self, pick, whole, by_hand):
        awaited = [order for order in self.erp.orders if order.outstanding]
        order = awaited[pick % len(awaited)]
        units, is_known = order.outstanding if whole else order.outstanding // 2, self.is_on_its_own(order)
        if units and (order.number or is_known):
            if is_known and (by_hand or not order.number):
                self.company.run(
                    "receive", order.sku, "--order", order.number or order.reference, "--quantity", units, "--force"
                )
            self.erp.deliver(order, units, self.today)

    @precondition(lambda self: len(self.files) > 3)
    @rule(pick=PICK)
    def send_an_older_file_again(self, pick):
        kind, path = self.files[pick % (len(self.files) - 2)]
        before = self.company.exported(kind)
        if all(path.read_bytes() != latest.read_bytes() for _, latest in self.files[-2:]):
            said = self.company.run("import", kind, path).out
            assert "loaded before" in said or " 0 rows" in said
            assert self.company.exported(kind) == before

    @rule(stock_first=st.booleans(), days=st.sampled_from([0, 1, 1, 2]))
    def morning(self, stock_first, days):
        self.today += timedelta(days=days)
        if days:
            self.approved_today.clear()
        for sku in SKUS:  # Some is always sold, so that no two days have the same stock.
            self.erp.stock[sku] -= days * 0.25
        exports = {
            "stock": (["sku", "on_hand"], [{"sku": sku, "on_hand": units} for sku, units in self.erp.stock.items()]),
            "purchase-orders": (COLUMNS, self.erp.order_rows()),
        }
        for kind in sorted(exports, reverse=stock_first):
            self.hand_over(kind, *exports[kind])
        self.company.plan(None)
        self.lines = {line["sku"]: line for line in self.company.orders("--all")}
        for sku, line in self.lines.items():
            is_right = abs(line["stock"] + line["on_order"] - self.erp.supply(sku)) < 1e-6
            is_flagged = any(str(note) in line["reason"] for note in DOUBTS.values())
            self.tally[f"{'right' if is_right else 'wrong'}, {'flagged' if is_flagged else 'not flagged'}"] += 1
            assert is_right or is_flagged, (sku, line["stock"], line["on_order"], self.erp.stock, self.erp.orders)

    # The rest are helpers

    def hand_over(self, kind, columns, rows):
        feed = self.erp.habits.feed
        if feed == "source":
            with closing(sqlite3.connect("erp.db")) as database, database:
                table = kind.removeprefix("purchase-")
                database.executescript(f"drop table if exists {table}; create table {table} ({', '.join(columns)})")
                database.executemany(f"insert into {table} values (:{', :'.join(columns)})", rows)
        else:
            with (path := Path(f"{kind}-{len(self.files)}.csv")).open("w", newline="") as stream:
                writer = csv.DictWriter(stream, columns)
                writer.writeheader()
                writer.writerows(rows)
            self.company.run("import", kind, path, *["--complete"] * (feed == "complete-files"))
            self.files.append((kind, path))

    def views_equal_the_commands(self):
        company = self.company

        def viewed(view, *columns):
            return sorted(tuple(row.values()) for row in company.sql(f"select {', '.join(columns)} from replen_{view}"))

        def listed(rows, *columns):
            return sorted(tuple(row[name] for name in columns) for row in rows)

        undecided, to_send = (
            viewed("recommendations", "sku", "value"),
            viewed("approved_orders", "reference", "quantity"),
        )
        assert listed(company.orders("--approved"), "reference", "quantity") == to_send
        assert listed(company.orders(), "sku", "value") == undecided
        open_lines = json.loads(company.run("open-orders", "--format", "json").out)
        assert listed(open_lines, "line_id", "outstanding") == viewed("open_orders", "line_id", "outstanding")

    def references(self):
        approvals = "select reference from replen_purchase_orders where origin = 'approval'"
        return {row["reference"] for row in self.company.sql(approvals)}

    def pick(self, pick, *, keyed):
        orders = self.erp.awaited(keyed=keyed)
        return orders[pick % len(orders)]

    def is_on_its_own(self, order):
        """Whether the buyer finds it in the order book as one line, as it really is."""
        query = "select order_id, reference, origin, quantity, outstanding from replen_open_orders where sku = :sku"
        found = [
            (row["quantity"], row["outstanding"])
            for row in self.company.sql(query, {"sku": order.sku})
            if (row["order_id"] == order.number if order.number else row["reference"] == order.reference)
        ]
        return found == [(order.quantity, order.outstanding)]


def live_through(company, sequences, first_seed=0, *, shrink=True):
    """Returns how often a plan had an item's supply right or wrong, and flagged or not."""
    tally = Counter()
    company.run("runs")
    chosen = settings(
        max_examples=sequences,
        stateful_step_count=14,
        deadline=None,
        database=None,
        derandomize=False,
        suppress_health_check=[*HealthCheck],
        phases=[Phase.generate, *[Phase.shrink] * shrink],
    )
    run_state_machine_as_test(seed(first_seed)(lambda: Morning(company, tally)), settings=chosen)
    return tally


def main(sequences, database="sqlite", first_seed=0):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(chdir(folder))
        is_sqlite = database == "sqlite"
        url = f"sqlite:///{folder}/replen.db" if is_sqlite else stack.enter_context(Postgres()).new_database()
        os.environ["REPLEN_DATABASE_URL"] = url
        print(dict(live_through(Company(folder, url), int(sequences), int(first_seed), shrink=False)))


if __name__ == "__main__":
    main(*sys.argv[1:])
