"""Turns SEG-Y's samples into float32 and back.

Each way is written twice, and tests hold the two equal to the bit: in NumPy, which starts at once, and as one
fused kernel, which is worth the loading of Numba for a large file.
"""

from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.data.windows import ALL_SAMPLES
from lithoscope.formats.segy.layout import IBM, IEEE, TRACE_HEADER, Layout

LARGE = 16_000_000
"""From so many samples on, the kernels repay their start."""

WHOLE = {8: 100, 16: 10_000}
"""What a fraction of one is stored as, in so many bits."""

_FEWEST_VALUES = 200
_FILLER = 0.999e29
_HEADER_WORDS = TRACE_HEADER // 4
_FLOAT = np.finfo(np.float32)
# An IBM float is a sign, 7 bits of exponent e and 24 of fraction f. Its value is f · 2⁻²⁴ · 16^(e - 64).
_IBM_SCALES = np.ldexp(np.repeat([1.0, -1.0], 128), 4 * (np.arange(256) % 128) - 280)


def decode(records: Array, layout: Layout, window: slice = ALL_SAMPLES, *, fused: bool) -> Array:
    """A window of the samples of whole traces, given as bytes ``[trace, byte]``.

    An IBM float too large for float32 becomes NaN, and one too small becomes zero.
    """
    if fused and layout.code in (IBM, IEEE):
        first, stop, _ = window.indices(layout.axis.count)
        traces = np.empty((len(records), stop - first), dtype=np.float32)
        _decode(
            records.view(np.uint32),
            first,
            traces.view(np.uint32),
            _is_foreign(layout.order),
            layout.code == IBM,
        )
        return traces
    stored = records[:, TRACE_HEADER:].view(layout.sample_type)[:, window]
    if layout.code != IBM:
        with np.errstate(over="ignore"):
            return stored.astype(np.float32)
    exact = (stored & 0xFFFFFF) * _IBM_SCALES[stored >> 24]
    size = np.abs(exact)
    exact[size < _FLOAT.tiny] = 0.0
    exact[size > _FLOAT.max] = np.nan
    return exact.astype(np.float32)


def mislabelled(records: Array, layout: Layout) -> bool:
    """Whether floats that are labelled IBM are IEEE, or the reverse.

    The first hexadecimal digit of an IBM fraction is never zero. The same bits of IEEE floats often are.
    """
    if layout.code not in (IBM, IEEE):
        return False
    words = np.unique(np.ascontiguousarray(records[:, TRACE_HEADER:]).view(layout.order + "u4")).astype(
        np.uint32
    )
    words = words[(words & 0xFFFFFF) != 0]
    exponents = (words >> 24) & 0x7F
    if len(words) < _FEWEST_VALUES or len(np.unique(exponents)) < 3:
        return False
    unnormalised = np.mean((words & 0xF00000) == 0)
    if layout.code == IBM:
        return bool(0.02 < unnormalised < 0.25 and np.ptp(exponents) < 40 and exponents.max() < 0x7F)
    return bool(unnormalised == 0 and 0.2 < np.mean(words >> 31) < 0.8)


def without_fillers(traces: Array) -> bool:
    """Make the fillers undefined, in place: 1e30 and its like, and the largest floats. Say if there were any."""
    if (
        not traces.size
        or max(np.fmax.reduce(traces, axis=None), -np.fmin.reduce(traces, axis=None)) < _FILLER
    ):
        return False
    with np.errstate(all="ignore"):
        decades = np.log10(np.abs(traces.astype(float)))
        fillers = (decades >= 29 - 1e-5) & ((np.abs(decades - np.rint(decades)) < 1e-5) | (decades > 38.23))
    traces[fillers] = np.nan
    return bool(fillers.any())


def encode(traces: Array, records: Array, order: str, undefined: float, *, fused: bool) -> int:
    """Put traces into ``records`` as IEEE floats, with ``undefined`` where they are not finite. Count those."""
    stored = records[:, TRACE_HEADER:].view(order + "f4")
    values = traces if traces.shape == stored.shape else np.broadcast_to(traces, stored.shape)
    values = np.ascontiguousarray(values, dtype=np.float32)
    if fused:
        filler = np.float32(undefined).view(np.uint32)
        return _encode(values.view(np.uint32), records.view(np.uint32), _is_foreign(order), filler)
    defined = np.isfinite(values)
    stored[:] = np.where(defined, values, np.float32(undefined))
    return defined.size - int(np.count_nonzero(defined))


def encode_fractions(traces: Array, records: Array, order: str, bits: int) -> int:
    """As ``encode``, for fractions as whole numbers, with -1 where they are undefined."""
    scaled = np.clip(traces, 0, 1) * np.float32(WHOLE[bits])
    undefined = np.isnan(scaled)
    np.copyto(scaled, -1, where=undefined)
    records[:, TRACE_HEADER:].view(f"{order}i{bits // 8}")[:] = np.rint(scaled, out=scaled)
    return int(np.count_nonzero(undefined))


def _is_foreign(order: str) -> bool:
    return not np.dtype(order + "f4").isnative


@kernel
def _swapped(word: Any) -> Any:
    return np.uint32((word << 24) | ((word & 0xFF00) << 8) | ((word >> 8) & 0xFF00) | (word >> 24))


@kernel
def _ieee_of_ibm(word: Any) -> Any:
    """The fraction converts exactly, which leaves a sum of exponents. Casts keep the vector lanes 32 bits wide."""
    fraction = np.int32(word & 0xFFFFFF)
    bits = np.float32(fraction).view(np.int32)
    shift = np.int32(np.int32((word >> 22) & 0x1FC) - 280)
    exponent = np.int32((bits >> 23) + shift)
    value = np.uint32(np.uint32(bits + (shift << 23)) | np.uint32(word & 0x80000000))
    value = np.uint32(0x7FC00000) if exponent > 254 else value
    return np.uint32(0) if (exponent < 1) | (fraction == 0) else value


@kernel
def _decode(records: Array, first: int, traces: Array, swap: bool, ibm: bool) -> None:
    for row in range(len(traces)):
        stored, trace = records[row, _HEADER_WORDS + first :], traces[row]
        for k in range(len(trace)):
            word = _swapped(stored[k]) if swap else stored[k]
            trace[k] = _ieee_of_ibm(word) if ibm else word


@kernel
def _encode(traces: Array, records: Array, swap: bool, filler: Any) -> int:
    total = 0
    for row in range(len(traces)):
        stored, trace = records[row, _HEADER_WORDS:], traces[row]
        count = np.int32(0)
        for k in range(len(trace)):
            undefined = np.uint32(trace[k] & 0x7F800000) == np.uint32(0x7F800000)
            count = np.int32(count + undefined)
            word = filler if undefined else trace[k]
            stored[k] = _swapped(word) if swap else word
        total += int(count)
    return total
