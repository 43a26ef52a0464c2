"""Studies that start from someone else's volumes, scored against the field's truth."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.ndimage import gaussian_filter1d

from lithoscope import avo, formats, run_study
from lithoscope.data import ArrayVolume
from lithoscope.errors import InputError
from lithoscope.study.draft import draft_study
from lithoscope.study.machine import run_steps
from lithoscope.study.study_file import parse_study


@pytest.fixture(scope="module")
def theirs(field):
    """An inversion that sees the truth up to about 50 Hz, with noise of 2%, in field units."""
    random, interval = np.random.default_rng(0), next(iter(field.stacks.values())).axis.interval

    def blurred(cube):
        noise = gaussian_filter1d(random.standard_normal(cube.shape), 0.004 / interval)
        return np.exp(gaussian_filter1d(np.log(cube), 0.004 / interval) + 0.02 * noise / noise.std())

    return blurred(field.rock.ai / 1e3), blurred(field.rock.vpvs)


def volume(field, cube, name="theirs"):
    like = next(iter(field.stacks.values()))
    return ArrayVolume(cube.reshape(len(like.geometry), -1), like.axis, like.geometry, name)


def settings(field, cubes, **more):
    volumes = {kind: volume(field, cube, kind) for kind, cube in cubes.items()}
    return {"volumes": volumes, "wells": field.wells[:2], "horizons": field.horizons} | more


def checked(field, **cubes):
    steps = ("volumes", "tie", "inversion")
    return run_steps(parse_study(settings(field, cubes), Path("study")), only=steps)


def reservoir(field):
    times = next(iter(field.stacks.values())).axis.times
    top, base = (horizon.times[..., None] for horizon in field.horizons)
    return (times > top + 0.004) & (times < base - 0.004)


def warned(state, words):
    return any(words in warning for warning in state.report.warnings)


def test_all_runs_from_impedances_in_other_units_and_with_nulls(field, theirs, tmp_path):
    ai, si = theirs[0] / 0.3048, theirs[0] / theirs[1] * 1e3
    ai[0, 0], si[..., :12] = -999.25, 0
    given = settings(field, {"ai": ai, "si": si}, wells=field.wells, output=tmp_path, zones={})
    given["volumes"]["attributes"] = {"noise": volume(field, np.random.default_rng(1).normal(size=ai.shape))}
    given["facies"] = {"curve": "FACIES", "names": field.names, "method": "quadratic"}
    given |= {"template": {"volumes": True}, "prediction": {"method": "linear"}}
    result = run_study(given | {"inverse_rock_physics": {"nodes": [12, 8, 5]}}, figures=False)

    report, inside = result.report, reservoir(field)
    assert [report["given_volumes"][kind]["unit"] for kind in ("ai", "si")] == ["(ft/s)·(g/cm³)", "kg/(m²·s)"]
    assert not [each for each in report["warnings"] if each.startswith("Your")]
    assert sum("may not be blind" in line or "not blind" in line for line in report["summary"]) >= 3
    cubes = {name: each.to_numpy() for name, each in result.volumes.items()}
    assert np.isnan(cubes["facies"][0, 0]).all()
    inside[0, 0] = False
    commonest = np.bincount(field.facies[inside].astype(int)).max() / inside.sum()
    assert np.mean(cubes["facies"][inside] == field.facies[inside]) > commonest + 0.15
    for name in ("predicted_porosity", "porosity_mean"):
        assert np.nanstd((cubes[name] - field.porosity)[inside]) < 0.85 * field.porosity[inside].std(), name
    sand = inside & (field.clay < 0.1)
    assert np.nanmedian(np.abs(cubes["template_porosity"] - field.porosity)[sand]) < 0.03
    assert report["products"]["groups"]["pay"] and "noise" in result.models["predictor_porosity"].inputs


def test_a_bias_and_a_mistie_between_the_volumes_are_measured(field, theirs):
    interval = next(iter(field.stacks.values())).axis.interval
    state = checked(
        field, ai=0.92 * theirs[0], vpvs=theirs[1], density=np.roll(field.rock.density, 3, axis=-1)
    )
    found = state.report.results["given_volumes"]
    assert list(found["ai"]["bias"].values()) == approx([-0.08] * 2, abs=0.015)
    assert found["density"]["lag_ms"] == approx(3e3 * interval, abs=2) and found["ai"]["band_hz"][1] > 40
    assert warned(state, "lower than the logs") and warned(state, "later than the tied logs")
    assert not warned(state, "Your Vp/Vs")


def test_an_inversion_that_holds_the_logs_is_exposed(field):
    assert warned(checked(field, ai=gaussian_filter1d(field.rock.ai, 0.5)), "No well is blind")


def test_relative_impedances_on_any_scale_become_absolute(field, theirs):
    ai, vpvs = (each - gaussian_filter1d(each, 10) for each in theirs)
    state = checked(field, ai=-ai / 37, vpvs=-500 * vpvs)
    assert warned(state, "falls where the logs rise")
    found = state.pipeline.compute(np.arange(ai[..., 0].size), ["ai", "vpvs"])
    for name, truth in (("ai", field.rock.ai / 1e3), ("vpvs", field.rock.vpvs)):
        misses = np.log(found[name].reshape(ai.shape) / truth)[reservoir(field)]
        assert np.sqrt(np.mean(misses**2)) < 0.8 * np.log(truth[reservoir(field)]).std()


def test_a_gradient_on_another_scale_is_measured(field):
    rock = np.array([field.rock.vp, field.rock.vs, field.rock.density])
    terms = avo.shuey_terms(*rock[..., :-1], *rock[..., 1:])
    intercept, gradient = (
        gaussian_filter1d(np.pad(each, [(0, 0), (0, 0), (0, 1)]), 1.5, order=2)
        for each in (terms.intercept, terms.gradient)
    )
    state = checked(field, intercept=intercept, gradient=gradient / 4)
    assert state.report.results["given_volumes"]["gradient"]["gain"] == approx(0.25, rel=0.3)
    assert warned(state, "Set its scale")


def test_a_template_is_read_with_no_wells(field, theirs):
    given = settings(field, {"ai": theirs[0], "vpvs": theirs[1]}, wells=[], template={"volumes": True})
    state = run_steps(parse_study(given, Path("study")))
    assert "template_porosity" in state.to_write and warned(state, "No well checks your volumes")


def test_a_log_is_predicted_from_one_stack(field):
    given = {"stacks": dict(list(field.stacks.items())[:1]), "wells": field.wells, "horizons": field.horizons}
    given["prediction"] = {"logs": ["vp"], "method": "linear"}
    state = run_steps(parse_study(given, Path("study")), only=("tie", "inversion", "prediction"))
    (found,) = state.pipeline.compute(np.arange(field.facies[..., 0].size), ["predicted_vp"]).values()
    misses = (found.reshape(field.facies.shape) - field.rock.vp)[reservoir(field)]
    assert np.sqrt(np.mean(misses**2)) < 0.8 * field.rock.vp[reservoir(field)].std()


def test_volumes_that_cannot_be_what_they_are_called_are_refused(field, theirs):
    ai, vpvs = theirs
    for cubes, words in (
        ({"ai": ai, "vpvs": 1 / vpvs}, "Poisson's ratio, or Vs/Vp"),
        ({"ai": ai / vpvs, "si": ai}, "swapped"),
        ({"ai": 0 * ai}, "no values"),
        ({"vpvs": vpvs}, "need ai"),
        ({"density": field.rock.density}, "to be tied to"),
        ({"ai": ai / vpvs}, "times the AI of the logs"),
    ):
        with pytest.raises(InputError, match=words):
            checked(field, **cubes)


def test_init_tells_impedances_from_stacks(field, theirs, tmp_path):
    for name, cube in {"Final_Zp": theirs[0], "Final_VpVs": theirs[1], "AI_low": theirs[0]}.items():
        formats.write_segy(tmp_path / f"{name}.sgy", volume(field, cube))
    draft = tomllib.loads("\n".join(draft_study(tmp_path).lines))
    assert draft["volumes"] == {"ai": "Final_Zp.sgy", "vpvs": "Final_VpVs.sgy"} and "stacks" not in draft
