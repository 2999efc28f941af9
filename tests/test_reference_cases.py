"""Every entry under `cases` in tests/reference/*.json is one test that checks every expected field.

tests/reference/<paper>.py turns a case's inputs into results through the public API: `run(inputs) -> dict`.
"""

import importlib
import json
from pathlib import Path

import pytest

CASES = [
    pytest.param(path.stem, case, id=f"{path.stem}: {case['name']}")
    for path in sorted((Path(__file__).parent / "reference").glob("*.json"))
    for case in json.loads(path.read_text(encoding="utf-8"))["cases"]
]


def assert_matches(actual, expected, tolerance, place):
    if isinstance(expected, dict):
        for name, value in expected.items():
            inner = tolerance.get(name, 0) if isinstance(tolerance, dict) else tolerance
            assert_matches(actual[name], value, inner, f"{place}.{name}")
    elif isinstance(expected, list):
        assert len(actual) == len(expected), place
        for index, value in enumerate(expected):
            inner = tolerance[index] if isinstance(tolerance, list) else tolerance
            assert_matches(actual[index], value, inner, f"{place}[{index}]")
    elif isinstance(expected, int | float) and not isinstance(expected, bool):
        assert actual == pytest.approx(expected, abs=tolerance, rel=0), place
    else:
        assert actual == expected, place


@pytest.mark.parametrize(("paper", "case"), CASES)
def test_reference_case(paper, case):
    results = importlib.import_module(f"tests.reference.{paper}").run(case["inputs"])
    assert_matches(results, case["expected"], case.get("tolerance", {}), "expected")
