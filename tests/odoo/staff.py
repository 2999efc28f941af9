"""What a company's people do in Odoo, done through its API."""

import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta

import httpx

UNITS, SIX, DOZEN, GRAM, KILO = "Units", "Pack of 6", "Dozens", "g", "kg"


class Staff:
    def __init__(self, address, key):
        self._http = httpx.Client(
            base_url=address, headers={"Authorization": f"bearer {key}"}, timeout=900, trust_env=False
        )
        self.units = {one["name"]: one["id"] for one in self.find("uom.uom", [], "name")}
        self.products, self.vendors, self.warehouses = {}, {}, {}

    def call(self, model, method, ids=(), **arguments):
        context = {"active_test": False, "tracking_disable": True, "tz": "UTC"} | arguments.pop("context", {})
        reply = self._http.post(f"/json/2/{model}/{method}", json={"ids": list(ids), "context": context, **arguments})
        assert reply.is_success, reply.json()["message"]
        return reply.json()

    def find(self, model, domain, *fields, **context):
        return self.call(model, "search_read", domain=domain, fields=fields, order="id", load=None, context=context)

    def ids(self, model, *domain):
        return [one["id"] for one in self.find(model, domain, "id")]

    def create(self, model, **values):
        return self.call(model, "create", vals_list=[values])[0]

    def write(self, model, ids, **values):
        self.call(model, "write", ids, vals=values)

    def add_product(self, sku, code, name, unit=UNITS, **values):
        """`sku` is what replen should call it, with {} for its id."""
        key = self.create(
            "product.product", name=name, default_code=code, is_storable=True, uom_id=self.units[unit], **values
        )
        self.products[sku.format(key)] = key
        return sku.format(key)

    def add_price(self, sku, vendor, price, unit=UNITS, **values):
        product, partner = self.products[sku], self.vendors[vendor]
        values |= {"product_id": product, "partner_id": partner, "price": price, "product_uom_id": self.units[unit]}
        return self.create("product.supplierinfo", **values)

    def count(self, sku, warehouse, quantity):
        place = {"product_id": self.products[sku], "location_id": self.warehouses[warehouse]["lot_stock_id"]}
        (quant,) = self.call(
            "stock.quant",
            "create",
            vals_list=[place | {"inventory_quantity": quantity}],
            context={"inventory_mode": True},
        )
        self.call("stock.quant", "action_apply_inventory", [quant], context={"inventory_mode": True})

    def sell(self, orders, **values):
        """`orders` has a warehouse and lines of sku, quantity and unit for each. Returns each one's delivery."""
        given = [
            {
                "partner_id": self.customer,
                "warehouse_id": self.warehouses[warehouse]["id"],
                "order_line": [
                    [
                        0,
                        0,
                        {
                            "product_id": self.products[sku],
                            "product_uom_qty": quantity,
                            "product_uom_id": self.units[unit],
                        },
                    ]
                    for sku, quantity, unit in lines
                ],
                **values,
            }
            for warehouse, lines in orders
        ]
        ids = self.call("sale.order", "create", vals_list=given)
        self.call("sale.order", "action_confirm", ids)
        return [one["picking_ids"][0] for one in self.find("sale.order", [("id", "in", ids)], "picking_ids")]

    def finish(self, pickings, share=1, backorder=True):
        """Ships or receives that share of each move."""
        for move in self.find("stock.move", [("picking_id", "in", pickings)], "product_uom_qty", "quantity"):
            if move["quantity"] != move["product_uom_qty"] * share:
                self.write("stock.move", [move["id"]], quantity=move["product_uom_qty"] * share)
        context = {"skip_backorder": True, "picking_ids_not_to_backorder": [] if backorder else pickings}
        self.call("stock.picking", "button_validate", pickings, context=context)

    def backdate(self, picking, moment):
        self.write("stock.move", self.ids("stock.move", ("picking_id", "=", picking)), date=str(moment))

    def take_back(self, picking, sku, quantity):
        wizard = self.create("stock.return.picking", picking_id=picking)
        for line in self.find("stock.return.picking.line", [("wizard_id", "=", wizard)], "product_id"):
            self.write(
                "stock.return.picking.line",
                [line["id"]],
                quantity=quantity * (line["product_id"] == self.products[sku]),
            )
        self.finish([returned := self.call("stock.return.picking", "action_create_returns", [wizard])["res_id"]])
        return returned

    def move(self, sku, quantity, source, destination):
        """Confirms an internal transfer between two stock locations."""
        places = {"location_id": source, "location_dest_id": destination}
        line = places | {"product_id": self.products[sku], "product_uom_qty": quantity}
        picking = self.create(
            "stock.picking", picking_type_id=self.warehouses["WH"]["int_type_id"], move_ids=[[0, 0, line]], **places
        )
        self.call("stock.picking", "action_confirm", [picking])
        return picking

    def buy(self, vendor, sku, quantity, unit=UNITS):
        line = {"product_id": self.products[sku], "product_qty": quantity, "product_uom_id": self.units[unit]}
        return self.create("purchase.order", partner_id=self.vendors[vendor], order_line=[[0, 0, line]])

    def confirm(self, order):
        self.call("purchase.order", "button_confirm", [order])
        return self.receipts(order)

    def receipts(self, order):
        return self.ids(
            "stock.picking", ("move_ids.purchase_line_id.order_id", "=", order), ("state", "not in", ["done", "cancel"])
        )

    def order_named(self, name):
        (order,) = self.ids("purchase.order", ("name", "=", name))
        return order

    def lines_of(self, order):
        fields = (
            "product_id",
            "product_qty",
            "product_uom_id",
            "product_uom_qty",
            "price_unit",
            "price_subtotal",
            "date_planned",
        )
        skus = {key: sku for sku, key in self.products.items()}
        return {
            skus[one["product_id"]]: one
            for one in self.find("purchase.order.line", [("order_id", "=", order)], *fields)
        }

    def figures(self):
        """Stock and supply by item, from what Odoo works out itself. It leaves drafts out of what is incoming."""
        found, tomorrow = {}, str(datetime.now(UTC).replace(tzinfo=None, microsecond=0) + timedelta(days=1))
        for code, warehouse in self.warehouses.items():
            is_draft = [("state", "in", ["draft", "sent"]), ("order_id.picking_type_id", "=", warehouse["in_type_id"])]
            drafts = Counter()
            for line in self.find("purchase.order.line", is_draft, "product_id", "product_uom_qty"):
                drafts[line["product_id"]] += line["product_uom_qty"]
            own = [("id", "in", list(self.products.values()))]
            now = self.find("product.product", own, "qty_available", "incoming_qty", warehouse_id=warehouse["id"])
            owed = self.find("product.product", own, "outgoing_qty", warehouse_id=warehouse["id"], to_date=tomorrow)
            for sku, one, due in zip(sorted(self.products, key=self.products.get), now, owed, strict=True):
                figures = [one["qty_available"] - due["outgoing_qty"], one["incoming_qty"] + drafts[one["id"]]]
                if any(figures):
                    found[f"{sku} at {code}"] = [round(figure, 3) for figure in figures]
        return dict(sorted(found.items()))


