"""Cubes of a survey, read and written a few inlines at a time."""

import glob
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError, suggestion
from lithoscope_opendtect.host.database import Entry, survey_map, survey_sampling
from lithoscope_opendtect.survey.bridge import Bridge, reader
from lithoscope_opendtect.survey.changes import Changes

_BLOCK_SAMPLES = 4_000_000
_LONGEST_SKIP = 32
"""So many unwanted traces are quicker to read than to ask around."""


class Cube(Volume):
    """One component of a cube. ``component`` is its name or its number from 1, and needed if there are several."""

    def __init__(self, survey: Path, entry: Entry, address: str, component: str | None = None) -> None:
        self.survey, self.entry, self.name, self.path = survey, entry, address, entry.file
        found = reader().call(address, "cube", survey, name=entry.name, stamp=self._stamp())
        if not found["in_time"]:
            raise InputError(f"{address} is in depth. Choose a cube in two-way time.")
        if not len(found["runs"]):
            raise InputError(f"{address} holds no traces.")
        self.components: list[str] = found["components"]
        self.component = component_number(address, self.components, component)
        self._steps: list[int] = found["steps"]
        inline, first, length = found["runs"].T
        along = np.arange(length.sum()) - np.repeat(np.cumsum(length) - length, length)
        crossline = np.repeat(first, length) + self._steps[1] * along
        self.geometry = Geometry(
            np.repeat(inline, length).astype(np.int32), crossline.astype(np.int32), found["transform"]
        ).restated(*survey_map(survey))
        self.axis = time_axis(found["times"])
        self._opened = self._stamp()

    def _stamp(self) -> str:
        try:
            status = self.entry.file.stat()
        except OSError:
            raise InputError(f"{self.name}: its file {self.entry.file} is missing.") from None
        return f"{status.st_ino} {status.st_size} {status.st_mtime_ns}"

    def _read(self, rows: Array) -> Array:
        if self._stamp() != self._opened:
            raise InputError(f"{self.name} was changed while it was being read. Open it again.")
        traces = np.empty((len(rows), self.axis.count), dtype=np.float32)
        inline, crossline = self.geometry.inline[rows], self.geometry.crossline[rows]
        for group in self._rectangles(inline, crossline):
            i, j = inline[group], crossline[group]
            inlines, crosslines = (
                [int(n.min()), int(n.max()), s] for n, s in zip((i, j), self._steps, strict=True)
            )
            block = reader().call(
                self.name,
                "traces",
                self.survey,
                name=self.entry.name,
                stamp=self._opened,
                component=self.component,
                inlines=inlines,
                crosslines=crosslines,
            )["traces"]
            shape = [(last - first) // step + 1 for first, last, step in (inlines, crosslines)]
            if block.size != shape[0] * shape[1] * self.axis.count:
                raise InputError(f"{self.name}: OpendTect gave other traces than were asked for.")
            traces[group] = block.reshape(*shape, -1)[
                (i - inlines[0]) // inlines[2], (j - crosslines[0]) // crosslines[2]
            ]
        return traces

    def _rectangles(self, inline: Array, crossline: Array) -> Iterator[Array]:
        """Groups of the traces, each of which nearly fills its bounding box: that is what the host reads."""
        pending = [np.lexsort((crossline, inline))]
        while pending:
            group = pending.pop()
            i, j = inline[group], crossline[group]
            box = (int(np.ptp(i)) // self._steps[0] + 1) * (int(np.ptp(j)) // self._steps[1] + 1)
            small = box * self.axis.count * len(self.components) <= _BLOCK_SAMPLES
            if box == 1 or (small and box <= 2 * len(group) + _LONGEST_SKIP):
                yield group
            else:
                along = i if i[0] != i[-1] else j
                low = along <= (int(along.min()) + int(along.max())) // 2
                pending += [group[~low], group[low]]


def time_axis(times: Sequence[float]) -> TimeAxis:
    """From the host's range, which is in ms and in single precision: 1800 comes as 1800.0001."""
    start, end, interval = times
    return TimeAxis(round(start / 1e3, 6), round(interval / 1e3, 7), round((end - start) / interval) + 1)


def component_number(address: str, names: Sequence[str], component: str | None) -> int:
    """The place among ``names`` of a component, by its name or its number from 1."""
    if component is None and len(names) > 1:
        raise InputError(
            f"{address} has {len(names)} components. Name one, as {address}/{names[0]}. "
            f"They are: {', '.join(names)}."
        )
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for choices in (names, numbers):
        if component in choices:
            return choices.index(component)
    if component is not None:
        raise InputError(f"{address}: the cube has no such component. {suggestion(component, names)}")
    return 0


def check_fit(survey: Path, volume: Volume) -> None:
    """Refuse a volume that cannot be stored as a cube of this survey."""
    geometry = volume.geometry
    survey_sampling(survey)
    if geometry.has_gathers or volume.axis.count < 2:
        raise InputError(f"{volume.name} is not a stacked volume, so it cannot be stored as a cube.")
    (i0, i1, _), (j0, j1, _) = reader().call(f"od://{survey.name}", "grid", survey)["ranges"]
    inline, crossline = geometry.inline, geometry.crossline
    if not ((inline >= i0) & (inline <= i1) & (crossline >= j0) & (crossline <= j1)).any():
        raise InputError(
            f"{volume.name} ({geometry}) lies outside the survey {survey.name} (inlines {i0} to {i1}, "
            f"crosslines {j0} to {j1}). Check the survey's name, and the bytes of the line numbers."
        )


def write_cube(bridge: Bridge, scratch: Path, components: Mapping[str, Volume], what: str) -> Path:
    """Stream volumes that share their traces and times into a new cube of a scratch survey. Gives its file."""
    like = next(iter(components.values()))
    geometry, axis = like.geometry, like.axis
    inlines, crosslines = (
        [int(lines[0]), int(lines[-1]), step]
        for lines, step in zip((geometry.inlines, geometry.crosslines), geometry.steps, strict=True)
    )
    times = [axis.start * 1e3, axis.end * 1e3, axis.interval * 1e3]
    name = f"cube{len(list((scratch / 'Seismics').glob('*.cbvs')))}"
    bridge.call(
        what, "begin_cube", scratch,
        name=name, inlines=inlines, crosslines=crosslines, times=times, components=list(components),
    )  # fmt: skip
    for rows in _runs(geometry, max(1, _BLOCK_SAMPLES // (axis.count * len(components)))):
        bridge.call(
            what, "put_traces", scratch,
            inline=int(geometry.inline[rows[0]]),
            crosslines=[*geometry.crossline[rows[[0, -1]]].tolist(), crosslines[2]],
            times=times,
            traces=np.stack([volume.read(rows) for volume in components.values()]),
        )  # fmt: skip
    bridge.call(what, "end_cube", scratch)
    file = scratch / "Seismics" / f"{name}.cbvs"
    written = sum(part.stat().st_size for part in _parts(file))
    if written < 4 * len(geometry) * axis.count * len(components):  # odbind does not report a failed write.
        raise InputError(f"{what} could not be written whole. Check the free space of {scratch.parents[3]}.")
    return file


def _runs(geometry: Geometry, longest: int) -> Iterator[Array]:
    """Rows in the host's order, in unbroken runs along one inline."""
    order = np.lexsort((geometry.crossline, geometry.inline))
    breaks = (np.diff(geometry.inline[order]) != 0) | (
        np.diff(geometry.crossline[order]) != geometry.steps[1]
    )
    for run in np.split(order, np.flatnonzero(breaks) + 1):
        yield from np.split(run, range(longest, len(run), longest))


def deliver_cube(changes: Changes, name: str, source: Path, display: str | None = None) -> None:
    """Have a finished CBVS file take a cube's place. What the host noted about the old one goes with it."""
    target = changes.entry("seismic", name).file
    for file in (*_parts(target), target.with_suffix(".par"), target.with_suffix(".proc")):
        changes.drop(file)
    for part in reversed(_parts(source)):
        changes.put(part, target.with_stem(target.stem + part.stem.removeprefix(source.stem)))
    if display:
        changes.put(display, target.with_suffix(".par"))


def _parts(file: Path) -> list[Path]:
    """A CBVS file, and those in which the host continues a long one."""
    rest = sorted(file.parent.glob(f"{glob.escape(file.stem)}^[0-9]*{file.suffix}"))
    return [file, *rest] if file.exists() else []
