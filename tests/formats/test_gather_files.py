"""Gathers in SEG-Y, as segyio writes them, through to stacks, fits and a study."""

import json
import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
import segyio

from lithoscope import formats, modelling
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope.formats.array_gathers import ArrayGathers
from lithoscope.formats.gathers import Gathers
from lithoscope.formats.velocities import read_velocity
from lithoscope.study import run_study

TIMES = 1.0 + 0.004 * np.arange(101)
OFFSETS = np.arange(100, 2300, 100)
INTERCEPT, GRADIENT = 0.1 * np.sin(150 * TIMES + 1), -0.3 * np.cos(110 * TIMES)
F = segyio.TraceField


def write_gathers(path, *, line=False, endian="big", feet=False):
    """Shuffled, split-spread gathers of uneven fold at 2500 m/s. Amplitudes are scaled by the CDP number."""
    rows = [
        (1 + cdp // 3, 20 + cdp % 3, cdp + 1, offset * (-1) ** k)
        for cdp in range(6)
        for k, offset in enumerate(OFFSETS)
        if (k + cdp) % 7
    ]
    spec = segyio.spec()
    spec.samples, spec.format, spec.tracecount, spec.endian = TIMES * 1e3, 1, len(rows), endian
    with segyio.create(str(path), spec) as file:
        file.bin.update(hdt=4000, mfeet=2 if feet else 1)
        for n, k in enumerate(np.random.default_rng(0).permutation(len(rows))):
            inline, crossline, cdp, offset = rows[k]
            file.header[n] = {
                **({} if line else {F.INLINE_3D: inline, F.CROSSLINE_3D: crossline}),
                F.CDP: cdp,
                F.CDP_X: 1000 + cdp**2,
                F.offset: round(offset / 0.3048) if feet else int(offset),
                F.DelayRecordingTime: 1000,
                F.TRACE_SAMPLE_INTERVAL: 4000,
            }
            sin2 = offset**2 / (offset**2 + (2500 * TIMES) ** 2)
            file.trace[n] = (cdp * (INTERCEPT + GRADIENT * sin2)).astype(np.float32)
    path.with_name("v.txt").write_text("TWT (ms), Vrms (m/s)\n500, 2500\n2000, 2500\n")
    return [path, "--velocity", path.with_name("v.txt")]


def per_cdp(path, endian="big"):
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        cdp = file.attributes(F.CDP)[:]
        assert np.array_equal(file.attributes(F.CDP_X)[:], 1000 + cdp**2)
        assert file.samples == pytest.approx(TIMES * 1e3)
        return file.trace.raw[:] / cdp[:, None], file.attributes(F.offset)[:]


@pytest.mark.parametrize("kind", [{}, {"line": True}, {"endian": "little"}, {"feet": True}], ids=str)
def test_stacks_of_offset_gathers_lie_on_the_true_curve(cli, tmp_path, kind):
    source = write_gathers(tmp_path / "g.sgy", **kind)
    result = cli("gathers", "stack", *source, "--range", 5, 15, "--range", 22, 34, "--out", tmp_path / "out")
    assert len(result.stdout.splitlines()) == 2
    for line in result.stdout.splitlines():
        path, angle = line.rsplit(" ", 1)
        traces, offsets = per_cdp(path, kind.get("endian", "big"))
        assert traces == pytest.approx(
            np.tile(INTERCEPT + GRADIENT * np.sin(np.radians(float(angle))) ** 2, (6, 1)), abs=3e-5
        )
        assert not offsets.any()


def test_fit_and_angle_gathers_and_plot(cli, tmp_path):
    source = write_gathers(tmp_path / "g.sgy")
    assert cli("gathers", "fit", *source, "--out", tmp_path / "fit").exit_code == 0
    assert per_cdp(tmp_path / "fit/gradient.sgy")[0] == pytest.approx(np.tile(GRADIENT, (6, 1)), abs=1e-4)

    assert (
        cli("gathers", "condition", *source, "--angles", 6, 30, 4, "--out", tmp_path / "angles").exit_code
        == 0
    )
    traces, angles = per_cdp(tmp_path / "angles/angle_gathers.sgy")
    assert angles.tolist() == list(range(6, 31, 4)) * 6
    assert traces == pytest.approx(INTERCEPT + GRADIENT * np.sin(np.radians(angles))[:, None] ** 2, abs=1e-5)

    assert cli("gathers", "plot", *source, "--max-shift-ms", 6, "--out", tmp_path / "plot").exit_code == 0
    assert (tmp_path / "plot/gather.png").read_bytes().startswith(b"\x89PNG")


def test_stacks_do_not_depend_on_the_block_and_can_go_to_a_worker(tmp_path):
    path, _, velocity = write_gathers(tmp_path / "g.sgy")
    gathers = Gathers(formats.open_volume(path), velocity=read_velocity(velocity))
    (stack,) = gathers.stacks([(10, 25)]).values()
    whole = stack.read(np.arange(6))
    copy = pickle.loads(pickle.dumps(stack))
    np.testing.assert_array_equal([copy.read([row])[0] for row in range(6)], whole)


@pytest.mark.parametrize(
    "text",
    [
        "1.0 2.0\n2.0 2.5\n",
        "Velocity (ft/s);TWT (s)\n6561.68;1\n8202.1;2\n",
        "7 1000 2000\n7 2000 2500\n90 1000 3000\n",
        "Inline Crossline Time Vrms\n1 7 2000 2500\n1 7 1000 2000\n5 7 1000 3000\n",
        None,
    ],
)
def test_velocities_in_any_usual_form(tmp_path, text):
    path = tmp_path / "velocity"
    if text:
        path.write_text(text)
    else:
        formats.write_segy(
            path,
            ArrayVolume(
                np.linspace(2000, 2500, 51), TimeAxis(1.0, 0.02, 51), Geometry(*np.array([[1], [7]]))
            ),
        )
    assert read_velocity(path).at([1], [7], np.array([1.0, 2.0]))[0][0] == pytest.approx(
        [2000, 2500], rel=1e-4
    )


def test_velocity_picks_say_what_was_left_out_and_need_line_numbers(tmp_path):
    path = tmp_path / "picks.csv"
    path.write_text("TWT (ms),Vrms\n1000,2000\n2000,2500\n2 picks on 3 May\n")
    assert "line 4" in read_velocity(path).volume.notes[0]
    path.write_text("X,Y,TWT (ms),Vrms\n5e5,6e6,1000,2000\n5e5,6e6,2000,2500\n6e5,6e6,1500,2400\n")
    with pytest.raises(InputError, match="by 'X'"):
        read_velocity(path)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "runs to 2200, too large for an angle. Give a velocity"),
        (["--scale", 0.01, "--range", 30, 40], "no angle from 30° to 40°"),
        (["--scale", 0.01, "--velocity", "v.txt"], "too small for an offset"),
        (["--byte", 233], "byte 233 is 0 in every trace"),
        (["--byte", 500], "--byte should be less than"),
        (["--velocity", "v.txt", "--range", 20, 10], "two increasing numbers"),
        (["--velocity", "far.txt"], "does not cover"),
        (["--velocity", "v.txt", "--outer-mute", 900, 10, "--outer-mute", 800, 10], "increasing times"),
    ],
)
def test_bad_input(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    write_gathers(tmp_path / "g.sgy")
    (tmp_path / "far.txt").write_text("500 900 1000 2000\n501 901 1000 2000\n")
    result = cli("gathers", "stack", "g.sgy", *words, "--out", "out")
    assert result.exit_code == 1
    assert re.search(message, result.output)
    assert not (tmp_path / "out").exists()


def test_a_study_starts_from_gathers(field, study_folder):
    like, angles = next(iter(field.stacks.values())), np.arange(3, 37, 3)
    logs = modelling.TimeLogs(like.axis, field.rock, like.axis.times)
    traces = modelling.synthetic(logs, angles, modelling.ricker(30, 0.004), like.axis)
    traces += 0.2 * traces.std() * np.random.default_rng(0).standard_normal(traces.shape)
    lines = (np.repeat(numbers, len(angles)) for numbers in (like.geometry.inline, like.geometry.crossline))
    gathers = ArrayGathers(traces, like.axis, Geometry(*lines), np.tile(angles, len(like.geometry)))
    formats.write_segy(study_folder / "gathers.sgy", gathers)
    text = re.sub(r"\[\[stacks\]\]\n(\w+ = .*\n)+", "", (study_folder / "study.toml").read_text())
    text = re.sub(r"(?s)\[facies.*", "", text)
    (study_folder / "study.toml").write_text(text + '\n[gathers]\npath = "gathers.sgy"\nmax_shift_ms = 4\n')

    run_study(study_folder / "study.toml")
    report = json.loads((study_folder / "out/report.json").read_text())
    assert report["gathers"]["ranges"] == [[3, 14], [14, 25], [25, 36]]
    error = segyio.tools.cube(str(study_folder / "out/ai.sgy")) * 1e3 / field.rock.ai - 1
    assert np.sqrt(np.mean(error**2)) < 0.7 * field.rock.ai.std() / field.rock.ai.mean()


def test_the_real_volve_gather(shared):
    path = shared / "data/volve-15_9-19A/volve_15_9_19A_gather.sgy"
    (stack,) = Gathers(formats.open_volume(path)).stacks([(5, 15)]).values()
    with segyio.open(path, ignore_geometry=True) as file:
        assert stack.read([0])[0, 500:690] == pytest.approx(
            file.trace.raw[5:16].mean(axis=0)[500:690], abs=1e-4
        )


def test_the_volve_example_follows_the_well(shared, tmp_path):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/volve-gather/compare.py"))
    figures, _ = example["compare"](shared / "data/volve-15_9-19A", tmp_path, 8)
    assert float(figures["Intercept as given: correlation; size over the well's"].split(";")[0]) > 0.8
    inverted, model = map(float, re.findall(r"[\d.]+", figures["AI error: inverted; low-frequency model"]))
    assert inverted < 0.7 * model


def test_slow_velocities_in_feet_under_deep_water_are_not_taken_for_metres(tmp_path):
    """Their median would pass for m/s, but the water at the top would not."""
    (tmp_path / "picks.txt").write_text("TWT Velocity\n0 4900\n2500 4920\n3500 5300\n4500 6000\n")
    field = read_velocity(tmp_path / "picks.txt")
    assert field.at([1], [1], np.array([0.5]))[1].item() == pytest.approx(4900 * 0.3048, rel=0.01)
