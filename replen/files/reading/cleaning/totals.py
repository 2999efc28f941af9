"""Totals rows. A product or a supplier may be called Total, so the word alone is not enough."""

import re

import numpy as np

from replen.files.reading.cells import Block, Cells, Floats, Mask, matching
from replen.files.reading.cleaning.columns import Values
from replen.files.reading.layout import Layout, Records
from replen.kinds import Kind

_WORD = (
    r"(sub|grand)?[ -]?totals?|sum|(gesamt|zwischen|end)?summe|gesamt(ergebnis)?|(eind)?totaal|totale"
    r"|total g[eé]n[eé]ral|итого|合計|合计"
)
TOTAL_PHRASE = rf"(?i)^[\s*=]*({_WORD})([\s:(*]|$)|\s({_WORD})[\s:]*$"
TOTAL_ALONE = rf"(?i)^[\s*=]*({_WORD})[\s:*]*$"
TOTAL_START = r"(?i)^\s*(sub|grand )?total"
_NEVER_A_CODE = r"(?i)^[\s*=]*(sub|grand|gesamt|zwischen|totals|total g|total\s*:)"


class TotalsFinder:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self._kind, self._layout = kind, layout
        self._matrix_key = layout.matrix.key if layout.matrix else None
        self._counts_units = bool({"quantity", "on_hand"} & set(layout.fields) - set(kind.key))
        # An export of ours has every column, and never a totals row.
        self._may_be_ours = layout.is_our_export
        self._sum_so_far = 0.0

    def rows(self, block: Block, records: Records, values: dict[str, Values], is_last: bool) -> Mask:
        """Which rows of the block are totals."""

        def by_row(of_records: Mask) -> Mask:
            rows = np.zeros(len(block.lines), bool)
            rows[records.rows[of_records]] = True
            return rows

        labels = {
            name: each
            for name, each in values.items()
            if each.column.type in ("code", "date") and name != self._matrix_key
        }
        amounts = row_amounts(values, records, len(block.lines))
        self._sum_so_far += amounts.sum()
        totals = np.zeros(len(block.lines), bool)
        for name, each in values.items():
            if not each.cause_of.any():
                continue
            if name in labels:  # a total has no code or no date, or the word stands in the date's place
                mentions = np.logical_or.reduce([column.where(TOTAL_PHRASE) for column in block.columns])
                totals |= by_row(each.bad & (each.cells.blank | each.cells.where(TOTAL_PHRASE))) & mentions
            else:
                totals |= by_row(each.bad & each.cells.where(TOTAL_ALONE))
        for name, each in labels.items():
            position = self._layout.fields[name].position
            if each.column.type == "code" and name in self._kind.key and position is not None:
                days = labels["date"].cells if "date" in labels and not self._layout.matrix else None
                totals |= self._named(block.column(position), days, np.where(totals, 0, amounts), is_last)
        if is_last and len(records.rows) and all(each.cells.blank[-1] for each in labels.values()):
            last = records.rows[-1]
            totals[last] |= amounts[last] != 0 and np.isclose(2 * amounts[last], self._sum_so_far)
        return totals

    def _named(self, codes: Cells, days: Cells | None, amounts: Floats, is_last: bool) -> Mask:
        """Rows that could be data, but whose code says total."""
        phrases = matching(codes.texts, TOTAL_PHRASE)
        if not phrases.any():
            return np.zeros(len(amounts), bool)
        exact, named = codes.where(TOTAL_ALONE), phrases[codes.codes]
        is_dated = ~days.blank if days else np.zeros(len(amounts), bool)
        totals = exact & (codes.where(_NEVER_A_CODE) | bool(self._layout.matrix))
        if is_last and not self._may_be_ours:
            totals[-1] |= exact[-1] and not is_dated[-1]
        others = np.where(exact, 0, amounts)
        sums = [np.full(len(amounts), others.sum())]
        if self._counts_units:
            sums.append(_sums_above(named, amounts))
            sums.append(np.bincount(days.codes, others)[days.codes] if days else _sums_of_base(codes, phrases, amounts))
        adds_up = np.isclose(sums, amounts).any(axis=0) & (exact | (~is_dated & self._counts_units))
        # One row may add up by chance, so every row of that code has to.
        failures, sizes = np.bincount(codes.codes, ~adds_up), np.bincount(codes.codes, np.abs(amounts))
        return np.asarray(totals | (named & ((failures == 0) & (sizes > 0))[codes.codes]))


def row_amounts(values: dict[str, Values], records: Records, rows: int) -> Floats:
    """Each row's sum in the table's main column of numbers."""
    numeric = [each for each in values.values() if each.column.type == "number"]
    if not (main := min(numeric, key=lambda each: not each.column.required, default=None)):
        return np.zeros(rows)
    numbers = np.nan_to_num(main.distinct.clip(-1e15, 1e15))
    return np.bincount(records.rows, numbers[main.cells.codes], rows).astype(float, copy=False)


def _sums_above(named: Mask, amounts: Floats) -> Floats:
    """For each named row, the sum of the rows since the last such one."""
    sums = np.zeros(len(amounts))
    sums[named] = np.diff(np.cumsum(np.where(named, 0, amounts))[named], prepend=0)
    return sums


def _sums_of_base(codes: Cells, phrases: Mask, amounts: Floats) -> Floats:
    """For "A-7 Total", the sum of the rows of A-7."""
    texts = codes.texts.to_pylist()
    of_code = dict(zip(texts, np.bincount(codes.codes, amounts, len(texts)), strict=True))
    sums = np.full(len(texts), np.nan)
    sums[phrases] = [of_code.get(re.sub(TOTAL_PHRASE, "", texts[at]).strip(), np.nan) for at in np.flatnonzero(phrases)]
    return sums[codes.codes]
