"""Rows that share a key, in the kinds where a key has one row."""

import numpy as np
import pandas as pd

from replen.arrays import Mask
from replen.files.reading.cleaning.cleaner import Cleaned, problem_frame
from replen.files.reading.wording import RowSource, listed
from replen.kinds import Kind
from replen.wording import counted

ADDITIVE_KINDS = ("demand", "stock", "purchase-orders", "availability", "customer-orders")


def drop_repeats(cleaned: Cleaned, kind: Kind, source: RowSource, notes: list[str]) -> Cleaned:
    """Identical repeats are dropped. Rows that share a key and differ are all bad: any may be the wrong one."""
    good, lines = cleaned.good, cleaned.lines
    key = [name for name in kind.key if name in good]
    if not good.duplicated(key).any():
        return cleaned
    repeats = good.duplicated().to_numpy()
    groups = good.groupby(key, observed=True, dropna=False, sort=False).ngroup().to_numpy()
    differs = np.bincount(groups[~repeats])[groups] > 1
    if dropped := int((repeats & ~differs).sum()):
        notes.append(f"Dropped {counted(dropped, 'row')} that only repeated an earlier one.")
    rivals = pd.Series(lines[differs]).groupby(groups[differs]).agg(lambda each: listed(each[:5], total=len(each)))
    problems = [
        f"{source.row_word}s {rivals[group]} have the same {listed(key)} but different values."
        for group in groups[differs]
    ]
    return _set_aside(cleaned, differs, problems, kept=~repeats & ~differs)


def drop_broken_groups(cleaned: Cleaned, kind: Kind) -> Cleaned:
    """Where several rows describe one thing, such as a bill of materials, a part of them would be a wrong one."""
    names = [name for name in kind.group if name in cleaned.good]
    if not names or cleaned.bad.empty:
        return cleaned
    good, bad = (pd.MultiIndex.from_frame(rows[names].astype("str")) for rows in (cleaned.good, cleaned.bad))
    broken = good.isin(bad)
    problems = ["another row of this product is bad, and its rows are loaded together or not at all."] * broken.sum()
    return _set_aside(cleaned, broken, problems, kept=~broken)


def _set_aside(cleaned: Cleaned, wrong: Mask, problems: list[str], kept: Mask) -> Cleaned:
    good, lines = cleaned.good, cleaned.lines
    bad = problem_frame({name: good[name][wrong] for name in good.columns}, lines[wrong], problems)
    good = good[kept].reset_index(drop=True)
    for name in good.select_dtypes("category"):
        good[name] = good[name].cat.remove_unused_categories()
    return Cleaned(good, lines[kept], pd.concat([cleaned.bad, bad], ignore_index=True), int(kept.sum()))
