"""Maps: to scale, in X and Y where the survey has them, with the wells and the line of the sections."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QTransform
from scipy.spatial import KDTree

from lithoscope.arrays import Array
from lithoscope.data import Geometry
from lithoscope.data.plan import Plan
from lithoscope.engine.pipeline import Pipeline
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.model.slices import Interval, Traces, grid_positions
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Job
from lithoscope_ui.theme import ACCENT, INK, rgb
from lithoscope_ui.widgets.controls import row, stack
from lithoscope_ui.widgets.interval import IntervalButton
from lithoscope_ui.widgets.panel import Panel
from lithoscope_ui.widgets.picture import Picture, cells_at, edges, rgba_table
from lithoscope_ui.widgets.plot import Layer, entitle, name_axes, span
from lithoscope_ui.widgets.section import display_button
from lithoscope_ui.widgets.tools import Sketch, Tools

LINE_TIP = "Click the corners of a line for the sections, and double-click the last. It snaps to wells."
_FIRST_LOOK = 1 / 16
_RIBBON_CELLS, _RIBBON_WIDTH = 400, 4.0
_SNAP_PIXELS = 12
_FAINTEST = 30


class MapPicture(Picture):
    """Values at the nodes of a grid, or along a 2D line as a ribbon."""

    picked = Signal(float, float)
    """The inline and crossline of a click."""
    outlined = Signal(object)
    """Those of the corners ``[corner, 2]`` of a sketch."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "", "")
        self.plan, self.sketch = Plan.of(None), Sketch(self)
        self.values: Array = np.zeros((0, 0))
        self._geometry: Geometry | None = None
        self._nodes: Array = np.zeros((2, 0, 0))
        self._ribbon: Array | None = None
        self._wells, self._cursor, self._ruler = (
            Layer(self.plot, 22),
            Layer(self.plot, 23),
            Layer(self.plot, 25),
        )
        entitle(self.plot, "Reading…")
        self.plot.getAxis("left").setStyle(maxTickLevel=0, maxTextLevel=0)
        self.canvas.clicked.connect(self._clicked)
        self.canvas.sigRangeChanged.connect(self._draw_scale_bar)
        self.sketch.finished.connect(
            lambda corners: self.outlined.emit(np.array([self.lines_at(*c) for c in corners]))
        )
        self.hovered.connect(self._hovered)
        session.moved.connect(self.follow_cursor)

    def show_map(self, inline: Array, crossline: Array, values: Array, attribute: Attribute) -> None:
        """All three are ``[inline, crossline]``, or ``[1, trace]`` along a 2D line."""
        live = self.session.live
        assert live and live.seismic
        geometry = self._geometry = live.seismic.like.geometry
        plan = self.plan = Plan.of(geometry)
        self._nodes, self.values, self._ribbon = np.array([inline, crossline]), values, None
        if len(inline) == 1:
            cells, corners = self._lay_ribbon(np.array(plan.place(inline[0], crossline[0])))
        else:
            (a, b), (c, d), (e, f) = plan.matrix
            cells = cells_at(crossline[0], inline[:, 0]) * QTransform(c, d, a, b, e, f)
            corners = np.array(plan.place(np.repeat(edges(inline[:, 0]), 2), 2 * edges(crossline[0])))
        self.forget_range()
        self.show_values(self._spread(values, np.nan), cells, attribute, values)
        per_inline, per_crossline = (1, 1) if plan.unit else geometry.line_spacing
        self.canvas.setAspectLocked(True, per_crossline / per_inline)
        self.frame(self.plot, *(span(each, 0.02 if self._ribbon is None else 0.07) for each in corners))
        name_axes(self.plot, *(each.replace("(", "[").replace(")", "]") for each in plan.labels))
        self._wells.clear()
        for well in (site.traces for site in live.sites):
            self._wells.line(*plan.place(well.inline[well.window], well.crossline[well.window]), INK, 1.5)
            x, y = plan.place(*live.well_places[well.name])
            self._wells.dots(x, y, "w", 8, rim=INK)
            self._wells.text(x, y, well.name, anchor=(-0.2, 1.1) if x < corners[0].mean() else (1.2, 1.1))
        self.follow_cursor()
        self._draw_scale_bar()

    def show_thickness(self, counts: Array, colours: Sequence[str], interval: float) -> None:
        """In place of the values, the thickness of classes from their samples ``[class, inline, crossline]``."""
        total = counts.sum(axis=0)
        lit = rgba_table(colours)[np.where(total > 0, counts.argmax(axis=0) + 1, 0)]
        lit[..., 3] = np.where(total > 0, _FAINTEST + (255 - _FAINTEST) * total / max(1, total.max()), 0)
        self.light(self._spread(lit, 0))
        self.image.setLookupTable(np.full((2, 3), 244, dtype=np.uint8))
        self.image.setOpacity(1.0)
        ramp = [(*rgb(colours[0] if len(colours) == 1 else INK), alpha) for alpha in range(_FAINTEST, 256)]
        self.bar.setMouseEnabled(False, False)
        self.show_key(
            "Thickness [ms]", (0, max(1, total.max()) * interval * 1e3), np.array(ramp, dtype=np.uint8)
        )

    def follow_cursor(self) -> None:
        session = self.session
        self._cursor.clear()
        if session.live and session.live.seismic and session.live.seismic.like.geometry is self._geometry:
            if self._ribbon is None:
                line = session.line
                turns = [0, *np.abs(line.along - np.c_[list(line.bends)]).argmin(axis=1), -1]
                self._cursor.line(*self.plan.place(line.inline[turns], line.crossline[turns]), ACCENT, 1.5)
            self._cursor.dots(
                *self.plan.place(session.cursor.inline, session.cursor.crossline), ACCENT, 17, "+", INK
            )

    def lines_at(self, x: float, y: float) -> tuple[float, float]:
        """The inline and crossline of a place on the map. On a 2D line, those of its nearest trace."""
        if self._ribbon is not None:
            trace = np.hypot(*np.subtract(self.plan.place(*self._nodes[:, 0]), [[x], [y]])).argmin()
            inline, crossline = self._nodes[:, 0, trace]
        else:
            inline, crossline = ([x, y] - self.plan.matrix[2]) @ np.linalg.pinv(self.plan.matrix[:2])
        return float(inline), float(crossline)

    def draw_line(self, corners: Array) -> None:
        """Make corners the line of the sections. One that is near a well moves onto it."""
        assert self.session.live
        wells, reach = (
            list(self.session.live.well_places.values()),
            _SNAP_PIXELS * self.canvas.viewPixelSize()[0],
        )

        def snapped(corner: tuple[float, float]) -> tuple[float, float]:
            apart = [
                np.hypot(*np.subtract(self.plan.place(*well), self.plan.place(*corner))) for well in wells
            ]
            return wells[int(np.argmin(apart))] if apart and min(apart) < reach else corner

        self.session.draw_line([snapped((inline, crossline)) for inline, crossline in corners])

    def _lay_ribbon(self, points: Array) -> tuple[QTransform, Array]:
        """Find the trace that colours each cell of an image around a line. Gives its cells and its corners."""
        cell = max(np.ptp(points, axis=1).max(), 1.0) / _RIBBON_CELLS
        x, y = (np.arange(each.min() - 12 * cell, each.max() + 12 * cell, cell) for each in points)
        step = np.median(np.hypot(*np.diff(points))) if points.shape[1] > 1 else 0.0
        reach = max(_RIBBON_WIDTH * cell, 0.6 * step)
        self._ribbon = KDTree(points.T).query(np.stack(np.meshgrid(x, y), -1), distance_upper_bound=reach)[1]
        return cells_at(x, y), np.array([x[[0, -1]], y[[0, -1]]])

    def _spread(self, values: Array, blank: float) -> Array:
        if self._ribbon is None:
            return values
        return np.concatenate([values[0], np.full_like(values[0, :1], blank)])[self._ribbon]

    def _draw_scale_bar(self) -> None:
        self._ruler.clear()
        if self.plan.unit:
            (left, right), (bottom, top) = self.canvas.viewRange()
            length, words = self.plan.scale_bar(right - left)
            x, y = left + 0.03 * (right - left), bottom + 0.03 * (top - bottom)
            self._ruler.line([x, x + length], [y, y], "w", 5)
            self._ruler.line([x, x + length], [y, y], INK, 3)
            self._ruler.text(x, y, words, anchor=(0, 1.2))

    def _clicked(self, x: float, y: float) -> None:
        if self.values.size and not self.canvas.drawing:
            self.picked.emit(*self.lines_at(x, y))

    def _hovered(self, x: float, y: float) -> None:
        if self.values.size:
            place = np.reshape(self.lines_at(x, y), (2, 1, 1))
            node = np.unravel_index(np.hypot(*self._nodes - place).argmin(), self.values.shape)
            inline, crossline = self._nodes[:, *node]
            where = f"X {x:.0f}, Y {y:.0f}    " if self.plan.unit else ""
            reading = self.attribute.reading(self.values[node].item())
            self.session.pointed.emit(f"{where}Inline {inline}, crossline {crossline}    {reading}")


