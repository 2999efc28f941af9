"""An *offer* is an item as one supplier sells it: first each item's own, and then those of its sources."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from replen.arrays import Floats, Items, Notes, PerItem, Sources, Texts, add_note
from replen.db import Connection
from replen.inputs.context import LoadContext
from replen.inputs.currencies import Rates, in_our_currency
from replen.inputs.padding import padded
from replen.inputs.scenario import with_changed_lead_times
from replen.inputs.sources import source_rows
from replen.inputs.suppliers import price_currencies, supplier_columns, supplier_rows
from replen.messages import Message, input_notes, refusals
from replen.tolerances import SUM_NOISE

# What an item's lack or stock costs is the same whoever sold it.
_OF_THE_ITEM = ("holding_cost", "shortage_cost", "service_level", "fill_rate", "shortage_derived", "waste_cost")


@dataclass(frozen=True, slots=True)
class Sellers(PerItem):
    """Each is (items, 1 + the most sources), by the number of the source."""

    supplier: Texts
    scope: Texts  # the location whose own capacity it uses, if any
    currency: Texts  # empty for ours
    rate: Floats


@dataclass(frozen=True, slots=True)
class Offers:
    rows: pd.DataFrame  # product rows, with their item's `row` and their `number`
    columns: dict[str, Any]  # of `Items`: the suppliers' rules, and the prices in our currency
    rate: Floats  # NaN where one is missing
    lead_time_days: Floats  # the supplier's
    assumed: Notes
    terms: Items | None = None  # of the sources

    @property
    def sellers(self) -> Sellers:
        size = int((self.rows["number"] == 0).sum())
        names = padded(self.rows, ["supplier", "scope", "currency"], size, "").transpose(2, 0, 1)
        return Sellers(names[0], names[1], names[2], padded(self.rows.assign(rate=self.rate), ["rate"], size)[:, :, 0])

    def missing_rates(self) -> dict[int, Message]:
        lacking = self.rows[self.rows["unknown"] != ""]
        return {
            row: refusals.NO_EXCHANGE_RATE.of(currency=code) for row, code in lacking[["row", "unknown"]].to_numpy()
        }

    def with_terms(self, columns: dict[str, Any], own: Items, context: LoadContext) -> Self:
        """A source with no lead time has its supplier's, or else the product's."""
        rows = self.rows[len(own) :]
        if rows.empty:
            return self
        item, periods = own.take(rows["row"].to_numpy()), rows["lead_time"].to_numpy()
        days = np.where(np.isnan(periods), rows["lead_time_days"].fillna(pd.Series(self.lead_time_days)), np.nan)
        periods = np.ceil(np.where(np.isnan(days), periods, context.calendar.periods_in(days)) - SUM_NOISE)
        terms = Items.of(len(rows), **columns | {"lead_time": np.nan_to_num(periods), "lead_time_days": days})
        terms = with_changed_lead_times(terms, rows, context)
        unset = np.isnan(periods)
        times = {
            name: np.where(unset, getattr(item, name), getattr(terms, name)) for name in ("lead_time", "lead_time_days")
        }
        return replace(self, terms=terms.replace(order_cost=np.nan_to_num(terms.order_cost), **times))

    def completed(self, items: Items) -> tuple[Items, Sources | None]:
        """From items whose costs are complete. Both get their premiums."""
        if self.terms is None:
            return items, None
        row, number = (self.rows[name].to_numpy()[len(items) :] for name in ("row", "number"))
        terms = self.terms.replace(**{name: getattr(items, name)[row] for name in (*_OF_THE_ITEM, "shelf_life")})
        # With no price of its own to compare, an item's supplier is taken to be the cheapest.
        cheapest = items.unit_cost.copy()
        priced = ~np.isnan(cheapest[row] + terms.unit_cost)
        np.minimum.at(cheapest, row[priced], terms.unit_cost[priced])
        items = items.replace(premium=np.nan_to_num(items.unit_cost - cheapest))
        return items, Sources(
            len(items), row, terms.replace(premium=np.nan_to_num(terms.unit_cost - cheapest[row])), number
        )


def load_offers(connection: Connection, own: pd.DataFrame, context: LoadContext) -> Offers:
    rows, further = own.assign(row=own.index, number=0), source_rows(connection, own)
    rows = pd.concat([rows, further], ignore_index=True) if len(further) else rows
    suppliers, rates = supplier_rows(connection, rows), Rates.of(connection, context)
    currency, of_supplier = price_currencies(connection, rows), suppliers["currency"].fillna("")
    rate, suppliers_rate = rates.for_each(currency), rates.for_each(of_supplier)
    columns = supplier_columns(connection, rows, suppliers, context)
    unknown = currency.where(np.isnan(rate), of_supplier.where(np.isnan(suppliers_rate), ""))
    columns["minimum_order_value"] = columns["minimum_order_value"] * np.nan_to_num(suppliers_rate)
    columns["unit_cost"] = in_our_currency(rows["unit_cost"].to_numpy(), rate)
    assumed: Notes = {}
    for code, theirs in rows[rates.are_assumed(currency)].groupby(currency)["row"]:
        add_note(assumed, input_notes.ASSUMED_OWN_CURRENCY.of(currency=code), np.isin(own.index, theirs))
    rows = rows.assign(scope=suppliers["scope"], currency=currency.where(rate != 1, ""), unknown=unknown)
    return Offers(rows, columns, rate, suppliers["lead_time_days"].to_numpy(), assumed)
