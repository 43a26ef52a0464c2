"""How the classifier fares at the wells: its confusion, its reliability, and its probabilities along each."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from lithoscope.statistics import Scores
from lithoscope.statistics.facies.validation import ValidatedWell
from lithoscope_ui.theme import BLUE, INK, QUIET, rgb
from lithoscope_ui.widgets.picture import edges
from lithoscope_ui.widgets.plot import Layer, Sheet, entitle
from lithoscope_ui.widgets.section import TIME

_COLUMN, _LOGGED, _GAP = 60, 12, 10
"""Widths, in cells of an image, of a well's probabilities, its logged facies and the gap to the next."""


class Validation(Sheet):
    def __init__(self) -> None:
        super().__init__()
        self._confusion = self.add_plot("Predicted", "Logged", down=True)
        self._reliability = self.add_plot("Predicted probability", "Observed frequency")
        self._wells = self.add_plot("Logged facies, and probabilities from 0 to 1", TIME, down=True)
        self._layers = [Layer(plot) for plot in (self._confusion, self._reliability, self._wells)]
        self._confusion.setMouseEnabled(False, False)
        self._wells.setMouseEnabled(x=False)
        for number, weight in enumerate((5, 3, 5)):
            self.ci.layout.setColumnStretchFactor(number, weight)

    def show_scores(
        self,
        scores: Scores,
        wells: Mapping[str, ValidatedWell],
        names: Sequence[str],
        colours: Sequence[str],
        blind: bool,
    ) -> None:
        for layer in self._layers:
            layer.clear()
        self._draw_confusion(scores, [name.replace("_", " ") for name in names])
        self._draw_reliability(scores)
        self._draw_wells(wells, colours)
        entitle(self._wells, "Blind wells" if blind else "The training well: not blind")

    def _draw_confusion(self, scores: Scores, names: list[str]) -> None:
        layer, count, shares = self._layers[0], len(names), np.nan_to_num(scores.recall)
        shades = np.dstack([np.broadcast_to(rgb(BLUE), (count, count, 3)), 230 * shares]).astype(np.uint8)
        layer.add(pg.ImageItem(shades, levels=(0, 255), rect=QRectF(-0.5, -0.5, count, count)))
        for (i, j), share in np.ndenumerate(shares):
            words = layer.add(pg.TextItem(f"{share:.0%}", "w" if share > 0.6 else INK, anchor=(0.5, 0.5)))
            words.setPos(j, i)
        numbers = range(count)
        self._confusion.getAxis("left").setTicks([[(k, f"{names[k]}  {k + 1}") for k in numbers]])
        self._confusion.getAxis("left").setWidth(
            40 + max(map(self.fontMetrics().horizontalAdvance, names)) + 10
        )
        self._confusion.getAxis("bottom").setTicks([[(k, str(k + 1)) for k in numbers]])
        self.frame(self._confusion, (-0.5, count - 0.5), (-0.5, count - 0.5))
        entitle(self._confusion, "Share of each logged facies")

    def _draw_reliability(self, scores: Scores) -> None:
        layer, curve = self._layers[1], scores.reliability
        seen = curve.counts > 0
        layer.line([0, 1], [0, 1], QUIET, dashed=True)
        layer.line(curve.stated[seen], curve.observed[seen], BLUE, 1.5)
        dots = layer.dots(curve.stated[seen], curve.observed[seen], BLUE)
        dots.setSize(5 + 9 * np.sqrt(curve.counts[seen] / curve.counts.max()))
        self.frame(self._reliability, (-0.04, 1.06), (-0.04, 1.06))
        entitle(self._reliability, "Reliability")

    def _draw_wells(self, wells: Mapping[str, ValidatedWell], colours: Sequence[str]) -> None:
        table = np.array([*((*rgb(colour), 255) for colour in colours), (0, 0, 0, 0)], dtype=np.uint8)
        pitch, ticks, scored = _LOGGED + _COLUMN + _GAP, [], []
        for k, (name, well) in enumerate(wells.items()):
            stacked = np.cumsum(well.probabilities, axis=1)
            shares = (stacked[:, None] < (np.arange(_COLUMN)[:, None] + 0.5) / _COLUMN).sum(axis=-1)
            shares[np.isnan(stacked[:, -1])] = -1
            logged = np.repeat(well.labels[:, None], _LOGGED, axis=1)
            logged[:, -2:] = -1
            top, base = edges(well.times * 1e3)
            place = QRectF(k * pitch, top, _LOGGED + _COLUMN, base - top)
            self._layers[2].add(pg.ImageItem(table[np.hstack([logged, shares])], levels=(0, 255), rect=place))
            ticks.append((place.center().x(), name))
            scored += list(well.times[well.target & (well.labels >= 0)] * 1e3)
        self._wells.getAxis("bottom").setTicks([ticks])
        if scored:
            self.frame(
                self._wells, (-_GAP / 2, len(wells) * pitch - _GAP / 2), (min(scored) - 8, max(scored) + 8)
            )
