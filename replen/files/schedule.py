"""What suppliers can expect, as a workbook with a sheet for each. They see it, so it has no stock, demand or price."""

import io
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from replen.files.workbook import write_value
from replen.files.workbook_names import sheet_names

_NAMES = {
    "supplier_sku": "Your code",
    "sku": "Our code",
    "description": "Description",
    "location": "Deliver to",
    "unit": "Unit",
}
_WIDEST, _HEADER_ROW = 44, 5
_INK = "#1F3A54"


@dataclass(frozen=True, slots=True)
class Schedule:
    sender: str
    as_of: date
    months: list[str]  # as 2026-03
    purchases: pd.DataFrame  # as `planned_purchases` reads them


def schedule_workbook(schedule: Schedule) -> bytes:
    rows, size = schedule.purchases, schedule.purchases["purchase_unit_size"]
    packs = rows["purchase_unit"].mask(rows["purchase_unit"] == "", "pack") + " of " + size.map("{:g}".format)
    rows = rows.assign(unit=packs.where(size.notna(), "each"), ordered=(rows["ordered"] / size.fillna(1)).round(3))
    with Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        by_supplier = dict(list(rows.groupby("supplier")))
        for supplier, name in sheet_names(sorted(map(str, by_supplier))).items():
            _add_sheet(book, name, supplier, by_supplier[supplier], schedule)
        if not by_supplier:
            book.add_worksheet("Schedule").write_string(0, 0, "Nothing is projected to be ordered.")
    return file.getvalue()


def _add_sheet(book: Any, name: str, supplier: str, rows: pd.DataFrame, schedule: Schedule) -> None:
    sheet, keys = book.add_worksheet(name), [key for key in _NAMES if (rows[key] != "").any()]
    table = rows.pivot_table("ordered", keys, "month", "sum").reindex(columns=schedule.months).sort_index(level="sku")
    day = schedule.as_of
    sheet.write_string(0, 0, "Forecast of orders", book.add_format({"bold": True, "font_size": 18, "font_color": _INK}))
    parties = [f"For {supplier}."] * bool(supplier) + [f"From {schedule.sender}."] * bool(schedule.sender)
    sheet.write_string(1, 0, " ".join([*parties, f"As of {day.day} {day:%B %Y}."]))
    sheet.write_string(
        2, 0, "The quantities that we expect to order in each month. The first includes what we have ordered today."
    )
    sheet.write_string(3, 0, "This is a forecast for your planning. It is not an order, and commits neither side.")
    head = {"bold": True, "font_color": _INK, "bottom": 2, "bottom_color": _INK}
    months = [f"{date.fromisoformat(f'{month}-01'):%b %Y}" for month in schedule.months]
    sheet.write_row(_HEADER_ROW, 0, [_NAMES[key] for key in keys], book.add_format(head))
    sheet.write_row(_HEADER_ROW, len(keys), [*months, "Total"], book.add_format(head | {"align": "right"}))
    line = {"bottom": 1, "bottom_color": "#DDE1E6"}
    cell, total = book.add_format(line), book.add_format(line | {"bold": True})
    listed = table.assign(total=table.sum(axis=1).round(3)).reset_index().astype(object)
    for row, values in enumerate(listed.where(listed.notna(), None).itertuples(index=False), start=_HEADER_ROW + 1):
        for at, value in enumerate(values):
            write_value(sheet, row, at, value, total if at == len(values) - 1 else cell)
    for at, key in enumerate(keys):
        sheet.set_column(at, at, min(max(rows[key].str.len().max(), len(_NAMES[key])) + 3, _WIDEST))
    sheet.set_column(len(keys), len(keys) + len(months), 10)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(_HEADER_ROW)
