"""The log checks and the ties of a study, with no key set and with each well's own."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lithoscope.data import Curve
from lithoscope.errors import InputError
from lithoscope.study.machine import run_steps
from lithoscope.study.results import Wells
from lithoscope.study.study_file import parse_study, read_study
from lithoscope.ties import TiedWells

SKIP = slice(600, 606)


def run(field, wells, only, first=None, **tables):
    listed = [{"name": well.name, "logs": well} for well in wells]
    stacks = [{"path": volume, "angle": angle} for angle, volume in field.stacks.items()]
    content = {"stacks": stacks, "wells": [listed[0] | (first or {}), *listed[1:]], **tables}
    return run_steps(parse_study(content, Path("study.toml")), only=only)


def changed(well, **curves):
    return replace(well, logs=well.logs.with_curves(**{role: Curve(x) for role, x in curves.items()}))


@pytest.fixture
def skipping(field):
    vp = field.wells[0].logs["vp"].copy()
    vp[SKIP] *= 0.6
    logs = field.wells[0].logs.with_curves(vp=Curve(vp, "m/s", "DT"), DT=Curve(304800 / vp, "us/ft", "DT"))
    return replace(field.wells[0], logs=logs)


def test_bad_samples_are_gone_before_any_step_and_are_reported(field, skipping):
    state = run(field, [skipping], [])
    for name in ("vp", "DT"):
        assert np.flatnonzero(np.isnan(state.get(Wells)[0].logs[name])).tolist() == list(range(600, 606))
    found = state.report.results["log_checks"]["wells"]["W1"]["vp removed: cycle skip"]
    assert found["intervals_m"] == [pytest.approx(skipping.logs.depth[[600, 605]], abs=0.01)]


@pytest.mark.parametrize(
    "keys", [{"logs": {"checks": False}}, {"first": {"edits": [{"action": "keep", "logs": ["vp"]}]}}]
)
def test_a_check_can_be_overruled(field, skipping, keys):
    state = run(field, [skipping], ["logs"], **keys)
    assert (state.get(Wells)[0].logs["vp"] == skipping.logs["vp"]).all()
    assert state.report.results["log_checks"]["wells"]["W1"] == {}


def test_logs_are_edited_as_asked(field):
    logs = field.wells[0].logs
    top, step = logs.depth[100], logs.depth[1] - logs.depth[0]
    edits = [{"logs": ["density"], "base_m": top}, {"action": "shift", "logs": ["vs"], "shift_m": 2 * step}]
    edited = run(field, field.wells[:1], [], {"edits": edits}).get(Wells)[0].logs
    assert (np.isnan(edited["density"]) == (logs.depth <= top)).all()
    assert edited["vs"][2:] == pytest.approx(logs["vs"][:-2])
    with pytest.raises(InputError, match="changes nothing"):
        run(field, field.wells[:1], [], {"edits": [{"top_m": 9000}]})


def test_a_well_has_its_own_window_and_shift(field):
    own = {"tie": {"top_ms": 1800, "shift_ms": 2}}
    found = run(field, field.wells, ["tie"], own, tie={"base_ms": 2100}).report.results["tie"]["wells"]
    assert (found["W1"]["shift_ms"], found["W1"]["verdict"]) == (2, "good")
    assert found["W1"]["window_ms"] == pytest.approx([1800, 2100], abs=4)
    assert found["W2"]["window_ms"][0] < 1780


def test_a_blind_wells_shear_teaches_no_other_well(field):
    first, second, third = field.wells
    bare = changed(third, vs=np.nan * third.logs["vs"])

    def folds(well):
        state = run(field, [first, well, bare], ["logs", "tie"], logs={})
        return {fold.left_out[0]: fold.sites[-1].traces.logs.rock.vs for fold in state.get(TiedWells).folds}

    ours, theirs = folds(second), folds(changed(second, vs=0.9 * second.logs["vs"]))
    np.testing.assert_array_equal(ours["W2"], theirs["W2"])
    assert np.nanmean(theirs["W1"]) < 0.95 * np.nanmean(ours["W1"])


def test_all_four_f3_wells_are_used_and_the_inversion_does_no_harm(shared):
    study = read_study(shared / "data/f3-four-wells/study.toml")
    state = run_steps(study, only=["repairs", "tie", "inversion"])
    scores = [well["ai"] for well in state.report.results["inversion"]["wells"].values()]
    error, alone = (np.mean([each[key] for each in scores]) for key in ("error", "low_frequency_error"))
    assert len(scores) == 4
    assert error <= alone
    assert error < 0.07
    assert not state.report.results["repairs"]["multiples"]["repaired"]  # Its clinoforms are no multiples.


def test_penobscot_ties_with_no_checkshots(shared):
    state = run_steps(read_study(shared / "data/penobscot-l30/study.toml"), only=["tie"])
    assert state.report.results["tie"]["wells"]["L-30"]["correlation"][0] > 0.6
