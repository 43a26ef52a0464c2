"""The classifier: what it learned, its priors, its probabilities on a section, and its test at blind wells."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from lithoscope.arrays import Array
from lithoscope.operations.declaration import IMPEDANCE_TO_SI, IMPEDANCE_UNIT
from lithoscope.plots.style import facies_colours
from lithoscope.statistics.facies.model import on_mean_trend
from lithoscope.statistics.facies.priors import reweighted
from lithoscope.statistics.facies.validation import FittedFacies
from lithoscope_ui.model.attributes import likeliest_pay
from lithoscope_ui.session import Session
from lithoscope_ui.theme import ACCENT, INK, rgb
from lithoscope_ui.views.labels import LabelControls
from lithoscope_ui.views.solutions import SolutionsPanel
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import Chooser, Table, button, column, empty, fields, heading, note, split
from lithoscope_ui.widgets.map import MapPanel
from lithoscope_ui.widgets.plot import Key, Layer, Plot, Sheet, entitle, span
from lithoscope_ui.widgets.section import SectionPanel
from lithoscope_ui.widgets.slider import Slider
from lithoscope_ui.widgets.validation import Validation

_AXES = (f"Inverted AI [{IMPEDANCE_UNIT}]", "Inverted Vp/Vs")
_GRID = 140
_BINS = 30
_LEAST_PRIOR = 0.01


class FaciesView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.classified: FittedFacies | None = None
        self.crossplot = Plot(*_AXES)
        plot = self.crossplot.plot
        self._regions, self._samples, self._cursor = Layer(plot, 0), Layer(plot), Layer(plot, 20)
        self._key = Key(plot, (6, 6))
        self.section, self.map = SectionPanel(session), MapPanel(session)
        self.validation, self.solutions = Validation(), SolutionsPanel(session, self.section)
        self.distributions = Sheet()
        self._histograms = [
            self.distributions.add_plot(name, "Share of each facies' samples") for name in _AXES
        ]
        self._bars = [Layer(each) for each in self._histograms]
        self.details, self.tabs = QTabWidget(documentMode=True), QTabWidget(documentMode=True)
        self.details.addTab(self.crossplot, "Crossplot")
        self.details.addTab(self.solutions, "Inverse rock physics")
        self.tabs.addTab(split((self.section, 1), (self.details, 1), vertical=True), "Section")
        self.tabs.addTab(self.map, "Map")
        self.tabs.addTab(split((self.validation, 3), (self.distributions, 2), vertical=True), "Validation")
        self.form = self.step_form("facies", ["intervals", "undrilled", "groups", "zones", "method"])
        self.labels, self.zone, self.scores, self.verdict = LabelControls(session), Chooser(), Table(), note()
        self.priors: dict[str, Slider] = {}
        self._sliders = QVBoxLayout(sliders := QWidget())
        self._sliders.setContentsMargins(0, 0, 0, 0)
        self.reset = button("Reset this zone", lambda: self._write_priors(None))
        self._controls = column(
            heading("Priors"), fields(("Zone", self.zone)), sliders, self.reset,
            heading("Validation"), self.scores, self.verdict,
        )  # fmt: skip
        self.arrange([self.labels, self.form, self._controls], self.tabs)
        self.zone.chosen.connect(self.invalidate)
        self.section.loaded.connect(self._mark_cursor)
        session.moved.connect(self._mark_cursor)

    def refresh(self) -> None:
        live = self.session.live
        self.labels.refresh()
        self.classified = classified = live.get(FittedFacies) if live else None
        self._controls.setVisible(classified is not None)
        self.form.setEnabled(bool(live and live.wells))
        if not (live and classified):
            need = "No facies are defined. Press Define… to take them from a log of codes or from cut-offs."
            self.lacking(
                "facies",
                need if live and live.sites else "Facies need stacks and wells. Add them in the Data view.",
            )
            return
        self.explain_absence(None)
        self.section.preferred = self.map.preferred = likeliest_pay(self.session.attributes)
        self.map.invalidate()
        names = classified.model.names
        self.section.need(["ai", "vpvs", *(f"probability_{name}" for name in names)])
        self._colours = facies_colours(names)
        horizons = [each.name for each in live.structure.horizons]
        zones = [
            f"Above {horizons[0]}" if horizons else "Everywhere",
            *(f"Below {name}" for name in horizons),
        ]
        self.zone.offer(dict(enumerate(zones)), [1])
        self._below = [None, *horizons][self.zone.key]
        self._show_samples(classified)
        self._show_priors(classified)
        self._show_scores(classified)
        self.validation.show_scores(
            classified.scores, classified.wells, names, self._colours, classified.blind
        )

    def _show_samples(self, classified: FittedFacies) -> None:
        ai, vpvs, labels, zones = (
            np.concatenate([getattr(well, name) for well in classified.wells.values()])
            for name in ("ai", "vpvs", "labels", "zones")
        )
        points = np.array([ai / IMPEDANCE_TO_SI, vpvs])
        self._ranges = [span(values[labels >= 0], 0.15) for values in points]
        self.crossplot.frame(self.crossplot.plot, *self._ranges)
        for layer in (self._samples, *self._bars):
            layer.clear()
        for k, colour in enumerate(self._colours):
            shown = (labels == k) & (zones == self.zone.key)
            self._samples.dots(points[0, shown], points[1, shown], colour, 5.5, rim=INK)
        for plot, layer, values, limits in zip(
            self._histograms, self._bars, points, self._ranges, strict=True
        ):
            bins, tallest = np.linspace(*limits, _BINS + 1), 0.05
            for k, colour in enumerate(self._colours):
                shares = np.histogram(values[labels == k], bins)[0] / max(1, np.count_nonzero(labels == k))
                pen, brush = pg.mkPen(colour, width=1.5), (*rgb(colour), 70)
                layer.add(
                    pg.PlotCurveItem(bins, shares, stepMode="center", fillLevel=0, pen=pen, brush=brush)
                )
                tallest = max(tallest, shares.max())
            self.distributions.frame(plot, limits, (0, 1.05 * tallest))
        names = (name.replace("_", " ") for name in classified.model.names)
        self._key.name(dict(zip(names, self._colours, strict=True)))

    def _show_priors(self, classified: FittedFacies) -> None:
        model = classified.model
        if tuple(self.priors) != model.names:
            empty(self._sliders)
            self.priors = {name: Slider(name.replace("_", " "), 0, 1, 2) for name in model.names}
            for name, slider in self.priors.items():
                slider.moved.connect(lambda value, name=name: self._move_prior(name, value))
                slider.settled.connect(lambda: self._write_priors(self._shares))
                self._sliders.addWidget(slider)
        self.reset.setEnabled(bool(self.session.document.get((*self._place(), "priors"))))
        if not any(slider.track.isSliderDown() for slider in self.priors.values()):
            self._show_shares(np.array(model.zone_priors[self.zone.key], dtype=float))

    def _move_prior(self, name: str, value: float) -> None:
        """The other facies share the rest, in proportion."""
        shares, moved = np.maximum(self._shares, 1e-3), list(self.priors).index(name)
        value = float(np.clip(value, _LEAST_PRIOR, 1 - _LEAST_PRIOR))
        shares *= (1 - value) / (shares.sum() - shares[moved])
        shares[moved] = value
        self._show_shares(shares)
        self._preview(shares)

    def _preview(self, shares: Array) -> None:
        """Have the section follow at once. The model is fitted again when the slider is let go."""
        assert self.classified
        model, traces, shown = self.classified.model, self.section.traces, self.section.volume.key
        names = [f"probability_{name}" for name in model.names]
        if not (traces and traces.values.keys() >= {*names, shown} and shown in (*names, "facies")):
            return
        structure, chances = (
            model.priors.structure,
            np.stack([traces.values[name] for name in names], axis=-1),
        )
        flattened = structure.flatten(traces.inline[:, None], traces.crossline[:, None], traces.axis.times)
        changed = reweighted(chances, model.zone_priors[self.zone.key], shares)
        values = (
            np.take(model.codes, changed.argmax(axis=-1))
            if shown == "facies"
            else changed[..., names.index(shown)]
        )
        inside = (structure.zone(flattened) == self.zone.key) & np.isfinite(traces.values[shown])
        self.section.preview(np.where(inside, values, traces.values[shown]))

    def _show_shares(self, shares: Array) -> None:
        """Move the sliders and the decision boundaries."""
        assert self.classified
        self._shares = shares
        for slider, share in zip(self.priors.values(), shares, strict=True):
            slider.show_value(float(share))
        (left, right), (bottom, top) = self._ranges
        centres = (np.arange(_GRID) + 0.5) / _GRID
        ai, vpvs = np.meshgrid(left + (right - left) * centres, bottom + (top - bottom) * centres)
        chances = np.nan_to_num(self.classified.model.pointwise(ai * IMPEDANCE_TO_SI, vpvs, shares))
        likeliest = np.where(chances.any(axis=-1), chances.argmax(axis=-1), -1)
        colours = np.array([rgb(colour) for colour in self._colours])[likeliest]
        image = np.dstack([colours, 110 * chances.max(axis=-1) ** 2]).astype(np.uint8)
        place = QRectF(left, bottom, right - left, top - bottom)
        self._regions.clear()
        self._regions.add(pg.ImageItem(image, levels=(0, 255), rect=place))
        self._regions.line(*_boundaries(ai, vpvs, chances))
        entitle(self.crossplot.plot, f"Most likely facies of one sample, {self.zone.currentText().lower()}")

    def _place(self) -> tuple[str | int, ...]:
        """The table of the chosen zone, which may be yet to write."""
        zones = self.session.document.tables("facies", "zones")
        whole = (k for k, each in enumerate(zones) if not {"top_ms", "base_ms"} & each.keys())
        return "facies", "zones", next((k for k in whole if zones[k].get("below") == self._below), len(zones))

    def _write_priors(self, shares: Array | None) -> None:
        place = self._place()
        if shares is None:
            self.session.edit("Reset the priors", {place: None})
            return
        thousandths = np.maximum(np.rint(shares * 1000), 1)
        thousandths[thousandths.argmax()] -= thousandths.sum() - 1000
        priors = dict(zip(self.priors, (thousandths / 1000).tolist(), strict=True))
        self.session.edit("Set the priors", {(*place, "below"): self._below, (*place, "priors"): priors})

    def _show_scores(self, classified: FittedFacies) -> None:
        both = classified.scores, classified.prior_scores
        rows = [
            ["Accuracy", *(f"{each.accuracy:.0%}" for each in both)],
            ["Brier score", *(f"{each.brier:.2f}" for each in both)],
        ]
        self.scores.fill(["", "Seismic", "Prior alone"], rows)
        self.verdict.setText(
            "Scored at wells that were left out. A lower Brier score is better."
            if classified.blind
            else "No well could be left out, so these are scores on the training data. Expect worse elsewhere."
        )

    def _mark_cursor(self) -> None:
        self._cursor.clear()
        traces, sample = self.section.traces, self.section.cursor_sample()
        if self.classified and traces and sample and {"ai", "vpvs"} <= traces.values.keys():
            model, lines = self.classified.model, (traces.inline[sample[0]], traces.crossline[sample[0]])
            ai, vpvs = (traces.values[name][sample].reshape(1, 1) for name in ("ai", "vpvs"))
            flattened = model.priors.structure.flatten(*lines, traces.axis.times[sample[1]]).reshape(1, 1)
            ai, vpvs = np.exp(on_mean_trend(model, ai, vpvs, lines, flattened)[:, 0])
            self._cursor.dots(ai, vpvs, ACCENT, 15, "+", INK)


def _boundaries(x: Array, y: Array, chances: Array) -> Array:
    """Where each facies stops being the likeliest, as one line ``[2, point]`` that is broken by NaN."""
    from contourpy import contour_generator

    pieces = [np.full((1, 2), np.nan)]
    for k in range(chances.shape[-1]):
        lead = chances[..., k] - np.delete(chances, k, axis=-1).max(axis=-1)
        for line in contour_generator(x, y, np.ma.masked_where(~chances.any(axis=-1), lead)).lines(0.0):
            pieces += [np.asarray(line), pieces[0]]
    return np.vstack(pieces).T
