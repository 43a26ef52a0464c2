"""The part of a survey that a run is limited to."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.horizon import Horizon
from lithoscope.data.outlines import Outline
from lithoscope.data.plausibility import TIME
from lithoscope.data.volume import Volume, read_window
from lithoscope.data.windows import ALL_SAMPLES, cut, inner, widened, window_of
from lithoscope.engine.alignment import pieces
from lithoscope.engine.pipeline import Pipeline
from lithoscope.errors import InputError
from lithoscope.formats.segy.lines import positions
from lithoscope.formats.segy.writer import Headed
from lithoscope.records import record


@record
class Extent:
    """Limits to a run. The results hold what lies within all of them, with the values that a whole run gives.

    Attributes
    ----------
    inlines, crosslines : tuple of float, optional
        The first and the last line number.
    times : tuple of float, optional
        The first and the last two-way time, in s.
    top, base : Horizon, optional
        In two-way s. The results span the times that the interval reaches anywhere, and are undefined outside it.
    polygons : sequence of Outline
        Only the traces in any of them are written.
    """

    inlines: tuple[float, float] | None = None
    crosslines: tuple[float, float] | None = None
    times: tuple[float, float] | None = None
    top: Horizon | None = None
    base: Horizon | None = None
    polygons: Sequence[Outline] = ()

    def __post_init__(self) -> None:
        for name in ("inlines", "crosslines", "times"):
            ends = getattr(self, name)
            if ends is not None and not (np.shape(ends) == (2,) and ends[0] <= ends[1]):
                raise InputError(
                    f"The {name} of the extent must be a first and a last, with the smaller first."
                )
        if self.times is not None:
            TIME.check("The times of the extent", np.array(self.times))
        for name in ("top", "base"):
            if horizon := getattr(self, name):
                object.__setattr__(self, name, horizon.filled())


class Part(Volume):
    """The traces and times of a volume within an extent. ``rows`` and ``window`` place them in the ``whole``."""

    def __init__(self, whole: Volume, extent: Extent) -> None:
        self.whole, self.extent, self.rows = whole, extent, _rows_within(whole, extent)
        self.name, self.path, self.unit, self.geometry = whole.name, whole.path, whole.unit, whole.geometry
        if self.rows is not None:
            self.geometry = whole.geometry.with_traces(*positions(whole.geometry, self.rows))
        top, base = extent.times or (-np.inf, np.inf)
        if extent.top or extent.base:
            spans = np.array([[u.min(), d.max()] for u, d in map(self.limits, pieces(self.geometry))])
            top, base = max(top, spans[:, 0].min()), min(base, spans[:, 1].max())
        self.window = window_of(whole.axis, top, base)
        if self.window.stop - self.window.start < 2:
            raise InputError(
                f"The extent holds fewer than two samples of {whole.name} ({whole.axis}). Check its times, and that "
                "its top lies above its base."
            )
        self.axis = cut(whole.axis, self.window)

    def limits(self, rows: Array) -> tuple[Array, Array]:
        """The first and the last time to keep at some rows. A sample that a horizon passes through is kept."""
        lines, half = positions(self.geometry, rows), self.whole.axis.interval / 2
        top, base = (
            horizon.at(*lines) + side * half if horizon else np.full(len(rows), side * np.inf)
            for horizon, side in ((self.extent.top, -1), (self.extent.base, 1))
        )
        return top, base

    def placed(self, rows: Array, window: slice) -> tuple[Array, slice]:
        """Where rows and a window of this part lie in the whole."""
        first, stop, _ = window.indices(self.axis.count)
        there = slice(self.window.start + first, self.window.start + stop)
        return rows if self.rows is None else self.rows[rows], there

    def _read(self, rows: Array) -> Array:
        return read_window(self.whole, *self.placed(rows, ALL_SAMPLES))

    def __str__(self) -> str:
        ends = [
            f"{side} {each.name}"
            for side, each in (("from", self.extent.top), ("to", self.extent.base))
            if each
        ]
        inside = [f"within {name}" for name in dict.fromkeys(each.name for each in self.extent.polygons)]
        return ", ".join(filter(None, [str(self.geometry), *inside, str(self.axis), " ".join(ends)]))


class _HeadedPart(Part):
    """A part of a SEG-Y file, whose results copy its headers."""

    def __init__(self, whole: Any, extent: Extent) -> None:
        super().__init__(whole, extent)
        self.layout, self._headed = whole.layout, whole
        self.start_overruled = getattr(whole, "start_overruled", False)

    def headers(self, rows: Array) -> Array:
        return self._headed.headers(self.placed(rows, ALL_SAMPLES)[0])


def part_of(volume: Volume, extent: Extent) -> Part:
    return (_HeadedPart if isinstance(volume, Headed) else Part)(volume, extent)


class Limited(Pipeline):
    """A pipeline whose rows and samples are those of a part. Its kernels still see their margins beyond that."""

    like: Part

    def __init__(self, whole: Pipeline, part: Part) -> None:
        vars(self).update(vars(whole), like=part)
        self._whole = whole

    def __reduce__(self) -> tuple[Any, ...]:
        return Limited, (self._whole, self.like)

    @property
    def samples(self) -> int:
        # A file's traces are read whole, though most of each is then passed over.
        return max(self._whole.samples_for(self.like.window), self._whole.samples // 4)

    def compute(self, rows: Array, names: Sequence[str], window: slice = ALL_SAMPLES) -> dict[str, Array]:
        part = self.like
        if not (part.extent.top or part.extent.base):
            there, samples = part.placed(rows, window)
            return self._whole.compute(there, names, samples)
        window = widened(window, 0, part.axis.count)
        (top, base), times = part.limits(rows), part.axis.times[window]
        inside = (times >= top[:, None] - 1e-7) & (times <= base[:, None] + 1e-7)
        results = {name: np.full(inside.shape, np.nan, np.float32) for name in names}
        if len(used := np.flatnonzero(inside.any(axis=0)) + window.start):
            live = widened(slice(used[0], used[-1] + 1), 1, window.stop)
            live = slice(max(live.start, window.start), live.stop)
            (there, samples), kept = part.placed(rows, live), inner(live, window)
            for name, traces in self._whole.compute(there, names, samples).items():
                np.copyto(results[name][:, kept], traces, where=inside[:, kept])
        return results


def _rows_within(volume: Volume, extent: Extent) -> Array | None:
    """None for all of them."""
    geometry: Geometry = volume.geometry
    if extent.inlines is None and extent.crosslines is None and not extent.polygons:
        return None
    kept = []
    for rows in pieces(geometry):
        lines = positions(geometry, rows)
        inside = np.any([each.holds(*lines) for each in extent.polygons] or [rows >= 0], axis=0)
        for numbers, ends in zip(lines, (extent.inlines, extent.crosslines), strict=True):
            inside &= ends is None or (numbers >= ends[0]) & (numbers <= ends[1])
        kept.append(rows[inside])
    if not len(within := np.concatenate(kept)):
        raise InputError(
            f"The extent holds no trace of {volume.name} ({geometry}). Check its lines and its polygon."
        )
    return within if len(within) < len(geometry) else None
