"""The [source] queries, as a source."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

import pandas as pd

from replen import kinds
from replen.connectors.interface import Part
from replen.connectors.sql.source import SourceDatabase, uses_since
from replen.records.findings import Finding
from replen.settings.source import Source


class SqlSource:
    name, may_be_empty = "the source", False

    def __init__(self, settings: Source) -> None:
        self._database, self._queries = SourceDatabase(settings), {kind.name: sql for kind, sql in settings.queries()}
        self.kinds = [kind for kind, _ in settings.queries()]

    def place(self, kind: kinds.Kind) -> str:
        return f"The query source.{kind.identifier}"

    def is_incremental(self, kind: kinds.Kind) -> bool:
        return kind in (kinds.DEMAND, kinds.AVAILABILITY) and uses_since(self._queries[kind.name])

    def read(
        self, kind: kinds.Kind, since: date, convert: Callable[[pd.DataFrame], Part], limit: int | None = None
    ) -> list[Part]:
        return self._database.read(self.place(kind), self._queries[kind.name], since, convert, limit)

    def check(self) -> Iterator[Finding]:
        return iter(())

    def memory(self) -> dict[str, Any]:
        return {}
