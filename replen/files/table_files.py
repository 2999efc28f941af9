"""Any list of records as CSV, JSON or a plain workbook, with a column for each field."""

import io
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO

from replen.files.writing import marked_for_excel, replacing, write_csv, write_json


def write_table(stream: TextIO, kind: type[Any], records: Sequence[Any], output_format: str) -> None:
    columns = [part.name for part in fields(kind)]
    if output_format == "json":
        write_json(stream, columns, map(vars, records))
    else:
        write_csv(stream, columns, (list(vars(record).values()) for record in records))
    stream.flush()


def save_table(path: Path, kind: type[Any], records: Sequence[Any], output_format: str, title: str) -> None:
    with replacing(path) as draft:
        if output_format == "xlsx":
            draft.write_bytes(_workbook(kind, records, title))
            return
        write_table(text := io.StringIO(), kind, records, output_format)
        marked = marked_for_excel(text.getvalue()) if output_format == "csv" else text.getvalue()
        draft.write_text(marked, encoding="utf-8", newline="")


def _workbook(kind: type[Any], records: Sequence[Any], title: str) -> bytes:
    from xlsxwriter import Workbook

    from replen.files.workbook import write_value

    with Workbook(file := io.BytesIO(), {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
        for at, part in enumerate(fields(kind)):
            sheet.write_string(0, at, part.name, bold)
            for row, record in enumerate(records, start=1):
                write_value(sheet, row, at, getattr(record, part.name), None)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(records), len(fields(kind)) - 1)
        sheet.autofit(400)
    return file.getvalue()
