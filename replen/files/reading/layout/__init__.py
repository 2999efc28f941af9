"""Working out what a table is: where its header stands, which columns are ours, and whether it is long or a matrix."""

import re
from dataclasses import replace

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.formats import Table, source_of
from replen.files.reading.layout import guessing
from replen.files.reading.layout.field import Field
from replen.files.reading.layout.header import MATRIX_VALUE, Header, HeaderFinder
from replen.files.reading.layout.inheritance import find_headings, find_inheritance, heading_columns
from replen.files.reading.layout.layout import Layout, MatrixColumns, Records
from replen.files.reading.layout.matched import ColumnMatching
from replen.files.reading.layout.matching import HEADERS, match_columns
from replen.files.reading.layout.matrices import location_columns, period_columns, product_columns
from replen.files.reading.layout.names import key_of
from replen.files.reading.layout.row_rules import check_movements, find_filters, find_rules
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import Names, RowSource, quoted
from replen.kinds import Kind
from replen.wording import counted, listed

__all__ = ["Field", "HeaderFinder", "Layout", "Records", "choose_table", "layout_of_query"]

_SHEET_NAMES = {"demand": "sales|history|usage", "stock": "inventory|onhand", "products": "items|articles|skus"}


def choose_table(
    file_name: str, tables: list[Table], finder: HeaderFinder, kind: Kind, options: ReadOptions
) -> tuple[Table, Layout]:
    """The one table that holds this kind. Notes and other kinds are passed over; two that would do are a question."""
    filled = [table for table in tables if any(cell.strip() for row in table.top for cell in row)]
    if not filled:
        raise InvalidInput(refusals.EMPTY_FILE.of(place=tables[0].place if tables else file_name))
    part = filled[0].part
    readable: list[tuple[Table, Layout]] = []
    refused: list[tuple[int, InvalidInput]] = []
    for table in filled:
        limits.check_columns(table.place, max(map(len, table.top)))
        header = finder.find(table.top)
        try:
            readable.append((table, _layout_of_table(table, header, kind, options)))
        except InvalidInput as refusal:
            refused.append((header.score, refusal))
    score, nearest = max(refused, key=lambda pair: pair[0], default=(0, None))
    clear = [pair for pair in readable if pair[1].header.score > 1]
    if nearest and not clear and (not readable or score > 1):
        raise nearest
    readable = clear or readable
    names = [key_of(kind.name), *filter(None, _SHEET_NAMES.get(kind.name, "").split("|"))]
    with_rows = [pair for pair in readable if any(column.filled for column in pair[1].header.columns)] or readable[:1]
    chosen = [pair for pair in with_rows if key_of(pair[0].sheet) in names] or with_rows
    if len(chosen) > 1:
        sheets = Names(table.sheet for table, _ in chosen)
        question = refusals.WHICH_FILE if part == "file" else refusals.WHICH_SHEET
        raise InvalidInput(question.of(place=file_name, kind=kind.name, candidates=sheets))
    table, layout = chosen[0]
    if others := [quoted(other.sheet) for other in filled if other is not table]:
        layout.notes.insert(0, f"Read the {part} {quoted(table.sheet)}, and not {listed(others)}.")
    return table, layout


def layout_of_query(columns: list[SampleColumn], kind: Kind, options: ReadOptions, source: RowSource) -> Layout:
    matching = match_columns(kind, columns, options, source)
    layout = _layout("one row per record", matching, Header(columns, 0, 1, 0))
    _note_ignored(matching, layout)
    return layout


def _layout_of_table(table: Table, header: Header, kind: Kind, options: ReadOptions) -> Layout:
    profile = header.profile if header.profile and kind.name in header.profile.kinds else None
    columns = [*header.columns, *heading_columns(header)]
    matching = match_columns(kind, columns, options, source_of(table), profile)
    if header.profile and not profile:
        matching.notes.append(
            f"Warning: this looks like {header.profile.name}, which is meant for {listed(header.profile.kinds)} and "
            f"not for {kind.name}. Check the columns above."
        )
    if titles := sum(any(map(str.strip, row)) for row in table.top[: header.first]):
        matching.notes.append(f"Skipped {counted(titles, 'title row')} above the table.")
    if header.end - header.first > 1:
        lines = table.top_lines[header.first], table.top_lines[header.end - 1]
        matching.notes.append(f"Read lines {lines[0]} to {lines[1]} as the header.")
    headings = find_headings(matching, header, table.top[: header.end])
    layout = _shape(matching, header, table)
    filters, rules = find_filters(matching, options), find_rules(matching, layout.matrix.keys if layout.matrix else ())
    check_movements(matching, rules, filters)
    layout = replace(
        layout,
        profile=profile,
        lines_in_cell="" if "sku" in matching.named else matching.usage.lines_in_cell,
        headings=headings,
        filters=filters,
        rules=rules,
    )
    if not layout.is_our_export:
        layout = replace(
            layout,
            inheritance=find_inheritance(matching, layout.ruling_columns),
        )
    matching.notes.extend(filter(None, [matching.usage.note, _currency_note(matching)]))
    _note_ignored(matching, layout)
    return layout


