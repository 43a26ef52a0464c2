"""The angle stacks that someone else's volumes imply.

An inversion fits its seismic, so the reflectivity of its impedances gives that seismic back, within its band. Wells
can be tied to these stacks, and all that is learned from stacks can be learned from them. The lowest frequencies are
left out: they came from wells, which would then seem to be predicted.
"""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.avo.linear import log_contrast_weights
from lithoscope.data.filters import filter_live
from lithoscope.data.spectra import frequencies
from lithoscope.data.volume import Volume
from lithoscope.modelling.wavelets import centred_taps

ANGLES = (10.0, 30.0)
"""Degrees. An inversion knows most about the angles that its own stacks had, and these are the usual ones."""

_LOW_CUT, _HIGH_CUT = 9.0, 90.0
_HALF_LENGTH = 0.16


class WeightedSum(Volume):
    """A sum of volumes that share their traces and times, each times its weight."""

    def __init__(self, name: str, parts: Sequence[Volume], weights: Sequence[float]) -> None:
        self.name, self.parts, self.weights = name, tuple(parts), tuple(map(float, weights))
        self.path, self.axis, self.geometry = parts[0].path, parts[0].axis, parts[0].geometry

    def _read(self, rows: Array) -> Array:
        terms = [weight * part.read(rows) for part, weight in zip(self.parts, self.weights, strict=True)]
        return np.sum(terms, axis=0)


class _Reflected(WeightedSum):
    def _read(self, rows: Array) -> Array:
        return contrasts(super()._read(rows), self.axis.interval)


def contrasts(traces: Array, interval: float) -> Array:
    """The change of traces ``[..., sample]`` over one sample, within the band of seismic. Gaps do not reflect."""
    hertz = frequencies(interval)
    high_cut = min(_HIGH_CUT, 0.65 * hertz[-1])
    band = np.expm1(-((hertz / _LOW_CUT) ** 2)) ** 2 * np.exp(-((hertz / high_cut) ** 4))
    # A difference lies half a sample late, and is weaker than the derivative at high frequencies.
    centred = np.exp(1j * np.pi * hertz * interval) / np.sinc(hertz * interval)
    taps = centred_taps(band * centred, min(round(_HALF_LENGTH / interval), len(hertz) - 2))
    return filter_live(taps, np.diff(traces, axis=-1, prepend=traces[..., :1]))


def stacks_of_avo(intercept: Volume, gradient: Volume | None) -> dict[float, Volume]:
    """By angle: intercept + gradient · sin² θ (Shuey, 1985)."""
    if gradient is None:
        return {0.0: intercept}
    name = f"{intercept.name} and {gradient.name}"
    return {
        angle: WeightedSum(
            f"{name} at {angle:g}°", [intercept, gradient], [1, np.sin(np.radians(angle)) ** 2]
        )
        for angle in ANGLES
    }


def stacks_of_impedances(ln_ai: Volume, ln_vpvs: Volume | None, vp_vs: float) -> dict[float, Volume]:
    """By angle: their reflectivity in a background of ``vp_vs``. Density adds next to nothing at these angles."""
    if ln_vpvs is None:
        return {0.0: _Reflected(f"reflectivity of {ln_ai.name}", [ln_ai], [0.5])}
    name = f"reflectivity of {ln_ai.name} and {ln_vpvs.name}"
    return {
        angle: _Reflected(f"{name} at {angle:g}°", [ln_ai, ln_vpvs], weights[:2])
        for angle, weights in zip(ANGLES, log_contrast_weights(ANGLES, vp_vs), strict=True)
    }
