"""How well probabilities match known facies."""

from collections.abc import Callable

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.records import record
from lithoscope.statistics.checks import require
from lithoscope.statistics.classifiers.classifier import Classifier, Method

_BINS = 10


@record
class Reliability:
    """In each tenth of probability: the mean ``stated``, the share ``observed``, and the ``counts``."""

    stated: Array
    observed: Array
    counts: Array

    @classmethod
    def of(cls, stated: Array, happened: Array) -> "Reliability":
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
class Scores:
    """``confusion`` counts ``[true, predicted]``. ``brier`` is the squared error, summed over facies.

    ``reliability`` is that of the most likely facies, and ``by_facies`` that of each facies' probability.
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
    """Score probabilities ``[sample, facies]`` against the true facies' column numbers. NaN rows are left out."""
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

    Make the groups whole wells or intervals. One for each sample is leave-one-out, which flatters logs,
    because a sample's neighbours are nearly copies of it.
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
    """
    numbers = np.unique(np.asarray(blocks), return_inverse=True)[1]
    members = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    picks = np.random.default_rng(seed).integers(len(members), size=(replicates, len(members)))
    return np.array([statistic(np.concatenate([members[k] for k in row])) for row in picks])
