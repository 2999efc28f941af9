"""Stores what this version's manual promises, in a folder beside this file: `python -m tests.released.freeze`."""

import ast
import hashlib
import json
import shutil
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import replen
from replen.cli.main import replen as command_line
from replen.kinds import KINDS
from replen.settings import Settings
from replen.settings.reference import all_settings
from replen.web.application import create_app
from replen.web.site import Site
from tests.support.manual import DOCS, ROOT, blocks
from tests.support.signatures import parameters_of

HERE = Path(__file__).parent
_FLOWS = [f"replen.flows.{name}:{name}" for name in ("replan", "backtest", "tune", "project")]
_METHODS = [f"replen:Planner.{name}" for name in ("plan", "forecast", "project", "backtest")]


def checksum(release):
    folder = HERE / release
    text = "".join(
        path.relative_to(folder).as_posix() + path.read_text("utf-8") for path in sorted(folder.rglob("*.*"))
    )
    return hashlib.sha256(text.encode()).hexdigest()


def words():
    """All that users type or call, apart from Python."""
    commands = {
        f"{group} {part}".strip(): own
        for group, one in command_line.commands.items()
        for part, own in getattr(one, "commands", {"": one}).items()
    }
    flags = (f"{name} {flag}" for name, one in commands.items() for each in one.params for flag in each.opts)
    api = create_app(Site(Settings(), None)).openapi()
    shapes = api["components"]["schemas"]
    return [
        *(f"command {text}" for text in (*commands, *(flag for flag in flags if " -" in flag))),
        *(f"setting {setting.name}" for setting in all_settings()),
        *(f"column {kind.name} {name}" for kind in KINDS.values() for name in kind.names),
        *(f"route {method} {path}" for path, methods in api["paths"].items() for method in methods),
        *(f"key {key}" for key in sorted({key for shape in shapes.values() for key in shape.get("properties", ())})),
    ]


def _imports(examples):
    statements = (node for text in examples for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom))
    return sorted(
        {f"{one.module}:{name.name}" for one in statements for name in one.names if one.module.startswith("replen")}
    )


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    shutil.rmtree(folder := HERE / version, ignore_errors=True)  # Until it is released, a version may still change.
    (folder / "examples").mkdir(parents=True)
    examples = {
        f"{page.stem}.{number}.txt": text
        for page in sorted(DOCS.rglob("*.md"))
        for number, (_, _, text) in enumerate(blocks(page, "python"), start=1)
    }
    for name, text in examples.items():
        (folder / "examples" / name).write_text(text, "utf-8")
    modules = {"replen": replen} | {f"replen:{name}": getattr(replen, name) for name in replen.__all__}
    exports = {place: sorted(one.__all__) for place, one in modules.items() if hasattr(one, "__all__")}
    called = [f"{place}.{name}" for place, names in exports.items() for name in names if ":" in place]
    names = {
        "exports": exports,
        "imports": _imports([*examples.values(), *(path.read_text("utf-8") for path in DOCS.glob("examples/*.py"))]),
        "parameters": {
            place: parameters_of(resolve_name(place)) for place in (*called, "replen:Planner", *_METHODS, *_FLOWS)
        },
        "words": words(),
    }
    (folder / "names.json").write_text(json.dumps(names, indent=1) + "\n", "utf-8")
    print(f'Add "{version}": "{checksum(version)}" to CHECKSUMS in test_python_api.py.')


if __name__ == "__main__":
    main()
