"""The look of the workbench. Its plots take their colours from the report's figures."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from matplotlib import colormaps
from PySide6.QtCore import QByteArray, QLocale, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from lithoscope.arrays import Array
from lithoscope.plots.style import ACCENT, COLOUR_MAPS, INK, QUIET, over_seismic
from lithoscope_ui.model.attributes import SERIES

__all__ = [
    "ACCENT",
    "BLUE",
    "INK",
    "QUIET",
    "SERIES",
    "TABLES",
    "apply_theme",
    "colour_table",
    "icon",
    "rgb",
    "swatch",
]

BLUE, PALE_ACCENT = "#0072b2", "#f0c09c"

TABLES = {
    "RdBu": "Red, white, blue",
    "Greys": "Grey",
    "PuOr": "Orange, white, purple",
    "viridis": "Viridis",
    "cividis": "Cividis",
    "magma_r": "Magma",
    "YlGn": "Yellow to green",
    "Spectral": "Spectral",
    "turbo": "Rainbow",
}
"""The colour tables on offer."""
_PANEL, _LINE = "#f3f5f8", "#d5dbe2"
_STYLE = f"""
QToolTip {{ color: {INK}; background: white; border: 1px solid {_LINE}; padding: 4px; }}
#rail {{ background: {INK}; }}
#rail QToolButton {{ color: #c5ced8; border: none; border-left: 3px solid {INK}; padding: 7px 0; }}
#rail QToolButton:hover {{ background: #2a3747; }}
#rail QToolButton:checked {{ color: white; background: #324256; border-left-color: #56b4e9; }}
#side {{ border: none; border-right: 1px solid {_LINE}; }}
#paper, #header {{ background: white; }}
#heading {{ font-weight: 600; color: #4a5a6c; padding-top: 8px; qproperty-indent: 0; }}
#title {{ font-size: 20px; font-weight: 600; }}
#reading {{ font-weight: 600; }}
#complaint {{ color: #a34700; }}
#minor {{ background: #e2e7ec; }}
#moderate {{ background: #fdeccf; }}
#serious {{ background: #f5b87a; }}
#critical {{ background: #b3261e; color: white; }}
#note {{ color: #566575; }}
#notice {{ color: #566575; font-size: 14px; }}
#banner {{ background: #fdf0e6; border-bottom: 1px solid {ACCENT}; }}
#outdated {{ background: #fdeccf; border: 1px solid {ACCENT}; border-radius: 3px; padding: 4px 10px; }}
#work {{ color: {BLUE}; font-weight: 600; }}
#warnings {{ color: #a34700; border: none; padding: 0 8px; }}
#primary {{ background: {BLUE}; color: white; border: none; border-radius: 3px; padding: 6px 14px; }}
#primary:hover {{ background: #005f95; }}
#primary:disabled {{ background: #b4c0cc; }}
#header QToolButton {{ border: 1px solid {_LINE}; border-radius: 3px; padding: 2px 5px; background: white; }}
#header QToolButton:hover {{ background: {_PANEL}; }}
#header QToolButton:checked {{ background: #dcecf7; border-color: {BLUE}; }}
#header QToolButton::menu-indicator {{ image: none; }}
QSplitter::handle {{ background: {_LINE}; }}
QStatusBar {{ border-top: 1px solid {_LINE}; }}
QStatusBar::item {{ border: none; }}
QHeaderView::section {{ background: {_PANEL}; border: none; border-bottom: 1px solid {_LINE}; padding: 3px 6px; }}
QTableWidget, QTreeWidget, QListWidget, QPlainTextEdit {{ border: 1px solid {_LINE}; }}
"""

# Strokes on a square of 24.
_ICONS = {
    "Data": "M4 6c0-4 16-4 16 0s-16 4-16 0v12c0 4 16 4 16 0V6M4 12c0 4 16 4 16 0",
    "Wells": "M5 2v20M19 2v20M12 2l-3 4 6 3-5 4 5 4-4 2 1 3",
    "Template": "M3 3v18h18M7 6c3 5 7 7 13 7M7 12c3 4 7 5 13 5M7 6v6M13 11.500v4.500M20 13v4",
    "AVO": "M12 2v20M2 12h20M5 4l14 16M6 17h.1M8 19h.1M18 6h.1",
    "Inversion": "M4 2c6 3-4 5 2 8s-4 5 1 8l-1 4M15 2v5h5v5h-6v5h4v5",
    "Prospect": "M2 13c0-6 7-10 13-9s9 7 6 12-19 7-19-3zM7 13c0-3 4-5 7-4.500s4 3 2 5-9 3-9-1z",
    "Facies": "M2 20h20M2 19c4 0 3-14 6-14s2 14 7 14M10 19c4 0 3-9 6-9s2 9 6 9",
    "3D": "M12 2l9 5v10l-9 5-9-5V7zM3 7l9 5 9-5M12 12v10",
    "Run": "M6 3l15 9-15 9z",
}


def apply_theme(application: QApplication) -> None:
    application.setStyle("Fusion")
    palette = QPalette(QColor(_PANEL), QColor(_PANEL))
    role = QPalette.ColorRole
    for part in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(part, QColor(INK))
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(QUIET))
    for part, colour in (
        (role.Base, "white"),
        (role.Highlight, BLUE),
        (role.HighlightedText, "white"),
        (role.PlaceholderText, QUIET),
    ):
        palette.setColor(part, QColor(colour))
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)
    application.setWindowIcon(icon("Template", BLUE))
    # Numbers are typed as the study file holds them, with a point.
    QLocale.setDefault(QLocale.c())
    pg.setConfigOptions(background="w", foreground=INK, antialias=True, imageAxisOrder="row-major")


def icon(name: str, colour: str = "#dfe6ee") -> QIcon:
    drawing = (
        f'<svg viewBox="0 0 24 24"><path d="{_ICONS[name]}" fill="none" stroke="{colour}" '
        'stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return QIcon(picture)


def swatch(colour: str) -> QIcon:
    picture = QPixmap(12, 12)
    picture.fill(QColor(colour))
    untinted = QIcon(picture)
    untinted.addPixmap(picture, QIcon.Mode.Selected)
    return untinted


def rgb(colour: str) -> tuple[int, int, int]:
    value = QColor(colour)
    return value.red(), value.green(), value.blue()


@cache
def colour_table(kind: str, chosen: str | None = None, *, sheer: bool = False) -> Array:
    """256 colours ``[colour, RGB]`` for a kind of volume, or the light ``grey`` that lies under a selection.

    A ``sheer`` table is RGBA, and its low values let what lies under it show.
    """
    if kind == "grey":
        return np.repeat(np.linspace(250, 120, 256).astype(np.uint8)[:, None], 3, axis=1)
    name, shares = chosen or COLOUR_MAPS.get(kind, "viridis"), np.linspace(0, 1, 256)
    return (
        over_seismic(name)(shares, bytes=True) if sheer else colormaps[name](shares, bytes=True)[:, :3].copy()
    )
