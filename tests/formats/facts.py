"""Compares what ``describe`` says of a file with what the file was made from."""

import pytest

from lithoscope import formats
from lithoscope.errors import InputError


def check_facts(facts, expected):
    for role, log in facts.get("logs", {}).items():
        facts = facts | {role: log["median"], f"{role} count": log["count"]}
    for key, value in expected.items():
        if key == "note":
            assert value in " ".join(facts["notes"]), facts["notes"]
        elif key == "texts":
            assert facts[key]["FACIES"] == value["FACIES"], facts[key]
        else:
            wanted = value if key == "wellheads" else pytest.approx(value, abs=0.02)
            assert facts[key] == wanted, f"{key} is {facts[key]}"


def check_reading(path, expected):
    facts = formats.describe(path)
    check_facts(facts, expected)
    assert facts["reading"]


def check_question(path, question, answer, expected):
    with pytest.raises(InputError, match=question):
        formats.describe(path)
    if answer:
        check_facts(formats.describe(path, **answer), expected)
