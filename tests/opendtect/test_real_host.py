"""On a real OpendTect, named by DTECT_APPL, with a copy of the survey Practice."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from lithoscope import engine, formats, operations
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope.study import run_study
from lithoscope_opendtect import Survey
from lithoscope_opendtect.attributes import sets
from lithoscope_opendtect.attributes.forms import Attribute
from lithoscope_opendtect.host import database, locations, text
from opendtect.jobs import in_odbind, new_entry, run_job

pytestmark = pytest.mark.host

STACKS = {"Near": 9, "Mid": 21, "Far": 33}
STUDY = """
output = "od://Practice"
stacks = [
    { path = "od://Practice/Near", angle = 9 },
    { path = "od://Practice/Mid", angle = 21 },
    { path = "od://Practice/Far", angle = 33 },
]
wells = [{ name = "A", logs = "od://Practice/A" }, { name = "B", logs = "od://Practice/B" },
         { name = "C", logs = "od://Practice/C" }, { name = "D", logs = "od://Practice/D" }]
horizons = { top = "od://Practice/Top", base = "od://Practice/Base" }
facies = { curve = "FACIES", names = { 1 = "shale", 2 = "brine_sand", 3 = "oil_sand", 4 = "<b>grès</b> 'dur': 1" } }
"""
WINDOWS = {
    "volume": ((1000, 1004), (2000, 2008), (1.8, 2.4)),
    "inline": ((1040, 1040), (2020, 2040), (1.9, 2.1)),
    "time slice": ((1076, 1080), (2054, 2060), (2.0, 2.0)),
}


def whole(volume):
    return volume.read(np.arange(len(volume.geometry)))


def process(survey, keys, number, window, interval=0.004):
    """Attribute ``number`` of a set as the host's own batch program computes it."""
    host = locations.find_installation()
    if "ExternalAttrib" in str(keys) and not host.library("ExternalAttrib"):
        pytest.skip("the host has no External Attribute plugin")
    name = f"job {len(database.entries(survey, 'seismic'))}"
    new_entry(survey, "seismic", name, "CBVS", ".cbvs")
    job = {f"Attributes.{key}": value for key, value in keys.items() if value}
    job |= {"Output.Type": "Cube", "Output.0.Attributes.0": number, "Output.0.Attributes.MaxNrKeys": 1}
    job |= {
        "Output.0.Seismic.ID": database.entries(survey, "seismic")[name].key,
        "Output.Subsel.Type": "Range",
    }
    for line, (first, last), step in zip(("In-line", "Cross-line"), window, (2, 1), strict=False):
        job |= {
            f"Output.Subsel.{key} {line}": n for key, n in (("First", first), ("Last", last), ("Step", step))
        }
    job["Output.Subsel.Z range"] = f"{window[2][0]}`{window[2][1]}`{interval}"
    run_job("od_process_attrib", survey, job)
    return Survey(survey.name).volume(name)


def on_top(survey, keys, number, cli, volume):
    """Along the horizon Top: attribute ``number`` as the host computes it, and a volume as ``put`` samples it."""
    job = {f"Attributes.{key}": value for key, value in keys.items() if value}
    job |= {"Output.Type": "Surface", "Output.0.Attributes.0": number, "Output.0.Attributes.MaxNrKeys": 1}
    job |= {"Output.0.Surface.ID": database.entries(survey, "horizon")["Top"].key, "Target": f"live {number}"}
    run_job("od_process_attrib_em", survey, job)
    stored = cli("opendtect", "put", volume, "od://Practice/Top").output.split("attribute ")[1].strip()
    in_odbind(
        survey,
        "from odbind.horizon3d import Horizon3D; top = Horizon3D(survey, 'Top')\n"
        f"np.save({str(survey / 'maps.npy')!r}, [top.get_attrib(name) for name in {[f'live {number}', stored]}])",
    )
    return np.load(survey / "maps.npy")


