"""A real PgBouncer in transaction mode, in front of the tests' PostgreSQL."""

import os
import shutil
from contextlib import contextmanager

from tests.support.postgres import PASSWORD, free_port
from tests.support.processes import Background


def pgbouncer_program():
    return shutil.which("pgbouncer", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))


@contextmanager
def pgbouncer(postgres, pool_size):
    """Yields a function that leads a database's URL through it. Transactions take the server's sessions in turn."""
    port, folder = free_port(), postgres.folder
    (folder / "users.txt").write_text(f'"replen" "{PASSWORD}"\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = plain\nauth_file = users.txt\nlog_connections = 0\nlog_disconnections = 0\n"
        f"pool_mode = transaction\ndefault_pool_size = {pool_size}\nserver_round_robin = 1\n"
    )
    command = [pgbouncer_program(), "pgbouncer.ini"]
    with Background(command, folder / "pgbouncer.log", cwd=folder, user=postgres.user) as pooler:
        pooler.until_it_says("process up")
        yield lambda url: url.replace(f":{postgres.port}/", f":{port}/")
