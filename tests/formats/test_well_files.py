"""Logs, checkshots and deviation surveys."""

import os

import lasio
import numpy as np
import pytest

from lithoscope.errors import InputError
from lithoscope.formats import read_logs, read_time_depth, read_trajectory, write_las

CURVES = "DEPT.M :\nDT.US/F :\nRHOB.G/C3 :"
ROWS = "1000.0 100 2.2\n1000.5 80 2.3\n1001.0 120 2.4"
VP = [3048, 3810, 2540]


def las(curves=CURVES, rows=ROWS, version="2.0", wrap="NO"):
    return f"~Version\nVERS. {version} :\nWRAP. {wrap} :\n~Well\nNULL. -999.25 :\n~Curve\n{curves}\n~ASCII\n{rows}\n"


SAME_LOGS = {
    "2.0": las(),
    "1.2": las(version="1.2"),
    "3.0": "~Version\nVERS. 3.0 :\nWRAP. NO :\nDLM. COMMA :\n~Well\nNULL. -999.25 :\n~Core_Definition\nTOP.M :\n"
    f"~Core_Data | Core_Definition\n5\n~Log_Definition\n{CURVES}\nNOTE. : {{S}}\n~Log_Data | Log_Definition\n"
    + "".join(f"{row.replace(' ', ',')},fine sand\n" for row in ROWS.splitlines()),
    "wrapped": las(rows=ROWS.replace(" ", "\n"), wrap="YES"),
    "utf-16": las().encode("utf-16"),
    "lower case": las().lower(),
    "decimal commas": las(rows=ROWS.replace(".", ",")),
    "decreasing": las(rows="\n".join(reversed(ROWS.splitlines()))),
    "duplicate": las(CURVES + "\nDT.US/F :", ROWS.replace("\n", " 55\n") + " 55"),
    "dotted": las(CURVES.replace("DT.US/F", "DT..US/F")),
    "vendor names": las("MD.M :\nDTCO.usec/ft :\nRHOZ.g/cc :"),
    "edited names": las("MD.M :\nDT_EDIT.us/ft :\nZDEN.[gm/cc] :"),
    "km/s and kg/m3": las(
        "DEPT.M :\nVp.km/s :\nDEN.K/M3 :", "1000 3.048 2200\n1000.5 3.81 2300\n1001 2.54 2400"
    ),
    "us/m": las(CURVES.replace("US/F", "US/M"), "1000 328.084 2.2\n1000.5 262.467 2.3\n1001 393.701 2.4"),
    "feet": las(CURVES.replace(".M ", ".FT "), "3280.84 100 2.2\n3282.48 80 2.3\n3284.121 120 2.4"),
    "contradicted": las(CURVES.replace("G/C3", "KG/M3").replace("US/F", "US/M")),
    "table": "depth;dt;rhob\n" + ROWS.replace(" ", ";").replace(".", ","),
}


@pytest.mark.parametrize("way", SAME_LOGS)
def test_the_same_logs(file, way):
    logs = read_logs(file(SAME_LOGS[way]))
    assert logs.depth == pytest.approx([1000, 1000.5, 1001], abs=1e-3)
    assert logs["vp"] == pytest.approx(VP, rel=1e-5)
    assert logs["density"] == pytest.approx([2200, 2300, 2400])


def test_a_contradicted_label_is_reported(file):
    assert "RHOB is labelled 'KG/M3'" in " ".join(read_logs(file(SAME_LOGS["contradicted"])).notes)


def test_an_ambiguous_unit_is_asked_for(file):
    path = file("depth dt\n1 180\n2 181\n")
    with pytest.raises(InputError, match=r"could be us/ft or us/m.*--unit vp"):
        read_logs(path)
    assert read_logs(path, units={"vp": "us/m"})["vp"][0] == pytest.approx(1e6 / 180)
    assert "vp" not in read_logs(path, curves={"vp": "none"})


