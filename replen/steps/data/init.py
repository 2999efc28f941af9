"""Starts a project folder: commented settings and an empty file for each import kind."""

from importlib.resources import files
from pathlib import Path

from replen.files.writing import replacing
from replen.kinds import KINDS


def init(folder: Path) -> dict[Path, bool]:
    """Whether each file was written. One that exists is left as it is."""
    contents = {folder / "replen.toml": (files("replen") / "templates" / "replen.toml").read_text(encoding="utf-8")}
    contents |= {folder / "templates" / f"{kind.name}.csv": ",".join(kind.names) + "\n" for kind in KINDS.values()}
    written = {path: not path.exists() for path in contents}
    for path in filter(written.get, contents):
        with replacing(path) as draft:
            path.parent.mkdir(exist_ok=True)
            draft.write_text(contents[path], encoding="utf-8")
    return written
