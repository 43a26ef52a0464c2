"""Classifiers that learn probabilities directly: a neural network, nearest neighbours and a forest.

scikit-learn fits them, and plain arrays apply them. Each divides the training ``shares`` out of its
probabilities, which leaves likelihoods up to a factor, so that any priors can be used.
"""

import warnings
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped


def _log_shares(labels: Array, count: int) -> Array:
    return np.log(np.maximum(np.bincount(labels, minlength=count), 0.5) / len(labels))


@record
class Perceptron:
    """One hidden layer of sigmoids. The last row of each matrix is its bias."""

    KIND: ClassVar[str] = "perceptron"

    hidden: Array
    output: Array

    def __post_init__(self) -> None:
        shaped("hidden", self.hidden, None, None)
        shaped("output", self.output, self.hidden.shape[1] + 1, None)

    @classmethod
    def fit(cls, samples: Array, labels: Array, count: int, seed: int) -> "Perceptron":
        """The best of three starts, with a little weight decay."""
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPClassifier

        centre, scale = samples.mean(axis=0), samples.std(axis=0)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            fits = [
                MLPClassifier(
                    (max(6, count),),
                    activation="logistic",
                    solver="lbfgs",
                    alpha=0.05,
                    random_state=seed + start,
                ).fit((samples - centre) / scale, labels)
                for start in range(3)
            ]
        best = min(fits, key=lambda fit: fit.loss_)
        weights = best.coefs_[0] / scale[:, None]
        learned = np.vstack([best.coefs_[1], best.intercepts_[1]])
        output = np.zeros((len(learned), count))
        output[-1] = -30.0
        output[:, best.classes_] = (
            np.column_stack([0 * learned, learned]) if learned.shape[1] == 1 else learned
        )
        output[-1] -= _log_shares(labels, count)
        return cls(np.vstack([weights, best.intercepts_[0] - centre @ weights]), output)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.output.shape[1], len(self.hidden) - 1

    def log_likelihood(self, samples: Array) -> Array:
        sigmoid = 0.5 + 0.5 * np.tanh(0.5 * (samples @ self.hidden[:-1] + self.hidden[-1]))
        return sigmoid @ self.output[:-1] + self.output[-1]


@record
class Neighbours:
    """The votes of the √n nearest of n ``points``, each attribute measured in its standard deviation."""

    KIND: ClassVar[str] = "neighbours"

    points: Array
    labels: Array
    count: int

    def __post_init__(self) -> None:
        shaped("points", self.points, None, None)
        shaped("labels", self.labels, len(self.points))
        require(
            self.labels.dtype.kind == "i" and 0 <= self.labels.min() <= self.labels.max() < self.count < 1000,
            "A label is out of range.",
        )

    @property
    def shape(self) -> tuple[int, ...]:
        return self.count, self.points.shape[1]

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.points / self.points.std(axis=0))

    def log_likelihood(self, samples: Array) -> Array:
        voters = max(2, min(50, round(len(self.points) ** 0.5)))
        live = np.isfinite(samples).all(axis=1)
        nearest = self.labels[self._tree.query(samples[live] / self.points.std(axis=0), voters)[1]]
        votes = np.full((len(samples), self.count), np.nan)
        votes[live] = np.column_stack([(nearest == k).sum(axis=1) for k in range(self.count)])
        log_shares = _log_shares(self.labels, self.count)
        return np.log(votes + 0.5 * np.exp(log_shares)) - log_shares


@record
class Forest:
    """A random forest (Breiman, 2001), as the nodes of all its trees.

    A node sends a sample to the first of its ``children`` if its ``attribute`` is at most its ``threshold``.
    A leaf is its own child, and holds the ``ratios`` of its facies' shares to those of the training.
    """

    KIND: ClassVar[str] = "forest"
    DEPTH: ClassVar[int] = 8

    roots: Array
    attribute: Array
    threshold: Array
    children: Array
    ratios: Array
    attributes: int

    def __post_init__(self) -> None:
        nodes = len(self.ratios)
        shaped("ratios", self.ratios, None, None)
        shaped("threshold", self.threshold, nodes)
        for name, values, shape, limit in (
            ("roots", self.roots, (None,), nodes),
            ("attribute", self.attribute, (nodes,), self.attributes),
            ("children", self.children, (nodes, 2), nodes),
        ):
            shaped(name, values, *shape)
            require(
                values.dtype.kind == "i" and 0 <= values.min() <= values.max() < limit,
                f"{name} is out of range.",
            )

    @classmethod
    def fit(cls, samples: Array, labels: Array, count: int, seed: int) -> "Forest":
        from sklearn.ensemble import RandomForestClassifier

        forest = RandomForestClassifier(40, max_depth=cls.DEPTH, min_samples_leaf=5, random_state=seed)
        trees = [each.tree_ for each in forest.fit(samples, labels).estimators_]
        sizes = [tree.node_count for tree in trees]
        roots = np.cumsum([0, *sizes[:-1]])
        children = np.vstack([np.column_stack([tree.children_left, tree.children_right]) for tree in trees])
        children = np.where(
            children < 0, np.arange(sum(sizes))[:, None], children + np.repeat(roots, sizes)[:, None]
        )
        ratios = np.zeros((sum(sizes), count))
        ratios[:, forest.classes_] = np.vstack([tree.value[:, 0] for tree in trees])
        return cls(
            roots,
            np.concatenate([np.maximum(tree.feature, 0) for tree in trees]),
            np.concatenate([tree.threshold for tree in trees]),
            children,
            ratios / np.exp(_log_shares(labels, count)),
            samples.shape[1],
        )

    @property
    def shape(self) -> tuple[int, ...]:
        return self.ratios.shape[1], self.attributes

    def log_likelihood(self, samples: Array) -> Array:
        total, rows = np.zeros((len(samples), self.shape[0])), np.arange(len(samples))
        for root in self.roots:
            node = np.full(len(samples), root)
            for _ in range(self.DEPTH):
                node = self.children[
                    node, (samples[rows, self.attribute[node]] > self.threshold[node]).view(np.int8)
                ]
            total += self.ratios[node]
        total[np.isnan(samples).any(axis=1)] = np.nan
        return np.log(total / len(self.roots) + 0.01)
