"""The PP coefficient of ``exact``, compiled, for many interfaces at once."""

import cmath
import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.avo.exact import LEAST_SHEAR
from lithoscope.compiled import kernel
from lithoscope.compiled.parallel import cores

_TILE = 128
_SHARE = 200_000
"""The fewest coefficients that are worth a thread."""


def reflect(columns: list[Array], theta: Array) -> Array:
    """Coefficients ``[interface, angle]`` from six columns of properties, on all cores."""
    result = np.empty((len(columns[0]), len(theta)), dtype=complex)
    inputs = [values.view() for values in columns]
    for values in inputs:  # One type of array, so that one compilation serves every call.
        values.flags.writeable = False
    vp1, vs1, density1, vp2, vs2, density2 = inputs
    p2, q1 = np.sin(theta) ** 2, np.cos(theta)
    threads = max(1, min(cores(), result.size // _SHARE))
    step = _TILE * math.ceil(len(result) / threads / _TILE)

    def work(first: int) -> None:
        s = slice(first, first + step)
        _fill(vp1[s], vs1[s], density1[s], vp2[s], vs2[s], density2[s], p2, q1, result[s])

    with ThreadPoolExecutor(threads) as pool:
        others = pool.map(work, range(step, len(result), step))
        work(0)
        list(others)
    return result


@kernel
def _rpp(vs1: float, vs2: float, density: float, p2: float, q1: float, q2: Any, cos_s2: Any) -> Any:
    cos_s1 = math.sqrt(1 - vs1 * vs1 * p2)
    d = 2 * (density * vs2 * vs2 - vs1 * vs1)
    a, b, c = density - 1 - d * p2, density - d * p2, 1 + d * p2
    f = b * cos_s1 * vs2 + c * cos_s2 * vs1
    h = (a * vs1 - d * q2 * cos_s1) * p2
    odd, even = b * q1 * f - d * q1 * cos_s2 * h, c * q2 * f + a * vs2 * h
    return (odd - even) / (odd + even)


@kernel
def _fill(
    vp1: Array,
    vs1: Array,
    density1: Array,
    vp2: Array,
    vs2: Array,
    density2: Array,
    p2: Array,
    q1: Array,
    result: Array,
) -> None:
    """Works on a tile of interfaces in vectors of real numbers, then redoes those past critical."""
    shear1, shear2, density = np.empty(_TILE), np.empty(_TILE), np.empty(_TILE)
    slowness, real = np.empty(_TILE), np.empty(_TILE)
    for first in range(0, len(result), _TILE):
        count = min(_TILE, len(result) - first)
        for i in range(count):
            n = first + i
            sound = min(density1[n], density2[n], vp1[n], vp2[n]) > 0 and min(vs1[n], vs2[n]) >= 0
            sound = sound and 4 * vs1[n] ** 2 < 3 * vp1[n] ** 2 and 4 * vs2[n] ** 2 < 3 * vp2[n] ** 2
            shear1[i], shear2[i] = max(vs1[n] / vp1[n], LEAST_SHEAR), max(vs2[n] / vp1[n], LEAST_SHEAR)
            density[i], slowness[i] = density2[n] / density1[n], (vp1[n] / vp2[n]) ** 2 if sound else np.nan
        for j in range(len(p2)):
            p, q = p2[j], q1[j]
            for i in range(count):
                q2, cos_s2 = math.sqrt(slowness[i] - p), math.sqrt(1 - shear2[i] ** 2 * p)
                real[i] = _rpp(shear1[i], shear2[i], density[i], p, q, q2, cos_s2)
            for i in range(count):
                if slowness[i] < p and density[i] > 0:
                    decay, turn = 1j * math.sqrt(p - slowness[i]), cmath.sqrt(1 - shear2[i] ** 2 * p)
                    result[first + i, j] = _rpp(shear1[i], shear2[i], density[i], p, q, decay, turn)
                else:
                    result[first + i, j] = real[i]
