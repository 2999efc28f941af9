"""Random tables of every kind, written in random dialects, read back equal."""

import csv
import gzip
import random
import re
from datetime import date, timedelta

import pytest

from replen.db.data.master_data import OPTIONAL_DATES
from replen.errors import InvalidInput
from replen.kinds import KINDS, WEEKDAYS
from tests.files.reading.saving import csv_text, ods, parquet, xls, xlsx

CODES = ["00123", "A-7", "NA", "Café", '12" pipe', "a,b", "x;y", "Größe M", "7", "=B2", "'-x", "Blue mug", "1E5", "p|q"]
DATE_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d", "%Y-%m-%d 17:30"]


def random_value(column, rng):
    if not column.required and rng.random() < 0.2:
        return None
    if column.type in ("code", "text"):
        return rng.choice(CODES)
    if column.type == "date":
        return date(2023, 1, 1) + timedelta(rng.randrange(700))
    if column.type == "flag":
        return rng.random() < 0.5
    if column.type in ("choice", "weekdays"):
        return rng.choice(list(column.choices) or [*WEEKDAYS, "mon,thu"])
    if column.type == "share":
        return rng.randrange(1, 100) / 100
    size = round(rng.uniform(1, min(column.maximum, rng.choice([9, 5000, 3e6]))), rng.choice([0, 0, 1, 3]))
    return -size if column.minimum < 0 and rng.random() < 0.2 else size


def random_table(kind, rng):
    columns = [column for column in kind.columns if column.required or column.name in kind.either or rng.random() < 0.6]
    rows = {}
    for _ in range(rng.randint(1, 12)):
        row = {column.name: random_value(column, rng) for column in columns}
        if kind.either and not any(row[name] for name in kind.either):
            row[kind.either[0]] = rng.choice(CODES)
        for low, high in kind.ordered:
            if row.get(low) is not None and row.get(high) is not None:
                row[low], row[high] = sorted((row[low], row[high]))
        rows[tuple(row.get(name) for name in kind.key if name != OPTIONAL_DATES.get(kind.name))] = row
    return columns, list(rows.values())


def expected(column, value):
    if value is None:
        return None if column.is_numeric or column.type == "date" else ""
    return value.isoformat() if column.type == "date" else value


class Dialect:
    def __init__(self, rng):
        self.rng = rng
        self.point, self.group = rng.choice([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")])
        self.negative = rng.choice(["-{}", "({})", "{}-"])
        self.date_format = rng.choice(DATE_FORMATS)
        self.no_yes = rng.choice([("false", "true"), ("N", "Y"), ("0", "1")])
        self.header = rng.choice([str, str.upper, lambda name: name.replace("_", " ").title(), "Table[{}]".format])
        self.percent = rng.random() < 0.5

    def text(self, column, value):
        if value is None:
            return ""
        if column.type == "date":
            return value.strftime(self.date_format)
        if column.type == "flag":
            return self.no_yes[value]
        if column.type == "share" and self.percent:
            return f"{value:.0%}"
        if not column.is_numeric:
            return re.sub(r"^(?='*[=+\-@])", "'", value)
        digits = f"{abs(value):,}".removesuffix(".0").translate({ord("."): self.point, ord(","): self.group})
        return self.negative.format(digits) if value < 0 else digits

    def save(self, columns, rows):
        rng, names = self.rng, [self.header(column.name) for column in columns]
        above = rng.choice([[], [], [["Export of 1 March"], []]]) if len(columns) > 1 else []
        save = rng.choice([None] * 8 + [xlsx, xls, ods, parquet])
        if save is parquet:
            return parquet(
                {name: [row[column.name] for row in rows] for name, column in zip(names, columns, strict=True)}
            )
        if save:
            typed = [[row[column.name] for column in columns] for row in rows]
            if not any("=B2" in row for row in typed):  # a workbook would take it for a formula
                return save(
                    [*above, names, *([+cell if isinstance(cell, bool) else cell for cell in row] for row in typed)]
                )
        lines = [[self.text(column, row[column.name]) for column in columns] for row in rows]
        lines.insert(rng.randrange(len(lines) + 1), rng.choice([[], [""] * len(columns)]))
        self.separator = rng.choice(",;\t|") if len(columns) > 1 else ","
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        text = csv_text([*above, names, *lines], self.separator, rng.choice(["\n", "\r\n", "\r"]), quoting)
        return rng.choice([bytes, gzip.compress])(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_table_reads_back_equal_or_the_missing_flag_is_named(read, kind):
    for seed in range(30):
        rng = random.Random(f"{kind.name} {seed}")
        columns, rows = random_table(kind, rng)
        dialect = Dialect(rng)
        content = dialect.save(rng.sample(columns, len(columns)), rows)
        flags = {"date_order": "mdy" if dialect.date_format.startswith("%m") else "dmy", "decimal": dialect.point}
        try:
            result = read(content, kind.name)
            question = result.notes
        except InvalidInput as refusal:
            question = str(refusal)
            assert " could be " in question, seed
        if re.search("--decimal|--date-order", question):
            result = read(content, kind.name, **flags)
        assert result.rows == [tuple(expected(column, row[column.name]) for column in columns) for row in rows], seed
