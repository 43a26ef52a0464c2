"""Variograms of gridded values: measured, and fitted by a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError, suggestion
from lithoscope.statistics.checks import require

Shape = Literal["spherical", "exponential", "gaussian"]
_CORRELATIONS = {
    "spherical": lambda h: np.where(h < 1, 1 - 1.5 * h + 0.5 * h**3, 0.0),
    "exponential": lambda h: np.exp(-3 * h),
    "gaussian": lambda h: np.exp(-3 * h**2),
}


def semivariance(values: ArrayLike, axis: int = -1, lags: int | None = None) -> Array:
    """γ(h) = ½ mean (z(x + h) − z(x))² along one axis of a grid, for h from 1 to ``lags`` cells.

    NaN is left out. ``lags`` is half the axis unless given.

    Parameters
    ----------
    values : array_like
        A grid in any unit, with NaN for gaps.
    axis : int
        The one to measure along.
    lags : int, optional
        How many, in cells.

    Returns
    -------
    ndarray
        ``[lag]``, in the square of the values' unit.

    References
    ----------
    Deutsch and Journel (1998).
    """
    z = np.moveaxis(np.asarray(values, dtype=float), axis, 0)
    result = np.full(min(len(z) // 2 if lags is None else lags, len(z) - 1), np.nan)
    for lag in range(1, len(result) + 1):
        squares = (z[lag:] - z[:-lag]) ** 2
        if pairs := np.isfinite(squares).sum():
            result[lag - 1] = 0.5 * np.nansum(squares) / pairs
    return result


@dataclass(frozen=True)
class Variogram:
    """γ = sill · (1 − (1 − nugget) ρ(h)), where h is the lag measured in the ``ranges`` along each axis.

    The spherical ρ is 1 − 1.5h + 0.5h³ up to h = 1. The other shapes fall to 5% there. ``nugget`` is a share of
    the sill. ``reached`` is false where a fitted range lies beyond the lags measured, so is a guess.

    Attributes
    ----------
    ranges : tuple[float, ...]
        One for each axis, in cells or any unit.
    sill : float
        The variance.
    nugget : float
        From 0 to 1.
    shape : Shape
        Of the curve.
    reached : bool
        Whether the data reach the ranges.

    References
    ----------
    Deutsch and Journel (1998).
    """

    ranges: tuple[float, ...]
    sill: float = 1.0
    nugget: float = 0.0
    shape: Shape = "spherical"
    reached: bool = True

    def __post_init__(self) -> None:
        if self.shape not in _CORRELATIONS:
            raise InputError(f"A variogram cannot be '{self.shape}'. {suggestion(self.shape, _CORRELATIONS)}")
        require(
            self.ranges and all(0 < x < np.inf for x in (*self.ranges, self.sill)) and 0 <= self.nugget < 1,
            "A variogram needs positive ranges and sill, and a nugget from 0 to below 1.",
        )

    @classmethod
    def fit(
        cls, values: ArrayLike, spacing: Sequence[float] | None = None, shape: Shape = "spherical"
    ) -> "Variogram":
        """Least squares on the semivariances along every axis, short lags counting most.

        Ranges are in cells, or in the units of ``spacing``. Flatten a cube along its layers first. For a
        facies, give its indicator: 1 where it is, 0 where it is not.

        Parameters
        ----------
        values : array_like
            A grid in any unit, with NaN for gaps.
        spacing : Sequence[float], optional
            The size of a cell along each axis.
        shape : Shape
            Of the curve.

        Returns
        -------
        Variogram
            The fitted model.
        """
        from scipy.optimize import least_squares

        grid = np.asarray(values, dtype=float)
        require(np.isfinite(grid).sum() > 3 and np.nanvar(grid) > 0, "A variogram needs values that vary.")
        variance = float(np.nanvar(grid))
        measured = [semivariance(grid, axis, min(n // 2, 60)) / variance for axis, n in enumerate(grid.shape)]
        longest = np.array([max(len(each), 1) for each in measured], dtype=float)
        correlation = _CORRELATIONS[cls((1.0,), shape=shape).shape]

        def misfit(x: Array) -> Array:
            parts = []
            for gamma, reach in zip(measured, x[2:], strict=True):
                lags = np.arange(1, len(gamma) + 1)
                parts.append((x[0] * (1 - (1 - x[1]) * correlation(lags / reach)) - gamma) / np.sqrt(lags))
            return np.nan_to_num(np.concatenate(parts))

        lower, upper = [0.5, 0.0, *(0.4 + 0 * longest)], [1.5, 0.95, *(10 * longest)]
        sill, nugget, *ranges = least_squares(misfit, [1.0, 0.05, *(longest / 2)], bounds=(lower, upper)).x
        scaled = np.array(ranges) * (1.0 if spacing is None else np.asarray(spacing))
        return cls(
            tuple(scaled.tolist()),
            float(sill * variance),
            float(nugget),
            shape,
            bool((ranges <= longest).all()),
        )

    def correlation(self, lags: ArrayLike) -> Array:
        """The correlation at lags ``[..., axis]``.

        Parameters
        ----------
        lags : array_like
            ``[..., axis]``, in the unit of the ranges.

        Returns
        -------
        ndarray
            From 0 to 1.
        """
        h = np.linalg.norm(np.asarray(lags, dtype=float) / self.ranges, axis=-1)
        return np.where(h > 0, (1 - self.nugget) * _CORRELATIONS[self.shape](h), 1.0)

    def __call__(self, lags: ArrayLike) -> Array:
        """γ at lags ``[..., axis]``."""
        return self.sill * (1 - self.correlation(lags))
