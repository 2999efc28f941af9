"""A column as the first rows of a table show it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from replen.files.reading.cells import HEADING
from replen.files.reading.layout.names import words_of
from replen.files.reading.values.date_spellings import is_date
from replen.files.reading.values.numbers import is_number
from replen.files.reading.wording import quoted

_CLOCK = re.compile(r"\d:\d\d")
_NOTHING = {"", "-", "na", "n/a", "nan", "null"}
_CELLS_JUDGED = 200


@dataclass(frozen=True)
class SampleColumn:
    position: int  # from 0
    label: str  # empty if it has no header
    remark: str  # from rows of units under the header
    cells: list[str]
    stacked: str = ""  # in a header of several rows, its own label after the one that spans it
    group: str = ""  # the one that spans it

    @property
    def title(self) -> str:
        if self.position < 0:
            return "the headings above the rows" if self.position == HEADING else "the section"
        return quoted(self.label) if self.label else f"column {self.position + 1}"

    @property
    def words(self) -> str:
        return words_of(f"{self.label} {self.remark}" if self.remark else self.label)

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.lower() not in _NOTHING]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether at least half of the first filled cells pass the test."""
        judged = self.filled[:_CELLS_JUDGED]
        return bool(judged) and 2 * sum(bool(test(cell)) for cell in judged) >= len(judged)

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(is_date)

    @cached_property
    def holds_numbers(self) -> bool:
        return self.mostly(is_number) and not self.holds_dates

    @cached_property
    def holds_times(self) -> bool:
        return self.mostly(_CLOCK.search)

    @property
    def holds_text(self) -> bool:
        return bool(self.filled) and not (self.holds_dates or self.holds_numbers or self.holds_times)
