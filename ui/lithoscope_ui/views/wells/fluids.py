"""What a well's logs and its synthetic would be with another fluid."""

from dataclasses import dataclass

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Well
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.substitution.settings import CaseSettings
from lithoscope.ties import Calibration
from lithoscope.ties.sites import Site
from lithoscope.ties.survey import TiedWells
from lithoscope.ties.what_if import changed_synthetic
from lithoscope_ui.model.live import LiveStudy
from lithoscope_ui.model.logs import LOGS, log_values
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Job
from lithoscope_ui.theme import ACCENT, BLUE, INK, PALE_ACCENT, QUIET
from lithoscope_ui.views.wells.page import LogTicks, WellPage
from lithoscope_ui.views.wells.what_if import WhatIfControls
from lithoscope_ui.widgets.controls import Chooser, column, stack
from lithoscope_ui.widgets.section import TIME
from lithoscope_ui.widgets.tracks import Track


@dataclass(frozen=True, eq=False)
class Substituted:
    """``synthetic`` is ``[stack, sample]`` on the site's times, or None for a well that is not tied."""

    logs: rp.WhatIf
    synthetic: Array | None


class FluidsPage(WellPage):
    def __init__(self, session: Session, well: Chooser) -> None:
        super().__init__(session, well)
        self.what_if, self.shown = (
            WhatIfControls(session),
            LogTicks(LOGS, ("gamma_ray", "density", "ai", "vpvs")),
        )
        self.substituted: Substituted | None = None
        self.controls = column(self.shown, self.what_if)
        stack(self, self.tracks)
        self.overlays: dict[str, tuple[Track, Array]] = {}
        self._layout: object = None
        self._changed_gather: Track | None = None
        for tick in self.shown.ticks.values():
            tick.toggled.connect(self.invalidate)
        for signal in (self.what_if.changed, session.moved, session.calibrated):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        live, name = self.session.live, self.well.key
        well = next((each for each in live.wells if each.name == name), None) if live else None
        if not (live and well):
            self.drop_work()
            return
        tied, rocks = live.get(TiedWells), live.get(Rocks)
        site = next((site for site in live.sites if site.name == name), None)
        well, calibration = site.well if site else well, tied.calibration if tied else None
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

    def _draw(self, live: LiveStudy, well: Well, site: Site | None, result: Substituted | None) -> None:
        logs = {role: values for role in LOGS if (values := log_values(well.logs, role)) is not None}
        roles = self.shown.chosen(logs)
        layout = live, well, roles, self.session.interval, result and self.what_if.title
        if layout != self._layout:
            self._layout = layout
            self._lay_out(live, well, site, {role: logs[role] for role in roles}, result is not None)
        self.substituted = result
        self.what_if.show_outcome(result.logs if result else None)
        drawn = (self._positions >= self._extent[0]) & (self._positions <= self._extent[1])
        for role, (layer, logged) in self.overlays.items():
            layer.clear()
            layer.hold(logged[drawn])
            if result and (values := _changed(result.logs, role)) is not None:
                layer.hold(logged[drawn], values[drawn])
                layer.line(values, self._positions, BLUE)
        if site and self._changed_gather and result and result.synthetic is not None:
            self._changed_gather.clear()
            traces = np.where(site.traces.window, result.synthetic, np.nan) / self._scale
            self._changed_gather.wiggles(site.traces.axis, traces, BLUE, "#a9cfe6")

    def _lay_out(
        self, live: LiveStudy, well: Well, site: Site | None, logs: dict[str, Array], changed: bool
    ) -> None:
        depth, tracks = well.logs.depth, self.tracks
        if site:
            timed = site.traces.logs
            self._positions = np.interp(depth, timed.md, timed.axis.times * 1e3, left=np.nan, right=np.nan)
            self._extent = self._times_of_interest(site)
        else:
            self._positions, self._extent = depth, (depth[0], depth[-1])
        tracks.begin(TIME if site else "Measured depth [m]", self._extent)
        if facies := self.facies(well):
            tracks.add_strip().facies(self._positions, *facies[:2])
        self.overlays, self._changed_gather = {}, None
        for role, values in logs.items():
            track = tracks.add_log(*LOGS[role][:2])
            track.line(values, self._positions)
            self.overlays[role] = track.overlay(), values
        lines = {"Logged": INK} | ({self.what_if.title: BLUE} if changed else {})
        if site and (tied := live.get(TiedWells)):
            self._add_gathers(site, tied.calibration, changed)
            lines["Synthetic as logged"] = ACCENT
        tracks.finish(facies[2] if facies else {}, lines)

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
        tracks.add_gather("Synthetic", well.angles).wiggles(well.axis, synthetic, ACCENT, PALE_ACCENT)
        if changed:
            self._changed_gather = tracks.add_gather(self.what_if.title, well.angles)
        tracks.add_depths().depths(well.logs.md, well.logs.axis.times * 1e3)


def _changed(result: rp.WhatIf, role: str) -> Array | None:
    values = result.saturation if role == "saturation" else getattr(result.after, role, None)
    return None if values is None else np.where(result.flag == 0, values * LOGS[role][2], np.nan)
