"""Which items depend on each other, through a limit, an order or a γ. Chunking, policies and TRO all ask here."""

import numpy as np

from replen.arrays import Ints, Items, Mask
from replen.settings import Settings


def under_a_limit(items: Items, settings: Settings) -> Mask:
    """The items that a supplier's capacity, the warehouse or the budget may hold back."""
    return items.has_capacity | _by_location(settings) | (_by_budget(settings) & ~items.is_transferred)


def solved_together(items: Items, settings: Settings) -> Mask:
    """The items that `tro` must solve with others, and that `auto` therefore never splits between solvers."""
    return under_a_limit(items, settings) | ((settings.tro.gamma != "item") & ~items.is_transferred)


def share_an_order(items: Items) -> Mask:
    """The items whose supplier has a minimum, a cost or a container for the order as a whole."""
    return (items.minimum_order_value > 0) | (items.supplier_order_cost > 0) | (items.container_volume > 0)


def supplier_groups(supplier: Ints) -> Ints:
    """Numbered from 0, from `Items.supplier`. An item with no supplier is a group of its own."""
    return _numbered(supplier, supplier >= 0)


def gamma_groups(supplier: Ints, settings: Settings) -> Ints:
    """Numbered from 0: the items that share one γ and one cost target."""
    if settings.tro.gamma == "supplier":
        return supplier_groups(supplier)
    return np.arange(len(supplier)) if settings.tro.gamma == "item" else np.zeros_like(supplier)


def all_stand_alone(settings: Settings, *, supplier_rules: bool) -> bool:
    """Whether each item is a group of its own. `supplier_rules`: some supplier has a capacity or an order's rule."""
    return not (supplier_rules or _by_location(settings) or _by_budget(settings) or settings.tro.gamma != "item")


def planning_groups(supplier: Ints, location: Ints, supplier_rules: Mask, settings: Settings) -> Ints:
    """Numbered from 0: the items that must be in one chunk. `supplier` is -1 for an item that has none."""
    by_supplier = (supplier >= 0) & (supplier_rules | (settings.tro.gamma == "supplier"))
    if _by_budget(settings) or settings.tro.gamma == "all" or (_by_location(settings) and by_supplier.any()):
        return np.zeros_like(supplier)
    return _numbered(location, location >= 0) if _by_location(settings) else _numbered(supplier, by_supplier)


def connected(size: int, *links: tuple[Ints, Ints]) -> Ints:
    """Numbered from 0: the items that are joined, directly or not. A link is some rows, and a group for each."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    rows = np.concatenate([own for own, _ in links])
    firsts = (
        own[np.unique(keys, return_index=True)[1]][np.unique(keys, return_inverse=True)[1]] for own, keys in links
    )
    graph = coo_array((np.ones(len(rows)), (rows, np.concatenate(list(firsts)))), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def _by_location(settings: Settings) -> bool:
    return settings.limits.warehouse is not None


def _by_budget(settings: Settings) -> bool:
    return settings.limits.budget is not None


def _numbered(keys: Ints, grouped: Mask) -> Ints:
    return np.unique(np.where(grouped, keys, -1 - np.arange(len(keys))), return_inverse=True)[1]
