"""Checkshots as users export them. Each file gives the right facts, or a question."""

import numpy as np
import pytest

from formats.facts import check_question, check_reading
from formats.made_files import las, petrel, table, xlsx
from lithoscope import formats

FOOT = 0.3048
DEPTH = np.arange(400.0, 2401, 250)
TWT = 2e3 * np.log1p(0.5 * DEPTH / 1700) / 0.5
SHOTS = {
    "kind": "time_depth",
    "levels": 9,
    "depth_range_m": [400, 2400],
    "two_way_time_range_ms": TWT[[0, -1]],
}
A, B = ["A-1"] * 9, ["15/9-B"] * 9


def grouped(values, marks=",."):
    return [f'"{value:,.2f}"'.translate(str.maketrans(",.", marks)) for value in values]


TWO = A + B, np.r_[DEPTH, DEPTH + 9], np.r_[TWT, 1.1 * TWT]

READ = {
    "feet in the title": (table("Chart, depths in feet\nMD TWT", DEPTH / FOOT, TWT, delimiter=" "), SHOTS),
    "datum in a comment": (
        table("# Depths are in metres below mean sea level\nDepth,TWT", DEPTH, TWT),
        SHOTS | {"depth_reference": "tvdss"},
    ),
    "thousands with commas": (table("MD (m),TWT", grouped(DEPTH), grouped(TWT)), SHOTS),
    "thousands with points": (
        table("MD (m);TWT", grouped(DEPTH, ".,"), grouped(TWT, ".,"), delimiter=";"),
        SHOTS,
    ),
    "remarks on the last rows": (
        table("Well,Zone,Remark,MD (m),TWT", A, A, [""] * 6 + ["poor"] * 3, DEPTH, TWT),
        SHOTS,
    ),
    "a total": (
        table("Well,MD (m),TWT", A, DEPTH, TWT) + "Total,12600,9000\n",
        SHOTS | {"note": "line 11: a total"},
    ),
    "a total with no label": (table("MD (m),TWT", [*DEPTH, DEPTH.sum()], [*TWT, TWT.sum()]), SHOTS),
    "a footer with numbers": (
        table("MD (m),TWT", DEPTH, TWT) + "9 rows on 3 May\n",
        SHOTS | {"note": "line 11"},
    ),
    "a title with numbers": (
        "Well,A-1\nKB (m),25\n" + table("MD (m),TWT", DEPTH, TWT),
        SHOTS | {"datum_elevation_m": 25},
    ),
    "raw and corrected times": (
        table("MD (m),Observed time,Vertical OWT", DEPTH, 0.53 * TWT, TWT / 2),
        SHOTS,
    ),
    "feet in a footer": (table("MD,TWT", DEPTH / FOOT, TWT) + "Note: all depths in feet\n", SHOTS),
    "a column that says one-way": (table("MD (m),Time,Type", DEPTH, TWT / 2, ["OWT"] * 9), SHOTS),
    "one-way by the velocity": (table("MD (m),Time,Vavg", DEPTH, TWT / 2, 2e3 * DEPTH / TWT), SHOTS),
    "names over two rows": (table("Measured,One-way\nDepth,Time\n(ft),(ms)", DEPTH / FOOT, TWT / 2), SHOTS),
    "1-way": (table("MD (m),1-way time (ms)", DEPTH, TWT / 2), SHOTS),
    "Petrel's checkshots": (
        petrel(
            ["X", "Y", "Z", "TWT picked", "MD", "Well", "Average velocity"],
            5e5 + 0 * TWT,
            6e6 + 0 * TWT,
            25 - DEPTH,
            -TWT,
            DEPTH,
            ['"A 1"'] * 9,
            2e3 + TWT,
            title="# Unit in depth: m\n",
        ),
        SHOTS | {"depth_reference": "md", "datum_elevation_m": 25},
    ),
    **{
        header: (table(header, DEPTH, TWT), SHOTS | {"depth_reference": reference})
        for header, reference in {
            "MD (mKB),TWT (ms)": "md",
            "MDRKB,TWT": "md",
            "Depth TVDSS (m),TWT (ms)": "tvdss",
            "Depth (TVDSS),Time (TWT)": "tvdss",
            "TVD (m below MSL),Two Way Time [msec]": "tvdss",
        }.items()
    },
    "checkshots in LAS": (
        las(
            ["MD.M :", "TVD.M : Vertical depth below sea level", "TIME.MS : Two-way time"],
            DEPTH,
            DEPTH - 30,
            TWT,
        ),
        SHOTS | {"depth_reference": "md", "datum_elevation_m": 30},
    ),
    "checkshots on high land": (
        table("TVDSS (m),TWT", DEPTH - 1900, TWT),
        SHOTS | {"depth_range_m": [-1500, 500]},
    ),
    "checkshots from the seismic datum": (
        table("# SRD = 2000 ft above MSL\nTVD SRD (m),TWT", DEPTH, TWT),
        SHOTS | {"depth_range_m": [-209.6, 1790.4], "depth_reference": "tvdss", "seismic_datum_m": 609.6},
    ),
    "checkshots with repeats and no header": (
        table("", *np.array([DEPTH, TWT])[:, [0, 1, 1, 1, *range(2, 9)]]),
        SHOTS,
    ),
    "mostly text": (table("Well,Field,Source,MD (m),TWT", A, A, A, DEPTH, TWT), SHOTS),
    "a spreadsheet": (
        xlsx({"About": [["words"]], "S": [["MD (m)", "TWT (ms)"], *zip(DEPTH, TWT, strict=True)]}),
        SHOTS,
    ),
}


