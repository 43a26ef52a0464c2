"""Wavelets estimated at wells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.spectra import faded, frequencies, power_spectrum
from lithoscope.data.wavelet import Wavelet
from lithoscope.modelling.wavelets import centred_taps, rotate_phase
from lithoscope.ties.well_traces import WellTraces

_HALF_LENGTH = 0.08
_FADE = 0.04
_SHORTEST_SPECTRUM = 0.3
_WEAKEST_NOISE = 0.02
"""Of its peak power: no frequency is trusted as if it had less noise than this."""


def statistical_wavelet(wells: Sequence[WellTraces], stack: int) -> Wavelet:
    """A zero-phase wavelet of unit peak: the seismic's spectrum, less the colour of the reflectivity."""
    interval = wells[0].axis.interval
    half, fade = round(_HALF_LENGTH / interval), round(_FADE / interval)
    spans = [_span(well) for well in wells]
    traces = (well.seismic[stack, span] for well, span in zip(wells, spans, strict=True))
    seismic = power_spectrum((x / (np.nanstd(x) or 1) for x in traces), 2 * half, fade=fade)
    series = (well.reflectivity[stack, span] for well, span in zip(wells, spans, strict=True))
    colour = power_spectrum(series, max(2, half // 4))
    taps = centred_taps(np.sqrt(seismic / (colour + 0.05 * colour.mean() + 1e-30)), half)
    taps = _without_mean(taps)
    return Wavelet(taps / taps[half], interval, -half * interval)


def constant_phase_wavelet(wells: Sequence[WellTraces], stack: int) -> Wavelet:
    """The statistical wavelet, scaled and rotated to fit the wells."""
    shape = statistical_wavelet(wells, stack)
    pair = np.column_stack([shape.amplitudes, _without_mean(rotate_phase(shape, 90).amplitudes)])
    return replace(shape, amplitudes=_best_sum(wells, stack, pair))


def fixed_phase_wavelet(wells: Sequence[WellTraces], stack: int, degrees: float) -> Wavelet:
    """The statistical wavelet with this phase, even if the wells would reverse it, scaled to fit them."""
    shape = statistical_wavelet(wells, stack)
    taps = _without_mean(rotate_phase(shape, degrees).amplitudes)
    fitted = _best_sum(wells, stack, taps[:, None])
    return replace(shape, amplitudes=fitted if fitted @ taps > 0 else -fitted)


def scaled_wavelet(wells: Sequence[WellTraces], stack: int, given: Wavelet) -> Wavelet:
    """A given wavelet at the seismic's sampling, with the gain and polarity that fit the wells."""
    interval = wells[0].axis.interval
    half = min(round(np.abs(given.times).max() / interval) + 2, 200)
    taps = np.fft.irfft(given.spectrum(frequencies(interval)))[np.arange(-half, half + 1)]
    return Wavelet(_best_sum(wells, stack, taps[:, None]), interval, -half * interval)


def least_squares_wavelet(wells: Sequence[WellTraces], stack: int) -> Wavelet:
    """The wavelet that best turns the wells' reflectivity into one stack (White, 1980), held to a constant phase.

    The constant-phase wavelet is the mean of a Gaussian prior whose draws have its spectrum and fade away from
    time zero. The prior's width is the one that makes the data likeliest (MacKay, 1992), so a short or noisy
    tie keeps the simple wavelet and a good one refines it. The misfit is weighed by the inverse of the noise's
    spectrum, so that the weak ends of the band, which inversion amplifies, are fitted too.
    """
    start = constant_phase_wavelet(wells, stack)
    half = len(start.amplitudes) // 2
    fade = np.exp(-0.5 * (start.times * start.frequency) ** 2)
    basis = _without_mean(fade[:, None] * _convolution_matrix(start.amplitudes, half))
    designs = [_convolution_matrix(well.reflectivity[stack], half) for well in wells]
    taps = start.amplitudes
    for _ in range(2):
        system, independent = _whitened(wells, stack, designs, taps)
        design, residual = system[:, :-1] @ basis, system[:, -1] - system[:, :-1] @ start.amplitudes
        taps = start.amplitudes + basis @ _likeliest_ridge(design, residual, independent)
    return replace(start, amplitudes=taps)


def _span(well: WellTraces) -> slice:
    """From the top to the base of the tie, widened if that is too short to show a spectrum."""
    top, base = np.flatnonzero(well.window)[[0, -1]]
    more = max(0, round(_SHORTEST_SPECTRUM / well.axis.interval) - (base - top)) // 2
    return slice(max(0, top - more), base + more + 1)


def _best_sum(wells: Sequence[WellTraces], stack: int, shapes: Array) -> Array:
    """The sum of wavelets ``[tap, shape]`` that fits best, with less weight on the wells that it fits worse."""
    systems = [
        np.column_stack(
            [_convolution_matrix(w.reflectivity[stack], len(shapes) // 2) @ shapes, w.seismic[stack]]
        )[w.window]
        for w in wells
    ]
    weights = np.ones(len(wells))
    for _ in range(3):
        pooled = np.vstack([weight * system for weight, system in zip(weights, systems, strict=True)])
        factors = np.linalg.lstsq(pooled[:, :-1], pooled[:, -1], rcond=None)[0]
        weights = _well_weights([system[:, -1] - system[:, :-1] @ factors for system in systems])
    return shapes @ factors


def _well_weights(residuals: Sequence[Array]) -> Array:
    """The inverse of each well's RMS residual, relative to the median well. None counts more than that one."""
    spread = np.array([np.sqrt(np.nanmean(each**2)) for each in residuals]) + 1e-300
    return np.minimum(np.sort(spread)[(len(spread) - 1) // 2] / spread, 1.0)


def _whitened(
    wells: Sequence[WellTraces], stack: int, designs: Sequence[Array], taps: Array
) -> tuple[Array, float]:
    """Design and data side by side, filtered to whiten the residual of ``taps``, and their degrees of freedom."""
    interval = wells[0].axis.interval
    residuals = [
        np.where(well.window, well.seismic[stack] - design @ taps, np.nan)
        for well, design in zip(wells, designs, strict=True)
    ]
    weights = _well_weights(residuals)
    noise = power_spectrum(
        (weight * each for weight, each in zip(weights, residuals, strict=True)),
        round(0.06 / interval),
        fade=round(_FADE / interval),
    )
    noise = noise / (noise.max() or 1)
    whitener = centred_taps((noise + _WEAKEST_NOISE) ** -0.5, round(0.04 / interval))
    rows = []
    for well, weight, design in zip(wells, weights, designs, strict=True):
        taper = weight * faded(well.window, round(0.012 / interval))
        system = np.column_stack([design, np.nan_to_num(well.seismic[stack])]) * taper[:, None]
        rows.append(_convolution_matrix(system, len(whitener) // 2) @ whitener)
    samples = sum(well.window.sum() for well in wells)
    return np.vstack(rows), samples * float(np.mean(noise / (noise + _WEAKEST_NOISE)))


def _likeliest_ridge(design: Array, observed: Array, independent: float) -> Array:
    """Damped least squares, with the damping that makes so many independent observations likeliest."""
    power, vectors = np.linalg.eigh(design.T @ design)
    power = np.maximum(power, 1e-12 * power[-1] + 1e-300)
    projected = vectors.T @ (design.T @ observed)
    widths = np.logspace(-3, 4, 50)[:, None] / power[-1]
    inflation = 1 + widths * power
    misfit = observed @ observed - (widths * projected**2 / inflation).sum(axis=1)
    best = np.argmin(independent * np.log(np.maximum(misfit, 1e-300)) + np.log(inflation).sum(axis=1))
    return vectors @ (widths[best] * projected / inflation[best])


def _without_mean(taps: Array) -> Array:
    """Taps, on the first axis, that pass nothing at 0 Hz."""
    bell = np.hanning(len(taps) + 2)[1:-1]
    return taps - np.multiply.outer(bell / bell.sum(), taps.sum(axis=0))


def _convolution_matrix(series: Array, half: int) -> Array:
    """The matrices ``[sample, ..., tap]`` that take centred taps to their convolution with ``series[sample, ...]``."""
    padded = np.zeros((len(series) + 2 * half, *series.shape[1:]))
    padded[half : half + len(series)] = series
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * half + 1, axis=0)[..., ::-1]
