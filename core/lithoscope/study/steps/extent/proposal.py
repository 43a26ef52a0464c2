"""The times that a new study is offered for its extent."""

import math

from lithoscope.data.geometry import TimeAxis

_MARGIN, _ROUNDED = 150.0, 50.0
_WORTHWHILE = 0.7
"""A target that is more than this share of the trace is not worth limiting the study to."""


def proposed_times(earliest_ms: float, latest_ms: float, axis: TimeAxis) -> list[float] | None:
    """``times_ms`` around horizons that span these times, if that would leave out much of the traces."""
    top = max(math.floor((earliest_ms - _MARGIN) / _ROUNDED) * _ROUNDED, axis.start * 1e3)
    base = min(math.ceil((latest_ms + _MARGIN) / _ROUNDED) * _ROUNDED, axis.end * 1e3)
    return (
        [round(float(top), 3), round(float(base), 3)]
        if 0 < base - top < _WORTHWHILE * (axis.end - axis.start) * 1e3
        else None
    )
