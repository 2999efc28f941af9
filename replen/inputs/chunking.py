"""Splits the catalogue into chunks, keeping together the items that depend on each other."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from replen import kinds
from replen.arrays import Ints
from replen.db import Connection
from replen.db.data.items import catalogue, catalogue_suppliers, count_bought
from replen.db.data.master_data import has_rows, read_all, suppliers_with_rules
from replen.db.data.supply_routes import has_network, newest_item
from replen.errors import InvalidInput
from replen.messages import errors
from replen.settings import Settings
from replen.sharing import all_stand_alone, connected, planning_groups

# Below this, a chunk's time goes on Python rather than on arrays, and sharing it among workers gains nothing.
_SMALLEST_CHUNK = 400
# The most bought items that a solver plans together under a budget. No result may depend on `chunk_size`.
MOST_UNDER_ONE_BUDGET = 5000


@dataclass(frozen=True, slots=True)
class Chunking:
    chunks: list[Ints]
    # Bought items that depend on others in other chunks. Each of these lists is settled in one later task.
    later: list[Ints] = field(default_factory=list)


def is_large_catalogue(connection: Connection) -> bool:
    return newest_item(connection) > MOST_UNDER_ONE_BUDGET and count_bought(connection) > MOST_UNDER_ONE_BUDGET


def chunks_of_catalogue(connection: Connection, settings: Settings) -> list[Ints]:
    """Item ids, rising within each chunk. A chunk passes `chunk_size` only to hold a group that must not split."""
    return _chunking(connection, settings, may_wait=False).chunks


def chunks_of_plan(connection: Connection, settings: Settings) -> Chunking:
    """A plan has one period, so what many products share can wait for a later task, or be settled by bids."""
    if settings.limits.budget is not None and is_large_catalogue(connection):
        settings = settings.changed({"limits.budget": None})
    return _chunking(connection, settings, may_wait=settings.limits.warehouse is None and not settings.moves.allowed)


def _chunking(connection: Connection, settings: Settings, *, may_wait: bool) -> Chunking:
    ids, with_rules = catalogue(connection), suppliers_with_rules(connection)
    if not len(ids):
        raise InvalidInput(errors.NO_ITEMS)
    by_product = has_network(connection) or settings.moves.allowed
    if not by_product and all_stand_alone(settings, supplier_rules=bool(with_rules)):
        return Chunking(_packed(ids, ids, settings))
    items = catalogue_suppliers(connection)
    buying = _buying_groups(connection, items, with_rules, settings)
    if not by_product:
        return Chunking(_packed(ids, buying, settings))
    every, keys = np.arange(len(ids)), pd.MultiIndex.from_frame(items[["sku", "location"]])
    above = keys.get_indexer(pd.MultiIndex.from_frame(items[["sku", "supplied_from"]]))
    shops = np.flatnonzero((items["supplied_from"] != "") & (above >= 0))
    family = (np.concatenate([shops, above[shops]]), np.tile(above[shops], 2))
    family = (every, pd.factorize(items["sku"])[0]) if settings.moves.allowed else family
    waits = may_wait & np.isin(buying, buying[above[shops]]) & (np.bincount(buying)[buying] > 1)
    groups = connected(len(ids), family, (every[~waits], buying[~waits]))
    return Chunking(_packed(ids, groups, settings), _packed(ids[waits], buying[waits], settings) if waits.any() else [])


def _buying_groups(connection: Connection, items: pd.DataFrame, with_rules: list[str], settings: Settings) -> Ints:
    """The items that share a supplier's rule or a limit. A transfer shares only its location's space."""
    is_bought = items["supplied_from"] == ""
    supplier = items["supplier"].replace("", dict(settings.defaults)["supplier"] or "").where(is_bought, "")
    offers = items[["sku", "location"]].assign(supplier=supplier, row=items.index)
    offers = offers if settings.limits.warehouse is not None else offers[is_bought]
    if has_rows(connection, kinds.SOURCES):
        sources = read_all(connection, kinds.SOURCES)[["sku", "supplier"]].drop_duplicates()
        offers = pd.concat([offers, offers[is_bought[offers.index]].drop(columns="supplier").merge(sources, on="sku")])
    codes = pd.factorize(offers["supplier"].where(offers["supplier"] != ""))[0]
    has_rules = offers["supplier"].isin(with_rules).to_numpy()
    groups = planning_groups(codes, pd.factorize(offers["location"])[0], has_rules, settings)
    rows = offers["row"].to_numpy()
    return groups if np.array_equal(rows, items.index) else connected(len(items), (rows, groups))


def _packed(ids: Ints, groups: Ints, settings: Settings) -> list[Ints]:
    size = min(settings.planning.chunk_size, max(-(-len(ids) // settings.runner.worker_count), _SMALLEST_CHUNK))
    # Each item is sorted under the first id of its group, so that groups stay near their place in the table.
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    leaders = ids[first[group]]
    order = np.argsort(leaders, kind="stable")
    chunk_numbers = np.searchsorted(leaders[order], leaders[order]) // size
    return [np.sort(chunk) for chunk in np.split(ids[order], np.flatnonzero(np.diff(chunk_numbers)) + 1)]
