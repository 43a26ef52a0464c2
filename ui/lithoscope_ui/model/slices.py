"""Reads the traces of a section or of a coarse grid over the survey, and no others."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Geometry, Structure, TimeAxis
from lithoscope.data.traverse import along_line, is_line, line_numbers, whole_line
from lithoscope.engine.pipeline import Pipeline
from lithoscope.operations.declaration import Bound

Direction = Literal["inline", "crossline", "wells", "drawn"]

SECTION_TRACES = 2000
_GRID_SAMPLES = 8_000_000
"""The most samples of one volume that a grid holds."""
_GRID_WORK = 40_000_000
"""The most that may be computed for it, with each node's neighbours."""
_CHUNK_SAMPLES = 600_000
_CACHE_BYTES = 300 << 20


@dataclass(frozen=True)
class Level:
    """A time in seconds, below a horizon or below time zero."""

    horizon: str | None
    offset: float = 0.0

    def at(self, structure: Structure, inline: Array, crossline: Array) -> Array:
        horizon = next((each for each in structure.horizons if each.name == self.horizon), None)
        flat = np.zeros(np.broadcast(inline, crossline).shape)
        return self.offset + (horizon.at(inline, crossline) if horizon else flat)

    def __str__(self) -> str:
        if self.horizon is None:
            return f"{self.offset * 1e3:.0f} ms"
        return f"{self.horizon} {self.offset * 1e3:+.0f} ms" if self.offset else self.horizon


@dataclass(frozen=True)
class Interval:
    """What the map and the crossplots take in. With the top at the base, it is a slice."""

    top: Level
    base: Level

    def mask(self, structure: Structure, traces: "Traces") -> Array:
        """Which samples lie within it."""
        axis, number = traces.axis, np.arange(traces.axis.count)
        top, base = (
            np.rint((level.at(structure, traces.inline, traces.crossline) - axis.start) / axis.interval)
            for level in (self.top, self.base)
        )
        return (number >= top[..., None]) & (number <= base[..., None])

    def __str__(self) -> str:
        return f"at {self.top}" if self.top == self.base else f"{self.top} to {self.base}"


@dataclass(frozen=True, eq=False)
class Traces:
    """Volumes ``[..., sample]`` by name, at evenly spaced positions ``[...]``. A missing trace is NaN."""

    inline: Array
    crossline: Array
    axis: TimeAxis
    values: Mapping[str, Array]


def section_positions(geometry: Geometry, direction: Direction, number: int) -> tuple[Array, Array]:
    """Inlines and crosslines along a line."""
    line = along_line(geometry, direction, number, SECTION_TRACES)
    return line.inline, line.crossline


def grid_positions(pipeline: Pipeline, names: Sequence[str], share: float = 1.0) -> tuple[Array, Array]:
    """Inlines and crosslines ``[inline, crossline]``: all of a small survey, and every nth of a large one.

    A 2D line is one row.
    """
    geometry, samples = pipeline.like.geometry, pipeline.like.axis.count
    nodes = _GRID_SAMPLES / samples
    if is_line(geometry):
        line = whole_line(geometry, int(nodes))
        return line.inline[None], line.crossline[None]
    if len(geometry) > nodes:
        around = (2 * sum(bound.reach.traces for bound in _makers(pipeline, names)) + 1) ** 2
        nodes = max(64.0, share * min(nodes, _GRID_WORK / samples / around))
    counts = len(geometry.inlines), len(geometry.crosslines)
    if counts[0] * counts[1] <= 2 * nodes and len(geometry) <= nodes:
        most = [4 * count for count in counts]
    else:
        rows = int(np.clip(np.sqrt(nodes * counts[0] / counts[1]), 1, counts[0]))
        most = [rows, max(1, int(nodes / rows))]
    inline, crossline = np.meshgrid(*(line_numbers(geometry, k, most[k]) for k in (0, 1)), indexing="ij")
    return inline, crossline


def _makers(pipeline: Pipeline, names: Sequence[str]) -> list[Bound]:
    """The steps that the named results need, last first."""
    needed, found = set(names), []
    for step, bound in reversed(pipeline.steps):
        if any(step.prefix + output.name in needed for output in bound.outputs):
            needed.update(step.inputs)
            found.append(bound)
    return found


class Reader:
    """Computes traces, and keeps the latest. An edit that leaves a result's steps alone costs nothing."""

    def __init__(self) -> None:
        self._kept: OrderedDict[tuple[object, ...], tuple[object, Array]] = OrderedDict()
        self._lock = threading.Lock()

    def read(
        self,
        pipeline: Pipeline,
        names: Sequence[str],
        positions: tuple[Array, Array],
        check: Callable[[], None] = lambda: None,
    ) -> Traces:
        """``check`` is called between blocks of traces, and may raise to stop."""
        rows = pipeline.like.geometry.rows(*positions)
        origins = {name: pipeline.sources.get(name) or _makers(pipeline, [name])[0] for name in names}
        keys = {
            name: (name, id(origin), id(pipeline.like), rows.shape, rows.tobytes())
            for name, origin in origins.items()
        }
        with self._lock:
            values = {name: self._kept[key][1] for name, key in keys.items() if key in self._kept}
        values |= _computed(pipeline, [name for name in keys if name not in values], rows, check)
        with self._lock:
            for name, key in keys.items():
                # Holding the origin keeps its id from being reused.
                self._kept[key] = (origins[name], pipeline.like), values[name]
                self._kept.move_to_end(key)
            while sum(traces.nbytes for _, traces in self._kept.values()) > _CACHE_BYTES:
                self._kept.popitem(last=False)
        return Traces(*positions, pipeline.like.axis, values)


def _computed(
    pipeline: Pipeline, names: list[str], rows: Array, check: Callable[[], None]
) -> dict[str, Array]:
    count, flat = pipeline.like.axis.count, rows.ravel()
    values = {name: np.full((len(flat), count), np.nan, dtype=np.float32) for name in names}
    distinct, size = np.unique(flat[flat >= 0]), max(1, _CHUNK_SAMPLES // count)
    for first in range(0, len(distinct) if names else 0, size):
        check()
        block = distinct[first : first + size]
        places = np.flatnonzero((flat >= block[0]) & (flat <= block[-1]))
        for name, traces in pipeline.compute(block, names).items():
            values[name][places] = traces[np.searchsorted(block, flat[places])]
    return {name: traces.reshape(*rows.shape, count) for name, traces in values.items()}
