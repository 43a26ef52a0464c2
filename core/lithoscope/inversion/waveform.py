"""Waveform inversion of one angle gather: a global search for layers whose full elastic response fits it.

Mallick (1999) searches by a genetic algorithm. Here too a population starts all over the prior, and its failures are
bred anew from its successes, but each member descends by Gauss-Newton steps. Each fits its own noisy copy of the
gather, so that together they sample the posterior (Oliver, He and Reynolds, 1996).
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import fft

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.interface import incidence
from lithoscope.data.plausibility import INTERVAL, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError
from lithoscope.modelling.full_wave import BACKGROUND
from lithoscope.modelling.gather_kernel import flat_responses
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock

MOST_SAMPLES = 200

_COOLING = (1 / 64, 1 / 16, 1 / 4, 1, 1, 1, 1, 1)
"""The weight of the data at each step. They come in slowly, so that a member does not fall into the nearest pit."""
_STEPS = np.array([1.0, 0.5, 0.2, 0.05, 0.0])
_NUDGE = 1e-4
_BED = 0.006
_LEAST_VPVS = 1.2
_CORRELATION = np.array([[1.0, -0.3, 0.7], [-0.3, 1.0, 0.0], [0.7, 0.0, 1.0]])


@record
class WaveformInversion:
    """Layers that fit a gather, all equally well.

    Attributes
    ----------
    members : Rock
        ``[member, sample]``, in SI.
    synthetic : ndarray
        The mean of their gathers, ``[angle, sample]``.
    misfit : float
        The RMS of the gather less that synthetic, in units of its noise. Well over 1, no layers fit.
    """

    members: Rock
    synthetic: Array
    misfit: float

    @property
    def mean(self) -> Array:
        """AI in kg/(m²·s), Vp/Vs and density in kg/m³, ``[3, sample]``, as geometric means."""
        return np.exp(_ln_properties(self.members).mean(axis=-2))

    @property
    def std(self) -> Array:
        """Their relative standard deviations, ``[3, sample]``."""
        return _ln_properties(self.members).std(axis=-2, ddof=1)


@units(interval=INTERVAL)
def invert_waveform(
    gather: Array,
    angles: ArrayLike,
    wavelet: Wavelet | Sequence[Wavelet],
    interval: float,
    background: Rock,
    noise: ArrayLike,
    *,
    prior: ArrayLike = (0.15, 0.1, 0.05),
    members: int = 24,
    seed: int = 0,
) -> WaveformInversion:
    """Find the layers whose response, with multiples, conversions and transmission losses, fits a flat gather.

    There is a layer for each sample, and each angle is one plane wave, in the mean velocity of the background. The
    frequencies that the wavelet lacks stay those of the background.

    Parameters
    ----------
    gather : ndarray
        ``[angle, sample]``, of at most 200 samples. NaN is left out. So should be half a wavelet at each end,
        which holds reflections from beyond the layers.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    wavelet : Wavelet or Sequence[Wavelet]
        One, or one for each angle, scaled to the gather.
    interval : float
        Sample interval, in s.
    background : Rock
        The low-frequency model, ``[sample]``, in SI.
    noise : array_like
        The RMS of white noise, or its autocovariance ``[lag, angle, angle]``, in the gather's amplitudes.
    prior : array_like
        The standard deviations of ln AI, ln Vp/Vs and ln density about the background, or their autocovariance
        ``[lag, 3, 3]``.
    members : int
        The size of the population, which is made even.
    seed : int
        The random seed. The same seed gives the same result.

    Returns
    -------
    WaveformInversion
        The population, with its mean and spread.

    References
    ----------
    Mallick (1999); Kennett (1983); Oliver, He and Reynolds (1996).
    """
    sines, centre = np.sin(incidence(angles)), _ln_properties(background)
    wavelets = [wavelet] * len(sines) if isinstance(wavelet, Wavelet) else list(wavelet)
    count, live = centre.shape[-1], np.isfinite(gather).ravel()
    if (
        np.shape(gather) != (len(sines), count)
        or len(wavelets) != len(sines)
        or not np.isfinite(centre).all()
    ):
        raise InputError(
            "The gather needs an angle and a wavelet for each trace, and a background at each sample."
        )
    if not (10 <= count <= MOST_SAMPLES and live.any() and members >= 3):
        raise InputError(
            f"A waveform inversion takes 10 to {MOST_SAMPLES} samples, some live, and 3 members or more."
        )
    variances, shapes = np.linalg.eigh(_stationary(_prior_lags(prior, interval), count))
    kept = variances > 1e-3 * variances[-1]
    levels, patterns = np.linalg.eigh(_stationary(_noise_lags(noise, len(sines)), count)[np.ix_(live, live)])
    whitener = patterns / np.sqrt(np.maximum(levels, 1e-4 * levels[-1]))
    basis = (shapes[:, kept] * np.sqrt(variances[kept])).T
    forward = _Forward(centre, basis, sines / np.mean(background.vp), wavelets, interval)

    def whitened(z: Array) -> Array:
        return forward(z).reshape(len(z), -1)[:, live] @ whitener

    data, random = np.ravel(gather)[live] @ whitener, np.random.default_rng(seed)
    # Members come in opposite pairs, whose errors of sampling cancel in the mean.
    draws = random.standard_normal((-(-members // 2), len(basis) + len(data)))
    anchors, errors = np.hsplit(np.vstack([draws, -draws]), [len(basis)])
    targets = data + errors
    found = [_descend(whitened, *each, each[0], _COOLING) for each in zip(anchors, targets, strict=True)]
    z, costs = np.array([each[0] for each in found]), np.array([each[1] for each in found])
    parents = z[np.argsort(costs)[: max(2, members // 3)]]
    for k in np.flatnonzero(costs > np.median(costs)):
        start = parents[random.choice(len(parents), 2, replace=False)].mean(axis=0)
        child, cost = _descend(whitened, anchors[k], targets[k], start, _COOLING[-4:])
        z[k] = child if cost < costs[k] else z[k]
    misfit = float(np.sqrt(np.mean((whitened(z).mean(axis=0) - data) ** 2)))
    return WaveformInversion(forward.rock(z), forward(z).mean(axis=0), misfit)


class _Forward:
    """From standard normal weights of the prior's patterns, ``[model, pattern]``, to gathers."""

    def __init__(
        self, centre: Array, basis: Array, slowness: Array, wavelets: list[Wavelet], interval: float
    ) -> None:
        self.centre, self.basis, self.slowness, self.interval = centre, basis, slowness, interval
        self.size = fft.next_fast_len(2 * centre.shape[1] + round(0.1 / interval), real=True)
        hertz = fft.rfftfreq(self.size, interval)
        spectra = np.array([each.spectrum(hertz) * each.interval / interval for each in wavelets])
        band = np.flatnonzero((np.abs(spectra) > 3e-3 * np.abs(spectra).max()).any(axis=0))[-1] + 1
        # The first interface lies half a sample below the first layer's centre.
        self.hertz, self.spectra = (
            hertz[:band].copy(),
            (spectra * np.exp(-1j * np.pi * hertz * interval))[:, :band],
        )

    def rock(self, z: Array) -> Rock:
        ln_values = self.centre + (z @ self.basis).reshape(len(z), *self.centre.shape)
        ai, vpvs, density = np.ascontiguousarray(np.exp(ln_values).swapaxes(0, 1))
        return Rock(ai / density, ai / density / np.maximum(vpvs, _LEAST_VPVS), density)

    def __call__(self, z: Array) -> Array:
        rock, span = self.rock(z), round(BACKGROUND / 2 / self.interval)
        response = flat_responses(
            rock.vp, rock.vs, rock.density, self.interval, self.slowness, self.hertz, span
        )
        return fft.irfft(response * self.spectra, self.size)[..., : self.centre.shape[1]]


