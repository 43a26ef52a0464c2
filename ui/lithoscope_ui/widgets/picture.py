"""A grid of values in colour, with its colour bar and a selection over it."""

import html
from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTransform
from PySide6.QtWidgets import QMenu

from lithoscope.arrays import Array
from lithoscope.plots.style import facies_colours
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.session import Session
from lithoscope_ui.theme import INK, TABLES, colour_table, rgb
from lithoscope_ui.widgets.plot import Plot, span, styled


class Palette:
    """The colours of an attribute: ``table`` ``[colour, RGB]`` spans ``levels``, found from a ``sample``."""

    def __init__(self, attribute: Attribute, sample: Array, chosen: str | None = None) -> None:
        self.classes: dict[int, str] = {}
        self.table, self.levels = colour_table(attribute.colours, chosen), _range(attribute, sample)
        if attribute.colours == "facies":
            found = {int(code): f"{code:g}" for code in np.unique(sample[np.isfinite(sample)])}
            self.classes = dict(attribute.classes) or found or {0: ""}
            colours = attribute.class_colours or facies_colours(list(self.classes.values()))
            self.table = np.array([rgb(colour) for colour in colours], dtype=np.uint8)
            self.levels = -0.5, len(colours) - 0.5

    def painted(self, values: Array, levels: Sequence[float] | None = None) -> Array:
        """Values as ``[..., RGBA]``, clear where they are undefined."""
        (low, high), count, scaled = levels or self.levels, len(self.table), self.scaled(values)
        index = np.clip(np.nan_to_num((scaled - low) / (high - low)) * count, 0, count - 1).astype(int)
        return np.concatenate([self.table[index, :3], 255 * np.isfinite(scaled)[..., None]], axis=-1).astype(
            np.uint8
        )

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [(k, name.replace("_", " ")) for k, name in enumerate(self.classes.values())]

    def scaled(self, values: Array) -> Array:
        """Values on the scale of ``levels``: each code becomes its place among the classes."""
        if not self.classes:
            return values
        return np.select([values == code for code in self.classes], range(len(self.classes)), np.nan)


class _Image(pg.ImageItem):
    smooth = False

    def paint(self, painter: QPainter, *options: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self.smooth)
        super().paint(painter, *options)


