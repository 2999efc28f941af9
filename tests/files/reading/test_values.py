from datetime import date, timedelta

import pytest

from tests.files.reading.saving import csv_text, xlsx


def demand(*, sku=("A",), day=("2024-01-15",), quantity=("1",), separator=";"):
    size = max(map(len, (sku, day, quantity)))
    columns = [cells if len(cells) == size else cells * size for cells in (sku, day, quantity)]
    return csv_text([["sku", "date", "quantity"], *zip(*columns, strict=True)], separator)


def column(result, position):
    return [row[position] for row in result.rows]


NUMBERS = {
    "12,5": 12.5,
    "1,234.5": 1234.5,
    "1.234,5": 1234.5,
    "1.234.567": 1234567,
    "1\xa0234,5": 1234.5,
    "1\u202f234": 1234,
    "1'234.50": 1234.5,
    "12,34,567": 1234567,
    "0,125": 0.125,
    ".5": 0.5,
    "1.5E+03": 1500,
    "$1,234.50": 1234.5,
    "12,50 €": 12.5,
    "EUR 12": 12,
    "R$ 3,20": 3.2,
    "12,-": 12,
    "-£3": -3,
    "($3.00)": -3,
    "3-": -3,
    "−3": -3,
    "+3": 3,
    "１２": 12,
    "5 pcs": 5,
    " - ": 0,
}


@pytest.mark.parametrize(("text", "number"), NUMBERS.items())
def test_spellings_of_numbers(read, text, number):
    assert column(read(demand(quantity=[text])), 2) == [number]


@pytest.mark.parametrize(
    "text", ["", "n/a", "inf", "1e999", "1,2,3", "1 2", "3-4", "--3", "1½", "5%", "5k", "5 kg", "2024-01-02"]
)
def test_what_is_no_quantity_is_a_bad_row(refusal, text):
    assert 'line 3, column "quantity"' in refusal(demand(quantity=["1", text]))


def test_the_decimal_mark_comes_from_the_whole_column(read, refusal, small_batches):
    doubtful = ["1.234"] * 60
    assert column(read(demand(quantity=[*doubtful, "2,5"])), 2)[0] == 1234
    assert column(read(demand(quantity=[*doubtful, "2.5"])), 2)[0] == 1.234
    assert "1.234 could be 1.234 or 1234. Add --decimal" in refusal(demand(quantity=doubtful))
    assert "has a decimal point, but" in refusal(demand(quantity=["2.5", *doubtful, "2,5"]))
    assert column(read(demand(quantity=doubtful), decimal=","), 2)[0] == 1234
    assert column(read(demand(quantity=doubtful), saved_decimal=","), 2)[0] == 1234


def test_prices_settle_the_decimal_mark(read):
    assert column(read("sku;date;quantity;price\nA;2024-01-15;1.200;2,95\n"), 2) == [1200]


def test_our_own_export_is_never_in_doubt(read):
    result = read(demand(quantity=["1.234"], separator=","), saved_decimal=",")
    assert (column(result, 2), result.notes) == ([1.234], "")


def test_thousands_between_commas_are_assumed_aloud(read):
    result = read(demand(quantity=["1,234"], separator=","))
    assert column(result, 2) == [1234]
    assert "--decimal" in result.notes


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2024-03-15",
            "2024/3/15",
            "2024.03.15",
            "20240315",
            "15032024",
            "15/03/2024",
            "3/15/24",
            "15.3.2024",
            "45366",
        ),
        *("15-Mar-24", "15MAR2024", "March 15th, 2024", "Fri, 15 Mar 2024", "15. März 2024", "15 de marzo de 2024"),
        *(
            "2024年3月15日",
            "2024-W11-5",
            "45366.99",
            "2024-03-15 23:59:59.123",
            "3/15/2024 11:05 PM",
            "15.03.2024 9:05",
        ),
        *("2024-03-15T10:00:00Z", "2024-03-15 10:00:00 +0100", "Fri Mar 15 10:00:00 2024", "20240315101500"),
        *("1710496800", "1710496800000", "15MAR2024:10:00:00", "2024-03-15 10:00:00 UTC", "Mar 15, 2024, 1:05 p.m."),
    ],
)
def test_spellings_of_dates(read, text):
    assert column(read(demand(day=[text])), 1) == ["2024-03-15"]


@pytest.mark.parametrize(
    "text",
    ["", "2024-02-30", "2024", "15 March", "Q1 2024", "12", "1.5", "10:30", "1900-01-01", "2924-01-01", "2023-W53"],
)
def test_what_is_no_date_is_a_bad_row(refusal, text):
    assert 'line 3, column "date"' in refusal(demand(day=["2024-01-15", text]))


def test_a_time_with_a_zone_is_moved_and_one_without_is_local(read):
    days = ["2024-12-02T21:00:00Z", "2024-12-02 13:00:00-08:00", "Dec 2, 2024 1:00 PM PST", "2024-12-02 21:00"]
    assert column(read(demand(day=days), timezone="Australia/Sydney"), 1) == ["2024-12-03"] * 3 + ["2024-12-02"]


