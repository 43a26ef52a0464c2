"""A known well or horizon, written in random layouts and units, comes back the same or raises a question."""

import os
import random

import numpy as np
import pytest

from lithoscope import formats
from lithoscope.errors import InputError

LAYOUTS = int(os.environ.get("LITHOSCOPE_LAYOUTS", 60))
LENGTHS = {"m": 1, "metres": 1, "M": 1, "ft": 0.3048, "feet": 0.3048, "usft": 0.3048}
TIMES = {"ms": 1e-3, "msec": 1e-3, "s": 1, "sec": 1, "": 1e-3}
MD_NAMES = ["MD", "Measured Depth", "DEPTH_MD", "MDRKB", "Depth MD", "md"]


def written(path, rng, columns, extras, depth_unit=""):
    """``columns`` are names, units and values. With ``depth_unit``, a title may state it in place of the labels."""
    columns = columns + rng.sample(extras, rng.randint(0, len(extras)))
    count = len(columns[0][2])
    if several := rng.random() < 0.3 and bool(depth_unit):
        columns = [(n, u, [*v, *(x if isinstance(x, str) else 1.07 * x for x in v)]) for n, u, v in columns]
    if depth_unit and (several or rng.random() < 0.3):
        columns.append(
            (rng.choice(["Well", "WELL NAME", "Wellbore"]), "", ["A-1"] * count + ["B 2"] * count * several)
        )
    rng.shuffle(columns)
    delimiter, mark = rng.choice(
        [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("   ", "."), (" ", ".")]
    )
    above = rng.sample(
        ["# Exported 2021-03-04 by user 7", "North field, phase 2", "", "# final"], rng.randint(0, 2)
    )
    if depth_unit and rng.random() < 0.3:
        above.append(
            rng.choice(["# Depths in {}", "# Depth unit: {}", "# All depths are in {}"]).format(depth_unit)
        )
        columns = [(n, "" if u == depth_unit else u, v) for n, u, v in columns]

    def text(cell):
        if not isinstance(cell, str):
            return f"{cell:.6f}".replace(".", mark)
        return (
            f'"{cell}"' if delimiter.isspace() and delimiter != "\t" and (" " in cell or not cell) else cell
        )

    style = rng.choice(["{} ({})", "{} [{}]", "{}({})", "{}_{}", "row", "Petrel"])
    names = [
        (style if "{" in style else "{} ({})").format(n, u) if u and style != "row" else n
        for n, u, _ in columns
    ]
    if style == "Petrel":
        above += ["VERSION 1", "BEGIN HEADER", *names, "END HEADER"]
    else:
        above.append(rng.choice(["", "", "# "]) + delimiter.join(map(text, names)))
    if style == "row" and any(unit for _, unit, _ in columns):
        above.append(delimiter.join(unit or "-" for _, unit, _ in columns))
    rows = [delimiter.join(map(text, row)) for row in zip(*(values for _, _, values in columns), strict=True)]
    lines = [*above, *rows[:: rng.choice([1, 1, -1])], *rng.choice([[], ["End of data"], [""]])]
    path.write_bytes(
        rng.choice(["\n", "\r\n"]).join(lines).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    )
    return path


def checkshots(path, rng):
    depth = np.cumsum([rng.uniform(100, 300) for _ in range(12)])
    time = 4 * np.log1p(0.5 * depth / rng.uniform(1600, 2600))
    length, clock, sign = rng.choice([*LENGTHS]), rng.choice([*TIMES]), rng.choice([1, -1])
    name, reference = rng.choice(
        [*((n, "md") for n in MD_NAMES), ("TVDSS", "tvdss"), ("TVD MSL", "tvdss"), ("TVD", "tvd")]
    )
    way, ways = rng.choice(
        [("TWT", 1), ("Two-way time", 1), ("2-way time", 1), ("OWT", 2), ("One Way Time", 2)]
    )
    columns = [
        (name, length, depth / LENGTHS[length] * (sign if reference == "tvdss" else 1)),
        (way, clock, time / ways / TIMES[clock] * sign),
    ]
    extras = [
        ("Average velocity", "m/s", 2 * depth / time),
        ("Observed time", "ms", 530 * time),
        ("Interval time", "ms", np.gradient(time) * 1e3),
        ("Level", "", np.arange(12.0)),
        ("Comment", "", [rng.choice(["good", "poor pick"]) for _ in depth]),
    ]
    table = formats.read_time_depth(written(path, rng, columns, extras, length), well="A-1")
    return [table.depth, 1e3 * table.time, table.reference == reference], [depth, 1e3 * time, True]


