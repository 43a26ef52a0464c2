"""Sums over many normal distributions of two variables, tabulated once and then interpolated."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.errors import InputError
from lithoscope.records import record

_POINTS_A_DEVIATION = 4
_FEWEST_A_DEVIATION = 3
_MOST_POINTS = 1_000_000
_RADIUS = 6.0
"""Deviations beyond which a node adds nothing. Its likelihood there is below two millionths of a solution's."""


@record
class Lattice:
    """Points ``shape`` in the plane of the data. A position on it is ``data @ basis - origin``."""

    basis: Array
    origin: Array
    shape: tuple[int, int]

    @classmethod
    def around(cls, clouds: Sequence[tuple[Array, Array]], limit: float) -> "Lattice":
        """A lattice that resolves the narrowest normal, and reaches past the squared distance ``limit`` of all.

        Each cloud is centres ``[node, 2]`` and inverse covariances ``[node, 2, 2]``.
        """
        centres, precisions = (np.concatenate(part) for part in zip(*clouds, strict=True))
        whitening = np.linalg.cholesky(precisions.mean(axis=0))
        a, b, c = _coefficients(precisions, whitening).T
        reach = (np.sqrt(limit) + 1) * np.sqrt(np.column_stack([c, a]) / (a * c - b**2)[:, None])
        low, high = (centres @ whitening - reach).min(axis=0), (centres @ whitening + reach).max(axis=0)
        narrowest = np.sqrt([a.max(), c.max()])
        points = min(_POINTS_A_DEVIATION, np.sqrt(_MOST_POINTS / np.prod((high - low) * narrowest)))
        if points < _FEWEST_A_DEVIATION:
            raise InputError(
                "The data's errors are too small beside the range of the rock models to be tabulated. "
                "Raise the errors, or narrow the ranges of porosity and clay."
            )
        scale = points * narrowest
        rows, columns = np.ceil((high - low) * scale).astype(int) + 1
        return cls(whitening * scale, low * scale, (int(rows), int(columns)))

    def spread(self, centres: Array, precisions: Array, terms: Array, sets: Array) -> tuple[Array, Array]:
        """At each point, Σ term × exp(-d²/2) ``[term, point]``, and the largest exp(-d²/2) of each set of nodes."""
        positions = centres @ self.basis - self.origin
        # Nodes in order of position keep the rows that they add to in the cache.
        order = np.argsort(positions[:, 0].astype(int) * self.shape[1] + positions[:, 1])
        sums, best = np.zeros((len(terms), *self.shape)), np.zeros((len(sets), *self.shape))
        shapes = _coefficients(precisions, self.basis)
        _spread(positions[order], shapes[order], terms.T[order], sets.T[order], sums, best)
        return sums.reshape(len(terms), -1), best.reshape(len(sets), -1)


class Table:
    """Quantities ``[quantity, point]`` on a lattice, read bilinearly. Beyond the lattice its edge continues."""

    def __init__(self, lattice: Lattice, quantities: Array) -> None:
        self._lattice = lattice
        self._values = np.ascontiguousarray(quantities.T.reshape(*lattice.shape, -1), dtype=np.float32)

    def read(self, first: Array, second: Array) -> Array:
        """``[quantity, sample]`` as float32, NaN where either datum is not finite."""
        results = np.empty((self._values.shape[2], len(first)), dtype=np.float32)
        first, second = (np.ascontiguousarray(each, dtype=np.float32) for each in (first, second))
        _interpolate(self._values, self._lattice.basis, self._lattice.origin, first, second, results)
        return results


def _coefficients(precisions: Array, basis: Array) -> Array:
    """a, b and c ``[node, 3]`` of d² = a u² + 2 b u v + c v², where (u, v) is ``data @ basis``."""
    back = np.linalg.inv(basis)
    products = np.array([np.outer(back[i], back[j]).ravel() for i, j in ((0, 0), (0, 1), (1, 1))])
    return precisions.reshape(-1, 4) @ products.T


@kernel
def _spread(positions: Array, shapes: Array, terms: Array, sets: Array, sums: Array, best: Array) -> None:
    rows, columns = sums.shape[1:]
    line = np.empty(columns)
    for node in range(len(positions)):
        a, b, c = shapes[node, 0], shapes[node, 1], shapes[node, 2]
        x, y = positions[node, 0], positions[node, 1]
        across = a - b * b / c
        height, curvature = _RADIUS / np.sqrt(across), np.exp(-c)
        for row in range(max(0, int(np.ceil(x - height))), min(rows, int(x + height) + 1)):
            centre, nearest = y - b / c * (row - x), across * (row - x) ** 2
            width = np.sqrt(max(_RADIUS**2 - nearest, 0.0) / c)
            start = max(0, int(np.ceil(centre - width)))
            count = min(columns, int(centre + width) + 1) - start
            # Along a row each value of a normal is the last times a ratio, which shrinks by a constant factor.
            value = np.exp(-0.5 * (nearest + c * (start - centre) ** 2))
            ratio = np.exp(-c * (start - centre + 0.5))
            for k in range(count):
                line[k] = value
                value *= ratio
                ratio *= curvature
            for term in range(terms.shape[1]):
                weight, total = terms[node, term], sums[term, row, start:]
                if weight != 0:
                    for k in range(count):
                        total[k] += weight * line[k]
            for member in range(sets.shape[1]):
                if sets[node, member]:
                    largest = best[member, row, start:]
                    for k in range(count):
                        largest[k] = line[k] if line[k] > largest[k] else largest[k]


@kernel
def _interpolate(
    values: Array, basis: Array, origin: Array, first: Array, second: Array, results: Array
) -> None:
    rows, columns, count = values.shape
    for sample in range(len(first)):
        x = first[sample] * basis[0, 0] + second[sample] * basis[1, 0] - origin[0]
        y = first[sample] * basis[0, 1] + second[sample] * basis[1, 1] - origin[1]
        if not (np.isfinite(x) and np.isfinite(y)):
            results[:, sample] = np.nan
            continue
        x, y = min(max(x, 0.0), rows - 1.001), min(max(y, 0.0), columns - 1.001)
        i, j = int(x), int(y)
        u, v = np.float32(x - i), np.float32(y - j)
        for k in range(count):
            near = values[i, j, k] + v * (values[i, j + 1, k] - values[i, j, k])
            far = values[i + 1, j, k] + v * (values[i + 1, j + 1, k] - values[i + 1, j, k])
            results[k, sample] = near + u * (far - near)
