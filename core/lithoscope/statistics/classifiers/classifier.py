"""One interface to every classifier of samples."""

import typing
from dataclasses import replace
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError, suggestion
from lithoscope.records import record
from lithoscope.statistics.checks import labelled, require, shaped, shares
from lithoscope.statistics.classifiers.bayes import softmax
from lithoscope.statistics.classifiers.gaussian import Distances, Gaussians, Mixtures
from lithoscope.statistics.classifiers.kernel_density import KernelDensities
from lithoscope.statistics.classifiers.learners import Forest, Neighbours, Perceptron

Method: TypeAlias = Literal[
    "quadratic", "linear", "mahalanobis", "kernel", "mixture", "network", "neighbours", "trees", "kmeans"
]
METHODS: tuple[Method, ...] = typing.get_args(Method)
Densities: TypeAlias = Gaussians | Distances | Mixtures | KernelDensities | Perceptron | Neighbours | Forest

_WORTH_COMPILING = 100_000


@record
class Classifier:
    """Facies, numbered from 0, from any attributes. Samples are ``[..., attribute]``, and NaN gives NaN.

    Whatever the method, ``gaussians`` holds each facies' ``means`` and ``covariances``.

    Attributes
    ----------
    densities : Densities
        The fitted model of the method.
    gaussians : Gaussians
        Each facies' mean and covariance.
    priors : ndarray
        ``[facies]``.
    """

    KIND: ClassVar[str] = "sample-classifier"
    VERSION: ClassVar[int] = 1

    densities: Densities
    gaussians: Gaussians
    priors: Array

    def __post_init__(self) -> None:
        require(self.densities.shape == self.gaussians.shape, "The parts of a classifier must agree in size.")
        shaped("priors", self.priors, self.gaussians.shape[0])
        shares("priors", self.priors, len(self.priors))

    @classmethod
    def fit(
        cls,
        samples: ArrayLike,
        labels: ArrayLike,
        method: Method = "quadratic",
        *,
        count: int | None = None,
        smoothing: float = 1.0,
        seed: int = 0,
    ) -> "Classifier":
        """Learn from samples ``[sample, attribute]``. The priors are the facies' shares of them.

        ``quadratic`` and ``linear`` are the Gaussian discriminants, with a covariance for each facies or one
        for all. ``mahalanobis`` takes the least distance, and equal priors. ``kernel`` is kernel densities,
        ``smoothing`` times as wide as Scott's rule. ``mixture`` has up to three Gaussians for each facies.
        ``network`` has one hidden layer, ``neighbours`` votes, ``trees`` is a random forest, and ``kmeans``
        finds Mahalanobis clusters and names them afterwards. ``count`` is the number of facies, if the last may
        be missing from the labels.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.
        labels : array_like
            The facies of each sample, numbered from 0, ``[sample]``.
        method : Method
            One of ``METHODS``.
        count : int, optional
            The number of facies.
        smoothing : float
            The width of kernels, as a multiple of Scott's rule.
        seed : int
            The random seed. The same seed gives the same result.

        Returns
        -------
        Classifier
            The fitted classifier.
        """
        if method not in METHODS:
            raise InputError(f"There is no classifier '{method}'. {suggestion(method, METHODS)}")
        x, y, count = labelled(samples, labels, count)
        require(
            np.ptp(x, axis=0).all(), "An attribute is constant, so it cannot tell facies apart. Leave it out."
        )
        require(np.ptp(y), "A classifier needs samples of at least two facies.")
        require(smoothing > 0, "smoothing must be positive.")
        gaussians, sizes = Gaussians.fit(x, y, count), np.bincount(y, minlength=count)
        densities: Densities = {
            "quadratic": lambda: gaussians,
            "linear": lambda: Gaussians.fit(x, y, count, pooled=True),
            "mahalanobis": lambda: Distances(gaussians),
            "kernel": lambda: KernelDensities.fit(x, y, count, smoothing),
            "mixture": lambda: Mixtures.fit(x, y, count, seed),
            "network": lambda: Perceptron.fit(x, y, count, seed),
            "neighbours": lambda: Neighbours(x, y, count),
            "trees": lambda: Forest.fit(x, y, count, seed),
            "kmeans": lambda: Mixtures.of_clusters(x, y, count, seed),
        }[method]()  # type: ignore[assignment]
        return cls(
            densities, gaussians, shares("labels", sizes > 0 if method == "mahalanobis" else sizes, count)
        )

    @classmethod
    def from_moments(
        cls, means: ArrayLike, covariances: ArrayLike, priors: ArrayLike | None = None
    ) -> "Classifier":
        """The quadratic discriminant of given Gaussians, with equal priors unless they are given.

        Parameters
        ----------
        means : array_like
            ``[facies, attribute]``.
        covariances : array_like
            ``[facies, attribute, attribute]``.
        priors : array_like, optional
            ``[facies]``.

        Returns
        -------
        Classifier
            The classifier.
        """
        gaussians = Gaussians(np.asarray(means, dtype=float), np.asarray(covariances, dtype=float))
        count = gaussians.shape[0]
        return cls(
            gaussians, gaussians, shares("priors", np.ones(count) if priors is None else priors, count)
        )

    def tabulated(self) -> "Classifier":
        """Kernel densities of two attributes as a table, within 0.01 of exact. Others are fast as they are.

        Returns
        -------
        Classifier
            A copy, or itself.
        """
        if isinstance(self.densities, KernelDensities):
            return replace(self, densities=self.densities.tabulated())
        return self

    def log_likelihood(self, samples: ArrayLike) -> Array:
        """ln p(sample | facies), ``[..., facies]``.

        ``mahalanobis``, ``network``, ``neighbours`` and ``trees`` model no density: theirs are only relative.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.

        Returns
        -------
        ndarray
            ``[..., facies]``.
        """
        rows, shape = self._rows(samples)
        with np.errstate(invalid="ignore"):
            return self.densities.log_likelihood(rows).reshape(*shape, len(self.priors))

    def probabilities(self, samples: ArrayLike, priors: ArrayLike | None = None) -> Array:
        """P(facies | sample), ``[..., facies]``. ``priors`` broadcast, so they may vary by sample.

        Many samples of two attributes take a compiled path, in single precision.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.
        priors : array_like, optional
            Prior proportions ``[..., facies]``, in place of those fitted.

        Returns
        -------
        ndarray
            ``[..., facies]``.
        """
        rows, shape = self._rows(samples)
        with np.errstate(divide="ignore"):
            log_priors = np.log(shares("priors", self.priors if priors is None else priors, len(self.priors)))
        if (
            rows.shape[1] == 2
            and len(rows) >= _WORTH_COMPILING
            and log_priors.ndim == 1
            and log_priors.min() > -np.inf
        ):
            result = self._compiled(rows, log_priors)
            if result is not None:
                return result.reshape(*shape, -1)
        return softmax(self.log_likelihood(samples) + log_priors)

    def unlike(self, samples: ArrayLike, coverage: float = 0.99) -> Array:
        """Which samples lie outside every facies' ellipse that holds the share ``coverage`` of its Gaussian.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.
        coverage : float
            The share of a facies' Gaussian that its ellipse holds.

        Returns
        -------
        ndarray
            Booleans, one for each sample.
        """
        require(0 < coverage < 1, "coverage must lie between 0 and 1.")
        rows, shape = self._rows(samples)
        limit = _chi_squared(coverage, rows.shape[1])
        return (self.gaussians.squared_distances(rows)[:, self.priors > 0].min(axis=1) > limit).reshape(shape)

    def predict(
        self, samples: ArrayLike, priors: ArrayLike | None = None, coverage: float | None = None
    ) -> Array:
        """The most likely facies. It is -1, no class, for NaN and, given a ``coverage``, where ``unlike``.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.
        priors : array_like, optional
            Prior proportions ``[..., facies]``, in place of those fitted.
        coverage : float, optional
            The share of a facies' Gaussian that its ellipse holds.

        Returns
        -------
        ndarray
            Facies numbers, one for each sample.
        """
        chances = self.probabilities(samples, priors)
        none = np.isnan(chances[..., 0]) | (coverage is not None and self.unlike(samples, coverage))
        return np.where(none, -1, chances.argmax(axis=-1))

    def _rows(self, samples: ArrayLike) -> tuple[Array, tuple[int, ...]]:
        values, size = np.asarray(samples), self.gaussians.shape[1]
        values = values if values.dtype == np.float32 else values.astype(float, copy=False)
        values = values[:, None] if size == 1 and values.ndim == 1 else values
        require(values.shape[-1:] == (size,), f"samples must have the {size} attributes on their last axis.")
        return values.reshape(-1, size), values.shape[:-1]

    def _compiled(self, rows: Array, log_priors: Array) -> Array | None:
        from lithoscope.statistics.classifiers import fast

        if isinstance(self.densities, Gaussians):
            return fast.from_gaussians(self.densities, rows, log_priors)
        if isinstance(self.densities, KernelDensities) and self.densities.table:
            result = fast.from_table(self.densities.table, rows, log_priors)
            missed = np.flatnonzero(np.isnan(result[:, 0]))
            result[missed] = softmax(self.log_likelihood(rows[missed]) + log_priors)
            return result
        return None


def _chi_squared(coverage: float, attributes: int) -> float:
    if attributes == 2:  # The closed form spares the host's first trace an import of SciPy.
        return -2 * float(np.log1p(-coverage))
    from scipy.special import chdtri

    return float(chdtri(attributes, 1 - coverage))
