"""Matching a table's columns to ours: first as the user says, then by their headers."""

import difflib
import re
from collections import Counter

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.layout import names
from replen.files.reading.layout.matched import ColumnMatching, candidates_of, has_codes_in_brackets, titles_of
from replen.files.reading.layout.names import DATE_PARTS, Match, key_of, matches, names_of
from replen.files.reading.layout.plausibility import fits
from replen.files.reading.layout.recognising import first_named
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.options import ReadOptions
from replen.files.reading.profiles import Profile
from replen.files.reading.values.durations import is_duration
from replen.files.reading.wording import RowSource, quoted
from replen.kinds import Kind
from replen.wording import listed

HEADERS = "(headers)"  # what a user names where each location has a column


def match_columns(
    kind: Kind, columns: list[SampleColumn], options: ReadOptions, source: RowSource, profile: Profile | None = None
) -> ColumnMatching:
    matching = ColumnMatching(kind, source, columns, profile=profile)
    _match_named(matching, options)
    _match_export(matching)
    labels = Counter(column.label for column in columns)
    candidates: dict[str, list[tuple[Match, SampleColumn]]] = {}
    for column in columns:
        is_stacked = column.stacked and labels[column.label] > 1
        found = matches(kind.name, column.stacked) if is_stacked else ()
        for match in found or matches(kind.name, column.label, column.remark):
            if fits(kind, match, column, columns):
                candidates.setdefault(match.name, []).append((match, column))
    if _has_counts_for_locations(matching, candidates):
        del candidates["location"]
    by_need = sorted(kind.names, key=lambda name: not kind.column(name).required)
    for own_names_only in (True, False):
        for name in by_need:
            if name != "date" or not matching.date_parts:
                ranked = [pair for pair in candidates.get(name, []) if pair[0].rank == 0 or not own_names_only]
                _match_best(matching, name, ranked)
    if "date" not in matching.found:
        _match_date_parts(matching, candidates)
    _rematch_by_cells(matching)
    return matching


def _has_counts_for_locations(
    matching: ColumnMatching, candidates: dict[str, list[tuple[Match, SampleColumn]]]
) -> bool:
    """Whether "Shop" and "Warehouse" head what is in stock there, in a table that has no other count."""
    if matching.kind.name != "stock" or "on_hand" in {*matching.found, *candidates} or "location" not in candidates:
        return False
    products = [column.filled for _, column in candidates.get("sku", [])]
    return any(len(set(codes)) == len(codes) for codes in products) and all(
        column.holds_numbers and len(set(column.cells)) >= min(2, len(column.cells))
        for _, column in candidates["location"]
    )


def _match_export(matching: ColumnMatching) -> None:
    taken = {column.position for column in matching.found.values()}
    for name, headers in matching.usage.columns.items():
        if name in matching.found or name in matching.left_out:
            continue
        column = first_named(matching.columns, headers)
        if not headers:
            if own := next((each for each in matching.free if each.label == name != "date"), None):
                matching.found[name] = own
            else:
                matching.left_out.add(name)
        elif column and (column.position not in taken or matching.kind.column(name).required):
            matching.found[name] = column
            is_name = names.PRODUCT_NAME.search(key_of(column.label)) and not has_codes_in_brackets(name, column)
            if name == "sku" and is_name:
                matching.notes.append(f"Found no product code, so {column.title} serves as one.")


def _rematch_by_cells(matching: ColumnMatching) -> None:
    """Columns that stand for another of ours than their header suggests."""
    found, kind = matching.found, matching.kind
    lead_time = found.get("lead_time")
    may_be_days = lead_time and kind.name == "products" and (matching.source.is_query or lead_time.label != "lead_time")
    if lead_time and may_be_days and "lead_time_days" not in found and all(map(is_duration, lead_time.filled or [""])):
        found["lead_time_days"] = found.pop("lead_time")
    for column in matching.free if kind.name == "products" and not matching.profile else ():
        if key_of(column.label) == "ordercost" and "order_cost" not in matching.left_out:
            matching.notes.append(
                f"{column.title} runs like the price of one unit, so it is not read as the cost of placing an order. "
                f'If it is that, add --column "order_cost={column.label}".'
            )
            if "unit_cost" not in matching.left_out:
                found.setdefault("unit_cost", column)
    if "outstanding_quantity" not in kind.names:
        return
    if "quantity" not in found and "outstanding_quantity" in found:
        found["quantity"] = found.pop("outstanding_quantity")
    if "quantity" in found and any(
        each.name == "outstanding_quantity" for each in matches(kind.name, found["quantity"].label)
    ):
        # What has come is already taken off it.
        for name in {"received_quantity", "received_date", "delivered_quantity", "base_quantity"} - matching.named:
            found.pop(name, None)


