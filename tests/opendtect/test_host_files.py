"""The host's own files: read as it wrote them, written so that names stay text, and refused when damaged."""

import shutil
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lithoscope_opendtect as opendtect
from lithoscope import formats
from lithoscope.data import ArrayVolume, Geometry, TimeAxis
from lithoscope.errors import InputError
from lithoscope_opendtect.host import cbvs, database, records, text
from opendtect.player import survey_around


def test_a_survey_is_listed_without_the_host(practice, own_settings):
    assert (opendtect.surveys(), opendtect.current_survey()) == (["Practice"], None)
    (own_settings / "survey").write_text("Practice\n")
    survey = opendtect.Survey()
    assert [survey.names(kind) for kind in ("seismic", "well", "horizon", "wavelet")] == [
        ["Far", "Mid", "Near"], ["A", "B", "C", "D"], ["Base", "Top"], ["Ricker 36"]
    ]  # fmt: skip
    assert database.entries(practice, "seismic")["Far"].key == "100010.6"


def test_the_data_root_comes_from_the_settings(tmp_path, own_settings):
    (tmp_path / "North Sea").mkdir()
    (tmp_path / "North Sea" / ".survey").touch()
    (own_settings / "settings").write_text(
        f"dTect V8.0\r\nDefault settings\r\n-\r\n!\r\nDefault DATA directory: {tmp_path}\r\n"
    )
    assert opendtect.surveys() == ["North Sea"]


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("od://Practise/Near", "no survey 'Practise'"),
        ("od://Practice/Nar", "nothing of that name. It has: Far, Mid, Near"),
        ("od://Practice", "names a survey"),
        ("od:///Near", "names no survey"),
        ("od://../Near", "no survey '..'"),
        ("od://Practice/Near", "OpendTect was not found"),
    ],
)
def test_a_bad_address_gets_one_message(practice, cli, address, cause):
    result = cli("info", address)
    assert result.exit_code == 1
    assert cause in result.output


def test_grids_agree_with_the_segy_that_the_survey_was_made_from(practice, shared):
    near = formats.open_volume(shared / "data/practice-field/near.sgy")
    for grid in (database.survey_sampling(practice), cbvs.cube_sampling(practice / "Seismics/Near.cbvs")):
        assert (grid.start, grid.interval) == pytest.approx((near.axis.start, near.axis.interval), abs=1e-9)
        assert (grid.count, grid.steps) == (near.axis.count, near.geometry.steps)


def test_logs_keep_their_own_samples(practice, shared):
    las = formats.read_logs(shared / "data/practice-field/A.las")
    for number in range(1, 5):
        log = records.read_log(practice / "WellInfo" / f"A^{number}.wll")
        np.testing.assert_allclose(log.depth, las.depth, atol=1e-3)
        np.testing.assert_allclose(log.values, las[log.name], rtol=1e-6)


def test_time_depth_holds_the_checkshots(practice, shared):
    shots = formats.read_time_depth(shared / "data/practice-field/A_checkshots.csv")
    model = records.read_time_depth(practice / "WellInfo" / "A.wlt")
    np.testing.assert_allclose(np.interp(shots.depth, model.depth, model.time), shots.time, atol=2e-5)


def test_the_wavelet_is_a_centred_ricker(practice):
    wavelet = opendtect.Survey("Practice").wavelet("Ricker 36")
    square = (np.pi * 36 * wavelet.times) ** 2
    np.testing.assert_allclose(wavelet.amplitudes, (1 - 2 * square) * np.exp(-square), atol=1e-5)


def test_logs_in_text_and_feet_with_a_header_and_undefined_values(tmp_path):
    file = tmp_path / "W^1.wll"
    file.write_text(
        "dTect V8.0\nWell Log\n-\n!\nDepth-Unit: ft\nName: GR\nHeader info: Yes\nStorage type: Ascii\n!\n"
        "Source: LAS\n!\n1000 55\n2000 1e30\n"
    )
    np.testing.assert_equal(astuple(records.read_log(file)), ("GR", "", [304.8, 609.6], [55, np.nan], False))


def test_reversed_times_are_left_out_as_the_host_does_and_said():
    model = records.time_depth(np.array([0.0, 500, 600, 900]), np.array([0.0, 0.5, 0.48, 0.8]), "W")
    assert model.depth.tolist() == [0, 500, 900]
    assert "1 of 4 points, the first at 600 m" in model.notes[0]


