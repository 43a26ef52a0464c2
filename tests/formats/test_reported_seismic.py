"""Kinds of seismic file that users of this and other tools have reported."""

import numpy as np
import pytest
import segyio

from formats.made_files import segy
from lithoscope import formats
from lithoscope.data import Picks
from lithoscope.errors import InputError
from lithoscope.properties.bodies import area_of_bins

LINES = [(i, c) for i in range(10, 14) for c in range(50, 56)]
TRACES = np.random.default_rng(0).normal(0, 300, (24, 40)).astype(np.float32)
EVERY = np.arange(24)


def place(i, c):
    return 500_000 + 80 * c - 60 * i, 600_000 + 60 * c + 80 * i


def usual(i, c, at=(189, 193, 181, 185)):
    return dict(zip(at, (i, c, *place(i, c)), strict=True))


@pytest.fixture
def made(tmp_path):
    def write(header=usual, traces=TRACES, **options):
        (tmp_path / "a.sgy").write_bytes(segy(traces, [header(i, c) for i, c in LINES], **options))
        return tmp_path / "a.sgy"

    return write


@pytest.mark.parametrize(
    "way", [{"binary": {(3255, "h"): 2}}, {"text": ["Projection: NAD27 Texas, US feet"]}]
)
def test_a_map_in_feet_has_lengths_in_metres(made, tmp_path, way):
    formats.write_segy(tmp_path / "copy.sgy", formats.open_volume(made(**way)))
    for path in (made(**way), tmp_path / "copy.sgy"):
        geometry = formats.open_volume(path).geometry
        assert geometry.line_spacing == pytest.approx((30.48, 30.48))
        assert area_of_bins(geometry) == pytest.approx(30.48**2, abs=0.01)
        assert geometry.coordinates_at(11, 52) == pytest.approx(place(11, 52))
        assert geometry.lines_at(*place(11, 52)) == pytest.approx((11, 52))


def test_bins_that_are_customary_in_feet_are_a_question(made):
    volume = formats.open_volume(made(lambda i, c: {189: i, 193: c, 181: 110 * c, 185: 110 * i}))
    assert "are X and Y in feet?" in volume.notes[0]


@pytest.mark.parametrize(
    "way",
    [
        {"text": ["Seismic reference datum: 1000 ft"]},
        {"header": lambda i, c: usual(i, c) | {53: 3048, 57: 3048, (69, "h"): -10}},
    ],
)
def test_the_datum_is_read_and_written(made, tmp_path, way):
    formats.write_segy(tmp_path / "copy.sgy", formats.open_volume(made(**way)))
    assert formats.open_volume(tmp_path / "copy.sgy").geometry.datum == pytest.approx(304.8)


def test_ieee_labelled_as_ibm(made):
    path = made(binary={(3225, "h"): 1})
    volume = formats.open_volume(path)
    assert np.array_equal(volume.read(EVERY), TRACES) and "to be IEEE" in volume.notes[0]
    with segyio.open(path, ignore_geometry=True) as file:
        assert formats.open_volume(path, sample_format="ibm").read(EVERY).max() > 2 * TRACES.max()
        assert file.bin[3225] == 1


@pytest.mark.parametrize("line", ["Depth min: -245.00 max: 0.00", "Domain: DEPTH", "Sample interval 5 m"])
def test_depth_is_never_taken_for_time(made, line):
    with pytest.raises(InputError, match="is in depth"):
        formats.open_volume(made(text=["Near stack", line]))
    assert formats.open_volume(made(text=[line]), domain="time").axis.interval == 0.004


def test_other_words_of_depth_do_not_stop_a_stack_in_time(made):
    assert not formats.open_volume(
        made(text=["PSDM scaled to time, time domain", "Depth of streamer: 7 m"])
    ).notes
    assert "in depth?" in formats.open_volume(made(text=["Final PSDM stack"])).notes[0]


def test_each_trace_has_its_own_delay(made, tmp_path):
    volume = formats.open_volume(made(lambda i, c: usual(i, c) | {(109, "h"): 1000 + 8 * (c - 50)}))
    formats.write_segy(tmp_path / "copy.sgy", volume)
    assert (volume.axis.start, volume.axis.count) == (1.0, 50)
    assert np.isnan(volume.read([3])[0, :6]).all()
    for each in (volume, formats.open_volume(tmp_path / "copy.sgy")):
        assert np.array_equal(each.read([3])[0, 6:46], TRACES[3])


def test_a_lag_is_noted(made):
    assert "lag of 900 ms" in formats.open_volume(made(lambda i, c: usual(i, c) | {(105, "h"): 900})).notes[0]


