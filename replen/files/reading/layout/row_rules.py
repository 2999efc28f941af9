"""Which columns change what a row means: by the user's filters, the export's profile, and the general rules."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.cells import Mask, matching
from replen.files.reading.layout.matched import ColumnMatching, candidates_of, titles_of
from replen.files.reading.layout.matching import named_column
from replen.files.reading.layout.names import key_of
from replen.files.reading.layout.recognising import first_named
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.options import ReadOptions
from replen.files.reading.profiles import Rule, general_rules
from replen.files.reading.values.dates import NO_DATE
from replen.files.reading.values.numbers import read_number
from replen.files.reading.values.words import NO_PATTERN, NO_VALUE, YES_PATTERN
from replen.files.reading.wording import figure, quoted
from replen.wording import listed

_UNSET = rf"(?i)^\s*({NO_PATTERN}|0+[.,]0+)?\s*$|{NO_VALUE}|{NO_DATE}"


@dataclass(frozen=True, slots=True)
class RowFilter:
    column: SampleColumn
    given: str
    pattern: str
    keeps: bool  # the rows that match, or else the others
    is_saved: bool


@dataclass(frozen=True, slots=True)
class RowRule:
    column: SampleColumn
    rule: Rule
    negates: bool  # the file shows what leaves as negative


def says(texts: pa.Array, pattern: str) -> Mask:
    """Which texts match a pattern of a rule."""
    if pattern == "<set>":
        return ~matching(texts, _UNSET)
    return matching(texts, rf"(?is)^\s*({pattern.replace('<yes>', YES_PATTERN).replace('<no>', NO_PATTERN)})\s*$")


def find_filters(columns: ColumnMatching, options: ReadOptions) -> list[RowFilter]:
    """A filter on the command line takes the place of the saved ones on its column."""
    given = [each for text in options.where if (each := _filter(columns, text, is_saved=False))]
    saved = [each for text in options.saved_where if (each := _filter(columns, text, is_saved=True))]
    return given + [each for each in saved if all(each.column is not other.column for other in given)]


def find_rules(columns: ColumnMatching, taken: Collection[int]) -> list[RowRule]:
    """At most one for each column that is not matched to ours, or `taken` by a matrix."""
    kind, found = columns.kind.name, dict[int, RowRule]()
    status = columns.found.get("status")
    free = [*(column for column in columns.free if column.position not in taken), *([status] if status else [])]
    # `--column active=` and `--column status=` ask for nothing to be made of those.
    is_unwanted = bool({"active", "status"} & columns.left_out - set(columns.usage.columns))
    for rule in (*(columns.profile.rules if columns.profile else ()), *general_rules()):
        if rule.kinds and kind not in rule.kinds:
            continue
        if is_unwanted and {"inactive", "cancelled", "closed"} & set(rule.cells):
            continue
        if rule.column:
            named = [column] if (column := first_named(columns.columns, rule.column)) else []
        else:
            named = [column for column in free if re.fullmatch(rule.header_pattern, key_of(column.label))]
        for column in named:
            if column.position not in found and holds(rule, column):
                # A word that our own column does not know makes a bad row, and so is not in doubt.
                own = rule.model_copy(update={"otherwise": "keep"}) if column is status else rule
                found[column.position] = RowRule(column, own, kind == "demand" and _negates(own, column, columns))
    return list(found.values())


def check_movements(columns: ColumnMatching, rules: list[RowRule], filters: list[RowFilter]) -> None:
    """Ask where receipts would be read as demand, and sales as returns."""
    quantity = columns.found.get("quantity")
    for column in (each.column for each in rules if each.rule.asks):
        if not quantity or any(each.column is column for each in filters):
            continue
        amounts = np.nan_to_num([np.fmax(*read_number(cell)) for cell in quantity.cells])
        totals: dict[str, float] = defaultdict(float)
        for value, amount in zip(column.cells, amounts, strict=True):
            totals[value] += amount
        if len(totals) > 1 and 3 * (amounts < 0).sum() >= len(amounts):
            raise InvalidInput(
                refusals.WHICH_MOVEMENTS.of(
                    place=columns.source.place,
                    title=column.title,
                    header=column.label,
                    quantity=quantity.label,
                    totals=listed((f"{quoted(value)} {figure(total)}" for value, total in totals.items()), 20),
                    example=min(totals, key=totals.__getitem__),
                    candidates=tuple(totals),
                )
            )


def _filter(columns: ColumnMatching, text: str, is_saved: bool) -> RowFilter | None:
    parts = re.fullmatch(r"(?s)(.+?)(!?=)(.*)", text)
    if not parts:
        raise InvalidInput(refusals.NOT_A_FILTER.of(given=text))
    header, values = parts[1].strip(), parts[3].strip()
    column = named_column(columns, "", header, is_saved) or columns.found.get(header)
    if column:
        choices = {values, *map(str.strip, values.split(","))}
        pattern = "|".join(".*".join(map(_escaped, choice.split("*"))) for choice in sorted(choices))
        return RowFilter(column, text, pattern, parts[2] == "=", is_saved)
    if is_saved:
        return None
    raise InvalidInput(
        refusals.NO_SUCH_FILTER_COLUMN.of(
            place=columns.source.place,
            header=quoted(header),
            titles=titles_of(columns.columns),
            candidates=candidates_of(columns.columns),
        )
    )


def _escaped(text: str) -> str:
    return "".join(letter if letter.isalnum() else f"\\x{{{ord(letter):x}}}" for letter in text)


def holds(rule: Rule, column: SampleColumn) -> bool:
    """Whether the column's first cells are of the sort that the rule is about."""
    texts = pa.array(column.filled, pa.string())
    if rule.if_any and not says(texts, rule.if_any).any():
        return False
    return not rule.if_all or bool(says(texts, rule.if_all).all())


def _negates(rule: Rule, column: SampleColumn, columns: ColumnMatching) -> bool:
    if "quantity" in columns.negated or "quantity" not in columns.found:
        return False
    is_sale = says(pa.array(column.cells, pa.string()), rule.cells.get("keep") or rule.cells.get("sold", ""))
    cells = columns.found["quantity"].cells
    amounts = [read_number(cell) for cell, sold in zip(cells, is_sale, strict=True) if sold]
    balance = sum((first < 0 or second < 0) - (first > 0 or second > 0) for first, second in amounts)
    # The first rows have the last word, since someone may have turned the signs before the import.
    return bool(rule.sales_are_negative) and (balance > 0 or (balance == 0 and rule.sales_are_negative is True))