def assert_part_of(part, volume, tolerance=1e-5):
    first = round((part.axis.start - volume.axis.start) / volume.axis.interval)
    expected = volume.read(volume.geometry.rows(part.geometry.inline, part.geometry.crossline))
    expected = expected[:, first : first + part.axis.count]
    assert np.isfinite(expected).any()
    np.testing.assert_allclose(whole(part), expected, atol=tolerance * np.nanmax(np.abs(expected)))


def stored(attributes, survey, names):
    return [attributes.stored(name, database.entries(survey, "seismic")[name].key) for name in names]


def test_the_survey_holds_what_its_files_held(practice, shared):
    files, survey = shared / "data" / "practice-field", Survey("Practice")
    cube, segy = survey.volume("Far"), formats.open_volume(files / "far.sgy")
    assert cube.axis == segy.axis
    rows = np.random.default_rng(0).integers(-1, len(segy.geometry), 300)
    np.testing.assert_equal(cube.read(rows), segy.read(rows))
    np.testing.assert_allclose(cube.geometry.transform, segy.geometry.transform, atol=1e-3)
    ours, theirs = (
        formats.read_horizon(each).on(cube.geometry) for each in ("od://Practice/Top", files / "top.txt")
    )
    np.testing.assert_allclose(ours.times, theirs.times, atol=2e-5)
    well, logs = survey.well("B"), formats.read_logs(files / "B.las")
    for name in ("vp", "vs", "density", "FACIES"):
        np.testing.assert_allclose(well.logs[name], logs[name], rtol=1e-6)
    np.testing.assert_allclose(np.ravel(well.lines_at(2200.0, cube.geometry)), [1016, 2014], atol=1e-6)
    assert well.markers.keys() == {"Marker 2000"}
    assert np.interp(well.markers["Marker 2000"], well.logs.depth, well.times()) == pytest.approx(
        2.0, abs=2e-3
    )


def test_depths_are_metres_in_a_survey_that_shows_feet(practice):
    in_metres = Survey("Practice").well("A")
    defaults = practice / ".defs"
    defaults.write_text(defaults.read_text().replace("feet: No", "feet: Yes"))
    Survey("Practice").write_logs("A", [2100.0, 2200.0], {"New": ([1.0, 2.0], "")})
    well = Survey("Practice").well("A")
    np.testing.assert_allclose(well.trajectory.md, in_metres.trajectory.md, rtol=1e-6)
    assert well.markers == pytest.approx(in_metres.markers)
    assert well.logs.between(2099.9, 2100.1)["New"] == [1.0]


def test_a_ragged_cube_of_two_components_comes_back_and_keeps_its_id(practice):
    survey = Survey("Practice")
    inline, crossline = np.array([[1004, 1000, 1000, 1004, 1000, 1008], [2003, 2002, 2000, 2002, 2001, 2009]])
    traces = np.arange(6 * 5, dtype=np.float32).reshape(6, 5)
    traces[1, 2] = np.nan
    one, two = (ArrayVolume(k * traces, TimeAxis(1.9, 0.002, 5), Geometry(inline, crossline)) for k in (1, 2))
    name = """<b>"a/b"</b>: 'c'"""
    address = survey.write_cube(name, {"one": one, "two": two})
    back = formats.open_volume(f"{address}/two")
    assert (back.axis, len(back.geometry)) == (two.axis, 6)
    np.testing.assert_equal(back.read(back.geometry.rows(inline, crossline)), 2 * traces)
    with pytest.raises(InputError, match="2 components"):
        survey.volume(name)
    with pytest.raises(InputError, match="already has"):
        survey.write_cube(name, one)
    before = database.entries(practice, "seismic")
    survey.write_cube(name, one, replace=True)
    assert database.entries(practice, "seismic") == before
    assert np.nanmax(whole(survey.volume(name))) == 29


