"""A study gives the same results whatever the units and datums of its files, and says what it had to guess."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest
import tomlkit

from formats.made_files import las, table
from lithoscope import formats
from lithoscope.data import ArrayVolume, Geometry
from lithoscope.errors import InputError
from lithoscope.study import run_study
from lithoscope.study.inputs import load_well
from lithoscope.study.machine import run_steps
from lithoscope.study.report import Report
from lithoscope.study.report_units import item_in_feet, text_in_feet
from lithoscope.study.results import Wells
from lithoscope.study.study_file import parse_study, read_study

FOOT, SLANT = 0.3048, np.radians(2)


def write_survey(field, folder, unit="m", datum=0.0):
    """The field with slanted wells, placed by X and Y. Its checkshots are below a datum that lies 25 m under KB."""
    folder.mkdir()
    size, study = FOOT if unit == "ft" else 1.0, {"stacks": [], "wells": [], "horizons": {}}
    for angle, volume in field.stacks.items():
        geometry = replace(volume.geometry, map_unit=unit)
        formats.write_segy(
            folder / f"{angle:g}.sgy",
            ArrayVolume(volume.read(np.arange(len(geometry))), volume.axis, geometry),
        )
        study["stacks"].append({"path": f"{angle:g}.sgy", "angle": angle})
    shots, paths = [], []
    for well in field.wells:
        logs, md = well.logs, well.logs.depth / np.cos(SLANT)
        names = [f"DEPT.{unit} :", f"VP.{unit}/s :", f"VS.{unit}/s :", "RHOB.kg/m3 :", "FACIES. :"]
        words = [field.names[int(code)] for code in logs["FACIES"]]
        (folder / f"{well.name}.las").write_text(
            las(
                names,
                md / size,
                logs["vp"] / size,
                logs["vs"] / size,
                logs["density"],
                words,
                parameters=f"EKB.{unit} {(datum + 25) / size} :",
            )
        )
        shots += [
            (well.name, (z - 25) / size, 1e3 * t)
            for z, t in zip(well.time_depth.depth, well.time_depth.time, strict=True)
        ]
        paths += [(well.name, z / size, 2, 90) for z in (0, 4000)]
        x, y = geometry.coordinates_at(*well.lines)
        study["wells"].append(
            {
                "name": well.name,
                "logs": f"{well.name}.las",
                "time_depth": "shots.csv",
                "deviation": "paths.csv",
            }
            | {"x": float(x - logs.depth.mean() * np.tan(SLANT) / size), "y": float(y)}
        )
    (folder / "shots.csv").write_text(table(f"Well,TVD SRD ({unit}),TWT (ms)", *zip(*shots, strict=True)))
    (folder / "paths.csv").write_text(table(f"Well,MD ({unit}),Inc,Azi", *zip(*paths, strict=True)))
    for horizon in field.horizons:
        x, y = geometry.coordinates_at(horizon.inlines[:, None], horizon.crosslines)
        (folder / f"{horizon.name}.csv").write_text(
            table("X,Y,TWT", x.ravel(), y.ravel(), 1e3 * horizon.times.ravel())
        )
        study["horizons"][horizon.name] = f"{horizon.name}.csv"
    study |= {"seismic_datum_m": datum, "facies": {"curve": "FACIES", "method": "quadratic"}, "products": {}}
    (folder / "study.toml").write_text(tomlkit.dumps(study))
    return folder / "study.toml"


def test_a_survey_in_feet_on_high_land_gives_the_metric_results(field, tmp_path):
    metric, other = (
        run_study(write_survey(field, tmp_path / unit, unit, datum), figures=False).report
        for unit, datum in (("m", 0.0), ("ft", 1500.0))
    )
    assert other["survey"] == {"map_unit": "ft", "seismic_datum_m": 1500}
    assert "in ft by its label" in " ".join(other["reading"]["W1: checkshots"])
    for group in ("sand", "pay"):
        ours, theirs = (report["products"]["groups"][group] for report in (other, metric))
        assert ours["mean_m"] == pytest.approx(theirs["mean_m"], rel=0.02)
        assert ours["net_rock_volume_m3"]["p50"] == pytest.approx(
            theirs["net_rock_volume_m3"]["p50"], rel=0.03
        )


def edited(folder, **keys):
    document = tomllib.loads((folder / "study.toml").read_text()) | keys
    return parse_study(
        {key: value for key, value in document.items() if value is not None}, folder / "study.toml"
    )


def report_of(file, *steps):
    return Report.joined(step.report for step in run_steps(file, only=steps).steps.values())


def test_a_key_states_the_map_unit(study_folder):
    state = run_steps(edited(study_folder, map_unit="ft"), only=())
    assert state.steps["reading"].like.geometry.line_spacing == pytest.approx(
        (25 * FOOT, 25 * FOOT), rel=1e-3
    )


def test_the_same_stack_twice_is_refused(study_folder):
    with pytest.raises(InputError, match=r"stack_10\.sgy, is named for two stacks"):
        edited(
            study_folder,
            stacks=[{"path": "stack_10.sgy", "angle": 10}, {"path": "./stack_10.sgy", "angle": 30}],
        )


def test_a_horizon_outside_the_seismic_stops_the_run(study_folder):
    np.savetxt(study_folder / "deep.txt", np.loadtxt(study_folder / "top.txt") * [1, 1, 2])
    with pytest.raises(InputError, match=r"wholly outside.*Is it in depth"):
        run_steps(edited(study_folder, horizons={"top": "deep.txt"}), only=())


def test_a_well_off_a_2d_line_is_noted(study_folder):
    transform = np.array([[0.0, 0.0], [25.0, 0.0], [0.0, 0.0]])
    volume = formats.open_volume(study_folder / "stack_10.sgy")
    line = ArrayVolume(volume.read(np.arange(9)), volume.axis, Geometry.grid([1], np.arange(9), transform))
    well = {"name": "W1", "logs": "W1.las", "x": 100, "y": 3000}
    file = edited(study_folder, stacks=[{"path": line, "angle": 0}], wells=[well], horizons=None)
    assert "lies 3000 m off the 2D line" in " ".join(report_of(file).warnings)


def test_answers_stand_beside_the_path(study_folder):
    shots = np.loadtxt(study_folder / "W1_checkshots.csv", delimiter=",", skiprows=1)
    (study_folder / "odd.csv").write_text(
        table("Z1,T1,T2", shots[:, 0] / FOOT, shots[:, 1] / 3, shots[:, 1] / 2)
    )
    (study_folder / "heads.csv").write_text("Well,X,Y,KB (ft)\nw_1,5000,6000,100\nW2,1,2,3\n")
    (study_folder / "tops.csv").write_text("Well,Surface,MD (ft)\nW1,top,1000\nW2,top,2000\n")
    answers = {"path": "odd.csv", "columns": {"md": "Z1", "owt": 3}, "units": {"depth": "ft"}}
    keys = {"name": "W1", "logs": "W1.las", "wellhead": "heads.csv", "tops": "tops.csv"}
    file = edited(study_folder, wells=[keys | {"time_depth": answers}])
    well = load_well(file.settings.wells[0])
    assert np.column_stack([well.time_depth.depth, 1e3 * well.time_depth.time]) == pytest.approx(
        shots, abs=1e-3
    )
    assert (well.head, well.markers) == ((5000, 6000), {"top": pytest.approx(304.8)})
    wrong = edited(study_folder, wells=[keys | {"time_depth": answers | {"columns": {"md": 1, "owt": "T9"}}}])
    with pytest.raises(InputError, match="no column of numbers 'T9'"):
        run_steps(wrong, only=(), previous=run_steps(file, only=()))
    with pytest.raises(InputError, match=r"unknown key 'unit'\. Did you mean 'units'"):
        edited(study_folder, wells=[keys | {"time_depth": {"path": "odd.csv", "unit": {}}}])


def test_an_unlabelled_survey_beside_logs_in_feet_is_a_question(tmp_path):
    (tmp_path / "a.las").write_text(las(["DEPT.ft :", "DT.us/ft :"], [6000, 6001], [100, 100]))
    (tmp_path / "a.dev").write_text("MD,Inc,Azi\n0,0,0\n6100,20,90\n")
    file = parse_study({"wells": [{"name": "A", "logs": "a.las", "deviation": "a.dev"}]}, tmp_path / "s.toml")
    with pytest.raises(InputError, match="Is it in feet too"):
        load_well(file.settings.wells[0])


def test_stated_facies_are_shown_and_unclear_ones_asked_about(study_folder):
    names = {1: "shale", 2: "non_pay_sand", 3: "F3", 4: "residual_oil_sand"}
    facies = {"curve": "FACIES", "names": names, "lithology": {"F3": "sand"}, "fluid": {"F3": "oil"}}
    report = report_of(edited(study_folder, stacks=None, horizons=None, facies=facies), "facies")
    meanings = {
        name: (each["lithology"], each["fluid"]) for name, each in report.results["facies_meanings"].items()
    }
    assert list(meanings.values()) == [("shale", None), ("sand", "brine"), ("sand", "oil"), ("sand", None)]
    (question,) = [text for text in report.warnings if text.startswith("What are these facies?")]
    assert "residual_oil_sand" in question and "F3" not in question


def test_a_guess_is_a_warning_until_it_is_confirmed(study_folder, cli):
    (study_folder / "study.toml").unlink()
    (study_folder / "stack_10.sgy").rename(study_folder / "near.sgy")
    (study_folder / "heads.csv").write_text("Well,X,Y\nW1,450000,6500000\nW2,450100,6500100\n")
    like = formats.open_volume(study_folder / "near.sgy")
    speeds = np.full((len(like.geometry), like.axis.count), 2500.0)
    formats.write_segy(study_folder / "v.sgy", ArrayVolume(speeds, like.axis, like.geometry))
    output = cli("init", study_folder).output
    assert "wellhead of W3" in output and "wellhead of W1" not in output
    path, text = study_folder / "study.toml", (study_folder / "study.toml").read_text()

    def guesses(text):
        path.write_text(text)
        return [note for note in report_of(read_study(path)).warnings if "is a guess" in note]

    assert "angle of near.sgy" in guesses(text)[0]
    assert not guesses(text.replace("\nangle = 10\n", "\nangle = 12\n"))
    assert not guesses(text.replace("guessed = ", "# guessed = "))


def test_a_draft_pairs_by_the_names_in_the_files(tmp_path, cli):
    for stem, name in (("x1", "Kronos 1"), ("x2", "Poseidon North 1"), ("x3", "Poseidon 1")):
        (tmp_path / f"{stem}.las").write_text(
            las(["DEPT.m :", "DT.us/ft :"], [1000, 2000], [99, 99], well=name)
        )
    (tmp_path / "a.dev").write_text("# WELL NAME: Poseidon_North\nMD (m),Inc,Azi\n0,0,0\n2010,9,90\n")
    (tmp_path / "shots.csv").write_text(
        "Well,MD (m),TWT\n"
        + "".join(f"{w},{z},{z}\n" for w in ("KRONOS-1", "Poseidon_1") for z in (900, 2100))
    )
    (tmp_path / "heads.csv").write_text(
        "Name,X,Y\nKronons_1,1e5,1e5\nPoseidon_North,2e5,2e5\nPoseidon_1,3e5,3e5\n"
    )
    asked = [
        line for line in cli("init", tmp_path).output.splitlines() if "Check" in line and "facies" not in line
    ]
    assert asked == ["Check: Kronos 1: the position is that of 'Kronons_1' in heads.csv."]
    wells = run_steps(read_study(tmp_path / "study.toml"), only=()).steps["wells"].results[Wells]
    assert [(w.name, w.head[0], bool(w.time_depth), bool(w.trajectory)) for w in wells] == [
        ("Kronos 1", 1e5, True, False),
        ("Poseidon North 1", 2e5, False, True),
        ("Poseidon 1", 3e5, True, False),
    ]


def test_a_report_in_feet():
    assert text_in_feet("It is 30.5 m, or 10 to 20 m, at 3048 m/s in '5 m sand' after 8 ms.") == (
        "It is 100.1 ft, or 33 to 66 ft, at 10000 ft/s in '5 m sand' after 8 ms."
    )
    item = item_in_feet(
        {
            "headings": ["Well", "Net (m)", "Area (km²)", "Volume (10⁶ m³)"],
            "rows": [["W1", "3.0", "1.00", "1.0"]],
        }
    )
    assert item["headings"][1:] == ["Net (ft)", "Area (acres)", "Volume (acre-ft)"]
    assert item["rows"] == [["W1", "9.8", "247", "811"]]
    by_row = item_in_feet(
        {"headings": ["", "Mean"], "rows": [["Velocity, m/s", "3048"], ["Porosity", "0.3"]]}
    )
    assert by_row["rows"] == [["Velocity, ft/s", "10000"], ["Porosity", "0.3"]]
