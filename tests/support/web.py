"""A company with a plan, and the app on a free port of loopback."""

from contextlib import contextmanager

import httpx

from replen.records.accounts import Role
from replen.settings.load import load_settings
from replen.steps.runtime.accounts import add_user, new_token
from replen.web.server import AppServer
from tests.support.company import EVERY_DAY, MONDAY, steady_demand
from tests.support.processes import PATIENCE, eventually

PASSWORD = "correct horse"
AWKWARD = '<img src=x onerror=alert(1)> & "Söhne"'
PRODUCTS = """
    sku,description,supplier,lead_time,unit_cost,pack_size,min_stock,max_stock,solver,volume
    A,Anchor bolt,ACME,3,2,10,50,100,min-max,0.1
    B,Brass Öse,ACME,3,5,1,50,100,min-max,0.2
    C,Cable tie,ACME,3,1,1,5,10,min-max,0.1
    D,"<img src=x onerror=alert(1)> & ""Söhne""\",</script>Bolt,3,3,1,50,100,min-max,"""


def stocked(company, settings=""):
    """It orders 60 of A for 120, 80 of B for 400 and 100 of D for 300, and none of C."""
    company.configure(f"[planning]\n{EVERY_DAY}\n{settings}")
    company.load("products", PRODUCTS)
    company.load("suppliers", "supplier,minimum_order_value,email\nACME,500,orders@acme.example")
    company.load("price-breaks", "sku,quantity,unit_cost\nC,100,0.9")
    company.load("demand", steady_demand("ABCD", days=40))
    count(company, A=40, B=20, C=200, D=0)
    company.plan()
    return company


def count(company, **units):
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},{n}\n" for sku, n in units.items()))


def account(name, role, password=None):
    """Returns a token."""
    add_user(load_settings(), name, Role(role), password)
    return new_token(load_settings(), name)


def placed(company):
    """The open order lines, as (sku, quantity)."""
    query = "select sku, quantity from replen_purchase_orders p join replen_items i on i.id = p.item_id"
    return [tuple(row.values()) for row in company.sql(f"{query} where status = 'open' order by 1, 2")]


class Api(httpx.Client):
    def __init__(self, address, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        super().__init__(base_url=f"{address}/api/v1", headers=headers, trust_env=False, timeout=PATIENCE, verify=False)
        self.address = address

    def read(self, path):
        return self.get(path).raise_for_status().json()

    def ids(self):
        return {line["sku"]: line["recommendation_id"] for line in self.read("/recommendations?all=true")["items"]}

    def decide(self, *ids, decision="approve", **more):
        return self.post(
            "/decisions", json={"decisions": [{"recommendation_id": one, "decision": decision} | more for one in ids]}
        )

    def finished(self, kind):
        return eventually(lambda: (job := self.read(f"/jobs/{kind}"))["status"] != "running" and job, kind)


@contextmanager
def serving():
    server = AppServer(load_settings(), "local", port=0)
    with server.beside(), Api(server.address) as api:
        yield api
