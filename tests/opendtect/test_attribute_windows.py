"""Any window that the host may send gives the engine's numbers, or else undefined and the reason."""

import io
import json
import struct
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lithoscope import engine, formats, operations
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.operations import Input, Kernel, ModelFile, Number, Output, Reach, Stacks, operation
from lithoscope.study.study_file import read_study
from lithoscope_opendtect.attributes import protocol
from lithoscope_opendtect.attributes.forms import Attribute, attributes_of
from opendtect.player import filled, in_process, stream_of, survey_around


def saved_models(folder):
    """The study's own, and for the other kinds those that an earlier release made on the same field."""
    files = [
        Path(__file__).parents[1] / "release/version_2/models/zones.json",
        *Path(__file__).parents[1].glob("release/version_1/models/*.json"),
        *folder.glob("out/models/*.json"),
    ]
    return {json.loads(file.read_text())["lithoscope_model"]: file for file in files}


@pytest.mark.parametrize("name", list(operations.available()))
def test_every_operation_gives_the_engines_numbers(name, finished_study, tmp_path):
    if name == "inverse-rock-physics-avo":
        pytest.skip("the stored model of this kind is for impedances")
    declared, models = operations.find(name), saved_models(finished_study)
    parameters = {p.name: models.get(p.kind().KIND) for p in declared.parameters if isinstance(p, ModelFile)}
    stacks = read_study(finished_study / "study.toml").settings.stacks
    if isinstance(declared.inputs, Stacks):
        files, angles = [stack.path for stack in stacks], [stack.angle for stack in stacks]
    else:
        own = (finished_study / "out" / f"{kind.name}.sgy" for kind in declared.inputs)
        spare = [finished_study / "out/vpvs.sgy", *(stack.path for stack in stacks)]
        files = [
            file if file.exists() else spare[0 if kind.zero == "undefined" else 1 + k % 3]
            for k, (file, kind) in enumerate(zip(own, declared.inputs, strict=True))
        ]
        angles = []
    volumes = [formats.open_volume(file) for file in files]
    attribute, count = Attribute(declared, len(volumes)), volumes[0].axis.count
    rows, windows = [0, 100], [(0, count), (0, 1), (count // 2, 1), (count - 9, 9)]
    samples = np.concatenate([np.arange(first, first + length) for first, length in windows])
    outputs = [*attribute.outputs, *attribute.extras[:1]]
    if name == "sand-fraction":  # Its two lines have no defaults that fit any field.
        parameters |= {"shale_intercept": -900.0, "sand_intercept": 400.0}
    expected = engine.compute(
        name, volumes, angles=angles, parameters=parameters, outputs=[o.key for o in outputs], rows=rows
    )
    form = attribute.form() | survey_around(tmp_path, volumes[0])
    form |= attribute.fields(angles, parameters, extra="".join(extra.key for extra in attribute.extras[:1]))
    for output, answer in zip(outputs, in_process(attribute, form, volumes, rows, windows), strict=True):
        key = next(key for key in expected if key == output.name or (output.is_family and output.key in key))
        scale = np.nanmax(np.abs(expected[key]), initial=0.0)
        np.testing.assert_allclose(answer, expected[key][:, samples], atol=1e-4 * scale, err_msg=key)


@pytest.fixture
def added(monkeypatch):
    """Registers an operation, as another package would, and gives its attribute."""

    def add(reach, compute, outputs=(), members=(), parameters=()):
        outputs = outputs or [Output("result", "-")]
        made = operation(
            "Added",
            inputs=[Input("volume", "-")],
            outputs=outputs,
            parameters=parameters,
            reach=reach,
            name="added",
        )(lambda setup, **values: Kernel(compute, members))
        monkeypatch.setitem(operations.available(), "added", made)
        return attributes_of(made)[0]

    return add


def cube(interval=0.004, count=60):
    """Ragged, with line steps of 2 and 3."""
    inline, crossline = np.delete(np.mgrid[10:18:2, 100:112:3].reshape(2, -1), 5, axis=1)
    traces = np.random.default_rng(1).normal(size=(len(inline), count))
    return ArrayVolume(traces, TimeAxis(1.0, interval, count), Geometry(inline, crossline))


def test_missing_neighbours_are_missing_and_present_ones_have_their_line_numbers(added, tmp_path):
    def compute(block):
        weighted = block.traces[0] * (block.inline + block.crossline)[:, None]
        return {
            "result": np.where(block.neighbours[..., None] >= 0, weighted[block.neighbours], 0).sum(
                axis=(1, 2)
            )
        }

    attribute, volume = added(Reach(traces=1), compute), cube()
    form = attribute.form() | survey_around(tmp_path, volume)
    answers = in_process(attribute, form, [volume], range(15), [(0, 60)])
    np.testing.assert_allclose(answers[0], engine.compute("added", [volume])["result"], rtol=1e-5)


@pytest.mark.parametrize("stored", [True, False])
def test_a_whole_trace_operation_is_right_on_a_time_slice(added, tmp_path, stored):
    attribute, volume = added(Reach(samples=None), lambda b: {"result": b.traces[0].cumsum(axis=1)}), cube()
    form = attribute.form() | (survey_around(tmp_path, volume) if stored else {})
    answers = in_process(attribute, form, [volume], [3], [(41, 1)])
    assert answers.item() == pytest.approx(volume.traces[3, :42].sum(), rel=1e-5)


@pytest.mark.parametrize(
    ("reach", "change", "count", "cause"),
    [
        (Reach(samples=None), {}, 2500, "needs the whole trace"),
        (Reach(samples=10), {"ZSampMargin": {"Value": [-3, 3]}}, 60, "Z window of"),
        (Reach(traces=2), {"StepOut": {"Value": [1, 1]}}, 60, "stepout of 2"),
    ],
)
def test_a_window_that_is_too_small_is_undefined_and_says_so(
    added, tmp_path, capfd, reach, change, count, cause
):
    attribute, volume = added(reach, lambda block: {"result": block.traces[0]}), cube(count=count)
    form = attribute.form() | survey_around(tmp_path, volume) | change
    assert np.isnan(in_process(attribute, form, [volume], [0, 1], [(30, 1)])).all()
    assert capfd.readouterr().err.count(cause) == 1


def test_a_zero_at_the_edge_of_a_short_margin_is_not_guessed_at(added, capfd):
    attribute, volume = added(Reach(), lambda block: {"result": block.traces[0]}), cube()
    volume.traces[1, 30] = 0
    form = attribute.form()
    np.testing.assert_equal(in_process(attribute, form, [volume], [1], [(30, 1)]).ravel(), [0])
    form["ZSampMargin"]["Value"] = [0, 0]
    answers = in_process(attribute, form, [volume], [0, 1], [(30, 1)])
    np.testing.assert_equal(answers.ravel(), [volume.traces[0, 30], np.nan])
    assert "Z window of 8" in capfd.readouterr().err


def test_times_are_the_cubes_although_the_host_states_the_surveys_interval(added, tmp_path):
    attribute, volume = added(Reach(), lambda block: {"result": block.axis.times[None]}), cube(interval=0.002)
    form = attribute.form() | survey_around(tmp_path, volume, interval=0.004)
    answers = in_process(attribute, form, [volume], [0], [(10, 2)], interval=0.004)
    np.testing.assert_allclose(answers.ravel(), [1.020, 1.022])


def test_an_attribute_as_input_needs_its_interval_where_the_surveys_cubes_differ(added, tmp_path, capfd):
    attribute, volume = (
        added(Reach(samples=1), lambda b: {"result": b.axis.times[None]}),
        cube(interval=0.002),
    )
    form = attribute.form() | survey_around(tmp_path, volume, interval=0.004) | {"InputNames": ["Filtered"]}
    assert np.isnan(in_process(attribute, form, [volume], [0], [(30, 1)], interval=0.004)).all()
    assert "cubes at 2 and 4 ms" in capfd.readouterr().err
    answer = in_process(attribute, filled(form, input_interval=2), [volume], [0], [(30, 1)], interval=0.004)
    assert answer.item() == pytest.approx(1.060)


def test_a_fault_at_one_trace_leaves_no_stale_values_and_spares_the_rest(added, capfd):
    def compute(block):
        return {"result": block.traces[0] * (1 // int(block.crossline[0] - 103))}

    attribute = added(Reach(), compute)
    answers = in_process(attribute, attribute.form(), [cube()], [0, 1, 2], [(0, 60)])[0]
    assert np.isnan(answers).all(axis=1).tolist() == [False, True, False]
    assert "ZeroDivisionError" in capfd.readouterr().err


def test_members_and_extras_are_chosen_by_field(added, capfd):
    outputs = Output("p_{}", "-"), Output("spread", "The spread.", extra=True)
    results = {"p_sand": 1.0, "p_<b>'1'": 2.0, "spread": 3.0}
    attribute = added(
        Reach(), lambda b: {k: 0 * b.traces[0] + v for k, v in results.items()}, outputs, ("sand", "<b>'1'")
    )

    def answer(**values):
        return in_process(attribute, filled(attribute.form(), **values), [cube()], [0], [(5, 1)]).ravel()

    np.testing.assert_equal(answer(), [1, np.nan])
    np.testing.assert_equal(answer(member="2", extra="spread"), [2, 3])
    np.testing.assert_equal(answer(member="<b>'1'"), [2, np.nan])
    np.testing.assert_equal(answer(member="shale"), [np.nan, np.nan])
    assert "Choose from: sand, <b>'1'" in capfd.readouterr().err


def test_a_limit_typed_in_single_precision_is_within_the_limit(added):
    attribute = added(
        Reach(), lambda b: {"result": b.traces[0]}, parameters=[Number("floor", "-", 1, minimum=0.7)]
    )
    form = filled(attribute.form(), floor=float(np.float32(0.7)))
    assert np.isfinite(in_process(attribute, form, [cube()], [0], [(5, 1)])).all()


def test_forms_hold_nothing_that_the_host_garbles():
    for declared in operations.available().values():
        assert "\\" not in json.dumps(attributes_of(declared)[0].form())


def test_the_hosts_doubled_backslashes_are_undone():
    assert protocol.decoded("%5B%22a%5C%5C%22b%22%2C%22C%3A%5C%5C%5C%5Cn%22%5D") == ['a"b', "C:\\n"]


AVO = Attribute(operations.find("avo"), 2)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("Value"), inner),
    max_leaves=4,
)


def served(form, stream):
    answers = io.BytesIO()
    protocol.serve("avo", 2, form, io.BytesIO(stream), answers)
    return answers.getvalue()


@given(
    st.dictionaries(st.sampled_from([*AVO.form(), "SurveyDiskLocation", "InputNames"]), VALUES) | st.text()
)
def test_whatever_the_form_every_trace_is_answered(damage):
    form = AVO.form()
    stream = stream_of(form, [cube(), cube()], [0, 1], [(0, 60)])
    sound = served(quote(json.dumps(form)), stream)
    assert len(
        served(damage if isinstance(damage, str) else quote(json.dumps(form | damage)), stream)
    ) == len(sound)


@given(st.integers(0, 14), st.integers(-(2**31), 2**31 - 1) | st.integers(-2, 300), st.integers(0, 1400))
def test_a_damaged_stream_is_answered_within_the_limits_or_ended(word, value, length):
    form = AVO.form()
    stream = bytearray(stream_of(form, [cube(), cube()], [0, 1], [(0, 60)]))
    struct.pack_into("=i", stream, 4 * word, value)
    assert len(served(quote(json.dumps(form)), bytes(stream[:length]))) <= 8 * protocol.MOST_VALUES