@pytest.fixture
def written(tmp_path, monkeypatch):
    """A survey with the well W, which OpendTect 8.0 wrote as HDF5, and the polygon Block in two parts."""
    survey = tmp_path / "Small"
    survey_around(survey, ArrayVolume(np.zeros(5), TimeAxis(0, 0.004, 5), Geometry.grid([1], [1])))
    for folder, name, keys in (
        ("WellInfo", "W", {"Well": "HDF`Stream", "$Name": "W.h5"}),
        ("Locations", "Block", {"PickSet Group": "dGB`Stream", "$Name": "Block.pck", "#Type": "Polygon"}),
    ):
        (survey / folder).mkdir()
        (survey / folder / ".omf").write_text(text.document("Object Management file", {"ID": 100050}))
        database.add_entry(survey / folder, name, keys)
    shutil.copyfile(Path(__file__).parent / "written" / "well.h5", survey / "WellInfo" / "W.h5")
    (survey / "Locations" / "Block.pck").write_bytes(POLYGON)
    monkeypatch.setenv("DTECT_DATA", str(tmp_path))
    return opendtect.Survey("Small")


def test_a_well_in_hdf5_is_read_at_its_own_samples(written):
    pytest.importorskip("h5py")
    well = written.well("W")
    np.testing.assert_equal(well.logs.depth, [1100, 1100.25, 1100.5, 1100.75])
    np.testing.assert_allclose(well.logs["vp"], 304800 / np.array([100, 90, np.nan, 80]))
    np.testing.assert_equal(well.logs["FACIES"], [1, 3, 3, 1])
    assert (well.markers, well.datum_elevation, well.head) == ({"Top sand": 1100.25}, 25, (450100, 6500200))
    np.testing.assert_allclose(np.ravel(well.trajectory.at(1500.0)), [1400, 300, 0], atol=1e-6)
    np.testing.assert_allclose(well.time_depth.time, [0, 1, 1.3], atol=1e-6)


def test_a_log_that_is_replaced_in_hdf5_spares_the_others(written):
    pytest.importorskip("h5py")
    written.write_logs("W", [1100, 1100.25], {"Densité": ([1, np.nan], "m")})
    with pytest.raises(InputError, match="already has the log 'DT'"):
        written.write_logs("W", [1100, 1100.25], {"New": ([0, 0], ""), "DT": ([50, 60], "us/ft")})
    written.write_logs("W", [1100, 1100.25], {"DT": ([50, 60], "us/ft")}, replace=True)
    logs = written.well("W").logs
    np.testing.assert_equal(
        [logs[name][:2] for name in ("DT", "FACIES", "Densité")], [[50, 60], [1, 3], [1, np.nan]]
    )
    assert "New" not in logs


def test_a_predicted_log_is_taken_for_a_measurement_only_if_it_is_named(written):
    pytest.importorskip("h5py")
    written.write_logs("W", [1100, 1100.25], {"Lithoscope GR": ([40, 90], "API")})
    logs = written.well("W").logs
    assert "gamma_ray" not in logs.curves
    assert (
        logs["Lithoscope GR"][1]
        == written.well("W", {"gamma_ray": "Lithoscope GR"}).logs["gamma_ray"][1]
        == 90
    )


@pytest.mark.parametrize(("prefix", "stored"), [("gas", "gas"), ("", "Lithoscope")])
def test_logs_that_are_put_in_a_well_never_pass_for_its_own(written, cli, tmp_path, prefix, stored):
    pytest.importorskip("h5py")
    (tmp_path / "gas.csv").write_text("MD (m),VP (m/s),VS (m/s)\n1100,2200,1300\n1100.25,2210,1310\n")
    assert cli("opendtect", "put", tmp_path / "gas.csv", f"od://Small/W/{prefix}").exit_code == 0
    assert "vs" not in written.well("W").logs.curves
    assert written.well("W", {"vs": f"{stored} VS"}).logs["vs"][0] == 1300


def test_the_mark_of_a_modelled_log_is_read_back(tmp_path):
    log = records.StoredLog("gas VP", "m/s", np.array([1.0, 2]), np.array([2200, np.nan]), modelled=True)
    (tmp_path / "W^1.wll").write_bytes(records.log_bytes(log))
    np.testing.assert_equal(astuple(records.read_log(tmp_path / "W^1.wll")), astuple(log))


def test_units_are_recognised_by_the_hosts_names_for_them(written):
    """Either unit of slowness would give 150 a plausible velocity."""
    pytest.importorskip("h5py")
    logs = {"DT": ([150, 150], "Microseconds/foot"), "RHOB": ([2.2, 2.2], "Gram/cm3")}
    written.write_logs("W", [1100, 1100.25], logs, replace=True)
    logs = written.well("W").logs
    assert (logs["vp"][0], logs["density"][0], logs.notes) == (pytest.approx(2032), pytest.approx(2200), ())


