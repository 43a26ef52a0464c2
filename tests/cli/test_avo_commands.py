"""Reconnaissance, extraction, feasibility and the modelling commands, as a user runs them."""

import csv
import json

import numpy as np
import pytest

from lithoscope import avo, formats, modelling
from lithoscope.data import ArrayVolume, Geometry
from lithoscope.rockphysics import Rock
from lithoscope.study import run_study


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return np.array([float(row[name] or "nan") for row in table(path)])


def test_reconnaissance_finds_the_oil_with_no_well_and_unknown_gains(cli, field, finished_study, tmp_path):
    words = []
    for angle, stack in field.stacks.items():
        formats.write_segy(
            tmp_path / f"{angle}.sgy", ArrayVolume(-angle * stack.traces, stack.axis, stack.geometry)
        )
        words += ["--stack", tmp_path / f"{angle}.sgy", angle]
    words += ["--horizon", finished_study / "top.txt", "--horizon", finished_study / "base.txt"]
    result = cli(
        "reconnaissance",
        *words,
        "--polarity",
        "reversed",
        "--background-slope",
        -1,
        "--out",
        tmp_path / "out",
    )
    assert result.exit_code == 0, result.output
    largest = table(tmp_path / "out/anomalies.csv")[0]
    i, j = (
        int(largest["inline"]) - stack.geometry.inlines[0],
        int(largest["crossline"]) - stack.geometry.crosslines[0],
    )
    sample = round((float(largest["time_ms"]) / 1e3 - stack.axis.start) / stack.axis.interval)
    assert 3 in field.facies[i, j, sample : sample + 3]
    assert "AVO anomalies" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_the_study_saves_the_trend_of_its_fluid_factor(finished_study, field):
    out, rows = finished_study / "out", np.arange(20)
    r0, g, factor = (
        formats.open_volume(out / f"{n}.sgy").read(rows) for n in ("intercept", "gradient", "fluid_factor")
    )
    background = formats.read_model(out / "models/background.json", avo.Background)
    assert background.fluid_factor(r0, g, 2.0) == pytest.approx(factor, abs=1e-6)
    assert -3 < background.slopes[0] < -0.5


def test_extract_writes_a_row_for_each_trace(cli, field, finished_study, tmp_path):
    stack, top = field.stacks[10.0], field.horizons[0]
    formats.write_segy(
        tmp_path / "time.sgy", ArrayVolume(0 * stack.traces + stack.axis.times, stack.axis, stack.geometry)
    )
    horizons = ["--horizon", finished_study / "top.txt", "--base", finished_study / "base.txt"]
    assert cli("extract", tmp_path / "time.sgy", *horizons, "--out", tmp_path).exit_code == 0
    expected = (top.times + field.horizons[1].times).ravel() / 2
    assert column(tmp_path / "time_mean_top_base.csv", "mean") == pytest.approx(expected, abs=5e-5)
    assert (tmp_path / "time_mean_top_base.png").is_file()


@pytest.fixture
def reservoir(field, finished_study):
    logs = field.wells[0].logs
    oil = logs.depth[logs["FACIES"] == 3]
    return ["--logs", finished_study / "W1.las", "--top-m", oil[0], "--base-m", oil[-1]]


def test_feasibility_at_the_studys_noise_and_at_far_more(cli, reservoir, finished_study, tmp_path):
    measured = ["--calibration", finished_study / "out/models/calibration.json", "--out", tmp_path]
    quiet, loud = (
        json.loads(cli("feasibility", *reservoir, *words, "--json").stdout)
        for words in (measured, ["--signal-to-noise", 0.1])
    )
    assert list(quiet["cases"]) == ["brine", "oil", "gas", "residual gas"]
    assert quiet["angles"] == [10, 22, 34]
    assert (quiet["pairs"][1]["fluids"], quiet["pairs"][1]["verdict"]) == (
        ["brine", "gas"],
        "can be told apart",
    )
    assert loud["pairs"][1]["verdict"] == "cannot be told apart"
    assert json.loads((tmp_path / "feasibility.json").read_text()) == quiet
    assert "oil or residual gas" in cli("feasibility", *reservoir).stdout


def test_interface_and_wedge(cli, tmp_path):
    shale, sand = (2400, 1000, 2.25), (2440, 1300, 2.02)
    result = cli(
        "model",
        "interface",
        "--upper",
        *shale,
        "--lower",
        *sand,
        "--upper-anisotropy",
        0.1,
        0.1,
        0,
        "--out",
        tmp_path,
    )
    assert "Class III" in result.stdout
    assert column(tmp_path / "interface.csv", "exact_PS")[30] == pytest.approx(-0.05165, abs=1e-5)
    assert (
        "tunes at 13.0 ms" in cli("model", "wedge", "--cap", *shale, "--bed", *sand, "--out", tmp_path).stdout
    )
    assert (
        "density in g/cm³" in cli("model", "interface", "--upper", 2400, 1000, 2250, "--lower", *sand).output
    )


