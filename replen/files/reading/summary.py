"""What was understood of a file."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from replen.files.reading.cells import matching
from replen.files.reading.values.date_spellings import Grain
from replen.files.reading.wording import quoted
from replen.kinds import Kind
from replen.wording import counted, listed

_CODES = ("sku", "location", "supplier")
_PLACEHOLDERS = r"(?i)^(none|null|nan|n/a|unknown|\(blank\)|total|-|\?+)$"


@dataclass(frozen=True, slots=True)
class Summary:
    layout: str
    columns: dict[str, str]  # our name -> what it was read from
    rows: int  # of the file that were read, however many records each gave
    products: int | None = None
    total_quantity: float | None = None
    first_date: date | None = None
    last_date: date | None = None
    grain: Grain | None = None  # of demand and availability; None if there are too few dates to tell
    notes: list[str] = field(default_factory=list)
    export: str | None = None  # the name of the profile that it was read by
    open_quantity: float | None = None  # of purchase orders: what is still to come


class SummaryBuilder:
    """The figures of a summary, gathered batch by batch."""

    def __init__(self, kind: Kind) -> None:
        self._kind = kind
        self._codes: dict[str, pa.Array] = {}
        self._days = np.zeros(0, "M8[D]")
        self._total: float | None = None
        self._open: float | None = None
        self._rows = self._negative = self._records = 0

    def add(self, frame: pd.DataFrame, rows: int) -> None:
        """`rows` is the number of the file's rows that the frame came from."""
        self._rows += rows
        for name in _CODES:
            if name in frame:
                codes = pa.chunked_array([pa.array(frame[name].cat.categories.to_series())]).cast(pa.string())
                self._codes[name] = pa.chunked_array([*codes.chunks, self._codes.get(name, [])], pa.string()).unique()
        for name in ("date", "due_date", "start_date", "end_date"):
            if name in frame:
                self._days = np.union1d(self._days, np.asarray(frame[name].dropna().unique(), "M8[D]"))
        for name in ("quantity", "on_hand"):
            if name in frame and name not in self._kind.key:
                self._total = (self._total or 0.0) + float(frame[name].sum())
        if self._kind.name == "demand":
            self._negative += int((frame["quantity"].to_numpy() < 0).sum())
            self._records += len(frame)
        if self._kind.name == "purchase-orders":
            self._open = (self._open or 0.0) + _still_to_come(frame)

    def summary(self, layout: str, columns: dict[str, str], stated: set[Grain], notes: list[str]) -> Summary:
        has_grain = self._kind.name in ("demand", "availability")
        if 2 * self._negative > self._records > 2:
            notes = [
                *notes,
                f"Warning: {self._negative:,} of {self._records:,} quantities are negative, and were read as returns. "
                f'If this file shows sales as negative, add --column "quantity=-{columns["quantity"]}".',
            ]
        return Summary(
            layout,
            columns,
            self._rows,
            products=len(self._codes["sku"]) if "sku" in self._codes else None,
            total_quantity=self._total,
            first_date=self._days[0].item() if len(self._days) else None,
            last_date=self._days[-1].item() if len(self._days) else None,
            grain=_grain(self._days, stated) if has_grain else None,
            notes=[*notes, *(note for name, codes in self._codes.items() for note in code_notes(name, codes))],
            open_quantity=self._open,
        )


def _still_to_come(lines: pd.DataFrame) -> float:
    stated = lines.reindex(columns=["received_quantity", "received_date", "status"])
    received = stated["received_quantity"].fillna(lines["quantity"].where(stated["received_date"].notna(), 0))
    return float((lines["quantity"] - received).clip(lower=0)[~stated["status"].isin(["closed", "cancelled"])].sum())


def code_notes(name: str, codes: pa.Array) -> list[str]:
    """Codes that are probably one, and codes that are probably none. All are kept as they are."""
    notes = []
    skeletons = pc.replace_substring(pc.utf8_lower(pc.utf8_normalize(codes, "NFKC")), " ", "")
    skeletons = pc.utf8_rtrim(pc.utf8_ltrim(skeletons, "0'"), ".").dictionary_encode()
    groups = np.asarray(skeletons.indices)
    shared = np.flatnonzero((np.bincount(groups) > 1) & matching(skeletons.dictionary, "."))
    if len(shared):
        examples = [" / ".join(map(quoted, sorted(codes.filter(groups == group).to_pylist()))) for group in shared[:3]]
        notes.append(
            f"Kept apart {counted(len(shared), 'set')} of {name} codes that differ only in case, spaces, leading "
            f"zeros or the like: {listed(examples, total=len(shared))}."
        )
    if placeholders := codes.filter(matching(codes, _PLACEHOLDERS)).to_pylist():
        notes.append(f"Read {listed(map(quoted, sorted(placeholders)))} as a {name} like any other.")
    return notes


def _grain(days: np.ndarray, stated: set[Grain]) -> Grain | None:
    if len(stated) == 1 and "day" not in stated:
        return next(iter(stated))
    if len(days) < 3:
        return None
    months, gaps = days.astype("M8[M]"), np.diff(days).astype(int)
    if (days == months).all() or (days + np.timedelta64(1, "D") == months + np.timedelta64(1, "M")).all():
        return "month"
    if (gaps % 7 == 0).all() and np.median(gaps) == 7:
        return "week"
    if len(days) > 3 and ((gaps >= 26) & (gaps <= 35)).all():  # such as each month's last working day
        return "month"
    # Weeks that are cut at the year's end, or moved by a holiday.
    return "week" if len(days) > 8 and np.mean(gaps == 7) >= 0.8 else "day"
