"""Indicator kriging and sequential indicator simulation on a grid, with seismic probabilities as soft data.

Facies are numbered from 0, on a grid of up to three axes that follows the layers. The Markov-Bayes model
(Zhu and Journel, 1993) ties a soft probability y to its indicator i by one number, the hardness
B = E[y | i = 1] − E[y | i = 0]: C_iy(h) = B C_i(h), and C_y(0) = |B| C_i(0), or the variance that
y is seen to have if that is more, as it is for probabilities that overstate. Only the soft datum at the
cell itself is used (collocated cokriging). All facies share the variogram, whose ranges are in cells.
"""

from collections.abc import Iterator

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.compiled import kernel
from lithoscope.statistics.checks import require
from lithoscope.statistics.geostatistics.variogram import Variogram

_NEIGHBOURS = 12
_FARTHEST = 24


def hardness(probabilities: ArrayLike, labels: ArrayLike) -> Array:
    """Each facies' B, from probabilities ``[sample, facies]`` at blind wells: 1 is as good as a well, 0
    useless.

    Parameters
    ----------
    probabilities : array_like
        ``[..., facies]``, adding to 1.
    labels : array_like
        The facies of each sample, numbered from 0, ``[sample]``.

    Returns
    -------
    ndarray
        ``[facies]``.

    References
    ----------
    Zhu and Journel (1993).
    """
    chances = np.asarray(probabilities, dtype=float)
    occurs = np.asarray(labels)[:, None] == np.arange(chances.shape[1])
    with np.errstate(invalid="ignore"):
        means = [(chances * where).sum(axis=0) / where.sum(axis=0) for where in (occurs, ~occurs)]
    return np.nan_to_num(means[0] - means[1])


def krige_indicators(
    soft: ArrayLike, known: ArrayLike, variogram: Variogram, hardness: ArrayLike | None = None
) -> Array:
    """Probabilities ``soft`` ``[*grid, facies]``, updated by the facies ``known`` in wells (-1 elsewhere).

    With a ``hardness`` this is Markov-Bayes cokriging. Without, ``soft`` is taken as the local mean of simple
    kriging, which suits a prior, or probabilities that are calibrated.

    Parameters
    ----------
    soft : array_like
        Probabilities, ``[*grid, facies]``.
    known : array_like
        The facies in wells, ``[*grid]``, with -1 elsewhere.
    variogram : Variogram
        With its ranges in cells.
    hardness : array_like, optional
        That of each facies, ``[facies]``.

    Returns
    -------
    ndarray
        ``[*grid, facies]``.

    References
    ----------
    Zhu and Journel (1993).
    """
    problem = _Problem(soft, known, variogram, hardness)
    cells = np.flatnonzero(problem.open)
    return problem.visit(cells, np.full(len(cells), np.nan))[1]


def simulate_indicators(
    soft: ArrayLike,
    variogram: Variogram,
    *,
    known: ArrayLike | None = None,
    hardness: ArrayLike | None = None,
    realisations: int = 1,
    seed: int = 0,
) -> Iterator[Array]:
    """Equally likely grids of facies that honour the wells and the variogram; -1 where ``soft`` is NaN.

    The arguments are those of ``krige_indicators``. Cells are visited at random, and each is drawn from its
    kriged probabilities and then counts as known (Deutsch and Journel, 1998).

    Parameters
    ----------
    soft : array_like
        Probabilities, ``[*grid, facies]``.
    variogram : Variogram
        With its ranges in cells.
    known : array_like, optional
        The facies in wells, ``[*grid]``, with -1 elsewhere.
    hardness : array_like, optional
        That of each facies, ``[facies]``.
    realisations : int
        How many.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    Iterator[ndarray]
        Facies numbers ``[*grid]``, one grid at a time.

    References
    ----------
    Deutsch and Journel (1998).
    """
    problem, random = _Problem(soft, known, variogram, hardness), np.random.default_rng(seed)
    cells = np.flatnonzero(problem.open)
    return (
        problem.visit(random.permutation(cells), random.random(len(cells)))[0] for _ in range(realisations)
    )


