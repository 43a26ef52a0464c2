"""On a real OpendTect: surveys in feet, 2D lines, pre-stack stores and velocities, as the host itself writes them."""

import re

import numpy as np
import pytest
import segyio

from lithoscope import engine, formats
from lithoscope.data import ArrayVolume
from lithoscope.errors import InputError
from lithoscope_opendtect import Survey
from opendtect.jobs import in_odbind, new_entry, run_job

pytestmark = pytest.mark.host

FOOT = 0.3048
LINES = """
from odbind.seismic2d import Seismic2D
trc, k = np.arange(2000, 2061, dtype=np.int32), np.arange(61.0)
for line, bend in (("L1", 0), ("L2", 0.2)):
    course = {"trc": trc, "ref": k.astype("f4"), "x": 450000 + 25 * k, "y": 6500200 + bend * (k - 30) ** 2}
    for name, gain in (("Near2D", 1), ("Far2D", 3)):
        sets[name] = sets.get(name) or Seismic2D.create(survey, name)
        traces = (gain * (1 + bend) + k[:, None] + np.arange(50) / 100).astype("f4")
        sets[name].putdata(line, ([traces], course | {"twt": [1900.0, 2096.0, 4.0]}), name == "Near2D", False)
"""


def edit_setup(survey, pattern, text):
    (survey / ".survey").write_text(re.sub(pattern, text, (survey / ".survey").read_text()))


@pytest.fixture
def with_lines(practice):
    """Two sets on the straight line L1 and the crooked L2."""
    edit_setup(practice, "Only 3D", "Both 2D and 3D")
    in_odbind(practice, "sets = {}" + LINES)
    return practice


def test_a_survey_in_feet_has_its_distances_in_metres(practice):
    edit_setup(practice, "XY in Feet: No", "XY in Feet: Yes")
    survey = Survey("Practice")
    near, well = survey.volume("Near"), survey.well("B")
    assert near.geometry.line_spacing == pytest.approx((12.5 * FOOT, 25 * FOOT))
    np.testing.assert_allclose(near.geometry.coordinates_at(1000, 2000), [450000, 6500000])
    np.testing.assert_allclose(np.ravel(well.lines_at(2200.0, near.geometry)), [1016, 2014], atol=1e-6)
    assert well.trajectory.md[-1] > well.logs.depth[-1] - 1 > well.trajectory.md[-1] / 2
    survey.write_cube("copy", near)
    np.testing.assert_allclose(survey.volume("copy").geometry.transform, near.geometry.transform)


def test_lines_are_read_and_results_go_back_onto_them(with_lines):
    survey = Survey("Practice")
    assert {"Near2D/L1", "Far2D/L2"} < set(survey.names("seismic"))
    crooked = formats.open_volume("od://Practice/Near2D/L2")
    assert str(crooked.axis) == "1900 to 2096 ms at 4 ms"
    np.testing.assert_allclose(crooked.geometry.coordinates_at(0, 2010), [450250, 6500280])
    top, straight = survey.horizon("Top"), survey.volume("Near2D/L1").geometry
    np.testing.assert_allclose(top.on(straight).times[0], top.z[top.lines[:, 0] == 1016], atol=1e-4)

    def avo(line, **options):
        stacks = [f"od://Practice/{name}/{line}" for name in ("Near2D", "Far2D")]
        return engine.run("avo", stacks, "od://Practice", angles=[0, 30], **options).written

    assert avo("L1")["gradient"] == "od://Practice/gradient/L1"
    avo("L2")
    with pytest.raises(InputError, match="already has 'intercept' on the line L2"):
        avo("L2")
    avo("L2", replace=True)
    for line, gradient in (("L1", 8), ("L2", 9.6)):  # (far - near) / sin² 30°
        np.testing.assert_allclose(
            survey.volume(f"gradient/{line}").to_numpy(), np.full((1, 61, 50), gradient), rtol=1e-4
        )


