"""Rows that are no data: empty ones, repeated headers, footnotes and totals."""

import re
from collections import Counter, defaultdict

import numpy as np
import pyarrow.compute as pc

from replen.files.reading.cells import Block, Floats, Mask, Positions, matching
from replen.files.reading.cleaning.columns import Values
from replen.files.reading.layout import Layout, Records
from replen.files.reading.values.date_spellings import is_date
from replen.files.reading.wording import counted, listed
from replen.kinds import Kind

_WORD = r"(sub|grand)?[ -]?totals?|sum|(gesamt|zwischen|end)?summe|gesamt(ergebnis)?|(eind)?totaal|totale|total g[eé]n[eé]ral|итого|合計|合计"
_TOTAL = rf"(?i)^[\s*=]*({_WORD})[\s:*]*$"
_ONLY_EVER_TOTAL = r"(?i)^[\s*=]*(sub|grand|gesamt|zwischen|totals|total g|total\s*:)"
_PHRASE = rf"(?i)^[\s*=]*({_WORD})([\s:(]|$)|\s({_WORD})[\s:]*$"
_MOST_FOOTNOTES = 20
_LINES_NAMED = 5


class Skipper:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self._kind, self._layout = kind, layout
        self._counts: Counter[str] = Counter()
        self._lines: dict[str, list[int]] = defaultdict(list)
        self._sum_so_far = 0.0
        # An export of ours has every column, and never a totals row.
        self._is_ours = tuple(column.label for column in layout.header.columns) == kind.names

    @property
    def notes(self) -> list[str]:
        return [
            f"Skipped {counted(count, what)} (line{'s' * (count > 1)} {listed(self._lines[what], total=count)})."
            for what, count in self._counts.items()
        ]

    def data_rows(self, block: Block, is_last: bool) -> Block:
        """The block without the rows that can be told from data before any cell is parsed."""
        filled = np.zeros(len(block.lines), np.int16)
        for position in self._layout.positions:
            filled += ~block.column(position).blank
        kinds = {"empty row": filled == 0, "repeated header": self._repeated_headers(block)}
        if is_last:
            kinds["footnote"] = self._footnotes(block, filled)
        for what, rows in kinds.items():
            self.record(what, block.lines[rows])
        return block.take(~np.logical_or.reduce(list(kinds.values())))

    def record(self, what: str, lines: Positions) -> None:
        if len(lines):
            self._counts[what] += len(lines)
            self._lines[what] = [*self._lines[what], *lines[:_LINES_NAMED].tolist()][:_LINES_NAMED]

    def _repeated_headers(self, block: Block) -> Mask:
        """As where several exports were joined into one file."""
        same = np.full(len(block.lines), self._layout.header.exists and len(self._layout.positions) > 1)
        for position in self._layout.positions:
            if same.any():
                cells, label = block.column(position), self._layout.header.columns[position].label
                same &= np.asarray(pc.equal(pc.utf8_trim(cells.texts, ' "\ufeff'), label))[cells.codes]
        return same

    def _footnotes(self, block: Block, filled: Positions) -> Mask:
        """Lone sentences under the table."""
        footnotes = np.zeros(len(filled), bool)
        needs_more = sum(column.required for column in self._kind.columns) > 1
        for row in np.flatnonzero(filled)[: -_MOST_FOOTNOTES - 1 : -1]:
            cells = [(at, text) for at, column in enumerate(block.columns) if (text := column.text(row).strip())]
            position, text = cells[0]
            is_prose = " " in text and not re.search(_PHRASE, text) and not is_date(text)
            stands_apart = row > 0 and not filled[max(0, row - 3) : row].all()
            if len(cells) > 1:
                is_footnote = len(cells) == 2 and text.endswith(":") and not re.search(_PHRASE, text)
            elif not re.search(r"\w", text):
                is_footnote = True
            elif len(self._layout.header.columns) > 1 and not needs_more and not stands_apart:
                is_footnote = is_prose and block.columns[position].where(r"\S \S").mean() <= 0.5 and text.count(" ") > 1
            else:
                is_footnote = is_prose and (needs_more or stands_apart)
            if not is_footnote:
                break
            footnotes[row] = True
        return footnotes

    def totals(self, block: Block, records: Records, values: dict[str, Values], is_last: bool) -> Mask:
        """The block's rows that are totals. A product or supplier may be called Total, so the word is not enough."""
        labels = {name: each for name, each in values.items() if each.column.type in ("code", "date")}
        amounts = self._amounts(values, len(records.rows))
        self._sum_so_far += amounts.sum()
        is_total = np.zeros(len(records.rows), bool)
        for name, each in labels.items():
            if each.cause_of.any():  # a total has no date, or the word stands in the date's place
                unplaced = each.bad & (each.cells.blank | each.cells.where(_PHRASE))
                is_total |= unplaced & _mentions_total(block)[records.rows]
            if name in self._kind.key and each.column.type == "code" and self._layout.fields[name].position is not None:
                is_total |= self._named_totals(each, values.get("date"), amounts, records, is_last)
        for each in values.values():
            if each.column.type not in ("code", "date") and each.cause_of.any():
                is_total |= each.bad & each.cells.where(_TOTAL)
        if is_last and len(is_total):
            is_total |= self._unlabelled_total(labels, amounts, records)
        rows = np.zeros(len(block.lines), bool)
        rows[records.rows[is_total]] = True
        self.record("totals row", block.lines[rows])
        return rows

    @staticmethod
    def _amounts(values: dict[str, Values], count: int) -> Floats:
        numeric = [each for each in values.values() if each.column.type == "number"]
        first = min(numeric, key=lambda each: not each.column.required, default=None)
        return np.nan_to_num(first.distinct.clip(-1e15, 1e15))[first.cells.codes] if first else np.zeros(count)

    def _named_totals(self, code: Values, day: Values | None, amounts: Floats, records: Records, is_last: bool) -> Mask:
        cells = code.cells
        if not (phrases := matching(cells.texts, _PHRASE)).any():
            return np.zeros(len(amounts), bool)
        exact, others = cells.where(_TOTAL), set(cells.texts.to_pylist()) - {""}
        of_a_code = np.zeros(len(phrases), bool)  # "A-7 Total", under the rows of A-7
        of_a_code[phrases] = [
            re.sub(_PHRASE, "", text).strip() in others for text in cells.texts.filter(phrases).to_pylist()
        ]
        named = exact | of_a_code[cells.codes]
        found = exact & cells.where(_ONLY_EVER_TOTAL)
        if self._layout.spread:
            return named
        has_date = ~day.cells.blank if day else np.zeros(len(amounts), bool)
        if is_last:
            found[-1] |= exact[-1] and not has_date[-1] and not self._is_ours
        return np.asarray(found | (named & _adds_up(named, amounts, day.cells.codes if day else None)))

    def _unlabelled_total(self, labels: dict[str, Values], amounts: Floats, records: Records) -> Mask:
        last = np.asarray(records.rows == records.rows[-1])
        own = [each for name, each in labels.items() if self._layout.fields[name].position is not None]
        is_total = all(each.cells.blank[-1] for each in own) and np.isclose(2 * amounts[last].sum(), self._sum_so_far)
        return last & bool(is_total and self._sum_so_far)


def _mentions_total(block: Block) -> Mask:
    return np.asarray(np.logical_or.reduce([column.where(_PHRASE) for column in block.columns]))


def _adds_up(named: Mask, amounts: Floats, groups: Positions | None) -> Mask:
    """Whether each named record is the sum of all others, of those since the last such one, or of its group."""
    others = np.where(named, 0, amounts)
    running = np.cumsum(others)
    since_last = np.zeros(len(amounts))
    since_last[named] = np.diff(running[named], prepend=0)
    sums = [np.full(len(amounts), others.sum()), since_last]
    if groups is not None:
        sums.append(np.bincount(groups, others)[groups])
    return np.asarray((amounts != 0) & np.isclose(sums, amounts).any(axis=0))
