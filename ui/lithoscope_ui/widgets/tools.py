"""What the mouse does on a plot: the choice of a tool, and the drawing of lines and polygons."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QToolButton, QWidget

from lithoscope.arrays import Array
from lithoscope_ui.theme import INK
from lithoscope_ui.widgets.controls import explain
from lithoscope_ui.widgets.plot import Layer, Plot

_LASSO_CORNERS = 12
_NEAR_PIXELS = 8


class Tools(QObject):
    """A button for each tool, with its tip. At most one is in hand, and Esc puts it down."""

    changed = Signal()
    hinted = Signal(str)

    def __init__(self, parent: QWidget, tips: Mapping[str, str], *, escape: bool = True) -> None:
        super().__init__(parent)
        self.tool, self._tips = "", tips
        self.buttons = {name: QToolButton() for name in tips}
        for name, button in self.buttons.items():
            button.setText(name)
            button.setCheckable(True)
            explain(button, tips[name])
            button.clicked.connect(lambda checked, name=name: self.use(name if checked else ""))
        if escape:
            QShortcut(Qt.Key.Key_Escape, parent, lambda: self.use(""))

    def use(self, tool: str) -> None:
        self.tool = tool
        for name, button in self.buttons.items():
            button.setChecked(name == tool)
        self.hinted.emit(self._tips.get(tool, ""))
        self.changed.emit()


class Sketch(QObject):
    """While it is on, clicks on a plot add corners and a double click ends the shape. A drag is a lasso."""

    finished = Signal(object)
    """The corners ``[corner, 2]``."""

    def __init__(self, plot: Plot) -> None:
        super().__init__(plot)
        self._canvas, self._draft = plot.canvas, Layer(plot.plot, 40)
        self.start(False)
        plot.canvas.clicked.connect(self._add_corner)
        plot.canvas.double_clicked.connect(self._finish)
        plot.canvas.stroked.connect(self._lasso)
        plot.hovered.connect(lambda x, y: self._draw([*self._corners, (x, y)]) if self._corners else None)

    def start(self, on: bool, *, closed: bool = True) -> None:
        self._on, self._closed = on, closed
        self._corners: list[tuple[float, float]] = []
        self._draft.clear()

    def _add_corner(self, x: float, y: float) -> None:
        if not self._on:
            return
        pixels = [
            np.hypot(*np.subtract(each, (x, y)) / self._canvas.viewPixelSize()) for each in self._corners
        ]
        if pixels and (
            pixels[-1] < _NEAR_PIXELS or (self._closed and len(pixels) > 2 and pixels[0] < _NEAR_PIXELS)
        ):
            self._finish()
        else:
            self._corners.append((x, y))
            self._draw(self._corners)

    def _lasso(self, points: Array, finished: bool) -> None:
        if not self._on:
            return
        self._draw(points.tolist())
        if finished:
            kept = np.unique(np.linspace(0, len(points) - 1, _LASSO_CORNERS).round().astype(int))
            self._corners = [(x, y) for x, y in points[kept]]
            self._finish()

    def _finish(self) -> None:
        corners = np.array(self._corners)
        self.start(self._on, closed=self._closed)
        if len(corners) > 1 + self._closed and np.count_nonzero(np.ptp(corners, axis=0)) > self._closed:
            self.finished.emit(corners)

    def _draw(self, corners: Sequence[Sequence[float]]) -> None:
        self._draft.clear()
        x, y = np.array([*corners, *corners[: self._closed]]).T
        self._draft.line(x, y, INK, 1.2, dashed=True)
        self._draft.dots(x[0], y[0], INK)
