"""What a release's manual showed still works. The folders beside this file are frozen copies, and never change."""

import json
from itertools import groupby
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.released.freeze import checksum, words
from tests.support.signatures import broken_calls, parameters_of

HERE = Path(__file__).parent
CHECKSUMS = {
    "0.1.0": "2afe91d79e547869eb5fcdcb2aa64e50d76d4c94016356c0c5faa04b40d8ecc1",
    "0.2.0": "57383b27c3630ef0da78116825a4f28674cb006e75ab25d857b61e961850fc54",
}
every_release = pytest.mark.parametrize("release", CHECKSUMS)
# An example is examples/PAGE.NUMBER.txt, and may use the names that the earlier ones of its page defined.
PAGES = {
    f"{release}/{page}": sorted(examples, key=lambda path: int(path.name.split(".")[1]))
    for release in CHECKSUMS
    for page, examples in groupby(sorted(HERE.glob(f"{release}/examples/*")), lambda path: path.name.split(".")[0])
}


def released(release, part):
    return json.loads((HERE / release / "names.json").read_text("utf-8"))[part]


@every_release
def test_the_frozen_files_are_unchanged(release):
    assert checksum(release) == CHECKSUMS[release], "Mend the code, not the release's files."


def test_the_commands_flags_settings_columns_routes_and_keys_of_a_release_still_exist():
    promised = {word for release in CHECKSUMS if release != "0.1.0" for word in released(release, "words")}
    assert len(promised) > 500 and promised - set(words()) == set()


@pytest.mark.parametrize("page", PAGES)
def test_its_examples_still_run(page, sqlite_company):
    names = {}
    for path in PAGES[page]:
        exec(compile(path.read_text("utf-8"), str(path), "exec"), names)


@every_release
def test_its_modules_still_export_their_names(release):
    for place, names in released(release, "exports").items():
        module = resolve_name(place)
        assert [name for name in names if name not in module.__all__ or not hasattr(module, name)] == [], place


@every_release
def test_the_imports_that_it_showed_still_work(release):
    for place in released(release, "imports"):
        assert resolve_name(place) is not None


@every_release
def test_its_functions_classes_and_flows_still_take_their_arguments(release):
    broken = {
        place: broken_calls(parameters, parameters_of(resolve_name(place)))
        for place, parameters in released(release, "parameters").items()
    }
    assert {place: parameters for place, parameters in broken.items() if parameters} == {}


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (["a=", "b=", "d=", "c="], []),
        (["a", "b=", "*c=", "*d"], ["*d"]),
        (["a", "b", "*c="], ["b="]),
        (["a", "*b=", "*c="], ["b="]),
        (["a", "d=", "b="], ["b=", "*c="]),
    ],
)
def test_only_changes_that_break_a_call_are_found(now, broken):
    assert broken_calls(["a", "b=", "*c="], now) == broken
