"""The compiled form of ``apply_filters``: plain sums, so a sample's value does not depend on where its trace is cut."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.compiled.lanes import WIDE, filled_wide, load_wide, product_plus, store

_RUN = 2 * WIDE


def convolved(taps: Array, rows: Array, kept: slice) -> Array:
    """The samples ``kept`` of ``rows`` ``[input, trace, sample]`` under taps ``[output, input, lag]``."""
    result = np.empty((len(taps), rows.shape[1], kept.stop - kept.start), np.float32)
    rows = np.require(rows, np.float32, ["C_CONTIGUOUS", "WRITEABLE"])
    for first in range(0, len(taps), 2):
        pair = np.ascontiguousarray(taps[first : first + 2, :, ::-1].transpose(1, 2, 0), np.float32)
        _convolve(pair, rows, kept.start, result[first : first + 2])
    return result


@kernel
def _convolve(taps: Array, rows: Array, start: int, out: Array) -> None:
    """``taps`` are ``[input, lag, output]`` in the order of the samples. A lone output takes two runs at once."""
    inputs, lags, outputs = taps.shape
    count, half = rows.shape[2], lags // 2
    padded = np.zeros((inputs, count + lags + 2 * _RUN), np.float32)
    sums = np.empty((2, out.shape[2] + 2 * _RUN), np.float32)
    for trace in range(rows.shape[1]):
        for k in range(inputs):
            source, target = rows[k, trace], padded[k, half:]
            for i in range(count):
                target[i] = source[i] if abs(source[i]) < np.inf else 0
        for sample in range(0, out.shape[2], 2 * _RUN // outputs):
            a = b = c = d = filled_wide(0)
            # The taps that meet only the zeros beyond the trace are left out.
            low, high = (
                max(half - start - sample - 2 * _RUN // outputs, 0),
                min(half + count - start - sample, lags),
            )
            for k in range(inputs):
                first, own = k * padded.shape[1] + start + sample, taps[k]
                if outputs == 2:
                    for lag in range(low, high):
                        upper, lower = load_wide(padded, first + lag), load_wide(padded, first + lag + WIDE)
                        one, other = filled_wide(own[np.uint64(lag), 0]), filled_wide(own[np.uint64(lag), 1])
                        a, b = product_plus(one, upper, a), product_plus(one, lower, b)
                        c, d = product_plus(other, upper, c), product_plus(other, lower, d)
                else:
                    for lag in range(low, high):
                        one = filled_wide(own[np.uint64(lag), 0])
                        a = product_plus(one, load_wide(padded, first + lag), a)
                        b = product_plus(one, load_wide(padded, first + lag + WIDE), b)
                        c = product_plus(one, load_wide(padded, first + lag + _RUN), c)
                        d = product_plus(one, load_wide(padded, first + lag + _RUN + WIDE), d)
            second = sample + (sums.shape[1] if outputs == 2 else _RUN)
            store(sums, sample, a)
            store(sums, sample + WIDE, b)
            store(sums, second, c)
            store(sums, second + WIDE, d)
        for k in range(outputs):
            source, target = sums[k], out[k, trace]
            for i in range(len(target)):
                target[i] = source[i]
