"""The well workflows and the template's volumes, from a study file and from the command line."""

import json
import tomllib
from dataclasses import replace

import numpy as np
import pytest
import tomlkit
from pytest import approx

from lithoscope import formats
from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.study import run_study
from lithoscope.study.steps.rock.settings import CalibrationSettings

FACIES = ["--facies", "FACIES", "--facies-name", 1, "shale", "--facies-name", 2, "brine_sand"]
FACIES += ["--facies-name", 3, "oil_sand", "--facies-name", 4, "cemented_sand"]


def cube(path):
    volume = formats.open_volume(path)
    return volume.read(np.arange(len(volume.geometry)))


def wells_only(folder, source, **tables):
    """Runs a study of two of the field's wells, with no seismic."""
    wells = [{"name": name, "logs": str(source / f"{name}.las")} for name in ("W1", "W2")]
    (folder / "study.toml").write_text(tomlkit.dumps({"wells": wells} | tables), encoding="utf-8")
    return run_study(folder / "study.toml").report


def test_a_default_study_fits_the_fields_own_rock(finished_study, field):
    model = formats.read_model(finished_study / "out/models/template.json", rp.Template).sand
    for code, water in ((2, 1.0), (3, 0.15)):
        truth = field.rock.select(field.facies == code)
        rock = model.rock(field.porosity[field.facies == code], None, water)
        assert np.median(rock.ai / truth.ai) == approx(1, abs=0.015)
        assert np.median(rock.vpvs / truth.vpvs) == approx(1, abs=0.015)


def test_volumes_are_written_on_request_and_find_the_sand_and_the_oil(
    finished_study, study_folder, field, cli
):
    assert not list(finished_study.glob("out/template_*"))
    study, out = study_folder / "study.toml", study_folder / "out"
    # The classifier is no part of this, and the field's logs tell sand, shale and pay without its names.
    document = {key: table for key, table in tomllib.loads(study.read_text()).items() if key != "facies"}
    study.write_text(tomlkit.dumps(document | {"template": {"volumes": True}}))
    run_study(study)
    porosity, oil, code = (
        cube(out / f"template_{name}.sgy").reshape(field.facies.shape)
        for name in ("porosity", "hydrocarbon_saturation", "class")
    )
    sand = np.isin(field.facies, (2, 3)) & (porosity > 0)
    assert np.median(np.abs(porosity - field.porosity)[sand]) < 0.04
    assert np.mean(field.facies[code == 3] == 1) > 0.9
    assert oil[field.facies == 3].mean() > 2 * oil[field.facies == 2].mean()

    inputs = ["--ai", out / "ai.sgy", "--vpvs", out / "vpvs.sgy", "--model", out / "models/template.json"]
    assert cli("template", *inputs, "--out", study_folder / "again").exit_code == 0
    assert (cube(study_folder / "again/porosity.sgy").ravel() == porosity.ravel()).all()


def test_the_reported_keys_repeat_the_fitted_models(finished_study):
    out = finished_study / "out"
    keys = json.loads((out / "report.json").read_text())["rock"]["keys"]
    again = CalibrationSettings.model_validate(tomllib.loads(tomlkit.dumps(keys))).reservoir()
    for name, model in (("rock", again.sand), ("shale", again.shale)):
        saved = formats.read_model(out / f"models/{name}.json", rp.RockModel)
        assert vars(model.rock(0.25, None, 0.3)) == approx(vars(saved.rock(0.25, None, 0.3)))


def test_a_study_of_wells_alone_runs_every_workflow(finished_study, tmp_path):
    report = wells_only(
        tmp_path,
        finished_study,
        facies=tomllib.loads((finished_study / "study.toml").read_text())["facies"],
        logs={"backus_m": 2.0},
        rock={"frame": "soft_sand", "friction": 1.0},
        substitution={"cases": [{"name": "=fizz", "fluid": "gas", "saturation": 0.9, "wells": ["W1"]}]},
        trends={"water_depth_m": 100},
        template={
            "axes": ["lambda_rho", "mu_rho"],
            "classes": [{"name": "pay", "cells": [{"saturation": [0, 0.5]}]}],
        },
    )
    (fit,) = report["rock"]["fits"]
    assert fit["frame"] == "soft_sand" and "friction" not in fit["parameters"]
    shares = report["template"]["shares"]
    assert shares["logs: oil_sand"]["pay"] > 0.8 and shares["logs: shale"]["pay"] < 0.05
    assert report["logs"]["wells"]["W2"]["edits"]["upscaled"] > 1000
    assert list(report["substitution"]["wells"]) == ["W1"]
    fizz = formats.read_logs(tmp_path / "out" / report["substitution"]["wells"]["W1"]["=fizz"]["file"])
    changed = fizz["FLAG"] == 0
    assert fizz["vp"][changed] == approx(fizz["VP_UNIFORM"][changed])
    assert np.all(fizz["VP_PATCHY"][changed] > 1.02 * fizz["vp"][changed])
    assert report["trends"]["shale"]["fit"]["ai_misfit"] < 0.06


def test_the_command_takes_oil_to_brine_and_back(finished_study, cli, tmp_path):
    logged = formats.read_logs(finished_study / "W1.las")
    oil = logged.depth[logged["saturation"] < 1]
    bed = oil[oil < oil[0] + 3]
    shared = ["--depth-m", 2000, "--top-m", bed[0], "--base-m", bed[-1], "--out", tmp_path]
    cli("rock", "substitute", finished_study / "W1.las", "--fluid", "brine", *shared)
    water = logged["saturation"][logged.depth == bed[0]][0]
    cli(
        "rock",
        "substitute",
        tmp_path / "wells/W1_brine.las",
        "--fluid",
        "oil",
        "--saturation",
        water,
        *shared,
    )
    wet, back = (formats.read_logs(tmp_path / f"wells/W1_{name}.las") for name in ("brine", "brine_oil"))
    assert np.all((wet["vp"] > 1.03 * logged["vp"]) == np.isin(logged.depth, bed))
    for name in ("vp", "vs", "density"):
        assert back[name] == approx(logged[name], rel=1e-6)


