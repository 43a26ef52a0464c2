"""Velocity fields: a volume, or a table of picks."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Volume
from lithoscope.data.units import TIME, VELOCITY, settle
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import split_name, table_of_well
from lithoscope.formats.resolver import LINES, Column, Found, Resolver, holds
from lithoscope.formats.signatures import format_of
from lithoscope.formats.sources import is_address, open_volume, scheme_of
from lithoscope.gathers.velocity import VelocityField

_TYPICAL = (1300.0, 5500.0)
_WATER_FT_S = 4700.0
"""A field that starts at the surface and is nowhere slower than this is in ft/s, however slow it is in that unit."""
_TIME = Column("time", "time", ("twt", "time", "owt", "z"), TIME)
_OTHER_POSITIONS = ("x", "y", "shotpoint", "line")
_KINDS = {False: r"rms|nmo|stk|stack", True: r"int"}


def read_velocity(
    source: str | Path,
    *,
    interval: bool = False,
    cropped: bool = False,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
) -> VelocityField:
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
    columns : Mapping[str, str or int], optional
        The heading, or the number from 1, of ``time``, ``velocity``, ``inline`` or ``crossline``.
    units : Mapping[str, str], optional
        The unit of ``time`` or of ``velocity``.

    Returns
    -------
    VelocityField
        In m/s.
    """
    if is_address(source) or format_of(split_name(source)[0]) in ("segy", "zgy"):
        return velocity_field(open_volume(source), interval=interval, cropped=cropped)
    table = table_of_well(source, None, lambda table: holds(table, _TIME))
    speed = Column("velocity", "velocity", ("velocity",), VELOCITY)
    resolver = Resolver(table, Choices.of(columns, units), (_TIME, speed, *LINES))
    time, velocity, places = _columns(resolver, speed, interval)
    label = resolver.unit(time)
    seconds = (label.factor if label else 1e-3 if np.nanmax(time.values) > 20 else 1.0) * (
        1 + (time.quantity == "owt")
    )
    stated = resolver.unit(velocity) if "velocity" in resolver.choices.units else None
    scale = (
        stated.factor if stated else _to_si(velocity.values, velocity.heading.unit, resolver.name, cropped)
    )
    inline, crossline = (place.values if place else 1 for place in places)
    field = VelocityField.from_picks(
        time.values * seconds,
        velocity.values * scale,
        inline,
        crossline,
        interval=interval,
        name=resolver.name,
    )
    field.volume.notes = tuple(resolver.notes)
    return field


def velocity_field(volume: Volume, *, interval: bool, cropped: bool) -> VelocityField:
    """The velocities of a volume, whose unit is found from its values."""
    asked, scheme = "interval" if interval else "RMS", scheme_of(volume.name)
    if scheme and (stated := scheme.velocity_kind(volume.name)) not in (None, asked):
        raise InputError(
            f"{volume.name} is marked as {stated} velocity, but was given as {asked}. Correct the kind, or "
            "convert the volume to interval or RMS velocity."
        )
    rows = np.unique(np.linspace(0, len(volume.geometry) - 1, 50).astype(np.int64))
    return VelocityField(volume, interval, _to_si(volume.read(rows), "", volume.name, cropped), cropped)


def _columns(resolver: Resolver, speed: Column, interval: bool) -> tuple[Found, Found, list[Found | None]]:
    table = resolver.table
    if not table.named and not resolver.choices.columns and 2 <= (width := len(table.headings)) <= 4:
        found = [resolver.take(c, k, "by its place") for k, c in enumerate((*LINES, _TIME, speed)[-width:])]
        return found[-2], found[-1], [*[None] * (4 - width), *found[:-2]]
    time, places = resolver.find(_TIME), list(map(resolver.find, LINES))
    speeds = {
        k: table.headings[k] for k in resolver.unused() if table.headings[k].meaning.quantity == "velocity"
    }
    asked = [k for k, heading in speeds.items() if re.search(_KINDS[interval], heading.key)]
    velocity = (
        resolver.take(speed, asked[0], "by its heading")
        if len(asked) == 1 and "velocity" not in resolver.choices.columns
        else resolver.find(speed)
    )
    if not time or not velocity:
        raise InputError(
            f"{table.source} needs columns of two-way time and velocity, after a CDP or an inline and a "
            "crossline if it holds several functions. Add the headings Inline, Crossline, TWT and Velocity."
        )
    for k in resolver.unused() if not any(places) else ():
        if table.headings[k].meaning.quantity in _OTHER_POSITIONS and np.nanstd(resolver.values(k)) > 1e-3:
            raise InputError(
                f"{table.source} locates its velocity functions by {table.headings[k]}, but they need a CDP, or "
                "an inline and a crossline. Export them with those."
            )
    if (
        not asked
        and "velocity" not in resolver.choices.columns
        and re.search(_KINDS[not interval], velocity.heading.key)
    ):
        kinds = ("RMS", "interval")
        raise InputError(
            f"{table.source}: {velocity.heading} is labelled as {kinds[not interval]} velocity, but was given as "
            f"{kinds[interval]}. Correct the kind. Or is the heading wrong? "
            f"{resolver.answer('column', 'velocity', 'NAME')}"
        )
    return time, velocity, places


def _to_si(values: Array, label: str, name: str, cropped: bool) -> float:
    if not (values > 0).any():
        raise InputError(f"{name} holds no velocities.")
    fix, (metres, _, feet) = "Export it in m/s.", VELOCITY
    likelier = feet if not cropped and values[values > 0].min() > _WATER_FT_S else metres
    return settle(values, label, VELOCITY, _TYPICAL, what=name, fix=fix, prefer=likelier)[0].factor
