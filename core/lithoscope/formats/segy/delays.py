"""Traces that each start at a time of their own, put on one time axis."""

from collections.abc import Iterable

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.traces import resample
from lithoscope.errors import InputError
from lithoscope.formats.segy.layout import TRACE_HEADER, Layout, delays_of
from lithoscope.formats.segy.positions import field

DEAD = 2
_MOST_SAMPLES = 1 << 16


def live_delays(records: Array, order: str) -> Array:
    """Those of the traces that hold any signal. A trace that only pads a line may have an empty header."""
    live = (field(records, order, 29, "i2") != DEAD) & records[:, TRACE_HEADER:].any(axis=1)
    return delays_of(records, order)[live]


def common_axis(blocks: Iterable[Array], layout: Layout, name: str) -> tuple[TimeAxis, str]:
    """The axis that holds every trace, and a note if they differ."""
    delays = np.unique(np.concatenate([np.unique(live_delays(block, layout.order)) for block in blocks]))
    if not len(delays):
        return layout.axis, ""
    count = layout.axis.count + int(np.ceil(np.ptp(delays) / layout.axis.interval - 1e-6))
    said = f"its traces start at times from {delays[0] * 1e3:g} to {delays[-1] * 1e3:g} ms"
    if count >= _MOST_SAMPLES or np.abs(delays).max() > 30:
        raise InputError(f"{name}: {said}. If they all start at one time, state it with --start-ms.")
    note = f"{name}: {said}, by byte 109. Each was put at its own time." if len(delays) > 1 else ""
    return TimeAxis(float(delays[0]), layout.axis.interval, count), note


def on_axis(traces: Array, delays: Array, axis: TimeAxis) -> Array:
    """The traces on an axis that holds them all, undefined where they do not reach."""
    placed = np.full((len(traces), axis.count), np.nan, dtype=np.float32)
    for delay in np.unique(delays).tolist():
        shift, own = (delay - axis.start) / axis.interval, delays == delay
        if not -1e-3 < shift < axis.count - traces.shape[1] + 1e-3:  # Only padding lies outside the axis.
            continue
        if abs(shift - round(shift)) < 1e-3:
            placed[own, round(shift) : round(shift) + traces.shape[1]] = traces[own]
        else:
            placed[own] = resample(traces[own], TimeAxis(delay, axis.interval, traces.shape[1]), axis)
    return placed