def test_logs_and_horizon_attributes_go_back(practice, cli, shared, tmp_path):
    survey, las = Survey("Practice"), shared / "data/practice-field/B.las"
    assert "log second DTS" in cli("opendtect", "put", las, "od://Practice/B/second").output
    assert "--replace" in cli("opendtect", "put", las, "od://Practice/B/second").output
    logs = survey.well("B").logs
    np.testing.assert_allclose(logs["second DTS"], logs["DTS"])
    assert logs.curve("vp").mnemonic == "DT"

    near = survey.volume("Near")
    clock = ArrayVolume(np.tile(near.axis.times, (len(near.geometry), 1)), near.axis, near.geometry)
    survey.write_horizon_attribute("Top", "time", np.zeros(len(near.geometry)))
    with pytest.raises(InputError, match="already has"):
        survey.write_horizon_attribute("Top", "time", clock)
    survey.write_horizon_attribute("Top", "time", clock, replace=True)
    (tmp_path / "maps.csv").write_text("inline,crossline,net\n1000,2001,7.5\n1002,2000,2.5\n")
    assert cli("opendtect", "put", tmp_path / "maps.csv", "od://Practice/Top").exit_code == 0
    in_odbind(
        practice,
        "from odbind.horizon3d import Horizon3D; from odbind.well import Well\n"
        "top = Horizon3D(survey, 'Top')\n"
        "assert top.attribnames == ['time', 'maps net'], top.attribnames\n"
        "np.testing.assert_allclose(top.get_attrib('time'), top.get_z() / 1e3, atol=1e-4)\n"
        "np.testing.assert_equal(top.get_attrib('maps net')[:2, :2], [[np.nan, 7.5], [2.5, np.nan]])\n"
        "logs, units = Well(survey, 'B').logs(['DTS', 'second DTS'])\n"
        "np.testing.assert_equal(logs['second DTS'], logs['DTS'])\n"
        "assert units['second DTS'] == units['DTS'], units",
    )


def test_a_failed_or_killed_run_leaves_the_survey_as_it_was(practice):
    def cubes():
        return {file.name: file.read_bytes() for file in (practice / "Seismics").iterdir()}

    def fail(done, total):
        raise KeyboardInterrupt

    before, stacks = cubes(), [f"od://Practice/{name}" for name in STACKS]
    with pytest.raises(KeyboardInterrupt):
        engine.run(
            "avo", stacks, "od://Practice", angles=[9, 21, 33], execution=engine.Execution(progress=fail)
        )
    killed = (
        "import os; from lithoscope_opendtect import Survey\n"
        "survey = Survey('Practice'); far = survey.volume('Far'); read = far.read\n"
        "far.read = lambda rows: read(rows) if rows[0] < 1000 else os.kill(os.getpid(), 9)\n"
        "survey.write_cube('Near', far, replace=True)"
    )
    assert subprocess.call([sys.executable, "-c", killed]) != 0
    assert cubes() == before
    assert "intercept" in engine.run("avo", stacks, "od://Practice", angles=[9, 21, 33]).written
    with pytest.raises(InputError, match="is an input"):
        engine.run(
            "avo", ["od://Practice/intercept", stacks[2]], "od://Practice", angles=[0, 33], replace=True
        )


def test_a_study_never_replaces_the_inversion_that_it_starts_from(practice):
    survey = Survey("Practice")
    near = survey.volume("Near")
    own = 6000 * np.exp(0.03 * np.cumsum(whole(near), axis=1) / whole(near).std())
    survey.write_cube("ai", ArrayVolume(own, near.axis, near.geometry))
    wells = [{"name": name, "logs": survey.address(name)} for name in "AB"]
    study = {"output": "od://Practice", "volumes": {"ai": survey.address("ai")}, "wells": wells}
    with pytest.raises(InputError, match="od://Practice/ai is an input"):
        run_study(study, replace=True, figures=False)
    np.testing.assert_allclose(whole(survey.volume("ai")), own, rtol=1e-6)


