"""The installed scripts as subprocesses, in the host's bare environment and a folder with a space."""

import json
import shutil
import struct
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pytest

from lithoscope import engine, formats
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from opendtect.player import filled, form_of, run_script, through_script

ANGLES = (9.0, 21.0, 33.0)


@pytest.fixture
def line():
    """Three traces of three stacks that follow a known intercept and gradient, with the far one muted on top."""
    intercept, gradient = np.random.default_rng(0).normal(size=(2, 3, 90))
    axis, geometry = TimeAxis(1.8, 0.004, 90), Geometry(np.full(3, 5), np.arange(3))
    stacks = [intercept + gradient * np.sin(np.radians(angle)) ** 2 for angle in ANGLES]
    stacks[2][:, :20] = 0
    return [ArrayVolume(stack, axis, geometry) for stack in stacks], intercept, gradient


def test_avo_is_right_on_whole_traces_pieces_and_time_slices(script, line):
    stacks, intercept, gradient = line
    form = filled(form_of(script("avo_3_stacks")), near_angle=9, mid_angle=21, far_angle=33)
    assert form["Inputs"] == ["Near", "Mid", "Far"]
    assert form["Output"][:3] == ["intercept", "gradient", "fluid_factor"]
    assert form["Parallel"] is False
    windows = [(0, 90), (0, 17), (17, 73), (19, 1), (89, 1)]
    samples = np.concatenate([np.arange(first, first + count) for first, count in windows])
    answers, said = through_script(script("avo_3_stacks"), form, stacks, range(3), windows)
    assert said == ""
    np.testing.assert_allclose(answers[0], intercept[:, samples], atol=1e-4)
    np.testing.assert_allclose(answers[1], gradient[:, samples], atol=1e-4)


def test_facies_equal_the_engines_and_zero_impedance_is_undefined(script, finished_study, tmp_path):
    ai, vpvs = (formats.open_volume(finished_study / "out" / f"{name}.sgy") for name in ("ai", "vpvs"))
    traces = ai.read(np.arange(len(ai.geometry)))
    traces[:, 40:43] = 0
    ai = ArrayVolume(traces, ai.axis, ai.geometry)
    model = shutil.copyfile(finished_study / "out/models/classifier.json", tmp_path / "my é model.json")
    expected = engine.compute("classify", [ai, vpvs], parameters={"model": model}, rows=[0, 100])
    name = [key for key in expected if key.startswith("probability_")][-1]
    form = filled(form_of(script("classify")), model=model.name, member=name.removeprefix("probability_"))
    form["SurveyDiskLocation"] = str(tmp_path)
    answers, said = through_script(script("classify"), form, [ai, vpvs], [0, 100], [(0, ai.axis.count)])
    assert said == ""
    assert np.isnan(answers[form["Output"].index("facies"), :, 40:43]).all()
    np.testing.assert_allclose(answers[form["Output"].index("probability")], expected[name], atol=1e-5)


@pytest.mark.parametrize(
    ("model", "cause"), [("gone.json", "gone.json does not exist"), (None, "model is needed")]
)
def test_a_missing_model_is_said_once_and_every_trace_is_undefined(script, line, model, cause):
    form = form_of(script("classify"))
    form = filled(form, model=model) if model else form
    answers, said = through_script(script("classify"), form, line[0][:2], range(3), [(0, 90)])
    assert np.isnan(answers).all()
    assert said.count("\n") == 1
    assert cause in said


def test_the_hosts_own_bytes_are_answered(script, shared):
    """The recordings are of an attribute with two outputs, so the header is mended to ours."""
    form = filled(form_of(script("avo_2_stacks")), near_angle=0, far_angle=30)
    form["ZSampMargin"]["Value"] = [-2, 2]
    outputs = len(form["Output"])
    for name in ("whole-traces", "split-traces", "time-window"):
        raw = (shared / "opendtect" / "recordings" / f"{name}.bin").read_bytes()
        count = struct.unpack_from("=i", raw, 44)[0]
        stream = raw[:8] + struct.pack("=i", outputs) + raw[12:]
        run = run_script(script("avo_2_stacks"), "-c", quote(json.dumps(form)), stream=stream)
        answers = np.frombuffer(run.stdout, np.float32).reshape(3, outputs, count)
        near = np.frombuffer(raw, np.float32, offset=44).reshape(3, -1)[:, 4 : 4 + count]
        assert run.stderr == b""
        np.testing.assert_allclose(answers[:, 0, 2:-2], near[:, 2:-2], atol=1e-2)


def test_another_python_hands_over_to_ours(plugin):
    other = Path(sys.base_prefix, "bin", "python3")
    if sys.prefix == sys.base_prefix or not other.exists():
        pytest.skip("there is no Python outside this environment")
    assert form_of([other, plugin.scripts / "avo_2_stacks.py"])["Inputs"] == ["Near", "Far"]


@pytest.mark.skipif(sys.platform != "win32", reason="only there does the host not wait for the process")
def test_the_exit_code_is_there_as_soon_as_the_pipe_closes(script):
    for _ in range(3):
        with subprocess.Popen([*script("avo_2_stacks"), "-g"], stdout=subprocess.PIPE) as process:
            assert process.stdout.read()
            assert sys.modules["_winapi"].GetExitCodeProcess(process._handle) == 0


def test_the_form_loads_nothing_heavy(plugin):
    run = run_script([sys.executable, "-X", "importtime", plugin.scripts / "invert_3_stacks.py"], "-g")
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.decode().splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"scipy", "numba", "matplotlib", "pydantic", "sklearn", "click"}
