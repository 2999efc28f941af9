import importlib
import pickle
import pkgutil
from collections import defaultdict

import numpy as np
import pytest

import replen.messages
from replen.errors import InvalidInput, ReplenError
from replen.messages import Message, rule_notes
from replen.planning.reasons import sentences
from replen.records import Selection
from replen.records.orders import Action, Decision, Signature
from replen.settings.load import load_settings
from replen.steps.buying.approve import decide
from tests.support.min_max import stocked


def test_a_code_has_one_wording():
    wordings = defaultdict(set)
    for module in pkgutil.iter_modules(replen.messages.__path__, "replen.messages."):
        for value in vars(importlib.import_module(module.name)).values():
            if isinstance(value, Message):
                wordings[value.code].add(value.wording)
    assert len(wordings) > 150
    assert {code: texts for code, texts in wordings.items() if len(texts) > 1} == {}


def test_messages_are_equal_by_code_and_values_alone():
    assert Message("late", "It is {days} late.").of(days=3) == Message("late", "Late by {days}.").of(days=3)
    assert Message("late", "").of(days=3) != Message("late", "").of(days=4)


def test_a_value_is_never_read_as_wording():
    note = rule_notes.CUT_TO_LIMIT.of(limit="{uncut_quantity} {")
    (text,) = sentences({note: np.array([True])}, {"uncut_quantity": np.array([40.0])}, 1)
    assert text == "Cut from 40 to stay within {uncut_quantity} {."


def test_an_error_keeps_its_code_and_values_between_processes():
    error = pickle.loads(pickle.dumps(ReplenError(Message("late", "{days} days late.").of(days=3))))
    assert (error.code, error.values, str(error)) == ("late", {"days": 3}, "3 days late.")
    assert (InvalidInput("No {such}.").code, str(InvalidInput("No {such}.").message)) == ("invalid-input", "No {such}.")


def test_a_step_says_by_code_why_it_refused(sqlite_company):
    stocked(sqlite_company).load("products", "sku,pack_size\nA,10")
    sqlite_company.plan()
    with pytest.raises(InvalidInput) as unknown:
        decide(load_settings(), Selection(("Z",)), Decision(Action.APPROVE), Signature("dana"))
    assert (unknown.value.code, unknown.value.values) == ("no-such-item", {"sku": "Z"})
    with pytest.raises(InvalidInput) as broken:
        decide(load_settings(), Selection(("A",)), Decision(Action.APPROVE, 15), Signature("dana"))
    assert broken.value.values["refusal"].code == "not-whole-packs"