@pytest.mark.parametrize("null", ["-999.25", "-9999", "-999", "9999", "1e30", "-21998.5", "ERR"])
def test_nulls_are_found_by_value_but_never_in_the_index(file, null):
    rows = f"999.00 100 -0.0733 35\n999.25 {null} 0.02 25\n999.50 80 {null} 30"
    logs = read_logs(file(las("DEPT.M :\nDT.US/F :\nDRHO.G/C3 :\nPHIE.% :", rows)))
    assert logs.depth.tolist() == [999.0, 999.25, 999.5]
    np.testing.assert_allclose(logs["vp"], [3048, np.nan, 3810])
    np.testing.assert_allclose(logs["drho"], [-0.0733, 0.02, np.nan])
    assert logs["porosity"] == pytest.approx([0.35, 0.25, 0.3])


def test_a_short_row_is_named(file):
    with pytest.raises(InputError, match="line 12: 2 values for 3 curves"):
        read_logs(file(las(rows=ROWS.replace(" 80", ""))))


def test_several_files_merge_without_interpolation(file):
    shear = file("depth (m),vs (m/s)\n1000.1,1500\n1000.6,1600\n1001.1,1700\n1001.6,1800\n", "shear.csv")
    logs = read_logs([file(las()), shear])
    assert logs.depth.tolist() == [1000, 1000.5, 1001, 1001.1, 1001.6]
    np.testing.assert_allclose(logs["vs"], [np.nan, 1600, 1700, 1700, 1800])
    np.testing.assert_allclose(logs["vp"], [*VP, np.nan, np.nan])
    assert "at most 0.10 m away" in logs.notes[-1]


def test_our_las_opens_in_lasio(file, tmp_path):
    logs = read_logs(
        file(las(rows=ROWS.replace("2.3", "-999.25")), "x =~A.las" if os.name == "nt" else "x: =~A.las")
    )
    write_las(tmp_path / "out.las", logs)
    written = lasio.read(tmp_path / "out.las")
    np.testing.assert_allclose(written["DENSITY"], [2.2, np.nan, 2.4])
    assert written["VP"] == pytest.approx(VP)
    assert read_logs(tmp_path / "out.las")["vp"] == pytest.approx(VP)


@pytest.mark.parametrize(
    ("content", "reference"),
    [
        ("MD (m),TWT (ms)\n1000,1000\n2000,1800\n3000,2400", "md"),
        ("Time TWT (s);Depth (m)\n1,0;1000\n1,8;2000\n2,4;3000", "md"),
        ("MD,OWT\n1000,500\n2000,900\n3000,1200", "md"),
        ("# one-way times\nDepth Time\n1000 0.5\n2000 0.9\n3000 1.2", "md"),
        ("MD (ft),TWT\n3280.84,1000\n6561.68,1800\n9842.52,2400", "md"),
        ("TVDSS,Two Way Time\n-3000,-2400\n-2000,-1800\n-1000,-1000", "tvdss"),
        ("1000 1.0\n2000 1.8\n2000 1.81\n3000 2.4", "md"),
    ],
)
def test_the_same_checkshots(file, content, reference):
    table = read_time_depth(file(content))
    assert table.reference == reference
    assert table.depth == pytest.approx([1000, 2000, 3000])
    assert table.time == pytest.approx([1.0, 1.8, 2.4])


def test_one_wild_checkshot_costs_one_level(file):
    table = read_time_depth(file("MD,TWT\n1000,1000\n1200,2900\n1400,1400\n1600,1600\n1800,1800"))
    assert table.depth.tolist() == [1000, 1400, 1600, 1800]
    assert "1 levels" in table.notes[0]


def test_a_steady_build_follows_its_circle(file):
    radius, angles = 1000.0, np.array([0, 20, 40, 60.0])
    rows = "\n".join(f"{radius * np.radians(a)},{a},90" for a in angles)
    path = read_trajectory(file(f"MD,Inclination,Azimuth\n{rows}"))
    assert path.tvd == pytest.approx(radius * np.sin(np.radians(angles)))
    assert path.east == pytest.approx(radius * (1 - np.cos(np.radians(angles))))
    assert path.north == pytest.approx(0, abs=1e-9)


def test_a_track_gives_the_wellhead_and_the_datum(file):
    path = read_trajectory(file("600000 6000000 -30 0\n600300 6000000 370 500"))
    assert (path.head, path.datum_elevation) == ((600000, 6000000), 30)
    assert path.at(250) == pytest.approx((200, 150, 0))
