"""A crossplot, a section and a map on which the same samples light up."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.path import Path as Outline
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from lithoscope.arrays import Array
from lithoscope_ui.session import Session
from lithoscope_ui.theme import ACCENT, INK
from lithoscope_ui.widgets.controls import row, stack
from lithoscope_ui.widgets.crossplot import Crossplot
from lithoscope_ui.widgets.map import MapPanel
from lithoscope_ui.widgets.plot import Layer, entitle, span
from lithoscope_ui.widgets.section import SectionPanel
from lithoscope_ui.widgets.tools import Tools

Classifier = Callable[[Array, Array], Array]
"""From the two attributes to classes counted from 1, with 0 for none."""

ZONE_COLOUR = "#b5179e"
_ZONE_TIP = "Drag around a zone of the section, to highlight its samples on the crossplot. A click clears it."


class Linked(QObject):
    """The crossplot holds the map's samples within the interval. ``tools`` are the view's own, with their tips."""

    changed = Signal()
    """The samples, or their classes."""
    tool_changed = Signal()

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferred: Sequence[str],
        tools: Mapping[str, str],
        extra: Sequence[QWidget] = (),
    ) -> None:
        super().__init__(parent)
        self.session, self._tools = session, Tools(parent, {**tools, "Zone": _ZONE_TIP})
        self.buttons, self.use = self._tools.buttons, self._tools.use
        self.section = SectionPanel(session, preferred, [self.buttons["Zone"]])
        self.map = MapPanel(session, preferred)
        self.crossplot = Crossplot()
        self.pane = QWidget()
        header = row(*(self.buttons[name] for name in tools), None, *extra, margin=5, name="header")
        stack(self.pane, header, self.crossplot)
        self.names: tuple[str, ...] = ()
        self.samples: Array = np.zeros((2, 0))
        self._projection: Callable[[Array], Array] | None = None
        self._others: Sequence[Array] = ()
        self._classify: Classifier | None = None
        self._colours: Sequence[str] = ()
        self._mapped: tuple[int, str] | None = None
        self._nodes = np.zeros(0, dtype=np.intp)
        self._zone: Array | None = None
        self._zone_outline = Layer(self.section.picture.plot, 30)
        self._cursor = Layer(self.crossplot.plot, 35)
        self.map.loaded.connect(self._gather)
        self.section.loaded.connect(self._section_loaded)
        self.section.picture.canvas.stroked.connect(self._outline_zone)
        self.section.picture.canvas.clicked.connect(
            lambda: self.select_zone(None) if self.tool == "Zone" else None
        )
        session.moved.connect(self._mark_cursor)
        session.opened.connect(lambda: self.select_zone(None))
        self._tools.changed.connect(self._take_tool)
        self._tools.hinted.connect(session.pointed)

    @property
    def counts(self) -> Array:
        """How many of the crossplot's samples each class holds, with those of none first."""
        cloud = self.crossplot.cloud
        classes = np.zeros(cloud.points.shape[1], dtype=int) if cloud.classes is None else cloud.classes
        return np.bincount(classes, minlength=len(self._colours) + 1)

    @property
    def tool(self) -> str:
        return self._tools.tool

    def _take_tool(self) -> None:
        tool = self.tool
        self.section.picture.canvas.draw(tool == "Zone")
        self.crossplot.canvas.draw(tool not in ("", "Zone"))
        self.crossplot.sketch.start(tool == "Polygon")
        self.tool_changed.emit()

    def read(self, names: tuple[str, ...], also: tuple[str, ...] = ()) -> None:
        """Crossplot two volumes of the study, or none. The section ``also`` reads others."""
        self.section.need(names + also)
        self.map.need(names)
        if names != self.names:
            self.names = names
            self._gather()

    def project(self, projection: Callable[[Array], Array] | None) -> None:
        """Plot a function of the pairs ``[2, sample]`` in their place."""
        if projection or self._projection:
            self._projection = projection
            self.crossplot.cloud.set_points(self._plotted(self.samples))
            self.select_zone(self._zone)
            self._mark_cursor()

    def reframe(self, others: Sequence[Array] | None = None) -> None:
        """Make the crossplot's home view take in its samples, and ``others`` ``[2, point]`` from now on."""
        self._others = self._others if others is None else others
        groups = [
            each for each in (self.crossplot.cloud.points, *self._others) if np.isfinite(each).all(0).any()
        ]
        if groups:
            spans = np.array([[span(values, 0, 0.2) for values in points] for points in groups])
            ranges = zip(spans[..., 0].min(axis=0), spans[..., 1].max(axis=0), strict=True)
            self.crossplot.frame(self.crossplot.plot, *(span(np.array(each), 0.12) for each in ranges))

    def light(
        self, classify: Classifier | None, colours: Sequence[str] = (), mapped: tuple[int, str] | None = None
    ) -> None:
        """Colour the samples by class in all three panels. The map can keep to one class, by number and name."""
        self._classify, self._colours, self._mapped = classify, colours, mapped
        self._light_cloud()
        self._light_section()

    def select_zone(self, outline: Array | None) -> None:
        """Light the samples within an outline ``[corner, (line number, ms)]`` of the section."""
        self._zone = outline
        self._zone_outline.clear()
        points = np.zeros((2, 0))
        if outline is not None and (pair := self._pair(self.section)):
            assert self.section.traces
            x, y = np.vstack([outline, outline[:1]]).T
            self._zone_outline.line(x, y, ZONE_COLOUR, 2)
            places = np.stack(
                np.meshgrid(self.section.along, self.section.traces.axis.times * 1e3, indexing="ij"), -1
            )
            inside = ((places >= outline.min(axis=0)) & (places <= outline.max(axis=0))).all(axis=-1)
            inside[inside] = Outline(outline).contains_points(places[inside])
            inside &= np.isfinite(pair[0] + pair[1])
            points = np.array([pair[0][inside], pair[1][inside]])
        self.crossplot.zone.set_points(self._plotted(points), ZONE_COLOUR)

    def at_cursor(self) -> tuple[float, float] | None:
        """The two attributes at the cursor, once they are read."""
        pair, sample = self._pair(self.section), self.section.cursor_sample()
        return (float(pair[0][sample]), float(pair[1][sample])) if pair and sample else None

    def _pair(self, panel: SectionPanel | MapPanel) -> tuple[Array, ...]:
        values = panel.traces.values if panel.traces else {}
        return tuple(values[name] for name in self.names) if values.keys() >= set(self.names) else ()

    def _plotted(self, pairs: Array) -> Array:
        return self._projection(pairs) if self._projection else pairs

    def _gather(self) -> None:
        points, self._nodes = np.zeros((2, 0)), np.zeros(0, dtype=np.intp)
        if pair := self._pair(self.map):
            taken = np.flatnonzero(self.map.within)
            points = np.array([values.ravel()[taken] for values in pair])
            live = np.isfinite(points).all(axis=0)
            points, self._nodes = points[:, live], taken[live] // pair[0].shape[-1]
        self.samples = points
        self.crossplot.cloud.set_points(self._plotted(points))
        entitle(
            self.crossplot.plot,
            f"{points.shape[1]:,} seismic samples, {self.session.interval}" if pair else "",
        )
        self.reframe()
        self._light_cloud()

    def _light_cloud(self) -> None:
        cloud = self.crossplot.cloud
        classes = self._classify(*self.samples) if self._classify and self.samples.size else None
        cloud.set_classes(classes, self._colours)
        if classes is None:
            self.map.light(None)
        else:
            shape, kinds = self.map.means.shape, len(self._colours) + 1
            counts = np.bincount(self._nodes * kinds + classes, minlength=kinds * self.map.means.size)
            number, name = self._mapped or (0, "")
            shown = slice(number - 1, number) if number else slice(None)
            self.map.light(
                counts.reshape(-1, kinds).T[1:].reshape(-1, *shape)[shown], self._colours[shown], name
            )
        self.changed.emit()

    def _light_section(self) -> None:
        classes = None
        if self._classify and (pair := self._pair(self.section)):
            taken = self.section.within & np.isfinite(pair[0] + pair[1])
            classes = np.zeros(taken.shape, dtype=np.uint8)
            classes[taken] = self._classify(pair[0][taken], pair[1][taken])
        self.section.light(classes, self._colours)

    def _section_loaded(self) -> None:
        self._light_section()
        self.select_zone(self._zone)
        self._mark_cursor()

    def _outline_zone(self, points: Array, finished: bool) -> None:
        self.select_zone(points if len(points) > 2 else None)

    def _mark_cursor(self) -> None:
        self._cursor.clear()
        if values := self.at_cursor():
            x, y = self._plotted(np.array(values)[:, None])
            self._cursor.dots(x, y, ACCENT, 15, "+", INK)
