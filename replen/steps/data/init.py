"""Starts a project folder: commented settings and an empty file for each import kind."""

import json
from importlib.resources import files
from pathlib import Path

from replen.errors import InvalidInput
from replen.files.writing import replacing
from replen.kinds import KINDS
from replen.messages import odoo
from replen.settings.load import SETTINGS_FILE, decoded, file_settings, settings_of


def init(folder: Path) -> dict[Path, bool]:
    """Whether each file was written. One that exists is left as it is."""
    contents = {folder / "replen.toml": _template("replen.toml")}
    contents |= {folder / "templates" / f"{kind.name}.csv": ",".join(kind.names) + "\n" for kind in KINDS.values()}
    written = {path: not path.exists() for path in contents}
    for path in filter(written.get, contents):
        with replacing(path) as draft:
            path.parent.mkdir(exist_ok=True)
            draft.write_text(contents[path], encoding="utf-8")
    return written


def init_odoo(folder: Path, url: str) -> str:
    """Adds [odoo] to the folder's settings, and returns the address as it is written there."""
    address, path = str(settings_of({"odoo": {"url": url}}).odoo.url), folder / SETTINGS_FILE
    if (earlier := file_settings(path).get("odoo")) is not None:
        if settings_of({"odoo": earlier}).odoo.url != address:
            raise InvalidInput(odoo.ALREADY_SET.of(file=path))
        return address
    before = decoded(path.read_bytes()) if path.exists() else _template("replen.toml")
    with replacing(path) as draft:
        draft.write_text(f"{before.rstrip()}\n\n{_template('odoo.toml').format(url=json.dumps(address))}", "utf-8")
    return address


def _template(name: str) -> str:
    return (files("replen") / "templates" / name).read_text(encoding="utf-8")