def test_the_scene_shows_the_pay_that_the_study_states(practice):
    names = {"1": "shale", "2": "residual_oil_sand", "3": "F3", "4": "cemented_sand"}
    facies = {"curve": "FACIES", "names": names, "method": "quadratic", "lithology": {"F3": "sand"}}
    facies["fluid"] = {"F3": "oil", "residual_oil_sand": "brine"}
    run_study(tomllib.loads(STUDY) | {"facies": facies}, figures=False)
    keys = text.read_keys(database.entries(practice, "session")["Lithoscope study"].file)
    shown = {value for key, value in keys.items() if key.endswith("Attrib Reference")}
    assert {name for name in shown if name.startswith("probability")} == {"probability_F3"}


def test_an_interrupted_run_goes_on_with_workers(practice, monkeypatch):
    def stop(done, total):
        if done > total / 3:
            raise KeyboardInterrupt

    def avo(**how):
        execution = engine.Execution(block_traces=200, **how)
        return engine.run("avo", stacks, "od://Practice", angles=[9, 21, 33], execution=execution)

    pytest.importorskip("distributed")
    monkeypatch.setattr("lithoscope.formats.destination._WORTH_RESUMING", 0)
    stacks = [f"od://Practice/{name}" for name in STACKS]
    with pytest.raises(KeyboardInterrupt):
        avo(progress=stop)
    assert "Resumed an interrupted run" in " ".join(avo(workers=2).notes)
    expected = engine.compute("avo", stacks, angles=[9, 21, 33])["gradient"]
    np.testing.assert_equal(whole(Survey("Practice").volume("gradient")), expected)
    assert not list((practice / "Misc").rglob("*.gathered"))


@pytest.mark.parametrize("window", WINDOWS)
def test_the_host_computes_the_command_lines_avo(practice, plugin, cli, window):
    words = [word for name, angle in STACKS.items() for word in ("--stack", f"od://Practice/{name}", angle)]
    assert cli("avo", *words, "--out", practice.parent / "out").exit_code == 0
    attribute, attributes = Attribute(operations.find("avo"), 3), sets.AttributeSet()
    inputs, fields = stored(attributes, practice, STACKS), attribute.fields(list(STACKS.values()))
    command = plugin.interpreter, plugin.script(attribute)
    for output in ("intercept", "gradient", "fluid_factor"):
        number = attributes.external(output, attribute, command, inputs, output, fields)
        computed = process(practice, attributes.parameters(), number, WINDOWS[window])
        assert_part_of(computed, formats.open_volume(practice.parent / "out" / f"{output}.sgy"))
    if window == "volume":  # The host interpolates between samples with a polynomial, and we with a sinc.
        live, expected = on_top(
            practice, attributes.parameters(), number, cli, practice.parent / "out/fluid_factor.sgy"
        )
        assert np.sqrt(np.mean((live - expected) ** 2)) < 0.03 * np.std(expected)


@pytest.mark.parametrize("count", [2, 3])
def test_the_plain_math_set_gives_the_same_avo(practice, count):
    names = list(STACKS)[:count]
    keys = sets.math_set(Attribute(operations.find("avo"), count)).parameters()
    for k, name in enumerate(names):
        keys[f"{k}.Definition"] = f"Storage id={database.entries(practice, 'seismic')[name].key} output=0"
        keys[f"{count + k}.Definition"] = re.sub(
            r"constant0=\S+", f"constant0={STACKS[name]}", keys[f"{count + k}.Definition"]
        )
    near = Survey("Practice").volume("Near")
    expected = engine.compute(
        "avo", [f"od://Practice/{name}" for name in names], angles=[STACKS[n] for n in names]
    )
    for number in range(2 * count, 2 * count + 3):
        volume = ArrayVolume(expected[keys[f"{number}.UserRef"]], near.axis, near.geometry)
        assert_part_of(process(practice, keys, number, WINDOWS["inline"]), volume, 1e-4)


