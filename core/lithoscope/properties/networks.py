"""Neural networks that predict a log from standardised features."""

import warnings
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record

_MOST_EXAMPLES = 1200
_PAIRS_AT_ONCE = 1_000_000
_HIDDEN = 6
_RESTARTS = 4


@record
class KernelNetwork:
    """The probabilistic neural network of seismic practice: Gaussian kernel regression (Specht, 1991).

    It gives Σ tᵢ exp(-Dᵢ) / Σ exp(-Dᵢ), where Dᵢ = Σⱼ ((xⱼ - xᵢⱼ) / σⱼ)² over the features of each example.
    The result never leaves the range of the ``targets``.
    """

    KIND: ClassVar[str] = "pnn"

    examples: Array
    targets: Array
    widths: Array

    def __post_init__(self) -> None:
        if self.examples.shape != (len(self.targets), len(self.widths)) or not (self.widths > 0).all():
            raise ValueError("a network's examples, targets and widths do not agree")

    @classmethod
    def fit(cls, features: Array, target: Array, wells: Array) -> "KernelNetwork":
        """Choose the widths that best predict each well from the others. ``wells`` numbers each sample's.

        Leaving out single samples instead would reward widths that only recall the sample's neighbours.
        """
        from scipy.optimize import minimize

        kept = np.unique(np.linspace(0, len(target) - 1, _MOST_EXAMPLES).round().astype(int))
        x, y, same = features[kept], target[kept], wells[kept, None] == wells[kept]
        start = np.full(x.shape[1], 0.5 * np.log(x.shape[1] / 2))

        def misfit(log_widths: Array) -> tuple[float, Array]:
            z = x / np.exp(log_widths)
            weights = _weights(np.where(same, -np.inf, 2 * z @ z.T - (z**2).sum(axis=1)))
            estimate = weights @ y
            pull = (estimate - y)[:, None] * weights * (y - estimate[:, None])
            spread = (pull.sum(axis=0) + pull.sum(axis=1)) @ z**2 - 2 * (z * (pull @ z)).sum(axis=0)
            drift = log_widths - start
            return ((estimate - y) ** 2).sum() + 0.5 * drift @ drift, 4 * spread + drift

        best = minimize(misfit, start, jac=True, method="L-BFGS-B", options={"maxiter": 25})
        return cls(x, y, np.exp(best.x))

    @property
    def size(self) -> int:
        return len(self.widths)

    def __call__(self, features: Array) -> Array:
        examples, scaled = self.examples / self.widths, features / self.widths
        lengths = (examples**2).sum(axis=1)
        parts = np.array_split(scaled, 1 + len(scaled) * len(examples) // _PAIRS_AT_ONCE)
        return np.concatenate([_weights(part @ (2 * examples.T) - lengths) @ self.targets for part in parts])


def _weights(exponents: Array) -> Array:
    """Normalised exponentials of each row. Taking out the largest keeps narrow kernels from underflowing."""
    exponents -= exponents.max(axis=1, keepdims=True)
    weights = np.exp(np.maximum(exponents, -80, out=exponents), out=exponents)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


@record
class FeedForward:
    """One hidden layer of tanh units: ``inner`` is ``[feature, unit]`` and ``outer`` ``[unit]``."""

    KIND: ClassVar[str] = "feedforward"

    inner: Array
    biases: Array
    outer: Array
    offset: float

    def __post_init__(self) -> None:
        if not self.inner.shape[1:] == self.biases.shape == self.outer.shape:
            raise ValueError("a network's layers do not agree")

    @classmethod
    def fit(cls, features: Array, target: Array, seed: int) -> "FeedForward":
        """The mean of several small networks with weight decay, each from its own random start."""
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPRegressor

        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # Stopping early is part of the damping.
            members = [
                MLPRegressor(
                    hidden_layer_sizes=(_HIDDEN,),
                    activation="tanh",
                    solver="lbfgs",
                    alpha=3.0,
                    max_iter=80,
                    random_state=seed + k,
                ).fit(features, target)
                for k in range(_RESTARTS)
            ]
        return cls(
            np.hstack([each.coefs_[0] for each in members]),
            np.hstack([each.intercepts_[0] for each in members]),
            np.hstack([each.coefs_[1][:, 0] for each in members]) / _RESTARTS,
            float(np.mean([each.intercepts_[1] for each in members])),
        )

    @property
    def size(self) -> int:
        return len(self.inner)

    def __call__(self, features: Array) -> Array:
        return np.tanh(features @ self.inner + self.biases) @ self.outer + self.offset