def survey(path, rng):
    angle, bearing, radius = np.radians(np.arange(0, 60, 5.0)), rng.uniform(0.1, 6.2), rng.uniform(800, 3000)
    tvd, reach = radius * np.sin(angle), radius * (1 - np.cos(angle))
    east, north = reach * np.sin(bearing), reach * np.cos(bearing)
    length, plan = rng.choice([*LENGTHS]), rng.choice(["m", "ft"])
    angles = [
        (rng.choice(["Inc", "INCL", "Inclination", "Deviation"]), rng.choice(["", "deg"]), np.degrees(angle)),
        (rng.choice(["Azi", "AZIM_GN", "Azimuth", "Grid azimuth"]), "", np.degrees(bearing) + 0 * angle),
    ]
    names, origin = rng.choice(
        [(("DX", "DY"), 0), (("E/W", "N/S"), 0), (("X", "Y"), 5e5), (("Easting", "Northing"), 5e5)]
    )
    vertical = rng.choice([("TVD", tvd), ("TVDSS", tvd - 30), ("Z", 30 - tvd)])
    label = rng.choice([plan, ""])
    track = [(vertical[0], length, vertical[1] / LENGTHS[length])]
    track += [(n, label, origin + v / LENGTHS[plan]) for n, v in zip(names, (east, north), strict=True)]
    columns = [
        (rng.choice(MD_NAMES), length, radius * angle / LENGTHS[length]),
        *rng.choice([angles, track, angles + track]),
    ]
    extras = [
        ("DLS", "", 1 + 0 * angle),
        ("VS", "", reach),
        ("Magnetic azimuth", "", np.degrees(bearing) + 9 + 0 * angle),
    ]
    read = formats.read_trajectory(written(path, rng, columns, extras, length), well="A-1")
    return [read.md, read.tvd, read.east, read.north], [radius * angle, tvd, east, north]


def logs(path, rng):
    depth, wave = 1500 + 0.5 * np.arange(15), np.sin(np.arange(15))
    vp, vs, density = (
        rng.uniform(2200, 4500) + 99 * wave,
        rng.uniform(900, 1500) + 50 * wave,
        2300 + 99 * wave,
    )
    length = rng.choice([*LENGTHS])

    def sonic(speed, letter):
        unit = rng.choice(["m/s", "km/s", "ft/s", "us/ft", "us/m"])
        values = {
            "m/s": speed,
            "km/s": speed / 1e3,
            "ft/s": speed / 0.3048,
            "us/ft": 304800 / speed,
            "us/m": 1e6 / speed,
        }
        known = {"P": "DTC", "S": "DTS"}[letter] if "us" in unit else f"V{letter}"
        return rng.choice([known, f"{letter}-wave log", f"W{letter}X"]), unit, values[unit]

    columns = [
        (rng.choice([*MD_NAMES, "DEPT"]), length, depth / LENGTHS[length]),
        sonic(vp, "P"),
        sonic(vs, "S"),
    ]
    columns.append(
        rng.choice(
            [("RHOB", "g/cc", density / 1e3), ("DEN", "kg/m3", density), ("BD_X", "g/cm3", density / 1e3)]
        )
    )
    extras = [
        ("DRHO", "g/cc", wave / 50),
        ("TVDSS", length, 0.9 * depth),
        ("Facies", "", ["shale", "oil sand", "sand"] * 5),
    ]
    read = formats.read_logs(written(path, rng, columns, extras, length), well="A-1")
    return [read.depth, read["vp"], read["vs"], read["density"]], [depth, vp, vs, density]


def horizon(path, rng):
    inline, crossline = (a.ravel() for a in np.mgrid[100:104, 300:305].astype(float))
    time = rng.uniform(0.5, 4) + np.array([rng.uniform(0, 0.05) for _ in inline])
    clock = rng.choice([*TIMES])
    x, y = 4.5e5 + 20 * crossline - 15 * inline, 6.5e6 + 15 * crossline + 20 * inline
    lines = zip(
        rng.choice([("Inline", "Crossline"), ("IL", "XL"), ("Inline No", "Xline No")]),
        ("", ""),
        (inline, crossline),
        strict=True,
    )
    plan = zip(
        rng.choice([("X", "Y"), ("UTM_E", "UTM_N"), ("CDP_X", "CDP_Y")]), ("", ""), (x, y), strict=True
    )
    name = rng.choice(["TWT", "Time", "Z", "Horizon time", "Top Sand", "TWT_top"])
    columns = [
        *lines,
        *(plan if rng.random() < 0.5 else ()),
        (name, clock, rng.choice([1, -1]) * time / TIMES[clock]),
    ]
    extras = [
        ("Amplitude", "", 3e3 * time),
        ("Confidence", "", 0.9 + 0 * time),
        ("Depth", "m", 1200 * time),
        ("SP", "", crossline),
    ]
    picks = formats.read_horizon(written(path, rng, columns, extras))
    if picks.in_depth:
        raise InputError("A study refuses it.")
    order = np.lexsort(picks.lines.T[::-1])
    return [picks.lines[order, 0], 1e3 * picks.z[order]], [inline, 1e3 * time]


@pytest.mark.parametrize("kind", [checkshots, survey, logs, horizon])
def test_the_same_values_or_a_question(tmp_path, kind):
    questions = {}
    for seed in range(LAYOUTS):
        try:
            read, known = kind(tmp_path / "table.txt", random.Random(seed))
        except InputError as error:
            questions[seed] = str(error)
            continue
        for values, expected in zip(read, known, strict=True):
            np.testing.assert_allclose(values, expected, atol=0.05, err_msg=f"seed {seed}")
    assert len(questions) < 0.15 * LAYOUTS, questions
