"""Requests that schemathesis makes up from the API's description never meet a server error."""

from types import SimpleNamespace

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.support.web import serving, stocked


@pytest.mark.slow
def test_no_request_meets_a_server_error(new_company, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    stocked(new_company("postgresql"))  # It is the stricter of the two.
    # Each job would take seconds, and they are tested elsewhere.
    monkeypatch.setattr("replen.web.jobs.sys", SimpleNamespace(executable="true"))
    with serving() as api:
        api.decide(api.ids()["A"])
        schema = schemathesis.openapi.from_url(f"{api.address}/api/v1/openapi.json")
        operations = [one.ok() for one in schema.get_all_operations()]
        assert len(operations) > 30
        for operation in operations:
            cases = st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in GenerationMode))

            @settings(max_examples=8, phases=[Phase.generate])
            @given(cases)
            def ask(case):
                case.call_and_validate(checks=[not_a_server_error, response_schema_conformance])

            ask()
