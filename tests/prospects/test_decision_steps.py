"""Depths, volumes and prognoses of a whole study, against the truth of its field."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import segyio

from lithoscope import run_study
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope.gathers import VelocityField
from lithoscope.study.machine import run_steps
from lithoscope.study.study_file import parse_study


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def settings(field, folder, **more):
    facies = {"curve": "FACIES", "names": field.names, "method": "quadratic"}
    return {
        "output": folder,
        "stacks": field.stacks,
        "wells": field.wells,
        "horizons": field.horizons,
        "facies": facies,
    } | more


def true_depth(field, i, j, time):
    axis = field.velocity.axis
    return 1900 + np.interp(
        time, axis.times + axis.interval, np.cumsum(field.rock.vp[i, j]) * axis.interval / 2
    )


def true_pay(field):
    return ((field.facies == 3) * field.rock.vp).sum(axis=-1) * field.velocity.axis.interval / 2


def test_a_study_with_pay_maps_it_and_sums_it_unasked(finished_study, field):
    out = finished_study / "out"
    groups = json.loads((out / "report.json").read_text())["products"]["groups"]
    assert list(groups) == ["pay"]
    net = groups["pay"]["net_rock_volume_m3"]
    assert net["p90"] < true_pay(field).sum() * 625 < net["p10"] < 2 * net["p90"]
    mapped = sum(float(row["mean_m"]) for row in rows(out / "thickness_pay.csv")) * 625
    assert groups["pay"]["means"]["net_rock_volume_m3"] == pytest.approx(mapped, rel=0.01)
    for name, truth in (("porosity", field.porosity), ("water_saturation", field.saturation)):
        found = groups["pay"]["properties"][name]
        assert found["value"] == pytest.approx(truth[field.facies == 3].mean(), abs=2 * found["std"])
    assert not list(out.glob("bodies*"))


def test_the_prognosis_command(finished_study, field, cli, tmp_path):
    said = cli(
        "prognosis", finished_study / "study.toml", "--inline", 108, "--crossline", 307, "--out", tmp_path
    )
    assert "At wells left out" in said.output
    tops = {row["Top"]: float(row["TVDSS (m)"]) for row in rows(tmp_path / "prognosis_tops.csv")}
    for horizon in field.horizons:
        assert tops[horizon.name] == pytest.approx(true_depth(field, 8, 7, horizon.times[8, 7]), abs=10)
    assert float(rows(tmp_path / "prognosis_pay.csv")[0]["P50 (m)"]) == pytest.approx(
        true_pay(field)[8, 7], abs=15
    )

    cli("prognosis", finished_study / "out", "--rank", 1, "--spacing-m", 0, "--out", tmp_path)
    (best,) = rows(tmp_path / "prognosis_locations.csv")
    assert (
        true_pay(field)[int(best["Inline"]) - 100, int(best["Crossline"]) - 300] > 0.7 * true_pay(field).max()
    )
    for words, message in (
        ([finished_study / "out", "--inline", 108], "both"),
        ([finished_study / "out", "--x", 0, "--y", 0], "outside the seismic"),
        ([tmp_path], "no models/prognosis.json"),
    ):
        refused = cli("prognosis", *words)
        assert refused.exit_code and message in refused.output


def test_locations_come_from_the_extent_though_no_probability_was_written(study_folder, cli):
    study = study_folder / "study.toml"
    limits = '[extent]\ninlines = [102, 105]\n\n[write]\nvolumes = ["ai"]\n\n[facies]\nmethod = "quadratic"'
    study.write_text(study.read_text().replace("[facies]", limits))
    run_study(study, figures=False)
    assert "Give the study file" in cli("prognosis", study_folder / "out").output
    cli("prognosis", study, "--rank", 20, "--spacing-m", 0, "--out", study_folder / "ranked")
    inlines = {int(row["Inline"]) for row in rows(study_folder / "ranked/prognosis_locations.csv")}
    assert inlines and inlines <= set(range(102, 106))


def test_the_depth_command(finished_study, field, cli, tmp_path):
    out = finished_study / "out"
    cli(
        "depth",
        out,
        "--horizon",
        finished_study / "top.txt",
        "--codes",
        out / "facies.sgy",
        "--out",
        tmp_path,
    )
    depths = np.reshape([float(row["tvdss_m"]) for row in rows(tmp_path / "depth_top.csv")], (14, 18))
    truth = [[true_depth(field, i, j, field.horizons[0].times[i, j]) for j in range(18)] for i in range(14)]
    assert np.sqrt(np.mean((depths - truth) ** 2)) < 6
    assert "depth" in cli("depth", out, "--volume", tmp_path / "depth_facies.sgy", "--out", tmp_path).stderr
    well = field.wells[0]
    with segyio.open(tmp_path / "depth_facies.sgy") as file:
        logged = np.interp(file.samples, well.logs.depth, well.logs["FACIES"])
        assert np.mean(file.iline[well.lines[0]][well.lines[1] - 300] == logged) > 0.8


def test_all_the_tables_together(field, tmp_path):
    west = [[99, 299], [99, 308.5], [114, 308.5], [114, 299]]
    products = {
        "groups": {"oil": ["oil_sand"]},
        "polygons": {"=west": west},
        "porosity": 0.2,
        "oil_volume_factor": 2,
    }
    tables = {
        "velocity": {"path": field.velocity, "kind": "interval"},
        "compartments": {"regions": {"west": west}},
        "depth": {"volumes": ["ai"], "step_m": 5},
        "products": products | {"water_saturation": 0.5},
    }
    result = run_study(settings(field, tmp_path, **tables), figures=False)
    oil = result.report["products"]["groups"]["oil"]
    assert oil["polygons"]["=west"]["net_rock_volume_m3"] == oil["compartments"]["west"]["net_rock_volume_m3"]
    parts = sum(each["means"]["net_rock_volume_m3"] for each in oil["compartments"].values())
    assert parts == pytest.approx(oil["means"]["net_rock_volume_m3"], rel=1e-3)
    assert oil["means"]["in_place_sm3"] == pytest.approx(parts * 0.2 * 0.5 / 2, rel=0.01)
    assert "'=west" in {row["name"] for row in rows(tmp_path / "volumes_oil.csv")}
    assert result.report["depth"]["blind_rms_m"] < 8
    assert {"depth_ai.sgy", "depth_top.csv", "models/depth.json"} <= result.written.keys()


def test_a_line_without_coordinates_or_horizons_has_a_map_and_a_prognosis(field, cli, tmp_path):
    well = field.wells[0]
    line = Geometry.grid(well.lines[:1], field.velocity.geometry.crosslines)
    rows = field.velocity.geometry.rows(line.inline, line.crossline)
    stacks = {angle: ArrayVolume(stack.read(rows), stack.axis, line) for angle, stack in field.stacks.items()}
    content = settings(field, tmp_path, stacks=stacks, wells=[well], horizons={})
    content["facies"]["names"] = {
        code: name for code, name in field.names.items() if code in well.logs["FACIES"]
    }
    result = run_study(content, figures=False)
    assert "thickness_pay.csv" in result.written
    assert "net_rock_volume_m3" not in result.report["products"]["groups"]["pay"]
    assert "first pay" in cli("prognosis", tmp_path, "--crossline", well.lines[1]).output


def read_velocity(field, tmp_path, volume):
    content = {"stacks": field.stacks, "velocity": {"path": volume, "kind": "interval"}}
    return run_steps(parse_study(content, tmp_path / "study.toml"), only=["velocity"]).get(VelocityField)


def test_velocities_on_a_grid_of_their_own_are_placed_by_their_coordinates(field, tmp_path):
    transform = field.velocity.geometry.transform
    coarse = Geometry.grid(
        np.arange(4), np.arange(5), np.vstack([4 * transform[:2], [100, 300, 1] @ transform])
    )
    speeds = (2 + 0.1 * coarse.crossline[:, None]) * np.ones(10)  # In km/s.
    found = read_velocity(field, tmp_path, ArrayVolume(speeds, TimeAxis(1.6, 0.1, 10), coarse))
    assert found.at([104], [308], np.array([2.0]))[1].item() == pytest.approx(2200, rel=1e-4)
    with pytest.raises(InputError, match="outside the seismic"):
        read_velocity(
            field, tmp_path, ArrayVolume(speeds, TimeAxis(1.6, 0.1, 10), replace(coarse, transform=None))
        )
