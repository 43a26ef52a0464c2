"""A study of a part of a survey, a choice of its volumes, and a rerun all give the numbers of a plain run."""

import csv
import json
import shutil
import time
import tomllib
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import segyio

from lithoscope import engine, formats, inversion, run_study
from lithoscope.data import ArrayVolume, TimeAxis
from lithoscope.engine import Execution
from lithoscope.errors import InputError
from lithoscope.plots.results import plot
from lithoscope.plots.style import png
from lithoscope.study import drawings
from lithoscope.study.demo import write_field
from lithoscope.study.memory import Memory

ABOVE = 300


@pytest.fixture(scope="module")
def folder(field, tmp_path_factory):
    """The small field, with long traces of which its logs cover a third."""
    axis = next(iter(field.stacks.values())).axis
    longer = TimeAxis(axis.start - ABOVE * axis.interval, axis.interval, axis.count + ABOVE + 50)
    stacks = {
        angle: ArrayVolume(
            np.pad(each.traces, [(0, 0), (ABOVE, 50)], "symmetric"), longer, each.geometry, each.name
        )
        for angle, each in field.stacks.items()
    }
    return write_field(replace(field, stacks=stacks), tmp_path_factory.mktemp("long")).parent


@pytest.fixture(scope="module")
def run(folder):
    """Runs the study with further tables, always into one folder, so that it is calibrated once."""

    def run(figures=False, execution=None, facies=None, **tables):
        settings = (
            tomllib.loads((folder / "study.toml").read_text())
            | {"undefined": -999.25, "products": {}}
            | tables
        )
        settings["facies"] |= facies or {}
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(folder)
            result = run_study(settings, figures=figures, execution=execution)
        return result, {path.stem: cube(path) for path in (folder / "out").glob("*.sgy")}

    return run


@pytest.fixture(scope="module")
def whole(run, folder):
    return (*run(), thickness(folder))


def cube(path):
    volume = formats.open_volume(path)
    traces = volume.to_xarray()
    return traces.where(traces != -999.25)


def thickness(folder):
    with (folder / "out/thickness_pay.csv").open(encoding="utf-8-sig") as file:
        return {
            (int(row["inline"]), int(row["crossline"])): float(row["p50_m"]) for row in csv.DictReader(file)
        }


def assert_same(part, whole, where=True):
    for name, traces in part.items():
        if name.startswith("bodies"):
            continue
        expected = (
            whole[name]
            .sel(iline=traces.iline, xline=traces.xline)
            .sel(samples=traces.samples, method="nearest")
        )
        expected = np.where(where, expected, np.nan)
        close = np.isclose(traces, expected, rtol=0, atol=2e-4 * np.nanmax(np.abs(expected)), equal_nan=True)
        assert close.mean() > (0.999 if name == "facies" else 0.999999), name


def test_nothing_is_lost_by_inverting_only_near_the_logs(whole, folder, field):
    result, volumes, _ = whole
    model = formats.read_model(folder / "out/models/inversion.json", inversion.BayesianInversion)
    stacks = [formats.open_volume(folder / f"{each.name}.sgy") for each in field.stacks.values()]
    geometry, rows = stacks[0].geometry, np.arange(len(stacks[0].geometry))
    traces, around = np.array([each.read(rows) for each in stacks]), geometry.neighbours(rows, 2)
    ln_ai = result.models["inversion"].invert(
        traces, stacks[0].axis, geometry.inline, geometry.crossline, around
    )[0]
    assert model.continuity
    assert 0.3 < np.isnan(ln_ai).mean() < 0.7
    assert volumes["ai"].values.reshape(ln_ai.shape) == pytest.approx(
        np.exp(ln_ai) / 1e3, rel=1e-4, nan_ok=True
    )


