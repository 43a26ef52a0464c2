"""Bayesian linear inversion of one stack or several (Buland and Omre, 2003).

With a stationary prior and noise the problem parts into one small system for each frequency (Buland,
Kolbjørnsen and Omre, 2003). The posterior mean is then the low-frequency model plus short filters of what
that model leaves unexplained, so any window of a trace, with its margins, gives the same answer.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.avo.linear import log_contrast_weights
from lithoscope.data.filters import apply_filters
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.spectra import adjoint, band_mean, frequencies
from lithoscope.inversion.continuity import Continuity, lateral_excess
from lithoscope.inversion.low_frequency import LowFrequencyModel
from lithoscope.inversion.prior import Prior
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.records import record
from lithoscope.ties.calibration import Calibration
from lithoscope.ties.well_traces import WellTraces

HALF_LENGTH = 128
"""No filter reaches further than so many samples."""


@record
class Start:
    """What an inversion starts from, each ``[..., position, sample]`` in single precision.

    ``background`` is the low-frequency model less its level, and ``unexplained`` the stacks less its
    synthetics. ``known`` is false where a stack is undefined, and far above or below the logged layers.
    """

    background: Array
    unexplained: Array
    flattened: Array
    known: Array


@record
class BayesianInversion:
    """Wavelets and noise, a low-frequency model, the logs' departures from it, and lateral continuity."""

    KIND: ClassVar[str] = "inversion"
    VERSION: ClassVar[int] = 1

    calibration: Calibration
    background: LowFrequencyModel
    prior: Prior
    continuity: Continuity | None = None

    def __post_init__(self) -> None:
        if len(self.prior.target) != len(self.background.structure.horizons) + 1:
            raise ValueError("the prior needs one zone more than there are horizons")
        if abs(self.background.axis.interval / self.calibration.interval - 1) > 1e-6:
            raise ValueError("the low-frequency model and the wavelets differ in their sample interval")

    @classmethod
    def fit(
        cls, wells: Sequence[WellTraces], calibration: Calibration, background: LowFrequencyModel
    ) -> "BayesianInversion":
        """Learn the prior at the wells. Each trace is inverted alone until ``with_continuity``."""
        return cls(calibration, background, Prior.fit(wells, background))

    def with_continuity(self, reach: int, measured: Array) -> "BayesianInversion":
        """The same, drawing on neighbours. ``measured`` are the spectra that ``Continuity.fit`` takes."""
        return replace(self, continuity=Continuity.fit(reach, measured, self._signal(), self.noise))

    def without(self, name: str) -> "BayesianInversion":
        """The same with one well out of the low-frequency model, as the inversion is between wells."""
        other = replace(self, background=self.background.without(name))
        # These do not depend on the low-frequency model, and are most of the work of inverting a few traces.
        shared = ("response", "noise", "_gain", "forward_taps", "_inverse_taps")
        vars(other).update({key: getattr(self, key) for key in shared})
        return other

    def only(self, stack: int) -> "BayesianInversion":
        """The post-stack inversion of one of the stacks."""
        return replace(self, calibration=self.calibration.only(stack))

    @property
    def half_length(self) -> int:
        """Samples that each filter reaches above and below."""
        return min(HALF_LENGTH, round(0.3 / self.calibration.interval))

    @cached_property
    def response(self) -> Array:
        """From properties to stacks, ``[frequency, stack, 3]``: iω Δt W(ω) times Aki and Richards' weights."""
        calibration = self.calibration
        hertz = frequencies(calibration.interval)
        derivative = 2j * np.pi * hertz * calibration.interval
        weights = log_contrast_weights(calibration.angles, self.prior.vp_vs)
        return (derivative * calibration.spectra).T[..., None] * weights

    def _signal(self, spectrum: Array | None = None) -> Array:
        prior = self.prior.spectrum if spectrum is None else spectrum
        return self.response @ prior @ adjoint(self.response)

    @cached_property
    def _floor(self) -> Array:
        """White errors of the model, which keep out frequencies at which the wavelet is too weak to be known."""
        power, signal = self.calibration.noise, np.einsum("fss->sf", self._signal()).real
        return np.diag(2e-3 * power.max(axis=1) + 5e-4 * signal.max(axis=1))

    @cached_property
    def noise(self) -> Array:
        """The spectra ``[frequency, stack, stack]`` of all in the stacks that the logs do not explain."""
        sigma = np.sqrt(self.calibration.noise.T)
        return sigma[:, :, None] * self.calibration.noise_correlation * sigma[:, None, :] + self._floor

    def _observations(self, spectrum: Array) -> tuple[Array, Array]:
        """The response and the noise of all the data: the stacks, and after them their lateral excesses."""
        if self.continuity is None:
            return self.response, self.noise
        kept, rest = self.continuity.joint(self._signal(spectrum), self._floor, self.noise - self._floor)
        return np.concatenate([self.response, kept * self.response], axis=1), rest

    @cached_property
    def _gain(self) -> Array:
        """K = P Gᴴ (G P Gᴴ + N)⁻¹ for each frequency."""
        prior = self.prior.spectrum
        response, noise = self._observations(prior)
        projected = response @ prior
        return adjoint(np.linalg.solve(projected @ adjoint(response) + noise, projected))

    @cached_property
    def forward_taps(self) -> Array:
        """Filters ``[stack, 3, lag]`` from properties to stacks."""
        return centred_taps(self.response.transpose(1, 2, 0), self.half_length)

    @cached_property
    def _inverse_taps(self) -> Array:
        return centred_taps(self._gain.transpose(1, 2, 0), self.half_length)

    @cached_property
    def error_spectra(self) -> Array:
        """Spectra ``[zone, frequency, 3, 3]`` of the error: (I - K G) P (I - K G)ᴴ + K N Kᴴ, with each zone's P."""
        spectra = []
        for prior in self.prior.spectra:
            response, noise = self._observations(prior)
            missed = np.eye(3) - self._gain @ response
            spectra.append(missed @ prior @ adjoint(missed) + self._gain @ noise @ adjoint(self._gain))
        return np.array(spectra)

    @cached_property
    def deviations(self) -> Array:
        """Posterior standard deviations ``[zone, 3]`` of ln AI, ln Vp/Vs and ln ρ, away from the wells."""
        return np.sqrt(band_mean(np.einsum("zfpp->fzp", self.error_spectra).real) + self.prior.unresolved)

    def deviation(self, number: int, flattened: Array) -> Array:
        """The standard deviation of one property's logarithm at flattened times."""
        by_zone = self.deviations[:, number].astype(np.float32)
        result = np.full(flattened.shape, by_zone[0])
        for level, below in zip(self.background.structure.levels.tolist(), by_zone[1:], strict=True):
            np.copyto(result, below, where=flattened >= level)
        return result

    @property
    def density_resolution(self) -> float:
        """The share of density's variance that the seismic finds, beyond what AI and Vp/Vs imply of it."""
        prior, error = self.prior.spectrum, np.tensordot(self.prior.target, self.error_spectra, 1)
        before, after = (band_mean(1 / np.linalg.inv(each)[:, 2, 2].real) for each in (prior, error))
        return max(0.0, float(1 - after / before))

    @property
    def density_doubt(self) -> str | None:
        """A warning, if these stacks cannot resolve density."""
        widest = max(self.calibration.angles)
        if widest >= 40 and self.density_resolution >= 0.25:
            return None
        return (
            f"Stacks out to {widest:g}° at this noise cannot resolve density: they find {self.density_resolution:.0%} "
            "of its own variance. Inverted density repeats what the wells imply from AI and Vp/Vs."
        )

    def start(self, stacks: Array, axis: TimeAxis, inline: Array, crossline: Array) -> Start:
        """The low-frequency model at stacks ``[stack, position, sample]``, and what it leaves unexplained."""
        half = self.half_length
        wider = TimeAxis(axis.start - half * axis.interval, axis.interval, axis.count + 2 * half)
        background, flattened = self.background.traces(inline, crossline, wider)
        unexplained = apply_filters(self.forward_taps, background, trim=True)
        np.subtract(stacks, unexplained, out=unexplained)
        flattened = flattened[:, half:-half]
        known = np.isfinite(unexplained).all(axis=0) & self.background.covers(flattened)
        return Start(background[..., half:-half], unexplained, flattened, known)

    def update(self, start: Start, excess: Array | None = None, properties: int = 3) -> Array:
        """What the seismic adds to the low-frequency model, for the first so many properties."""
        if excess is None:
            return apply_filters(self.trace_by_trace._inverse_taps[:properties], start.unexplained)
        return apply_filters(self._inverse_taps[:properties], np.concatenate([start.unexplained, excess]))

    @cached_property
    def trace_by_trace(self) -> "BayesianInversion":
        """The same without lateral continuity."""
        return self if self.continuity is None else replace(self, continuity=None)

    def completed(self, start: Start, update: Array) -> Array:
        """The logarithms of the properties, from their ``update``."""
        count = len(update)
        logs = update + start.background[:count]
        logs += self.background.level[:count, None, None].astype(np.float32)
        np.copyto(logs, np.nan, where=~start.known)
        return logs

    def solve(
        self,
        stacks: Array,
        axis: TimeAxis,
        inline: Array,
        crossline: Array,
        neighbours: Array | None = None,
        properties: int = 3,
    ) -> tuple[Start, Array]:
        """The start and the update of ``invert``."""
        excess = None
        if neighbours is not None:
            centres = neighbours[:, neighbours.shape[1] // 2, neighbours.shape[1] // 2]
            if self.continuity is not None:
                excess = lateral_excess(
                    stacks, axis, inline, crossline, neighbours, self.background.structure
                )
            stacks, inline, crossline = stacks.take(centres, axis=1), inline[centres], crossline[centres]
        start = self.start(stacks, axis, inline, crossline)
        return start, self.update(start, excess, properties)

    def invert(
        self, stacks: Array, axis: TimeAxis, inline: Array, crossline: Array, neighbours: Array | None = None
    ) -> Array:
        """The posterior mean of ln AI, ln Vp/Vs and ln ρ, for stacks ``[stack, trace, sample]``.

        With ``neighbours``, as a ``Block`` gives them, it answers for their centres and draws on the rest.
        It is NaN where a stack is undefined, and far above or below the logged layers.
        """
        return self.completed(*self.solve(stacks, axis, inline, crossline, neighbours))