def _descend(
    whitened: Callable[[Array], Array], anchor: Array, target: Array, z: Array, weights: Sequence[float]
) -> tuple[Array, float]:
    """Lower w·|target − gather|² + |z − anchor|² by a damped Gauss-Newton step for each weight w."""
    identity, cost = np.eye(len(z)), np.inf
    for weight in weights:
        gathers = whitened(np.vstack([z, z + _NUDGE * identity]))
        slopes = (gathers[1:] - gathers[0]) / _NUDGE
        pull = weight * slopes @ (target - gathers[0]) + anchor - z
        tried = z + _STEPS[:, None] * np.linalg.solve(weight * slopes @ slopes.T + identity, pull)
        costs = weight * ((target - whitened(tried)) ** 2).sum(axis=1) + ((tried - anchor) ** 2).sum(axis=1)
        best = np.nanargmin(costs)
        z, gain, cost = tried[best], cost - costs[best], float(costs[best])
        if weight == 1 and 0 <= gain < 1:
            break
    return z, cost


def _ln_properties(rock: Rock) -> Array:
    return np.log([rock.ai, rock.vpvs, rock.density])


def _prior_lags(prior: ArrayLike, interval: float) -> Array:
    given = np.asarray(prior, dtype=float)
    if given.shape[1:] == (3, 3):
        return given
    if given.shape != (3,) or not ((given > 0) & (given < 1)).all():
        raise InputError("prior must be three relative standard deviations below 1, or an autocovariance.")
    return (
        np.exp(-interval / _BED * np.arange(MOST_SAMPLES))[:, None, None]
        * _CORRELATION
        * np.outer(given, given)
    )


def _noise_lags(noise: ArrayLike, traces: int) -> Array:
    given = np.asarray(noise, dtype=float)
    if given.shape[1:] == (traces, traces):
        return given
    if given.ndim or not 0 < given < np.inf:
        raise InputError("noise must be one RMS above zero, or an autocovariance.")
    return given**2 * np.eye(traces)[None]


def _stationary(lags: Array, count: int) -> Array:
    """The covariance of ``[series, sample]``, flattened, from ``[lag, series, series]``."""
    padded = np.concatenate([lags, np.zeros((count, *lags.shape[1:]))])
    blocks = padded[np.abs(np.subtract.outer(np.arange(count), np.arange(count)))]
    return blocks.transpose(2, 0, 3, 1).reshape(count * lags.shape[1], -1)
