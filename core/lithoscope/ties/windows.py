"""The part of each well that is tied: its good logs, around the target."""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array, runs
from lithoscope.data import Structure
from lithoscope.ties.well_traces import WellTraces

_AROUND_TARGET = 0.15
_SHORTEST_TARGET = 0.5
"""Seconds. A wavelet needs about three times its length."""

_ENOUGH = 0.12
"""Seconds of log. A choice that would leave less is not made."""

_LONG_GAP = 0.1
"""Seconds without density that are too many to tie across."""


def windowed(
    well: WellTraces, no_density: Array, structure: Structure, top: float | None, base: float | None
) -> WellTraces:
    """The well with all hidden that should not be tied. ``no_density`` marks layers of its logs.

    A ``top`` and a ``base`` in s stand as given. Otherwise the window reaches 150 ms beyond the horizons, and leaves
    out long stretches with no density, unless they are between the horizons.
    """
    if top is not None and base is not None:
        return well.between(top, base)
    times, logs = well.axis.times, well.logs
    part, spare = well.between(top, base), np.ones(logs.axis.count, dtype=bool)
    if structure.horizons:
        surfaces = structure.surfaces(well.inline, well.crossline)
        first, last = surfaces[:, 0], surfaces[:, -1]
        margin = np.maximum(_AROUND_TARGET, (_SHORTEST_TARGET - (last - first)) / 2)
        away = ((times < first - margin) & (top is None)) | ((times > last + margin) & (base is None))
        part = _if_enough(part.hiding(away), part)
        spare = np.interp(logs.axis.times, times, 1.0 * ((times < first) | (times > last))) > 0.5
    gaps = [
        run for run in runs(no_density & spare) if (run.stop - run.start) * logs.axis.interval > _LONG_GAP
    ]
    untied = tuple((float(logs.md[run.start]), float(logs.md[run.stop - 1])) for run in gaps)
    return _if_enough(replace(part, untied=untied), part) if untied else part


def _if_enough(narrow: WellTraces, wide: WellTraces) -> WellTraces:
    return narrow if narrow.window.sum() * narrow.axis.interval >= _ENOUGH else wide
