"""The cells of a matrix that say NaN or the like. Such a period is unknown, which is not the same as no demand."""

import numpy as np
import pandas as pd

from replen.files.reading.layout import Layout
from replen.files.reading.values.date_spellings import Grain
from replen.files.reading.wording import Names
from replen.kinds import Kind
from replen.wording import counted

_MOST_UNKNOWN_WITHOUT_ZEROS = 0.25


class UnknownCells:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self._is_demand = kind.name == "demand" and layout.matrix is not None
        self._parts: list[pd.DataFrame] = []
        self._firsts: list[pd.DataFrame] = []  # of each batch: every item's first date
        self._figures, self._has_zeros = 0, False

    def add(self, good: pd.DataFrame, unknown: pd.DataFrame | None) -> None:
        if unknown is not None:
            self._parts.append(unknown)
        if self._is_demand:
            item = [name for name in ("sku", "location") if name in good]
            self._firsts.append(good.groupby(item, observed=True)["date"].min().reset_index())
            self._figures += len(good)
            self._has_zeros |= bool((good["quantity"] == 0).any())

    def days(self, grain: Grain | None, notes: list[str]) -> pd.DataFrame:
        """Each item and day whose demand is unknown, after the item's first figure. Adds a note on all the cells."""
        if not self._parts:
            return pd.DataFrame()
        cells = _as_text(pd.concat(self._parts))
        start = f"{counted(len(cells), 'cell')} with NaN or the like, for {Names(cells['sku'].unique())}"
        if not self._is_demand or "date" not in cells:
            notes.append(f"Skipped {start}: the value is unknown.")
            return pd.DataFrame()
        item = [name for name in ("sku", "location") if name in cells]
        firsts = pd.concat(self._firsts)
        cells = cells.merge(_as_text(firsts).groupby(item)["date"].min().rename("first").reset_index(), on=item)
        cells = cells.loc[cells["date"] > cells["first"], [*item, "date"]].drop_duplicates()
        share = len(cells) / max(1, len(cells) + self._figures)
        if cells.empty:
            notes.append(f"Skipped {start}: all stand before the product's first figure, where its demand is unknown.")
        elif not self._has_zeros and share > _MOST_UNKNOWN_WITHOUT_ZEROS:
            notes.append(
                f"Warning: there are {start}, and none with 0, so they were read as no sales. If they are unknown "
                "instead, write 0 where nothing was sold."
            )
            return pd.DataFrame()
        else:
            notes.append(
                f"Read {start}, as unknown and not as 0. Those after a product's first figure are stored as days "
                "without availability, which the forecast passes over."
            )
        return _each_day(cells, grain)


def _as_text(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.astype({name: "str" for name in ("sku", "location") if name in rows})


def _each_day(periods: pd.DataFrame, grain: Grain | None) -> pd.DataFrame:
    first = periods["date"].to_numpy().astype("M8[D]")
    lengths = np.full(len(first), 7 if grain == "week" else 1)
    if grain == "month":
        first = first.astype("M8[M]").astype("M8[D]")
        lengths = periods["date"].dt.days_in_month.to_numpy()
    rows = np.repeat(np.arange(len(first)), lengths)
    offsets = np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    return (
        periods.iloc[rows].assign(date=(first[rows] + offsets.astype("m8[D]")).astype("M8[s]")).reset_index(drop=True)
    )
