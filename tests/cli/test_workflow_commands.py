"""The commands that add one table to a study."""

import json

import numpy as np
import pytest

from lithoscope import formats
from lithoscope.cli.study_workflows import _needed_by


@pytest.fixture
def study_file(study_folder):
    return study_folder / "study.toml"


def test_maps_are_classified_by_the_wells(cli, study_file, tmp_path):
    study_file.write_text("[[wells]]" + study_file.read_text().partition("[[wells]]")[2])
    for name, values in {"r0": [0.0, -0.1], "g": [0.0, -0.35]}.items():
        np.savetxt(tmp_path / f"{name}.txt", np.column_stack([[1, 1], [1, 2], values]), "%g")
    maps = ["--intercept", tmp_path / "r0.txt", "--gradient", tmp_path / "g.txt"]
    result = cli("workflow", "avo-maps", study_file, *maps, "--out", tmp_path / "maps")
    assert result.exit_code == 0, result.output
    found = np.genfromtxt(tmp_path / "maps/interfaces.csv", delimiter=",", names=True, encoding="utf-8-sig")
    assert found["interface_probability_oil_sand"][1] > 0.5 > found["interface_probability_oil_sand"][0]
    assert json.loads((tmp_path / "maps/report.json").read_text())["avo_classification"]


def test_mistakes_are_refused_before_any_work(cli, study_file, tmp_path):
    for words, message in (
        (["zones", "--out", study_file.parent / "out"], "another folder"),
        (["zones", "--polygon", "pay", "1,2 3,4", "--out", tmp_path], "at least 3"),
        (["waveform", "--place", "a", 1, 1, "--hybrid", "--out", tmp_path], "3 places"),
    ):
        assert message in cli("workflow", words[0], study_file, *words[1:]).output


def test_zones_are_found_without_labels_and_part_the_oil_from_the_shale(cli, study_file, field, tmp_path):
    result = cli("workflow", "zones", study_file, "--clusters", 3, "--out", tmp_path / "zones")
    assert result.exit_code == 0, result.output
    zone = formats.open_volume(tmp_path / "zones/zone.sgy").to_numpy().ravel()
    true = field.facies.ravel()
    codes = {name: code for code, name in field.names.items()}
    oil, shale = (
        np.bincount(zone[(true == codes[n]) & (zone > 0)].astype(int)) for n in ("oil_sand", "shale")
    )
    assert oil.argmax() != shale.argmax()
    assert oil.max() / oil.sum() > 0.6


@pytest.mark.parametrize("key", ["waveform", "facies_simulation", "zones", "avo_classification"])
def test_a_workflow_keeps_to_the_extent_of_its_study(key):
    assert "extent" in _needed_by(key)
