"""Kinds of file that users of this and other tools have reported. Each gives the right facts, or a question."""

import numpy as np
import pytest

from formats.made_files import dlis, irap_binary, las, petrel, table, xlsx
from lithoscope import formats
from lithoscope.errors import InputError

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

# A well that builds on a circle of 2 km, due east.
ANGLE = np.arange(0.0, 61, 10)
MD, TVD, EAST = (
    2000 * f for f in (np.radians(ANGLE), np.sin(np.radians(ANGLE)), 1 - np.cos(np.radians(ANGLE)))
)
DUE_EAST, ZERO = 90 + 0 * MD, 0 * MD
PATH = {"kind": "deviation", "vertical_depth_range_m": [0, 1732.05], "largest_offset_m": 1000}
TRACE = "# WELL NAME: A-1\n# WELL HEAD X-COORDINATE: 500000 ({0})\n# WELL HEAD Y-COORDINATE: 600000 ({0})\n"
TRACE += "# WELL DATUM (KB, Kelly bushing, from MSL): 30.0 ({0})\n# DEPTH (Z, tvd_z) GIVEN IN {0}-UNITS\n"

INLINE, CROSSLINE = (a.ravel() for a in np.mgrid[10:14, 50:55].astype(float))
X, Y = 500000.5 + 20 * CROSSLINE - 15 * INLINE, 6000000.5 + 15 * CROSSLINE + 20 * INLINE
TIME = 1500.5 + 3 * (INLINE - 10) + (CROSSLINE - 50) ** 2 / 4
PICKS = {"kind": "horizon", "points": 20, "time_range_ms": [1500.5, 1513.5]}
IN_DEPTH = {"depth_range_m": [1500.5, 1513.5]}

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


def grouped(values, marks=",."):
    return [f'"{value:,.2f}"'.translate(str.maketrans(",.", marks)) for value in values]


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
    "tops that end in a digit": (
        "Name,MD\nTop 1,100\nTop 2,200\n",
        {"markers": {"Top 1": 100, "Top 2": 200}},
    ),
    "numbered runs": (las(["DEPT.m :", "DT_1.us/ft :", "DT_RUN2.us/ft :"], LOG, *HALF), LOGS),
    "a DT that is shear": (las(["DEPT.m :", "DT.us/ft : Shear slowness"], LOG, 2 * DT), {"vs": 1524}),
    "a log with only a description": (las(["DEPT.m :", "XP. : Compressional slowness"], LOG, DT), LOGS),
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
    "Petrel's tops": (
        petrel(
            ["X", "Y", "MD", "Type", "Surface", "Well"],
            X[:2],
            Y[:2],
            [500, 700],
            ["Horizon"] * 2,
            ['"Top A"', '"Top B"'],
            A[:2],
        ),
        {"kind": "markers", "markers": {"Top A": 500, "Top B": 700}},
    ),
    "tops in feet": (
        "Formation,Top MD (ft)\nTop A,1000\nTop B,2000\n",
        {"markers": {"Top A": 304.8, "Top B": 609.6}},
    ),
    "Petrel's wellheads": (
        petrel(
            [
                "Name",
                "UWI",
                "Well symbol",
                "Surface X",
                "Surface Y",
                "Well datum name",
                "Well datum value",
                "Bottom hole X",
            ],
            ['"A 1"', '"B 2"'],
            ['""'] * 2,
            ["Oil"] * 2,
            [5e5, 6e5],
            [6e6, 7e6],
            ["KB"] * 2,
            [100, -999],
            [1, 2],
            title="# Unit in depth: ft\n",
        ),
        {
            "wellheads": {
                "A 1": {"x": 5e5, "y": 6e6, "datum_elevation_m": 30.48},
                "B 2": {"x": 6e5, "y": 7e6, "datum_elevation_m": None},
            }
        },
    ),
}