class MapPanel(Panel):
    """The mean over the interval. A large survey is sampled, coarsely at first. A click moves the section."""

    def __init__(self, session: Session, preferred: Sequence[str] = ()) -> None:
        super().__init__(session, preferred)
        self.picture, self.interval = MapPicture(session), IntervalButton(session)
        self.tools = Tools(self, {"Line": LINE_TIP}, escape=False)
        self.means: Array = np.zeros((0, 0))
        self._title = self._sampling = ""
        parts = self.volume, self.interval, None, self.tools.buttons["Line"], display_button(self.picture)
        stack(self, row(*parts, margin=5, name="header"), self.picture)
        self.picture.picked.connect(session.visit)
        self.picture.outlined.connect(self.picture.draw_line)
        self.picture.outlined.connect(lambda: self.tools.use(""), Qt.ConnectionType.QueuedConnection)
        self.tools.changed.connect(self._take_tool)
        self.tools.hinted.connect(session.pointed)

    def light(self, counts: Array | None, colours: Sequence[str] = (), words: str = "") -> None:
        """Show the thickness of the class with most samples ``[class, inline, crossline]``, or with None the means."""
        self.volume.setVisible(counts is None)
        if self.traces is None:
            return
        if counts is not None:
            self.picture.show_thickness(counts, colours, self.traces.axis.interval)
            entitle(
                self.picture.plot,
                f"Thickness of {words.replace('_', ' ') or 'the highlighted samples'}{self._sampling}",
            )
        elif self.picture.lit is not None:
            self.picture.show_map(
                self.traces.inline, self.traces.crossline, self.means, self.picture.attribute
            )
            entitle(self.picture.plot, self._title)

    def _take_tool(self) -> None:
        self.picture.canvas.draw(bool(self.tools.tool))
        self.picture.sketch.start(bool(self.tools.tool), closed=False)

    def _follow_cursor(self) -> None:
        self.interval.refresh()
        self.tools.buttons["Line"].setVisible(len(self.session.directions) > 1)

    def _read(self, pipeline: Pipeline, names: list[str], attribute: Attribute) -> None:
        reader = self.session.reader

        def work(job: Job) -> Traces:
            coarse, fine = (grid_positions(pipeline, names, share) for share in (_FIRST_LOOK, 1.0))
            if coarse[0].size < fine[0].size:
                job.tell(self._arrived, reader.read(pipeline, names, coarse, job.check), attribute)
            return reader.read(pipeline, names, fine, job.check)

        self.session.tasks.start(self, "Reading the map", work, lambda got: self._arrived(got, attribute))

    def _draw(self, traces: Traces, attribute: Attribute) -> None:
        live, interval = self.session.live, self.session.interval
        assert live and live.seismic
        how, attribute, self.means = _summary(traces.values[attribute.name], self.within, attribute, interval)
        self.picture.show_map(traces.inline, traces.crossline, self.means, attribute)
        share = self.means.size / len(live.seismic.like.geometry)
        self._sampling = f" (1 trace in {1 / share:.0f})" if share < 0.7 else ""
        self._title = f"{how}{interval}{self._sampling}"
        entitle(self.picture.plot, self._title)


def _summary(
    values: Array, within: Array, attribute: Attribute, interval: Interval
) -> tuple[str, Attribute, Array]:
    """One number for each trace: its name, the attribute as it is then coloured, and the numbers."""
    used = np.flatnonzero(within.any(axis=(0, 1)))
    crop = slice(used[0], used[-1] + 1) if len(used) else slice(0, 1)
    values = values[..., crop]
    live = within[..., crop] & np.isfinite(values)
    count = np.where(live.any(axis=-1), live.sum(axis=-1), np.nan)
    if attribute.colours == "facies":
        codes = np.unique(values[live]) if live.any() else np.zeros(1)
        votes = np.array([(live & (values == code)).sum(axis=-1) for code in codes])
        return "Most frequent, ", attribute, codes[votes.argmax(axis=0)] + 0 * count
    if interval.top != interval.base and attribute.colours in ("amplitude", "fluid_factor"):
        power = np.where(live, values**2, 0).sum(axis=-1) / count
        return "RMS, ", replace(attribute, colours="property", unit=attribute.unit or "amplitude"), power**0.5
    how = "Slice " if interval.top == interval.base else "Mean, "
    return how, attribute, np.where(live, values, 0).sum(axis=-1) / count
