"""Any listing as CSV, JSON or a plain workbook."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TextIO

from replen.errors import InvalidInput
from replen.files.writing import marked_for_excel, replacing, write_csv, write_json

if TYPE_CHECKING:
    import pandas as pd

_SHEET_ROWS = 1_048_575


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    @classmethod
    def of_records(cls, title: str, kind: type[Any], records: Iterable[Any]) -> Self:
        """With a column for each field."""
        return cls(title, [part.name for part in fields(kind)], [list(vars(record).values()) for record in records])

    @classmethod
    def of_frame(cls, title: str, frame: "pd.DataFrame") -> Self:
        columns = (column.dt.date if column.dtype.kind == "M" else column for _, column in frame.items())
        plain = (column.astype(object).where(column.notna(), None).tolist() for column in columns)
        return cls(title, list(frame.columns), list(zip(*plain, strict=True)))


def write_table(stream: TextIO, table: Table, output_format: str) -> None:
    if output_format == "json":
        write_json(stream, table.columns, (dict(zip(table.columns, row, strict=True)) for row in table.rows))
    else:
        write_csv(stream, table.columns, table.rows)
    stream.flush()


def save_table(path: Path, table: Table, output_format: str) -> None:
    with replacing(path) as draft:
        if output_format == "xlsx":
            draft.write_bytes(workbook_of([table]))
            return
        write_table(text := io.StringIO(), table, output_format)
        marked = marked_for_excel(text.getvalue()) if output_format == "csv" else text.getvalue()
        draft.write_text(marked, encoding="utf-8", newline="")


def workbook_of(tables: Sequence[Table]) -> bytes:
    """With a sheet for each."""
    from xlsxwriter import Workbook

    from replen.files.workbook import write_value

    if (longest := max(len(table.rows) for table in tables)) > _SHEET_ROWS:
        raise InvalidInput(f"A sheet holds {_SHEET_ROWS:,} rows, and this has {longest:,}. Write it as CSV.")
    with Workbook(file := io.BytesIO(), {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        bold = book.add_format({"bold": True})
        for table in tables:
            sheet = book.add_worksheet(table.title)
            sheet.write_row(0, 0, table.columns, bold)
            for row, values in enumerate(table.rows, start=1):
                for at, value in enumerate(values):
                    write_value(sheet, row, at, value, None)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
            sheet.autofit(400)
    return file.getvalue()