class _Problem:
    def __init__(
        self, soft: ArrayLike, known: ArrayLike | None, variogram: Variogram, hardness: ArrayLike | None
    ) -> None:
        chances = np.asarray(soft, dtype=np.float32)
        self.shape, count = chances.shape[:-1], chances.shape[-1]
        require(
            len(self.shape) == len(variogram.ranges) <= 3,
            "The grid may have up to three axes before the facies, and the variogram needs a range for each.",
        )
        facies = np.full(self.shape, -1) if known is None else np.asarray(known)
        require(
            facies.shape == self.shape and facies.dtype.kind == "i" and facies.max() < count,
            "known must have the grid's shape, and hold facies numbers or -1.",
        )
        self.soft = np.ascontiguousarray(chances.reshape(-1, count))
        live = np.isfinite(self.soft).all(axis=1)
        require(live.any(), "The probabilities are undefined everywhere.")
        self.known = np.where(live, facies.ravel(), -1).astype(np.int16)
        self.open = live & (self.known < 0)
        self.mean = self.soft[live].mean(axis=0, dtype=float)
        self.hardness = (
            np.empty(0)
            if hardness is None
            else np.clip(np.broadcast_to(np.asarray(hardness, dtype=float), count), 0, 0.999)
        )
        self.spread = self.soft[live].var(axis=0, dtype=float) / (self.mean * (1 - self.mean) + 1e-9) + 1e-9
        if hardness is not None:
            self.spread = np.maximum(self.spread, self.hardness)

        missing = 3 - len(self.shape)
        self.size = np.array((1,) * missing + self.shape)
        reach = np.minimum(np.ceil((0,) * missing + variogram.ranges), self.size - 1).astype(int)
        reach = np.minimum(reach, _FARTHEST if missing == 0 else 8 * _FARTHEST)
        lags = np.moveaxis(np.indices(tuple(4 * reach + 1)), 0, -1) - 2 * reach
        self.correlations = variogram.correlation(lags[..., missing:])
        near = (np.abs(lags) <= reach).all(axis=-1) & lags.any(axis=-1) & (self.correlations > 0.02)
        self.offsets = lags[near][np.argsort(-self.correlations[near], kind="stable")]

    def visit(self, cells: Array, draws: Array) -> tuple[Array, Array]:
        facies, chances = self.known.copy(), self.soft.copy()
        chances[facies >= 0] = np.eye(len(self.mean))[facies[facies >= 0]]
        arguments = self.size, self.offsets, self.correlations, self.soft, self.mean, self.hardness
        _visit(cells, draws, *arguments, self.spread, facies, chances)
        return facies.reshape(self.shape), chances.reshape(*self.shape, -1)


@kernel
def _visit(
    cells: Array, draws: Array, size: Array, offsets: Array, correlations: Array,
    soft: Array, mean: Array, hardness: Array, spread: Array, facies: Array, chances: Array,
) -> None:  # fmt: skip
    """Krige each cell from its nearest known ones and, unless its draw is NaN, give it a facies."""
    a, b, c = correlations.shape[0] // 2, correlations.shape[1] // 2, correlations.shape[2] // 2
    found, lag = np.empty(_NEIGHBOURS, np.int64), np.empty(_NEIGHBOURS, np.int64)
    system, weights = np.empty((_NEIGHBOURS, _NEIGHBOURS)), np.empty(_NEIGHBOURS)
    for step in range(len(cells)):
        cell, n = cells[step], 0
        i, j, k = cell // (size[1] * size[2]), cell // size[2] % size[1], cell % size[2]
        for o in range(len(offsets)):
            x, y, z = i + offsets[o, 0], j + offsets[o, 1], k + offsets[o, 2]
            other = (x * size[1] + y) * size[2] + z
            if 0 <= x < size[0] and 0 <= y < size[1] and 0 <= z < size[2] and facies[other] >= 0:
                found[n], lag[n] = other, o
                n += 1
                if n == _NEIGHBOURS:
                    break
        for p in range(n):
            x, y, z = a + offsets[lag[p], 0], b + offsets[lag[p], 1], c + offsets[lag[p], 2]
            weights[p] = correlations[x, y, z]
            for q in range(p + 1):
                system[p, q] = correlations[
                    x - offsets[lag[q], 0], y - offsets[lag[q], 1], z - offsets[lag[q], 2]
                ]
        left = max(1 - _solve(system, weights, n), 1e-6)

        total = 0.0
        for f in range(len(mean)):
            change = 0.0
            for p in range(n):
                change += weights[p] * (
                    (facies[found[p]] == f) - (mean[f] if len(hardness) else soft[found[p], f])
                )
            if len(hardness):
                # The cokriging system, solved for the soft datum's weight given the kriging variance left.
                trust = hardness[f] * left / (spread[f] - hardness[f] ** 2 * (1 - left))
                estimate = mean[f] + change + trust * (soft[cell, f] - mean[f] - hardness[f] * change)
            else:
                estimate = soft[cell, f] + change
            chances[cell, f] = min(max(estimate, 1e-9), 1.0) if soft[cell, f] > 0 else 0.0
            total += chances[cell, f]
        below = 0.0
        for f in range(len(mean)):
            chances[cell, f] /= total
            if below <= draws[step] and chances[cell, f] > 0:
                facies[cell] = f
            below += chances[cell, f]


@kernel
def _solve(system: Array, vector: Array, n: int) -> float:
    """Solve in place by Cholesky's method, from the lower triangle. Gives bᵀA⁻¹b, the variance explained."""
    explained = 0.0
    for p in range(n):
        for q in range(p + 1):
            value = system[p, q]
            for r in range(q):
                value -= system[p, r] * system[q, r]
            system[p, q] = np.sqrt(max(value, 1e-6)) if p == q else value / system[q, q]
        for q in range(p):
            vector[p] -= system[p, q] * vector[q]
        vector[p] /= system[p, p]
        explained += vector[p] ** 2
    for p in range(n - 1, -1, -1):
        for q in range(p + 1, n):
            vector[p] -= system[q, p] * vector[q]
        vector[p] /= system[p, p]
    return explained
