"""A crossplot that stays quick with very many points, because it counts them into an image of its own size."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt

from lithoscope.arrays import Array
from lithoscope_ui.theme import INK, rgb
from lithoscope_ui.widgets.plot import Key, Plot
from lithoscope_ui.widgets.tools import Sketch

_CLOUD = "#5c6f84"
_FEW_POINTS = 30_000


class Cloud(pg.ImageItem):
    """Points as an image that darkens where they crowd. Class 0 takes the first colour."""

    def __init__(self, plot: pg.PlotItem, faintest: int = 60) -> None:
        super().__init__()
        self._canvas, self._faintest = plot.vb, faintest
        self.points = np.zeros((2, 0), dtype=np.float32)
        self.classes: Array | None = None
        self._colours: Sequence[str] = [_CLOUD]
        self._canvas.addItem(self, ignoreBounds=True)
        self._canvas.sigRangeChanged.connect(self._bin)
        self._canvas.sigResized.connect(self._bin)
        self._bin()

    def set_points(self, points: Array, colour: str = _CLOUD) -> None:
        """Show finite points ``[2, point]``."""
        self.points, self.classes, self._colours = points, None, [colour]
        self._bin()

    def set_classes(self, classes: Array | None, colours: Sequence[str]) -> None:
        self.classes, self._colours = classes, [self._colours[0], *colours]
        self._shade()

    def _bin(self) -> None:
        (left, right), (bottom, top) = self._canvas.viewRange()
        dot = 3 if self.points.shape[1] < _FEW_POINTS else 2
        width, height = (max(1, int(side / dot)) for side in (self._canvas.width(), self._canvas.height()))
        across = (self.points[0] - left) * (width / (right - left))
        up = (self.points[1] - bottom) * (height / (top - bottom))
        self._seen = np.flatnonzero((across >= 0) & (across < width) & (up >= 0) & (up < height))
        self._cells = up[self._seen].astype(np.intp) * width + across[self._seen].astype(np.intp)
        counts = np.bincount(self._cells, minlength=width * height)
        self._size, self._filled = (height, width), np.flatnonzero(counts)
        crowding = np.log(counts[self._filled], dtype=np.float32) / np.log(max(counts.max(), 8))
        self._opacity = self._faintest + (255 - self._faintest) * crowding
        self._extent = QRectF(left, bottom, right - left, top - bottom)
        self._shade()

    def _shade(self) -> None:
        owners = np.zeros(self._size[0] * self._size[1], dtype=np.uint8)
        if self.classes is not None:
            owners[self._cells] = self.classes[self._seen]
        shown = owners[self._filled]
        colours = np.array([(*rgb(colour), 0) for colour in self._colours], dtype=np.uint8).take(
            shown, axis=0
        )
        colours[:, 3] = np.where(shown > 0, 130 + self._opacity * 0.49, self._opacity)
        image = np.zeros(len(owners), dtype=np.uint32)
        image[self._filled] = colours.view(np.uint32)[:, 0]
        self.setImage(image.view(np.uint8).reshape(*self._size, 4), autoLevels=False)
        self.setRect(self._extent)


class Crossplot(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.cloud, self.zone = Cloud(self.plot), Cloud(self.plot, 255)
        self.zone.setZValue(15)
        self.key = Key(self.plot)
        self.sketch = Sketch(self)


class Polygon(pg.PolyLineROI):
    """Drag it or a corner. A click on a side adds a corner, and a corner's menu removes it."""

    def __init__(self, corners: Array, colour: str) -> None:
        super().__init__(
            corners.tolist(),
            closed=True,
            pen=pg.mkPen(colour, width=2),
            hoverPen=pg.mkPen(colour, width=3),
            handlePen=pg.mkPen(INK),
            handleHoverPen=pg.mkPen(INK, width=2),
            rotatable=False,
            resizable=False,
        )
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    @property
    def corners(self) -> Array:
        points = (self.mapToParent(handle.pos()) for handle in self.getHandles())
        return np.array([(point.x(), point.y()) for point in points]).reshape(-1, 2)

    def checkRemoveHandle(self, handle: object) -> bool:
        return len(self.handles) > 3
