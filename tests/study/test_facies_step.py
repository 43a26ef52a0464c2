"""The [facies] table and the operation that it saves a model for."""

import json
from dataclasses import replace

import numpy as np
import pytest
import segyio

from lithoscope import formats, statistics
from lithoscope.data import ArrayVolume, Curve, TimeAxis
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.errors import InputError
from lithoscope.statistics.facies.markov import MarkovChain
from lithoscope.study import run_study
from lithoscope.study.demo import write_field
from lithoscope.study.report import Chapter
from lithoscope.study.steps.facies.assumptions import with_undrilled
from lithoscope.study.steps.facies.settings import FaciesSettings
from lithoscope.study.tables.labels import Legend
from lithoscope.synthetic import make_field

QUICK = 'method = "quadratic"\n'


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(Chapter, "figure", lambda *_: None)


def run(field, folder, keys):
    study = write_field(field, folder)
    study.write_text(study.read_text().replace("[facies]\n", f"[facies]\n{keys}\n"))
    return run_study(study).report


def cube(folder, name):
    return segyio.tools.cube(str(folder / "out" / f"{name}.sgy"))


def relabelled(field, change):
    wells = [replace(w, logs=w.logs.with_curves(FACIES=Curve(change(w.logs["FACIES"])))) for w in field.wells]
    return replace(field, wells=tuple(wells))


@pytest.fixture(scope="module")
def model(finished_study):
    return formats.read_model(finished_study / "out/models/classifier.json", statistics.FaciesModel)


@pytest.fixture(scope="module")
def impedances(finished_study):
    volumes = {name: formats.open_volume(finished_study / f"out/{name}.sgy") for name in ("ai", "vpvs")}
    return {
        n: ArrayVolume(v.read(np.arange(len(v.geometry))), v.axis, v.geometry) for n, v in volumes.items()
    }


def classified(volumes, model, rows=None, operation="classify", **parameters):
    pipeline = Pipeline(volumes, [OperationCall(operation, list(volumes), {"model": model, **parameters})])
    return pipeline.compute(
        np.arange(len(volumes["ai"].geometry)) if rows is None else rows, list(pipeline.outputs)
    )


def test_the_window_beats_single_samples_and_both_beat_the_prior(model, impedances, field):
    top, base = (horizon.times.reshape(-1, 1) for horizon in field.horizons)
    times = impedances["ai"].axis.times
    inside = (times > top) & (times < base)

    def scores(**changes):
        volumes = classified(impedances, replace(model, **changes))
        chances = np.column_stack([volumes[f"probability_{name}"][inside] for name in model.names])
        return statistics.score(chances, field.facies.reshape(inside.shape)[inside] - 1)

    full, single, prior = scores(), scores(window=None, weights=(0, 1)), scores(weights=(0, 0))
    assert full.brier < 0.9 * single.brier < 0.8 * prior.brier
    assert full.calibration_error < 0.07


def test_the_report_scores_the_target_zone_against_the_prior(finished_study, field):
    report = json.loads((finished_study / "out/report.json").read_text())["facies"]
    scores = report["validation"]
    assert scores["seismic_adds_information"]
    assert scores["prior_accuracy"] < scores["accuracy"] < scores["whole_wells"]["accuracy"]
    assert scores["range_90"]["accuracy"][0] < scores["accuracy"] < scores["range_90"]["accuracy"][1]
    (contact,) = report["contacts"]
    assert contact["earliest_ms"] - 2 < 1e3 * field.horizons[0].times.min() + 70 < contact["latest_ms"] + 2


def test_the_report_ranks_attributes(finished_study):
    ranked = json.loads((finished_study / "out/report.json").read_text())["facies_attributes"]
    errors = {tuple(each["attributes"]): each["error"] for each in ranked}
    # Brine sand has the AI of shale, and oil sand the Vp/Vs of cemented sand.
    assert errors["AI", "Vp/Vs"] < 0.5 * min(errors["AI",], errors["Vp/Vs",])


def test_a_window_of_a_few_traces_gives_what_the_whole_volume_gives(model, impedances):
    model = replace(model, lateral=1, chain=MarkovChain(100 * (1 - np.eye(4))))
    whole, rows, reach = classified(impedances, model), np.array([0, 100, 101]), model.reach
    axis, first, last = impedances["ai"].axis, 62, 70
    window = TimeAxis(axis.times[first - reach], axis.interval, last - first + 2 * reach)
    cut = {
        n: ArrayVolume(v.traces[:, first - reach : last + reach], window, v.geometry)
        for n, v in impedances.items()
    }
    for name, values in classified(cut, model, rows).items():
        assert values[:, reach:-reach] == pytest.approx(whole[name][rows, first:last], abs=1e-4), name


