"""Compiled sinc interpolation of traces at shifted samples."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.compiled.lanes import LANES, load, total
from lithoscope.gathers.statics import LOBES

_PHASES = 512


def _sinc_table() -> Array:
    """``[fraction of a sample, tap]``, filled up with zeros."""
    distance = np.arange(_PHASES + 1)[:, None] / _PHASES - np.arange(1 - LOBES, LOBES + 1)
    weights = np.sinc(distance) * np.sinc(distance / LOBES)
    weights = (weights / weights.sum(axis=1, keepdims=True)).round(12)
    return np.pad(weights, [(0, 0), (0, LANES - 2 * LOBES)]).astype(np.float32)


_SINC = _sinc_table()


def shifted(traces: Array, steps: Array) -> Array:
    """Float32 ``[trace, sample]``, with each sample taken from so many ``steps`` later."""
    result = traces.copy()
    _interpolate(traces, steps, _SINC, result)
    return result


@kernel
def _interpolate(traces: Array, steps: Array, table: Array, result: Array) -> None:
    count = traces.shape[1]
    first, phase = np.empty(count, np.int32), np.empty(count, np.int32)
    for row in range(len(traces)):
        trace, own, out, moved = traces[row], steps[row], result[row], False
        for n in range(count):
            step = own[n] if abs(own[n]) < count else np.float32(-count)
            whole = np.floor(step)
            first[n] = np.int32(whole) + np.int32(n + 1 - LOBES)
            phase[n] = np.int32((step - whole) * np.float32(_PHASES) + np.float32(0.5))
            moved |= step != 0
        for n in range(count if moved else 0):
            value = np.float32(np.nan)
            if 0 <= first[n] <= count - LANES:
                value = total(load(table, phase[n] * LANES) * load(trace, first[n]))
            if own[n] != 0 and trace[n] == trace[n]:
                out[n] = value if value == value else _beside_gap(trace, n, own[n], table)


@kernel
def _beside_gap(trace: Array, sample: int, step: float, table: Array) -> float:
    """Beside a gap or an end, the nearest live sample stands in for those that are missing."""
    if step != step:
        return np.nan
    whole, last, value = int(np.floor(step)), len(trace) - 1, 0.0
    weights = table[int((step - whole) * _PHASES + 0.5)]
    nearest = trace[min(max(sample + int(np.floor(step + 0.5)), 0), last)]
    for tap in range(2 * LOBES):
        met = trace[min(max(sample + whole + tap + 1 - LOBES, 0), last)]
        value += weights[tap] * (met if met == met else nearest)
    return value
