"""Facies as kernel density estimates (Silverman, 1986)."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.classifiers.bayes import log_sum, softmax
from lithoscope.statistics.classifiers.gaussian import Gaussians

_PAIRS_AT_ONCE = 200_000
_NODES_A_WIDTH = 6
_MOST_NODES = 512
_TOLERANCE, _PRIOR_RATIO = 0.009, 100
"""The error allowed in a tabulated probability, for priors that differ by up to this factor."""


@record
class Table:
    """Log densities ``[row, column, facies]`` on a regular grid of two attributes. NaN is not tabulated."""

    origin: Array
    step: Array
    values: Array

    def __post_init__(self) -> None:
        shaped("origin", self.origin, 2)
        shaped("step", self.step, 2)
        require(
            self.values.ndim == 3 and min(self.values.shape) > 1 and (self.step > 0).all(),
            "A table is empty.",
        )

    def at(self, samples: Array) -> Array:
        position = (samples - self.origin) / self.step
        inside = ((position >= 0) & (position < np.array(self.values.shape[:2]) - 1)).all(axis=1)
        position[~inside] = 0
        i, j = position.astype(np.intp).T
        u, v = (position % 1).T[..., None]
        t = self.values
        result = (1 - u) * ((1 - v) * t[i, j] + v * t[i, j + 1]) + u * (
            (1 - v) * t[i + 1, j] + v * t[i + 1, j + 1]
        )
        result[~inside] = np.nan
        return result


@record
class KernelDensities:
    """A Gaussian on each of ``points``. ``kernels`` holds each facies' mean and the covariance of its kernel."""

    KIND: ClassVar[str] = "kernel-densities"

    points: tuple[Array, ...]
    kernels: Gaussians
    table: Table | None = None

    def __post_init__(self) -> None:
        require(len(self.points) == self.shape[0], "Each facies needs its points.")
        for points in self.points:
            shaped("points", points, None, self.shape[1])
        require(not self.table or (self.table.values.shape[2], 2) == self.shape, "The table does not fit.")

    @classmethod
    def fit(cls, samples: Array, labels: Array, count: int, smoothing: float) -> "KernelDensities":
        """Kernels are ``smoothing`` times as wide as Scott's (1992) rule: n^(−1/(d+4)) standard deviations."""
        steady, size = Gaussians.fit(samples, labels, count), samples.shape[1]
        points = tuple(samples[labels == k] if k in labels else steady.means[[k]] for k in range(count))
        covariances = [
            (np.cov(own.T).reshape(size, size) + 1e-6 * spare if len(own) >= 10 * size else spare)
            * (smoothing * len(own) ** (-1 / (size + 4))) ** 2
            for own, spare in zip(points, steady.covariances, strict=True)
        ]
        return cls(points, Gaussians(steady.means, np.array(covariances)))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.kernels.shape

    def log_likelihood(self, samples: Array) -> Array:
        if self.table is None:
            return self._exact(samples)
        result = self.table.at(samples)
        missed = np.isnan(result).any(axis=1) & np.isfinite(samples).all(axis=1)
        result[missed] = self._exact(samples[missed])
        return result

    def tabulated(self) -> "KernelDensities":
        """The same with a table. Where that would bend too sharply to be trusted, sums stay exact."""
        if self.shape[1] != 2:
            return self
        points, widest = np.vstack(self.points), np.sqrt(np.einsum("kaa->ka", self.kernels.covariances))
        low, high = points.min(axis=0) - 5 * widest.max(axis=0), points.max(axis=0) + 5 * widest.max(axis=0)
        narrowest = 1 / np.linalg.norm(self.kernels.whiteners, axis=1).max(axis=0)
        counts = np.minimum((high - low) / narrowest * _NODES_A_WIDTH, _MOST_NODES).astype(int)
        axes = [np.linspace(*each) for each in zip(low, high, counts, strict=True)]
        nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        values = self._exact(nodes.reshape(-1, 2), np.float32).reshape(*counts, -1)
        # Linear interpolation errs by an eighth of the second difference.
        error = (
            sum(
                np.abs(np.diff(values, 2, axis, values.take([0], axis), values.take([-1], axis)))
                for axis in (0, 1)
            )
            / 8
        )
        chances = softmax(values)
        doubt = np.minimum(_PRIOR_RATIO * chances * (1 - chances), 0.25)
        values[(error * doubt).sum(axis=-1) > _TOLERANCE] = np.nan
        return replace(self, table=Table(low, (high - low) / (counts - 1), values))

    def _exact(self, samples: Array, precision: type = np.float64) -> Array:
        result: Array = np.empty((len(samples), len(self.points)), dtype=precision)
        kernels = self.kernels
        for k, points in enumerate(self.points):
            own, asked = ((x - kernels.means[k]) @ kernels.whiteners[k].T for x in (points, samples))
            # −|a − b|²/2 = a·b − |b|²/2 − |a|²/2, of which the first two terms are one matrix product.
            right: Array = np.vstack([own.T, -0.5 * (own**2).sum(axis=1)]).astype(precision)
            left: Array = np.column_stack([asked, np.ones(len(asked))]).astype(precision)
            constant = kernels.log_peaks[k] - np.log(len(own)) - 0.5 * (asked**2).sum(axis=1)
            size = max(1, _PAIRS_AT_ONCE // len(own))
            for start in range(0, len(asked), size):
                rows = slice(start, start + size)
                result[rows, k] = log_sum(left[rows] @ right) + constant[rows]
        return result
