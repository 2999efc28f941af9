"""Odoo as a source."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import Any

import pandas as pd

from replen import kinds
from replen.connectors.interface import Part
from replen.connectors.odoo import moves, supply, terms
from replen.connectors.odoo.catalogue import Catalogue
from replen.connectors.odoo.checks import check_reading
from replen.connectors.odoo.client import Client
from replen.errors import InvalidInput, PassingFault
from replen.messages import odoo
from replen.records.findings import Finding
from replen.retries import with_retries
from replen.settings import Settings


class OdooSource:
    may_be_empty = True

    def __init__(self, settings: Settings, memory: Mapping[str, Any]) -> None:
        self.kinds = [kind for kind in settings.source_kinds if not getattr(settings.source, kind.identifier)]
        self._settings, self._catalogue, self._memory = settings, Catalogue(Client(settings)), memory.get("odoo", {})
        self.name = self._catalogue.client.name
        self._stock: pd.DataFrame | None = None

    def place(self, kind: kinds.Kind) -> str:
        return f"Reading {kind.name} from Odoo"

    def is_incremental(self, kind: kinds.Kind) -> bool:
        return kind in (kinds.DEMAND, kinds.PURCHASE_ORDERS) and self._has_same_names

    def read(
        self, kind: kinds.Kind, since: date, convert: Callable[[pd.DataFrame], Part], limit: int | None = None
    ) -> list[Part]:
        catalogue, ours = self._catalogue, self._settings.planning.currency
        if ours and ours.upper() != (theirs := catalogue.client.company["currency_id"][1]):
            raise InvalidInput(odoo.OTHER_CURRENCY.of(ours=ours, theirs=theirs))
        readers: dict[str, Callable[[], pd.DataFrame]] = {
            "products": lambda: terms.products(catalogue, self._rules, self._resupplied),
            "suppliers": lambda: terms.suppliers(catalogue),
            "sources": lambda: terms.sources(catalogue),
            "locations": lambda: self._resupplied.rename("from_location").rename_axis("location").reset_index(),
            "exchange-rates": lambda: terms.exchange_rates(catalogue),
            "price-breaks": lambda: terms.price_breaks(catalogue),
            "customer-orders": lambda: moves.promised(catalogue).loc[lambda rows: rows["date"] > catalogue.today],
            "demand": lambda: moves.demand(catalogue, since, limit),
            "purchase-orders": lambda: self._read_supply(self._today if limit else since),
            "stock": self._read_stock,
        }
        rows = readers[kind.name]().reset_index(drop=True).astype(object)
        return [convert(rows.where(rows.notna(), None))]

    def check(self) -> Iterator[Finding]:
        return check_reading(self._catalogue)

    def memory(self) -> dict[str, Any]:
        ruled = list(map(list, self._rules.index.tolist())) if kinds.PRODUCTS in self.kinds else []
        return {"odoo": {"names": self._names, "ruled": ruled}}

    @property
    def _today(self) -> date:
        return date.fromisoformat(self._catalogue.today)

    @cached_property
    def _names(self) -> dict[str, str]:
        return self._catalogue.names() | {"kinds": " ".join(kind.name for kind in self.kinds)}

    @cached_property
    def _has_same_names(self) -> bool:
        before = self._memory.get("names", {})
        return bool(before) and all(self._names.get(key, name) == name for key, name in before.items())

    @cached_property
    def _rules(self) -> pd.DataFrame:
        """An item whose rule was deleted keeps its row, since one that leaves the list is no longer planned."""
        rules, products, warehouses = (
            terms.read_rules(self._catalogue),
            self._catalogue.products,
            self._catalogue.warehouses,
        )
        earlier = {
            (key, at) for key, at in self._memory.get("ruled", ()) if key in products.index and at in warehouses.index
        }
        return rules.reindex(pd.MultiIndex.from_tuples(sorted({*rules.index, *earlier}), names=rules.index.names))

    @cached_property
    def _resupplied(self) -> "pd.Series[str]":
        found = terms.resupplied(self._catalogue)
        return found if kinds.LOCATIONS in self.kinds else found[:0]

    def _read_supply(self, since: date) -> pd.DataFrame:
        """The stock is read with it. A receipt between the two would count twice, or not at all."""

        def attempt() -> pd.DataFrame:
            receipts = supply.count_receipts(self._catalogue)
            bought, (moved, leaving) = (
                supply.purchase_lines(self._catalogue, since),
                supply.transfers(self._catalogue, since),
            )
            self._stock = self._stock_less(leaving)
            if supply.count_receipts(self._catalogue) != receipts:
                raise PassingFault(odoo.KEPT_MOVING)
            return pd.concat([bought, moved])

        return with_retries(self._settings.source, attempt)

    def _read_stock(self) -> pd.DataFrame:
        return (
            self._stock_less(supply.transfers(self._catalogue, self._today)[1]) if self._stock is None else self._stock
        )

    def _stock_less(self, leaving: pd.DataFrame) -> pd.DataFrame:
        promised = moves.promised(self._catalogue)
        return moves.stock(self._catalogue, promised[promised["date"] <= self._catalogue.today], leaving)
