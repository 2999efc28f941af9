"""A real Odoo on loopback, from the folder that fetch.sh has filled."""

import os
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
from sqlalchemy import make_url

from tests.support.postgres import free_port
from tests.support.processes import Background

# Odoo makes keys only for a user who is signed in, or in its shell.
_USERS = """
import datetime
def key(login, *groups):
    ids = [env.ref(group).id for group in groups]
    user = env["res.users"].create({"name": login, "login": login, "group_ids": [(6, 0, ids)], "tz": "Asia/Tokyo"})
    expiry = datetime.datetime.now() + datetime.timedelta(days=1)
    print("KEY", login, env["res.users.apikeys"].with_user(user).sudo()._generate(None, "test", expiry))
staff = ("purchase.group_purchase_manager", "stock.group_stock_manager", "sales_team.group_sale_manager")
key("staff", "base.group_system", "product.group_product_manager", *staff)
key("planner", "purchase.group_purchase_user", "stock.group_stock_user")
key("outsider", "base.group_user")
env.cr.commit()
"""


@contextmanager
def odoo_server(programs: Path, database_url, folder: Path):
    """Yields its address, and the API keys of `staff`, `planner` and `outsider`."""
    database, port = make_url(database_url), free_port()
    options = {
        "http_interface": "127.0.0.1",  # It listens on every address otherwise.
        "http_port": port,
        "max_cron_threads": 0,
        "list_db": False,
        "data_dir": folder / "data",
        "log_level": "warn",
        "db_host": database.host,
        "db_port": database.port,
        "db_user": database.username,
        "db_password": database.password,
        "db_name": database.database,
    }
    (folder / "odoo.conf").write_text("[options]\n" + "".join(f"{name} = {value}\n" for name, value in options.items()))
    odoo, settings = [programs / "venv/bin/python", "-m", "odoo"], ["-c", folder / "odoo.conf"]
    variables = os.environ | {"PYTHONPATH": str(programs / "root/usr/lib/python3/dist-packages")}

    def run(*arguments, script=""):
        done = subprocess.run([*odoo, *arguments], input=script, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run(*settings, "-i", "sale_stock,purchase_stock,rpc", "--skip-auto-install", "--stop-after-init", "--no-http")
    printed = run("shell", *settings, "--no-http", script=_USERS)
    keys = dict(line.split()[1:] for line in printed.splitlines() if line.startswith("KEY "))
    address = f"http://127.0.0.1:{port}"

    def answers():
        with suppress(httpx.TransportError):
            return httpx.get(f"{address}/web/health", trust_env=False, timeout=120).is_success

    with ExitStack() as stack:
        stack.enter_context(Background([*odoo, *settings], folder / "odoo.log", env=variables)).until(answers, "Odoo")
        yield address, keys