TWO = A + B, np.r_[DEPTH, DEPTH + 9], np.r_[TWT, 1.1 * TWT]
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
    "logs of two wells": (
        table("WELL,DEPTH (m),DT (us/ft)", A[:8] + B[:8], np.r_[LOG, LOG + 0.2], np.r_[DT, 0.7 * DT]),
        "2 wells",
        {"well": "A-1"},
        LOGS,
    ),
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
    "feet with no label": (table("MD,TWT", DEPTH / FOOT, TWT), "in feet", {"units": {"depth": "ft"}}, SHOTS),
    "two times": (
        table("MD (m),TWT A,TWT B", DEPTH, 1.1 * TWT, TWT),
        "'TWT A' or 'TWT B'",
        {"columns": {"twt": 3}},
        SHOTS,
    ),
    "thousands or decimals": ("MD (m);TWT\n400;420\n900;880\n1.400;1.290\n", "line 4: '1.400'", None, None),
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
    "only vertical depths": (
        las(["TVD.m :", "DT.us/ft :"], LOG, DT),
        "need measured",
        {"columns": {"depth": "TVD"}},
        LOGS,
    ),
    "a seismic datum on land": (
        table("# KB: 600 m\nTVDSD (m),TWT", DEPTH + 800, TWT + 700),
        "How high",
        {"datums": {"seismic": 800}},
        {"depth_range_m": [400, 2400]},
    ),
    "a broken workbook": (xlsx({}).replace(b"<workbook", b"<xxxxxxxx"), "spreadsheet.*CSV", None, None),
    "a workbook with a far cell": (
        xlsx({"A": []}, '<row><c r="XFD999999"><v>1</v></c></row>'),
        "limit",
        None,
        None,
    ),
    "broken DLIS": (b"   1V1.00RECORD 8192" + bytes(5000), "is DLIS.*LAS", None, None),
    "broken ZGY": (b"VBS\0\3" + bytes(5000), "is ZGY.*SEG-Y", None, None),
    "PDF": (b"%PDF-1.4\n1 0 obj\n", "is a PDF document.*CSV", None, None),
    "gzip": (b"\x1f\x8b\x08" + bytes(5000), "compressed.*Unpack", None, None),
}


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "file"

    return write


def check(facts, expected):
    for role, log in facts.get("logs", {}).items():
        facts = facts | {role: log["median"], f"{role} count": log["count"]}
    for key, value in expected.items():
        if key == "note":
            assert value in " ".join(facts["notes"])
        elif key == "texts":
            assert facts[key]["FACIES"] == value["FACIES"]
        else:
            assert facts[key] == (value if key == "wellheads" else pytest.approx(value, abs=0.02)), key


@pytest.mark.parametrize("case", READ)
def test_the_right_facts(file, case):
    content, expected = READ[case]
    facts = formats.describe(file(content))
    check(facts, expected)
    assert facts["reading"]


@pytest.mark.parametrize("case", ASKED)
def test_a_question_and_its_answer(file, case):
    content, question, answer, expected = ASKED[case]
    with pytest.raises(InputError, match=question):
        formats.describe(file(content))
    if answer:
        check(formats.describe(file(content), **answer), expected)


def test_a_well_is_named_after_the_file(file):
    assert formats.read_time_depth(f"{file(table('Well,MD (m),TWT', *TWO))}#15/9-B").depth[0] == 409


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


def test_info_says_why(cli, file):
    path = file(table("MD,T1,T2", DEPTH / FOOT, TWT, TWT / 2))
    output = cli("info", path, "--column", "owt", "T2", "--unit", "depth", "ft").output
    assert "The measured depth is 'MD' by its heading, in ft as stated." in output
    assert "Not used: 'T1'" in output


GRID = np.array([[1500.0, 1501, 1502], [1510, 1511, 9999900]])
NODES = {(1000, 2000): 1.5, (1025, 2000): 1.501, (1050, 2000): 1.502, (1000, 2025): 1.51, (1025, 2025): 1.511}


def nodes(picks):
    return {tuple(np.rint(place)): z for place, z in zip(picks.coordinates, picks.z, strict=True)}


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


def test_dlis(file):
    pytest.importorskip("dlisio")
    path = file(dlis({"TDEP": ("0.1 in", LOG[::-1] / 0.00254), "DTCO": ("us/ft", DT)}))
    check(formats.describe(path), LOGS | {"depth_range_m": [1000, 1003.5]})
