"""Deviation surveys and tracks as users export them. Each file gives the right facts, or a question."""

import numpy as np
import pytest

from formats.facts import check_question, check_reading
from formats.made_files import table
from lithoscope import formats

FOOT = 0.3048
A, B = ["A-1"] * 9, ["15/9-B"] * 9

# A well that builds on a circle of 2 km, due east.
ANGLE = np.arange(0.0, 61, 10)
MD, TVD, EAST = (
    2000 * f for f in (np.radians(ANGLE), np.sin(np.radians(ANGLE)), 1 - np.cos(np.radians(ANGLE)))
)
DUE_EAST, ZERO = 90 + 0 * MD, 0 * MD
PATH = {"kind": "deviation", "vertical_depth_range_m": [0, 1732.05], "largest_offset_m": 1000}
TRACE = "# WELL NAME: A-1\n# WELL HEAD X-COORDINATE: 500000 ({0})\n# WELL HEAD Y-COORDINATE: 600000 ({0})\n"
TRACE += "# WELL DATUM (KB, Kelly bushing, from MSL): 30.0 ({0})\n# DEPTH (Z, tvd_z) GIVEN IN {0}-UNITS\n"

READ = {
    "survey in ftKB": (table("MD (ftKB),Inc,Azi", MD / FOOT, ANGLE, DUE_EAST), PATH),
    "survey with a row of units": (table("MD,Inc,Azi\nusft,deg,deg", MD / FOOT, ANGLE, DUE_EAST), PATH),
    "survey in radians": (
        table("MD (m),Inc (rad),Azi (rad)", MD, np.radians(ANGLE), np.radians(DUE_EAST)),
        PATH,
    ),
    "survey with no unit": (
        table("MD,Inc,Azi", MD, ANGLE, DUE_EAST),
        PATH | {"note": "taken to be in metres"},
    ),
    "well trace in feet": (
        table(
            TRACE.format("ft") + "MD INCL AZIM_TN AZIM_GN",
            MD / FOOT,
            ANGLE,
            DUE_EAST + 3,
            DUE_EAST,
            delimiter=" ",
        ),
        PATH | {"wellhead": [500000, 600000], "datum_elevation_m": 30 * FOOT},
    ),
    "track in feet": (
        table("MD (ft),TVD (ft),East (ft),North (ft)", *np.array([MD, TVD, EAST, ZERO]) / FOOT),
        PATH,
    ),
    "track in metres on a map in feet": (
        table("MD (m),TVD (m),X,Y", MD, TVD, 2e6 + EAST / FOOT, 7e5 + ZERO),
        PATH,
    ),
    "track below sea level": (
        table("WELLNAME: 'T'\n# X Y TVDMSL MDMSL", 5e5 + EAST, 6e6 + ZERO, TVD, MD, delimiter=" "),
        PATH,
    ),
    "survey with a vertical section": (
        table("MD,Inc,Azi,TVD,VS,N/S,E/W", MD, ANGLE, DUE_EAST, TVD, EAST, ZERO, EAST),
        PATH,
    ),
    "track from a tie-in": (
        table("MD (m),TVD (m),East,North", MD[3:], TVD[3:], EAST[3:], ZERO[3:]),
        PATH | {"vertical_depth_range_m": [1000, 1732.05]},
    ),
    "survey from a tie-in": (
        table("MD (m),Inc,Azi,North,East", *np.array([MD + 500, ANGLE, DUE_EAST, ZERO, EAST])[:, 3:]),
        {"largest_offset_m": 1000, "note": "starts at 1547 m"},
    ),
    "survey with a null": (
        table("MD (m),Inc,Azi", MD, ANGLE, np.where(ANGLE == 30, -999, 90)),
        PATH | {"stations": 6, "note": "1 stations have an undefined"},
    ),
    "survey from just above zero": (
        table("MD (m),Inc,Azi", [f"{md - 1e-6:.7f}" for md in MD], ANGLE, DUE_EAST),
        PATH,
    ),
    "survey from magnetic north": (
        table("MD (m),Inc,Azimuth (mag)", MD, ANGLE, DUE_EAST),
        {"note": "magnetic north"},
    ),
}


ASKED = {
    "surveys of two wells": (
        table(
            "Well,MD (m),Inc,Azi",
            B[:7] + A[:7],
            np.r_[MD + 9, MD],
            np.r_[ANGLE / 2, ANGLE],
            np.r_[ZERO, DUE_EAST],
        ),
        "2 wells",
        {"well": "A-1"},
        PATH,
    ),
    "an unknown unit": (
        table("MD (cubits),Inc,Azi", MD, ANGLE, DUE_EAST),
        "'cubits' is unknown",
        {"units": {"depth": "m"}},
        PATH,
    ),
    "radians or degrees": (
        table("MD (m),Inc,Azi", MD, np.radians(ANGLE), np.radians(DUE_EAST)),
        "radians",
        {"units": {"angle": "rad"}},
        PATH,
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


def test_grid_north_is_preferred(file):
    content = table(
        "MD (m),Inc,Azimuth (mag),Azimuth (true),Azimuth (grid)",
        MD,
        ANGLE,
        DUE_EAST + 9,
        DUE_EAST + 2,
        DUE_EAST,
    )
    assert formats.read_trajectory(file(content)).north == pytest.approx(ZERO, abs=1e-6)
