"""Brings seismic intercept and gradient to the scale of modelled reflectivity."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.properties.constraints import interface_response
from lithoscope.rockphysics.elastic import Rock

_FEWEST_SAMPLES = 30
_OUTLYING = 13.8
"""The squared distance that holds 99.9% of a normal in two dimensions."""
BED = 0.012


def match_background(
    seismic: Array, modelled: Array, match: Literal["covariance", "variance"] = "covariance"
) -> Array:
    """The 2 × 2 matrix that gives seismic background samples ``[sample, 2]`` the spread of modelled ones.

    ``variance`` scales intercept and gradient apart. ``covariance`` then also turns the trend onto the model's,
    by the least movement that does so. Spreads are about zero, since each top has a base, and leave out
    outliers. Neither can find the polarity.

    Parameters
    ----------
    seismic, modelled : ndarray
        Intercept and gradient of the background, each ``[sample, 2]``.
    match : str
        What to make equal.

    Returns
    -------
    ndarray
        2 × 2, from amplitudes to reflectivities.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    given, wanted = _spread(seismic), _spread(modelled)
    from_seismic, to_model = np.diag(np.diag(given) ** -0.5), np.diag(np.diag(wanted) ** 0.5)
    if match == "variance":
        return to_model @ from_seismic
    given, wanted = _correlation(given), _correlation(wanted)
    # Correlation matrices of two variables share their axes, so their roots commute.
    return to_model @ _power(wanted, 0.5) @ _power(given, -0.5) @ from_seismic


def stack_noise(modelled: Array, angles: Sequence[float], signal_to_noise: float) -> Array:
    """The covariance of intercept and gradient from equal, independent noise in each stack.

    ``signal_to_noise`` is the RMS ratio in the background, of which ``modelled`` holds draws ``[draw, 2]``.
    """
    signal = modelled[:, :1] + modelled[:, 1:] * np.sin(np.radians(angles)) ** 2
    return avo.noise_covariance(angles, np.sqrt(np.mean(signal**2)) / signal_to_noise)


def logged_interfaces(logs: TimeLogs, times: Array, angles: Sequence[float]) -> Array:
    """Intercept and gradient ``[time, 2]`` between the mean rocks of the 12 ms above and below each time."""
    offsets = np.arange(0.5, BED / logs.axis.interval) * logs.axis.interval
    elastic = np.array([logs.rock.vp, logs.rock.vs, logs.rock.density])
    upper, lower = (
        Rock(*logs.at(elastic, times[:, None] + side * offsets).mean(axis=-1)) for side in (-1, 1)
    )
    return np.column_stack(interface_response(upper, lower, angles))


def match_wells(seismic: Array, logged: Array) -> tuple[Array, Array]:
    """The matrix that makes seismic samples ``[sample, 2]`` unbiased for the interfaces logged at them.

    Also gives the covariance of what is left, which holds noise, tuning and side lobes.
    """
    live = np.isfinite(seismic + logged).all(axis=1)
    gains = (seismic * logged)[live].sum(axis=0) / np.maximum((logged[live] ** 2).sum(axis=0), 1e-30)
    if live.sum() < _FEWEST_SAMPLES or not (gains > 0).all():
        raise InputError(
            f"Intercept and gradient do not follow the logs at the wells' {live.sum()} samples, so they cannot be "
            "scaled there. Check the ties."
        )
    return np.diag(1 / gains), np.cov((seismic / gains - logged)[live].T)


def _spread(samples: Array) -> Array:
    live = kept = samples[np.isfinite(samples).all(axis=1)].astype(float)
    for _ in range(5):
        moments = kept.T @ kept / max(len(kept), 1)
        if len(kept) < _FEWEST_SAMPLES or not np.linalg.det(moments) > 1e-9 * np.prod(np.diag(moments)):
            raise InputError(
                f"The background's {len(kept)} samples of intercept and gradient are too few, or lie on one line. "
                "Choose a thicker background interval where the stacks are live."
            )
        kept = live[(live @ np.linalg.inv(moments) * live).sum(axis=1) < _OUTLYING]
    return moments


def _correlation(covariance: Array) -> Array:
    return covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))


def _power(matrix: Array, exponent: float) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return vectors * values**exponent @ vectors.T
