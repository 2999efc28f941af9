"""Rows from a source query."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa

from replen.files.reading.cells import Block, Cells
from replen.files.reading.cleaning import ADDITIVE_KINDS, Cleaner, settle_repeats
from replen.files.reading.formats.frame import cells_of
from replen.files.reading.formats.table import SAMPLE_ROWS
from replen.files.reading.helper_columns import with_helpers
from replen.files.reading.layout import layout_of_query
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.options import ReadOptions
from replen.files.reading.summary import code_notes
from replen.files.reading.wording import RowSource
from replen.kinds import Kind


@dataclass(frozen=True, slots=True)
class CleanRows:
    good: pd.DataFrame
    bad: pd.DataFrame  # sku, location, supplier, order_id and line as far as known, and the problem
    notes: list[str]


def clean_rows(frame: pd.DataFrame, kind: Kind, options: ReadOptions, place: str) -> CleanRows:
    """Clean a query's result. Bad rows are handed back; a missing or ambiguous column raises InvalidInput."""
    kind = with_helpers(kind.name)
    source, zone = RowSource(place, is_query=True), ZoneInfo(options.timezone)
    options = replace(options, saved_columns={})  # they describe the user's files
    columns = [column for _, column in frame.items()]
    samples = [
        SampleColumn(position, str(column.name), "", _first_texts(column, zone))
        for position, column in enumerate(columns)
    ]
    layout = layout_of_query(samples, kind, options, source)
    unused = Cells.repeating("", len(frame))
    cells = [
        cells_of(_in_utc(column) if options.timestamps_in_utc else column, zone) if at in layout.positions else unused
        for at, column in enumerate(columns)
    ]
    block = Block(cells, np.arange(len(frame)) + 1)
    cleaner = Cleaner(kind, layout, options, source, lambda: iter([block]))
    cleaned = cleaner.clean(block, is_first=True, is_last=True)
    notes = [*layout.notes, *cleaner.notes]
    if kind.name not in ADDITIVE_KINDS:
        cleaned = settle_repeats(cleaned, kind, source, notes)
    if "sku" in cleaned.good:
        notes += code_notes("sku", pa.array(cleaned.good["sku"].cat.categories.tolist(), pa.string()))
    problems = (cleaned.bad["column"] + ": ").where(cleaned.bad["column"] != "", "") + cleaned.bad["problem"]
    bad = cleaned.bad.drop(columns=["at", "column"]).assign(problem=problems.str[:1].str.upper() + problems.str[1:])
    return CleanRows(cleaned.good, bad, notes)


def with_same_columns(batches: list[pd.DataFrame], kind: Kind) -> list[pd.DataFrame]:
    """One batch of a query may gain a column that the others lack, such as the `line` of a split delivery."""
    names = [name for name in kind.names if any(name in batch for batch in batches)]
    for batch in batches:
        for name in set(names) - set(batch):
            batch[name] = (
                np.nan if kind.column(name).is_numeric else pd.Series("", batch.index, "str").astype("category")
            )
    return batches


def _first_texts(column: pd.Series, zone: ZoneInfo) -> list[str]:
    first = column.iloc[:SAMPLE_ROWS]
    cells = cells_of(
        first
        if first.notna().any()
        else column.iloc[np.argsort(column.isna().to_numpy(), kind="stable")[:SAMPLE_ROWS]],
        zone,
    )
    return [text.strip() for text in cells.row_texts(np.arange(len(cells.codes)))]


def _in_utc(column: pd.Series) -> pd.Series:
    if column.dtype.kind == "M":
        return column if column.dt.tz else column.dt.tz_localize(UTC)
    if column.dtype != object or not isinstance(next(iter(column.dropna()), None), datetime):
        return column
    moments = [each.replace(tzinfo=UTC) if isinstance(each, datetime) and not each.tzinfo else each for each in column]
    return pd.Series(moments, dtype=object)
