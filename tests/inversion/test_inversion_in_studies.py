"""The tie and inversion steps on imperfect data."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lithoscope import modelling
from lithoscope.data import ArrayVolume
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.study import run_study
from lithoscope.study.demo import write_field
from lithoscope.study.results import Sites


def with_traces(field, change):
    stacks = {a: ArrayVolume(change(v.traces), v.axis, v.geometry, v.name) for a, v in field.stacks.items()}
    return replace(field, stacks=stacks)


def warned(study, words):
    return any(words in warning for warning in study.report.warnings)


def test_wells_are_scored_by_models_that_never_saw_them(inverted):
    for name, model in inverted.get(FittedInversion).blind.items():
        assert sorted([name, *model.background.names]) == ["W1", "W2", "W3", "W4"]
    for scores in inverted.report.results["inversion"]["wells"].values():
        assert scores["ai"]["error"] < scores["ai"]["low_frequency_error"]


def test_polarity_and_gain_change_no_method(calibrated, inverted, noisy_field):
    text = inverted.file.path.read_text().partition("[inversion]")[2]
    other = calibrated(with_traces(noisy_field, lambda traces: -1e-6 * traces), f"[inversion]{text}")
    names = [name for name in inverted.to_write if "residual" not in name]
    first, second = (study.pipeline.compute(np.arange(30), names) for study in (inverted, other))
    for name in names:
        np.testing.assert_allclose(
            second[name], first[name], atol=1e-3 * np.abs(first[name]).max(), err_msg=name
        )


def test_a_misplaced_well_is_left_out(calibrated, field):
    table = field.wells[0].time_depth
    late = replace(field.wells[0], time_depth=replace(table, time=table.time + 0.13))
    study = calibrated(replace(field, wells=(late, *field.wells[1:])))
    assert [site.name for site in study.get(Sites)] == ["W2", "W3"]
    assert warned(study, "'W1' does not tie")


def test_an_only_well_does_not_tie_to_noise(calibrated, field):
    random, wavelet = np.random.default_rng(0), modelling.ricker(30, 0.004)
    noise = with_traces(field, lambda x: modelling.convolve(random.standard_normal(x.shape), wavelet, 0.004))
    study = calibrated(replace(noise, wells=field.wells[:1]))
    tie = study.report.results["tie"]["wells"]["W1"]
    assert tie["correlation"].mean() < min(tie["chance_correlation"], 0.35)
    assert warned(study, "ties poorly")


def test_wells_without_shear_or_density_are_used(calibrated, field):
    def lacking(well, role):
        curves = {name: curve for name, curve in well.logs.curves.items() if name != role}
        return replace(well, logs=replace(well.logs, curves=curves))

    wells = (lacking(field.wells[0], "vs"), lacking(field.wells[1], "density"), field.wells[2])
    study = calibrated(replace(field, wells=wells), '[inversion]\noutputs = ["density"]')
    assert all(warned(study, words) for words in ("no shear log", "no density log", "cannot resolve density"))
    scores = study.report.results["inversion"]["wells"]
    assert [list(each) for each in scores.values()] == [["ai"], ["ai", "vpvs"], ["ai", "vpvs"]]


def test_given_wavelets_are_used(calibrated, field, tmp_path):
    ricker = modelling.ricker(28, 0.002)
    np.savetxt(tmp_path / "w.txt", np.column_stack([ricker.times * 1e3, ricker.amplitudes]))
    path = json.dumps(str(tmp_path / "w.txt"))
    for stack in calibrated(field, f"[tie]\nwavelets = [{path}]").report.results["tie"]["stacks"]:
        assert (stack["phase_deg"], stack["frequency_hz"]) == pytest.approx((0, ricker.frequency), abs=0.1)
    with pytest.raises(InputError, match="2 wavelets for 3 stacks"):
        calibrated(field, f"[tie]\nwavelets = [{path}, {path}]")


def test_one_stack_is_inverted_for_ai_alone(field, tmp_path):
    study = write_field(replace(field, stacks={10.0: field.stacks[10.0]}), tmp_path)
    study.write_text(
        study.read_text().partition("[facies]")[0]
        + '\n[inversion]\nmethods = ["coloured"]\nrealizations = 1\n'
    )
    result = run_study(study)
    written = {path.stem for path in (tmp_path / "out").glob("*.sgy")}
    assert {"ai", "ai_std", "coloured_ai", "ai_realization_1"} <= written
    assert not [name for name in written if "vpvs" in name]
    assert all(
        s["ai"]["error"] < s["ai"]["low_frequency_error"]
        for s in result.report["inversion"]["wells"].values()
    )


@pytest.mark.parametrize(("example", "data"), [("poseidon", "poseidon-boreas1"), ("f3", "f3-inline362")])
def test_real_inversions_improve_on_the_low_frequency_model(shared, copy_of, example, data):
    folder = copy_of(shared / "data" / data)
    report = run_study(
        shutil.copy(Path(__file__).parents[2] / "examples" / example / "study.toml", folder)
    ).report
    (scores,) = report["inversion"]["wells"].values()
    assert scores["ai"]["error"] < scores["ai"]["low_frequency_error"]
    assert {stack["polarity"] for stack in report["tie"]["stacks"]} == {"reversed"}
