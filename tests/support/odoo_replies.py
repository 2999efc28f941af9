"""Replies recorded from a real Odoo by `make test-odoo ARGS=--record`, with Odoo's own figures at each step."""

import json
import re
from pathlib import Path

RECORDING = Path(__file__).parents[1] / "connectors" / "odoo_replies.json"
SETTINGS = """
[planning]
period = "week"
timezone = "America/Los_Angeles"
currency = "USD"
[defaults]
order_cost = 5
[source]
retry_seconds = 0
[send]
retries = 0
[odoo]
url = "{url}"
calls_per_second = 1000
page_size = 200
"""


def key_of(request):
    """A window starts by the clock, so only whether it is the whole history counts."""
    return re.sub(r"20\d\d-\d\d-\d\d", "a recent day", f"{request.path} {json.dumps(request.body)}")


def our_figures(company):
    """Stock and supply by item, where there is any."""
    lines = company.orders("--all")
    found = {f"{line['sku']} at {line['location']}": [line["stock"] or 0, line["on_order"] or 0] for line in lines}
    return {item: [round(one, 3) for one in figures] for item, figures in sorted(found.items()) if any(figures)}