def test_gaps_stay_undefined_and_a_strange_rock_has_no_class(model, impedances):
    ai = impedances["ai"].traces.copy()
    ai[0], ai[1, :40], ai[2, 70:75] = np.nan, np.nan, 16_000
    volumes = classified(
        impedances | {"ai": ArrayVolume(ai, impedances["ai"].axis, impedances["ai"].geometry)}, model
    )
    total = sum(volumes[f"probability_{name}"] for name in model.names)
    assert np.array_equal(np.isnan(total), np.isnan(ai))
    assert total[~np.isnan(ai)] == pytest.approx(1, abs=1e-5)
    assert np.isnan(volumes["facies"][2, 70:75]).all()
    assert np.isin(volumes["facies"][3:], model.codes).all()
    assert 0 <= np.nanmin(volumes["entropy"]) < np.nanmax(volumes["entropy"]) <= 1


def test_without_evidence_a_prior_volume_comes_back_unchanged(model, impedances):
    like = impedances["ai"]
    prior = np.linspace(0, 1, like.traces.size).reshape(like.traces.shape)
    prior[0, 0] = 40
    volumes = impedances | {"prior": ArrayVolume(prior, like.axis, like.geometry)}
    oil = classified(volumes, replace(model, weights=(0, 0)), operation="classify-with-prior", code=3)[
        "probability_oil_sand"
    ]
    assert oil[1:] == pytest.approx(prior[1:], abs=1e-5)
    assert np.isnan(oil[0, 0])
    with pytest.raises(InputError, match="no facies with the code 9"):
        classified(volumes, model, operation="classify-with-prior", code=9)


def test_a_model_refuses_another_sampling_and_damage(model, impedances):
    finer = {n: ArrayVolume(v.traces, TimeAxis(1.7, 0.002, 151), v.geometry) for n, v in impedances.items()}
    with pytest.raises(InputError, match="every 4 ms, but got 2 ms"):
        classified(finer, model)
    with pytest.raises(InputError, match="differ in their facies"):
        replace(model, names=model.names[:3], codes=model.codes[:3])


def test_oil_is_found_that_no_well_drilled(tmp_path):
    flanks = make_field(1, shape=(14, 18), wells=[(0.85, 0.2), (0.9, 0.8), (0.1, 0.75)])
    assert not any((well.logs["FACIES"] == 3).any() for well in flanks.wells)
    report = run(flanks, tmp_path, 'undrilled = { oil_sand = { source = "brine_sand", fluid = "oil" } }')
    oil = cube(tmp_path, "probability_oil_sand")
    assert oil[flanks.facies == 3].mean() > 0.5
    assert oil[flanks.facies == 2].mean() < 0.1
    assert any("No well drilled 'oil_sand'" in warning for warning in report["warnings"])


def test_labels_that_have_nothing_to_do_with_the_rocks_are_called_out(field, tmp_path):
    random = np.random.default_rng(0)
    noise = relabelled(field, lambda codes: random.integers(1, 3, 200).repeat(40)[: len(codes)].astype(float))
    report = run(replace(noise, names={1: "red", 2: "blue"}), tmp_path, QUICK)
    assert report["facies"]["validation"]["seismic_adds_information"] is False
    assert any("seismic adds nothing" in sentence for sentence in report["summary"])


def test_priors_groups_and_geology_from_the_study_file(field, tmp_path):
    like = field.stacks[10.0]
    formats.write_segy(
        tmp_path / "prior.sgy", ArrayVolume(np.zeros_like(like.traces), like.axis, like.geometry)
    )
    keys = """method = "kernel"
        markov = true
        lateral_traces = 1
        well_range_m = 100
        groups = { sand = ["brine_sand", "oil_sand"] }
        zones = [{ below = "base", priors = { brine_sand = 0.25 } }]
        prior_volume = { facies = "cemented_sand", path = "prior.sgy" }"""
    report = run(field, tmp_path, keys)
    assert report["facies"]["zone_priors"][2][1] == pytest.approx(0.25)
    sand, brine, oil, cemented = (
        cube(tmp_path, f"probability_{n}sand") for n in ("", "brine_", "oil_", "cemented_")
    )
    assert sand == pytest.approx(brine + oil, abs=1e-5)
    assert not cemented.any()
    assert oil[field.facies == 3].mean() > 0.6


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("priors = { shale = 60 }", "20% is 0.2"),
        ("markov = true", "has its own Markov chain"),
        ("priors = { shail = 0.6 }", "priors names 'shail'.*Did you mean 'shale'"),
        ('undrilled = { oil_sand = { source = "brine_sand", fluid = "oil" } }', "well 'W1' has it"),
    ],
)
def test_keys_that_cannot_hold_get_a_message(field, tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        run(field, tmp_path, keys)


def test_a_group_may_not_take_a_facies_file():
    with pytest.raises(InputError, match="would be written as 'sand'"):
        with_undrilled(
            Legend({1: "shale", 2: "sand"}, {}), FaciesSettings(curve="F", groups={"Sand": ["sand"]})
        )
