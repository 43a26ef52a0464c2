"""Intercept against gradient, linked to the section and the map, and amplitude against angle."""

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.data.outlines import in_polygon
from lithoscope.plots.avo import ellipse
from lithoscope.study.steps.avo.work import AvoFit
from lithoscope_ui.model.attributes import class_colours
from lithoscope_ui.session import Session
from lithoscope_ui.theme import ACCENT, BLUE, INK, QUIET
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import Table, button, heading, note, split
from lithoscope_ui.widgets.crossplot import Polygon
from lithoscope_ui.widgets.linked import Linked
from lithoscope_ui.widgets.plot import Layer, Plot, entitle, name_axes, span
from lithoscope_ui.widgets.slider import Slider

_TOOLS = {
    "Polygon": "Click its corners and double-click to close it, or drag around the samples to highlight."
}
_PAIR = ("intercept", "gradient")
_NAMES = list(avo.CLASSES.values())
_COLOURS = class_colours(_NAMES)


class AvoView(View):
    """The lit samples are those of a polygon if there is one, and else the anomalies, by class."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.fitted: AvoFit | None = None
        self.angles: tuple[float, ...] = ()
        self.polygon: Polygon | None = None
        self.linked = linked = Linked(self, session, ["fluid_factor"], _TOOLS)
        self._guides, self._outline = Layer(linked.crossplot.plot, 20), Layer(linked.crossplot.plot, 30)
        self.curve = Plot("Angle of incidence [°]", "Amplitude")
        self._amplitudes = Layer(self.curve.plot)
        self.share = Slider(
            "Share to highlight [%]", 0, 50, 1, "Those samples that lie farthest below the trend."
        )
        self.share.show_value(4)
        self.trend, self.counts = note(), Table()
        self.clear = button("Clear the polygon", lambda: self._set_polygon(None))
        side = [
            heading("Background"), self.trend, self.step_form("avo", ["mudrock_slope", "background_window_ms"]),
            heading("Anomalies"), self.share, self.counts, self.clear,
            note("Classes describe the top of a sand, not a fluid. The dashed ellipse holds 95% of the noise."),
        ]  # fmt: skip
        left = split((linked.pane, 2), (self.curve, 1), vertical=True)
        self.arrange(side, split((left, 11), (split((linked.section, 1), (linked.map, 1), vertical=True), 9)))
        self.share.moved.connect(self._light)
        linked.crossplot.sketch.finished.connect(self._set_polygon)
        linked.map.loaded.connect(self._light)
        linked.changed.connect(self._count)
        linked.section.pointed.connect(self._show_amplitudes)
        linked.section.loaded.connect(self._show_cursor)
        session.moved.connect(self._show_cursor)
        session.moved.connect(self.invalidate)
        session.opened.connect(lambda: self._set_polygon(None))

    def refresh(self) -> None:
        live = self.session.live
        self.fitted = fitted = live.get(AvoFit) if live else None
        self.side.setEnabled(bool(fitted or (live and live.errors.get("avo"))))
        if not (live and live.seismic and fitted):
            self.trend.clear()
            self.counts.hide()
            self.lacking("avo", "AVO needs two or more angle stacks. Add them in the Data view.")
            return
        self.explain_absence(None)
        self.angles = live.seismic.angles
        unit = "reflectivity" if live.sites else "amplitude"
        name_axes(self.linked.crossplot.plot, f"Intercept [{unit}]", f"Gradient [{unit}]")
        name_axes(self.curve.plot, y=f"Amplitude [{unit}]" if live.sites else "Amplitude [as given]")
        self.linked.read(_PAIR, fitted.stacks)
        self._light()

    def _set_polygon(self, corners: Array | None) -> None:
        self._outline.clear()
        self.polygon = None if corners is None else self._outline.add(Polygon(corners, ACCENT))
        if self.polygon:
            self.polygon.sigRegionChanged.connect(self._light)
        self.linked.use("")
        self._light()

    def _light(self) -> None:
        fitted, samples = self.fitted, self.linked.samples
        self.clear.setEnabled(self.polygon is not None)
        self.share.setEnabled(self.polygon is None)
        if fitted is None or not samples.size:
            return
        time = self.session.cursor.time
        slope = float(np.interp(time, fitted.background.times, fitted.background.slopes))
        when = f" at {time * 1e3:g} ms" if np.ptp(fitted.background.slopes) else ""
        self.trend.setText(f"Gradient = {slope:.2f} × intercept{when}.")
        self._draw_guides(slope, fitted.threshold, fitted.noise)
        if self.polygon:
            corners = self.polygon.corners
            self.linked.light(lambda x, y: in_polygon(corners, x, y).astype(np.uint8), [ACCENT])
            return
        limit = np.percentile(
            (samples[1] - slope * samples[0])[:: -(-samples.shape[1] // 50_000)], self.share.value
        )

        def classes(intercept: Array, gradient: Array) -> Array:
            codes, lit = np.zeros(len(intercept), dtype=np.uint8), gradient - slope * intercept < limit
            codes[lit] = avo.avo_class(intercept[lit], gradient[lit], fitted.threshold)
            return codes

        self.linked.light(classes, _COLOURS)

    def _draw_guides(self, slope: float, threshold: float, noise: Array | None) -> None:
        x, y = (1.25 * np.abs(span(values, 0, 0.05)).max() for values in self.linked.samples)
        self.linked.reframe([np.array([[-x, x], [-y, y]]) / 1.24])
        guides, far = self._guides, 20 * max(x, y)
        guides.clear()
        guides.line([-far, far, np.nan, 0, 0], [0, 0, np.nan, -far, far], QUIET)
        for limit in (-threshold, threshold):
            guides.line([limit, limit], [0, -y * 3], QUIET, dashed=True)
        guides.line([-3 * x, 3 * x], [-3 * x * slope, 3 * x * slope], BLUE, 2)
        reach = 0.8 * min(x, y / max(abs(slope), 1e-6))
        guides.text(reach, reach * slope, "background", BLUE, (0.5, 1.3))
        if noise is not None:
            across, up = ellipse(noise)
            guides.line(across, up, INK, dashed=True)
        outer = (threshold + max(x, 2 * threshold)) / 2
        places = {"I": outer, "IIp": threshold / 2, "II": -threshold / 2, "III": -outer}
        for name, intercept in places.items():
            guides.text(intercept, -0.93 * y, name, INK, ({"IIp": 0.2, "II": 0.8}.get(name, 0.5), 0.5))
        guides.text(-outer, 0.93 * y, "IV", INK, (0.5, 0.5))

    def _count(self) -> None:
        counts = self.linked.counts
        names = ["In the polygon"] if self.polygon else [f"Class {name}" for name in _NAMES]
        rows = [
            (n, f"{c:,}", f"{c / counts.sum():.1%}") for n, c in zip(names, counts[1:], strict=False) if c
        ]
        self.counts.fill(["Highlighted", "Samples", "Share"], rows)
        lit = zip(names, [ACCENT] if self.polygon else _COLOURS, counts[1:], strict=False)
        self.linked.crossplot.key.name({name: colour for name, colour, count in lit if count})

    def _show_cursor(self) -> None:
        if sample := self.linked.section.cursor_sample():
            self._show_amplitudes(*sample)

    def _show_amplitudes(self, trace: int, sample: int) -> None:
        fitted, section = self.fitted, self.linked.section
        if not (fitted and section.traces and section.traces.values.keys() >= {*_PAIR, *fitted.stacks}):
            return
        values = section.traces.values
        intercept, gradient, *self.amplitudes = (
            values[name][trace, sample] for name in (*_PAIR, *fitted.stacks)
        )
        angles = np.linspace(0, max(self.angles) + 5, 30)
        self._amplitudes.clear()
        self._amplitudes.line(angles[[0, -1]], [0, 0], QUIET)
        self._amplitudes.line(angles, intercept + gradient * np.sin(np.radians(angles)) ** 2, BLUE, 2)
        self._amplitudes.dots(np.array(self.angles), np.array(self.amplitudes), INK, 9)
        most = (
            1.15 * np.abs(span(np.array([values[name][section.within] for name in fitted.stacks]), 0)).max()
        )
        self.curve.frame(self.curve.plot, angles[[0, -1]], (-most, most))
        entitle(self.curve.plot, f"Stacks and their fit. {section.place_of(trace, sample)}")
