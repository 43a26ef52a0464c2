"""The best places for a vertical well."""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.data.traverse import is_line
from lithoscope.errors import InputError
from lithoscope.properties.thickness import NetThickness
from lithoscope.prospects.uncertainty import Range

_NOMINAL_BIN = 25.0
"""Metres between traces, where the seismic has no coordinates."""
_RIM_SHARE = 8
"""The rim of a survey takes at most one line in so many from each side."""


@dataclass(frozen=True)
class Location:
    """A place to drill.

    Attributes
    ----------
    inline, crossline : int
        Line numbers.
    chance : float
        The chance that net pay reaches the cut-off of the maps.
    pay : Range
        Net thickness, in m.
    """

    inline: int
    crossline: int
    chance: float
    pay: Range


def best_locations(
    maps: NetThickness, geometry: Geometry, count: int = 5, *, spacing: float = 250.0, wells: ArrayLike = ()
) -> tuple[Location, ...]:
    """Rank drilling locations by the chance of exceeding the pay cut-off, to the nearest 5%, then by thickness.

    Each is judged by the mean of the nine traces around it, since a lone good trace is more often noise than
    rock, and no well hits one exactly. The rim of a 3D survey, where the image is poorest, is passed over.

    Parameters
    ----------
    maps : NetThickness
        From ``properties.thickness_maps``.
    geometry : Geometry
        Where their traces stand.
    count : int
        How many to give at most.
    spacing : float
        The least distance from each other and from wells, in m. Half of it is kept from the edge of the survey, as
        far as its size allows. Without coordinates, traces count as 25 m apart.
    wells : array_like
        Inline and crossline of the existing wells, ``[well, 2]``.

    Returns
    -------
    tuple of Location
        The best first. None has less than a 5% chance.
    """
    if not spacing >= 0 or len(maps.mean) != len(geometry):
        raise InputError("Give maps of every trace of the geometry, and a spacing that is not negative.")
    total, live = np.zeros((2, len(geometry))), np.zeros(len(geometry))
    values = np.array([maps.chance, maps.mean])
    for i, j in np.ndindex(3, 3):
        rows = geometry.rows(
            geometry.inline + (i - 1) * geometry.steps[0], geometry.crossline + (j - 1) * geometry.steps[1]
        )
        known = (rows >= 0) & np.isfinite(maps.mean[rows])
        total, live = total + np.where(known, values[:, rows], 0), live + known
    chance, mean = total / np.maximum(live, 1)
    order = np.lexsort((geometry.crossline, geometry.inline, -mean, -np.rint(20 * chance)))
    order = order[maps.chance[order] >= 0.05]

    metres = np.array(geometry.line_spacing) * (_NOMINAL_BIN if geometry.transform is None else 1)
    places = np.column_stack([geometry.inline, geometry.crossline]) * metres
    order = order[_interior(geometry, spacing / 2 / metres)[order]]
    for well in np.reshape(wells, (-1, 2)):
        order = order[np.hypot(*(places[order] - well * metres).T) >= spacing]
    found: list[Location] = []
    while len(order) and len(found) < count:
        best, order = order[0], order[1:]
        pay = Range(*(float(each[best]) for each in (maps.p90, maps.p50, maps.p10, maps.mean)))
        found.append(
            Location(int(geometry.inline[best]), int(geometry.crossline[best]), float(maps.chance[best]), pay)
        )
        order = order[np.hypot(*(places[order] - places[best]).T) >= spacing]
    return tuple(found)


def _interior(geometry: Geometry, margin: Array) -> Array:
    """Which traces have others all round them at a margin in inlines and crosslines. All do, if none does."""
    inside = np.full(len(geometry), not is_line(geometry))
    most = np.array([len(geometry.inlines), len(geometry.crosslines)]) // _RIM_SHARE
    down, across = (
        np.maximum(np.minimum(np.rint(margin / geometry.steps), most), 1).astype(int) * geometry.steps
    )
    for i, j in np.ndindex(3, 3):
        inside &= geometry.rows(geometry.inline + (i - 1) * down, geometry.crossline + (j - 1) * across) >= 0
    return inside | ~inside.any()
