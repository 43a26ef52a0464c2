"""The plot that every panel is built on."""

import html
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QPen
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsSimpleTextItem, QGraphicsTextItem, QMenu

from lithoscope.arrays import Array
from lithoscope_ui.theme import INK, QUIET
from lithoscope_ui.widgets.export import ask_to_export


class Canvas(pg.ViewBox):
    """The inside of a plot. Dragging pans it, or draws on it while ``drawing``. Places are in plot units."""

    clicked = Signal(float, float)
    double_clicked = Signal()
    stroked = Signal(object, bool)
    """The points ``[point, 2]`` of a drag so far, and whether it has ended."""
    menu_wanted = Signal()

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0.0)
        self.drawing = False
        self._stroke: list[tuple[float, float]] = []

    def draw(self, drawing: bool) -> None:
        self.drawing = drawing
        self.setCursor(Qt.CursorShape.CrossCursor if drawing else Qt.CursorShape.ArrowCursor)

    def mouseClickEvent(self, event: Any) -> None:
        event.accept()
        if event.button() == Qt.MouseButton.RightButton:
            self.menu_wanted.emit()
        elif event.double():
            self.double_clicked.emit()
        else:
            self.clicked.emit(*self._place(event.scenePos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if not self.drawing or axis is not None or event.button() != Qt.MouseButton.LeftButton:
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        if event.isStart():
            self._stroke = [self._place(event.buttonDownScenePos())]
        self._stroke.append(self._place(event.scenePos()))
        self.stroked.emit(np.array(self._stroke), event.isFinish())

    def _place(self, position: QPointF) -> tuple[float, float]:
        point = self.mapSceneToView(position)
        return point.x(), point.y()


class Sheet(pg.GraphicsLayoutWidget):
    """White paper for one or more plots, with a menu that resets and exports them."""

    menu_opening = Signal(QMenu)

    def __init__(self) -> None:
        super().__init__()
        self.ci.setContentsMargins(4, 4, 8, 2)
        self.ci.setSpacing(4)
        self.setMinimumSize(200, 130)
        self.setProperty("figure", True)
        self._homes: dict[Any, tuple[Sequence[float], Sequence[float]]] = {}

    def sizeHint(self) -> QSize:
        return QSize(400, 300)

    def add_plot(self, x: str = "", y: str = "", *, down: bool = False, **cell: int) -> pg.PlotItem:
        canvas = Canvas()
        canvas.invertY(down)
        canvas.setBorder(pg.mkPen("#c3cbd4"))
        canvas.menu_wanted.connect(self._menu)
        plot = self.addPlot(viewBox=canvas, enableMenu=False, **cell)
        plot.hideButtons()
        for side in ("left", "bottom", "right", "top"):
            styled(plot.getAxis(side))
        name_axes(plot, x, y)
        return plot

    def frame(self, plot: pg.PlotItem | pg.ViewBox, x: Iterable[float], y: Iterable[float]) -> None:
        """Set a plot's home view, and go there if that is new. The user's zoom outlives a redraw."""
        home = tuple(map(float, x)), tuple(map(float, y))
        if self._homes.get(plot) != home and np.isfinite(home).all():
            self._homes[plot] = home
            plot.setRange(xRange=home[0], yRange=home[1], padding=0)

    def widen(self, plot: pg.PlotItem, x: Sequence[float]) -> None:
        """Change a home view from side to side only."""
        self._homes[plot] = x, self._homes[plot][1]
        plot.setXRange(*x, padding=0)

    def reset_zoom(self) -> None:
        for plot, (x, y) in self._homes.items():
            plot.setRange(xRange=x, yRange=y, padding=0)

    def _menu(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_opening.emit(menu)
        menu.addAction("Reset zoom", self.reset_zoom)
        menu.addAction("Export this figure…", lambda: ask_to_export([self], self))
        menu.popup(self.cursor().pos())


class Plot(Sheet):
    """A sheet with one plot."""

    hovered = Signal(float, float)

    def __init__(self, x: str = "", y: str = "", *, down: bool = False) -> None:
        super().__init__()
        self.plot = self.add_plot(x, y, down=down)
        self.canvas: Canvas = self.plot.vb
        self.scene().sigMouseMoved.connect(self._mouse_moved)

    def _mouse_moved(self, position: QPointF) -> None:
        if self.canvas.sceneBoundingRect().contains(position):
            point = self.canvas.mapSceneToView(position)
            self.hovered.emit(point.x(), point.y())


class _Dots(pg.ScatterPlotItem):
    def mouseClickEvent(self, event: Any) -> None:
        """A click on a dot is a click on the plot."""


class _Line(pg.PlotCurveItem):
    pass


class _Area(QGraphicsPathItem):
    pass


@cache
def _pen(colour: Any, width: float, dashed: bool) -> QPen:
    return pg.mkPen(colour, width=width, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)


class Layer:
    """Items of a plot that are redrawn together. Lines and areas are reused, which is far quicker than making them."""

    def __init__(self, plot: pg.PlotItem, depth: float = 10) -> None:
        self._plot, self._depth = plot, depth
        self._items: list[Any] = []
        self._spare: dict[type, list[Any]] = {_Line: [], _Area: []}

    def clear(self) -> None:
        for item in reversed(self._items):
            if type(item) in self._spare:
                item.hide()
                self._spare[type(item)].append(item)
            else:
                self._plot.vb.removeItem(item)
        self._items = []

    def add(self, item: Any) -> Any:
        """It lies over those that were added before it."""
        if item.scene() is None:
            self._plot.vb.addItem(item, ignoreBounds=True)
        item.setZValue(self._depth + 1e-4 * len(self._items))
        item.show()
        self._items.append(item)
        return item

    def line(self, x: Any, y: Any, colour: Any = INK, width: float = 1.0, *, dashed: bool = False) -> Any:
        """A curve, broken at NaN."""
        item = self._reused(_Line)
        item.setData(
            np.asarray(x, float), np.asarray(y, float), pen=_pen(colour, width, dashed), connect="finite"
        )
        return self.add(item)

    def area(self, x: Any, y: Any, colour: Any) -> Any:
        """A filled polygon."""
        item = self._reused(_Area)
        item.setPath(pg.arrayToQPath(np.asarray(x, float), np.asarray(y, float)))
        item.setBrush(pg.mkBrush(colour))
        item.setPen(Qt.PenStyle.NoPen)
        return self.add(item)

    def _reused(self, kind: type) -> Any:
        return self._spare[kind].pop() if self._spare[kind] else kind()

    def dots(self, x: Any, y: Any, colour: Any, size: float = 6, symbol: str = "o", rim: Any = "w") -> Any:
        x, y = np.atleast_1d(x, y)
        live = np.isfinite(x + y)
        pen = pg.mkPen(rim, width=0.7)
        return self.add(_Dots(x[live], y[live], brush=colour, pen=pen, size=size, symbol=symbol))

    def text(
        self,
        x: Any,
        y: Any,
        words: str,
        colour: str = INK,
        anchor: tuple[float, float] = (0, 1),
        *,
        boxed: bool = True,
    ) -> Any:
        item = pg.TextItem(words, colour, anchor=anchor, fill=(255, 255, 255, 190) if boxed else None)
        item.textItem.document().setDocumentMargin(1)
        item.setPos(float(x), float(y))
        return self.add(item)


class Key(QGraphicsTextItem):
    """Names of colours in a top corner of a plot: the right one if the first ``offset`` is negative."""

    def __init__(self, plot: pg.PlotItem, offset: tuple[int, int] = (-6, 6)) -> None:
        super().__init__(plot.vb)
        self._canvas, self._offset = plot.vb, offset
        self.setZValue(100)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        plot.vb.sigResized.connect(self._place)
        self.hide()

    def name(self, dots: Mapping[str, str], lines: Mapping[str, str] | None = None) -> None:
        entries = key_entries(dots, lines or {})
        self.setHtml(
            f'<div style="color: {INK}; background: rgba(255, 255, 255, 85%)">{"<br>".join(entries)}</div>'
        )
        self.setVisible(bool(entries))
        self._place()

    def _place(self) -> None:
        x, y = self._offset
        self.setPos(x + (self._canvas.width() - self.boundingRect().width()) * (x < 0), y)


def key_entries(dots: Mapping[str, str], lines: Mapping[str, str]) -> list[str]:
    """Each name after a mark of its colour, as HTML."""
    return [
        f'<span style="color: {colour}">{mark}</span>&nbsp;{html.escape(name).replace(" ", "&nbsp;")}'
        for mark, names in (("■", dots), ("━", lines))
        for name, colour in names.items()
    ]


def styled(axis: pg.AxisItem) -> pg.AxisItem:
    axis.enableAutoSIPrefix(False)
    axis.setPen(QUIET)
    axis.setTextPen(INK)
    axis.setStyle(tickLength=3, maxTickLevel=1, maxTextLevel=1)
    axis.tickStrings = _in_full
    return axis


def _in_full(values: Sequence[float], scale: float, spacing: float) -> list[str]:
    """Ticks with all their digits, as coordinates need."""
    places = max(0, int(np.ceil(-np.log10(spacing * scale) - 1e-9)))
    places += bool(round(spacing * scale * 10**places, 6) % 1)
    return [f"{value * scale:z.{places}f}" if places < 6 else f"{value * scale:g}" for value in values]


def name_axes(plot: pg.PlotItem, x: str = "", y: str = "") -> None:
    for side, words in (("bottom", x), ("left", y)):
        if words:
            plot.setLabel(side, html.escape(words), color=INK)


def entitle(plot: pg.PlotItem, words: str) -> None:
    """A title at the top left. Unlike pyqtgraph's own, a long one does not widen the plot."""
    title = next((item for item in plot.childItems() if isinstance(item, _Title)), None)
    if title is None:
        title = _Title(plot)
    title.show_words(words)


class _Title(QGraphicsSimpleTextItem):
    def __init__(self, plot: pg.PlotItem) -> None:
        super().__init__(plot)
        self.setBrush(QColor(INK))
        plot.layout.setRowFixedHeight(0, 20)
        self._canvas, self._words = plot.vb, ""
        plot.geometryChanged.connect(lambda: self.show_words(self._words))
        plot.vb.geometryChanged.connect(lambda: self.show_words(self._words))

    def show_words(self, words: str) -> None:
        self._words, left = words, self._canvas.x()
        room = round(self._canvas.parentItem().size().width() - left) + 6
        self.setText(QFontMetrics(self.font()).elidedText(words, Qt.TextElideMode.ElideRight, room))
        self.setPos(left, 2)


def span(values: Array, margin: float = 0.05, tail: float = 0.0) -> tuple[float, float]:
    """A range that holds the finite values but ``tail`` per cent at each end, with a margin."""
    live = values[np.isfinite(values)]
    if not live.size:
        return 0.0, 1.0
    low, high = np.percentile(live[:: max(1, live.size // 50_000) if tail else 1], [tail, 100 - tail])
    room = margin * (high - low) if high > low else max(0.05 * abs(high), 1e-6)
    return float(low - room), float(high + room)
