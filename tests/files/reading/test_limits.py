"""Files past a limit are refused in a process that has too little memory or time to read them."""

import gzip
import io
import os
import subprocess
import sys
import zipfile

import pytest

from replen.files.reading import limits
from tests.files.reading.saving import ods, parquet, saved, workbook, xlsx

HEADER = b"sku,date,quantity\n"
ROWS = [["sku", "date", "quantity"], ["A", "2024-01-15", 1]]
CAPPED_READ = """
import resource, sys
from pathlib import Path
from replen.errors import InvalidInput
from replen.files.reading import ReadOptions, read_file
from replen.kinds import DEMAND

def cap(limit, more):
    resource.setrlimit(limit, (more, more))

in_use = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
cap(resource.RLIMIT_DATA, in_use + (300 << 20))
cap(resource.RLIMIT_CPU, 20)
try:
    list(read_file(Path(sys.argv[1]), DEMAND, ReadOptions()).batches())
except InvalidInput as refusal:
    print(refusal)
"""


def gzip_bomb():
    return gzip.compress(HEADER) + gzip.compress(b"A,2024-01-15,1\n" * 1_000_000) * 400  # 6 GB


def zip_bomb():
    file = io.BytesIO(xlsx(ROWS))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/padding.xml", "w") as member:
        for _ in range(100):
            member.write(b" " * (1 << 20))
    return file.getvalue()


def far_off_cell(reference):
    book = workbook(Data=ROWS)
    book.active[reference] = "x"
    return saved(book)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        pytest.param(gzip_bomb, "times its size", id="gzip bomb"),
        pytest.param(zip_bomb, "times its size", id="zip bomb"),
        pytest.param(lambda: HEADER + b"x" * (60 << 20), "line past the limit", id="huge cell"),
        pytest.param(lambda: HEADER + b'"' + b"A,2024-01-15,1\n" * 2_000_000, "longer than the limit", id="open quote"),
        pytest.param(lambda: far_off_cell("XFD1048576"), "stray cell", id="last cell of xlsx"),
        pytest.param(lambda: far_off_cell("S1000000"), "stray cell", id="far cell of xlsx"),
        pytest.param(lambda: ods([*ROWS, ["x"]], gap=1_000_000), "stray cell", id="far cell of ods"),
    ],
)
def test_refused_under_a_memory_cap(tmp_path, make, cause):
    (path := tmp_path / "file").write_bytes(make())
    environment = os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system"}  # the others reserve more than they use
    done = subprocess.run([sys.executable, "-c", CAPPED_READ, path], capture_output=True, text=True, env=environment)
    path.unlink()
    assert done.returncode == 0, done.stderr
    assert cause in done.stdout


def test_a_long_cell_in_any_format(refusal):
    long = "x" * (limits.MAX_CELL_LENGTH + 1)
    assert "line 2: a cell is longer" in refusal(f"sku,description\nA,{long}\n", "products")
    assert "line 2: a cell is longer" in refusal(parquet({"sku": ["A"], "description": [long]}), "products")


def test_too_many_columns(refusal):
    assert "the limit is 16,384" in refusal("sku,date,quantity" + ",x" * limits.MAX_COLUMNS)


def test_too_many_rows_or_bad_rows(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    monkeypatch.setattr(limits, "MAX_BAD_ROWS", 3)
    assert "limit of 10 rows" in refusal(HEADER + b"A,2024-01-15,1\n" * 11)
    assert "The limit is 3" in refusal(HEADER + b"A,2024-01-15,x\n" * 4, keep_going=True)