def _shape(matching: ColumnMatching, header: Header, table: Table) -> Layout:
    kind = matching.kind
    if kind.name in MATRIX_VALUE and not matching.profile and (layout := _matrix_layout(matching, header, table)):
        return layout
    if kind.name in ("demand", "availability") and not matching.profile:
        guessing.guess_date(matching)
        guessing.guess_sku(matching, matching.free)
    if kind.name in ("stock", "demand") and (matrix := location_columns(matching)):
        matching.found.pop(matrix.value, None)
        matching.notes.append(f"Took the columns for {Names(matrix.keys.values())} as locations.")
        return _layout(f"a column per location ({len(matrix.keys):,})", matching, header, matrix)
    if kind.name == "demand" and "sku" in matching.found and matching.has_date and not matching.profile:
        guessing.guess_quantity(matching)
        if "quantity" not in matching.found:
            if reason := guessing.why_not_one_unit_a_row(matching):
                raise matching.missing("quantity", reason)
            matching.notes.append("Found no quantity, so each row counts as one unit.")
            return _layout("one row per unit", matching, header, counts_rows=True)
    is_wide = "location" not in matching.found and sum(column.holds_numbers for column in matching.free) > 1
    if kind.name == "stock" and "sku" in matching.found and "on_hand" not in matching.found and is_wide:
        raise matching.missing("on_hand", f'If each location has a column, add --column "location={HEADERS}". Else: ')
    return _layout("one row per record", matching, header)


def _matrix_layout(matching: ColumnMatching, header: Header, table: Table) -> Layout | None:
    value = MATRIX_VALUE[matching.kind.name]
    if not header.exists or (value in matching.found and (matching.has_date or matching.kind.name == "stock")):
        return None
    by_product = "sku" not in matching.found and value not in matching.found
    if not (by_product and matching.has_date) and (matrix := period_columns(matching, header, table)):
        for name in (value, "date", "month", "week", "day"):
            matching.found.pop(name, None)
        guessing.guess_row_labels(matching, [column for column in matching.free if column.position not in matrix.keys])
        items = list(zip(*(column.cells for column in matching.found.values()), strict=True))
        if len(set(items)) < len(items):
            matching.notes.append("Some products have several rows. They add up, so each must hold units of its own.")
        return _layout(f"a column per period ({len(matrix.keys):,})", matching, header, matrix)
    if by_product:
        guessing.guess_date(matching)
        if matching.has_date and (matrix := product_columns(matching)):
            return _layout(f"a column per product ({len(matrix.keys):,})", matching, header, matrix)
    return None


def _layout(
    description: str,
    matching: ColumnMatching,
    header: Header,
    matrix: MatrixColumns | None = None,
    counts_rows: bool = False,
) -> Layout:
    if not matrix and not matching.has_date:
        matching.found.pop("year", None)
    fields = matching.fields()
    if matrix:
        first, last = (quoted(matrix.keys[position]) for position in (min(matrix.keys), max(matrix.keys)))
        fields[matrix.key] = Field(f"the headers {first} to {last}")
        fields[matrix.value] = Field("the cells under them", rewrite=matching.rewrite(matrix.value))
    if counts_rows:
        fields["quantity"] = Field("1 for each row")
    for column in matching.kind.columns:
        if column.required and column.name not in fields:
            raise matching.missing(column.name)
    if (either := matching.kind.either) and fields.keys().isdisjoint(either):
        raise matching.missing(either[0], f"A {either[1]} would do too. ")
    return Layout(
        description + ("" if header.exists else ", with no header"),
        header,
        {name: fields[name] for name in matching.kind.names if name in fields},
        {part: column.position for part, column in matching.date_parts.items()},
        matrix,
        counts_rows,
        matching.notes,
    )


def _note_ignored(matching: ColumnMatching, layout: Layout) -> None:
    used = {*layout.positions, *(column.position for column in layout.ruling_columns)}
    used |= {layout.inheritance.within.position} if layout.inheritance else set()
    ignored = [
        column for column in matching.free if column.position not in used and (column.label or not layout.headings)
    ]
    if ignored:
        titles = listed((column.title for column in ignored), 5 if layout.profile else 20)
        layout.notes.append(f"Ignored {counted(len(ignored), 'column')}: {titles}.")


def _currency_note(matching: ColumnMatching) -> str:
    for column in matching.free if "unit_cost" in matching.found else ():
        if re.fullmatch("(cost|purchase)?(currency|crcy|curr|wahrung)(code)?", key_of(column.label)):
            currencies = sorted(set(column.filled))
            return (
                f"Warning: {column.title} has {Names(currencies)}, but unit_cost is read as if all were one currency. "
                "Convert the costs, or leave them out with --column unit_cost="
            ) * (len(currencies) > 1)
    return ""
