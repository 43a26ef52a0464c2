"""How well probabilities match known facies."""

from collections.abc import Callable

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.records import Plottable, record
from lithoscope.statistics.checks import require
from lithoscope.statistics.classifiers.classifier import Classifier, Method

_BINS = 10


@record
class Reliability:
    """In each tenth of probability: the mean ``stated``, the share ``observed``, and the ``counts``.

    Attributes
    ----------
    stated, observed, counts : ndarray
        Each ``[10]``.
    """

    stated: Array
    observed: Array
    counts: Array

    @classmethod
    def of(cls, stated: Array, happened: Array) -> "Reliability":
        """The reliability of forecasts.

        Parameters
        ----------
        stated : ndarray
            Probabilities, ``[sample]``.
        happened : ndarray
            Whether each came true.

        Returns
        -------
        Reliability
            In ten bins.
        """
        bins = np.minimum((stated * _BINS).astype(np.intp), _BINS - 1)
        counts = np.bincount(bins, minlength=_BINS)
        with np.errstate(invalid="ignore"):
            return cls(
                np.bincount(bins, stated, _BINS) / counts, np.bincount(bins, happened, _BINS) / counts, counts
            )

    @property
    def error(self) -> float:
        """The mean gap between what was stated and what was observed."""
        return float(np.nansum(self.counts * np.abs(self.stated - self.observed)) / self.counts.sum())


@record
class Scores(Plottable):
    """How well probabilities match known facies.

    Attributes
    ----------
    accuracy : float
        The share of samples whose most likely facies is right.
    brier : float
        The squared error of the probabilities, summed over facies.
    confusion : ndarray
        Counts, ``[true, predicted]``.
    reliability, by_facies : Reliability
        That of the most likely facies, and of each facies' probability.
    """

    accuracy: float
    brier: float
    confusion: Array
    reliability: Reliability
    by_facies: tuple[Reliability, ...]

    @property
    def calibration_error(self) -> float:
        """The expected calibration error (Naeini, Cooper and Hauskrecht, 2015), in ten bins."""
        return self.reliability.error

    @property
    def recall(self) -> Array:
        """P(predicted | true), ``[true, predicted]``: rows add to 1."""
        with np.errstate(invalid="ignore"):
            return self.confusion / self.confusion.sum(axis=1, keepdims=True)

    @property
    def precision(self) -> Array:
        """P(true | predicted), ``[true, predicted]``: columns add to 1. This is the Bayesian confusion matrix."""
        with np.errstate(invalid="ignore"):
            return self.confusion / self.confusion.sum(axis=0)


def score(probabilities: ArrayLike, labels: ArrayLike) -> Scores:
    """Score probabilities ``[sample, facies]`` against the true facies' column numbers. NaN rows are left out.

    Parameters
    ----------
    probabilities : array_like
        ``[..., facies]``, adding to 1.
    labels : array_like
        The facies of each sample, numbered from 0, ``[sample]``.

    Returns
    -------
    Scores
        Accuracy, Brier score and reliability.

    References
    ----------
    Brier (1950).

    Examples
    --------
    >>> from lithoscope import statistics
    >>> scores = statistics.score([[1.0, 0.0], [0.5, 0.5]], [0, 0])
    >>> scores.brier
    0.25
    """
    chances, truth = np.asarray(probabilities, dtype=float), np.asarray(labels)
    require(
        chances.ndim == 2 and truth.shape == chances.shape[:1],
        "Give one label for each row of probabilities.",
    )
    live, count = np.isfinite(chances).all(axis=1), chances.shape[1]
    require(live.any(), "There are no samples to score.")
    require(
        truth.dtype.kind in "iu" and np.isin(truth, range(count)).all(),
        f"labels must lie from 0 to {count - 1}.",
    )
    chances, truth = chances[live], truth[live].astype(np.intp)
    predicted, occurs = chances.argmax(axis=1), np.eye(count)[truth]
    return Scores(
        float((predicted == truth).mean()),
        float(((chances - occurs) ** 2).sum(axis=1).mean()),
        np.bincount(truth * count + predicted, minlength=count**2).reshape(count, count),
        Reliability.of(chances.max(axis=1), predicted == truth),
        tuple(Reliability.of(chances[:, k], occurs[:, k]) for k in range(count)),
    )


def cross_validate(
    samples: ArrayLike,
    labels: ArrayLike,
    groups: ArrayLike,
    method: Method = "quadratic",
    *,
    priors: ArrayLike | None = None,
    smoothing: float = 1.0,
) -> Array:
    """The probabilities of each sample from a classifier that never saw its group.

    Make the groups whole wells or intervals. One for each sample is leave-one-out, optimistic for logs, because
    a sample's neighbours are nearly copies of it.

    Parameters
    ----------
    samples : array_like
        ``[sample, attribute]``, in any units.
    labels : array_like
        The facies of each sample, numbered from 0, ``[sample]``.
    groups : array_like
        The well or interval of each sample.
    method : Method
        One of ``METHODS``.
    priors : array_like, optional
        Prior proportions ``[..., facies]``, in place of those fitted.
    smoothing : float
        The width of kernels, as a multiple of Scott's rule.

    Returns
    -------
    ndarray
        ``[sample, facies]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    x, y, held = np.asarray(samples, dtype=float), np.asarray(labels), np.asarray(groups)
    require(held.shape == y.shape and len(np.unique(held)) > 1, "Put the samples in at least two groups.")
    count = int(y.max()) + 1
    result = np.empty((len(y), count))
    for name in np.unique(held):
        out = held == name
        classifier = Classifier.fit(x[~out], y[~out], method, count=count, smoothing=smoothing)
        result[out] = classifier.probabilities(x[out], priors)
    return result


def bootstrap(
    statistic: Callable[[Array], ArrayLike], blocks: ArrayLike, *, replicates: int = 200, seed: int = 0
) -> Array:
    """``statistic`` of the sample numbers of each replicate, ``[replicate, ...]`` (Efron, 1979).

    ``blocks`` names the block of each sample. Whole blocks are drawn, so that the likeness of neighbouring
    samples does not narrow the spread (Künsch, 1989).

    Parameters
    ----------
    statistic : callable
        A function of sample numbers.
    blocks : array_like
        ``[sample]``.
    replicates : int
        How many.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    ndarray
        ``[replicate, ...]``.

    References
    ----------
    Efron (1979); Künsch (1989).
    """
    numbers = np.unique(np.asarray(blocks), return_inverse=True)[1]
    members = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    picks = np.random.default_rng(seed).integers(len(members), size=(replicates, len(members)))
    return np.array([statistic(np.concatenate([members[k] for k in row])) for row in picks])
