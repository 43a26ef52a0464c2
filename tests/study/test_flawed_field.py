"""A default study on a field with ordinary flaws, wells on the best spots, and a block that no well drilled."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lithoscope import InputError, engine, run_study
from lithoscope.data import ArrayVolume
from lithoscope.inversion import fit_inversion
from lithoscope.synthetic import Flaws, make_field
from lithoscope.ties import tie_to_stacks

FLAWS = Flaws.ordinary()


def study_of(field, folder, **tables):
    settings = {"output": folder, "stacks": field.stacks, "wells": field.wells, "horizons": field.horizons}
    return run_study(settings | tables, figures=tables.get("facies") is not None and "velocity" in tables)


@pytest.fixture(scope="module")
def dry():
    return make_field(0, shape=(22, 30), wells=3, flaws=FLAWS)


@pytest.fixture(scope="module")
def result(dry, tmp_path_factory):
    facies, velocity = {"curve": "FACIES", "names": dry.names}, {"path": dry.velocity, "kind": "interval"}
    return study_of(dry, tmp_path_factory.mktemp("flawed"), facies=facies, velocity=velocity)


def oil_of(field, result):
    """Samples of oil sand at each trace: expected, and true."""
    code = next(code for code, name in field.names.items() if name == "oil_sand")
    return np.nansum(result.volumes["probability_oil_sand"].to_numpy(), axis=2), (field.facies == code).sum(
        axis=2
    )


def test_the_oil_is_found_and_is_not_carried_across_the_fault(dry, result):
    expected, true = oil_of(dry, result)
    assert expected.sum() == pytest.approx(true.sum(), rel=0.25)
    assert expected[dry.beyond_fault].sum() < 0.1 * true.sum()
    drilled, undrilled = sorted(result.report["facies"]["charges"], key=lambda row: -row["wells"])
    assert (drilled["chance"], undrilled["wells"]) == (1, 0)
    assert undrilled["bayes_factor"] < 1
    times = result.volumes["ai"].axis.times
    assert drilled["contact_ms"][1] == pytest.approx(
        1e3 * times[(dry.saturation < 1).any(axis=(0, 1))][-1], abs=8
    )


def test_a_charged_block_is_found_from_its_own_seismic(tmp_path):
    field = make_field(
        0, shape=(22, 30), wells=3, architecture="sheets", flaws=replace(FLAWS, charged_block=True)
    )
    result = study_of(field, tmp_path, facies={"curve": "FACIES", "names": field.names})
    expected, true = (each[field.beyond_fault].sum() for each in oil_of(field, result))
    assert min(row["chance"] for row in result.report["facies"]["charges"]) > 0.8
    assert expected == pytest.approx(true, rel=0.4)


def test_the_saved_models_give_the_study_from_the_stacks_as_they_were(dry, result):
    assert result.report["repairs"]["moveout"]["after"] < 0.5 * result.report["repairs"]["moveout"]["before"]
    rows, models = (
        [5, 300],
        {name: result.written[f"models/{name}.json"] for name in ("inversion", "classifier")},
    )
    stacks, parameters = list(dry.stacks.values()), {"model": models["inversion"]}
    found = engine.compute("invert", stacks, angles=list(dry.stacks), parameters=parameters, rows=rows)
    np.testing.assert_allclose(found["ai"], result.volumes["ai"].read(rows), rtol=1e-5)
    impedances = [result.volumes["ai"], result.volumes["vpvs"]]
    found = engine.compute("classify", impedances, parameters={"model": models["classifier"]}, rows=rows)
    np.testing.assert_allclose(found["entropy"], result.volumes["entropy"].read(rows), atol=1e-4)


def test_intervals_hold_the_truth_and_widen_away_from_the_wells(dry, result):
    ai, std = (result.volumes[name].to_numpy() for name in ("ai", "ai_std"))
    times, (top, base) = result.volumes["ai"].axis.times, (h.times[..., None] for h in dry.horizons)
    target = (times > top) & (times < base)
    assert 0.83 < np.mean((np.abs(ai - dry.rock.ai / 1e3) < 1.645 * std)[target]) < 0.98
    beyond = dry.beyond_fault[..., None]
    assert (std / ai)[target & beyond].mean() > (std / ai)[target & ~beyond].mean()
    assert len(Path(result.written["unlike_wells.csv"]).read_text().splitlines()) == 1 + 22 * 30


def test_the_baseline_is_no_weaker_than_naming_the_commonest_facies(result):
    validation = result.report["facies"]["validation"]
    counts = np.sum(validation["confusion"], axis=1)
    assert validation["prior_accuracy"] >= counts.max() / counts.sum() - 1e-9


def test_repairs_can_be_switched_off(dry, tmp_path):
    off = dict.fromkeys(["gain", "footprint", "multiples", "moveout", "absorption"], False)
    result = study_of(dry, tmp_path, repairs=off)
    assert result.models["calibration"].repairs is None
    assert result.report["repairs"]["moveout"]["before"] > 1


def test_a_users_low_frequency_model_is_taken_in_field_units(dry, tmp_path):
    like = dry.stacks[10]
    cube = 6000 * (1 + 0.005 * np.arange(30))[:, None] * np.ones((22, 30, like.axis.count), np.float32)

    def low(scale):
        given = {"ai": {"path": ArrayVolume(scale * cube, like.axis, like.geometry)}}
        tables = {"low_frequency_volumes": given, "outputs": ["ai_low"]}
        return study_of(dry, tmp_path / str(scale), inversion=tables).volumes["ai_low"].to_numpy()

    np.testing.assert_allclose(low(1)[..., 50:100], cube[..., 50:100], rtol=0.01)
    with pytest.raises(InputError, match="Check its unit"):
        low(1000)


def test_seismic_velocities_carry_a_trend_that_the_wells_cannot_see():
    flaws = Flaws(velocity_trend=0.16, fault_throw=0.02, best_spots=True)
    field = make_field(0, shape=(16, 24), wells=3, flaws=flaws)
    tied = tie_to_stacks(field.wells, field.stacks)

    def lateral_error(velocity):
        ai = fit_inversion(tied, field.horizons, velocity=velocity).volumes()["ai"].to_numpy()
        return np.nanmean(np.log(ai / field.rock.ai)[..., 30:120], axis=2).std()

    assert lateral_error(field.velocity) < 0.7 * lateral_error(None)
