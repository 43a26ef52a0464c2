"""Logs as users export them. Each file gives the right facts, or a question."""

import numpy as np
import pytest

from formats.facts import check_facts, check_question, check_reading
from formats.made_files import dlis, las, table
from lithoscope import formats

A, B = ["A-1"] * 9, ["15/9-B"] * 9
LOG = 1000 + 0.5 * np.arange(8)
DT, RHO, FACIES = 100 + 0 * LOG, 2.25 + 0 * LOG, ["oil sand"] * 3 + ["shale"] * 5
LOGS = {"kind": "well", "rows": 8, "vp": 3048, "vp count": 8}
TEXT = LOGS | {"texts": {"FACIES": {"oil sand": 3, "shale": 5}}}
HALF = np.where(LOG < 1002, 100, -999.25), np.where(LOG < 1002, -999.25, 100)
SONIC = ["DEPT.m :", "DT.us/ft :"]
LAS_3 = "~Version\nVERS. 3.0 :\nDLM. COMMA :\n~Well\n"


def section(name, names, *columns):
    return (
        f"~{name}_Definition\n"
        + "\n".join(names)
        + "\n"
        + table(f"~{name}_Data | {name}_Definition", *columns)
    )


READ = {
    "numbered runs": (las(["DEPT.m :", "DT_1.us/ft :", "DT_RUN2.us/ft :"], LOG, *HALF), LOGS),
    "a DT that is shear": (las(["DEPT.m :", "DT.us/ft : Shear slowness"], LOG, 2 * DT), {"vs": 1524}),
    "a log with only a description": (las(["DEPT.m :", "XP. : Compressional slowness"], LOG, DT), LOGS),
    "two runs of one curve": (
        table("DEPTH (m),DT (us/ft),DT (us/ft)", LOG, *HALF),
        LOGS | {"note": "2 curves"},
    ),
    "two runs in LAS": (las([*SONIC, "DT.us/ft :"], LOG, *HALF), LOGS),
    "two files joined": (
        las(SONIC, LOG[:4], DT[:4]) + las(SONIC, LOG[4:], DT[4:]),
        LOGS | {"note": "2 runs"},
    ),
    "LAS 3 in named sections": (
        LAS_3
        + section("Sonic", SONIC, LOG[:4], DT[:4])
        + section("Log", SONIC, LOG[4:], DT[4:])
        + section("Core", ["TOP.m :"], [5]),
        LOGS,
    ),
    "indexed by TVD": (
        las(["TVDSS.m :", "MD.m :", "DT.us/ft :"], LOG - 99, LOG, DT),
        LOGS | {"depth_range_m": [1000, 1003.5]},
    ),
    "a null for KB": (
        las(SONIC, LOG, DT, parameters="EKB.F -999.25 :\nEDF.F 100 :"),
        {"datum_elevation_m": 30.48},
    ),
    "facies as text": (table("Well,Group,FACIES,DEPTH (m),DT", A[:8], [""] * 8, FACIES, LOG, DT), TEXT),
    "LAS with commas": (las(SONIC, LOG, DT, delimiter=","), LOGS),
    "LAS with tabs": (las([*SONIC, "FACIES. :"], LOG, DT, FACIES, delimiter="\t"), TEXT),
    "LAS with quotes": (las([*SONIC, "FACIES. :"], LOG, DT, [f"'{name}'" for name in FACIES]), TEXT),
    "unlisted mnemonics": (
        las(
            [
                "DEPT.m :",
                "Q2.US/FT : Shear slowness",
                "Q3.US/FT : Stoneley",
                "Q1.US/FT : P-wave",
                "Q4.G/CC :",
            ],
            LOG,
            2 * DT,
            2.2 * DT,
            DT,
            RHO,
        ),
        LOGS | {"vs": 1524, "density": 2250, "note": "Q1 was taken as the vp log"},
    ),
    "undescribed waves": (table("MD (m),A (m/s),B (m/s)", LOG, 15 * DT, 30.48 * DT), LOGS | {"vs": 1500}),
    "subscripts": (
        table("% depth(m) v_p v_s", LOG, 30.48 * DT, 15.24 * DT, delimiter=" "),
        LOGS | {"vs": 1524},
    ),
}


ASKED = {
    "logs of two wells": (
        table("WELL,DEPTH (m),DT (us/ft)", A[:8] + B[:8], np.r_[LOG, LOG + 0.2], np.r_[DT, 0.7 * DT]),
        "2 wells",
        {"well": "A-1"},
        LOGS,
    ),
    "only vertical depths": (
        las(["TVD.m :", "DT.us/ft :"], LOG, DT),
        "need measured",
        {"columns": {"depth": "TVD"}},
        LOGS,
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


def test_dlis(file):
    pytest.importorskip("dlisio")
    path = file(dlis({"TDEP": ("0.1 in", LOG[::-1] / 0.00254), "DTCO": ("us/ft", DT)}))
    check_facts(formats.describe(path), LOGS | {"depth_range_m": [1000, 1003.5]})
