"""What no single cell settles: whether the day or the month comes first, and which mark is the decimal one."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from replen.files.reading.cells import Cells, Floats, Mask, Positions

Choice = Literal["first", "second"]


@dataclass(frozen=True, slots=True)
class TwoReadings:
    """Each text's value under either convention: day first or month first, decimal point or decimal comma."""

    first: Floats
    second: Floats

    @property
    def ambiguous(self) -> Mask:
        return np.asarray((self.first < self.second) | (self.first > self.second))

    def only(self, choice: Choice) -> Floats:
        return self.first if choice == "first" else self.second

    def preferring(self, choice: Choice) -> Floats:
        """The values under one convention, or under the other for a text that fits only that."""
        return np.where(np.isnan(self.only(choice)), np.fmin(self.first, self.second), self.only(choice))


@dataclass(frozen=True, slots=True)
class Example:
    text: str
    line: int
    first: float
    second: float


@dataclass(slots=True)
class Evidence:
    """What one column has shown so far."""

    proofs: dict[Choice, Example] = field(default_factory=dict)  # a cell that can only be read that way
    doubt: Example | None = None  # a cell that can be read both ways

    def observe(self, cells: Cells, readings: TwoReadings, lines: Positions) -> None:
        def example(texts: Mask) -> Example | None:
            if not texts.any() or not len(lines):
                return None
            row = int(texts[cells.codes].argmax())
            text = int(cells.codes[row] if texts[cells.codes[row]] else texts.argmax())
            return Example(cells.texts[text].as_py().strip(), lines[row], readings.first[text], readings.second[text])

        no_first, no_second = np.isnan(readings.first), np.isnan(readings.second)
        cases: dict[Choice, Mask] = {"first": no_second & ~no_first, "second": no_first & ~no_second}
        for choice, texts in cases.items():
            if choice not in self.proofs and (proof := example(texts)):
                self.proofs[choice] = proof
        self.doubt = self.doubt or example(readings.ambiguous)

    @property
    def is_open(self) -> bool:
        return self.doubt is not None and not self.proofs


def agreed(columns: list[Evidence]) -> Choice | None:
    """The convention that these columns prove, if they prove just one."""
    proven = {choice for column in columns for choice in column.proofs}
    return proven.pop() if len(proven) == 1 else None
