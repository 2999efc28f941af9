"""Creates and upgrades the tables, and refuses those of a later release."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from replen.errors import ReplenError
from replen.messages import errors

VERSION_TABLE = "replen_alembic_version"
MIGRATIONS = Path(__file__).parent / "migrations"
# Read from the file names, because importing Alembic would slow every command.
REVISIONS = sorted(path.name.partition("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def is_up_to_date(connection: Connection, name: str) -> bool:
    if not inspect(connection).has_table(VERSION_TABLE):
        return False
    revision = connection.scalar(text(f"select version_num from {VERSION_TABLE}"))
    if revision is not None and revision not in REVISIONS:
        raise ReplenError(errors.NEWER_DATABASE.of(name=name, found=revision, known=REVISIONS[-1]))
    return bool(revision == REVISIONS[-1])


def bring_up_to_date(connection: Connection, name: str) -> None:
    """Runs in the caller's transaction, so an upgrade that is cut short leaves the old tables whole."""
    from alembic import command
    from alembic.config import Config

    if not is_up_to_date(connection, name):  # Another process may have been quicker.
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(config, "head")
