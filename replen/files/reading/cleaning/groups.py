"""Reports in which a group's row holds the sum of the rows below it, and looks like any other row."""

import numpy as np

from replen.files.reading.cells import Block, Floats, Mask
from replen.files.reading.cleaning.totals import TOTAL_ALONE
from replen.files.reading.layout import Layout
from replen.files.reading.layout.recognising import first_named
from replen.files.reading.values.numbers import read_numbers

_PENNY = 0.011


def group_rows(block: Block, layout: Layout) -> tuple[Mask, str]:
    """The rows of groups, if the grand total shows that there are some, and a warning if it cannot be met."""
    groups = np.zeros(len(block.lines), bool)
    column = first_named(layout.header.columns, layout.profile.groups_add_up) if layout.profile else None
    if not column or not len(groups) or not block.column(0).where(TOTAL_ALONE)[-1]:
        return groups, ""
    cells = block.column(column.position).rewritten([(r"^\s*\(-\)\s*", "-"), (r"\s*\pL[\pL.]*\s*$", "")])
    *amounts, total = read_numbers(cells).preferring("first")[cells.codes]
    rows = np.nan_to_num(amounts)
    if np.isnan(total) or abs(rows.sum() - total) < _PENNY:
        return groups, ""
    for fewest in (1, 2):  # Two equal neighbours look like a group of one.
        groups[:-1] = _sums_of_rows_below(rows, fewest)
        if abs(rows[~groups[:-1]].sum() - total) < _PENNY:
            return groups, ""
    return np.zeros_like(groups), (
        f"Warning: the rows of {column.title} add up to {rows.sum():,.2f}, but the grand total is {total:,.2f}. "
        "Some rows may be groups, and count twice. Export the report by item."
    )


def _sums_of_rows_below(amounts: Floats, fewest: int) -> Mask:
    groups, below = np.zeros(len(amounts), bool), list[float]()  # `below` has those in no group yet, the nearest last
    for row in np.flatnonzero(amounts)[::-1]:
        sizes = np.flatnonzero(np.abs(np.cumsum(below[::-1]) - amounts[row]) < _PENNY) + 1
        if len(sizes := sizes[sizes >= fewest]):
            groups[row] = True
            del below[-sizes[0] :]
        below.append(amounts[row])
    return groups
