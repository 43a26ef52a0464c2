"""Every porosity, clay and saturation that fits the sample at the cursor."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QCheckBox

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.properties import InverseModel, Solutions
from lithoscope_ui.model.live import LiveStudy, calibrate
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Job
from lithoscope_ui.theme import INK, colour_table
from lithoscope_ui.widgets.controls import explain, label, row, stack
from lithoscope_ui.widgets.follower import Follower
from lithoscope_ui.widgets.plot import Layer, Sheet, span
from lithoscope_ui.widgets.section import SectionPanel

_STEP = "inverse_rock_physics"
_LABELS = ("Porosity [fraction]", "Clay [fraction]", "Water saturation [fraction]")
_PIXELS = 400
_PAIRS = ((0, 1), (0, 2), (1, 2))


class SolutionsPanel(Follower):
    """It works with the step's defaults where the study does not have the step."""

    def __init__(self, session: Session, section: SectionPanel) -> None:
        super().__init__(session)
        self._section = section
        self.solutions: Solutions | None = None
        self._extended: LiveStudy | None = None
        self._basis: LiveStudy | None = None
        self.verdict, self.write = label(wrap=True), QCheckBox("Write as volumes")
        explain(
            self.write, "Have the study write the mean and spread of each property, and where nothing fits."
        )
        self.sheet = Sheet()
        self._plots = [self.sheet.add_plot(_LABELS[x], _LABELS[y]) for x, y in _PAIRS]
        self._layers = [Layer(plot) for plot in self._plots]
        header = row(self.verdict, self.write, margin=5, name="header")
        header.layout().setStretch(0, 1)  # type: ignore[union-attr]
        stack(self, header, self.sheet)
        self.write.clicked.connect(
            lambda on: session.edit("Inverse rock physics", {(_STEP,): {} if on else None})
        )
        for signal in (section.loaded, session.moved, session.edited):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        session, sample, traces = self.session, self._section.cursor_sample(), self._section.traces
        self.write.setChecked(session.document.get([_STEP]) is not None)
        if session.calibrating or not (sample and traces and {"ai", "vpvs"} <= traces.values.keys()):
            return
        ai, vpvs = (float(traces.values[name][sample]) for name in ("ai", "vpvs"))
        content, path, live = {_STEP: {}, **session.document.content}, session.document.location, session.live
        known = self._extended if self._extended and self._basis is live else None

        def work(job: Job) -> tuple[LiveStudy, InverseModel, Solutions]:
            extended = known or calibrate(content, path, live, lambda key, state: job.check())
            model = extended.get(InverseModel)
            if model is None or model.observables != ("ai", "vpvs"):
                raise InputError(
                    extended.errors.get(_STEP, "Solutions are shown for a model of AI and Vp/Vs.")
                )
            if not np.isfinite(ai + vpvs):
                raise InputError("Nothing is inverted at the cursor. Click within the section.")
            return extended, model, model.solutions(ai * IMPEDANCE_TO_SI, vpvs)

        def done(result: tuple[LiveStudy, InverseModel, Solutions]) -> None:
            self._extended, self._basis = result[0], live
            self._show(*result[1:], f"{session.cursor}: AI {ai:.0f}, Vp/Vs {vpvs:.2f}.")

        session.tasks.start(self, "Finding the rocks that fit", work, done, self._clear)

    def _clear(self, words: str) -> None:
        self.solutions = None
        self.verdict.setText(words)
        for layer in self._layers:
            layer.clear()

    def _show(self, model: InverseModel, found: Solutions, place: str) -> None:
        fitting = f"{len(found):,} rocks fit; darker is likelier, and the cross is the likeliest."
        self._clear(f"{place} {fitting if len(found) else 'No rock of the model fits.'}")
        self.solutions = found
        values, grids = (found.porosity, found.clay, found.saturation), model.rocks[0].grid.axes
        for plot, layer, (x, y) in zip(self._plots, self._layers, _PAIRS, strict=True):
            self.sheet.frame(plot, _extent(grids[x]), _extent(grids[y]))
            if len(found):
                _draw_marginal(layer, (values[x], values[y]), found.probability, (grids[x], grids[y]))


def _nearest(values: Array, nodes: Array) -> Array:
    return np.abs(values[:, None] - nodes).argmin(axis=1)


def _extent(nodes: Array) -> tuple[float, float]:
    return span(nodes, 0.02)


def _draw_marginal(
    layer: Layer, values: tuple[Array, Array], probability: Array, grids: tuple[Array, Array]
) -> None:
    """The probability of each pair of two properties, summed over the third."""
    columns, rows = map(_nearest, values, grids)
    total = np.zeros((len(grids[1]), len(grids[0])))
    np.add.at(total, (rows, columns), probability)
    # The nodes are not evenly spaced, so each pixel looks up its own.
    (left, right), (bottom, top) = map(_extent, grids)
    along = (np.arange(_PIXELS) + 0.5) / _PIXELS
    across, up = (
        _nearest(left + (right - left) * along, grids[0]),
        _nearest(bottom + (top - bottom) * along, grids[1]),
    )
    total = total[np.ix_(up, across)] / total.max()
    shades = colour_table("probability")[(12 + 230 * total).astype(int)]
    image = np.dstack([shades, 255 * (total > 0)]).astype(np.uint8)
    layer.add(pg.ImageItem(image, levels=(0, 255), rect=QRectF(left, bottom, right - left, top - bottom)))
    layer.dots(values[0][0], values[1][0], "w", 13, "+", INK)
