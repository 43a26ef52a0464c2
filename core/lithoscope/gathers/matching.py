"""Filters that give angle stacks one band and one phase, found from the stacks alone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.filters import apply_filters, filter_live
from lithoscope.data.plausibility import INTERVAL, units
from lithoscope.data.spectra import frequencies, power_spectrum
from lithoscope.errors import InputError
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.records import record

LONGEST_HALF = 128
_HALF_LENGTH, _SPECTRAL_LAGS, _LARGEST_DELAY = 0.128, 0.12, 0.02
_RELATED = 0.3


@record
class Matching:
    """Filters that give stacks one band and one phase, and what they correct.

    Attributes
    ----------
    angles : tuple[float, ...]
        Angles of incidence in degrees, ``[angle]``.
    interval : float
        Sample interval, in s.
    taps : ndarray
        Centred, ``[stack, lag]``.
    phases, delays : ndarray
        Of each stack against the nearest, in degrees and s.
    correlations : ndarray
        Of each matched stack with the next nearer.
    gains : ndarray
        The scalars applied on top of the shaping.
    """

    KIND: ClassVar[str] = "matching"
    VERSION: ClassVar[int] = 1

    angles: tuple[float, ...]
    interval: float
    taps: Array
    phases: Array
    delays: Array
    correlations: Array
    gains: Array

    def __post_init__(self) -> None:
        count, shape = len(self.angles), self.taps.shape
        rows = all(
            each.shape == (count,) for each in (self.phases, self.delays, self.correlations, self.gains)
        )
        if not (rows and len(shape) == 2 and shape[0] == count and shape[1] % 2 and self.interval > 0):
            raise InputError(
                "Stack matching needs a centred filter, a phase, a delay and a gain for each angle."
            )
        if shape[1] > 2 * LONGEST_HALF + 1 or not np.isfinite(self.taps).all():
            raise InputError(f"A matching filter must be finite, and at most {2 * LONGEST_HALF + 1} long.")

    def apply(self, stacks: Sequence[Array]) -> list[Array]:
        """The matched stacks. Undefined samples stay so.

        Parameters
        ----------
        stacks : Sequence[ndarray]
            ``[..., sample]`` for each angle.

        Returns
        -------
        list[ndarray]
            In the same shapes.
        """
        return [filter_live(taps, traces) for taps, traces in zip(self.taps, stacks, strict=True)]


@units(interval=INTERVAL)
def match_stacks(
    stacks: Array, angles: Sequence[float], interval: float, *, background_slope: float | None = None
) -> Matching:
    """Design filters from sample traces ``[stack, trace, sample]`` that are NaN outside the design window.

    Each stack is shaped to the band that all share, keeping the peak of a lone reflection, so the change of
    amplitude with angle survives. Phase is matched only within ±90°, so no polarity is ever turned over.

    With a ``background_slope`` the stacks are also scaled, so that their RMS amplitudes follow 1 + slope ·
    sin²θ. That corrects unequal gains, but imposes the background instead of measuring it.

    Parameters
    ----------
    stacks : ndarray
        ``[stack, trace, sample]``.
    angles : Sequence[float]
        Angles of incidence in degrees, ``[angle]``.
    interval : float
        Sample interval, in s.
    background_slope : float, optional
        Gradient over intercept.

    Returns
    -------
    Matching
        The filters.
    """
    live = np.isfinite(stacks).all(axis=0)
    if live.sum(axis=-1).max(initial=0) * interval < 0.1:
        raise InputError(
            "Matching needs 100 ms or more in which every stack is live. Choose a longer window."
        )
    traces = np.where(live, stacks, np.nan)[:, live.any(axis=-1)].astype(float)
    hertz, half = frequencies(interval), min(round(_HALF_LENGTH / interval), LONGEST_HALF)
    amplitude = np.sqrt([power_spectrum(each, round(_SPECTRAL_LAGS / interval)) for each in traces])
    if not amplitude.any(axis=1).all():
        raise InputError("A stack is zero all through the window, and cannot be matched.")
    shape = amplitude / amplitude.sum(axis=1, keepdims=True)  # Wavelets with a peak of 1.
    shared = (shape / shape.max(axis=1, keepdims=True)).min(axis=0)
    shaping = shared * shape / (shape**2 + (0.02 * shape.max(axis=1, keepdims=True)) ** 2)
    shaping /= (shaping * shape).sum(axis=1, keepdims=True)
    shaped = [
        apply_filters(taps[None, None], each[None])[0]
        for taps, each in zip(centred_taps(shaping, half), traces, strict=True)
    ]

    order = np.argsort(angles)
    phases, delays, correlations = np.zeros(len(order)), np.zeros(len(order)), np.ones(len(order))
    for near, far in pairwise(order):
        phase, delay, correlations[far] = _difference(shaped[near], shaped[far], interval)
        phases[far], delays[far] = phases[near] + phase, delays[near] + delay
    gains = np.ones(len(order))
    if background_slope is not None:
        expected = 1 + background_slope * np.sin(np.radians(angles)) ** 2
        if expected.min() < 0.2:
            raise InputError(
                f"A background slope of {background_slope:g} leaves the far stack almost no amplitude. Raise it."
            )
        gains = expected / np.array([each.std() for each in shaped])
        gains /= gains[order[0]]
    turn = np.exp(1j * (2 * np.pi * hertz * delays[:, None] - phases[:, None]))
    taps = centred_taps(gains[:, None] * shaping * turn, half)
    return Matching(
        tuple(map(float, angles)), interval, taps, np.degrees(phases), delays, correlations, gains
    )


def _difference(near: Array, far: Array, interval: float) -> tuple[float, float, float]:
    """The phase in radians and the delay of ``far``, and their correlation after. Unrelated stacks get none."""
    size = 2 * near.shape[-1]
    cross = (np.fft.rfft(far, size) * np.fft.rfft(near, size).conj()).sum(axis=0)
    delays = np.linspace(-_LARGEST_DELAY, _LARGEST_DELAY, 401)
    analytic = np.exp(2j * np.pi * delays[:, None] * np.fft.rfftfreq(size, interval)) @ cross
    analytic *= 2 / size / np.sqrt((near**2).sum() * (far**2).sum())
    best = int(np.abs(analytic).argmax())
    if abs(analytic[best]) < _RELATED:
        return 0.0, 0.0, float(analytic[len(delays) // 2].real)
    peak = analytic[best]
    return float(np.angle(peak**2) / 2), float(delays[best]), float(np.copysign(abs(peak), peak.real))
