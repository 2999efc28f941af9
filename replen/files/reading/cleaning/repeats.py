"""Rows that share a key, in the kinds where a key has one row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replen.arrays import Mask
from replen.files.reading.cleaning.cleaner import Cleaned, problem_frame
from replen.files.reading.wording import RowSource
from replen.kinds import Kind
from replen.wording import counted, listed

ADDITIVE_KINDS = ("demand", "stock", "availability", "customer-orders")


def settle_repeats(
    cleaned: Cleaned, kind: Kind, source: RowSource, notes: list[str], is_export: bool = False
) -> Cleaned:
    """Rows that are unique in the kind's key, as far as can be told. A known export never repeats a row by mistake."""
    if kind.name == "purchase-orders":
        return replace(cleaned, good=_number_deliveries(cleaned.good, kind, notes, is_export))
    if kind.name == "bills-of-materials":
        cleaned = _add_up_usage(cleaned, kind, notes)
    if is_export and "description" in cleaned.good:  # One code may be listed under several titles.
        key = [name for name in kind.key if name in cleaned.good]
        first = cleaned.good.groupby(key, observed=True)["description"].transform("first")
        cleaned = replace(cleaned, good=cleaned.good.assign(description=first))
    return _drop_repeats(cleaned, kind, source, notes)


def _delivery_line(line: "pd.Series[str]", due: "pd.Series[pd.Timestamp]") -> "pd.Series[str]":
    """The `line` of one delivery among several: its due date, after the line's own number if it has one."""
    return (line + "/").where(line != "", "") + due.dt.strftime("%Y-%m-%d")


def _number_deliveries(lines: pd.DataFrame, kind: Kind, notes: list[str], is_export: bool) -> pd.DataFrame:
    """Lines that share a key and a due date keep one `line`, and so are refused as a possible mistake."""
    key = [name for name in kind.key if name in lines]
    if not (shared := lines.duplicated(key, keep=False)).any():
        return lines
    own = lines["line"].astype("str") if "line" in lines else pd.Series("", lines.index, "str")
    numbers = _delivery_line(own[shared], lines["due_date"][shared])
    if is_export and "line" not in lines:
        turn = lines[shared].groupby([*key, "due_date"], observed=True).cumcount() + 1
        numbers += ("/" + turn.astype("str")).where(turn > 1, "")
    notes.append(
        f"Kept {counted(int(shared.sum()), 'row')} that share an order and a product as separate deliveries, "
        "each with its due date as its line."
    )
    numbered = lines.assign(line=own.mask(shared, numbers).astype("category"))
    return numbered[[name for name in kind.names if name in numbered]]


def _add_up_usage(cleaned: Cleaned, kind: Kind, notes: list[str]) -> Cleaned:
    """A part may stand twice in a bill. A bill of several parts that stands twice as a whole is only a repeat."""
    good = cleaned.good
    key, bill = ([name for name in names if name in good] for names in (kind.key, kind.group))
    if not good.duplicated(key).any():
        return cleaned
    copies = good.groupby(list(good), observed=True, dropna=False)["component"].transform("size")
    by_bill = good.assign(copies=copies).groupby(bill, observed=True)
    is_copied = (by_bill["copies"].transform("min") > 1) & (by_bill["component"].transform("nunique") > 1)
    if (copied := is_copied & good.duplicated()).any():
        notes.append(f"Dropped {counted(int(copied.sum()), 'row')} of bills that were listed twice as a whole.")
    good = good[~copied]
    again = good.duplicated(key)
    if again.any():
        usage = good["usage"] if "usage" in good else pd.Series(np.nan, good.index)
        total = usage.fillna(1).groupby([good[name] for name in key], observed=True).transform("sum").round(9)
        good = good.assign(usage=total.where(good.duplicated(key, keep=False), usage))
        notes.append(
            f"Added the usage of {counted(int(again.sum()), 'row')} to an earlier row of the same bill and part."
        )
    kept = good.index[~again]
    return replace(cleaned, good=good.loc[kept].reset_index(drop=True), lines=cleaned.lines[kept])


def _drop_repeats(cleaned: Cleaned, kind: Kind, source: RowSource, notes: list[str]) -> Cleaned:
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
    rivals = (
        pd.Series(lines[differs])
        .groupby(groups[differs])
        .agg(lambda each: listed(map(source.row_name, each[:5]), total=len(each)))
    )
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
