"""What is stored, as CSV that `import` reads back."""

from typing import TextIO

from replen import kinds
from replen.db.data.exports import stored_rows
from replen.db.database import open_database
from replen.files.writing import write_csv
from replen.settings import Settings


def export(settings: Settings, kind: kinds.Kind, stream: TextIO) -> None:
    with open_database(settings).reading() as connection:
        write_csv(stream, kind.names, stored_rows(connection, kind))
