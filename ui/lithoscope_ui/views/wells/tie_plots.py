"""The plots of a tie. What moves with the logs is redrawn at each step of a drag, and the rest is not."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Structure, Wavelet, Well
from lithoscope.data.traces import sample_at
from lithoscope.plots.style import STACK_COLOURS
from lithoscope.ties import TieControl, WellTraces
from lithoscope.ties.alignment import Scan
from lithoscope.ties.by_hand import HandTie, drift, sonic_times
from lithoscope_ui.model.logs import LOGS
from lithoscope_ui.theme import ACCENT, BLUE, INK, PALE_ACCENT, QUIET
from lithoscope_ui.views.wells.page import mark_tops
from lithoscope_ui.widgets.plot import Key, Layer, Sheet, span
from lithoscope_ui.widgets.section import TIME
from lithoscope_ui.widgets.tracks import Tracks, bands, levels

Facies = tuple[Array, dict[int, str], dict[str, str]]
_UNTIED = (243, 245, 248, 170)
_SCANNED = 0.04
_LEAST_DRIFT_MS = 4


class TieTracks:
    """Facies, AI, the synthetic beside the seismic and over it, and the drift."""

    def __init__(
        self, tracks: Tracks, well: Well, hand: HandTie, structure: Structure, facies: Facies | None
    ) -> None:
        self._well, self._facies, traces = well, facies, hand.tie.traces
        self._sonic = sonic_times(well, hand.untied)
        first, last = traces.axis.times[traces.window][[0, -1]] * 1e3
        tracks.begin(TIME, (first - 40, last + 40), well.name)
        self._names = tracks.add_names("Tops") if well.markers else None
        self._strip = tracks.add_strip() if facies else None
        self._ai = tracks.add_log(*LOGS["ai"][:2])
        tied = np.interp(traces.logs.axis.times, traces.axis.times, traces.window, 0, 0) > 0.5
        self._ai.hold(np.array(span(traces.logs.rock.ai[tied] * LOGS["ai"][2], 0.1, 0.5)))
        self.synthetic, self.seismic, self.both = (
            tracks.add_gather(name, traces.angles) for name in ("Synthetic", "Seismic", "Overlay")
        )
        self.both.places = self.both.places[: len(traces.angles)]
        self._drift, self._depths = tracks.add_log("Drift", "ms", 0.8), tracks.add_depths()
        self._peaks = np.abs(traces.seismic[:, traces.window]).max(axis=1, keepdims=True)
        self._wide = 1.0 if len(traces.angles) > 1 else 2.2
        self.seismic.wiggles(traces.axis, traces.seismic / self._peaks, fill=QUIET)
        self.both.wiggles(traces.axis, self._wide * traces.seismic / self._peaks)
        times, surfaces = traces.axis.times, structure.surfaces(traces.inline, traces.crossline)
        met = surfaces[np.abs(surfaces - times[:, None]).argmin(axis=0), np.arange(surfaces.shape[1])] * 1e3
        horizons = dict(zip((horizon.name for horizon in structure.horizons), met, strict=True))
        levels(self.seismic, met.tolist(), BLUE, self.seismic.limits)
        for name, time in horizons.items():
            self.seismic.text(self.seismic.limits[0], time, name, BLUE)
        self._moving = self.both.overlay()
        self._veils = [(track, Layer(track.plot, 30)) for track in (self.synthetic, self.seismic, self.both)]
        lines = {"Seismic": INK, "Synthetic, and tied drift": ACCENT}
        lines |= {"Horizons": BLUE} if horizons else {}
        tracks.finish((facies[2] if facies else {}) | {"Checkshots": INK, "Stretch points": BLUE}, lines)

    def show_tie(self, traces: WellTraces, synthetic: Array, control: TieControl) -> None:
        logs, well, ms = traces.logs, self._well, traces.logs.axis.times * 1e3
        for layer in (self._ai, self.synthetic, self._moving, self._drift):
            layer.clear()
        if self._strip and self._facies:
            self._strip.clear()
            self._strip.facies(np.interp(well.logs.depth, logs.md, ms, np.nan, np.nan), *self._facies[:2])
        self._ai.line(logs.rock.ai * LOGS["ai"][2], ms)
        # The synthetic has the seismic's energy, so that a weak tie can still be seen and moved.
        energy = [
            np.sqrt((x[:, traces.window] ** 2).mean(axis=1, keepdims=True))
            for x in (traces.seismic, synthetic)
        ]
        inside = (traces.axis.times >= logs.axis.start) & (traces.axis.times <= logs.axis.end)
        scaled = np.where(inside, synthetic, np.nan) * energy[0] / (energy[1] + 1e-300) / self._peaks
        self.synthetic.wiggles(traces.axis, scaled, ACCENT, PALE_ACCENT)
        self._moving.wiggles(traces.axis, self._wide * scaled, ACCENT)
        tops = {name: np.interp(md, logs.md, ms, np.nan, np.nan) for name, md in well.markers.items()}
        mark_tops(self._names, (self._ai, self.synthetic), tops)
        self._show_drift(traces, control)
        self._depths.depths(logs.md, ms)
        self.veil(traces.axis.times * 1e3, traces.window, [time * 1e3 for _, time in control.stretch_points])

    def veil(self, ms: Array, window: Array, points: Sequence[float] = ()) -> None:
        """Pale what lies outside the window, and rule the stretch points."""
        changes = np.flatnonzero(np.diff(np.concatenate([[True], window, [True]])))
        outside = np.interp(changes - 0.5, np.arange(len(ms)), ms).reshape(-1, 2).tolist()
        for track, layer in self._veils:
            layer.clear()
            bands(layer, outside, _UNTIED, track.limits)
            levels(layer, points, BLUE, track.limits, 0.8)

    def _show_drift(self, traces: WellTraces, control: TieControl) -> None:
        logs, track = traces.logs, self._drift
        found, ms = drift(self._well, logs, self._sonic), logs.axis.times * 1e3
        values = np.concatenate([found.tied * 1e3, found.shots * 1e3, [-_LEAST_DRIFT_MS, _LEAST_DRIFT_MS]])
        low, high = np.nanmin(values), np.nanmax(values)
        if low < track.limits[0] or high > track.limits[1]:
            track.hold(np.array([low, high]), room=0.15)
        track.line(found.tied * 1e3, ms, ACCENT, 1.5)
        track.dots(found.shots * 1e3, np.interp(found.shot_md, logs.md, ms), INK, 5)
        points = np.array([time * 1e3 for _, time in control.stretch_points])
        track.dots(np.interp(points, ms, found.tied * 1e3), points, BLUE, 9, "s")


class TieChecks(Sheet):
    """The correlation at other shifts, and each stack's wavelet and its spectrum."""

    def __init__(self) -> None:
        super().__init__()
        self._scan = self.add_plot("Further shift [ms]", "Correlation")
        self._shape = self.add_plot("Time [ms]", "Wavelet")
        self._spectrum = self.add_plot("Frequency [Hz]", "Relative amplitude")
        self._layers = [Layer(plot) for plot in (self._scan, self._shape, self._spectrum)]
        self._chance = Layer(self._scan).text(0, 0, "chance", QUIET)
        self._key = Key(self._spectrum, (-2, 2))
        self._shapes: list[bytes] = []

    def show_tie(self, traces: WellTraces, wavelets: Sequence[Wavelet], chance: float) -> None:
        scan, layer = Scan([traces], _SCANNED, wavelets), self._layers[0]
        lags = scan.lags * 1e3
        layer.clear()
        layer.line([lags[0], lags[-1], np.nan, 0, 0], [0, 0, np.nan, -1, 1], QUIET)
        layer.line(lags[[0, -1]], [chance, chance], QUIET, dashed=True)
        layer.line(lags, scan.matches[0].mean(axis=0), INK, 1.5)
        self._chance.setPos(lags[0], chance)
        self.frame(self._scan, lags[[0, -1]], (-1, 1))
        if (shapes := [each.amplitudes.tobytes() for each in wavelets]) != self._shapes:
            self._shapes = shapes
            self._show_wavelets(traces.angles, wavelets)

    def _show_wavelets(self, angles: Sequence[float], wavelets: Sequence[Wavelet]) -> None:
        _, shapes, spectra = self._layers
        shapes.clear()
        spectra.clear()
        hertz, names = np.linspace(0, min(0.5 / wavelets[0].interval, 150), 75), {}
        for k, (angle, wavelet) in enumerate(zip(angles, wavelets, strict=True)):
            colour, position = (
                STACK_COLOURS[k % len(STACK_COLOURS)],
                np.arange(0, len(wavelet.amplitudes) - 1, 0.25),
            )
            times, shape = (
                (wavelet.start + position * wavelet.interval) * 1e3,
                sample_at(wavelet.amplitudes, position),
            )
            amplitude = np.abs(wavelet.spectrum(hertz))
            shapes.line(times, shape / np.abs(shape).max(), colour, 1.5)
            spectra.line(hertz, amplitude / amplitude.max(), colour, 1.5)
            names[f"{angle:g}°: phase {wavelet.phase:z.0f}°"] = colour
        self._key.name({}, names)
        self.frame(self._shape, times[[0, -1]], (-1.1, 1.1))
        self.frame(self._spectrum, hertz[[0, -1]], (0, 1.1))
