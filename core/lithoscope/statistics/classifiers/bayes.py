"""Bayes' rule, and what can be done with its probabilities. Facies are on the last axis."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike


def softmax(evidence: Array, axis: int = -1) -> Array:
    """Probabilities from their logarithms, which may lack a constant."""
    with np.errstate(invalid="ignore"):
        odds = np.exp(evidence - evidence.max(axis=axis, keepdims=True))
    odds /= odds.sum(axis=axis, keepdims=True)
    return odds


def log_sum(logarithms: Array, axis: int = -1) -> Array:
    """ln Σ exp, without overflow."""
    most = logarithms.max(axis=axis, keepdims=True)
    return np.log(np.exp(logarithms - most).sum(axis=axis)) + most.squeeze(axis)


def update(priors: ArrayLike, *likelihoods: ArrayLike) -> Array:
    """P(facies | data) ∝ P(facies) Π p(datum | facies), for data that are independent within each facies.

    Parameters
    ----------
    priors : array_like
        ``[..., facies]``.
    *likelihoods : array_like
        Each ``[..., facies]``.

    Returns
    -------
    ndarray
        ``[..., facies]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    product = np.asarray(priors, dtype=float)
    for likelihood in likelihoods:
        product = product * np.asarray(likelihood)
    with np.errstate(invalid="ignore"):
        return product / product.sum(axis=-1, keepdims=True)


def group(probabilities: ArrayLike, groups: Sequence[Sequence[int]]) -> Array:
    """The probability of each group of facies. The likeliest group need not hold the likeliest facies.

    Parameters
    ----------
    probabilities : array_like
        ``[..., facies]``, adding to 1.
    groups : Sequence[Sequence[int]]
        The numbers of the facies in each.

    Returns
    -------
    ndarray
        ``[..., group]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    values = np.asarray(probabilities)
    return np.stack([values[..., list(members)].sum(axis=-1) for members in groups], axis=-1)


def least_loss(probabilities: ArrayLike, loss: ArrayLike) -> Array:
    """The decision with the least expected loss, given ``loss[true facies, decision]``; -1 where undefined.

    Parameters
    ----------
    probabilities : array_like
        ``[..., facies]``, adding to 1.
    loss : array_like
        ``[true facies, decision]``, in any unit.

    Returns
    -------
    ndarray
        The number of each sample's decision.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    expected = np.asarray(probabilities) @ np.asarray(loss, dtype=float)
    return np.where(np.isnan(expected).any(axis=-1), -1, expected.argmin(axis=-1))


def entropy(probabilities: ArrayLike, base: float = np.e, axis: int = -1) -> Array:
    """Shannon's H = −Σ p log p. With the number of facies as ``base`` it runs from 0 (sure) to 1.

    Parameters
    ----------
    probabilities : array_like
        ``[..., facies]``, adding to 1.
    base : float
        Of the logarithm.
    axis : int
        That of the facies.

    Returns
    -------
    ndarray
        One value for each sample.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    p = np.asarray(probabilities)
    return np.abs((p * np.log(np.maximum(p, 1e-30))).sum(axis=axis)) / float(np.log(base))