def found_a_company(staff, today: date):
    """Two warehouses and a year of sales. Returns the demand that replen should read, by sku, location and day."""
    staff.create("stock.warehouse", name="East", code="EAST")
    fields = ("code", "lot_stock_id", "in_type_id", "int_type_id")
    staff.warehouses = {one["code"]: one for one in staff.find("stock.warehouse", [], *fields)}
    staff.customer = staff.create("res.partner", name="A customer")
    for name in ("Acme", "Lumen GmbH", "Mill", "Quick"):
        staff.vendors[name] = staff.create(
            "res.partner", name=name, email=f"orders@{name[:4].lower()}.example", city="Springfield"
        )
    (euro,) = staff.ids("res.currency", ("name", "=", "EUR"))
    staff.write("res.currency", [euro], active=True, rate_ids=[[0, 0, {"name": "2020-01-01", "rate": 0.8}]])

    staff.add_product("BOLT", "BOLT", "Bolt", lst_price=4)
    staff.add_product("LAMP", "LAMP", "=Lamp <b>é</b>", lst_price=60)
    staff.add_product("FLOUR", "FLOUR", "Flour", KILO)
    staff.add_product("OLD", "OLD", "Old model", standard_price=3)
    twin, nameless = staff.add_product("BOLT #{}", "BOLT", "Longer bolt"), staff.add_product("#{}", False, "Washer")
    staff.add_product("NEW", "NEW", "Never stocked", standard_price=7)
    staff.create("product.product", name="Fitting service", default_code="WORK", type="service")
    staff.create("product.product", name="Paper bag", default_code="BAG")
    staff.add_price("BOLT", "Acme", 12, SIX, min_qty=2, delay=7, product_code="AC-7")
    staff.add_price("BOLT", "Acme", 10.8, SIX, min_qty=50, delay=7)
    staff.add_price("BOLT", "Acme", 6, SIX, date_end="2020-01-01")
    staff.add_price("BOLT", "Quick", 9, delay=7, sequence=5)
    staff.add_price("LAMP", "Lumen GmbH", 20, currency_id=euro, discount=10, delay=14)
    staff.add_price("FLOUR", "Mill", 0.8, KILO, delay=3)
    for sku in ("OLD", twin, nameless):
        staff.add_price(sku, "Acme", 0.5, delay=7)
    rules = [("BOLT", "WH", 80, 300), ("BOLT", "EAST", 40, 150), ("LAMP", "WH", 30, 90), (twin, "WH", 1, 5)]
    for sku, code, low, high in rules:
        place = {"warehouse_id": staff.warehouses[code]["id"], "location_id": staff.warehouses[code]["lot_stock_id"]}
        rule = {"product_min_qty": low, "product_max_qty": high, "trigger": "auto" if sku == twin else "manual"}
        staff.create("stock.warehouse.orderpoint", product_id=staff.products[sku], **place, **rule)

    draw, orders, days, demand = random.Random(7).randint, [], [], Counter()
    sizes = {UNITS: 1, DOZEN: 12, GRAM: 0.001}
    for week in range(52, 0, -1):
        main = [("BOLT", draw(2, 5), DOZEN), ("LAMP", draw(5, 15), UNITS), ("FLOUR", 500 * draw(30, 60), GRAM)]
        main += [(twin, draw(5, 9), UNITS), (nameless, draw(10, 20), UNITS)] * (week < 20) + [("OLD", 4, UNITS)] * (
            week > 45
        )
        orders += [("WH", main), ("EAST", [("BOLT", draw(10, 30), UNITS)])]
        days += [today - timedelta(weeks=week)] * 2
    for (code, lines), day in zip(orders, days, strict=True):
        for sku, quantity, unit in lines:
            demand[sku, code, str(day)] += quantity * sizes[unit]
    stocked = dict.fromkeys((sku, code) for sku, code, _ in demand)
    for sku, code in stocked:
        staff.count(sku, code, 5000)
    staff.finish(deliveries := staff.sell(orders))
    for picking, day in zip(deliveries, days, strict=True):
        # In the evening in Los Angeles, when it is the next day by Odoo's clock.
        staff.backdate(picking, f"{day + timedelta(days=1)} 02:30:00")
    staff.backdate(staff.take_back(deliveries[-2], "LAMP", 2), f"{days[-1]} 20:00:00")
    demand["LAMP", "WH", str(days[-1])] -= 2

    past = staff.buy("Acme", "BOLT", 10, SIX)
    staff.finish(receipt := staff.confirm(past), share=0.4, backorder=False)
    staff.backdate(receipt[0], f"{today - timedelta(days=80)} 20:00:00")
    staff.write("purchase.order", [past], date_approve=f"{today - timedelta(days=90)} 20:00:00")
    for sku, code in stocked:
        staff.count(sku, code, 9)
    staff.write("product.product", [staff.products["OLD"]], active=False)
    staff.sell([("WH", [("LAMP", 12, UNITS)])])
    staff.sell([("WH", [("FLOUR", 40, KILO)])], commitment_date=f"{today + timedelta(days=20)} 20:00:00")
    return {key: round(quantity, 6) for key, quantity in demand.items()}
