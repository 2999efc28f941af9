"""A real MariaDB server of the tests' own, on loopback."""

import getpass
import os
import shutil
import subprocess
from contextlib import contextmanager

from tests.support.postgres import PASSWORD, free_port
from tests.support.processes import Background

_SMALL = ("--innodb-log-file-size=4M", "--innodb-buffer-pool-size=16M", "--innodb-use-native-aio=0")


def mariadb_program():
    return shutil.which("mariadbd", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))


@contextmanager
def mariadb(folder):
    """Yields the URL of an empty database."""
    port, first_statements = free_port(), folder / "first.sql"
    common = ["--no-defaults", f"--datadir={folder / 'data'}", f"--user={getpass.getuser()}", *_SMALL]
    subprocess.run(["mariadb-install-db", *common, "--skip-test-db"], check=True, capture_output=True)
    first_statements.write_text(
        f"create database erp;\ngrant all on erp.* to reader@'127.0.0.1' identified by '{PASSWORD}';\n"
        f"create user barred@'127.0.0.1' identified by '{PASSWORD}' account lock;\n"
    )
    network = ["--bind-address=127.0.0.1", f"--port={port}", "--socket=socket", "--skip-name-resolve"]
    with Background(
        [mariadb_program(), *common, *network, f"--init-file={first_statements}"], folder / "log"
    ) as server:
        server.until_it_says("ready for connections")
        yield f"mariadb+pymysql://reader:{PASSWORD}@127.0.0.1:{port}/erp"