def test_an_extent_without_wells_in_it_holds_the_whole_runs_values(run, whole, folder, field):
    inlines = next(iter(field.stacks.values())).geometry.inlines
    assert all(well.lines[0] > inlines[1] for well in field.wells)
    limits = {"inlines": [0, int(inlines[1])], "crosslines": [303, 312], "times_ms": [1800, 2250]}
    result, volumes = run(
        extent=limits, figures=True, template={}, avo_classification={}, facies_simulation={"realizations": 1}
    )
    assert {traces.shape for traces in volumes.values()} == {(2, 10, 113)}
    assert_same({name: volumes[name] for name in whole[1]}, whole[1])
    assert result.volumes["ai"].to_numpy() == pytest.approx(volumes["ai"].values, nan_ok=True, rel=1e-4)
    assert result.report["facies"]["validation"] == whole[0].report["facies"]["validation"]
    assert result.report["extent"]["times_ms"] == [1800, 2248]
    assert any(
        "cover only inlines 100 to 101, crosslines 303 to 312" in line for line in result.report["summary"]
    )
    assert thickness(folder) == pytest.approx({key: whole[2][key] for key in thickness(folder)}, abs=0.01)
    with segyio.open(folder / "out/ai.sgy") as file:
        assert (list(file.ilines), list(file.xlines), file.samples[0]) == (
            [100, 101],
            list(range(303, 313)),
            1800,
        )


def test_horizons_and_a_polygon_limit_a_study_but_not_its_maps(run, whole, folder, field):
    corners = [[101.5, 301.5], [110.5, 301.5], [101.5, 310.6]]
    _, volumes = run(extent={"top": "top", "base": "base", "above_ms": 20, "polygon": corners})
    ai = volumes["ai"]
    i, j = np.meshgrid(ai.iline, ai.xline, indexing="ij")
    top, base = (1e3 * horizon.at(i, j)[..., None] for horizon in field.horizons)
    inside = (
        (i + j <= 412)[..., None] & (ai.samples.values >= top - 22.01) & (ai.samples.values <= base + 2.01)
    )
    assert np.mean(np.isfinite(ai.values) != inside) < 1e-3
    assert_same(volumes, whole[1], np.isfinite(ai.values))
    assert len(thickness(folder)) == 45
    assert thickness(folder) == pytest.approx({key: whole[2][key] for key in thickness(folder)}, abs=0.01)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"extent": {"inlines": [1, 5]}}, r"in \[extent\]: The extent holds no trace"),
        ({"extent": {"times_ms": [1.8, 2.2]}}, "fewer than two samples"),
        ({"extent": {"inlines": [110, 105]}}, "smaller number first"),
        ({"extent": {"top": "base", "base": "top"}}, "top lies above its base"),
        ({"extent": {"top": "tops"}}, "no horizon 'tops'"),
        ({"extent": {"above_ms": 10}}, "counts from the horizon"),
        ({"write": {"volumes": ["probability_gas*"]}}, "no such volume"),
    ],
)
def test_what_cannot_be_written_is_refused(run, whole, tables, words):
    with pytest.raises(InputError, match=words):
        run(**tables)


@pytest.mark.parametrize(("bits", "step"), [(8, 0.01), (16, 1e-4)])
def test_a_few_small_volumes_leave_the_report_as_it_was(run, whole, folder, bits, step):
    result, volumes = run(write={"volumes": ["AI", "probability_*_sand"], "probability_bits": bits})
    sands = {name for name in whole[1] if name.startswith("probability") and name.endswith("_sand")}
    assert {name for name in volumes if not name.startswith("bodies")} == {"ai", *sands}
    name = "probability_oil_sand"
    assert volumes[name].values == pytest.approx(whole[1][name].values, abs=0.51 * step, nan_ok=True)
    with segyio.open(folder / f"out/{name}.sgy") as file:
        stored = segyio.tools.cube(file)
    assert stored.dtype.itemsize * 8 == bits
    assert stored == pytest.approx(np.nan_to_num(whole[1][name].values / step, nan=-1), abs=0.51)
    assert result.report["products"] == whole[0].report["products"]


def test_a_rerun_keeps_what_an_edit_leaves_and_equals_a_fresh_run(run, whole, folder):
    run()
    assert set(run()[0].kept) == {name for name in whole[1] if not name.startswith("bodies")}
    with (folder / "out/gradient.sgy").open("r+b") as file:  # As if the user had worked on it.
        file.seek(100_000)
        file.write(b"edit")
    edit = {"priors": {"oil_sand": 0.02}}
    rerun, volumes = run(facies=edit)
    assert rerun.kept == ("intercept", "fluid_factor")
    assert float(volumes["probability_oil_sand"].mean()) != pytest.approx(
        float(whole[1]["probability_oil_sand"].mean())
    )
    fresh, expected = run(facies=edit, execution=Execution(resume=False))
    assert not fresh.kept
    assert json.dumps(rerun.report) == json.dumps(fresh.report)
    assert all(volumes[name].equals(expected[name]) for name in expected)


