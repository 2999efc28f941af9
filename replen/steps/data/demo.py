"""Builds the example company's folder and loads it."""

from datetime import date
from pathlib import Path

from replen.demo.chain import generate_chain
from replen.demo.company import generate_company
from replen.errors import InvalidInput
from replen.files.writing import replacing
from replen.kinds import KINDS
from replen.messages import errors
from replen.settings import Settings
from replen.steps.data.import_files import import_files
from replen.steps.runtime.progress import unreported

_MARK = "# The settings of replen's generated example company."
_SETTINGS = f"""{_MARK} `replen demo` rebuilds this folder.

[planning]
period = "day"
working_days = ["mon", "tue", "wed", "thu", "fri"]

[defaults]
order_cost = 25
"""
_CHAIN_SETTINGS = f"""{_MARK} `replen demo --chain` rebuilds this folder.

[planning]
period = "day"
working_days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
currency = "EUR"

[defaults]
backorder_fraction = 0
"""


def write_demo(folder: Path, today: date, *, chain: bool = False) -> None:
    """Writes the settings and a file for each kind, in place of an earlier demo."""
    settings_file = folder / "replen.toml"
    is_ours = settings_file.is_file() and settings_file.read_text(encoding="utf-8", errors="replace").startswith(_MARK)
    if folder.exists() and not is_ours and (folder.is_file() or any(folder.iterdir())):
        raise InvalidInput(errors.NOT_A_DEMO_FOLDER.of(folder=folder))
    with replacing(settings_file) as draft:
        folder.mkdir(parents=True, exist_ok=True)
        draft.write_text(_CHAIN_SETTINGS if chain else _SETTINGS, encoding="utf-8")
    for old in (*folder.glob("replen.db*"), *(folder / f"{kind}.csv" for kind in KINDS)):
        old.unlink(missing_ok=True)
    for kind, rows in (generate_chain if chain else generate_company)(today).items():
        with replacing(folder / f"{kind}.csv") as draft:
            rows.to_csv(draft, index=False)


@unreported()
def load_demo(folder: Path, settings: Settings) -> None:
    for kind in KINDS.values():
        if (path := folder / f"{kind.name}.csv").exists():
            import_files(settings, kind, [path])
