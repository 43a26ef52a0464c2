"""Carbonate reservoirs, saturation from resistivity, and rock models at wells that were left out."""

import csv
import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from lithoscope import formats
from lithoscope import rockphysics as rp
from lithoscope.data import Well
from lithoscope.errors import InputError
from lithoscope.rockphysics.resistivity import brine_resistivity, water_saturation
from lithoscope.study import run_study
from lithoscope.study.inputs import load_well
from lithoscope.study.steps.rock.validation import blind_misfits
from lithoscope.study.study_file import parse_study

POROSITY = np.tile(np.linspace(0.06, 0.24, 20), 6)
DOLOMITE = np.repeat([0.0, 1.0], 60)
WATER = np.where(np.arange(120) < 40, 0.2, 1.0)


def carbonate(dolomite):
    grain = rp.mix_minerals([1 - dolomite, dolomite], [rp.MINERALS["calcite"], rp.MINERALS["dolomite"]])
    return rp.RockModel(rp.Frame("differential_medium", aspect_ratio=0.11), grain=grain)


def test_a_study_fits_and_substitutes_limestone_and_dolomite(logs_of, tmp_path):
    truth = carbonate(DOLOMITE)
    logs = logs_of(truth.rock(POROSITY, 0, WATER), saturation=WATER, FACIES=DOLOMITE)
    fluids = {
        "brine_k_gpa": 2.8,
        "brine_density_g_cm3": 1.03,
        "hydrocarbon_k_gpa": 1,
        "hydrocarbon_density_g_cm3": 0.78,
    }
    tables = {
        "facies": {"curve": "FACIES", "names": {0: "limestone", 1: "dolomite"}},
        "rock": fluids | {"clay": 0},
    }
    tables["substitution"] = {"cases": [{"fluid": "oil"}]}
    result = run_study({"output": tmp_path, "wells": [Well("A", logs)], **tables}, figures=False)
    best = result.report["rock"]["fits"][0]
    assert (result.report["rock"]["lithology"], best["frame"]) == ("carbonate", "differential_medium")
    assert best["parameters"]["aspect_ratio"]["value"] == approx(0.11, abs=0.003)
    assert formats.read_logs(tmp_path / "wells/A_oil.las")["vp"] == approx(
        truth.rock(POROSITY, 0, 0.2).vp, rel=1e-4
    )


def test_mineral_logs_mix_the_grains_and_tight_limestone_is_kept(logs_of):
    share, porosity = np.linspace(0, 1, 120), np.append(0.005, POROSITY[1:])
    truth = carbonate(share)
    logs = logs_of(truth.rock(porosity), VCALC=80 * (1 - share), VDOL=80 * share)
    found = rp.what_if(
        rp.RockSamples.from_logs(logs, np.full(120, "carbonate")), rp.RockModel(), rp.Scenario(0.2)
    )
    assert found.flag.tolist() == [1] + [0] * 119
    assert found.after.vp[1:] == approx(truth.rock(porosity, 0, 0.2).vp[1:])


def test_the_laws_of_resistivity():
    assert brine_resistivity(25, 0.035) == approx(0.18, abs=0.01)  # Sea water conducts about 5.3 S/m.
    assert water_saturation([20, 0.5, -1], 0.25, 0.05) == approx([0.2, 1, np.nan], nan_ok=True)
    assert water_saturation(8, 0.0, 0.05, 1.0, 2.0) == approx(0.5)


def test_the_command_gives_back_the_saturation_and_doubts_a_wrong_brine(logs_of, cli, tmp_path):
    porosity = POROSITY + 0.1
    rock = rp.RockModel(clay=0.05).rock(porosity, None, WATER)
    formats.write_las(tmp_path / "A.las", logs_of(rock, clay=0.05, RDEP=0.04 / (porosity * WATER) ** 2))
    words = ("rock", "saturation", tmp_path / "A.las", "--out", tmp_path / "out")
    assert "multiply" not in cli(*words, "--rw-ohm-m", 0.04).output
    assert formats.read_logs(tmp_path / "out/wells/A_saturation.las")["saturation"] == approx(
        WATER, abs=0.005
    )
    assert "multiply it by about 3." in cli(*words, "--rw-ohm-m", 0.01).output
    assert "Name another" in cli(*words, "--resistivity", "RT").output
    with pytest.raises(InputError, match="needs a well"):
        run_study({"output": tmp_path / "none", "saturation": {}})


def test_saturation_follows_the_volve_core(shared, cli, tmp_path):
    folder = shared / "data/volve-15_9-19A"
    done = json.loads(cli("rock", "saturation", folder / "15_9-19.csv", "--out", tmp_path, "--json").stdout)
    logs = formats.read_logs(tmp_path / done["saturation"]["wells"]["15_9-19"]["file"])
    with (folder / "15_9-19A-CORE.csv").open(encoding="utf-8-sig") as file:
        depth, core = np.array(
            [(row["DEPTH"], row["Sw"]) for row in csv.DictReader(file) if row["Sw"]], float
        ).T
    miss = np.interp(depth, logs.depth, logs["saturation"]) - core / 100
    assert np.isnan(miss).mean() < 0.05 and np.nanmedian(np.abs(miss)) < 0.08


def test_the_poseidon_cap_rock_is_predicted_at_wells_left_out(shared):
    document = tomllib.loads((Path(__file__).parents[2] / "examples/poseidon/rock.toml").read_text("utf-8"))
    file = parse_study(document, shared / "data/poseidon-wells/rock.toml")
    wells = {each.name: file.sections["rock"].samples(load_well(each)) for each in file.settings.wells}
    shales = {
        name: each.select((each.lithology == "shale") & (np.abs(each.depth - 4300) <= 300))
        for name, each in wells.items()
    }
    errors = [
        each["shale"]["ai"] for each in blind_misfits(file.sections["rock"], shales, 4300).values() if each
    ]
    assert len(errors) == 4 and np.mean(errors) < 0.08
