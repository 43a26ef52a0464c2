"""Logs and gathers side by side, on one vertical axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from matplotlib.ticker import MaxNLocator
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGraphicsTextItem
from scipy.ndimage import convolve1d

from lithoscope.arrays import Array, runs
from lithoscope.data import TimeAxis
from lithoscope_ui.theme import INK
from lithoscope_ui.widgets.plot import Layer, Sheet, entitle, key_entries, span

_FINER = 4
_TAPS = np.arange(1 - 3 * _FINER, 3 * _FINER) / _FINER
_LANCZOS = np.sinc(_TAPS) * np.sinc(_TAPS / 3)
"""Draws a trace smoothly through its samples."""
_SWING = 0.7
_LINE_PIXELS = 14
_AXIS, _STRIP, _NAMES, _SPACING, _MARGINS = 58, 22, 100, 4, 14
"""In pixels: the vertical axis, the columns of facies and of names, and the room between tracks and around them."""


class Track(Layer):
    """One column. What is added to it is redrawn together."""

    def __init__(self, sheet: Sheet, plot: pg.PlotItem, depth: float = 10) -> None:
        super().__init__(plot, depth)
        self._sheet, self.plot = sheet, plot
        self.places: Array = np.zeros(0)

    @property
    def limits(self) -> tuple[float, float]:
        return tuple(self.plot.vb.viewRange()[0])

    def overlay(self) -> "Track":
        """The same column, for what is redrawn apart."""
        twin = Track(self._sheet, self.plot, 20)
        twin.places = self.places
        return twin

    def hold(self, *curves: Array, room: float = 0.08) -> None:
        """Give it a scale that holds these values."""
        spans = np.array([span(values, 0, 0.1) for values in curves if np.isfinite(values).any()] or [(0, 1)])
        low, high = span(spans, room)
        self._sheet.widen(self.plot, (low, high))
        ticks = (np.array(MaxNLocator(count).tick_values(low, high)) for count in range(2, 9))
        inner = (each[np.abs(each - (low + high) / 2) < 0.42 * (high - low)] for each in ticks)
        chosen = next((each for each in inner if len(each) > 1), np.zeros(0))
        self.plot.getAxis("bottom").setTicks([[(tick, f"{tick:g}") for tick in chosen]])

    def wiggles(self, axis: TimeAxis, traces: Array, colour: str = INK, fill: str | None = None) -> None:
        """Draw traces ``[stack, sample]`` that are scaled to ±1. ``fill`` colours their peaks."""
        stuffed = np.zeros((len(traces), _FINER * axis.count))
        stuffed[:, ::_FINER] = _SWING * traces
        times = (axis.start + np.arange(stuffed.shape[1]) / _FINER * axis.interval) * 1e3
        swings = np.broadcast_to(
            convolve1d(stuffed, _LANCZOS, mode="constant"), (len(self.places), len(times))
        )
        for place, trace in zip(self.places, swings, strict=True):
            if fill:
                peaks = np.concatenate([[0], np.fmax(trace, 0), [0]])
                self.area(place + peaks, np.concatenate([times[:1], times, times[-1:]]), fill)
            self.line(place + trace, times, colour)

    def facies(self, positions: Array, codes: Array, colours: Mapping[int, str]) -> None:
        bounds = np.interp(np.arange(len(positions) + 1) - 0.5, np.arange(len(positions)), positions)
        for code, colour in colours.items():
            beds = runs((codes == code) & np.isfinite(bounds[1:] + bounds[:-1]))
            bands(self, [(bounds[bed.start], bounds[bed.stop]) for bed in beds], colour, (0, 1))

    def depths(self, depths: Array, times: Array) -> None:
        """Number a scale of measured depth."""
        step = next(step for step in (10, 20, 50, 100, 200, 500, 1e9) if np.ptp(depths) / step < 18)
        ticks = np.arange(np.ceil(depths[0] / step), depths[-1] / step) * step
        places = np.interp(ticks, depths, times)
        self.plot.getAxis("right").setTicks(
            [[(time, f"{md:g}") for time, md in zip(places, ticks, strict=True)]]
        )


class Names:
    """Names on their levels. One that would overprint the name above it shows only on a closer view."""

    def __init__(self, plot: pg.PlotItem) -> None:
        self._canvas, self._words, self._lines = plot.vb, Layer(plot), Layer(plot)
        self._labels: dict[str, pg.TextItem] = {}
        plot.vb.sigTransformChanged.connect(lambda: self._thin())

    def name(self, positions: Mapping[str, float], colour: str) -> None:
        """Names that are there already are moved, which is far quicker than making them."""
        if positions.keys() != self._labels.keys():
            self._words.clear()
            self._labels = {name: self._words.text(0, 0, name, colour, boxed=False) for name in positions}
        for name, position in positions.items():
            self._labels[name].setPos(0.02, position)
        self._lines.clear()
        levels(self._lines, list(positions.values()), colour, (0, 1))
        self._thin()

    def _thin(self) -> None:
        (top, base), last = self._canvas.viewRange()[1], -np.inf
        room = _LINE_PIXELS * (base - top) / max(self._canvas.height(), 1)
        for item in sorted(self._labels.values(), key=lambda item: item.y()):
            item.setVisible(bool(item.y() - last >= room))
            last = item.y() if item.isVisible() else last


def bands(layer: Layer, intervals: Sequence[Sequence[float]], colour: Any, sides: Sequence[float]) -> None:
    """Shade intervals of a track, as one item."""
    if len(intervals):
        layer.area(
            np.tile([sides[0], sides[1], sides[1], sides[0]], len(intervals)), np.repeat(intervals, 2), colour
        )


def levels(
    layer: Layer, positions: Sequence[float], colour: str, sides: Sequence[float], width: float = 1
) -> None:
    """Rule lines across a track, as one item."""
    if len(positions):
        layer.line(np.tile([*sides, np.nan], len(positions)), np.repeat(positions, 3), colour, width)


class Tracks(Sheet):
    """Call ``begin``, add tracks from left to right, and ``finish``. They pan and zoom together."""

    stroked = Signal(object, float, float, bool)
    """While ``drawing``: the track, the first and the latest position of a drag, and whether it has ended."""
    picked = Signal(object, float)

    def __init__(self) -> None:
        super().__init__()
        self.tracks: list[Track] = []
        self._widths: list[tuple[int, float]] = []
        self._vertical, self._drawing = "", False
        self._range: Sequence[float] = (0, 1)
        self._subject: object = None
        self._key = QGraphicsTextItem()
        self.scene().addItem(self._key)

    def begin(self, vertical: str, extent: Sequence[float], subject: object = None) -> None:
        """Remove every track. The zoom stays if ``extent`` is as before, or the ``subject``."""
        same = self.tracks and (subject == self._subject if subject else extent == self._range)
        self._zoom = self.tracks[0].plot.viewRange()[1] if same else extent
        for track in self.tracks:
            track.plot.setYLink(None)
        self.clear()
        self._homes.clear()
        self.tracks, self._widths, self._vertical, self._range, self._subject = (
            [],
            [],
            vertical,
            extent,
            subject,
        )

    def draw(self, drawing: bool) -> None:
        self._drawing = drawing
        for track in self.tracks:
            track.plot.vb.draw(drawing)

    def add_strip(self) -> Track:
        """A narrow track, for facies."""
        track = self._track("", "", (0, 1), _STRIP, 0)
        track.plot.getAxis("bottom").setTicks([[]])
        return track

    def add_names(self, title: str) -> "Names":
        """A track for the names of tops."""
        track = self._track(title, "", (0, 1), _NAMES, 0)
        track.plot.getAxis("bottom").setTicks([[]])
        return Names(track.plot)

    def add_log(self, name: str, unit: str, weight: float = 1) -> Track:
        track = self._track(name, unit, (0, 1), 0, weight)
        track.plot.showGrid(x=True, y=True, alpha=0.15)
        return track

    def add_gather(self, name: str, angles: Sequence[float], weight: float = 1) -> Track:
        """A place for each stack's trace. An only stack is drawn three times, for the eye."""
        places = np.argsort(np.argsort(angles)) if len(angles) > 1 else np.array([1, 0, 2])
        track = self._track(name, "Angle [°]", (-0.8, len(places) - 0.2), 0, weight)
        track.places = places
        track.plot.getAxis("bottom").setTicks(
            [[(k, f"{angle:g}") for k, angle in zip(places, angles, strict=False)]]
        )
        return track

    def add_depths(self) -> Track:
        """A scale of measured depth at the right."""
        track = self._track("", "", (0, 1), _AXIS + 4, 0)
        plot = track.plot
        plot.vb.setBorder(None)
        plot.getAxis("bottom").setTicks([[]])
        plot.getAxis("bottom").setPen(None)
        plot.hideAxis("left")
        plot.showAxis("right")
        plot.getAxis("right").setWidth(_AXIS)
        plot.getAxis("right").setLabel("Measured depth [m]", color=INK)
        return track

    def finish(self, dots: Mapping[str, str], lines: Mapping[str, str]) -> None:
        """Name the colours, under the tracks."""
        self._key.setHtml(f'<center style="color: {INK}">{" &ensp;".join(key_entries(dots, lines))}</center>')
        self._share_width()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if getattr(self, "tracks", None):
            self._share_width()

    def _share_width(self) -> None:
        """Left to itself, the layout gives a track the width that it prefers and squeezes the others."""
        self._key.setTextWidth(self.width())
        tall = self._key.boundingRect().height()
        self._key.setPos(0, self.height() - tall)
        self.ci.setContentsMargins(4, 4, 8, tall)
        fixed, weights = np.array(self._widths).T
        spare = self.width() - fixed.sum() - _SPACING * len(fixed) - _MARGINS
        for track, width in zip(
            self.tracks, fixed + max(spare, 0) * weights / max(weights.sum(), 1), strict=True
        ):
            track.plot.setFixedWidth(width)
        self.ci.layout.activate()
        self.ci.resize(self.width(), self.height())

    def _track(self, name: str, x: str, extent: Sequence[float], pixels: int, weight: float) -> Track:
        first = not self.tracks
        plot = self.add_plot(
            x or " ", self._vertical if first else "", down=True, row=0, col=len(self.tracks)
        )
        entitle(plot, name)
        plot.setMouseEnabled(x=False)
        plot.getAxis("bottom").setHeight(38)
        plot.getAxis("left").setStyle(showValues=first)
        plot.getAxis("left").setWidth(_AXIS if first else 2)
        self.frame(plot, extent, self._range)
        if first:
            plot.setYRange(*self._zoom, padding=0)
        else:
            plot.setYLink(self.tracks[0].plot)
        track = Track(self, plot)
        plot.vb.draw(self._drawing)
        plot.vb.stroked.connect(
            lambda points, ended: self.stroked.emit(track, points[0, 1], points[-1, 1], ended)
        )
        plot.vb.clicked.connect(lambda x, y: self.picked.emit(track, y))
        self.tracks.append(track)
        self._widths.append((pixels + _AXIS * first, weight))
        return track