class Picture(Plot):
    """Dragging or scrolling the colour bar changes its range, unless it is of classes or of a probability."""

    def __init__(self, session: Session, x: str, y: str, *, down: bool = False) -> None:
        super().__init__(x, y, down=down)
        self.session = session
        self.under, self.image, self.overlay, self._ramp = _Image(), _Image(), _Image(), _Image()
        for item in (self.under, self.image, self.overlay):
            self.plot.addItem(item, ignoreBounds=True)
        self.under.smooth = True
        self.bar = pg.ViewBox(enableMenu=False, border="#c3cbd4")
        self.bar.addItem(self._ramp, ignoreBounds=True)
        self.bar.setFixedWidth(11)
        self.scale_axis = styled(pg.AxisItem("right", linkView=self.bar))
        self.plot.layout.setColumnMinimumWidth(2, 8)
        self.plot.layout.addItem(self.bar, 2, 3)
        self.plot.layout.addItem(self.scale_axis, 2, 4)
        self.bar.sigYRangeChanged.connect(self._set_levels)
        self.attribute = Attribute("", "")
        self.colours = Palette(self.attribute, np.zeros(1))
        self._ranged = False
        self.lit: Array | None = None
        self.menu_opening.connect(self.offer_colours)

    def show_values(
        self,
        values: Array,
        cells: QTransform,
        attribute: Attribute,
        sample: Array,
        under: Array | None = None,
    ) -> None:
        """Show values ``[y, x]``, which ``cells`` places. A new attribute takes its range from ``sample``.

        Seismic that lies ``under`` them shows through their low values.
        """
        chosen = self.session.display.colours.get(attribute.colours)
        palette = self.colours = Palette(attribute, sample, chosen)
        if under is not None:
            palette.table, limit = (
                colour_table(attribute.colours, chosen, sheer=True),
                np.abs(span(under, 0, 1)).max(),
            )
            self.under.setImage(under, levels=(-1.3 * limit, 2.6 * limit), lut=colour_table("", "Greys"))
        self.under.setVisible(under is not None)
        fixed = bool(palette.classes) or attribute.colours == "probability"
        self.show_key(
            attribute.label, None if self._ranged and attribute == self.attribute else palette.levels
        )
        self.scale_axis.setTicks([palette.ticks] if palette.classes else None)
        self.scale_axis.showLabel(not attribute.classes)
        self.bar.setMouseEnabled(False, not fixed)
        self.attribute, self._ranged = attribute, not fixed and bool(np.isfinite(sample).any())
        self.image.smooth = not palette.classes
        self.image.setImage(palette.scaled(values), autoLevels=False, levels=self.bar.viewRange()[1])
        for item in (self.under, self.image, self.overlay):
            item.setTransform(cells)
        Picture.light(self, None)

    def show_key(self, words: str, levels: tuple[float, float] | None, table: Array | None = None) -> None:
        """Label the colour bar, and give it a range and colours."""
        self.scale_axis.setTicks(None)
        self.scale_axis.setLabel(html.escape(words), color=INK)
        if table is not None:
            self._ramp.setImage(table[:, None], autoLevels=False)
        if levels:
            self.frame(self.bar, (0, 1), levels)
            self.bar.setYRange(*levels, padding=0)
        self._set_levels()

    def forget_range(self) -> None:
        self._ranged = False

    def light(self, colours: Array | None) -> None:
        """Lay colours ``[y, x, RGBA]`` over the values, which turn grey or pale. None restores them."""
        was_lit, self.lit = self.lit is not None, colours
        self.overlay.setVisible(colours is not None)
        if colours is not None:
            self.overlay.setImage(colours, autoLevels=False)
            if was_lit:
                return
        grey = colours is not None and not self.colours.classes
        table = colour_table("grey") if grey else self.colours.table
        self.image.setLookupTable(table)
        self.image.setOpacity(1.0 if colours is None or grey else 0.3)
        self._ramp.setImage(table[:, None], autoLevels=False)
        self._set_levels()

    def offer_colours(self, menu: QMenu) -> None:
        """Add the colour tables to a menu. The choice holds for all volumes of this kind."""
        session, kind = self.session, self.attribute.colours
        if self.colours.classes:
            return
        tables = menu.addMenu("Colour table")
        for name, title in {"": "As in the report", **TABLES}.items():
            chosen = {**session.display.colours, kind: name}
            action = tables.addAction(title, partial(session.restyle, colours=chosen))
            action.setCheckable(True)
            action.setChecked(session.display.colours.get(kind, "") == name)

    def _set_levels(self) -> None:
        low, high = self.bar.viewRange()[1]
        self.image.setLevels((low, high))
        if self._ramp.image is not None:
            self._ramp.setRect(QRectF(0, low, 1, high - low))


def cells_at(x: Array, y: Array) -> QTransform:
    """From the cells of an image to evenly spaced positions."""
    (left, right), (top, bottom) = edges(x), edges(y)
    return QTransform((right - left) / len(x), 0, 0, (bottom - top) / len(y), left, top)


def edges(centres: Array) -> tuple[float, float]:
    """The outer edges of evenly spaced cells."""
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return float(centres[0] - half), float(centres[-1] + half)


def _range(attribute: Attribute, sample: Array) -> tuple[float, float]:
    if attribute.colours == "probability":
        return 0.0, 1.0
    low, high = span(sample, 0.0, 1.0)
    if attribute.colours == "thickness":
        return 0.0, max(high, 1.0)
    if attribute.colours in ("amplitude", "fluid_factor"):
        return -max(-low, high), max(-low, high)
    return low, high


def rgba_table(colours: Sequence[str], alpha: int = 255) -> Array:
    """``[class, RGBA]``, in which class 0 is clear."""
    return np.array([(0, 0, 0, 0), *((*rgb(colour), alpha) for colour in colours)], dtype=np.uint8)
