from contextlib import nullcontext
from pathlib import Path

import pytest

from replen.errors import ReplenError
from replen.files.writing import replacing


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (99, "old")])
def test_a_file_that_windows_holds_open_is_waited_for_briefly(tmp_path, monkeypatch, refusals, content):
    (path := tmp_path / "orders.xlsx").write_text("old")
    replace, left = Path.replace, iter(range(refusals, -1, -1))

    def as_on_windows(draft, target):
        if next(left):
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    refused = pytest.raises(ReplenError, match="such as Excel, close it") if content == "old" else nullcontext()
    with refused, replacing(path) as draft:
        draft.write_text("new")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"orders.xlsx": content}