def test_a_study_runs_from_and_into_the_survey_and_its_set_computes_its_cubes(practice, cli, tmp_path):
    survey = Survey("Practice")
    far = survey.volume("Far")
    gain = np.exp(0.4 * np.sin((far.geometry.crossline[:, None] - 2000) / 12))
    survey.write_cube("Far", ArrayVolume(gain * whole(far), far.axis, far.geometry), replace=True)
    (tmp_path / "study.toml").write_text(STUDY, encoding="utf-8")
    result = run_study(tmp_path / "study.toml", figures=False)
    assert Path(result.written["report.json"]).parent == practice / "Misc" / "Lithoscope" / "study"
    assert result.models["inversion"].calibration.repairs

    keys = text.read_keys(database.entries(practice, "attributes")["Lithoscope study"].file)
    numbers = {value: int(key.split(".")[0]) for key, value in keys.items() if key.endswith(".UserRef")}
    for name, window in (
        ("intercept", "inline"),
        ("gradient", "time slice"),
        ("fluid_factor", "volume"),
        ("template_class", "inline"),
        ("ai", "time slice"),
        ("facies", "volume"),
        ("probability_oil_sand", "inline"),
        ("probability_<b>grès</b> 'dur': 1", "time slice"),
    ):
        live = process(practice, keys, numbers[f"{name} (live)"], WINDOWS[window])
        assert_part_of(live, survey.volume(name), 1e-4)
    live, expected = on_top(practice, keys, numbers["ai (live)"], cli, "od://Practice/ai")
    print(
        "HORIZON ai",
        np.sqrt(np.mean((live / expected - 1) ** 2)),
        np.abs(live / expected - 1).max(),
        np.std(expected) / np.mean(expected),
    )
    np.testing.assert_allclose(live, expected, rtol=0.03)
    assert {"template_porosity (live)", "template_hydrocarbon_saturation (live)"} < numbers.keys()

    model, logs = result.models["calibration"], survey.well("B").logs
    wavelet = survey.wavelet("Lithoscope 21 deg")
    np.testing.assert_allclose(wavelet.amplitudes, model.wavelets[1].amplitudes, rtol=1e-6)
    np.testing.assert_allclose(wavelet.times, model.wavelets[1].times, atol=1e-9)
    well, mid = survey.well("B"), survey.volume("Mid")
    trace = np.interp(well.times(), mid.axis.times, mid.read(mid.geometry.rows(1016, 2014)))
    for name, expected in (("synthetic 21 deg", trace), ("seismic ai", logs["vp"] * logs["density"])):
        known = np.isfinite(logs[f"Lithoscope {name}"] + expected)
        assert np.corrcoef(logs[f"Lithoscope {name}"][known], expected[known])[0, 1] > 0.8
    pay = result.written["thickness_pay.csv"]
    in_odbind(
        practice,
        "from odbind.horizon3d import Horizon3D\n"
        f"table = np.genfromtxt({pay!r}, delimiter=',', names=True, encoding='utf-8-sig')\n"
        "stored = Horizon3D(survey, 'Top').get_attrib('Lithoscope thickness_pay mean_m')\n"
        "np.testing.assert_allclose(stored.ravel(), table['mean_m'], rtol=1e-5)",
    )
    assert database.entries(practice, "session").keys() == {"Lithoscope study", "Lithoscope study (live)"}
    with pytest.raises(InputError, match="already has"):
        run_study(tmp_path / "study.toml", figures=False)


def test_doctor_finds_every_link_sound(practice, plugin, cli, monkeypatch):
    monkeypatch.setenv("OD_USER_PLUGIN_DIR", str(plugin.folder))
    result = cli("opendtect", "doctor")
    assert result.exit_code == 0, result.output
    assert "odbind opens Practice" in result.output
    assert "read back and removed" in result.output
