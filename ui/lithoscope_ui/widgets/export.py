"""Saves plots as PNG or SVG."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QFileDialog, QWidget

from lithoscope.errors import InputError
from lithoscope.formats.staging import whole_file

_EXPORT_SCALE = 2


def export_figure(sheets: Sequence[QWidget], path: Path) -> None:
    """Save plots as they lie on the screen, as SVG or as PNG of twice the resolution."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path.name}: a figure is saved as .png or .svg. Choose one of those.")
    places = [QRect(sheet.mapTo(sheet.window(), QPoint()), sheet.size()) for sheet in sheets]
    whole = QRect()
    for place in places:
        whole = whole.united(place)
    with whole_file(path) as staged:
        paper: QImage | QSvgGenerator
        if path.suffix.lower() == ".svg":
            paper = QSvgGenerator()
            paper.setFileName(str(staged))
            paper.setResolution(sheets[0].logicalDpiX())
            paper.setViewBox(QRect(QPoint(), whole.size()))
        else:
            paper = QImage(whole.size() * _EXPORT_SCALE, QImage.Format.Format_RGB32)
            paper.setDevicePixelRatio(_EXPORT_SCALE)
            paper.fill(Qt.GlobalColor.white)
        with QPainter(paper) as painter:
            for sheet, place in zip(sheets, places, strict=True):
                QWidget.render(sheet, painter, place.topLeft() - whole.topLeft())
        if isinstance(paper, QImage):
            save_png(paper, staged)


def save_png(picture: QImage, path: Path) -> None:
    if not picture.save(str(path), "PNG"):  # type: ignore[call-overload]
        raise InputError(f"Cannot write to {path.parent}. Choose another folder.")


def ask_to_export(sheets: Sequence[QWidget], parent: QWidget) -> None:
    name, kind = QFileDialog.getSaveFileName(
        parent, "Export figure", "figure.png", "PNG (*.png);;SVG (*.svg)"
    )
    if name:
        export_figure(sheets, Path(name if Path(name).suffix else f"{name}.{kind[:3].lower()}"))
