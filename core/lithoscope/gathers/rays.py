"""Angles of incidence from offsets, by tracing rays through flat layers."""

import math

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.compiled import kernel
from lithoscope.data.plausibility import TIME, VELOCITY, units
from lithoscope.errors import InputError

_RAYS = 128


@units(times=TIME, interval_velocity=VELOCITY)
def ray_angles(offsets: ArrayLike, times: ArrayLike, interval_velocity: ArrayLike) -> Array:
    """The angle at which the ray of each offset meets the base of each flat, isotropic layer.

    A ray of slowness p reaches the offset x = Σ p V² Δt / √(1 − p²V²), and sin θ = pV by Snell's law. Unlike
    ``incidence_angles``, this holds at long offsets and beneath fast layers.

    Parameters
    ----------
    offsets : array_like
        In m, ``[..., offset]``.
    times : array_like
        Vertical two-way times to the base of each layer, in s, ``[layer]``. The first layer starts at time zero.
    interval_velocity : array_like
        In m/s, ``[..., layer]``.

    Returns
    -------
    ndarray
        In degrees, ``[..., offset, layer]``. NaN from an undefined velocity down.

    References
    ----------
    Aki and Richards (1980).

    Examples
    --------
    >>> from lithoscope import gathers
    >>> gathers.ray_angles([1861.8], [1.0, 1.6667], [2000, 3000]).round(1)  # Two layers of 1,000 m.
    array([[43., 30.]])
    """
    x, t, v = (np.atleast_1d(values) for values in floats(offsets, times, interval_velocity))
    legs = np.diff(t, prepend=0.0) if t.ndim == 1 else np.empty(0)
    if not (len(legs) == v.shape[-1] and (legs > 0).all()):
        raise InputError("times must increase from above zero, with one for each interval velocity.")
    shape = np.broadcast_shapes(x.shape[:-1], v.shape[:-1])
    x, v = (
        np.broadcast_to(a, (*shape, a.shape[-1])).reshape(math.prod(shape), a.shape[-1]).copy()
        for a in (x, v)
    )
    sines = np.full((*x.shape, len(t)), np.nan)
    _trace(x, legs, v, sines)
    return np.degrees(np.arcsin(sines)).reshape(*shape, *sines.shape[1:])


@kernel
def _trace(offsets: Array, legs: Array, velocities: Array, sines: Array) -> None:
    """Shoots a fan of rays down, and at each layer reads every offset's p² between its two nearest rays.

    It is read against u = x² / (x² + t² Vrms²), in which it is linear for one velocity, and nearly so for any.
    """
    x, u = np.empty(_RAYS), np.empty(_RAYS + 1)
    for place, velocity in enumerate(velocities):
        fan = np.linspace(0, 1 / velocity[0], _RAYS)
        x[:], time, integral, fastest = 0.0, 0.0, 0.0, 0.0
        nearer = np.zeros(offsets.shape[1], dtype=np.int64)
        for layer, v in enumerate(velocity):
            if not 0 < v < np.inf:
                break
            time, integral, fastest = time + legs[layer], integral + v * v * legs[layer], max(fastest, v)
            rays = int(np.searchsorted(fan, (1 - 1e-9) / fastest))
            for k in range(rays):
                x[k] += fan[k] * v * v * legs[layer] / math.sqrt(1 - (fan[k] * v) ** 2)
                u[k] = x[k] ** 2 / (x[k] ** 2 + time * integral)
            u[rays] = 1.0  # The ray that grazes the fastest layer goes on for ever.
            for j, offset in enumerate(offsets[place]):
                wanted, k = offset**2 / (offset**2 + time * integral), min(nearer[j], rays - 1)
                while k > 0 and u[k] > wanted:
                    k -= 1
                while u[k + 1] < wanted:
                    k += 1
                nearer[j], farther = k, fan[k + 1] if k + 1 < rays else 1 / fastest
                share = (wanted - u[k]) / (u[k + 1] - u[k])
                sines[place, j, layer] = v * math.sqrt(fan[k] ** 2 + share * (farther**2 - fan[k] ** 2))
