"""Stepwise multi-attribute regression with a convolutional operator (Hampson, Schuelke and Quirein, 2001)."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record

_DAMPING = 1e-3
_MOST_FOLDS = 6


@record
class Linear:
    """A weighted sum of standardised features."""

    KIND: ClassVar[str] = "linear"

    weights: Array
    offset: float

    @classmethod
    def fit(cls, features: Array, target: Array) -> "Linear":
        solution = _solve(_moments(features, target), np.arange(features.shape[1]))
        return cls(solution[:-1], float(solution[-1]))

    @property
    def size(self) -> int:
        return len(self.weights)

    def __call__(self, features: Array) -> Array:
        return features @ self.weights + self.offset


@record
class Ranking:
    """Attributes in the order that they were added, with the RMS errors after each.

    ``training`` is on the wells that were fitted, and ``validation`` on each in turn when left out of a
    search of its own. Leaving it out of the weights alone, as is usual, rewards every attribute that is added.
    """

    order: tuple[int, ...]
    training: Array
    validation: Array

    @property
    def chosen(self) -> tuple[int, ...]:
        """The fewest attributes whose validation error is within 1% of the lowest."""
        return self.order[: int(np.argmax(self.validation <= 1.01 * self.validation.min() + 1e-9)) + 1]


def rank_attributes(
    features: Sequence[Array], targets: Sequence[Array], most: int, pool: Sequence[int]
) -> Ranking:
    """Add, one at a time, the attribute of the ``pool`` that lowers the training error most.

    Each well has standardised features ``[sample, attribute, lag]``. An only well is validated by its thirds.
    """
    count, lags = features[0].shape[1:]
    if len(features) == 1:
        features, targets = np.array_split(features[0], 3), np.array_split(targets[0], 3)
    wells = [_moments(x.reshape(len(x), -1), y) for x, y in zip(features, targets, strict=True)]
    folds = [np.sum(wells[k::_MOST_FOLDS], axis=0) for k in range(min(len(wells), _MOST_FOLDS))]
    total, columns = np.sum(wells, axis=0), np.arange(count * lags).reshape(count, lags)

    def search(fitted: Array, tested: Array) -> tuple[list[int], list[float]]:
        order = [pool[k] for k in _forward(fitted, columns[list(pool)], min(most, len(pool)))]
        return order, [_squares(fitted, tested, columns[order[:n]]) for n in range(1, len(order) + 1)]

    order, training = search(total, total)
    validation = np.sum([search(total - fold, fold)[1] for fold in folds], axis=0)
    fitted, blind = np.sqrt(np.maximum([training, validation], 0) / total[-2, -2])
    return Ranking(tuple(order), fitted, blind)


def _forward(moments: Array, candidates: Array, count: int) -> list[int]:
    """The order in which to add groups of columns ``[candidate, lag]``.

    Each choice is swept out of the moments, which leaves those of the residuals for the next.
    """
    used = np.append(candidates, [-2, -1])
    left = moments[np.ix_(used, used)] + np.diag(
        np.append(np.full(candidates.size, _DAMPING * moments[-2, -2]), [0, 0])
    )
    groups, swept = np.arange(candidates.size).reshape(candidates.shape), np.array([-2])
    waiting, order = list(range(len(groups))), []
    for _ in range(count):
        left -= left[:, swept] @ np.linalg.solve(left[np.ix_(swept, swept)], left[swept])
        rows = groups[waiting, :, None]
        gains = (left[rows, -1] * np.linalg.solve(left[rows, rows.mT], left[rows, -1])).sum(axis=(1, 2))
        order.append(waiting.pop(int(gains.argmax())))
        swept = groups[order[-1]]
    return order


def _moments(features: Array, target: Array) -> Array:
    """Sums of products of the features, a constant and the target: all that least squares needs of a well."""
    table = np.column_stack([features, np.ones(len(target)), target])
    return table.T @ table


def _solve(moments: Array, columns: Array) -> Array:
    """Weights and then the offset. A little damping steadies neighbouring lags, which are nearly alike."""
    used = np.append(columns, -2)
    damping = np.append(np.full(columns.size, _DAMPING * moments[-2, -2]), 0.0)
    return np.linalg.solve(moments[np.ix_(used, used)] + np.diag(damping), moments[used, -1])


def _squares(fitted: Array, tested: Array, columns: Array) -> float:
    """The sum of squared errors on the moments ``tested``, of the fit to the moments ``fitted``."""
    used, residual = np.append(columns, [-2, -1]), np.append(_solve(fitted, columns), -1.0)
    return float(residual @ tested[np.ix_(used, used)] @ residual)
