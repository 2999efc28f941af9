from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from uuid import UUID

import pandas as pd
import pytest

from replen.errors import InvalidInput
from replen.files.reading import ReadOptions, clean_rows
from replen.kinds import KINDS
from tests.files.reading.saving import records


def clean(names, rows, kind="demand", **options):
    frame = pd.DataFrame(rows, columns=names.split(), dtype=object)
    return clean_rows(frame, KINDS[kind], ReadOptions(**options), "source.demand")


def test_every_type_that_a_driver_returns():
    rows = [
        ("A1   ", date(2024, 1, 2), Decimal("1.234"), True),
        (17, datetime(2024, 1, 2, 23), 2, None),
        (Decimal("18.00"), datetime(2024, 1, 2, 23, tzinfo=UTC), 1.234, 0),
        (UUID(int=1), "2 Jan 2024", "(3)", "Y"),
        (b"B2\0", 20240102, "1.234", b"\x01"),
        (memoryview(b"'=C"), pd.Timestamp("2024-01-02 10:00"), Decimal("1E+2"), False),
    ]
    result = clean("ITEM Sold_At QTY exclude", rows, timezone="Europe/Berlin")
    assert records(result.good) == [
        ("A1", "2024-01-02", 1.234, 1),
        ("17", "2024-01-02", 2, None),
        ("18", "2024-01-03", 1.234, 0),
        (str(UUID(int=1)), "2024-01-02", -3, 1),
        ("B2", "2024-01-02", 1.234, 1),
        ("'=C", "2024-01-02", 100, 0),
    ]
    assert result.bad.empty


def test_typed_columns():
    frame = pd.DataFrame({"sku": [1.0, 2.0], "date": pd.to_datetime(["2024-01-02 23:00"] * 2), "quantity": [3, 4]})
    good = clean_rows(frame, KINDS["demand"], ReadOptions(), "query").good
    assert records(good) == [("1", "2024-01-02", 3), ("2", "2024-01-02", 4)]


def test_bad_rows_come_back_with_their_item_and_nothing_is_skipped():
    day = date(2024, 1, 2)
    rows = [("A", "N", day, 1), ("B ", "S", day, float("inf")), (None, None, None, None), ("Total", "N", day, 1)]
    result = clean("sku location date quantity", rows)
    assert list(result.good["sku"]) == ["A", "Total"]
    assert list(result.bad.columns) == ["sku", "location", "supplier", "order_id", "line", "problem"]
    assert records(result.bad) == [
        ("B", "S", "", "", "", 'Column "quantity": "inf" is not a number.'),
        ("", "", "", "", "", 'Column "sku": the cell is empty.'),
    ]


def test_rival_rows_for_one_product_are_both_bad():
    result = clean("sku moq", [("A", 1), ("A", 2), ("B", 1), ("B", 1)], "products")
    assert (records(result.good), list(result.bad["sku"])) == ([("B", 1)], ["A", "A"])


def test_an_erp_date_for_never_is_empty():
    rows = [
        ("7", "A", 1, date(2024, 1, 2), never) for never in (datetime(1753, 1, 1), datetime.max.replace(tzinfo=UTC))
    ]
    result = clean("order_id sku quantity due_date received_date", rows, "purchase-orders", timezone="Asia/Tokyo")
    assert result.good["received_date"].isna().tolist() == [True, True]


@pytest.mark.parametrize(
    ("names", "row", "message"),
    [
        ("sku date", ("A", "2024-01-02"), "source.demand has no column for quantity.*as quantity"),
        ("sku date quantity", ("A", "01/02/2024", 1), "source.demand, row 1.*source.date_order"),
        ("sku date quantity", ("A", "2024-01-02", "1,234"), "source.demand, row 1.*Cast it"),
    ],
)
def test_a_missing_or_ambiguous_column_names_the_way_out(names, row, message):
    with pytest.raises(InvalidInput, match=message):
        clean(names, [row])


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_no_rows(kind):
    result = clean(" ".join(kind.names), [], kind.name)
    assert (tuple(result.good.columns), len(result.good), len(result.bad)) == (kind.names, 0, 0)


@pytest.mark.parametrize("moment", [datetime(2024, 1, 2, 23), "2024-01-02 23:00:00", "2024-01-02T23:00:00.123456"])
def test_timestamps_without_a_zone_can_be_declared_utc(moment):
    rows = [("A", moment, 1), ("A", date(2024, 1, 2), 1)]
    for in_utc, day in ((False, "2024-01-02"), (True, "2024-01-03")):
        result = clean("sku date quantity", rows, timezone="Asia/Tokyo", timestamps_in_utc=in_utc)
        assert [row[1] for row in records(result.good)] == [day, "2024-01-02"]


@pytest.mark.parametrize("name", ["lead_time", "lead_time_days"])
@pytest.mark.parametrize("duration", [timedelta(days=7, hours=12), "7 days 12:00:00", "P7DT12H"])
def test_a_lead_time_may_be_a_duration(name, duration):
    good = clean(f"sku {name}", [*((f"P{at}", None) for at in range(1001)), ("A", duration)], "products").good
    assert (list(good), good["lead_time_days"].iloc[-1]) == (["sku", "lead_time_days"], 7.5)


def test_a_name_may_be_json_by_language():
    rows = [("A", {"de_DE": "Lampe", "en_US": "Lamp"}), ("B", '{"fr_FR": "Abat-jour"}'), ("C", '{"size": "L"}')]
    for language, first in (("en", "Lamp"), ("de", "Lampe"), ("it", "Lamp")):
        good = clean("sku description", rows, "products", language=language).good
        assert list(good["description"]) == [first, "Abat-jour", '{"size": "L"}']


def test_real_repeats_come_back_unique_in_the_key():
    assert records(clean("sku component usage", [("F", "S", 0.5)] * 2, "bills-of-materials").good) == [("F", "S", 1)]
    rows = [("B1", "A", 5, date(2026, 3, day)) for day in (1, 2)]
    assert clean("order_id sku quantity due_date", rows, "purchase-orders").good["line"].nunique() == 2