def test_a_well_without_shear_borrows_it_from_one_that_has(finished_study, cli, tmp_path):
    logged = formats.read_logs(finished_study / "W2.las")
    kept = {role: logged.curves[role] for role in ("vp", "density", "gamma_ray", "saturation")}
    formats.write_las(tmp_path / "old.las", replace(logged, curves=kept))
    refused = cli("rock", "substitute", tmp_path / "old.las", "--out", tmp_path / "never")
    assert "rock prepare" in refused.output and not (tmp_path / "never").exists()
    done = cli(
        "rock", "prepare", tmp_path / "old.las", finished_study / "W1.las", "--out", tmp_path, "--json"
    )
    assert json.loads(done.stdout)["logs"]["shear"] == "local"
    error = formats.read_logs(tmp_path / "wells/old_prepared.las")["vs"] / logged["vs"] - 1
    assert np.sqrt(np.nanmean(error**2)) < 0.06


def test_the_template_command_marks_classes_and_draws_given_volumes(finished_study, cli, tmp_path):
    volumes = ["--ai", finished_study / "out/ai.sgy", "--vpvs", finished_study / "out/vpvs.sgy"]
    classes = ["--polygon", "all", "1000,1 20000,1 20000,5 1000,5", "--cell", "none", 0.0, 0.01, 0, 1]
    done = cli(
        "rock",
        "template",
        finished_study / "W1.las",
        *FACIES,
        *volumes,
        *classes,
        "--out",
        tmp_path,
        "--json",
    )
    assert json.loads(done.stdout)["template"]["shares"]["inverted"] == {
        "all": 1,
        "none": 0,
        "unclassified": 0,
    }


def test_gas_in_the_wells_is_recognised(sand_of):
    water = np.where(np.arange(200) < 80, 0.2, 1.0)
    truth = CalibrationSettings.model_validate({"hydrocarbon": "gas"}).model()
    samples = sand_of(truth.rock(np.tile(np.linspace(0.2, 0.3, 20), 10), None, water), saturation=water)
    found = CalibrationSettings.model_validate({"frame": "soft_sand"}).calibrate(samples)
    assert found.sand.hydrocarbon == truth.hydrocarbon


def test_pore_pressure_softens_the_frame_and_stiffens_the_gas(finished_study, cli, tmp_path):
    change = ["--fluid", "gas", "--pore-pressure-change-mpa", 12, "--frame", "soft_sand", "--no-fit"]
    found = [
        json.loads(
            cli("rock", "substitute", finished_study / "W1.las", *words, "--out", tmp_path, "--json").stdout
        )
        for words in (change[:2], change)
    ]
    before, after = (each["substitution"]["wells"]["W1"]["gas"]["change"] for each in found)
    assert after["vs"] < before["vs"] - 0.05
    assert after["density"] > before["density"]


def test_workflows_that_need_no_well(cli, tmp_path):
    fluids = cli("rock", "fluids", "--temperature-c", 70, "--pore-pressure-mpa", 16, "--salinity-ppm", 80_000)
    assert "1657" in fluids.output
    history = ["--history", 10, 3000, "--history", 0, 3000, "--initial-porosity", 0.3, "--stable-volume", 0.3]
    buried = json.loads(cli("rock", "burial", *history, "--out", tmp_path, "--json").stdout)
    assert buried["burial"]["cement"] == approx(0.0278, abs=1e-4)
    trends = json.loads(
        cli("rock", "trends", "--sand-cement-top-m", 2000, "--out", tmp_path, "--json").stdout
    )
    assert 2000 < trends["trends"]["crossovers_m"]["gas_sand"][-1] < 3000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["substitute", "--saturation", 20], "--saturation: should be less than or equal to 1"),
        (["substitute", "--fluid", "brine", "--saturation", 0.5], "name the hydrocarbon"),
        (["calibrate", "--grain", "quarz"], "Did you mean 'quartz'"),
        (["calibrate", "--grain", "quartz=80,feldspar=20"], "add up to 1"),
        (["calibrate", "--top-m", 9000], "between top_m and base_m"),
        (["calibrate", "--oil-api", 19, "--gas-oil-ratio", 300], "can dissolve"),
        (["calibrate", "--facies", "FACIES"], "go together"),
        (["template", "--no-fit", "--porosity", "0.1,0.6"], "no answer"),
        (["template", "--polygon", "pay", "1,2 3,4"], "three corners"),
        (["template", "--axes", "ai", "vp_vs"], "no axis"),
    ],
)
def test_bad_options_get_one_message_and_write_nothing(words, message, finished_study, cli, tmp_path):
    result = cli("rock", words[0], finished_study / "W1.las", *words[1:], "--out", tmp_path / "out")
    assert result.exit_code == 1 and message in result.output
    assert not (tmp_path / "out").exists()


def test_a_case_cannot_name_an_unknown_well(finished_study, tmp_path):
    with pytest.raises(InputError, match="'W9'"):
        wells_only(tmp_path, finished_study, rock={"fit": False}, substitution={"cases": [{"wells": ["W9"]}]})
