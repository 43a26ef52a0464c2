"""Deviation surveys and well tracks."""

from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units
from lithoscope.data.well import Trajectory
from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import DEPTH
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table, read_table

INCLINATION = r"inc.*|dev.*|drift|angle"
AZIMUTH = r"az.*|hazi"


def read_trajectory(path: str | Path) -> Trajectory:
    """Read measured depth with inclination and azimuth, or a track of X, Y, TVDSS and measured depth.

    Without a header, three columns are the former and four the latter. Angles are in degrees, and are turned
    into positions by minimum curvature.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    Trajectory
        In m.
    """
    if scheme := scheme_of(path):
        if stored := scheme.well(str(path), {}, {}).trajectory:
            return stored
        raise InputError(f"{path} has no track.")
    table = read_table(path)
    width = table.values.shape[1]
    survey = [table.find(pattern) for pattern in (DEPTH, INCLINATION, AZIMUTH)]
    track = [table.find(pattern) for pattern in (DEPTH, r"x|east.*", r"y|north.*", r"tvdss|z|tvd")]
    if not table.named:
        survey, track = [0, 1, 2] if width == 3 else [None], [3, 0, 1, 2] if width == 4 else [None]
    if None not in survey:
        md, inclination, azimuth = _stations(table, survey).T
        if not ((inclination >= 0) & (inclination < 180)).all():
            raise InputError(f"{path}: inclinations must lie from 0 to 180 degrees. Check the columns.")
        return _minimum_curvature(md * _metres(table, survey[0]), inclination, azimuth % 360)
    if None not in track:
        md, x, y, z = _stations(table, track).T
        md, z = md * _metres(table, track[0]), z * _metres(table, track[3]) * (1 if z[-1] > z[0] else -1)
        if (np.abs(np.diff(z)) > 1.01 * np.diff(md) + 0.1).any():
            raise InputError(f"{path}: vertical depth grows faster than measured depth. Check the columns.")
        elevation = float(md[0] - z[0])
        absolute = max(abs(x[0]), abs(y[0])) > 1e4
        subsea = table.find("tvd") != track[3]
        origin = (float(x[0]), float(y[0])) if absolute else (0.0, 0.0)
        return Trajectory(
            md,
            z + elevation,
            x - origin[0],
            y - origin[1],
            origin if absolute else None,
            elevation if subsea else None,
        )
    raise InputError(
        f"{path}: cannot tell its columns apart. Head them MD, Inclination, Azimuth, or X, Y, TVDSS, MD."
    )


def _stations(table: Table, columns: list[int | None]) -> Array:
    values = table.values[:, np.array(columns)]
    values = values[(np.isfinite(values) & (values != -999.25)).all(axis=1)]
    values = values[np.unique(values[:, 0], return_index=True)[1]]
    if len(values) < 2 or values[0, 0] < 0 or values[-1, 0] > 1e5:
        raise InputError(
            f"{table.source} needs at least two stations, at measured depths within a well's reach."
        )
    return values


def _metres(table: Table, column: int | None) -> float:
    unit = units.recognise(table.headings[column or 0].unit, units.LENGTH)
    return unit.factor if unit else 1.0


def _minimum_curvature(md: Array, inclination: Array, azimuth: Array) -> Trajectory:
    import wellpathpy

    if md[0] > 0:
        md, inclination, azimuth = (np.concatenate([[0.0], values]) for values in (md, inclination, azimuth))
    path = wellpathpy.deviation(md, inclination, azimuth).minimum_curvature()
    return Trajectory(md, path.depth, path.easting, path.northing)
