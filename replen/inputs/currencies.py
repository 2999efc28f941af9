"""What each price is worth in the company's own currency."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Floats, Mask
from replen.db import Connection
from replen.db.data.master_data import read_all
from replen.inputs.context import LoadContext


@dataclass(frozen=True, slots=True)
class Rates:
    known: dict[str, float]  # by code in capitals
    names_ours: bool

    @classmethod
    def of(cls, connection: Connection, context: LoadContext) -> Self:
        """Each currency's latest rate by the plan's date, or else its first."""
        rows, ours = read_all(connection, kinds.EXCHANGE_RATES).sort_values("date"), context.settings.planning.currency
        rows = pd.concat([rows[::-1], rows[rows["date"] <= pd.Timestamp(context.as_of)]])
        known = dict(zip(rows["currency"].str.upper(), rows["rate"], strict=True))
        return cls(known | {"": 1.0, (ours or "").upper(): 1.0}, bool(ours))

    def for_each(self, codes: "pd.Series[str]") -> Floats:
        """NaN where a rate is missing. A company that names no currency is taken to mean its own by any such code."""
        rates = codes.str.upper().map(self.known).to_numpy(dtype=np.float64)
        return np.where(np.isnan(rates) & (not self.names_ours), 1.0, rates)

    def are_assumed(self, codes: "pd.Series[str]") -> Mask:
        return np.asarray(~codes.str.upper().isin(self.known) & (not self.names_ours))


def in_our_currency(prices: Floats, rates: Floats) -> Floats:
    """4.4 at 0.9 is 3.96, where plain multiplication gives 3.9600000000000004."""
    return np.where(rates == 1, prices, (prices * rates).round(12))
