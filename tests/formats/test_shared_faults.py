"""The shared collection of inputs that the first release misread, and drafts of the public wells."""

import pytest

from lithoscope import formats
from lithoscope.errors import InputError
from lithoscope.study.inputs import load_well
from lithoscope.study.study_file import read_study

PATH = {"kind": "deviation", "largest_offset_m": 1469.22}
SHOTS = {"kind": "time_depth", "depth_range_m": [500, 2500], "two_way_time_range_ms": [519.48, 2061.86]}
PICKS = {"kind": "horizon", "time_range_ms": [1900, 1915.4]}
EXPECTED = {
    "0[23]*/*": PATH | {"vertical_depth_range_m": [0, 2400.76]},
    "04*/feet*": {"depth_range_m": [304.8, 1524]},
    "04*/tvdss*": {"depth_reference": "tvdss"},
    "0[567]*/*": "'A-1', 'B-2'",
    "08*/[jl]*": {"rows": 40},
    "08*/two*": {"vp": 20},
    "09*/*": {"levels": 12},
    "10*/*": {"levels": 12},
    "11*/*": {"levels": 6},
    "1[23]*/*": SHOTS,
    "14*/[pm]*": PATH,
    "15*/*": PICKS,
    "16*/*": {"points": 42, "time_range_ms": [1900.7, 1915.4]},
    "17*/*": {"depth_range_m": [1900, 1915.4]},
    "18*/*": {"depth_range_m": [2430, 2441.4]},
    "21*/*": PATH | {"vertical_depth_range_m": [1757.97, 2400.76]},
    "22*/*.csv": PATH | {"stations": 12},
    "2[37]*/*": {"max_abs": 999.99, "samples": 50},
    "24*/*": "is in depth",
    "25*/delay*": {"samples": 75},
    "26*/*": {"inline_range": [100, 105], "crossline_range": [300, 307]},
    "28*/undefined*": {"max_abs": 999.99},
    "28*/interval*": "--interval-ms",
    "28*/line*": {"crossline_range": [1000, 1047]},
    "29*/*": {"coordinates": True},
    "3[12]*/*": SHOTS,
    "33*/*": {"depth_range_m": [-1300, 700]},
    "34*/*": {"rows": 20, "texts": {"FACIES": {"sand": 10, "shale": 10}}},
    "35*/shots*": {"levels": 12},
    "35*/logs*": {"rows": 20, "density": 14},
    "3[67]*/*": {"vp": 20},
    "38*/*": PICKS | {"points": 48},
    "39*/*": "(spreadsheet.*CSV|DLIS.*LAS|ZGY.*SEG-Y)",
    "40*/[rs]*": PATH | {"stations": 13},
    "40*/tops*": {"kind": "markers"},
    "40*/horizon*": PICKS,
    "47*/*": {"vp": 20, "vs": 20, "density": 20},
    "48*/*": {"depth_range_m": [530, 2530], "datum_elevation_m": 30},
}


@pytest.fixture
def faults(shared):
    if not (shared / "faults").is_dir():
        pytest.skip("the shared data have no faults")
    return shared / "faults"


def test_each_file(faults):
    for pattern, expected in EXPECTED.items():
        paths = list(faults.glob(pattern))
        assert paths, pattern
        for path in paths:
            if isinstance(expected, str):
                with pytest.raises(InputError, match=expected):
                    formats.describe(path)
                continue
            facts = formats.describe(path)
            facts |= {role: log["count"] for role, log in facts.get("logs", {}).items()}
            for key, value in expected.items():
                assert facts[key] == (value if key == "texts" else pytest.approx(value, abs=0.01)), (
                    path,
                    key,
                )


@pytest.mark.parametrize(("case", "time"), [("19", 0.9833), ("20", 1.1333)])
def test_datums(faults, case, time):
    study = read_study(next(faults.glob(f"{case}*/study.toml"))).settings
    assert load_well(study.wells[0]).times()[0] == pytest.approx(time, abs=1e-4)


def test_a_map_in_feet(faults):
    study = read_study(next(faults.glob("01*/study.toml"))).settings
    well, geometry = load_well(study.wells[0]), formats.open_volume(study.stacks[0].path).geometry
    assert well.lines_at(well.logs.depth[0], geometry) == pytest.approx((101, 330), abs=0.05)


@pytest.mark.parametrize(
    ("name", "wells", "surveys", "questions"),
    [
        ("poseidon-wells", 7, 5, ["Kronons_1", "facies"]),
        ("f3-four-wells", 4, 4, ["angle", "extent", "facies"]),
    ],
)
def test_drafts_of_public_wells(shared, copy_of, cli, name, wells, surveys, questions):
    path = copy_of(shared / "data" / name) / "study.toml"
    path.unlink()
    asked = cli("init", path.parent).output.splitlines()[1:]
    assert all(word in line for word, line in zip(questions, asked, strict=True))
    path.write_text(path.read_text().replace("# angle = ", "angle = 0"))
    drafted = read_study(path).settings.wells
    assert len(drafted) == wells and all(well.x for well in drafted)
    assert sum(bool(well.deviation) for well in drafted) == surveys
    assert all("checkshot" in well.time_depth for well in drafted if name.startswith("f3"))
