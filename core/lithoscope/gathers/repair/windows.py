"""Short windows of the stacks along the layers, in which their flaws are measured."""

from functools import cached_property

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure
from lithoscope.records import record

HOP = 0.032
"""Seconds between windows. Each is a bell twice as long, so that only neighbours overlap."""

_ABOVE, _BELOW, _LONGEST = 0.7, 0.35, 3.0
_UNDER_ONE_HORIZON = 0.15


@record
class Sample:
    """Stacks ``[stack, trace, sample]`` around the target, and the ``windows`` that divide them in flattened time."""

    traces: Array
    axis: TimeAxis
    inline: Array
    crossline: Array
    structure: Structure
    windows: TimeAxis

    @classmethod
    def read(cls, stacks: AngleStacks, structure: Structure, rows: Array) -> "Sample":
        """The traces of increasing ``rows``."""
        axis, first, last = stacks.axis, stacks.axis.start, stacks.axis.end
        top, base = first, min(last, first + _LONGEST)
        if structure.horizons:
            earliest, latest = structure.horizons[0].times.min(), structure.horizons[-1].times.max()
            top, base = max(structure.levels[0] - _ABOVE, first), min(structure.levels[-1] + _BELOW, last)
            first, last = earliest - _ABOVE - HOP, latest + _BELOW + HOP
        else:
            last = base
        kept = np.flatnonzero((axis.times >= first) & (axis.times <= last))
        kept = kept if len(kept) > 1 else np.arange(axis.count)
        parts = np.array_split(rows, -(-len(rows) // 512))
        traces = np.hstack([stacks.stream(part, slice(kept[0], kept[-1] + 1)) for part in parts])
        windows = TimeAxis(float(top), HOP, max(int((base - top) / HOP) + 1, 1))
        cut = TimeAxis(float(axis.times[kept[0]]), axis.interval, len(kept))
        return cls(
            traces, cut, stacks.geometry.inline[rows], stacks.geometry.crossline[rows], structure, windows
        )

    @cached_property
    def flattened(self) -> Array:
        return self.structure.flatten(self.inline[:, None], self.crossline[:, None], self.axis.times)

    @property
    def target(self) -> Array:
        """Which windows reach into the interval between the horizons, where amplitudes may be telling of the rock."""
        levels, times = self.structure.levels, self.windows.times
        if not len(levels):
            return np.zeros(len(times), dtype=bool)
        base = levels[-1] if len(levels) > 1 else levels[0] + _UNDER_ONE_HORIZON
        return (times > levels[0] - HOP) & (times < base + HOP)

    def means(self, *series: Array) -> list[Array]:
        """Each of ``series`` ``[trace, sample]`` averaged in the windows, ``[trace, window]``.

        A window of which a fifth or more is undefined, or beyond the traces, is NaN.
        """
        with np.errstate(invalid="ignore"):
            return [self._sums(each) / self._weights for each in series]

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        """The window above each sample, or -1 where a stack is undefined, and the share of the one below."""
        count, live = self.windows.count, np.isfinite(self.traces).all(axis=0)
        place = np.clip((self.flattened - self.windows.start) / HOP + 1, 0, count + 1)
        above = np.minimum(place.astype(np.int32), count)
        return np.where(live, above, -1), np.sin(np.pi / 2 * (place - above), dtype=np.float32) ** 2

    @cached_property
    def _weights(self) -> Array:
        weight = self._sums(np.ones(self.traces.shape[1:], np.float32))
        weight[weight < 0.8 * np.median(weight[weight > 0]) if weight.any() else ...] = np.nan
        return weight

    def _sums(self, values: Array) -> Array:
        if np.iscomplexobj(values):
            return self._sums(values.real) + 1j * self._sums(values.imag)
        totals = np.zeros((len(values), self.windows.count + 2))
        _add_to_windows(np.array(values, order="C"), *self._shares, totals)
        return totals[:, 1:-1]


@kernel
def _add_to_windows(values: Array, above: Array, share: Array, totals: Array) -> None:
    for trace in range(len(values)):
        window, whole, lower = 0, 0.0, 0.0
        for n in range(values.shape[1]):
            if above[trace, n] < 0:
                continue
            if above[trace, n] != window:
                totals[trace, window] += whole - lower
                totals[trace, window + 1] += lower
                window, whole, lower = above[trace, n], 0.0, 0.0
            whole += values[trace, n]
            lower += values[trace, n] * share[trace, n]
        totals[trace, window] += whole - lower
        totals[trace, window + 1] += lower
