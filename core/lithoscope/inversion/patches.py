"""A sample of the stacks across the survey, in the layers that the wells logged."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.spectra import cross_spectra
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure
from lithoscope.inversion.continuity import lateral_excess
from lithoscope.records import record
from lithoscope.ties.sites import Site

_PATCHES = 40


@record
class Patches:
    """``traces`` is ``[stack, trace, sample]``, NaN outside the tied layers.

    ``lateral`` holds the cross-spectra of the stacks and their lateral excesses, where there are neighbours.
    """

    traces: Array
    lateral: Array | None


def read_patches(seismic: AngleStacks, structure: Structure, sites: Sequence[Site], stepout: int) -> Patches:
    """Read patches of three traces by three, at the wells and at random, with ``stepout`` traces around them."""
    geometry, axis = seismic.geometry, seismic.axis
    order = np.lexsort((geometry.crossline, geometry.inline))
    seeds = order[np.random.default_rng(0).choice(len(order), min(len(order), _PATCHES), replace=False)]
    at_wells = [site.rows[site.traces.window][site.traces.window.sum() // 2] for site in sites]
    centres = np.setdiff1d(geometry.neighbours(np.append(seeds, at_wells), 1), [-1])
    around = geometry.neighbours(centres, stepout)
    rows = np.unique(around[around >= 0])
    stacks = seismic.read(rows)

    wells = [site.traces for site in sites]
    layers = np.hstack([structure.flatten(w.inline, w.crossline, w.axis.times)[w.window] for w in wells])
    flattened = structure.flatten(
        geometry.inline[centres, None], geometry.crossline[centres, None], axis.times
    )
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
