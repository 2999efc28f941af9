"""What was understood of a file."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

Grain = Literal["day", "week", "month"]


@dataclass(frozen=True, slots=True)
class Summary:
    layout: str
    columns: dict[str, str]  # our name -> what it was read from
    rows: int
    products: int | None = None
    total_quantity: float | None = None
    first_date: date | None = None
    last_date: date | None = None
    grain: Grain | None = None
    notes: list[str] = field(default_factory=list)