def _match_named(matching: ColumnMatching, options: ReadOptions) -> None:
    known = names_of(matching.kind)
    for is_saved, mapping in ((True, options.saved_columns), (False, options.columns)):
        for given_name, header in mapping.items():
            name = re.sub("[- ]", "_", given_name.strip().lower())
            if name not in known:
                nearest = difflib.get_close_matches(name, known, n=1)
                hint = f"Did you mean {nearest[0]}?" if nearest else f"It has {listed(known, 50)}."
                raise InvalidInput(
                    refusals.NOT_A_COLUMN.of(
                        kind=matching.kind.name, given=quoted(given_name), hint=hint, candidates=known
                    )
                )
            if not header.strip():
                matching.found.pop(name, None)
                matching.left_out.add(name)
            elif name == "location" and header.strip() == HEADERS:
                matching.locations_across = not is_saved or "location" not in (each.label for each in matching.columns)
            elif column := named_column(matching, name, header.strip(), is_saved):
                matching.found[name] = column
                matching.left_out.discard(name)
                matching.named.add(name)
                is_negated = header.strip().startswith("-") and not column.label.startswith("-")
                (matching.negated.add if is_negated and name == "quantity" else matching.negated.discard)(name)
            elif not is_saved:
                raise InvalidInput(
                    refusals.NO_SUCH_HEADER.of(
                        place=matching.source.place,
                        name=name,
                        header=quoted(header),
                        titles=titles_of(matching.columns),
                        candidates=candidates_of(matching.columns),
                    )
                )


def named_column(matching: ColumnMatching, name: str, header: str, is_saved: bool) -> SampleColumn | None:
    """The column that the user names by its header or its position. `name` is what it is wanted for."""
    columns = [column for column in matching.columns if column.position >= 0]
    if made := [column for column in matching.columns if column.position < 0 and column.label == header]:
        return made[0]
    header = header.removeprefix("-") if header[1:].isdecimal() else header
    if header.isdecimal() and 1 <= int(header) <= len(columns):
        # A saved position is for files like the one that it was saved for, not for those that use our own names.
        required = {column.name for column in matching.kind.columns if column.required}
        return None if is_saved and required <= {column.label for column in columns} else columns[int(header) - 1]
    same = [column for column in columns if column.label == header]
    same = same or [column for column in columns if key_of(header) and key_of(column.label) == key_of(header)]
    same = same or [column for column in columns if key_of(header) and key_of(column.stacked) == key_of(header)]
    if len(same) > 1:
        positions = listed(column.position + 1 for column in same)
        raise InvalidInput(
            refusals.REPEATED_HEADER.of(
                place=matching.source.place,
                name=name,
                header=quoted(header),
                positions=positions,
                candidates=candidates_of(same),
            )
        )
    return same[0] if same else None


def _match_best(matching: ColumnMatching, name: str, candidates: list[tuple[Match, SampleColumn]]) -> None:
    if name in matching.found or name in matching.left_out or not candidates:
        return
    free = {column.position for column in matching.free}
    candidates = [(match, column) for match, column in candidates if column.position in free]
    if not candidates:
        return
    rank = min(match.rank for match, _ in candidates)
    best = [(match, column) for match, column in candidates if match.rank == rank]
    groups = {column.group or column.label for _, column in best}
    if name in ("on_hand", "quantity") and len(best) == len(groups) > 1 and all(map(names.is_place, groups)):
        return  # a column for each location
    (match, column), *rivals = best
    if name != "description" and any(rival.cells != column.cells or not column.filled for _, rival in rivals):
        titles = listed(
            f"{quoted(each.stacked) if each.stacked else each.title} (column {each.position + 1})" for _, each in best
        )
        raise InvalidInput(
            refusals.WHICH_COLUMN.of(
                place=matching.source.place,
                name=name,
                titles=titles,
                candidates=candidates_of([each for _, each in best]),
                way_out=matching.source.way_to_name(name),
            )
        )
    matching.found[name] = column
    if name == "quantity" and names.DOUBTFUL_QUANTITY.fullmatch(match.key):
        matching.notes.append(f"Read {column.title} as units, not as money.")
    if name == "sku" and names.PRODUCT_NAME.fullmatch(match.key):
        matching.notes.append(f"Found no product code, so {column.title} serves as one.")


def _match_date_parts(matching: ColumnMatching, candidates: dict[str, list[tuple[Match, SampleColumn]]]) -> None:
    found, named = matching.found, set(matching.date_parts)
    for part in DATE_PARTS:
        if not named - {"year"} or part == "year":
            _match_best(matching, part, candidates.get(part, []))
    if "month" in found and "week" in found:
        weeks_of_month = all(cell in "12345" for cell in found["week"].filled) and len(set(found["month"].filled)) > 1
        del found["week" if "day" in found or weeks_of_month else "month"]
    unusable = DATE_PARTS if "year" not in found else ("day",) if "month" not in found else ()
    for part in unusable:
        found.pop(part, None)
