"""Applying the filters and rules to rows, and saying what each did."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.cells import Block, Cells, Floats, Mask, Positions
from replen.files.reading.layout import Layout
from replen.files.reading.layout.row_rules import RowFilter, RowRule, says
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.profiles import Effect
from replen.files.reading.values.date_spellings import is_date
from replen.files.reading.wording import Names, figure, quoted
from replen.kinds import Kind
from replen.wording import counted, listed

_EFFECTS: dict[str, tuple[Effect, ...]] = {
    "demand": ("sold", "returned", "cancelled", "unusable"),
    "purchase-orders": ("cancelled", "closed"),
    "customer-orders": ("cancelled", "closed"),
    "stock": ("unusable",),
    "products": ("inactive",),
}
_WORDING: dict[Effect, str] = {
    "skip": "Left out {rows}, where {cause}.",
    "returned": "Counted {rows} as returned, where {cause}.",
    "cancelled": "Took {rows} as cancelled, where {cause}.",
    "closed": "Took {rows} as closed, where {cause}.",
    "unusable": "Did not count {rows}, where {cause}.",
    "inactive": "Marked {rows} as inactive, never to be ordered, where {cause}.",
}
_VALUES_KEPT = 20


@dataclass(slots=True)
class _Count:
    rows: int = 0
    units: float = 0.0
    net: float = 0.0  # what they add to the total
    values: dict[str, float] = field(default_factory=dict)  # the first texts, with what each adds to the total

    def add(self, cells: Cells, rows: Mask, amounts: Floats) -> None:
        self.rows += int(rows.sum())
        self.units += float(np.abs(amounts[rows]).sum())
        self.net += float(amounts[rows].sum())
        codes, nets = pd.unique(cells.codes[rows])[:_VALUES_KEPT], np.bincount(cells.codes[rows], amounts[rows])
        for text, net in zip(map(str.strip, cells.texts.take(codes).to_pylist()), nets[codes], strict=True):
            if len(self.values) < _VALUES_KEPT or text in self.values:
                self.values[text] = self.values.get(text, 0.0) + float(net)


class RowEffects:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self._kind, self._layout = kind, layout
        self._effects = ("skip", "doubt", *_EFFECTS.get(kind.name, ()))
        self._amount = next((name for name in ("quantity", "on_hand") if name in layout.fields), "")
        self._negates = any(rule.negates for rule in layout.rules)
        self._filtered = [_Count() for _ in layout.filters]
        self._passed = [False] * len(layout.filters)
        self._counts: dict[tuple[int, Effect], _Count] = defaultdict(_Count)  # by the rule's place
        self._total, self._counted_rows = 0.0, 0

    def judge(self, block: Block, amounts: Floats, live: Mask) -> dict[Effect, Mask]:
        """The rows that each effect holds for. `amounts` are the rows' units, and `live` those that are data."""
        marked: dict[Effect, Mask] = defaultdict(lambda: np.zeros(len(live), bool))
        for number, each in enumerate(self._layout.filters):
            cells = block.column(each.column.position)
            passes = says(cells.texts, each.pattern)[cells.codes] == each.keeps
            self._passed[number] |= bool((passes & live).any())
            self._filtered[number].add(cells, live & ~passes & ~marked["skip"], amounts)
            marked["skip"] |= live & ~passes
        doubts = []
        for number, rule in enumerate(self._layout.rules):
            cells = block.column(rule.column.position)
            for effect, rows in self._rows_of(rule, cells, marked).items():
                rows = rows & live & ~self._is_settled(marked) & ~marked[effect]
                if effect == "doubt":
                    doubts.append((number, cells, rows))
                elif rows.any():
                    self._counts[number, effect].add(cells, rows, amounts)
                    marked[effect] |= rows
        amounts, counting = self._signed(amounts, marked, slice(None)), live & ~self._is_settled(marked)
        self._total += float(amounts[counting].sum())
        self._counted_rows += int(counting.sum())
        for number, cells, rows in doubts:
            if (rows := rows & counting).any():
                self._counts[number, "doubt"].add(cells, rows, amounts)
        return marked

    def apply(self, good: pd.DataFrame, marked: dict[Effect, Mask], rows: Positions) -> None:
        """Change the records in place. `rows` has each one's row in the block."""
        can_mark = {effect for each in self._layout.rules for effect in each.rule.cells if effect in self._effects}
        if self._kind.name == "demand" and (self._negates or can_mark & {"sold", "returned"}):
            good["quantity"] = self._signed(good["quantity"].to_numpy(), marked, rows)
        elif self._kind.name in ("stock", "customer-orders"):
            good[self._amount] = np.where(self._is_settled(marked)[rows], 0.0, good[self._amount])
        elif self._kind.name == "purchase-orders" and can_mark & {"cancelled", "closed"}:
            status = good["status"].astype("str") if "status" in good else pd.Series("", good.index, "str")
            status = status.mask(marked["closed"][rows], "closed").mask(marked["cancelled"][rows], "cancelled")
            good["status"] = status.astype("category")
        elif "inactive" in can_mark:
            good["active"] = np.where(marked["inactive"][rows], 0.0, good.get("active", 1.0))

    def check_filters(self, place: str) -> None:
        """Refuse a filter that let nothing through, which is more likely a slip than a wish."""
        for each, passed, count in zip(self._layout.filters, self._passed, self._filtered, strict=True):
            if count.rows and not passed and not each.is_saved:
                raise InvalidInput(
                    refusals.FILTER_KEEPS_NOTHING.of(
                        place=place, given=quoted(each.given), candidates=Names(count.values)
                    )
                )

    @property
    def notes(self) -> list[str]:
        notes = [self._filter_note(*pair) for pair in zip(self._layout.filters, self._filtered, strict=True)]
        if self._negates:
            notes.append("This file shows what leaves the stock as negative, so the signs were turned round.")
        for (number, effect), count in sorted(self._counts.items(), key=lambda pair: pair[0][1] == "doubt"):
            column = self._layout.rules[number].column
            if effect == "doubt":
                # What every row says alike tells none from another.
                is_alike = len(count.values) == 1 or _are_many(list(count.values))
                notes += [] if is_alike and count.rows == self._counted_rows > 1 else [self._doubt_note(column, count)]
            elif effect in _WORDING:
                notes.append(_WORDING[effect].format(rows=self._rows(count), cause=_cause(column, count)))
        return notes

    def _rows_of(self, rule: RowRule, cells: Cells, marked: dict[Effect, Mask]) -> dict[Effect, Mask]:
        # The values that a filter asks for are wanted, whatever the rule makes of them.
        asked = np.zeros(len(cells.texts), bool)
        for each in self._layout.filters:
            if each.keeps and each.column is rule.column:
                asked |= says(cells.texts, each.pattern)
        unsaid, texts = np.ones(len(cells.texts), bool), dict[Effect, Mask]()
        for effect, pattern in rule.rule.cells.items():
            texts[effect] = unsaid & says(cells.texts, pattern)
            unsaid &= ~texts[effect]
        others = (unsaid & ~cells.blank_texts)[cells.codes] & ~marked["returned"]
        rows = {effect: found[cells.codes] for effect, found in texts.items()}
        rows[rule.rule.otherwise] = rows.get(rule.rule.otherwise, False) | others
        yields = ("skip", "doubt", "unusable", *(["cancelled"] if self._kind.name == "demand" else []))
        return {
            effect: found & ~asked[cells.codes] if effect in yields else found
            for effect, found in rows.items()
            if effect in self._effects
        }

    def _is_settled(self, marked: dict[Effect, Mask]) -> Mask:
        return marked["skip"] | marked["cancelled"] | marked["closed"] | marked["unusable"]

    def _signed(self, amounts: Floats, marked: dict[Effect, Mask], rows: Positions | slice) -> Floats:
        plain = np.where(marked["sold"][rows], np.abs(amounts), -amounts if self._negates else amounts)
        return np.where(marked["returned"][rows], -np.abs(amounts), plain) + 0.0

    def _rows(self, count: _Count) -> str:
        units = f" ({figure(count.units)} unit{'s' * (count.units != 1)})" if self._amount and count.units else ""
        return counted(count.rows, "row") + units

    def _filter_note(self, each: RowFilter, count: _Count) -> str:
        return f"The {'saved ' * each.is_saved}filter {quoted(each.given)} left out {self._rows(count)}."

    def _doubt_note(self, column: SampleColumn, count: _Count) -> str:
        header, values = column.label or str(column.position + 1), list(count.values)
        if count.rows == self._counted_rows > 1:
            sums = listed(
                quoted(value) + f" ({figure(net)})" * bool(self._amount) for value, net in count.values.items()
            )
            return (
                f"Warning: {column.title} may say which rows count, but its values are not known: {sums}. All were "
                f'loaded. To choose, add --where "{header}=VALUE,VALUE".'
            )
        way = f"{header}=,0,no" if _are_many(values) else f"{header}!={','.join(values)}"
        totals = (
            f"The total is {figure(self._total)} with them, as loaded, and {figure(self._total - count.net)} without."
        )
        return (
            f"Warning: {_cause(column, count)} on {counted(count.rows, 'row')}, and it is not clear whether such rows "
            f'count. {totals if self._amount else "They were loaded."} To leave them out, add --where "{way}".'
        )


def _are_many(values: list[str]) -> bool:
    """Whether they are dates or the like, and not a few words that can be listed."""
    return len(values) >= _VALUES_KEPT or all(map(is_date, values))


def _cause(column: SampleColumn, count: _Count) -> str:
    values = list(count.values)
    if all(map(is_date, values)):
        return f"{column.title} has a date"
    words = [quoted(value) if value else "empty" for value in sorted(values)]
    return f"{column.title} is {listed(words, conjunction='or')}"
