"""Which rows of a file are records, before and after their cells are parsed."""

from dataclasses import dataclass

import numpy as np

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.cells import Block, Mask, matching
from replen.files.reading.cleaning.columns import Values
from replen.files.reading.cleaning.effects import RowEffects
from replen.files.reading.cleaning.groups import group_rows
from replen.files.reading.cleaning.inheriting import HeadingReader, Inheritor
from replen.files.reading.cleaning.skipping import RowSkipper, Skipped
from replen.files.reading.cleaning.totals import TotalsFinder, row_amounts
from replen.files.reading.layout import Layout, Records
from replen.files.reading.layout.matched import candidates_of
from replen.files.reading.profiles import Effect
from replen.kinds import Kind

_KINDS_WITH_OTHER_LINES = ("demand", "stock", "purchase-orders", "customer-orders")  # such as postage and remarks


@dataclass(frozen=True, slots=True)
class Selection:
    left_out: Mask  # for each row of the block
    marked: dict[Effect, Mask]  # empty where no filter or rule applies


class RowSelector:
    def __init__(self, kind: Kind, layout: Layout, place: str) -> None:
        self._kind, self._layout, self._place = kind, layout, place
        self._skipper, self._totals = RowSkipper(kind, layout), TotalsFinder(kind, layout)
        self._headings = layout.headings and HeadingReader(layout.headings, layout)
        self._inheritor = layout.inheritance and Inheritor(layout.inheritance, layout)
        self.effects = RowEffects(kind, layout)
        self._warnings: list[str] = []
        self._has_products = False

    @property
    def notes(self) -> list[str]:
        inherited = self._inheritor.notes if self._inheritor else []
        return [*inherited, *self._skipper.notes, *self.effects.notes, *self._warnings]

    def data_rows(self, block: Block, is_first: bool, is_last: bool) -> Block:
        """The block with what its rows inherit, and without the rows that can be told from data unparsed."""
        if self._headings:
            block, headings, totals = self._headings.read(block)
            block = self._without(block, {Skipped.HEADING: headings, Skipped.TOTALS: totals})
        if self._inheritor and self._layout.inheritance:
            block, has_key = self._inheritor.fill(block)
            if self._layout.inheritance.first_row_is_no_line:
                block = self._without(block, {Skipped.GROUP: has_key})
        block = self._skipper.data_rows(block, is_last)
        if is_first and is_last:
            groups, warning = group_rows(block, self._layout)
            block = self._without(block, {Skipped.GROUP: groups})
            self._warnings += filter(None, [warning])
        return block

    def select(self, block: Block, records: Records, values: dict[str, Values], is_last: bool) -> Selection:
        left_out = self._totals.rows(block, records, values, is_last)
        self._skipper.record(Skipped.TOTALS, block.lines[left_out])
        left_out |= self._without_product(block, records, ~left_out)
        self._has_products |= not left_out.all()
        marked: dict[Effect, Mask] = {}
        if self._layout.rules or self._layout.filters:
            marked = self.effects.judge(block, row_amounts(values, records, len(left_out)), ~left_out)
            left_out |= marked["skip"]
            # A finished line may have lost its date or its quantity, and that is no reason to refuse the file.
            finished = (marked["cancelled"] | marked["closed"]) & ~left_out
            lacking = np.zeros(len(left_out), bool)
            for each in values.values() if finished.any() else ():
                lacking[records.rows[each.bad & each.cells.blank]] = True
            if self._kind.name != "demand":
                self._skipper.record(Skipped.FINISHED, block.lines[finished & lacking])
            left_out |= finished & lacking
        if is_last:
            self._check_something_is_left()
        return Selection(left_out, marked)

    def _without(self, block: Block, sorts: dict[Skipped, Mask]) -> Block:
        for sort, rows in sorts.items():
            self._skipper.record(sort, block.lines[rows])
        return block.take(~np.logical_or.reduce(list(sorts.values())))

    def _without_product(self, block: Block, records: Records, live: Mask) -> Mask:
        rows, profile = np.zeros(len(live), bool), self._layout.profile
        sku = records.cells.get("sku")
        if sku is None or not (profile or self._kind.name in _KINDS_WITH_OTHER_LINES):
            return rows
        # A printed list has rules between its pages, and stars for its subtotals.
        unnamed = sku.blank_texts | matching(sku.texts, r"^[\s*=-]+$") if profile else sku.blank_texts
        if not unnamed.any():
            return rows
        rows[records.rows[unnamed[sku.codes]]] = True
        rows &= live
        if not profile:  # A number that stands alone is a broken row.
            rows[rows] = block.filled_cells(np.flatnonzero(rows)) > 1
        self._skipper.record(Skipped.NO_PRODUCT, block.lines[rows])
        return rows

    def _check_something_is_left(self) -> None:
        if not self._has_products and self._skipper.count(Skipped.NO_PRODUCT) + self._skipper.count(Skipped.GROUP):
            title, columns = self._layout.fields["sku"].title, self._layout.header.columns
            raise InvalidInput(
                refusals.NO_PRODUCT_ROWS.of(
                    place=self._place, name="sku", title=title, candidates=candidates_of(columns)
                )
            )
        self.effects.check_filters(self._place)
