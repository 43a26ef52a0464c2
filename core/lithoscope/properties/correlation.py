"""The vertical correlation of errors in facies probabilities."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError

_LONGEST_LAG = 0.2
_SUREST = 0.005
_ANGLES = np.linspace(0, np.arcsin(0.995), 60)


@dataclass(frozen=True)
class ErrorCorrelation:
    """A Gaussian copula: a sample is of the facies where a hidden normal variable lies below Φ⁻¹(probability).

    At a lag of τ seconds the hidden variables correlate by ``shared + (1 - shared) exp(-τ / length)``.
    ``length`` stands for beds that are mistaken whole, and ``shared`` for what shifts a whole trace, such as
    its low frequencies. Every sample keeps its own probability, whatever the two are.

    Attributes
    ----------
    length : float
        In s.
    shared : float
        From 0 to 1.
    """

    length: float = 0.012
    shared: float = 0.1

    def __post_init__(self) -> None:
        if not (0 <= self.length < 1 and 0 <= self.shared <= 1):
            raise InputError(
                "A correlation's length must be from 0 to below 1 s, and its shared part from 0 to 1."
            )

    def at(self, lag: ArrayLike) -> Array:
        """The correlation at lags in seconds.

        Parameters
        ----------
        lag : array_like
            In s.

        Returns
        -------
        ndarray
            From 0 to 1.
        """
        return self.shared + (1 - self.shared) * np.exp(-np.abs(lag) / max(self.length, 1e-9))

    def ranks(self, samples: int, interval: float, draws: int, seed: int) -> Array:
        """Correlated uniform numbers ``[sample, draw]``. Each sample has each of the ``draws`` levels once.

        The first rows do not depend on how many follow.

        Parameters
        ----------
        samples, draws : int
            How many of each.
        interval : float
            Sample interval, in s.
        seed : int
            The random seed. The same seed gives the same result.

        Returns
        -------
        ndarray
            ``[sample, draw]``, from 0 to 1.
        """
        random = np.random.default_rng(seed)
        whole, local = random.standard_normal((2, draws))
        step = np.exp(-interval / max(self.length, 1e-9))
        levels = np.empty((samples, draws), dtype=np.float32)
        for row in levels:
            local = step * local + np.sqrt(1 - step**2) * random.standard_normal(draws)
            hidden = np.sqrt(self.shared) * whole + np.sqrt(1 - self.shared) * local
            row[np.argsort(hidden)] = (np.arange(draws) + 0.5) / draws
        return levels

    @classmethod
    def fit(cls, wells: Iterable[tuple[Array, Array]], interval: float) -> "ErrorCorrelation":
        """Fit to the blind probabilities and the outcomes (1, 0 or NaN) of each well, evenly sampled in time.

        It maximises the likelihood of pairs of samples (Heagerty and Lele, 1998). A few wells say little of
        either number, so the fit leans on the defaults as on a prior.

        Parameters
        ----------
        wells : Iterable[tuple[ndarray, ndarray]]
            Each well's probabilities and outcomes, ``[sample]``.
        interval : float
            Sample interval, in s.

        Returns
        -------
        ErrorCorrelation
            The fitted correlation.
        """
        lags = np.arange(1, max(2, round(_LONGEST_LAG / interval)))
        evidence = np.zeros((len(lags), len(_ANGLES)))
        for probability, outcome in wells:
            for lag in lags.tolist():
                evidence[lag - 1] += _pair_likelihood(probability, outcome, lag)
        # Each sample is in many pairs, which would count it many times.
        evidence *= interval / cls.length / 2

        def merit(candidate: "ErrorCorrelation") -> float:
            nearest = np.abs(candidate.at(lags * interval)[:, None] - np.sin(_ANGLES)).argmin(axis=1)
            departures = np.log([candidate.length / cls.length, candidate.shared / cls.shared]) / [0.5, 0.6]
            return evidence[lags - 1, nearest].sum() - 0.5 * (departures**2).sum()

        factors = 2.0 ** np.linspace(-3, 3, 25)
        return max(
            (cls(float(cls.length * a), float(cls.shared * b)) for a in factors for b in factors), key=merit
        )


def _pair_likelihood(probability: Array, outcome: Array, lag: int) -> Array:
    """The log likelihood of all pairs ``lag`` apart, at each correlation sin(``_ANGLES``).

    By Plackett's identity, the bivariate normal distribution is an integral over that angle.
    """
    chance = np.clip(np.where(outcome == 1, probability, 1 - probability), _SUREST, 1 - _SUREST)
    level, sign = ndtri(np.clip(probability, _SUREST, 1 - _SUREST)), 2 * outcome - 1
    known = np.isfinite(probability + outcome)
    upper = np.flatnonzero(known[:-lag] & known[lag:])[:, None]
    h, k = level[upper], level[upper + lag]
    slope = np.exp(-(h**2 + k**2 - 2 * h * k * np.sin(_ANGLES)) / (2 * np.cos(_ANGLES) ** 2)) / (2 * np.pi)
    excess = (np.cumsum(slope, axis=1) - (slope + slope[:, :1]) / 2) * _ANGLES[1]
    joint = chance[upper] * chance[upper + lag] + sign[upper] * sign[upper + lag] * excess
    return np.log(np.maximum(joint, _SUREST**2)).sum(axis=0)