def write_gathers(file, positions, folds):
    """Each sample says where it is: its crossline, plus its offset in km, plus a thousandth of its number."""
    places = [
        (i, j, 100 * (k + 1)) for (i, j), fold in zip(positions, folds, strict=True) for k in range(fold)
    ]
    spec = segyio.spec()
    spec.samples, spec.format, spec.tracecount = 1900 + 4.0 * np.arange(20), 5, len(places)
    with segyio.create(file, spec) as segy:
        segy.bin.update({segyio.su.hdt: 4000, 3501: 1})
        for row, (i, j, offset) in enumerate(places):
            segy.header[row] = {189: i, 193: j, 21: j, 5: j, 37: offset, 109: 1900, 115: 20, 117: 4000, 29: 1}
            segy.trace[row] = (j + offset / 1e3 + np.arange(20) / 1e3).astype(np.float32)
    return np.array(places)


@pytest.mark.parametrize("storage", ["CBVS", "SEGYDirect"])
@pytest.mark.parametrize("folds", [[4, 4, 4, 4, 4], [4, 2, 3, 4, 1]], ids=["full", "ragged"])
def test_a_prestack_store_has_every_trace_at_its_place(practice, tmp_path, storage, folds):
    places = write_gathers(
        tmp_path / "g.sgy", [(1000, 2000), (1000, 2001), (1000, 2005), (1002, 2001), (1002, 2002)], folds
    )
    entry = new_entry(practice, "gathers", "G", storage, "" if storage == "CBVS" else ".sgydef")
    job = {
        "Task": "Import" if storage == "CBVS" else "Index Pre-Stack",
        "Geometry": "Pre-Stack Volume",
        "Is 2D": "No",
    }
    run_job("od_process_segyio", practice, job | {"File name": tmp_path / "g.sgy", "Output.ID": entry.key})
    store = formats.open_volume("od://Practice/G")
    assert str(store.axis) == "1900 to 1976 ms at 4 ms"
    np.testing.assert_equal(
        np.column_stack([store.geometry.inline, store.geometry.crossline, store.keys]), places
    )
    rows = np.arange(len(places))[::-1]
    expected = (places[:, 1] + places[:, 2] / 1e3)[rows, None] + np.arange(20) / 1e3
    np.testing.assert_allclose(store.read(rows), expected, rtol=1e-7)
    np.testing.assert_allclose(store.geometry.coordinates_at(1002, 2001), [450025, 6500025])


def test_cubes_joined_as_angle_gathers_stack_into_those_cubes(practice, cli):
    entry = new_entry(practice, "gathers", "G", "MultiCube", ".mcps")
    entry.file.write_text(
        "dTect V8.0\nMultiCube Pre-Stack Seismics\n-\n!\n100010.4: 9`0\n100010.5: 21`0\n100010.6: 33`0\n!\n"
    )
    far = formats.Gathers(formats.open_volume("od://Practice/G")).stacks([(30, 36)])[33]
    np.testing.assert_allclose(far.read([7, 900]), Survey("Practice").volume("Far").read([7, 900]), rtol=1e-5)


def test_a_velocity_cube_is_taken_only_as_the_kind_that_the_host_says(practice):
    survey = Survey("Practice")
    near = survey.volume("Near")
    survey.write_cube(
        "V", ArrayVolume(np.full((len(near.geometry), near.axis.count), 2500), near.axis, near.geometry)
    )
    index = practice / "Seismics" / ".omf"
    index.write_text(index.read_text().replace("V.cbvs\n", "V.cbvs\n#Type: Velocity\n#Velocity Type: Vint\n"))
    field = formats.read_velocity("od://Practice/V", interval=True, cropped=True)
    np.testing.assert_allclose(field.at([1010], [2010], np.array([2.0]))[1], 2500, rtol=1e-4)
    with pytest.raises(InputError, match="marked as interval velocity"):
        formats.read_velocity("od://Practice/V")
