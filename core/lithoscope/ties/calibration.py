"""What the wells say of each stack: its wavelet and its noise."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from lithoscope import modelling
from lithoscope.arrays import Array
from lithoscope.data.spectra import FREQUENCIES, frequencies, power_spectrum
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError
from lithoscope.gathers.repair.model import Repairs
from lithoscope.records import Plottable, record
from lithoscope.ties.wavelets import (
    constant_phase_wavelet,
    fixed_phase_wavelet,
    least_squares_wavelet,
    scaled_wavelet,
)
from lithoscope.ties.well_traces import WellTraces


@record
class FixedPhase:
    """Wavelets with the seismic's spectrum and the phases that the interpreter sets, in degrees ``[stack]``."""

    degrees: tuple[float, ...]

    def wavelets(self, wells: Sequence[WellTraces]) -> tuple[Wavelet, ...]:
        return tuple(fixed_phase_wavelet(wells, stack, phase) for stack, phase in enumerate(self.degrees))


WaveletChoice: TypeAlias = Literal["least-squares", "statistical"] | Sequence[Wavelet] | FixedPhase


@record
class Calibration(Plottable):
    """The wavelet and the noise of each stack, as the wells show them.

    Attributes
    ----------
    angles : tuple[float, ...]
        Angles of incidence in degrees, ``[angle]``.
    wavelets : tuple[Wavelet, ...]
        In each stack's own amplitudes.
    noise : ndarray
        Power ``[stack, frequency]``, from zero to Nyquist.
    noise_correlation : ndarray
        ``[stack, stack]``.
    repairs : Repairs, optional
        What was done to the stacks before the wells were tied. Every operation that takes this model does it too.
    """

    KIND: ClassVar[str] = "calibration"
    VERSION: ClassVar[int] = 2

    angles: tuple[float, ...]
    wavelets: tuple[Wavelet, ...]
    noise: Array
    noise_correlation: Array
    repairs: Repairs | None = None

    def __post_init__(self) -> None:
        count = len(self.angles)
        shapes = (len(self.wavelets), self.noise.shape, self.noise_correlation.shape)
        if not count or shapes != (count, (count, FREQUENCIES), (count, count)):
            raise ValueError("a calibration needs a wavelet and a noise spectrum for each stack")
        if not (np.isfinite(self.noise.sum() + self.noise_correlation.sum()) and self.noise.min() >= 0):
            raise ValueError("the noise is undefined or negative")
        if np.linalg.eigvalsh(self.noise_correlation)[0] <= 0:
            raise ValueError("the noise's correlation between stacks is impossible")
        if self.repairs and len(self.repairs.angles) != count:
            raise ValueError("the repairs are for other stacks")

    @property
    def interval(self) -> float:
        return self.wavelets[0].interval

    @cached_property
    def spectra(self) -> Array:
        """The wavelets' complex responses, ``[stack, frequency]``."""
        return np.array([wavelet.spectrum(frequencies(self.interval)) for wavelet in self.wavelets])

    def synthetic(self, series: Array) -> Array:
        """Traces ``[stack, ..., sample]`` from reflectivity of that shape.

        Parameters
        ----------
        series : ndarray
            Reflectivity, ``[stack, ..., sample]``.

        Returns
        -------
        ndarray
            In the same shape.
        """
        return _synthetic(series, self.wavelets)

    def correlations(self, well: WellTraces) -> Array:
        """The correlation of each stack with its synthetic at a well.

        Parameters
        ----------
        well : WellTraces
            The well, with the stacks along it.

        Returns
        -------
        ndarray
            ``[stack]``.
        """
        return well.correlations(self.synthetic(well.reflectivity))

    def only(self, stack: int) -> "Calibration":
        """The calibration of one stack.

        Parameters
        ----------
        stack : int
            The place of a stack among the angles, from 0.

        Returns
        -------
        Calibration
            A copy.
        """
        repairs = self.repairs._only(stack) if self.repairs else None
        return Calibration(
            (self.angles[stack],), (self.wavelets[stack],), self.noise[[stack]], np.eye(1), repairs
        )

    def check(self, angles: Sequence[float], interval: float) -> None:
        """Raise an error unless the stacks have the calibrated angles and sampling.

        Parameters
        ----------
        angles : Sequence[float]
            Angles of incidence in degrees, ``[angle]``.
        interval : float
            Sample interval, in s.
        """
        if len(angles) != len(self.angles) or not np.allclose(angles, self.angles, atol=0.01):
            wanted, given = (", ".join(f"{angle:g}" for angle in each) for each in (self.angles, angles))
            raise InputError(f"The model is for stacks at {wanted} degrees, in that order, but got {given}.")
        if abs(interval / self.interval - 1) > 1e-4:
            raise InputError(
                f"The model is for samples every {self.interval * 1e3:g} ms, but got {interval * 1e3:g} ms."
            )


