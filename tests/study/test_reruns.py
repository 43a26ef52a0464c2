"""An edit reruns just what it invalidates, and leaves what a fresh run gives."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lithoscope import formats
from lithoscope.study.context import Study
from lithoscope.study.machine import run_steps
from lithoscope.study.registry import all_steps
from lithoscope.study.results import Wells
from lithoscope.study.study_file import parse_study
from lithoscope.synthetic import make_field

FIELD = make_field(1, shape=(9, 11), wells=2)
FACIES = {"curve": "FACIES", "names": FIELD.names, "method": "quadratic"}
GAS = {code: name.replace("oil", "gas") for code, name in FIELD.names.items()}
START = {
    "stacks": FIELD.stacks,
    "wells": FIELD.wells,
    "horizons": FIELD.horizons,
    "rock": {"frame": "soft_sand"},
}
EDITS = [
    ("facies", FACIES),
    ("facies", FACIES | {"names": GAS}),
    ("facies", FACIES | {"priors": {"shale": 0.8}}),
    ("facies", FACIES | {"curve": "NO_SUCH_LOG"}),
    ("facies", None),
    ("rock", {"frame": "soft_sand", "salinity_ppm": 150_000}),
    ("rock", {"fit": False}),
    ("logs", {"backus_m": 8}),
    ("logs", None),
    ("conditioning", {}),
    ("tie", {"method": "statistical"}),
    ("inversion", {"low_frequency_hz": 10}),
    ("avo", {"mudrock_slope": 1.3}),
    ("template", {"tolerance": 0.05}),
    ("products", {}),
    ("wells", FIELD.wells[:1]),
    ("horizons", FIELD.horizons[:1]),
    ("stacks", dict(list(FIELD.stacks.items())[:2])),
    ("undefined", 1.0),
]


def edited(content, key, table):
    return {name: each for name, each in (content | {key: table}).items() if each is not None}


def run(content, previous=None, heard=lambda key, state: None):
    return run_steps(parse_study(content, Path("study.toml")), previous, keep_going=True, on_step=heard)


def all_of(state, folder):
    """Every model, message and number, and the first traces of every volume."""
    models = {}
    for name, model in state.models.items():
        formats.write_model(folder / "model.json", model)
        models[name] = (folder / "model.json").read_text()
    report = state.report
    words = json.dumps([report.summary, report.warnings, report.results], default=str)
    traces = state.pipeline.compute(np.arange(3), state.to_write)
    return state.errors, models, words, {name: each.tobytes() for name, each in traces.items()}


@pytest.fixture(scope="module")
def start():
    return run(START)


@settings(max_examples=6)
@given(st.lists(st.sampled_from(EDITS), min_size=2, max_size=4))
def test_any_sequence_of_edits_gives_what_a_fresh_run_gives(start, tmp_path, edits):
    content, state = START, start
    for edit in edits:
        content = edited(content, *edit)
        state = run(content, state)
    assert all_of(state, tmp_path) == all_of(run(content), tmp_path)


def test_the_template_follows_the_names_of_the_facies(start):
    oil = run(START | {"facies": FACIES}, start)
    gas = run(START | {"facies": FACIES | {"names": GAS}}, oil)
    assert oil.models["template"].sand.hydrocarbon.density > 600
    assert gas.models["template"].sand.hydrocarbon.density < 300


@pytest.mark.parametrize(
    ("key", "table", "steps"),
    [
        ("facies", FACIES | {"priors": {"shale": 0.8}}, {"facies", "products"}),
        ("rock", {"fit": False}, {"rock", "template"}),
        ("avo", {"mudrock_slope": 1.3}, {"avo"}),
        ("title", "Another", set()),
    ],
)
def test_an_edit_reruns_only_the_steps_that_read_it(start, key, table, steps):
    content, rerun = START | {"facies": FACIES}, set()
    run(edited(content, key, table), run(content, start), lambda key, state: rerun.add(key))
    assert rerun == steps


def test_a_step_can_read_and_give_only_what_it_declares():
    study = Study("idle", {})
    for undeclared in (lambda: study.table("facies"), lambda: study.wells, lambda: study.publish(Wells())):
        with pytest.raises(LookupError, match="does not declare"):
            undeclared()


def test_every_result_that_a_step_reads_is_given_by_one_before_it():
    given_so_far = set()
    for step in all_steps():
        assert set(step.reads) <= given_so_far, step.key
        given_so_far |= set(step.gives)
