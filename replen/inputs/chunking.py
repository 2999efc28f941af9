"""Splits the catalogue into chunks, keeping together the items that depend on each other."""

import numpy as np
import pandas as pd

from replen.arrays import Ints
from replen.db import Connection
from replen.db.data.items import catalogue, catalogue_suppliers
from replen.db.data.master_data import suppliers_with_rules
from replen.errors import InvalidInput
from replen.messages import errors
from replen.settings import Settings
from replen.sharing import all_stand_alone, planning_groups

# Below this, a chunk's time goes on Python rather than on arrays, and sharing it among workers gains nothing.
_SMALLEST_CHUNK = 400


def chunks_of_catalogue(connection: Connection, settings: Settings) -> list[Ints]:
    """Item ids, rising within each chunk. A chunk passes `chunk_size` only to hold a group that must not split."""
    ids = catalogue(connection)
    if not len(ids):
        raise InvalidInput(errors.NO_ITEMS)
    size = min(settings.planning.chunk_size, max(-(-len(ids) // settings.runner.worker_count), _SMALLEST_CHUNK))
    # Each item is sorted under the first id of its group, so that groups stay near their place in the table.
    leaders = _leaders(connection, ids, settings)
    order = np.argsort(leaders, kind="stable")
    chunk_numbers = np.searchsorted(leaders[order], leaders[order]) // size
    return [np.sort(chunk) for chunk in np.split(ids[order], np.flatnonzero(np.diff(chunk_numbers)) + 1)]


def _leaders(connection: Connection, ids: Ints, settings: Settings) -> Ints:
    with_rules = suppliers_with_rules(connection)
    if all_stand_alone(settings, supplier_rules=bool(with_rules)):
        return ids
    items = catalogue_suppliers(connection)
    supplier = items["supplier"].replace("", dict(settings.defaults)["supplier"] or "")
    codes, locations = pd.factorize(supplier.where(supplier != ""))[0], pd.factorize(items["location"])[0]
    groups = planning_groups(codes, locations, supplier.isin(with_rules).to_numpy(), settings)
    return ids[np.unique(groups, return_index=True)[1][groups]]
