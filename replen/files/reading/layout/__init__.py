"""Working out what a table is: where its header stands, which columns are ours, and whether it is long or a matrix."""

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.formats import Table
from replen.files.reading.layout import guessing
from replen.files.reading.layout.header import MATRIX_VALUE, Header, HeaderFinder
from replen.files.reading.layout.layout import Field, Layout, MatrixColumns, Records
from replen.files.reading.layout.matching import ColumnMatching, match_columns
from replen.files.reading.layout.matrices import period_columns, product_columns
from replen.files.reading.layout.names import key_of
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import Names, RowSource, listed, quoted
from replen.kinds import Kind
from replen.wording import counted

__all__ = ["Field", "HeaderFinder", "Layout", "Records", "choose_table", "layout_of_query"]

_SHEET_NAMES = {"demand": "sales|history|usage", "stock": "inventory|onhand", "products": "items|articles|skus"}


def choose_table(
    file_name: str, tables: list[Table], finder: HeaderFinder, kind: Kind, options: ReadOptions
) -> tuple[Table, Layout]:
    """The one table that holds this kind. Notes and other kinds are passed over; two that would do are a question."""
    filled = [table for table in tables if any(cell.strip() for row in table.top for cell in row)]
    if not filled:
        raise InvalidInput(refusals.EMPTY_FILE.of(place=tables[0].place if tables else file_name))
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
        raise InvalidInput(refusals.WHICH_SHEET.of(place=file_name, kind=kind.name, candidates=sheets))
    table, layout = chosen[0]
    if others := [quoted(other.sheet) for other in filled if other is not table]:
        layout.notes.insert(0, f"Read the sheet {quoted(table.sheet)}, and not {listed(others)}.")
    return table, layout


def layout_of_query(columns: list[SampleColumn], kind: Kind, options: ReadOptions, source: RowSource) -> Layout:
    return _layout("one row per record", match_columns(kind, columns, options, source), Header(columns, 0, 1, 0))


def _layout_of_table(table: Table, header: Header, kind: Kind, options: ReadOptions) -> Layout:
    matching = match_columns(kind, header.columns, options, RowSource(table.place))
    if titles := sum(any(map(str.strip, row)) for row in table.top[: header.first]):
        matching.notes.append(f"Skipped {counted(titles, 'title row')} above the table.")
    if header.end - header.first > 1:
        lines = table.top_lines[header.first], table.top_lines[header.end - 1]
        matching.notes.append(f"Read lines {lines[0]} to {lines[1]} as the header.")
    if kind.name in MATRIX_VALUE and (layout := _matrix_layout(matching, header, table)):
        return layout
    if kind.name in ("demand", "availability"):
        guessing.guess_date(matching)
        guessing.guess_sku(matching, matching.free)
    if kind.name == "demand" and "sku" in matching.found and matching.has_date:
        guessing.guess_quantity(matching)
        if "quantity" not in matching.found:
            if reason := guessing.why_not_one_unit_a_row(matching):
                raise matching.missing("quantity", reason)
            matching.notes.append("Found no quantity, so each row counts as one unit.")
            return _layout("one row per unit", matching, header, counts_rows=True)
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
        fields[matrix.value] = Field("the cells under them")
    if counts_rows:
        fields["quantity"] = Field("1 for each row")
    for column in matching.kind.columns:
        if column.required and column.name not in fields:
            raise matching.missing(column.name)
    if ignored := [column.title for column in matching.free if not matrix or column.position not in matrix.keys]:
        matching.notes.append(f"Ignored {counted(len(ignored), 'column')}: {listed(ignored, 20)}.")
    return Layout(
        description + ("" if header.exists else ", with no header"),
        header,
        {name: fields[name] for name in matching.kind.names if name in fields},
        {part: column.position for part, column in matching.date_parts.items()},
        matrix,
        counts_rows,
        matching.notes,
    )