def test_a_synthetic_gather_resembles_the_stack_at_its_well(cli, field, finished_study, tmp_path):
    well = ["--logs", finished_study / "W1.las", "--time-depth", finished_study / "W1_checkshots.csv"]
    assert cli("model", "gather", *well, "--interval-ms", 4, "--out", tmp_path).exit_code == 0
    gather, stack = formats.open_volume(tmp_path / "synthetic_gather.sgy"), field.stacks[22.0]
    assert gather.fields([37])[0].tolist() == list(range(41))
    modelled = np.interp(stack.axis.times, gather.axis.times, gather.read([22])[0])
    assert np.corrcoef(modelled, stack.read(stack.geometry.rows(*field.wells[0].lines)))[0, 1] > 0.7

    wells = ["--well", finished_study / "W1.las", 2100, 2300, "--well", finished_study / "W2.las", 2120, 2300]
    assert cli("model", "section", *wells, "--traces", 5, "--out", tmp_path).exit_code == 0
    assert len(formats.open_volume(tmp_path / "synthetic_30.sgy").geometry) == 6


def test_a_scan_carries_a_log_into_the_volume(cli, field, finished_study, tmp_path):
    logs = ["--logs", finished_study / "W1.las", "--smoothing-m", 3]
    assert cli("model", "chi", *logs, "--target", "gamma_ray", "--out", tmp_path).exit_code == 0
    impedances = ["--ai", finished_study / "out/ai.sgy", "--vpvs", finished_study / "out/vpvs.sgy"]
    assert cli("eei", *impedances, "--model", tmp_path / "chi_scan.json", "--out", tmp_path).exit_code == 0
    estimate = formats.open_volume(tmp_path / "eei_estimate.sgy").read(np.arange(field.facies[..., 0].size))
    shale = (field.facies == 1).reshape(estimate.shape)
    assert estimate[shale].mean() > 90 > 70 > estimate[~shale].mean()


def test_net_pay_of_a_wedge(cli, tmp_path):
    shale, sand, metres = (
        Rock(*np.array([2400.0, 1000, 2250])),
        Rock(*np.array([2440.0, 1300, 2020])),
        [4, 10, 40],
    )
    wedge = modelling.wedge(shale, sand, shale, metres, 0, modelling.ricker(30, 0.001))
    axis, traces = type(wedge.axis)(2.0, 0.001, wedge.axis.count), wedge.traces[:, 0]
    formats.write_segy(
        tmp_path / "wedge.sgy", ArrayVolume(traces, axis, Geometry(np.ones(3, int), np.arange(1, 4)))
    )
    for name, samples in (("top", traces.argmin(axis=1)), ("base", traces.argmax(axis=1))):
        (tmp_path / f"{name}.txt").write_text(
            "".join(f"1 {n} {2000 + k}\n" for n, k in enumerate(samples, 1))
        )
    words = ["--top", tmp_path / "top.txt", "--base", tmp_path / "base.txt", "--velocity-m-s", 2440]
    assert (
        cli(
            "model",
            "net-pay",
            tmp_path / "wedge.sgy",
            *words,
            "--thick-amplitude",
            0.04562,
            "--out",
            tmp_path,
        ).exit_code
        == 0
    )
    assert column(tmp_path / "net_pay.csv", "net_pay_m") == pytest.approx(metres, rel=0.04)


def test_a_study_with_no_well_warns_of_gain_control_and_of_a_background_no_rock_has(field, tmp_path):
    near = field.stacks[10.0]
    for name, gain in (("NO AGC", 1), ("AGC 500 MS", 3)):
        formats.write_segy(
            tmp_path / f"{gain}.sgy", ArrayVolume(gain * near.traces, near.axis, near.geometry, name)
        )
    (tmp_path / "study.toml").write_text(
        'stacks = [{path = "1.sgy", angle = 10}, {path = "3.sgy", angle = 30}]'
    )
    warnings = " ".join(run_study(tmp_path / "study.toml").report["warnings"])
    assert "3.sgy mentions automatic gain control" in warnings
    assert "1.sgy mentions" not in warnings
    assert "follows the mudrock line instead" in warnings


def test_feasibility_with_the_full_wave_agrees_where_contrasts_are_weak(cli, reservoir):
    primaries, full = (
        json.loads(cli("feasibility", *reservoir, *words, "--json").stdout) for words in ([], ["--full-wave"])
    )
    for fluid in ("brine", "oil"):
        exact, simple = (each["cases"][fluid]["amplitudes"] for each in (full, primaries))
        assert exact != simple
        assert exact == pytest.approx(simple, abs=0.02)
