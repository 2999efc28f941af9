"""Order lines as a workbook with a sheet per supplier. Its columns have the names that the CSV gives them."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from replen.errors import InvalidInput
from replen.files.purchase_order import Parties, PurchaseOrder, draw_letterhead, write_terms
from replen.files.workbook_names import sheet_names

Line = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class _Layout:
    title: str
    columns: tuple[str, ...]
    last_frozen: str
    last_printed: str
    only_where_given: tuple[str, ...]


_SUPPLIERS_TERMS = ("supplier_sku", "purchase_quantity", "purchase_unit")
_TO_DECIDE = _Layout(
    "Recommendations",
    (
        *("sku", "location", "description", "decision", "quantity", "purchase_quantity", "purchase_unit"),
        *("supplier_sku", "unit_cost", "value", "due_date", "status", "stock", "on_order", "snooze_until", "reason"),
        *("supplier", "recommendation_id"),
    ),
    last_frozen="sku",
    last_printed="on_order",
    only_where_given=_SUPPLIERS_TERMS,
)
# Suppliers see this one, so it has no reason, no stock and no buyer's name.
_TO_SEND = _Layout(
    "Purchase orders",
    (
        *("order_id", "reference", "supplier", "location", "sku", "supplier_sku", "description", "purchase_quantity"),
        *("purchase_unit", "quantity", "unit_cost", "value", "currency", "ordered_date", "due_date"),
    ),
    last_frozen="order_id",
    last_printed="due_date",
    only_where_given=("location", "currency", *_SUPPLIERS_TERMS),
)
_DATES = ("due_date", "ordered_date", "snooze_until")
_NUMBERS = ("quantity", "purchase_quantity", "unit_cost", "value", "stock", "on_order", "recommendation_id")
_WIDEST = {"description": 44, "reason": 110}
_MOST_LINES = 1_048_500  # Excel's rows, less the header, the total and the terms
_INPUTS: dict[str, dict[str, Any]] = {
    "decision": {
        "validate": "list",
        "source": ["approve", "reject"],
        "input_message": "approve, reject, or empty to decide later. Then save, and run: replen approve --from FILE",
        "error_message": "Write approve or reject, or leave it empty.",
    },
    "quantity": {
        "validate": "decimal",
        "criteria": ">",
        "value": 0,
        "input_message": "In stock units, not purchase units. A change counts only with the decision approve.",
        "error_message": "Give a number above 0. To order nothing, set the decision to reject.",
    },
    "snooze_until": {
        "validate": "date",
        "criteria": ">",
        "value": date(1950, 1, 1),
        "input_message": "With reject: recommend nothing for this item before this day.",
        "error_message": "Give a date, or leave it empty.",
    },
}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A54", "valign": "vcenter"}
_UNDER_A_LETTERHEAD = {"bold": True, "font_color": "#1F3A54", "bottom": 2, "bottom_color": "#1F3A54"}
_CELL = {"bottom": 1, "bottom_color": "#DDE1E6"}
_INPUT = {"bg_color": "#FFF8DC"}
_TOTAL = {"bold": True, "top": 1}
_MONEY = "#,##0.00"


def recommendations_workbook(lines: Sequence[Line], subtitle: str) -> bytes:
    """For the buyer to fill in. Values and totals follow a changed quantity."""
    return _Book(_TO_DECIDE, subtitle).filled(lines)


def approved_workbook(lines: Sequence[Line], parties: Parties | None = None) -> bytes:
    """For suppliers: each sheet is a purchase order."""
    return _Book(_TO_SEND, "", parties or Parties()).filled(list(map(_in_its_currency, lines)))


def _in_its_currency(line: Line) -> Line:
    if (price := line.get("currency_unit_cost")) is None:
        return {**line, "currency": ""}
    return {**line, "unit_cost": price, "value": round(price * line["quantity"], 2)}


class _Book:
    def __init__(self, layout: _Layout, subtitle: str, parties: Parties | None = None) -> None:
        self._parties = parties
        self._layout, self._heading = layout, f"{layout.title} {subtitle}".strip()
        self._is_editable = "decision" in layout.columns
        self._file = io.BytesIO()
        # Otherwise each sheet goes through a temporary file of its own.
        self._book = Workbook(self._file, {"in_memory": True})
        self._styles: dict[tuple[Any, ...], Any] = {}

    def filled(self, lines: Sequence[Line]) -> bytes:
        by_supplier: dict[str, list[Line]] = {}
        for line in lines:
            by_supplier.setdefault(line["supplier"], []).append(line)
        for supplier, name in sheet_names(sorted(by_supplier)).items():
            self._add_sheet(name, supplier, by_supplier[supplier])
        if not lines:
            self._add_sheet("No orders", "", [])
        self._book.set_properties({"title": self._heading})
        self._book.close()
        return self._file.getvalue()

    def _add_sheet(self, name: str, supplier: str, lines: list[Line]) -> None:
        if len(lines) > _MOST_LINES:
            raise InvalidInput(f"{name} has {len(lines):,} lines, and a sheet holds {_MOST_LINES:,}. Use --format csv.")
        sheet = self._book.add_worksheet(name)
        columns = [
            column
            for column in self._layout.columns
            if column not in self._layout.only_where_given or any(line[column] for line in lines)
        ]
        for column in columns:
            self._write_column(sheet, columns, column, lines)
        sheet.set_row(0, 22)
        last_row = len(lines) + 2
        if lines:
            self._write_total(sheet, columns, lines)
            sheet.autofilter(0, 0, len(lines), len(columns) - 1)
        if lines and self._parties:
            order = PurchaseOrder.of(supplier, lines, self._parties)
            draw_letterhead(sheet, order)
            # Not under a code or a number, by which a program would take the row for an order line.
            last_row = write_terms(sheet, last_row + 2, columns.index("description"), order)
        sheet.freeze_panes(1, columns.index(self._layout.last_frozen) + 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # Codes such as 00123 are meant as text.
        sheet.print_area(0, 0, last_row, columns.index(self._layout.last_printed))
        self._set_up_printing(sheet, supplier)

    def _write_column(self, sheet: Any, columns: list[str], column: str, lines: list[Line]) -> None:
        at, values = columns.index(column), [line.get(column) for line in lines]
        if column == "purchase_quantity":  # With nothing to order, a 0 would stay there beside a quantity typed in.
            values = [value or None for value in values]
        is_input = self._is_editable and column in _INPUTS
        number_format = _number_format(column, values, has_purchase_units="purchase_unit" in columns)
        look = {"num_format": number_format, "align": "right" if column in _NUMBERS else "left", "indent": 1}
        style = self._style(_CELL | look | (_INPUT if is_input else {}))
        # The indent keeps a heading on the right clear of its filter button.
        header = _HEADER if self._parties is None else _UNDER_A_LETTERHEAD
        sheet.write_string(0, at, column, self._style(header | look | {"indent": 2 if column in _NUMBERS else 1}))
        sheet.set_column(at, at, _width(column, values))
        for row, (line, value) in enumerate(zip(lines, values, strict=True), start=1):
            if self._is_editable and (formula := _formula(column, columns, line, row)):
                sheet.write_formula(row, at, formula, style, value)
            else:
                write_value(sheet, row, at, value, style)
        if is_input and lines:
            sheet.data_validation(1, at, len(lines), at, dict(_INPUTS[column]))

    def _write_total(self, sheet: Any, columns: list[str], lines: list[Line]) -> None:
        """Below an empty row, so that sorting and filtering leave it where it is."""
        row, at = len(lines) + 2, columns.index("value")
        values = [line["value"] for line in lines if line["value"] is not None]
        if not values or (self._parties and len({line["currency"] for line in lines}) > 1):
            return
        label = "Total" if len(values) == len(lines) else "Total of priced lines"
        sheet.write_string(row, at - 1, label, self._style({"bold": True, "align": "right", "indent": 1}))
        named = (lines[0]["currency"] or self._parties.currency) if self._parties else ""
        currency = "".join(filter(str.isprintable, named)).replace('"', "")
        money = f'{_MONEY} "{currency}"' if currency else _MONEY
        style, total = self._style(_TOTAL | {"num_format": money, "align": "right", "indent": 1}), round(sum(values), 2)
        if self._is_editable:
            sheet.write_formula(row, at, f"=SUM({_cell(1, at)}:{_cell(len(lines), at)})", style, total)
        else:
            sheet.write_number(row, at, total, style)

    def _set_up_printing(self, sheet: Any, supplier: str) -> None:
        shown = "".join(filter(str.isprintable, supplier))[:80].replace("&", "&&").replace("[", "(").replace("]", ")")
        sheet.set_header(f"&L&B{shown}&B&R{self._heading}")
        sheet.set_footer("&RPage &P of &N")
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)

    def _style(self, properties: Mapping[str, Any]) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(dict(properties))
        return self._styles[key]


def write_value(sheet: Any, row: int, at: int, value: Any, style: Any) -> None:
    if value is None or value == "":
        sheet.write_blank(row, at, None, style)
    elif isinstance(value, datetime):  # A spreadsheet's own times have no zone.
        sheet.write_string(row, at, value.isoformat(" "), style)
    elif isinstance(value, date):
        sheet.write_datetime(row, at, value, style)
    elif not isinstance(value, str):
        sheet.write_number(row, at, value, style)
    elif value.startswith("<r>"):  # XlsxWriter would take it for its own markup, and copy it unescaped.
        sheet.write_rich_string(row, at, value[0], value[1], value[2:], style)
    else:
        sheet.write_string(row, at, value, style)


def _formula(column: str, columns: list[str], line: Line, row: int) -> str:
    if column == "value" and line[column] is not None:
        return f"=ROUND({_cell(row, columns.index('quantity'))}*{_cell(row, columns.index('unit_cost'))},2)"
    if column == "purchase_quantity" and line[column]:
        return f"=ROUND({_cell(row, columns.index('quantity'))}/{_unit_size(line):.12g},6)"
    return ""


def _unit_size(line: Line) -> float:
    """Stock units in a purchase unit. The purchase quantity is rounded, so a whole size that explains it wins."""
    size: float = line["quantity"] / line["purchase_quantity"]
    whole = max(round(size), 1)
    return whole if round(line["quantity"] / whole, 6) == line["purchase_quantity"] else size


def _cell(row: int, at: int) -> str:
    return f"{xl_col_to_name(at)}{row + 1}"


def _number_format(column: str, values: list[Any], *, has_purchase_units: bool) -> str:
    if column in _DATES:
        return "yyyy-mm-dd"
    if column not in _NUMBERS:
        return "@"
    if fixed := {"value": _MONEY, "unit_cost": "#,##0.00####", "recommendation_id": "0"}.get(column):
        return fixed
    if column == "purchase_quantity":  # A changed quantity may make it a fraction, which must not show as whole.
        return "General"
    digits = "#,##0" if all(value is None or value == round(value) for value in values) else "#,##0.0#####"
    # Beside "5 box", a bare 500 could be read as boxes too.
    return f'{digits} "units"' if column == "quantity" and has_purchase_units else digits


def _width(column: str, values: list[Any]) -> float:
    least = 20 if column == "value" else 15 if column in _NUMBERS or column in _DATES else 0
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return max(least, len(column) + 5, min(1.15 * longest + 3, _WIDEST.get(column, 32)))
