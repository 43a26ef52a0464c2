"""Shows a 3D scene. VTK draws off screen, so it needs nothing of Qt's platform, and Qt letters the picture."""

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from lithoscope.arrays import Array
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.model.scene import Scene, Slice
from lithoscope_ui.theme import INK, QUIET, SERIES
from lithoscope_ui.widgets.picture import Palette

_AXES = (("Crossline", 1.0), ("Inline", 1.0), ("Two-way time [ms]", 1e3))
_HOME = (-122.0, 24.0, 1.0)
_VIEW_ANGLE = 24.0


class Stage(QWidget):
    """Drag to turn it, drag with the right button to move it, scroll to zoom, and double-click to go back."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("figure", True)
        self.scene: Scene | None = None
        self.plotter: Any = None
        self._picture: QImage | None = None
        self._body_key: tuple[str, str] | None = None
        self._wells_shown = False
        self._grip = QPointF()
        self.reset_camera()

    def reset_camera(self) -> None:
        self.azimuth, self.elevation, self.zoom = _HOME
        self._shift = np.zeros(3)
        self._redraw()

    def show_scene(
        self,
        scene: Scene,
        attribute: Attribute,
        parts: Collection[str],
        body: tuple[str, str],
        table: str | None,
    ) -> None:
        """Show the named ``parts``. ``body`` is the caption and the colour of the iso-surface."""
        import pyvista

        if self.plotter is None:
            pyvista.vtk_verbosity("error")  # It warns of each kind of window that it tries and cannot open.
            self.plotter = pyvista.Plotter(off_screen=True, window_size=[64, 64])
            self.plotter.set_background("white")
            self.plotter.show(auto_close=False)
        plotter, self.scene, self._attribute = self.plotter, scene, attribute
        plotter.suppress_rendering = True
        plotter.clear_actors()
        self._palette = Palette(
            attribute, np.concatenate([each.values.ravel() for each in scene.slices.values()]), table
        )
        x, y, z = scene.box.size
        plotter.add_mesh(pyvista.Box((0, x, 0, y, -z, 0)).outline(), color=QUIET)
        for each in (each for name, each in scene.slices.items() if name in parts):
            sheet = pyvista.PolyData(each.corners, faces=[4, 0, 1, 2, 3])
            sheet.active_texture_coordinates = np.array([[0.0, 1], [1, 1], [1, 0], [0, 0]])
            texture = pyvista.Texture(self._coloured(each))
            texture.interpolate, texture.wrap = (
                not self._palette.classes,
                pyvista.Texture.WrapType.CLAMP_TO_EDGE,
            )
            plotter.add_mesh(sheet, texture=texture, lighting=False)
            plotter.add_mesh(sheet.outline(), color=INK)
        for k, surface in enumerate(scene.horizons.values() if "horizons" in parts else ()):
            plotter.add_mesh(surface, color=SERIES[(5 * k) % len(SERIES)], opacity=0.3, ambient=0.3)
        self._wells_shown = "wells" in parts
        for path in scene.wells.values() if self._wells_shown else ():
            plotter.add_mesh(pyvista.lines_from_points(path).tube(radius=0.004), color=INK)
        if scene.body is not None:
            plotter.add_mesh(scene.body, color=body[1], ambient=0.2, specular=0.2, interpolation="phong")
        self._body_key = body if body[0] else None
        plotter.suppress_rendering = False
        self._redraw()

    def release(self) -> None:
        if self.plotter is not None:
            self.plotter.close()
        self.plotter = self.scene = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved, self._grip = event.position() - self._grip, event.position()
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.azimuth -= 0.4 * moved.x()
            self.elevation = float(np.clip(self.elevation + 0.4 * moved.y(), -89, 89))
        else:
            _, right, up = self._directions()
            self._shift += (up * moved.y() - right * moved.x()) * 1.4 / (self.height() * self.zoom)
        self._redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_camera()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom = float(np.clip(self.zoom * 1.001 ** event.angleDelta().y(), 0.3, 20))
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.white)
            if self.scene is None:
                return
            size = self.size() * self.devicePixelRatio()
            if self._picture is None or self._picture.size() != size:
                self._picture = self._rendered(self.scene, size.width(), size.height())
            painter.drawImage(self.rect(), self._picture)
            painter.setPen(QColor(INK))
            self._letter_axes(painter, self.scene)
            for name, path in self.scene.wells.items() if self._wells_shown else ():
                _write(painter, self._on_screen(path[0]) - [0, 10], name)
            self._draw_key(painter)

    def _redraw(self) -> None:
        self._picture = None
        self.update()

    def _directions(self) -> tuple[Array, Array, Array]:
        """Unit vectors towards the eye, to its right, and up."""
        azimuth, elevation = np.radians([self.azimuth, self.elevation])
        back = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)]) * np.cos(elevation)
        right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
        return back, right, np.cross(back, right)

    def _rendered(self, scene: Scene, width: int, height: int) -> QImage:
        size = np.array(scene.box.size)
        self._centre = size * [0.5, 0.5, -0.5]
        half_angle = np.tan(np.radians(_VIEW_ANGLE / 2)) * min(1, width / height / 1.25)
        distance = 0.5 * np.linalg.norm(size) / half_angle / self.zoom
        focus = self._centre + self._shift
        self._eye = focus + distance * self._directions()[0]
        self.plotter.window_size = [width, height]
        self.plotter.camera_position = [self._eye.tolist(), focus.tolist(), (0, 0, 1)]
        self.plotter.camera.view_angle = _VIEW_ANGLE
        self.plotter.reset_camera_clipping_range()
        self.plotter.render()
        return _image(self.plotter.screenshot())

    def _on_screen(self, point: Array) -> Array:
        back, right, up = self._directions()
        ray = point - self._eye
        scale = self.height() / 2 / np.tan(np.radians(_VIEW_ANGLE / 2)) / max(-ray @ back, 1e-6)
        return np.array([self.width() / 2 + scale * ray @ right, self.height() / 2 - scale * ray @ up])

    def _letter_axes(self, painter: QPainter, scene: Scene) -> None:
        """Number the two bottom edges nearest the eye, and the leftmost upright."""
        box, centre = scene.box, self._on_screen(self._centre)
        near = [box.ranges[k][int(self._eye[k] > self._centre[k])] for k in (0, 1)]
        corners = [(x, y) for x in box.ranges[0] for y in box.ranges[1]]
        left = min(corners, key=lambda corner: self._on_screen(box.place(*corner, box.ranges[2][0]))[0])
        for k, (name, factor) in enumerate(_AXES):
            low, high = box.ranges[k]
            if low == high:
                continue
            fixed = [*(left if k == 2 else near), box.ranges[2][1]]
            first, last = (
                self._on_screen(box.place(*fixed[:k], end, *fixed[k + 1 :])) for end in (low, high)
            )
            if (length := np.hypot(*(last - first))) < 60:
                continue
            outward = np.array([1, -1]) * (last - first)[::-1] / length
            outward *= np.sign(outward @ ((first + last) / 2 - centre))
            ticks = MaxNLocator(int(length / 70) + 1, integer=True).tick_values(low * factor, high * factor)
            for tick in (tick for tick in ticks if low < tick / factor < high):
                at = self._on_screen(box.place(*fixed[:k], tick / factor, *fixed[k + 1 :]))
                painter.drawLine(QPointF(*at), QPointF(*at + 4 * outward))
                _write(painter, at + outward * [24, 15], f"{tick:g}")
            _write(painter, (first + last) / 2 + outward * [60, 44], name, -90 if k == 2 else 0)

    def _coloured(self, piece: Slice) -> Array:
        colours = self._palette.painted(piece.values)
        return np.where(colours[..., 3:] > 0, colours[..., :3], 235).astype(np.uint8)

    def _draw_key(self, painter: QPainter) -> None:
        bar = QRectF(16, 34, 12, 150)
        painter.drawText(QPointF(16, 24), self._attribute.label)
        painter.drawImage(bar, _image(self._palette.table[::-1, None]))
        low, high = self._palette.levels
        ticks = dict(self._palette.ticks) or {
            tick: f"{tick:g}"
            for tick in np.round(MaxNLocator(4).tick_values(low, high), 12)
            if low <= tick <= high
        }
        for tick, words in ticks.items():
            painter.drawText(
                QPointF(34, bar.bottom() + 4 - bar.height() * (tick - low) / (high - low)), words
            )
        if self._body_key:
            painter.fillRect(QRectF(16, bar.bottom() + 20, 12, 12), QColor(self._body_key[1]))
            painter.drawText(QPointF(34, bar.bottom() + 31), self._body_key[0])


def _image(pixels: Array) -> QImage:
    height, width, _ = pixels.shape
    return QImage(pixels.tobytes(), width, height, 3 * width, QImage.Format.Format_RGB888).copy()


def _write(painter: QPainter, centre: Array, words: str, angle: float = 0) -> None:
    painter.save()
    painter.translate(*centre)
    painter.rotate(angle)
    painter.drawText(QRectF(-150, -12, 300, 24), Qt.AlignmentFlag.AlignCenter, words)
    painter.restore()