ASKED = {
    "checkshots of two wells": (
        table("Well,MD (m),TWT", *TWO),
        "2 wells .'A-1', '15/9-B'",
        {"well": "a 01"},
        SHOTS,
    ),
    "blocks of two wells": (
        table("# WELL NAME: A-1\nMD (m),TWT", DEPTH, TWT)
        + table("# WELL NAME: B\nMD (m),TWT", DEPTH + 9, TWT),
        "2 wells",
        {"well": "A-1"},
        SHOTS,
    ),
    "a sheet for each well": (
        xlsx({name: [["MD (m)", "TWT"], *zip(DEPTH + k, TWT, strict=True)] for k, name in enumerate("AB")}),
        "2 wells",
        {"well": "A"},
        SHOTS,
    ),
    "wells under Name": (table("Name,MD (m),TWT", *TWO), "2 wells", {"well": "A-1"}, SHOTS),
    "two wells with no names": (table("MD (m),TWT", *TWO[1:]), "start again at row 10", None, None),
    "feet with no label": (table("MD,TWT", DEPTH / FOOT, TWT), "in feet", {"units": {"depth": "ft"}}, SHOTS),
    "two times": (
        table("MD (m),TWT A,TWT B", DEPTH, 1.1 * TWT, TWT),
        "'TWT A' or 'TWT B'",
        {"columns": {"twt": 3}},
        SHOTS,
    ),
    "thousands or decimals": ("MD (m);TWT\n400;420\n900;880\n1.400;1.290\n", "line 4: '1.400'", None, None),
    "a seismic datum on land": (
        table("# KB: 600 m\nTVDSD (m),TWT", DEPTH + 800, TWT + 700),
        "How high",
        {"datums": {"seismic": 800}},
        {"depth_range_m": [400, 2400]},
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


def test_a_well_is_named_after_the_file(file):
    assert formats.read_time_depth(f"{file(table('Well,MD (m),TWT', *TWO))}#15/9-B").depth[0] == 409


def test_accents_match_however_they_are_stored(file):
    names = ["A\u030asgard 1"] * 9 + B
    assert (
        formats.read_time_depth(file(table("Well,MD (m),TWT", names, *TWO[1:])), well="Åsgard-1").depth[0]
        == 400
    )


def test_info_says_why(cli, file):
    path = file(table("MD,T1,T2", DEPTH / FOOT, TWT, TWT / 2))
    output = cli("info", path, "--column", "owt", "T2", "--unit", "depth", "ft").output
    assert "The measured depth is 'MD' by its heading, in ft as stated." in output
    assert "Not used: 'T1'" in output
