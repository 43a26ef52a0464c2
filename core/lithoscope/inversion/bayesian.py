"""Bayesian linear inversion of one stack or several (Buland and Omre, 2003).

With a stationary prior and noise the problem parts into one small system for each frequency (Buland,
Kolbjørnsen and Omre, 2003). The posterior mean is then the low-frequency model plus short filters of what
that model does not explain, so any window of a trace, with its margins, gives the same answer.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.avo.linear import log_contrast_weights
from lithoscope.data.filters import apply_filters
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube
from lithoscope.data.spectra import adjoint, band_mean, frequencies
from lithoscope.errors import InputError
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

    ``background`` is the low-frequency model less its level, and ``residual`` the stacks less its
    synthetics. ``known`` is false where a stack is undefined, and far above or below the logged layers.
    """

    background: Array
    residual: Array
    flattened: Array
    known: Array

    @property
    def unexplained(self) -> Array:
        """The same as ``residual``."""
        return self.residual


@record
class BayesianInversion:
    """A Bayesian linear inversion of angle stacks. ``fit_inversion`` makes one.

    Attributes
    ----------
    calibration : Calibration
        The wavelet and the noise of each stack.
    background : LowFrequencyModel
        The low-frequency model.
    prior : Prior
        The spectra of the logs' departures from the low-frequency model.
    continuity : Continuity, optional
        How far neighbouring traces share signal and noise.
    errors : LayerCube, optional
        Maps of a factor on the variance from noise, and of what each property's variance gains far from wells.

    References
    ----------
    Buland and Omre (2003); Buland, Kolbjørnsen and Omre (2003).
    """

    KIND: ClassVar[str] = "inversion"
    VERSION: ClassVar[int] = 2

    calibration: Calibration
    background: LowFrequencyModel
    prior: Prior
    continuity: Continuity | None = None
    errors: LayerCube | None = None

    def __post_init__(self) -> None:
        if len(self.prior.target) != len(self.background.structure.horizons) + 1:
            raise ValueError("the prior needs one zone more than there are horizons")
        if abs(self.background.axis.interval / self.calibration.interval - 1) > 1e-6:
            raise ValueError("the low-frequency model and the wavelets differ in their sample interval")

    @classmethod
    def fit(
        cls, wells: Sequence[WellTraces], calibration: Calibration, background: LowFrequencyModel
    ) -> "BayesianInversion":
        """Learn the prior at the wells. Each trace is inverted alone until ``with_continuity``.

        Parameters
        ----------
        wells : Sequence[WellTraces]
            The wells, with the stacks along them.
        calibration : Calibration
            The wavelet and the noise of each stack.
        background : LowFrequencyModel
            The low-frequency model.

        Returns
        -------
        BayesianInversion
            The inversion.
        """
        return cls(calibration, background, Prior.fit(wells, background))

    def with_continuity(self, reach: int, measured: Array) -> "BayesianInversion":
        """The same, drawing on neighbours. ``measured`` are the spectra that ``Continuity.fit`` takes.

        Parameters
        ----------
        reach : int
            The stepout, in traces.
        measured : ndarray
            ``[frequency, 2 stacks, 2 stacks]``.

        Returns
        -------
        BayesianInversion
            A copy.
        """
        return replace(self, continuity=Continuity.fit(reach, measured, self._signal(), self.noise))

    def without(self, name: str) -> "BayesianInversion":
        """The same with one well out of the low-frequency model, as the inversion is between wells.

        Parameters
        ----------
        name : str
            Of the well.

        Returns
        -------
        BayesianInversion
            A copy.
        """
        return self._with(background=self.background.without(name))

    def _with(self, **changes: Any) -> "BayesianInversion":
        """The same with another low-frequency model, other errors, or a calibration with other repairs."""
        other = replace(self, **changes)
        # These do not depend on the low-frequency model, and are most of the work of inverting a few traces.
        shared = ("response", "noise", "_gain", "forward_taps", "_stack_taps", "_inverse_taps")
        vars(other).update({key: getattr(self, key) for key in shared})
        return other

    def only(self, stack: int) -> "BayesianInversion":
        """The post-stack inversion of one of the stacks.

        Parameters
        ----------
        stack : int
            The place of a stack among the angles, from 0.

        Returns
        -------
        BayesianInversion
            A copy.
        """
        return replace(self, calibration=self.calibration.only(stack))

    @property
    def half_length(self) -> int:
        """Samples that each filter reaches above and below."""
        return min(HALF_LENGTH, round(0.3 / self.calibration.interval))

    @cached_property
    def response(self) -> Array:
        """From properties to stacks, ``[frequency, stack, 3]``: iω Δt W(ω) times Aki and Richards' weights."""
        return self._stack_response.T[..., None] * self._weights

    @cached_property
    def _weights(self) -> Array:
        return log_contrast_weights(self.calibration.angles, self.prior.vp_vs)

    @cached_property
    def _stack_response(self) -> Array:
        interval = self.calibration.interval
        return 2j * np.pi * frequencies(interval) * interval * self.calibration.spectra

    @cached_property
    def _stack_taps(self) -> Array:
        return centred_taps(self._stack_response, self.half_length)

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
    def std_by_zone(self) -> Array:
        """Posterior standard deviations ``[zone, 3]`` of ln AI, ln Vp/Vs and ln ρ, away from the wells."""
        return np.sqrt(band_mean(np.einsum("zfpp->fzp", self.error_spectra).real) + self.prior.unresolved)

    def std(self, number: int, flattened: Array) -> Array:
        """The standard deviation of one property's logarithm at flattened times.

        Parameters
        ----------
        number : int
            0 for AI, 1 for Vp/Vs and 2 for density.
        flattened : ndarray
            Flattened times in s, as ``Structure.flatten`` gives them.

        Returns
        -------
        ndarray
            In the shape of the times.
        """
        by_zone = self.std_by_zone[:, number].astype(np.float32)
        result = np.full(flattened.shape, by_zone[0])
        for level, below in zip(self.background.structure.levels.tolist(), by_zone[1:], strict=True):
            np.copyto(result, below, where=flattened >= level)
        return result

    @cached_property
    def _noise_variance(self) -> Array:
        """The part ``[3]`` of the posterior variance that comes from the noise."""
        passed = self._gain @ self._observations(self.prior.spectrum)[1] @ adjoint(self._gain)
        return band_mean(np.einsum("fpp->fp", passed).real)

    def local_std(self, number: int, flattened: Array, inline: Array, crossline: Array) -> Array:
        """As ``std``, allowing for the noise at these traces and for their distance from the wells.

        Parameters
        ----------
        number : int
            0 for AI, 1 for Vp/Vs and 2 for density.
        flattened : ndarray
            Flattened times in s, ``[trace, sample]``.
        inline, crossline : ndarray
            Line numbers, ``[trace]``.

        Returns
        -------
        ndarray
            Of the property's logarithm, ``[trace, sample]``.
        """
        std = self.std(number, flattened)
        if self.errors is None:
            return std
        factor, *remote = self.errors.columns(inline, crossline).swapaxes(0, 1)
        more = (factor - 1) * np.float32(self._noise_variance[number]) + remote[number]
        return np.sqrt(np.maximum(std**2 + more, 0.25 * std**2))

    @property
    def deviations(self) -> Array:
        """The same as ``std_by_zone``."""
        return self.std_by_zone

    def deviation(self, number: int, flattened: Array) -> Array:
        """The same as ``std``.

        Parameters
        ----------
        number : int
            0 for AI, 1 for Vp/Vs and 2 for density.
        flattened : ndarray
            Flattened times in s, as ``Structure.flatten`` gives them.

        Returns
        -------
        ndarray
            In the shape of the times.
        """
        return self.std(number, flattened)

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
        """The low-frequency model at stacks ``[stack, position, sample]``, and what it does not explain.

        Parameters
        ----------
        stacks : ndarray
            ``[stack, trace, sample]``, in their own amplitudes.
        axis : TimeAxis
            The two-way times of the samples.
        inline, crossline : ndarray
            Line numbers, ``[trace]``.

        Returns
        -------
        Start
            The ``background``, the ``residual``, flattened times, and where all is ``known``.
        """
        half = self.half_length
        wider = TimeAxis(axis.start - half * axis.interval, axis.interval, axis.count + 2 * half)
        background, flattened = self.background.traces(inline, crossline, wider)
        # Each stack is one filter of one mixture of the properties.
        mixed = np.tensordot(self._weights.astype(np.float32), background, 1)
        residual = np.concatenate(
            [
                apply_filters(t[None, None], each[None], trim=True)
                for t, each in zip(self._stack_taps, mixed, strict=True)
            ]
        )
        np.subtract(stacks, residual, out=residual)
        flattened = flattened[:, half:-half]
        known = np.isfinite(residual).all(axis=0) & self.background.covers(flattened)
        return Start(background[..., half:-half], residual, flattened, known)

    def update(self, start: Start, excess: Array | None = None, properties: int = 3) -> Array:
        """What the seismic adds to the low-frequency model, for the first so many properties.

        Parameters
        ----------
        start : Start
            From ``start``.
        excess : ndarray, optional
            Each trace less the mean of its neighbours, ``[stack, position, sample]``.
        properties : int
            How many of ln AI, ln Vp/Vs and ln ρ are wanted.

        Returns
        -------
        ndarray
            ``[property, position, sample]``, in logarithms.
        """
        if excess is None:
            return apply_filters(self.trace_by_trace._inverse_taps[:properties], start.residual)
        return apply_filters(self._inverse_taps[:properties], np.concatenate([start.residual, excess]))

    @cached_property
    def trace_by_trace(self) -> "BayesianInversion":
        """The same without lateral continuity."""
        return self if self.continuity is None else replace(self, continuity=None)

    def completed(self, start: Start, update: Array) -> Array:
        """The logarithms of the properties, from their ``update``.

        Parameters
        ----------
        start : Start
            From ``start``.
        update : ndarray
            From ``update``.

        Returns
        -------
        ndarray
            ``[property, position, sample]``, of SI values.
        """
        count = len(update)
        ln_values = update + start.background[:count]
        ln_values += self.background.level[:count, None, None].astype(np.float32)
        np.copyto(ln_values, np.nan, where=~start.known)
        return ln_values

    def solve(
        self,
        stacks: Array,
        axis: TimeAxis,
        inline: Array,
        crossline: Array,
        neighbours: Array | None = None,
        properties: int = 3,
    ) -> tuple[Start, Array]:
        """The start and the update of ``invert``.

        Parameters
        ----------
        stacks : ndarray
            ``[stack, trace, sample]``, in their own amplitudes.
        axis : TimeAxis
            The two-way times of the samples.
        inline, crossline : ndarray
            Line numbers, ``[trace]``.
        neighbours : ndarray, optional
            Trace numbers ``[position, 2r + 1, 2r + 1]`` around each position, with -1 for none.
        properties : int
            How many of ln AI, ln Vp/Vs and ln ρ are wanted.

        Returns
        -------
        tuple[Start, ndarray]
            What ``start`` and ``update`` give.
        """
        if np.shape(stacks)[::2] != (len(self.calibration.angles), axis.count) or np.ndim(stacks) != 3:
            raise InputError(
                f"stacks must be [stack, trace, sample], with {len(self.calibration.angles)} stacks and {axis.count} "
                f"samples, but has the shape {np.shape(stacks)}."
            )
        self.calibration.check(self.calibration.angles, axis.interval)
        if self.calibration.repairs:
            stacks = self.calibration.repairs.apply(stacks, axis, inline, crossline)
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

        With ``neighbours``, as a ``Block`` gives them, it answers for their centres and draws on the rest. It
        is NaN where a stack is undefined, and far above or below the logged layers.

        Parameters
        ----------
        stacks : ndarray
            ``[stack, trace, sample]``, in their own amplitudes.
        axis : TimeAxis
            The two-way times of the samples.
        inline, crossline : ndarray
            Line numbers, ``[trace]``.
        neighbours : ndarray, optional
            Trace numbers ``[position, 2r + 1, 2r + 1]`` around each position, with -1 for none.

        Returns
        -------
        ndarray
            ``[3, position, sample]``, of SI values.
        """
        return self.completed(*self.solve(stacks, axis, inline, crossline, neighbours))
