"""What the steps take and return, and every front end shows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

if TYPE_CHECKING:
    import pandas as pd

Record = TypeVar("Record")


@dataclass(frozen=True, slots=True)
class Selection:
    """Which items a buyer means. What is left out restricts nothing."""

    skus: tuple[str, ...] = ()
    location: str | None = None
    supplier: str | None = None  # of a transfer, the location that sends it
    transfers: bool | None = None  # only those, or only purchases

    def holds(self, items: "pd.DataFrame") -> "pd.Series[bool]":
        """For each of the rows, which have a sku, a location and a supplier."""
        chosen = items["sku"].isin(self.skus) | (not self.skus)
        for name, wanted in (("location", self.location), ("supplier", self.supplier)):
            chosen &= wanted is None or items[name] == wanted
        return chosen


@dataclass(frozen=True, slots=True)
class Paging:
    limit: int | None = None
    after: int | None = None  # the `next` of the page before


@dataclass(frozen=True)
class Page(Generic[Record]):
    """Part of a listing. Pages go by key, so records that leave the listing meanwhile make none of the rest slip."""

    records: list[Record]
    count: int  # on all pages
    value: float = 0.0  # the same
    next: int | None = None  # None on the last page
