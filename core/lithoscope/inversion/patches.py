"""A sample of the stacks across the survey, in the layers that the wells logged."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.spectra import cross_spectra
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure
from lithoscope.data.windows import cut, widened, window_of
from lithoscope.inversion.continuity import MARGIN, lateral_excess
from lithoscope.records import record
from lithoscope.ties.sites import Site

_PATCHES, _TRACES_AT_ONCE = 40, 512


@record
class Patches:
    """``traces`` is ``[stack, trace, sample]``, NaN outside the tied layers.

    ``lateral`` holds the cross-spectra of the stacks and their lateral excesses, where there are neighbours.
    """

    traces: Array
    lateral: Array | None


def read_patches(seismic: AngleStacks, structure: Structure, sites: Sequence[Site], stepout: int) -> Patches:
    """Read patches of three traces by three, at the wells and at random, with ``stepout`` traces around them."""
    geometry = seismic.geometry
    order = np.lexsort((geometry.crossline, geometry.inline))
    seeds = order[np.random.default_rng(0).choice(len(order), min(len(order), _PATCHES), replace=False)]
    at_wells = [site.rows[site.traces.window][site.traces.window.sum() // 2] for site in sites]
    centres = np.setdiff1d(geometry.neighbours(np.append(seeds, at_wells), 1), [-1])
    around = geometry.neighbours(centres, stepout)
    rows = np.unique(around[around >= 0])

    wells = [site.traces for site in sites]
    layers = np.hstack([structure.flatten(w.inline, w.crossline, w.axis.times)[w.window] for w in wells])
    lines = geometry.inline[centres, None], geometry.crossline[centres, None]
    ends = structure.unflatten(*lines, [layers.min(), layers.max()])
    window = widened(window_of(seismic.axis, ends.min(), ends.max()), MARGIN + 1, seismic.axis.count)
    parts, axis = np.array_split(rows, -(-len(rows) // _TRACES_AT_ONCE)), cut(seismic.axis, window)
    stacks = np.hstack([seismic.stream(part, window) for part in parts])
    flattened = structure.flatten(*lines, axis.times)
    tied = (flattened >= layers.min()) & (flattened <= layers.max())

    def within(traces: Array) -> Array:
        return np.where(tied, traces, np.nan)[..., tied.any(axis=0)]

    traces = within(stacks[:, np.searchsorted(rows, centres)])
    if not stepout or len(geometry) < 3:
        return Patches(traces, None)
    neighbours = np.where(around >= 0, np.searchsorted(rows, around), -1)
    excess = lateral_excess(
        stacks, axis, geometry.inline[rows], geometry.crossline[rows], neighbours, structure
    )
    series = np.concatenate([traces, within(excess)])
    return Patches(
        traces, cross_spectra([series], round(0.16 / axis.interval), fade=round(0.06 / axis.interval))
    )
