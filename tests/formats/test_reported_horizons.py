"""Horizons as users export them. Each file gives the right facts, or a question."""

import numpy as np
import pytest

from formats.facts import check_question, check_reading
from formats.made_files import irap_binary, table
from lithoscope import formats

INLINE, CROSSLINE = (a.ravel() for a in np.mgrid[10:14, 50:55].astype(float))
X, Y = 500000.5 + 20 * CROSSLINE - 15 * INLINE, 6000000.5 + 15 * CROSSLINE + 20 * INLINE
TIME = 1500.5 + 3 * (INLINE - 10) + (CROSSLINE - 50) ** 2 / 4
PICKS = {"kind": "horizon", "points": 20, "time_range_ms": [1500.5, 1513.5]}
IN_DEPTH = {"depth_range_m": [1500.5, 1513.5]}
GRID = np.array([[1500.0, 1501, 1502], [1510, 1511, 9999900]])
NODES = {(1000, 2000): 1.5, (1025, 2000): 1.501, (1050, 2000): 1.502, (1000, 2025): 1.51, (1025, 2025): 1.511}


def nodes(picks):
    return {tuple(np.rint(place)): z for place, z in zip(picks.coordinates, picks.z, strict=True)}


READ = {
    "an amplitude first": (
        table("Inline,Xline,Amplitude,Pick time (ms)", INLINE, CROSSLINE, 2 * TIME, TIME),
        PICKS,
    ),
    "numbered lines": (table("X,Y,Inline No,Xline No,Horizon time", X, Y, INLINE, CROSSLINE, TIME), PICKS),
    "local coordinates": (table("", INLINE, CROSSLINE, X - 5e5, Y - 6e6, TIME, delimiter=" "), PICKS),
    "shotpoints": (
        table("Line,SP,X,Y,Top Sand", [f"L{k % 2}" for k in range(20)], CROSSLINE, X, Y, TIME),
        PICKS,
    ),
    "UTM": (table("IL,XL,UTM_E,UTM_N,TWT_top", INLINE, CROSSLINE, X, Y, TIME), PICKS),
    "Z and time": (table("X,Y,Z,TWT", X, Y, -1.2 * TIME, -TIME), PICKS),
    "depth and time": (table("X,Y,Depth,TWT", X, Y, 1.2 * TIME, TIME), PICKS),
    **{
        f"the null {null}": (table("", [*X, 5e5], [*Y, 6e6], [*TIME, null], delimiter=" "), PICKS)
        for null in (9999900, -999.99, -1, 99999, 32767)
    },
    "EarthVision": (
        table("# Field: 1 x\n# Field: 2 y\n# Field: 3 z meters", X, Y, -TIME, delimiter=" "),
        IN_DEPTH,
    ),
    "a horizon below sea level": (table("X,Y,Z_TVDSS", X, Y, TIME), IN_DEPTH),
}


ASKED = {
    "two surfaces": (
        table("X,Y,Upper,Lower", X, Y, TIME - 99, TIME),
        "'Upper' or 'Lower'",
        {"columns": {"time": "Lower"}},
        PICKS,
    ),
    "a map of values": (
        table("", INLINE, CROSSLINE, np.sin(TIME) / 9, delimiter=" "),
        "not a horizon",
        None,
        None,
    ),
    "a map of amplitudes": (
        table("X,Y,Amplitude", X, Y, TIME),
        "no column of times",
        {"columns": {"time": 3}},
        PICKS,
    ),
}


@pytest.mark.parametrize("case", READ)
def test_the_right_facts(file, case):
    content, expected = READ[case]
    check_reading(file(content), expected)


@pytest.mark.parametrize("case", ASKED)
def test_a_question_and_its_answer(file, case):
    content, *rest = ASKED[case]
    check_question(file(content), *rest)


@pytest.mark.parametrize(
    "content",
    [
        "-996 2 25 25\n1000 1050 2000 2025\n3 0 1000 2000\n0 0 0 0 0 0 0\n1500 1501 1502 1510\n1511 9999900\n",
        irap_binary(GRID),
        'FSASCI 0 1 "C" 0 1E30\nFSLIMI 1000 1050 2000 2025 1 2\nFSNROW 2 3\n->top\n1510 1500 1511 1501 1E30 1502\n',
    ],
    ids=["Irap", "binary Irap", "CPS-3"],
)
def test_grids(file, content):
    assert nodes(formats.read_horizon(file(content))) == pytest.approx(NODES)


@pytest.mark.parametrize("form", ["ascii", "binary"])
def test_a_turned_grid_that_surfio_writes(tmp_path, form):
    surfio = pytest.importorskip("surfio")
    header = surfio.IrapHeader(
        ncol=3, nrow=2, xori=1000, yori=2000, xinc=25, yinc=25, rot=90, xrot=1000, yrot=2000
    )
    surface = surfio.IrapSurface(header, np.where(GRID > 1e6, np.nan, GRID).T.astype(np.float32))
    getattr(surface, f"to_{form}_file")(str(tmp_path / "grid"))
    turned = {(1000 - (y - 2000), 2000 + (x - 1000)): z for (x, y), z in NODES.items()}
    assert nodes(formats.read_horizon(tmp_path / "grid")) == pytest.approx(turned)
