"""The path that a reflection draws on the crossplot of intercept and gradient (Mahob and Castagna, 2003)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.errors import InputError
from lithoscope.records import record


@record
class Polarization:
    """The path of a reflection on the crossplot, in the shape of the samples.

    Attributes
    ----------
    angle, difference : ndarray
        Its long axis, and the turn of that from the background, in degrees within ±90.
    strength : ndarray
        The distance from the origin at the least intercept, plus that at the greatest.
    r_squared : ndarray
        How nearly the path is a line, and so how far the rest can be trusted.

    References
    ----------
    Mahob and Castagna (2003).
    """

    angle: Array
    difference: Array
    strength: Array
    r_squared: Array

    @property
    def product(self) -> Array:
        return self.strength * self.difference


def polarization(
    intercept: ArrayLike, gradient: ArrayLike, half_window: int, background_angle: ArrayLike = -45.0
) -> Polarization:
    """Polarization within ``half_window`` samples of each, along the last axis. Half a period to one suits.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    half_window : int
        In samples.
    background_angle : array_like
        In degrees.

    Returns
    -------
    Polarization
        The attributes at each sample.

    References
    ----------
    Mahob and Castagna (2003).
    """
    if half_window < 1:
        raise InputError("The window of polarization must hold at least three samples. Lengthen it.")
    r0, g = np.broadcast_arrays(*floats(intercept, gradient))
    live = np.isfinite(r0 + g)

    def windows(values: ArrayLike, fill: float = 0.0) -> Array:
        margins = [(0, 0)] * (live.ndim - 1) + [(half_window, half_window)]
        padded = np.pad(np.where(live, values, fill), margins, constant_values=fill)
        return sliding_window_view(padded, 2 * half_window + 1, axis=-1)

    x, y = windows(r0), windows(g)
    xx, yy, xy = (np.einsum("...k,...k->...", a, b) for a, b in ((x, x), (y, y), (x, y)))
    angle = np.where(live & (xx + yy > 0), np.degrees(np.arctan2(2 * xy, xx - yy)) / 2, np.nan)
    ends = np.stack([windows(r0, np.inf).argmin(axis=-1), windows(r0, -np.inf).argmax(axis=-1)], axis=-1)
    strength = np.take_along_axis(windows(np.hypot(r0, g)), ends, axis=-1).sum(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        count, sx, sy = windows(1.0).sum(axis=-1), x.sum(axis=-1), y.sum(axis=-1)
        r_squared = (count * xy - sx * sy) ** 2 / ((count * xx - sx**2) * (count * yy - sy**2))
    return Polarization(
        angle,
        (angle - np.asarray(background_angle) + 90) % 180 - 90,
        np.where(live, strength, np.nan),
        np.where(live & np.isfinite(r_squared), r_squared, np.nan),
    )