def test_a_polygon_comes_closed_and_by_line_numbers(written):
    geometry = Geometry.grid(range(10), range(10), np.array([[0, 25], [25, 0], [1000, 5000.0]]))
    first, second = formats.read_outlines("od://Small/Block", geometry)
    np.testing.assert_allclose(first.points, [[0, 0], [4, 0], [4, 8], [0, 0]], atol=1e-9)
    assert len(second.points) == 4


@given(st.text(min_size=1))
def test_any_name_stays_one_entry_of_the_index(tmp_path_factory, name):
    folder = tmp_path_factory.mktemp("survey") / "Attribs"
    folder.mkdir()
    (folder / ".omf").write_text("dTect V1.0\nObject Management file\n-\n!\nID: 100080\n!\n")
    for each in ("First", text.object_name(f'{name}: 9\n!\n<b>"x"'), "Last"):
        database.add_entry(folder, each, {"Attribute definitions": "dGB`Stream", "$Name": "a.attr"})
    found = database.entries(folder.parent, "attributes")
    assert [entry.key for entry in found.values()] == ["100080.2", "100080.3", "100080.4"]
    assert list(found)[1].endswith('<b>"x"')


@given(st.text().filter(lambda value: value == value.strip() and "\r" not in value))
def test_any_value_is_read_back(tmp_path, value):
    (tmp_path / "file").write_bytes(text.document("Parameters", {"C:/key": value, "next": 1}).encode())
    assert text.read_paragraphs(tmp_path / "file") == [{"C:/key": value, "next": "1"}]


HEAD = b"dTect V8.0\nKind\n-\n!\n"
POLYGON = HEAD + (
    b'Start index: 0`3\nType: Polygon\n!\n1000\t5000\t2\n"a 1"\t1000\t5100\t2\t1004\t7\n1200\t5100\t2\n'
    b"1000\t5150\t2\n1100\t5150\t2\n1100\t5200\t2\n!\n"
)
SOUND = {
    "polygon": (records.read_polygon, POLYGON),
    "log": (
        records.read_log,
        HEAD + b"Name: DT\nStorage type: Binary\n!\n" + np.arange(8, dtype="<f4").tobytes(),
    ),
    "times": (records.read_time_depth, HEAD + b"Depth-Unit: m\n!\n0 0\n1000 1\n2000 1.8\n"),
    "wavelet": (
        records.read_wavelet,
        HEAD + b"Length: 3\nIndex First Sample: -1\nSample Rate: 4\n!\n0\n1\n0\n!\n",
    ),
    ".survey": (lambda file: database.survey_sampling(file.parents[0]), None),
    "Seismics/.omf": (lambda file: database.entries(file.parents[1], "seismic"), None),
    "Seismics/First.cbvs": (cbvs.cube_sampling, None),
}
JUNK = st.binary(max_size=6) | st.sampled_from(
    [b"nan", b"inf", b"1e999", b"-", b"0", b"!\n", b"9" * 5000, b"\xff\xff\xff\x7f"]
)


@pytest.mark.parametrize("name", SOUND)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), JUNK), min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused_with_a_message(tmp_path_factory, name, changes):
    folder, (read, raw) = tmp_path_factory.mktemp("survey"), SOUND[name]
    survey_around(
        folder, ArrayVolume(np.zeros(5), TimeAxis(0, 0.004, 5), Geometry(np.ones(1, int), np.ones(1, int)))
    )
    file = folder / name
    file.write_bytes(raw := raw or file.read_bytes())
    assert read(file)
    for place, length, junk in changes:
        start = int(place * len(raw))
        raw = raw[:start] + junk + raw[start + length :]
    file.write_bytes(raw)
    try:
        read(file)
    except InputError as error:
        assert str(file) in str(error) or folder.name in str(error)


def test_sizes_past_the_limits_are_refused(tmp_path):
    file = tmp_path / "large"
    file.write_bytes(HEAD + b"x" * (text.LONGEST_LINE + 1))
    with pytest.raises(InputError, match="line 5: longer than"):
        text.read_paragraphs(file)
    with file.open("ab") as stream:
        stream.truncate(text.LARGEST_FILE + 1)
    with pytest.raises(InputError, match="larger than 256 MB"):
        text.read_paragraphs(file)