def calibrate(wells: Sequence[WellTraces], wavelet: WaveletChoice = "least-squares") -> Calibration:
    """Estimate wavelets and noise from wells that are already aligned.

    ``wavelet`` names the method, or gives a wavelet for each stack, of which only the gain is then fitted.

    Parameters
    ----------
    wells : Sequence[WellTraces]
        The wells, with the stacks along them.
    wavelet : WaveletChoice
        ``least-squares``, ``statistical``, or a wavelet for each stack.

    Returns
    -------
    Calibration
        The wavelets and the noise.

    References
    ----------
    White (1980).
    """
    stacks = range(len(wells[0].angles))
    if isinstance(wavelet, str):
        estimate = {"least-squares": least_squares_wavelet, "statistical": constant_phase_wavelet}[wavelet]
        wavelets = tuple(estimate(wells, stack) for stack in stacks)
    elif isinstance(wavelet, FixedPhase):
        wavelets = wavelet.wavelets(wells)
    else:
        wavelets = tuple(
            scaled_wavelet(wells, stack, given) for stack, given in zip(stacks, wavelet, strict=True)
        )
    # A linear inversion models primaries alone, so to it the rest of a full wave is noise.
    return with_noise([replace(w, full_wave=False) if w.full_wave else w for w in wells], wavelets)


def with_noise(wells: Sequence[WellTraces], wavelets: tuple[Wavelet, ...]) -> Calibration:
    """These wavelets, with the noise of their residuals at the wells."""
    angles, interval = wells[0].angles, wells[0].axis.interval
    stacks = range(len(angles))
    residuals = [
        np.where(well.window, well.seismic - _synthetic(well.reflectivity, wavelets), np.nan)
        for well in wells
    ]
    tied = sum(well.window.sum() for well in wells) * interval
    lags, fade = round(np.clip(tied / 10, 0.06, 0.16) / interval), round(0.04 / interval)
    # Where a well's shear is a guess, its far stacks misfit through no fault of the seismic.
    sheared = [
        r for r, well in zip(residuals, wells, strict=True) if well.has_shear[well.window].mean() > 0.5
    ]
    residuals = sheared or residuals
    noise = np.array([power_spectrum((r[stack] for r in residuals), lags, fade=fade) for stack in stacks])
    pooled = np.hstack([r[:, np.isfinite(r[0])] for r in residuals])
    pooled /= np.linalg.norm(pooled, axis=1, keepdims=True) + 1e-300
    correlation = pooled @ pooled.T * pooled.shape[1] / (pooled.shape[1] + 50)
    np.fill_diagonal(correlation, 1.0)
    return Calibration(angles, wavelets, noise, correlation)


def _synthetic(series: Array, wavelets: Sequence[Wavelet]) -> Array:
    return np.stack([modelling.convolve(r, w, w.interval) for r, w in zip(series, wavelets, strict=True)])
