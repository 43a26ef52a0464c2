"""Correlated Monte Carlo draws from logs, and the distributions derived from them.

After Avseth, Mukerji and Mavko (2005), sections 3.3 and 3.5. Put draws through any relation, such as
``rockphysics.substitute_fluid``, for the distribution of what no well logged.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError, suggestion
from lithoscope.rockphysics.backus import backus_average
from lithoscope.rockphysics.elastic import Rock
from lithoscope.statistics.checks import require

Dependence = Literal["conditional", "regression"]
Seed = int | np.random.Generator


def draw(samples: ArrayLike, count: int, *, dependence: Dependence = "conditional", seed: Seed = 0) -> Array:
    """Draws ``[count, log]`` like the rows ``[sample, log]`` that have no NaN.

    The first log comes from its inverse cumulative distribution, and the others from their regression on it
    plus a residual. ``regression`` draws Gaussian residuals. ``conditional`` takes the residuals of a sample
    with much the same first log, which keeps curved trends and uneven scatter.

    Parameters
    ----------
    samples : array_like
        ``[sample, attribute]``, in any units.
    count : int
        The number of draws.
    dependence : Dependence
        ``conditional`` or ``regression``.
    seed : Seed
        The random seed. The same seed gives the same result.

    Returns
    -------
    ndarray
        ``[count, log]``, in the units of the samples.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    if dependence not in ("conditional", "regression"):
        raise InputError(
            f"dependence cannot be '{dependence}'. {suggestion(dependence, ('conditional', 'regression'))}"
        )
    rows = np.asarray(samples, dtype=float)
    require(rows.ndim == 2, "samples must be [sample, log].")
    rows = rows[np.isfinite(rows).all(axis=1)]
    require(len(rows) >= 3, f"Monte Carlo needs at least 3 samples with every log, but got {len(rows)}.")
    rows, random = rows[np.argsort(rows[:, 0], kind="stable")], np.random.default_rng(seed)
    rank = random.uniform(-0.5, len(rows) - 0.5, count)
    mean = rows.mean(axis=0)
    slopes = np.linalg.lstsq(rows[:, :1] - mean[0], rows - mean, rcond=None)[0]
    residuals = rows - mean - (rows[:, :1] - mean[0]) * slopes
    if dependence == "regression":
        _, spread, axes = np.linalg.svd(residuals / np.sqrt(len(rows)), full_matrices=False)
        scatter = random.standard_normal((count, len(spread))) * spread @ axes
    else:
        near = np.abs(rank + 0.5 + random.uniform(-0.5, 0.5, count) * np.sqrt(len(rows)))
        scatter = residuals[np.minimum(near, 2 * len(rows) - near).astype(np.intp)]
    first = np.interp(rank, np.arange(len(rows)), rows[:, 0])
    return mean + (first[:, None] - mean[0]) * slopes + scatter


def draw_rocks(rock: Rock, count: int, *, dependence: Dependence = "conditional", seed: Seed = 0) -> Rock:
    """Correlated Vp, Vs and density like those of one facies' log samples.

    Parameters
    ----------
    rock : Rock
        Log samples, in SI.
    count : int
        The number of draws.
    dependence : Dependence
        ``conditional`` or ``regression``.
    seed : Seed
        The random seed. The same seed gives the same result.

    Returns
    -------
    Rock
        ``[count]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    logs = np.column_stack([rock.vp, rock.vs, rock.density])
    return Rock(*draw(logs, count, dependence=dependence, seed=seed).T)


def draw_layered(
    rocks: Sequence[Rock], fractions: Sequence[float], count: int, *, layers: int = 20, seed: Seed = 0
) -> Rock:
    """Stochastic Backus averages of thin beds: ``layers`` draws from each of ``rocks``, in their ``fractions``.

    One rock with a fraction of 1 upscales its distribution: let ``layers`` be the number of independent beds in
    a tenth of a wavelength.

    Parameters
    ----------
    rocks : Sequence[Rock]
        Log samples of each facies, in SI.
    fractions : Sequence[float]
        The share of each. They add to 1.
    count : int
        The number of draws.
    layers : int
        The number of beds in an average.
    seed : Seed
        The random seed. The same seed gives the same result.

    Returns
    -------
    Rock
        ``[count]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    weights = np.asarray(fractions, dtype=float)
    require(
        weights.shape == (len(rocks),) and weights.min() >= 0 and np.isclose(weights.sum(), 1),
        "fractions must have one value for each rock, and add to 1.",
    )
    random = np.random.default_rng(seed)
    beds = [draw_rocks(rock, count * layers, seed=random) for rock in rocks]
    stack = Rock(
        *np.array([[b.vp, b.vs, b.density] for b in beds]).reshape(-1, 3, count, layers).swapaxes(0, 1)
    )
    return backus_average(stack, lambda values: weights @ values.mean(axis=-1))


def with_error(samples: ArrayLike, covariance: ArrayLike, *, seed: Seed = 0) -> Array:
    """Samples ``[..., attribute]`` plus Gaussian errors, which convolves their density with the errors'.

    Parameters
    ----------
    samples : array_like
        ``[sample, attribute]``, in any units.
    covariance : array_like
        Of the errors, ``[attribute, attribute]``.
    seed : Seed
        The random seed. The same seed gives the same result.

    Returns
    -------
    ndarray
        In the shape of the samples.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    values, matrix = np.asarray(samples, dtype=float), np.asarray(covariance, dtype=float)
    require(matrix.shape == values.shape[-1:] * 2, "covariance must be [attribute, attribute].")
    variances, axes = np.linalg.eigh(matrix)
    require(
        variances.min() >= -1e-9 * variances.max(), "covariance is impossible: a correlation is beyond ±1."
    )
    white = np.random.default_rng(seed).standard_normal(values.shape)
    return values + white * np.sqrt(np.abs(variances)) @ axes.T
