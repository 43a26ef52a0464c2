"""Filters that mix several volumes into several others."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import FEW_TRACES

_CHUNK = 1 << 15
"""Samples of each input that are filtered at once, so that their spectra stay in the cache."""
_LONGEST_SUMMED = 128
"""Filters that reach further are quicker by FFT."""


def apply_filters(taps: Array, traces: Array, *, trim: bool = False) -> Array:
    """Convolve traces ``[input, ..., sample]`` with centred taps ``[output, input, lag]``, and sum the inputs.

    NaN counts as zero, as does all beyond the ends, so a sample depends only on those within the taps.
    ``trim`` leaves off the samples at each end for which the taps reach beyond it.
    """
    count, half = traces.shape[-1], taps.shape[-1] // 2
    size = _fast_length(max(count if trim else count + half, 2 * half + 1))
    kept = slice(2 * half, count) if trim else slice(half, half + count)
    real = np.result_type(traces, np.float32)
    rows = traces.reshape(len(traces), -1, count)
    if rows.shape[1] > FEW_TRACES and real == np.float32 and taps.shape[-1] % 2 and half <= _LONGEST_SUMMED:
        from lithoscope.data.filter_kernel import convolved

        result = convolved(taps, rows, slice(kept.start - half, kept.stop - half))
        return result.reshape(len(taps), *traces.shape[1:-1], result.shape[-1])
    responses = np.fft.rfft(taps, size).astype(np.result_type(real, np.complex64))
    result = np.empty((len(taps), rows.shape[1], kept.stop - kept.start), real)
    step = max(1, _CHUNK // size)
    for first in range(0, rows.shape[1], step):
        chunk = rows[:, first : first + step]
        padded = np.zeros((*chunk.shape[:2], size), real)
        padded[..., :count] = chunk
        padded[~np.isfinite(padded)] = 0
        # With its default scaling NumPy would transform in double precision.
        spectra = np.fft.rfft(padded, norm="ortho")
        for output, row in zip(result, responses, strict=True):
            mixed = row[0] * spectra[0]
            for response, spectrum in zip(row[1:], spectra[1:], strict=True):
                mixed += response * spectrum
            output[first : first + step] = np.fft.irfft(mixed, size, norm="ortho")[:, kept]
    return result.reshape(len(taps), *traces.shape[1:-1], result.shape[-1])


def filter_live(taps: Array, traces: Array) -> Array:
    """Convolve traces ``[..., sample]`` with one row of centred taps. What is NaN stays NaN."""
    result = apply_filters(taps[None, None], traces[None])[0]
    result[np.isnan(traces)] = np.nan
    return result


def _fast_length(least: int) -> int:
    """The first length from ``least`` up, among those that the FFT is quick at."""
    return min(odd << max(1, (-(-least // odd) - 1).bit_length()) for odd in (1, 3, 5, 9, 15, 25, 45))