def test_the_date_order_comes_from_the_whole_column(read, refusal, small_batches):
    doubtful = ["03/04/2026"] * 60
    assert column(read(demand(day=[*doubtful, "13/04/2026"])), 1)[0] == "2026-04-03"
    assert column(read(demand(day=[*doubtful, "04/13/2026"])), 1)[0] == "2026-03-04"
    assert column(read(demand(day=doubtful), date_order="mdy"), 1)[0] == "2026-03-04"
    assert refusal(demand(day=doubtful)) == (
        'sales.csv, line 2, column "date": 03/04/2026 could be 3 April 2026 or 4 March 2026. '
        "Add --date-order dmy or mdy."
    )
    assert "line 63 has the month first" in refusal(demand(day=["13/04/2026", *doubtful, "04/13/2026"]))
    assert "not a date in the order mdy" in refusal(demand(day=["13/04/2026"]), date_order="mdy")


def test_what_else_settles_the_date_order(read):
    months = [f"{month}/1/{year}" for year in (2023, 2024) for month in range(1, 13)]
    assert read(demand(day=months)).summary.last_date == date(2024, 12, 1)
    assert column(read(demand(day=["03.04.2026"])), 1) == ["2026-04-03"]
    assert column(read("sku,Date (mm/dd/yyyy),qty\nA,03/04/2026,1\n"), 1) == ["2026-03-04"]


def test_dates_that_would_be_silently_wrong_are_refused(refusal):
    assert "run like days" in refusal(demand(day=[f"24-01-{day}" for day in range(10, 20)]))
    days = [date(2024, 11, 3), date(2024, 12, 3), "13/03/2024", "14/03/2024"]
    assert "swapped day and month" in refusal(xlsx([["sku", "date", "quantity"], *(["A", day, 1] for day in days)]))


def test_a_named_period_follows_the_week_start_and_ends_a_span(read):
    assert column(read(demand(day=["2024-W05"]), week_start=6), 1) == ["2024-01-28"]
    assert read("supplier,from,to\nAcme,Feb 2024,Feb 2024\n", "shutdowns").rows == [
        ("Acme", "2024-02-01", "2024-02-29")
    ]


@pytest.mark.parametrize(
    ("days", "grain"),
    [
        (["2024-01-01", "2024-02-01", "2024-04-01"], "month"),
        (["2024-01-31", "2024-02-29", "2024-03-31"], "month"),
        ([date(2024, 1, 7) + timedelta(weeks=week) for week in (0, 1, 2, 4)], "week"),
        (["2024-01-01", "2024-01-08", "2024-01-09"], "day"),
        (["2024-01-01", "2024-01-08"], None),
    ],
)
def test_the_grain_follows_the_spacing(read, days, grain):
    assert read(demand(day=days)).summary.grain == grain


def test_codes_lose_only_what_saving_added(read):
    codes = {"00123": "00123", "123.0": "123", "NA": "NA", "1E5": "1E5", " A\xa0": "A", "B\0": "B", '="007"': "007"}
    codes |= {"Cafe\u0301": "Café"}
    assert column(read(demand(sku=list(codes))), 0) == list(codes.values())
    assert column(read(demand(sku=["10.0", "10.5"])), 0) == ["10.0", "10.5"]


def test_exactly_one_formula_guard_is_removed_and_only_from_text_files(read):
    codes = {"'=A1": "=A1", "'-5": "-5", "''+B": "'+B", "'@c": "@c", "'tis": "'tis", "''x": "''x"}
    assert column(read(demand(sku=list(codes))), 0) == list(codes.values())
    assert read(xlsx([["sku"], ["'-5"]]), "products").rows == [("'-5",)]


@pytest.mark.parametrize(("code", "cause"), [("5.01235E+12", "rounded"), ("#REF!", "error"), ("x" * 201, "limit")])
def test_ruined_codes_are_bad_rows(refusal, code, cause):
    assert cause in refusal(demand(sku=[code]))


def test_lookalike_codes_are_reported_across_batches(read, small_batches):
    result = read(demand(sku=["ab 1", "C", "C ", *["D"] * 60, "AB1"]))
    assert '"AB1" / "ab 1"' in result.notes
    assert '"C" with and without spaces' in result.notes
    assert result.summary.products == 4


def test_shares_flags_choices_and_unset_zeros(read):
    text = "sku,unit_cost,service_level,moq,solver,active\nA,0,95%,0,Min Max,Yes\nB,n/a,0.9,,TRO,FALSE\nC,2,98,1,,\n"
    assert read(text, "products").rows == [
        ("A", None, 0.95, 0, "min-max", 1),
        ("B", None, 0.9, None, "tro", 0),
        ("C", 2, 0.98, 1, "", None),
    ]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Thursday & Monday", "mon,thu"),
        ("Mon-Wed", "mon,tue,wed"),
        ("sat to mon", "mon,sat,sun"),
        ("Tu/Fr", "tue,fri"),
        ("", ""),
    ],
)
def test_weekdays(read, text, days):
    assert read(f"supplier;order_days\nAcme;{text}\n", "suppliers").rows == [("Acme", days)]


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("lead_time", "1001", "above the limit of 1,000"),
        ("unit_cost", "-1", "is negative"),
        ("service_level", "1", "must be below 1"),
        ("solver", "magic", "is not one of auto"),
        ("active", "maybe", "is not yes or no"),
        ("min_stock,max_stock", "5,4", '"5" is above max_stock (4)'),
    ],
)
def test_values_out_of_range_are_bad_rows(refusal, header, cells, cause):
    assert cause in refusal(f"sku,{header}\nA,{cells}\n", "products")
