"""Windows of a trace, as slices of its samples."""

import numpy as np

from lithoscope.data.geometry import TimeAxis

ALL_SAMPLES = slice(None)
REPAIR_SAMPLES = 35
"""Samples above and below that the repairs of a stack reach."""


def widened(window: slice, margin: int | None, count: int) -> slice:
    """A window of a trace of ``count`` samples, with ``margin`` more above and below. None is the whole trace."""
    first, stop, _ = window.indices(count)
    return slice(0, count) if margin is None else slice(max(first - margin, 0), min(stop + margin, count))


def inner(window: slice, outer: slice) -> slice:
    """Where a window lies in an ``outer`` one. Both have a start and a stop."""
    return slice(window.start - outer.start, window.stop - outer.start)


def cut(axis: TimeAxis, window: slice) -> TimeAxis:
    """The times of a window."""
    first, stop, _ = window.indices(axis.count)
    return TimeAxis(axis.start + first * axis.interval, axis.interval, stop - first)


def window_of(axis: TimeAxis, top: float, base: float) -> slice:
    """The samples from one time to another, both included. There may be none."""
    first = int(np.clip(np.ceil((top - axis.start) / axis.interval - 1e-4), 0, axis.count))
    return slice(
        first, int(np.clip(np.floor((base - axis.start) / axis.interval + 1e-4) + 1, first, axis.count))
    )
