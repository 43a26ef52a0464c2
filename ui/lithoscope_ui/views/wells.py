"""A well's logs and facies, its tie, and what it would be with another fluid."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Well
from lithoscope.data.traces import sample_at
from lithoscope.plots.style import facies_colours
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.substitution.settings import CaseSettings
from lithoscope.study.tables.labels import Legend
from lithoscope.ties import Calibration
from lithoscope.ties.sites import Site
from lithoscope.ties.survey import TiedWells
from lithoscope.ties.what_if import changed_synthetic
from lithoscope_ui.model.live import LiveStudy
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Job
from lithoscope_ui.theme import ACCENT, BLUE, INK, QUIET, SERIES
from lithoscope_ui.views.view import View
from lithoscope_ui.views.what_if import WhatIfControls
from lithoscope_ui.widgets.controls import (
    Chooser,
    Table,
    configured,
    heading,
    note,
    split,
)
from lithoscope_ui.widgets.plot import Key, Layer, Sheet, entitle
from lithoscope_ui.widgets.seismic import TIME
from lithoscope_ui.widgets.tracks import Gather, Tracks

# Each track's title, unit, and factor from SI.
_LOGS = {
    "gamma_ray": ("Gamma ray", "gAPI", 1),
    "clay": ("Clay", "fraction", 1),
    "porosity": ("Porosity", "fraction", 1),
    "saturation": ("Sw", "fraction", 1),
    "vp": ("Vp", "m/s", 1),
    "vs": ("Vs", "m/s", 1),
    "density": ("Density", "g/cm³", 1e-3),
    "ai": ("AI", "(m/s)·(g/cm³)", 1e-3),
    "vpvs": ("Vp/Vs", "ratio", 1),
}
_FIRST_SHOWN = ("gamma_ray", "density", "ai", "vpvs")


@dataclass(frozen=True, eq=False)
class Substituted:
    """``synthetic`` is ``[stack, sample]`` on the site's times, or None for a well that is not tied."""

    logs: rp.WhatIf
    synthetic: Array | None


class WellsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.well, self.what_if = Chooser(), WhatIfControls(session)
        self.ties, self.tie_note = Table(), note()
        self.substituted: Substituted | None = None
        self.shown = {
            role: configured(QCheckBox(title), checked=role in _FIRST_SHOWN)
            for role, (title, *_) in _LOGS.items()
        }
        ticks = QGridLayout(chosen := QWidget())
        ticks.setContentsMargins(0, 0, 0, 0)
        ticks.setSpacing(2)
        for k, tick in enumerate(self.shown.values()):
            ticks.addWidget(tick, k // 3, k % 3)
            tick.toggled.connect(self.invalidate)
        self.tracks, self.wavelets = Tracks(), Wavelets()
        self._layout: object = None
        self._overlays: dict[str, Layer] = {}
        self._changed_gather: Gather | None = None
        self.tie_form = self.step_form(
            "tie", ["max_shift_ms", "max_stretch_ms", "top_ms", "base_ms", "method"]
        )
        side = [heading("Well"), self.well, chosen, self.what_if, heading("Ties"), self.ties, self.tie_note]
        self.arrange([*side, self.tie_form], split((self.tracks, 3), (self.wavelets, 1), vertical=True))
        for signal in (self.well.chosen, self.what_if.changed, session.moved):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        live = self.session.live
        wells = {well.name: well for well in live.wells} if live else {}
        self.well.offer({name: name for name in wells})
        if not live or not wells:
            self.drop_work()
            self.lacking("tie", "Add a well in the Data view, to see its logs and its tie.")
            return
        self.explain_absence(None)
        name, tied, rocks = self.well.key, live.get(TiedWells), live.get(Rocks)
        site = next((site for site in live.sites if site.name == name), None)
        well, calibration = site.well if site else wells[name], tied.calibration if tied else None
        self._show_ties(live)
        self.wavelets.show_wavelets(calibration)
        for role, tick in self.shown.items():
            tick.setEnabled(_log(well, role) is not None)
        self.what_if.show_well(name, rocks.wells.get(name) if rocks else None)
        keys, settings = self.what_if.case(), live.state.file.sections.get("rock")
        if not (rocks and keys and isinstance(settings, CalibrationSettings)):
            self.drop_work()
            self._draw(live, well, site, None)
            return

        def work(job: Job) -> Substituted:
            scenario = CaseSettings.model_validate(keys).scenario(settings, rocks)
            logs = rp.what_if(rocks.wells[name], rocks.reservoir.sand, scenario)
            return Substituted(
                logs, changed_synthetic(logs, site, calibration) if site and calibration else None
            )

        def failed(message: str) -> None:
            self._draw(live, well, site, None)
            self.what_if.outcome.setText(message)

        self.session.tasks.start(self, "", work, lambda result: self._draw(live, well, site, result), failed)

    def _show_ties(self, live: LiveStudy) -> None:
        results = live.results.get("tie", {})
        wells = results.get("wells", {})
        rows = [
            [name, f"{tie['shift_ms']:+.1f} ms", *(f"{value:.2f}" for value in tie["correlation"])]
            for name, tie in wells.items()
        ]
        self.ties.fill(
            ["Well", "Shift", *(f"{each['angle']:g}°" for each in results.get("stacks", ()))], rows
        )
        how = "from the other wells" if len(wells) > 1 else "from the rest of the well for each part"
        unused = "".join(
            f" {name} does not tie, and is left out." for name, tie in wells.items() if not tie["used"]
        )
        self.tie_note.setText(f"Correlations, with wavelets {how}.{unused}" if wells else "No well is tied.")

    def _draw(self, live: LiveStudy, well: Well, site: Site | None, result: Substituted | None) -> None:
        roles = [role for role, tick in self.shown.items() if tick.isChecked() and tick.isEnabled()]
        layout = live, well, roles, self.session.interval, result and self.what_if.title
        if layout != self._layout:
            self._layout = layout
            self._lay_out(live, well, site, roles, result is not None)
        self.substituted = result
        self.what_if.show_outcome(result.logs if result else None)
        for role, layer in self._overlays.items():
            layer.clear()
            if result and (values := _changed(result.logs, role)) is not None:
                layer.line(values * _LOGS[role][2], self._positions, BLUE)
        if site and self._changed_gather and result and result.synthetic is not None:
            self._changed_gather.clear()
            traces = np.where(site.traces.window, result.synthetic, np.nan) / self._scale
            self._changed_gather.wiggles(site.traces.axis, traces, BLUE, "#a9cfe6")

    def _lay_out(
        self, live: LiveStudy, well: Well, site: Site | None, roles: list[str], changed: bool
    ) -> None:
        depth, tracks = well.logs.depth, self.tracks
        if site:
            logs = site.traces.logs
            self._positions = np.interp(depth, logs.md, logs.axis.times * 1e3, left=np.nan, right=np.nan)
            tracks.begin(TIME, self._times_of_interest(site))
        else:
            self._positions = depth
            tracks.begin("Measured depth [m]", (depth[0], depth[-1]))
        dots = {}
        if (legend := live.get(Legend)) and well.name in legend.codes:
            colours = dict(zip(legend.names, facies_colours(list(legend.names.values())), strict=True))
            tracks.add_facies(self._positions, legend.codes[well.name], colours)
            dots = {name.replace("_", " "): colours[code] for code, name in legend.names.items()}
        self._overlays, self._changed_gather = {}, None
        for role in roles:
            (title, unit, factor), values = _LOGS[role], _log(well, role)
            assert values is not None
            room = 0.3 if changed and role not in ("gamma_ray", "clay", "porosity") else 0.12
            self._overlays[role] = tracks.add_log(title, unit, self._positions, values * factor, room)
        lines = {"Logged": INK} | ({self.what_if.title: BLUE} if changed else {})
        if site and (tied := live.get(TiedWells)):
            self._add_gathers(site, tied.calibration, changed)
            lines["Seismic, over the synthetic"] = ACCENT
        tracks.add_key(dots, lines)

    def _times_of_interest(self, site: Site) -> tuple[float, float]:
        """In ms: the logged part of the interval, or all the logs if they hardly reach it."""
        times = site.traces.axis.times[site.traces.window] * 1e3
        logged = times[0] - 20, times[-1] + 20
        first, last = np.clip(np.array(self.session.time_range) * 1e3, *logged)
        return (first, last) if last - first > 60 else logged

    def _add_gathers(self, site: Site, calibration: Calibration, changed: bool) -> None:
        """Each stack is divided by its wavelet's gain, so that amplitudes compare across angles."""
        well, tracks = site.traces, self.tracks
        gains = np.array([[wavelet.gain] for wavelet in calibration.wavelets])
        self._scale = gains * np.abs(well.seismic / gains)[:, well.window].max()
        seismic = well.seismic / self._scale
        synthetic = np.where(well.window, calibration.synthetic(well.reflectivity), np.nan) / self._scale
        tracks.add_gather("Seismic", well.angles).wiggles(well.axis, seismic, fill=QUIET)
        modelled = tracks.add_gather("Synthetic", well.angles)
        modelled.wiggles(well.axis, synthetic, fill=QUIET)
        modelled.wiggles(well.axis, seismic, ACCENT)
        if changed:
            self._changed_gather = tracks.add_gather(self.what_if.title, well.angles)
        tracks.mark_depths(well.logs.md, well.logs.axis.times * 1e3)


class Wavelets(Sheet):
    """Each stack's wavelet and its amplitude spectrum."""

    def __init__(self) -> None:
        super().__init__()
        self._shape = self.add_plot("Time [ms]", "Amplitude / gain")
        self._spectrum = self.add_plot("Frequency [Hz]", "Relative amplitude")
        self._layers = Layer(self._shape), Layer(self._spectrum)
        self._key = Key(self._spectrum)
        entitle(self._shape, "Wavelets")
        entitle(self._spectrum, "Spectra")

    def show_wavelets(self, calibration: Calibration | None) -> None:
        self.setVisible(calibration is not None)
        for layer in self._layers:
            layer.clear()
        if calibration is None:
            return
        hertz, names = np.linspace(0, min(0.5 / calibration.interval, 150), 150), {}
        for k, (angle, wavelet) in enumerate(zip(calibration.angles, calibration.wavelets, strict=True)):
            position, colour = np.arange(0, len(wavelet.amplitudes) - 1, 0.2), SERIES[k % len(SERIES)]
            times, amplitude = (
                (wavelet.start + position * wavelet.interval) * 1e3,
                np.abs(wavelet.spectrum(hertz)),
            )
            self._layers[0].line(times, sample_at(wavelet.amplitudes, position) / wavelet.gain, colour, 1.5)
            self._layers[1].line(hertz, amplitude / amplitude.max(), colour, 1.5)
            names[f"{angle:g}°: {wavelet.frequency:.0f} Hz, phase {wavelet.phase:.0f}°"] = colour
        self._key.name({}, names)
        self.frame(self._shape, times[[0, -1]], (-1.1, 1.1))
        self.frame(self._spectrum, hertz[[0, -1]], (0, 1.1))


def _log(well: Well, role: str) -> Array | None:
    curves = well.logs.curves
    if role in ("ai", "vpvs"):
        needed = ("vp", "density" if role == "ai" else "vs")
        if not all(each in curves for each in needed):
            return None
        return getattr(
            rp.Rock(*(curves[k if k in curves else "vp"].values for k in ("vp", "vs", "density"))), role
        )
    return curves[role].values if role in curves else None


def _changed(result: rp.WhatIf, role: str) -> Array | None:
    values = result.saturation if role == "saturation" else getattr(result.after, role, None)
    return None if values is None else np.where(result.flag == 0, values, np.nan)
