"""Bounded samples of a study's traces, and the times that are of interest in them."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.study.context import Study
from lithoscope.study.results import Sites

_MOST_TRACES = 400
_GOLDEN = (5**0.5 - 1) / 2


def sample_rows(study: Study, side: int) -> tuple[Array, Array, Array]:
    """Inlines, crosslines and rows ``[inline, crossline]`` of an even grid of at most ``side`` a side."""
    geometry = study.like.geometry
    inlines, crosslines = (n[:: -(-len(n) // side)] for n in (geometry.inlines, geometry.crosslines))
    return inlines, crosslines, geometry.rows(inlines[:, None], crosslines)


def target_window(study: Study, inline: Array, crossline: Array) -> tuple[Array, str]:
    """Which samples ``[..., sample]`` are of interest at these positions, and that in words."""
    horizons, times = study.structure.horizons, study.like.axis.times
    surfaces = study.structure.surfaces(inline, crossline)
    if len(horizons) > 1:
        top, base, words = (
            surfaces[..., :1],
            surfaces[..., -1:],
            f"between {horizons[0].name} and {horizons[-1].name}",
        )
    elif horizons:
        top, base, words = surfaces, surfaces + 0.1, f"over the 100 ms below {horizons[0].name}"
    else:
        first, last = logged_times(study)
        top, base = (np.full((*surfaces.shape[:-1], 1), time) for time in (first, last))
        words = f"from {first * 1e3:.0f} to {last * 1e3:.0f} ms"
    return (times >= top) & (times <= base), words


def logged_times(study: Study) -> tuple[float, float]:
    sites = study.get(Sites)
    axes = [site.traces.logs.axis for site in sites] if sites else [study.like.axis]
    return min(axis.start for axis in axes), max(axis.end for axis in axes)


def sample_stacks(study: Study, names: Sequence[str]) -> tuple[Array, Array, Array]:
    """Volumes of the pipeline ``[name, trace, sample]`` at evenly scattered positions, and their line numbers.

    The positions do not depend on the order of the file.
    """
    geometry = study.like.geometry
    rows = np.arange(len(geometry))
    if len(rows) > _MOST_TRACES:
        turns = np.arange(_MOST_TRACES)
        inlines = geometry.inlines[(turns * _GOLDEN % 1 * len(geometry.inlines)).astype(np.intp)]
        rows = geometry.rows(inlines, geometry.crosslines[turns * len(geometry.crosslines) // _MOST_TRACES])
        if (rows >= 0).sum() < _MOST_TRACES // 4:  # An outline that fills little of its rectangle.
            rows = np.lexsort((geometry.crossline, geometry.inline))[turns * len(geometry) // _MOST_TRACES]
    rows = np.unique(rows[rows >= 0])
    parts = [study.pipeline.compute(part, names) for part in np.array_split(rows, -(-len(rows) // 100))]
    traces = np.array([np.concatenate([part[name] for part in parts]) for name in names])
    return traces, geometry.inline[rows], geometry.crossline[rows]
