"""Simultaneous sparse-spike inversion (Debeye and van Riel, 1990; Pendrel and others, 2000).

For the logarithms m of AI, Vp/Vs and density, with contrasts Δm between samples, it minimises

    ½ |d - G m|² in the noise's metric  +  λ Σ |L⁻¹ Δm|  +  ½ Σ (Δ ln ρ - e Δ ln Vp)² / σ²  +  an anchor.

L Lᵀ is the covariance of the logs' contrasts, and the norm beside λ is over the three properties, so they
share their interfaces. The third term is Gardner's relation. The anchor holds the lowest frequencies to the
low-frequency model. The solver is ADMM (Boyd and others, 2011), with one small system for each frequency.
"""

from functools import cached_property

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.spectra import FREQUENCIES, adjoint, band_mean, faded, frequencies
from lithoscope.inversion.bayesian import BayesianInversion, Start
from lithoscope.records import record

LARGEST_TILE = 2 * (FREQUENCIES - 1)

_ITERATIONS = 40
_PENALTY = 2.0
_TRACES_AT_ONCE = 64
_LAPLACE = 2.0
"""The λ of a three-dimensional Laplace distribution with unit covariance."""


@record
class SparseSpike:
    """``sparsity`` scales λ from what the logs' contrasts imply. Gardner's e and σ are as in the module's formula."""

    model: BayesianInversion
    sparsity: float = 1.0
    gardner_exponent: float = 0.25
    gardner_tolerance: float = 0.02

    @property
    def tile(self) -> int:
        """Samples that are solved together. Tiles stand at fixed times, so a window gives what the trace gives."""
        return LARGEST_TILE // 2 if self.model.calibration.interval > 0.003 else LARGEST_TILE

    def update(self, start: Start, axis: TimeAxis) -> Array:
        """What the seismic adds to the low-frequency model, ``[3, position, sample]``."""
        tile, hop = self.tile, self.tile // 2
        lead = hop + int(np.floor(axis.start / axis.interval + 0.25)) % hop
        widths = [(0, 0), (0, 0), (lead, hop + -(lead + axis.count) % hop)]
        data = np.pad(np.nan_to_num(start.residual), widths)
        background = np.pad(start.background, widths, mode="edge")
        # Each tile's data fade out at its ends, and only its middle is kept, fading into its neighbours.
        fade = faded(np.ones(tile, bool), tile // 10).astype(np.float32)
        from_middle = np.abs(np.arange(tile) - (tile - 1) / 2)
        keep = np.clip(0.5 + (hop / 2 - from_middle) / (tile / 8), 0, 1).astype(np.float32)
        result = np.zeros(background.shape, np.float32)
        for first in range(0, data.shape[-1] - hop, hop):
            for trace in range(0, data.shape[1], _TRACES_AT_ONCE):
                part = np.s_[:, trace : trace + _TRACES_AT_ONCE, first : first + tile]
                result[part] += keep * self._solved(
                    fade * data[part], fade * np.diff(background[part], prepend=background[part][..., :1])
                )
        return result[..., lead : lead + axis.count]

    @cached_property
    def _system(self) -> tuple[Array, ...]:
        """L, the difference's response, and ``[row, column, frequency]`` what data, spikes and trend add to L⁻¹ m."""
        model = self.model
        hertz, prior = frequencies(model.calibration.interval), model.prior.spectrum
        difference = (1 - np.exp(-2j * np.pi * hertz * model.calibration.interval))[:, None, None]
        root = np.linalg.cholesky(band_mean(np.abs(difference) ** 2 * prior))
        response = model.response @ root
        weighted = adjoint(response) @ np.linalg.inv(model.noise)
        exponent = self.gardner_exponent
        departure = np.array([[-exponent, 0, 1 + exponent]]) @ root / self.gardner_tolerance
        gardner = departure.T @ departure
        held = 1 / (1 + (hertz / (1.5 * model.background.cutoff)) ** 4)
        anchor = held[:, None, None] * root.T @ np.linalg.inv(prior) @ root
        inverse = np.linalg.inv(
            weighted @ response + anchor + np.abs(difference) ** 2 * (gardner + _PENALTY * np.eye(3))
        )
        backward = inverse * difference.conj()
        gains = (inverse @ weighted, _PENALTY * backward, -backward @ (gardner + _PENALTY * np.eye(3)))
        step = LARGEST_TILE // self.tile
        return (
            root.astype(np.float32),
            difference[::step, 0, 0].astype(np.complex64),
            *(np.ascontiguousarray(gain[::step].transpose(1, 2, 0), np.complex64) for gain in gains),
        )

    def _solved(self, data: Array, trend: Array) -> Array:
        """The update within one tile. ``trend`` holds the low-frequency model's own contrasts."""
        root, difference, from_data, from_spikes, from_trend = self._system
        trend = np.tensordot(np.linalg.inv(root), trend, 1)
        fixed = _mixed(from_data, data) + _mixed(from_trend, trend)
        threshold = np.float32(_LAPLACE * self.sparsity / _PENALTY)
        spikes, dual = np.zeros_like(trend), np.zeros_like(trend)
        for _ in range(_ITERATIONS):
            spectrum = fixed + _mixed(from_spikes, spikes - dual)
            dual += np.fft.irfft(difference * spectrum, norm="ortho") + trend
            length = np.sqrt(np.einsum("pts,pts->ts", dual, dual))
            spikes = dual * (1 - threshold / np.maximum(length, threshold))
            dual -= spikes
        return np.tensordot(root, np.fft.irfft(spectrum, norm="ortho"), 1)


def _mixed(gain: Array, traces: Array) -> Array:
    """The spectra of ``traces[column, trace, sample]``, times ``gain[row, column, frequency]``."""
    spectra = np.fft.rfft(traces, norm="ortho")
    total = gain[:, 0, None] * spectra[0]
    for column in range(1, len(spectra)):
        total += gain[:, column, None] * spectra[column]
    return total
