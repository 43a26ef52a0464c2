"""Ordinary kriging of a few wells' values over the map."""

import numpy as np

from lithoscope.arrays import Array

_NUGGET = 1e-5


def krige(wells: Array, places: Array, correlation_range: float) -> tuple[Array, Array]:
    """Weights ``[place, well]``, and the variance as a share of the sill. Positions are ``[..., 2]``.

    The covariance is exponential, so the surface passes through the wells and does not overshoot between them.
    """

    def covariance(points: Array) -> Array:
        offsets = points[:, None] - wells
        return np.exp(-np.hypot(offsets[..., 0], offsets[..., 1]) / correlation_range)

    system = np.pad(covariance(wells) + _NUGGET * np.eye(len(wells)), (0, 1), constant_values=1)
    system[-1, -1] = 0
    target = np.column_stack([covariance(places), np.ones(len(places))])
    weights = target @ np.linalg.inv(system)
    return weights[:, :-1], np.maximum(1 - (weights * target).sum(axis=1), 0)
