"""Angle stacks and angle gathers, from gathers whose every sample has an angle."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.compiled import kernel
from lithoscope.errors import InputError

_LEEWAY = 1.0
"""How many degrees beyond its live traces a gather is still taken to speak for."""


def check_ranges(ranges: Sequence[Sequence[float]]) -> Array:
    """The ranges ``[stack, 2]`` as limits from the first up to but short of the second. The last end counts."""
    if not len(ranges) or any(len(pair) != 2 or not 0 <= pair[0] < pair[1] <= 70 for pair in ranges):
        raise InputError(
            "A range of angles is two increasing numbers from 0 to 70 degrees, such as 5 and 15."
        )
    limits = np.array(ranges, dtype=float)
    limits[limits[:, 1] == limits.max(), 1] += 2e-4
    return limits - 1e-4


def mean_angle(angles: ArrayLike) -> float:
    """The angle whose sin² is the mean of these, at which their stack lies on a two-term curve.

    Parameters
    ----------
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.

    Returns
    -------
    float
        In degrees.
    """
    return float(np.degrees(np.arcsin(np.sqrt(np.mean(np.sin(np.radians(np.asarray(angles))) ** 2)))))


def angle_stacks(
    gathers: Array, angles: ArrayLike, ranges: Sequence[Sequence[float]], centres: Sequence[float]
) -> Array:
    """Stacks ``[..., stack, sample]`` of gathers ``[..., trace, sample]``, with which ``angles`` broadcast.

    A stack is the mean of the live samples in its range, in degrees. Mutes and uneven offsets move the mean
    angle of those samples, which would pass for AVO, so the gather's own gradient carries the mean back to the
    stack's angle in ``centres``. A stack is NaN where the live traces do not reach that angle.

    Parameters
    ----------
    gathers : ndarray
        ``[..., trace, sample]``, with NaN where muted.
    angles : array_like
        Of each sample, in degrees.
    ranges : Sequence[Sequence[float]]
        The first and last angle of each stack, in degrees.
    centres : Sequence[float]
        The angle of each stack, in degrees.

    Returns
    -------
    ndarray
        ``[..., stack, sample]``.
    """
    limits, middle = check_ranges(ranges), np.asarray(centres, dtype=float)
    reach = np.column_stack([limits, middle, np.maximum(middle - _LEEWAY, 0), middle + _LEEWAY])
    reach = np.sign(reach) * np.sin(np.radians(reach)) ** 2
    traces, sin2 = _rows(gathers, np.sin(np.radians(np.asarray(angles, dtype=float))) ** 2)
    return _stack(traces, sin2, reach).reshape(*gathers.shape[:-2], len(middle), -1)


def angle_gathers(gathers: Array, angles: ArrayLike, onto: ArrayLike) -> Array:
    """Gathers ``[..., trace, sample]``, near traces first, interpolated in sin² to the increasing angles
    ``onto``.

    Parameters
    ----------
    gathers : ndarray
        ``[..., trace, sample]``, with NaN where muted.
    angles : array_like
        Of each sample, in degrees.
    onto : array_like
        In degrees.

    Returns
    -------
    ndarray
        ``[..., angle, sample]``.
    """
    wanted = np.sin(np.radians(np.asarray(onto, dtype=float))) ** 2
    traces, sin2 = _rows(gathers, np.sin(np.radians(np.asarray(angles, dtype=float))) ** 2)
    return _regrid(traces, sin2, wanted).reshape(*gathers.shape[:-2], len(wanted), -1)


def _rows(gathers: Array, sin2: Array) -> tuple[Array, Array]:
    shape = (-1, *gathers.shape[-2:])
    traces = np.ascontiguousarray(gathers, dtype=np.float32).reshape(shape)
    return traces, np.broadcast_to(sin2, gathers.shape).copy().reshape(shape)


@kernel
def _stack(gathers: Array, sin2: Array, reach: Array) -> Array:
    """Each row of ``reach`` is sin² of a stack's limits, of its angle, and of that angle less and plus leeway."""
    count, fold, samples = gathers.shape
    result = np.full((count, len(reach), samples), np.nan, dtype=np.float32)
    first, last = reach[:, 0].min(), reach[:, 1].max()
    x, y = np.empty(fold), np.empty(fold)
    for gather in range(count):
        for sample in range(samples):
            n, sx, sxx, sy, sxy, nearest, farthest = 0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0
            for trace in range(fold):
                a, b = sin2[gather, trace, sample], gathers[gather, trace, sample]
                if first <= a < last and b == b:
                    x[n], y[n] = a, b
                    n, sx, sxx, sy, sxy = n + 1, sx + a, sxx + a * a, sy + b, sxy + a * b
                    nearest, farthest = min(nearest, a), max(farthest, a)
            gradient = (n * sxy - sx * sy) / (n * sxx - sx * sx) if farthest - nearest > 0.005 else 0.0
            for k in range(len(reach)):
                total, used = 0.0, 0
                for j in range(n):
                    if reach[k, 0] <= x[j] < reach[k, 1]:
                        total, used = total + y[j] + gradient * (reach[k, 2] - x[j]), used + 1
                if used and farthest >= reach[k, 3] and nearest <= reach[k, 4]:
                    result[gather, k, sample] = total / used
    return result


@kernel
def _regrid(gathers: Array, sin2: Array, wanted: Array) -> Array:
    count, fold, samples = gathers.shape
    result = np.full((count, len(wanted), samples), np.nan, dtype=np.float32)
    for gather in range(count):
        for sample in range(samples):
            k, before, earlier = 0, np.nan, np.nan
            for trace in range(fold):
                x, y = sin2[gather, trace, sample], gathers[gather, trace, sample]
                if x != x or y != y:
                    continue
                while k < len(wanted) and wanted[k] <= x + 1e-9:
                    between = y + (earlier - y) * (x - wanted[k]) / (x - before)
                    result[gather, k, sample] = y if wanted[k] >= x - 1e-9 else between
                    k += 1
                before, earlier = x, y
    return result