def test_memory_follows_the_content_of_the_arguments_and_survives_damage(tmp_path, field):
    path = tmp_path / "near.sgy"
    near, _, far = field.stacks.values()

    def mean():
        return Memory(tmp_path / "memory").call(_mean_size, formats.open_volume(path))

    formats.write_segy(path, near)
    first = mean()
    assert mean() == first
    formats.write_segy(path, far)
    second = mean()
    assert second[0] == pytest.approx(np.abs(far.traces).mean())
    for kept in (tmp_path / "memory").iterdir():
        kept.write_bytes(kept.read_bytes()[:-3])
    assert mean()[0] == second[0]
    assert mean()[1] != second[1]
    memory = Memory(tmp_path / "memory")
    assert memory.call(_mean_size, near) != memory.call(_mean_size, near)  # Data in memory have no date.


def _mean_size(volume):
    return float(np.abs(volume.to_numpy()).mean()), np.random.default_rng().random()


def test_another_process_draws_the_same_figures(whole, monkeypatch):
    monkeypatch.setattr(drawings, "AHEAD", True)
    monkeypatch.setattr(drawings, "cores", lambda: 2)
    figures = [partial(plot, whole[0].models["calibration"].wavelets[0])]
    with drawings.Drawings(Memory(), ahead=True) as easel:
        easel.expect(figures)
        while not easel._wanted[0].taken:
            time.sleep(0.01)
        assert easel.finish(figures)(figures[0]) == png(figures[0]())
        assert easel._wanted[0].png


def test_an_operation_takes_the_same_limits(whole, folder, field, cli, tmp_path):
    stacks = [word for a, s in field.stacks.items() for word in ("--stack", folder / f"{s.name}.sgy", a)]
    limits = ["--inlines", 103, 105, "--top-horizon", folder / "top.txt", "--times-ms", 0, 2100]
    formats.write_model(model := tmp_path / "inversion.json", whole[0].models["inversion"])
    cli("invert", *stacks, "--model", model, *limits, "--out", tmp_path / "out", "--undefined", -999.25)
    ai = cube(tmp_path / "out/ai.sgy")
    assert ai.shape[:2] == (3, 18)
    assert ai.samples[-1] == 2100
    assert 0 < np.isnan(ai.values).mean() < 0.3
    assert_same({"ai": ai}, whole[1], np.isfinite(ai.values))
    with pytest.raises(InputError, match="divide it by 1000"):
        engine.Extent(times=(1800, 2100))


def test_an_estimate_writes_nothing_and_gives_the_size(run, whole, folder, cli):
    told = []
    run(execution=Execution(forecast=told.append), undefined=-1.0)
    sizes = [path.stat().st_size for path in (folder / "out").glob("*.sgy") if "bodies" not in path.name]
    assert (told[0].volumes, told[0].bytes) == (len(sizes), sum(sizes))
    before = sorted((folder / "out").rglob("*"))
    assert (
        f"The run would write {len(sizes)} volumes, 7 MB"
        in cli("run", folder / "study.toml", "--estimate").output
    )
    assert sorted((folder / "out").rglob("*")) == before


def test_a_draft_offers_the_times_around_the_horizons(folder, field, cli, tmp_path):
    for path in folder.glob("*.*"):
        if path.suffix != ".toml":
            shutil.copy(path, tmp_path)
    assert "[extent]" in cli("init", tmp_path).output
    text = (tmp_path / "study.toml").read_text()
    assert "extent" not in tomllib.loads(text)
    top, base = tomllib.loads(text.replace("# [extent]\n# ", "[extent]\n"))["extent"]["times_ms"]
    assert 150 <= 1e3 * field.horizons[0].times.min() - top < 200
    assert 150 <= base - 1e3 * field.horizons[1].times.max() < 200


def test_a_rerun_of_a_plain_classifier_gives_the_same_report(run):
    first, again = (run(facies={"method": "quadratic"})[0] for _ in range(2))
    assert again.kept
    assert again.report["summary"] == first.report["summary"]
