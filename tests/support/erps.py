"""Small ERPs behind a webhook and a table, and a company that has three orders approved for them."""

import json

from tests.support.company import run_sql
from tests.support.min_max import stocked
from tests.support.relay import Relay, Reply

TOKEN, SECRET_PATH = "s3cret-bearer-token", "s3cret-hook-path"
APPROVED = [("ACME", "A", 90), ("ACME", "B", 90), ("BOLT", "C", 90), ("COG", "D", 90)]


class WebhookErp(Relay):
    """It makes one order for each key. `fate` may take a request's order and say what goes wrong."""

    def __init__(self):
        super().__init__(self._answer)
        self.orders, self.fate = {}, lambda order: None
        self.settings = f'webhook = "{self.url}/{SECRET_PATH}"\ntoken = "{TOKEN}"'

    def _answer(self, request):
        assert request.path == f"/{SECRET_PATH}" and request.headers["Authorization"] == f"Bearer {TOKEN}"
        key, fate = request.headers["Idempotency-Key"], self.fate(request.body)
        if isinstance(fate, Reply):
            return fate
        if fate != "request lost":
            assert self.orders.setdefault(key, request.body) == request.body, "one key was used for two orders"
        return None if fate else Reply({"number": f"PO{list(self.orders).index(key) + 1}"}, 201)

    def lines(self):
        return sorted(
            (line["supplier"], line["sku"], line["quantity"]) for one in self.orders.values() for line in one["lines"]
        )

    def forget(self):
        self.orders.clear()


class TableErp:
    def __init__(self, url):
        self.url, self.settings = url, f'table = "incoming"\nurl = "{url}"'

    def lines(self):
        return sorted(tuple(row.values()) for row in run_sql(self.url, "select supplier, sku, quantity from incoming"))

    def forget(self):
        run_sql(self.url, "drop table if exists incoming")


def with_approvals(company, erp, retries=0):
    stocked(company, skus="ABCD", rest=f"[send]\n{erp.settings}\nretries = {retries}\nretry_seconds = 0")
    company.load("products", "sku,supplier\nC,BOLT\nD,COG")
    company.plan()
    company.run("approve", "--all")
    return company


def outbox(company, *flags):
    return json.loads(company.run("outbox", "--format", "json", *flags).out)[::-1]


def states(company):
    return {entry["supplier"]: entry["state"] for entry in outbox(company)}
