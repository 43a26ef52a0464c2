"""Facies as Gaussians, and as mixtures of them."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.classifiers.bayes import log_sum

_POOLED_SAMPLES = 5


@record
class Gaussians:
    """``means`` are ``[facies, attribute]`` and ``covariances`` ``[facies, attribute, attribute]``."""

    KIND: ClassVar[str] = "gaussians"

    means: Array
    covariances: Array

    def __post_init__(self) -> None:
        shaped("means", self.means, None, None)
        shaped("covariances", self.covariances, *self.means.shape, self.means.shape[1])
        variances = np.einsum("kaa->ka", self.covariances)
        require((variances > 0).all(), "Each variance must be positive.")
        correlations = self.covariances / np.sqrt(variances[:, :, None] * variances[:, None])
        require(
            np.allclose(correlations, correlations.mT) and (np.linalg.eigvalsh(correlations) > 0).all(),
            "A covariance must be symmetric and positive definite: no correlation can reach ±1.",
        )

    @classmethod
    def fit(cls, samples: Array, labels: Array, count: int, *, pooled: bool = False) -> "Gaussians":
        """Each covariance leans on the pooled one as on a few more samples, which steadies a rare facies."""
        groups = [samples[labels == k] for k in range(count)]
        means = np.array([group.mean(axis=0) if len(group) else samples.mean(axis=0) for group in groups])
        scatter = np.array(
            [(group - mean).T @ (group - mean) for group, mean in zip(groups, means, strict=True)]
        )
        common = scatter.sum(axis=0) / len(samples) + np.diag(1e-9 * samples.var(axis=0))
        sizes = np.array([len(group) for group in groups])[:, None, None]
        if pooled:
            return cls(means, np.repeat(common[None], count, axis=0))
        return cls(means, (scatter + _POOLED_SAMPLES * common) / (sizes + _POOLED_SAMPLES))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.means.shape

    @cached_property
    def whiteners(self) -> Array:
        """The lower-triangular matrices that give each facies' departures unit covariance."""
        return np.linalg.inv(np.linalg.cholesky(self.covariances))

    @cached_property
    def log_peaks(self) -> Array:
        """The log density of each facies at its mean."""
        return np.log(np.einsum("kaa->ka", self.whiteners) / np.sqrt(2 * np.pi)).sum(axis=1)

    def squared_distances(self, samples: Array) -> Array:
        """Mahalanobis' M² = (x − μ)ᵀ Σ⁻¹ (x − μ), ``[sample, facies]``."""
        columns = np.ascontiguousarray(samples.T)
        result = np.empty((len(self.means), len(samples)), dtype=samples.dtype)
        for row, mean, whitener in zip(result, self.means, self.whiteners, strict=True):
            white = np.dot(whitener.astype(row.dtype), columns - mean.astype(row.dtype)[:, None])
            np.einsum("an,an->n", white, white, out=row)
        return result.T

    def log_likelihood(self, samples: Array) -> Array:
        return self.log_peaks.astype(samples.dtype) - 0.5 * self.squared_distances(samples)


@record
class Distances:
    """The least Mahalanobis distance wins, however wide a facies is. Its probabilities are only a guide."""

    KIND: ClassVar[str] = "distances"

    gaussians: Gaussians

    @property
    def shape(self) -> tuple[int, ...]:
        return self.gaussians.shape

    def log_likelihood(self, samples: Array) -> Array:
        return -0.5 * self.gaussians.squared_distances(samples)


