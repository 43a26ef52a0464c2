"""What all views share: the document, the study calibrated from it, and the place that is being looked at."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from lithoscope.data.traverse import Traverse, along_line, is_line, through, through_wells, whole_line
from lithoscope_ui.model.attributes import Attribute, attributes
from lithoscope_ui.model.document import Document
from lithoscope_ui.model.live import LiveStudy, calibrate
from lithoscope_ui.model.slices import SECTION_TRACES, Direction, Interval, Level, Reader
from lithoscope_ui.tasks import Cancelled, Job, Tasks

_MARGIN = 0.06


@dataclass(frozen=True)
class Cursor:
    """A sample of the survey, and the direction of the section through it. ``time`` is in seconds."""

    inline: int
    crossline: int
    time: float
    direction: Direction = "inline"

    @property
    def line(self) -> int:
        return self.inline if self.direction == "inline" else self.crossline

    def __str__(self) -> str:
        return f"Inline {self.inline}, crossline {self.crossline}, {self.time * 1e3:g} ms"


@dataclass(frozen=True)
class Display:
    """How all sections and maps are drawn. ``colours`` has the user's colour table for a kind of volume."""

    colours: Mapping[str, str] = field(default_factory=dict)
    over_seismic: bool = True
    logs: bool = True


class Session(QObject):
    """Views change the study through ``edit`` alone, and follow the signals."""

    opened = Signal()
    edited = Signal()
    reloaded = Signal()
    calibrated = Signal()
    progressed = Signal()
    """A step has finished, and ``after`` may give more."""
    restyled = Signal()
    moved = Signal()
    """The cursor or the interval has changed."""
    pointed = Signal(str)
    """Words on what lies under the mouse."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tasks = Tasks(self)
        self.tasks.out_of_order.connect(self._scan_headers)
        self.display = Display()
        self.take_typed_text: Callable[[], None] = lambda: None
        """Called before any edit, which text that is applied later would otherwise undo. It may refuse."""
        self._last_step: str | None = None
        self._reset(Document())

    def _reset(self, document: Document) -> None:
        self.document, self.reader = document, Reader()
        self.live: LiveStudy | None = None
        self.attributes: dict[str, Attribute] = {}
        self._resumable: LiveStudy | None = None
        self.problem: str | None = None
        self.cursor = Cursor(0, 0, 0.0)
        self.interval = Interval(Level(None), Level(None))
        self._corners: tuple[tuple[float, float], ...] = ()
        self._via: tuple[tuple[float, float], ...] = ()
        self._line: tuple[object, Traverse] | None = None
        self.paused = False
        self._complete = self._cursor_chosen = self._interval_chosen = self._scanning = False

    @property
    def calibrating(self) -> bool:
        return self.paused or self.tasks.running(self)

    @property
    def outdated(self) -> bool:
        """Whether ``live`` is from before the last edit."""
        return self._complete and self.calibrating

    @property
    def problems(self) -> list[str]:
        """What would stop a run."""
        state = self._resumable if self.paused else self.live
        steps = state.errors.values() if state else ()
        return [self.problem] if self.problem else list(dict.fromkeys(steps))

    @property
    def time_range(self) -> tuple[float, float]:
        """The interval with a margin. It is the same on every line, so that stepping holds a view still."""
        assert self.live and self.live.seismic
        axis, horizons = self.live.seismic.like.axis, self.live.structure.horizons
        top, base = (
            level.offset + next((each.times for each in horizons if each.name == level.horizon), np.zeros(1))
            for level in (self.interval.top, self.interval.base)
        )
        first, last = max(axis.start, top.min() - _MARGIN), min(axis.end, base.max() + _MARGIN)
        return (first, last) if last - first > 2 * axis.interval else (axis.start, axis.end)

    @property
    def line(self) -> Traverse:
        """The line of the sections. It is the same object for as long as it is the same line."""
        assert self.live and self.live.seismic
        geometry, direction = self.live.seismic.like.geometry, self.cursor.direction
        places = {"wells": (*self.live.well_places.values(), *self._via), "drawn": self._corners}.get(
            direction
        )
        key = geometry, direction, self.cursor.line if places is None else places
        if self._line is None or self._line[0] != key:
            if is_line(geometry):
                line = whole_line(geometry, SECTION_TRACES)
            elif places is None:
                line = along_line(geometry, direction, self.cursor.line, SECTION_TRACES)
            else:
                line = (through_wells if direction == "wells" else through)(geometry, places, SECTION_TRACES)
            self._line = key, line
        return self._line[1]

    @property
    def directions(self) -> dict[Direction, str]:
        """The kinds of line that there are to choose from."""
        if not (self.live and self.live.seismic) or is_line(self.live.seismic.like.geometry):
            return {self.cursor.direction: "The 2D line"}
        offered: dict[Direction, str] = {"inline": "Inline", "crossline": "Crossline"}
        if self.live.sites or self.cursor.direction == "wells":
            offered["wells"] = "Through wells"
        if self._corners:
            offered["drawn"] = "Drawn line"
        return offered

    def after(self, step: str) -> LiveStudy | None:
        """The newest state in which a step has run. After an edit it is there long before the whole study."""
        partial = self._resumable if self.calibrating else None
        return partial if partial and step in partial.state.steps else self.live

    def stop_after(self, step: str | None) -> None:
        """Have edits be followed only as far as a step, so that the next need not wait. With None the rest is run."""
        self._last_step = step
        if self.paused and step is None:
            self._calibrate()

    def restyle(self, **changes: Any) -> None:
        self.display = replace(self.display, **changes)
        self.restyled.emit()

    def visit(self, inline: float, crossline: float) -> None:
        """Move the cursor to a place on the map, and have the section pass through it."""
        place = self._snapped(replace(self.cursor, inline=round(inline), crossline=round(crossline)))
        self._via = ((place.inline, place.crossline),)
        off_line = place.direction == "drawn" and not self.line.passes(place.inline, place.crossline)
        self.move(
            inline=place.inline,
            crossline=place.crossline,
            direction="inline" if off_line else place.direction,
        )

    def draw_line(self, corners: Sequence[tuple[float, float]]) -> None:
        """Have the sections follow these inlines and crosslines."""
        self._corners = tuple(corners)
        self.move(inline=corners[0][0], crossline=corners[0][1], direction="drawn")

    def choose_direction(self, direction: Direction) -> None:
        self._via = ()
        self.move(direction=direction)

    def open(self, path: Path | None) -> None:
        """Open a study file, or start a new one."""
        self._reset(Document(path))
        self.opened.emit()
        self._changed()
        self.calibrated.emit()

    def edit(self, label: str, changes: Mapping[tuple[str | int, ...], Any]) -> None:
        self.take_typed_text()
        before = self.document.text
        self.document.set(label, changes)
        if self.document.text != before:
            self._changed()

    def replace_text(self, text: str) -> None:
        self.document.replace_text(text)
        self._changed()

    def undo(self) -> None:
        self.take_typed_text()
        self.document.undo()
        self._changed()

    def redo(self) -> None:
        self.take_typed_text()
        self.document.redo()
        self._changed()

    def save(self, path: Path | None = None) -> None:
        self.document.save(path)
        self._changed()

    def reload(self) -> None:
        """Read the data files again."""
        self.reloaded.emit()
        self._changed(afresh=True)

    def move(self, **place: Any) -> None:
        """Put the cursor on the sample nearest to a place, of which any part may be given."""
        self._cursor_chosen = True
        self.cursor = self._snapped(replace(self.cursor, **place))
        self.moved.emit()

    def choose_interval(self, interval: Interval) -> None:
        self.interval, self._interval_chosen = interval, True
        self.moved.emit()

    def _scan_headers(self) -> None:
        if not self._scanning:
            self._scanning, self._complete, self.live, self.attributes = True, False, None, {}
            self.reload()
            self.calibrated.emit()

    def _changed(self, afresh: bool = False) -> None:
        self._resumable = None if afresh else self._resumable
        self._calibrate()
        self.edited.emit()

    def _calibrate(self) -> None:
        content, path, previous, scan = (
            self.document.content,
            self.document.location,
            self._resumable,
            self._scanning,
        )
        self.paused = False

        def work(job: Job) -> LiveStudy:
            def on_step(key: str, state: LiveStudy) -> None:
                job.tell(self._step, job, key, state)
                if self._complete and self._last_step in state.state.steps:
                    job.tell(self._pause)
                    raise Cancelled

            return calibrate(content, path, previous, on_step, scan)

        self.tasks.start(self, "Reading the study", work, self._finished, self._failed)

    def _pause(self) -> None:
        self.paused, self.problem = True, None
        self.stop_after(self._last_step)
        self.progressed.emit()

    def _step(self, job: Job, key: str, state: LiveStudy) -> None:
        job.label, self._resumable = f"Calibrating: {key.replace('_', ' ')}", state
        self.tasks.changed.emit()
        if not self._complete:
            self._adopt(state)
        self.progressed.emit()

    def _finished(self, state: LiveStudy) -> None:
        self._complete, self._resumable = state.seismic is not None, state
        self._adopt(state)

    def _failed(self, message: str) -> None:
        self.live, self.attributes, self.problem, self._complete = None, {}, message, False
        self.calibrated.emit()

    def _adopt(self, state: LiveStudy) -> None:
        self.live, self.attributes, self.problem = state, attributes(state), None
        if state.seismic:
            known = {None, *(horizon.name for horizon in state.structure.horizons)}
            if not (
                self._interval_chosen and {self.interval.top.horizon, self.interval.base.horizon} <= known
            ):
                self.interval = _target(state)
            self.cursor = self._snapped(self.cursor if self._cursor_chosen else _start(state, self.interval))
        self.calibrated.emit()

    def _snapped(self, cursor: Cursor) -> Cursor:
        if not (self.live and self.live.seismic):
            return cursor
        like = self.live.seismic.like
        inline, crossline, time = (
            values[np.abs(values - value).argmin()].item()
            for values, value in (
                (like.geometry.inlines, cursor.inline),
                (like.geometry.crosslines, cursor.crossline),
                (like.axis.times, cursor.time),
            )
        )
        if is_line(like.geometry):
            line = self.line
            trace = line.nearest(cursor.inline, cursor.crossline)[0]
            inline, crossline = int(line.inline[trace]), int(line.crossline[trace])
        return Cursor(inline, crossline, round(time, 7), cursor.direction)


def _target(live: LiveStudy) -> Interval:
    """The interval of likely interest: that of the horizons, or else of the logs, or else the whole trace."""
    names = [horizon.name for horizon in live.structure.horizons]
    if names:
        return Interval(Level(names[0]), Level(names[-1], 0.0 if len(names) > 1 else 0.1))
    assert live.seismic
    cube = live.seismic.like.axis
    axes = [site.traces.logs.axis for site in live.sites] or [cube]
    first, last = min(axis.start for axis in axes), max(axis.end for axis in axes)
    return Interval(Level(None, round(max(first, cube.start), 3)), Level(None, round(min(last, cube.end), 3)))


def _start(live: LiveStudy, interval: Interval) -> Cursor:
    """The strongest event of the interval at the first well, or else the middle of the survey."""
    assert live.seismic
    geometry = live.seismic.like.geometry
    well = live.sites[0].traces if live.sites else None
    inline, crossline = np.median(geometry.inlines), np.median(geometry.crosslines)
    if well:
        top, base = (
            end.at(live.structure, well.inline, well.crossline) for end in (interval.top, interval.base)
        )
        within = well.window & (well.axis.times >= top) & (well.axis.times <= base)
        k = np.where(within, np.abs(well.seismic[-1]), -1).argmax()
        inline, crossline, time = well.inline[k], well.crossline[k], well.axis.times[k]
    else:
        time = np.mean([end.at(live.structure, inline, crossline) for end in (interval.top, interval.base)])
    direction: Direction = "wells" if len(live.sites) > 1 else "inline"
    return Cursor(round(inline), round(crossline), float(time), direction)
