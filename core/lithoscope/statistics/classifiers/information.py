"""Which attributes tell facies apart (Avseth, Mukerji and Mavko, 2005, sections 3.4 and 3.6)."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.records import record
from lithoscope.statistics.checks import labelled, require, shares
from lithoscope.statistics.classifiers.bayes import entropy
from lithoscope.statistics.classifiers.classifier import Classifier, Method
from lithoscope.statistics.classifiers.validation import cross_validate


@record
class Separation:
    """How well a set of attributes separates facies.

    Attributes
    ----------
    attributes : tuple[str, ...]
        Their names.
    information : float
        H(facies) − H(facies given the attributes), in bits.
    share : float
        That over H(facies).
    error : float
        The share of wrong calls.
    false_negative, false_positive : ndarray
        For each facies, the chance that it is called another, and that another is called it.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """

    attributes: tuple[str, ...]
    information: float
    share: float
    error: float
    false_negative: Array
    false_positive: Array


def bayes_error(
    classifier: Classifier, priors: ArrayLike | None = None, *, draws: int = 50_000, seed: int = 0
) -> Separation:
    """How a classifier does if each facies is truly its Gaussian. For ``quadratic`` none can do better.

    Parameters
    ----------
    classifier : Classifier
        A fitted classifier.
    priors : array_like, optional
        Prior proportions ``[..., facies]``, in place of those fitted.
    draws : int
        The number of Monte Carlo draws.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    Separation
        Its errors.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    gaussians = classifier.gaussians
    count, size = gaussians.shape
    white = np.random.default_rng(seed).standard_normal((count, draws, size))
    samples = gaussians.means[:, None] + white @ np.linalg.cholesky(gaussians.covariances).mT
    weights = shares("priors", classifier.priors if priors is None else priors, count)
    chances = classifier.probabilities(samples.reshape(-1, size), priors)
    return _separation((), chances, np.repeat(np.arange(count), draws), weights)


def rank_attributes(
    attributes: Mapping[str, ArrayLike],
    labels: ArrayLike,
    sets: Sequence[Sequence[str]] | None = None,
    *,
    groups: ArrayLike | None = None,
    method: Method = "quadratic",
    priors: ArrayLike | None = None,
) -> list[Separation]:
    """Sets of attributes, the most informative first. Without ``sets``, every one alone and every pair.

    The figures come from held-out ``groups``, such as wells, so a useless attribute earns nothing and the
    information is a lower bound. Without groups, every fifth sample is held out in turn.

    Parameters
    ----------
    attributes : Mapping[str, array_like]
        Each ``[sample]`` by name, in any unit.
    labels : array_like
        The facies of each sample, numbered from 0, ``[sample]``.
    sets : Sequence[Sequence[str]], optional
        The names in each set.
    groups : array_like, optional
        The well or interval of each sample.
    method : Method
        One of ``METHODS``.
    priors : array_like, optional
        Prior proportions ``[..., facies]``, in place of those fitted.

    Returns
    -------
    list[Separation]
        The most informative first.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    names = list(attributes)
    chosen = sets or [each for size in (1, 2) for each in itertools.combinations(names, size)]
    for name in {name for each in chosen for name in each}:
        require(name in names, f"There is no attribute '{name}'. Choose from: {', '.join(names)}.")
    table = np.column_stack([attributes[name] for name in names])
    x, y, count = labelled(table, labels)
    held = np.arange(len(y)) % 5 if groups is None else np.asarray(groups)[np.isfinite(table).all(axis=1)]
    weights = shares("priors", np.bincount(y, minlength=count) if priors is None else priors, count)
    results = []
    for each in chosen:
        chances = cross_validate(x[:, [names.index(name) for name in each]], y, held, method, priors=weights)
        results.append(_separation(tuple(each), chances, y, weights))
    return sorted(results, key=lambda result: (-result.information, result.error))


def _separation(attributes: tuple[str, ...], chances: Array, labels: Array, priors: Array) -> Separation:
    count = len(priors)
    weights = (priors / np.maximum(np.bincount(labels, minlength=count), 1))[labels]
    joint = np.bincount(labels * count + chances.argmax(axis=1), weights, count**2).reshape(count, count)
    before = float(entropy(priors, 2))
    after = -float(weights @ np.log2(np.maximum(chances[np.arange(len(labels)), labels], 1e-4)))
    right, information = np.diag(joint), max(before - after, 0.0)
    with np.errstate(invalid="ignore"):
        missed, false = 1 - right / priors, (joint.sum(axis=0) - right) / (1 - priors)
    return Separation(attributes, information, information / before, float(1 - right.sum()), missed, false)


@record
class PrincipalComponents:
    """``axes`` ``[component, attribute]`` of standardised attributes, and the variance share each
    ``explained``.

    The direction that separates facies may be one that explains little: rank components before dropping any.

    Attributes
    ----------
    mean, scale : ndarray
        Of each attribute, in its unit.
    axes : ndarray
        ``[component, attribute]``.
    explained : ndarray
        Fractions, ``[component]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """

    mean: Array
    scale: Array
    axes: Array
    explained: Array

    @classmethod
    def fit(cls, samples: ArrayLike) -> "PrincipalComponents":
        """The eigenvectors of the correlation matrix of samples ``[sample, attribute]``.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.

        Returns
        -------
        PrincipalComponents
            The largest component first.
        """
        x = labelled(samples, np.zeros(len(np.asarray(samples)), dtype=np.intp))[0]
        require(np.ptp(x, axis=0).all(), "An attribute is constant. Leave it out.")
        mean, scale = x.mean(axis=0), x.std(axis=0, ddof=1)
        _, singular, axes = np.linalg.svd((x - mean) / scale, full_matrices=False)
        signs = np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])
        return cls(mean, scale, axes * signs[:, None], singular**2 / (singular**2).sum())

    def transform(self, samples: ArrayLike) -> Array:
        """The components ``[..., component]`` of samples.

        Parameters
        ----------
        samples : array_like
            ``[sample, attribute]``, in any units.

        Returns
        -------
        ndarray
            ``[..., component]``.
        """
        return (np.asarray(samples) - self.mean) / self.scale @ self.axes.T