@pytest.mark.parametrize("at", [(181, 185, 189, 193), (17, 13, 189, 193), (189, 193, 201, 205)])
def test_coordinates_at_other_bytes(made, at):
    geometry = formats.open_volume(made(lambda i, c: usual(i, c, at))).geometry
    assert list(zip(geometry.inline, geometry.crossline, strict=True)) == LINES
    assert geometry.coordinates_at(12, 51) == pytest.approx(place(12, 51))


def test_coordinates_at_any_byte(made):
    path = made(lambda i, c: usual(i, c, (189, 193, 231, 123)))
    assert formats.open_volume(path).geometry.transform is None
    assert formats.open_volume(path, x_byte=231, y_byte=123).geometry.coordinates_at(12, 51) == pytest.approx(
        place(12, 51)
    )


@pytest.mark.parametrize(("extension", "trailer"), [(1, 0), (2, 1), (0, 2), (0, -1)])
def test_revision_2(made, tmp_path, extension, trailer):
    binary = {(3501, "B"): 2, 3507: extension, 3529: trailer}
    if trailer < 0:
        binary[3513, "Q"] = 24
    volume = formats.open_volume(made(binary=binary, extension=extension, trailer=abs(trailer)))
    formats.write_segy(tmp_path / "copy.sgy", volume)
    for each in (volume, formats.open_volume(tmp_path / "copy.sgy")):
        assert len(each.geometry) == 24 and np.array_equal(each.read(EVERY), TRACES)


def test_fillers_are_undefined(made):
    volume = formats.open_volume(made(traces=np.where(TRACES > 500, 1e30, TRACES)))
    np.testing.assert_array_equal(volume.read(EVERY), np.where(TRACES > 500, np.nan, TRACES))


def test_an_interval_in_milliseconds_is_a_question(made):
    with pytest.raises(InputError, match="meant as 4 ms"):
        formats.open_volume(made(binary={(3217, "h"): 4}))


def crooked(i, c):
    """Half a circle of 400 m radius."""
    cdp = 6 * (i - 10) + c - 50
    turn = np.pi * cdp / 23
    return {189: 7, 21: 100 + cdp, 181: 500_000 + 400 * np.cos(turn), 185: 600_000 + 400 * np.sin(turn)}


def test_a_crooked_line_with_its_number_at_189(made):
    geometry = formats.open_volume(made(crooked)).geometry
    assert geometry.crossline.tolist() == list(range(100, 124))
    assert geometry.line_spacing[1] == pytest.approx(400 * np.pi / 23, rel=0.01)
    assert geometry.lines_at(500_000, 600_700) == pytest.approx((7, 111.5), abs=0.4)
    assert geometry.distance_off(500_000, 600_700) == pytest.approx(300, abs=3)


def test_a_map_is_sampled_along_a_line_and_not_projected_onto_it(made):
    geometry = formats.open_volume(made(crooked)).geometry
    x, y = (a.ravel() for a in np.mgrid[499_000:501_000:50, 599_000:601_000:50].astype(float))
    horizon = Picks("top", 1.5 + 1e-4 * (y - 600_000), coordinates=np.column_stack([x, y])).on(geometry)
    assert horizon.times[0] == pytest.approx(1.5 + 0.04 * np.sin(np.pi * EVERY / 23), abs=1e-4)


@pytest.mark.filterwarnings("ignore:seismic store")
def test_zgy(tmp_path):
    api = pytest.importorskip("openzgy.api")
    corners = [place(i, c) for c in (50, 55) for i in (10, 13)]

    def write(dimension, factor):
        with api.ZgyWriter(
            str(tmp_path / "a.zgy"),
            size=(4, 6, 40),
            zstart=1000,
            zinc=4,
            annotstart=(10, 50),
            annotinc=(1, 1),
            corners=corners,
            zunitdim=dimension,
            zunitfactor=factor,
            hunitdim=api.UnitDimension.length,
            hunitfactor=0.3048,
        ) as file:
            file.write((0, 0, 0), TRACES.reshape(4, 6, 40))
        return tmp_path / "a.zgy"

    volume = formats.open_volume(write(api.UnitDimension.time, 1e-3))
    assert np.array_equal(volume.read(EVERY[::-1]), TRACES[::-1])
    assert (volume.axis.start, volume.axis.interval, volume.geometry.map_unit) == (1.0, 0.004, "ft")
    assert volume.geometry.coordinates_at(11, 52) == pytest.approx(place(11, 52))
    with pytest.raises(InputError, match="is in depth"):
        formats.open_volume(write(api.UnitDimension.length, 1.0))
