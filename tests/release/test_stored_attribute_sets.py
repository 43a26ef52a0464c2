"""A stored attribute set names a script, the number of an output, and a value for each field by its label.

Each attributes.json holds those of the attributes that its release added or changed. They are never edited.
"""

import json
from pathlib import Path

import pytest

from lithoscope import operations
from lithoscope_opendtect.attributes.forms import EXTRA, attributes_of

FILES = sorted(Path(__file__).parent.glob("version_*/attributes.json"))
STORED = [each for file in FILES for each in json.loads(file.read_text(encoding="utf-8")).items()]


@pytest.fixture(scope="module")
def attributes():
    return {each.name: each for op in operations.available().values() for each in attributes_of(op)}


def test_every_attribute_is_kept(attributes):
    assert {name for name, _ in STORED} == attributes.keys()


def test_a_stored_set_means_what_it_meant(attributes):
    for name, stored in STORED:
        now = attributes[name]
        assert list(now.input_names) == stored["inputs"], name
        assert now.output_names[: len(stored["outputs"])] == stored["outputs"], name
        assert now.fields().keys() - {EXTRA} == stored["fields"].keys() - {EXTRA}, name
        for label, field in stored["fields"].items():
            assert set(field.get("Options", ())) <= set(now.fields()[label].get("Options", ())), name


def test_a_set_from_before_the_extra_output_still_binds(attributes):
    stored = next(form for name, form in STORED if name == "inverse_rock_physics")
    model = {"Value": str(FILES[0].parent / "models/inverse_rock_physics.json")}
    _, names = attributes["inverse_rock_physics"].bind(stored["fields"] | {"Model": model}, 0.004)
    assert names[:2] == ["porosity_mean", "clay_mean"]
    assert names[len(stored["outputs"]) :] == [None]
