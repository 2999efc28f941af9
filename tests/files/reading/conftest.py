from types import SimpleNamespace

import pytest

from replen.errors import InvalidInput
from replen.files.reading import ReadOptions, read_file
from replen.files.reading.formats import delimited
from replen.kinds import KINDS
from tests.files.reading.saving import records


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text, bytes or a path to its end."""
    folder = tmp_path_factory.mktemp("reading")

    def read(content, kind="demand", **options):
        path = content
        if isinstance(content, str | bytes):
            path = folder / "sales.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        reading = read_file(path, KINDS[kind], ReadOptions(**options))
        batches = list(reading.batches())
        return SimpleNamespace(
            rows=[row for batch in batches for row in records(batch)] if path is not content else None,
            batches=batches,
            reading=reading,
            summary=reading.summary,
            notes=" ".join(reading.summary.notes),
        )

    return read


@pytest.fixture(scope="session")
def refusal(read):
    def refusal(*arguments, **options):
        with pytest.raises(InvalidInput) as raised:
            read(*arguments, **options)
        return str(raised.value)

    return refusal


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(delimited, "STRETCH_CHARACTERS", 200)
