"""Sections and maps of the written results, for a step's chapter."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.plan import Plan
from lithoscope.data.traverse import is_line
from lithoscope.plots.properties import Picture, map_row, section_row
from lithoscope.plots.style import Figure
from lithoscope.properties import Zone
from lithoscope.study.context import Study
from lithoscope.study.front_figures import in_words, section_line
from lithoscope.study.results import Sites
from lithoscope.study.sampling import sample_rows
from lithoscope.study.wells_on_lines import well_marks

_MAP_SIDE = 150


def well_positions(study: Study) -> dict[str, tuple[float, float]]:
    """The mean inline and crossline of each tied well."""
    wells = [site.traces for site in study.get(Sites) or ()]
    return {well.name: (float(well.inline.mean()), float(well.crossline.mean())) for well in wells}


class View:
    """Reads a bounded number of traces of written results, to draw them.

    Files do not say what is undefined, so all is blanked where the volumes ``defining`` add up to nothing.
    """

    def __init__(self, study: Study, zone: Zone, defining: Sequence[str]) -> None:
        self.study, self.zone, self.defining = study, zone, defining

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array]:
        return sample_rows(self.study, _MAP_SIDE)

    @property
    def inlines(self) -> Array:
        return self._grid[0]

    @property
    def crosslines(self) -> Array:
        return self._grid[1]

    @property
    def _rows(self) -> Array:
        return self._grid[2]

    @property
    def has_maps(self) -> bool:
        return not is_line(self.study.like.geometry)

    def read(self, name: str, rows: Array) -> Array:
        undefined = self.study.undefined
        traces, *seen = (self.study.volume(each).read(rows) for each in (name, *self.defining))
        defined = np.any([(each != 0) & (each != undefined) & np.isfinite(each) for each in seen], axis=0)
        return np.where(defined & ((traces != undefined) | (undefined == 0)), traces, np.nan)

    def means(self, name: str) -> Array:
        """A result's mean within the zone, ``[inline, crossline]``."""
        means = np.full(self._rows.shape, np.nan)
        for k, inline in enumerate(self.inlines):
            traces = self.read(name, self._rows[k])
            inside = self.zone.holds(self.study.like.axis, inline, self.crosslines[:, None])
            counted = inside & np.isfinite(traces)
            total = np.where(counted, traces, 0).sum(axis=-1)
            np.divide(total, counted.sum(axis=-1), out=means[k], where=counted.any(axis=-1))
        return means

    def thinned(self, values: Array) -> Array:
        """One value for each trace, as a map."""
        return np.where(self._rows >= 0, values[self._rows], np.nan)

    def maps(self, pictures: Sequence[Picture]) -> Callable[[], Figure]:
        return partial(
            map_row,
            pictures,
            self.inlines,
            self.crosslines,
            well_positions(self.study),
            Plan.of(self.study.like.geometry),
        )

    def section(self, pictures: Sequence[Picture]) -> tuple[Callable[[], Figure], str]:
        """The results that the pictures name, on a line through the wells, and that line in words."""
        line, axis = section_line(self.study), self.study.like.axis
        inside = np.flatnonzero(
            self.zone.holds(axis, line.inline[:, None], line.crossline[:, None]).any(axis=0)
        )
        shown = slice(max(0, inside[0] - 3), inside[-1] + 4) if len(inside) else slice(None)
        filled = [replace(each, values=self.read(each.volume, line.rows)[:, shown]) for each in pictures]
        near = {
            mark.name: float(np.median(mark.along)) for mark in well_marks(self.study.get(Sites) or (), line)
        }
        return partial(section_row, filled, line.along, axis.times[shown], near, line.label), in_words(line)
