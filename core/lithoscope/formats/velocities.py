"""Velocity fields: a volume, or a table of picks."""

import re
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Volume, units
from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address, open_volume
from lithoscope.formats.tables import Table, read_table
from lithoscope.formats.text import existing_file, is_text
from lithoscope.gathers.velocity import VelocityField

_TYPICAL = (1300.0, 5500.0)
_COLUMNS = {
    "time": r"t|t0|twt.*|.*time.*|z",
    "velocity": r"v|v(rms|int|nmo|stk|stack).*|.*vel.*",
    "inline": r"il|i(n)?line.*|inl",
    "crossline": r"xl|(x|cross)line.*|crl|cdp.*|cmp.*|trace.*",
}


def read_velocity(source: str | Path, *, interval: bool = False, cropped: bool = False) -> VelocityField:
    """RMS velocities, or ``interval`` velocities, in two-way time.

    A table has time and velocity, after a CDP or an inline and a crossline if it holds several functions.
    Headings may give another order. The units are found from the headings and the values.

    Parameters
    ----------
    source : str or Path
        A file, or an address such as ``od://SURVEY/NAME``.
    interval : bool
        Whether they are interval velocities.
    cropped : bool
        Whether a cube of interval velocities may start late, which rules out angles of incidence.

    Returns
    -------
    VelocityField
        In m/s.
    """
    if is_address(source) or not is_text(existing_file(source)):
        return velocity_field(open_volume(source), interval=interval, cropped=cropped)
    table = read_table(source)
    name, columns = Path(source).name, _columns(table)
    values = {role: table.values[:, column] for role, column in columns.items()}
    label = units.recognise(table.headings[columns["time"]].unit, units.TIME)
    seconds = label.factor if label else 1e-3 if np.nanmax(values["time"]) > 20 else 1.0
    scale = _to_si(values["velocity"], table.headings[columns["velocity"]].unit, name)
    places = values.get("inline", 1), values.get("crossline", 1)
    return VelocityField.from_picks(
        values["time"] * seconds, values["velocity"] * scale, *places, interval=interval, name=name
    )


def velocity_field(volume: Volume, *, interval: bool, cropped: bool) -> VelocityField:
    """The velocities of a volume, whose unit is found from its values."""
    rows = np.unique(np.linspace(0, len(volume.geometry) - 1, 50).astype(np.int64))
    return VelocityField(volume, interval, _to_si(volume.read(rows), "", volume.name), cropped)


def _columns(table: Table) -> dict[str, int]:
    named = {
        role: found[0]
        for role, pattern in _COLUMNS.items()
        if (found := [k for k, heading in enumerate(table.headings) if re.fullmatch(pattern, heading.key)])
    }
    if {"time", "velocity"} <= named.keys():
        return named
    width = table.values.shape[1]
    if table.named or not 2 <= width <= 4:
        raise InputError(
            f"{table.source} needs columns of two-way time and velocity, after a CDP or an inline and a "
            "crossline if it holds several functions. Head them Inline, Crossline, TWT and Velocity."
        )
    return {role: k for k, role in enumerate(("inline", "crossline", "time", "velocity")[-width:])}


def _to_si(values: Array, label: str, name: str) -> float:
    if not (values > 0).any():
        raise InputError(f"{name} holds no velocities.")
    fix = "Export it in m/s."
    return units.settle(
        values, label, units.VELOCITY, _TYPICAL, what=name, fix=fix, prefer=units.VELOCITY[0]
    )[0].factor