@record
class Mixtures:
    """Each facies is a sum of ``components``, with ``weights`` ``[facies, component]``."""

    KIND: ClassVar[str] = "mixtures"

    components: Gaussians
    weights: Array

    def __post_init__(self) -> None:
        shaped("weights", self.weights, None, len(self.components.means))
        require(
            (self.weights >= 0).all() and np.allclose(self.weights.sum(axis=1), 1),
            "The weights of a mixture must add to 1.",
        )

    @classmethod
    def fit(cls, samples: Array, labels: Array, count: int, seed: int, most: int = 3) -> "Mixtures":
        """By expectation-maximisation, with as many components, up to ``most``, as Schwarz's criterion allows."""
        from sklearn.mixture import GaussianMixture

        single, scale = Gaussians.fit(samples, labels, count), samples.std(axis=0)
        means, covariances, weights = [], [], []
        for k in range(count):
            own = samples[labels == k] / scale
            sizes = range(1, min(most, len(own) // (10 * samples.shape[1])) + 1)
            fits = [
                GaussianMixture(n, reg_covar=1e-4, max_iter=500, random_state=seed).fit(own) for n in sizes
            ]
            best = fits[int(np.argmin([fit.bic(own) for fit in fits]))] if len(fits) > 1 else None
            means.append(best.means_ * scale if best else single.means[[k]])
            covariances.append(
                best.covariances_ * np.outer(scale, scale) if best else single.covariances[[k]]
            )
            weights.append(best.weights_ if best else np.ones(1))
        owner = np.repeat(np.arange(count), [len(each) for each in weights])
        table = (owner == np.arange(count)[:, None]) * np.concatenate(weights)
        return cls(Gaussians(np.vstack(means), np.vstack(covariances)), table)

    @classmethod
    def of_clusters(cls, samples: Array, labels: Array, count: int, seed: int) -> "Mixtures":
        """Clusters found without the labels, of which each facies then takes its share."""
        size = max(2, min(2 * count, len(samples) // 10))
        clusters = mahalanobis_kmeans(samples, size, seed=seed)
        table = np.full((count, size), 0.5 / size)
        np.add.at(table, (labels, clusters), 1)
        return cls(Gaussians.fit(samples, clusters, size), table / table.sum(axis=1, keepdims=True))

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.weights), self.components.shape[1]

    def log_likelihood(self, samples: Array) -> Array:
        parts = self.components.log_likelihood(samples)
        return np.column_stack([log_sum(parts[:, row > 0] + np.log(row[row > 0])) for row in self.weights])


def mahalanobis_kmeans(samples: Array, count: int, *, seed: int = 0, starts: int = 24) -> Array:
    """The cluster number of each of samples ``[sample, attribute]``; -1 for one with a NaN.

    K-means in which each cluster measures distance by its own covariance (Russell and Lines, 2003), so that the
    long, thin clouds of a crossplot stay whole. Each covariance is scaled to unit determinant, or the widest
    cluster would swallow the rest (Gustafson and Kessel, 1979).

    Parameters
    ----------
    samples : ndarray
        ``[sample, attribute]``, in any units.
    count : int
        The number of clusters.
    seed : int
        The random seed. The same seed gives the same result.
    starts : int
        How many random starts to try.

    Returns
    -------
    ndarray
        ``[sample]``.

    References
    ----------
    Russell and Lines (2003); Gustafson and Kessel (1979).
    """
    live = np.isfinite(samples).all(axis=1)
    points = samples[live].astype(float)
    require(1 < count <= len(points) // 3, "There must be at least two clusters, and three samples for each.")
    require(np.ptp(points, axis=0).all(), "An attribute is constant. Leave it out.")
    random, whole = np.random.default_rng(seed), Gaussians.fit(points, np.zeros(len(points), np.intp), 1)
    best, least = np.zeros(len(points), np.intp), np.inf
    for _ in range(starts):
        centres = points[random.choice(len(points), count, replace=False)]
        clusters, numbers = Gaussians(centres, np.repeat(whole.covariances, count, axis=0)), best - count
        for _ in range(100):
            cost = clusters.squared_distances(points) * np.exp(-2 * clusters.log_peaks / points.shape[1])
            if np.array_equal(numbers, numbers := cost.argmin(axis=1)):
                break
            clusters = Gaussians.fit(points, numbers, count)
        if (total := cost.min(axis=1).sum()) < least:
            best, least = numbers, total
    result = np.full(len(samples), -1)
    result[live] = best
    return result
