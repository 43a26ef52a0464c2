"""Compiled probabilities from two attributes, in single precision.

Samples go through in runs short enough to stay in the cache, with each facies in a row of its own, so that
every inner loop is vectorised.
"""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.statistics.classifiers.gaussian import Gaussians
from lithoscope.statistics.classifiers.kernel_density import Table

_RUN = 512
f4 = np.float32


def from_gaussians(gaussians: Gaussians, samples: Array, log_priors: Array) -> Array:
    w = gaussians.whiteners * np.sqrt(0.5)
    terms = np.column_stack(
        [gaussians.means, w[:, 0, 0], w[:, 1, 0], w[:, 1, 1], gaussians.log_peaks + log_priors]
    )
    result = np.empty((len(terms), len(samples)), dtype=f4)
    _gaussian(np.ascontiguousarray(samples).reshape(-1), terms.astype(f4), result)
    return result.T


def from_table(table: Table, samples: Array, log_priors: Array) -> Array:
    """NaN where the table has no answer."""
    result = np.empty((len(log_priors), len(samples)), dtype=f4)
    values = np.ascontiguousarray(np.moveaxis(table.values + log_priors, -1, 0), dtype=f4)
    _tabulated(np.ascontiguousarray(samples).reshape(-1), table.origin, 1 / table.step, values, result)
    return result.T


@kernel
def _gaussian(pairs: Array, terms: Array, result: Array) -> None:
    evidence, x, y = np.empty((len(terms), _RUN), f4), np.empty(_RUN, f4), np.empty(_RUN, f4)
    for start in range(0, result.shape[1], _RUN):
        run = pairs[2 * start : 2 * (start + _RUN)]
        size = len(run) // 2
        for n in range(size):
            x[n], y[n] = run[2 * n], run[2 * n + 1]
        for k in range(len(terms)):
            x0, y0, a, b, c, peak = terms[k]
            row = evidence[k]
            for n in range(size):
                u, v = a * (x[n] - x0), b * (x[n] - x0) + c * (y[n] - y0)
                row[n] = peak - u * u - v * v
        _softmax(evidence, x, y, result, start, size)


@kernel
def _tabulated(pairs: Array, origin: Array, density: Array, values: Array, result: Array) -> None:
    count, rows, columns = values.shape
    evidence, u, v = np.empty((count, _RUN), f4), np.empty(_RUN, f4), np.empty(_RUN, f4)
    cell, one, below = np.empty(_RUN, np.uint32), np.uint32(1), np.uint32(columns)
    x0, y0, dx, dy = origin[0], origin[1], density[0], density[1]
    for start in range(0, result.shape[1], _RUN):
        run = pairs[2 * start : 2 * (start + _RUN)]
        size = len(run) // 2
        for n in range(size):
            x, y = (run[2 * n] - x0) * dx, (run[2 * n + 1] - y0) * dy
            inside = (x >= 0) & (x < rows - 1) & (y >= 0) & (y < columns - 1)
            i, j = np.int32(x if inside else 0.0), np.int32(y if inside else 0.0)
            cell[n], u[n], v[n] = i * columns + j, x - i if inside else np.nan, y - j
        for k in range(count):
            t, row = values[k].reshape(-1), evidence[k]
            for n in range(size):
                first, second = cell[n], cell[n] + below
                upper = t[first] + v[n] * (t[first + one] - t[first])
                lower = t[second] + v[n] * (t[second + one] - t[second])
                row[n] = upper + u[n] * (lower - upper)
        _softmax(evidence, u, v, result, start, size)


@kernel
def _softmax(evidence: Array, most: Array, total: Array, result: Array, start: int, size: int) -> None:
    for n in range(size):
        most[n], total[n] = evidence[0, n], 0
    for k in range(1, len(evidence)):
        row = evidence[k]
        for n in range(size):
            most[n] = row[n] if row[n] > most[n] else most[n]
    for k in range(len(evidence)):
        row = evidence[k]
        for n in range(size):
            # exp(x) as the 32nd power of a series in x/32, which vectorises where the library's exp does not.
            x = row[n] - most[n]
            x = (f4(-32) if x < f4(-32) else x) * f4(1 / 32)
            e = f4(1 / 120) + x * (f4(1 / 720) + x * f4(1 / 5040))
            e = f4(1) + x * (f4(1) + x * (f4(1 / 2) + x * (f4(1 / 6) + x * (f4(1 / 24) + x * e))))
            for _ in range(5):
                e *= e
            row[n] = e
            total[n] += e
    for k in range(len(evidence)):
        row, out = evidence[k], result[k, start : start + size]
        for n in range(size):
            out[n] = row[n] / total[n]
