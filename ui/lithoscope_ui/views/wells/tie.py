"""A well's tie, which the mouse can shift, stretch and window. It starts from the automatic one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope import modelling
from lithoscope.data import Wavelet
from lithoscope.errors import InputError
from lithoscope.study.steps.tie.settings import TieSettings
from lithoscope.ties import TieControl, TiedWells, WellTraces
from lithoscope.ties.by_hand import HandTie
from lithoscope.ties.calibration import FixedPhase
from lithoscope_ui.model.ties import control_changes, written_control, written_phases
from lithoscope_ui.session import Session
from lithoscope_ui.views.wells.page import WellPage
from lithoscope_ui.views.wells.tie_plots import TieChecks, TieTracks
from lithoscope_ui.widgets.controls import (
    Chooser,
    Table,
    button,
    column,
    fields,
    heading,
    label,
    note,
    number_box,
    row,
    show_quietly,
    split,
    stack,
)
from lithoscope_ui.widgets.settings import SettingsForm
from lithoscope_ui.widgets.slider import Slider
from lithoscope_ui.widgets.tools import Tools
from lithoscope_ui.widgets.tracks import Track

_TOOLS = {
    "Shift": "Drag up or down, to move the whole well against the seismic.",
    "Stretch": "Drag an event of the synthetic to its event on the seismic. A click pins a bed, or frees a pinned one.",
    "Window": "Drag from the top to the base of the times to tie.",
}
_NEAR_PIXELS = 6


class TiePage(WellPage):
    def __init__(self, session: Session, well: Chooser) -> None:
        super().__init__(session, well)
        self.tools, self.reading, self.checks = Tools(self, _TOOLS), label(style="reading"), TieChecks()
        self.shift = number_box(" ms", -1000, 1000, 1, 0.5)
        self.top, self.base = (number_box(" ms", -20_000, 20_000, 0, 4) for _ in range(2))
        self.phase = Slider(
            "Phase of the wavelets [°]", -180, 180, 0, "It turns those of all stacks, at all wells."
        )
        self.automatic = button(
            "Automatic tie", self._release, "Forget this well's shift, stretch points and window."
        )
        self.free_phase = button(
            "Automatic phase", lambda: session.edit("Free the phase", {("tie", "phase_deg"): None})
        )
        self.ties, self.tie_note = Table(), note()
        self.form = SettingsForm(session, TieSettings, ("tie",), ["max_shift_ms", "max_stretch_ms", "method"])
        self._hands = column(fields(("Shift", self.shift), ("Window", row(self.top, self.base))), self.phase)
        self.controls = column(
            self._hands, row(self.automatic, self.free_phase), heading("All wells"), self.ties, self.tie_note,
            heading("The automatic tie"), self.form,
        )  # fmt: skip
        self._plots = split((self.tracks, 3), (self.checks, 1), vertical=True)
        stack(
            self, row(*self.tools.buttons.values(), None, self.reading, margin=5, name="header"), self._plots
        )
        self.hand: HandTie | None = None
        self.plots: TieTracks | None = None
        self.correlations = np.zeros(0)
        self._tied: TiedWells | None = None
        self._control = self._draft = TieControl()
        self._zero_phase: tuple[object, Sequence[Wavelet]] = None, ()
        self._laid_out: object = None
        self._held, self._shift = False, 0.0
        self._names: list[str] = []
        self.ties.let_pick(lambda number: well.choose(self._names[number]))
        self.tools.changed.connect(self._take_tool)
        self.tools.hinted.connect(session.pointed)
        self.tracks.stroked.connect(self._dragged)
        self.tracks.picked.connect(self._clicked)
        self.shift.valueChanged.connect(self._type_shift)
        for box in (self.top, self.base):
            box.valueChanged.connect(lambda: self._set_window(self.top.value(), self.base.value()))
        self.phase.moved.connect(lambda degrees: self._show(self._control, self._turned(degrees)))
        self.phase.settled.connect(self._write_phase)
        for signal in (session.progressed, session.calibrated, session.edited):
            signal.connect(self.invalidate)
        self.tools.use("Shift")

    def refresh(self) -> None:
        session, name, live = self.session, self.well.key, self.session.after("tie")
        tied = self._tied = live.get(TiedWells) if live else None
        tie = next((each for each in tied.ties.wells if each.traces.name == name), None) if tied else None
        well = next((each for each in live.wells if each.name == name), None) if live else None
        self.automatic.setEnabled(bool(session.document.table(*self.place, "tie")))
        self.free_phase.setEnabled(session.document.get(("tie", "phase_deg")) is not None)
        self._list_ties(tied)
        for part in (self._hands, *self.tools.buttons.values()):
            part.setEnabled(tie is not None)
        for sheet in (self.tracks, self.checks):
            sheet.setVisible(tie is not None)
        if not (live and tied and tie and well):
            self.hand = None
            waiting = session.calibrating and not session.paused
            self.reading.setText(
                "Tying…" if waiting else "This well is not tied. That takes stacks and a position."
            )
            return
        if self._dragging:
            return
        facies = self.facies(well)
        if (subject := (tie, facies and facies[2])) != self._laid_out or self.hand is None:
            self._laid_out, self.hand = subject, HandTie(tie, tied.untied[name])
            self.plots = TieTracks(self.tracks, well, self.hand, live.structure, facies)
        self._control = self._draft = written_control(session.document, self.place)
        if not self._show(self._control):
            self._show(TieControl())

    @property
    def _dragging(self) -> bool:
        """A tie that is fitted meanwhile must not take the tracks from under the mouse."""
        return self._held or self.phase.track.isSliderDown()

    def _take_tool(self) -> None:
        """Putting a tool down gives up a drag that is under way."""
        self.tracks.draw(bool(self.tools.tool))
        if self._held:
            self._held = False
            self.invalidate()

    def _list_ties(self, tied: TiedWells | None) -> None:
        ties = tied.ties.wells if tied else ()
        self._names = [tie.traces.name for tie in ties]
        rows = [
            [t.traces.name, f"{t.shift * 1e3:+z.1f}", f"{t.correlation.mean():.2f}", t.verdict] for t in ties
        ]
        self.ties.fill(["Well", "Shift", "Corr.", "Verdict"], rows)
        if self.well.key in self._names:
            self.ties.selectRow(self._names.index(self.well.key))
        how = "from the other wells" if len(ties) > 1 else "from the rest of the well"
        by_hand = " A well that you have moved scores higher than it should." * any(
            t.traces.leeway == 0 for t in ties
        )
        self.tie_note.setText(
            f"Shifts are in ms. Correlations are cross-validated, with wavelets {how}.{by_hand}"
            if ties
            else ""
        )

    def _wavelets(self, phases: tuple[float, ...]) -> Sequence[Wavelet]:
        """The fitted ones, or those of these phases. The gain of the latter is rough, and nothing here shows it."""
        assert self._tied
        if not phases:
            return self._tied.calibration.wavelets
        if self._zero_phase[0] is not self._tied:
            wells = [site.traces for site in self._tied.sites]
            self._zero_phase = self._tied, FixedPhase((0.0,) * len(phases)).wavelets(wells)
        return list(map(modelling.rotate_phase, self._zero_phase[1], phases))

    def _turned(self, degrees: float) -> tuple[float, ...]:
        """The phases of all stacks, turned together until the first has this one."""
        assert self._tied
        wavelets = self._tied.calibration.wavelets
        now = written_phases(self.session.document, len(wavelets)) or [wavelet.phase for wavelet in wavelets]
        return (degrees, *(float(round(phase - now[0] + degrees + 180) % 360 - 180) for phase in now[1:]))

    def _show(self, control: TieControl, phases: tuple[float, ...] = ()) -> bool:
        """Draw the well as a control has it, and say whether that could be done."""
        if not (self.hand and self.plots):
            return False
        try:
            traces = self.hand.traces(control)
        except InputError as error:
            self.session.pointed.emit(str(error))
            return False
        phases = phases or written_phases(self.session.document, len(traces.angles))
        wavelets = self._wavelets(phases)
        pairs = zip(traces.reflectivity, wavelets, strict=True)
        synthetic = np.array(
            [modelling.convolve(series, wavelet, wavelet.interval) for series, wavelet in pairs]
        )
        self.correlations = traces.correlations(synthetic)
        self.plots.show_tie(traces, synthetic, control)
        self.checks.show_tie(traces, wavelets, self.hand.tie.chance)
        self._show_numbers(traces, control)
        if not self.phase.track.isSliderDown():
            self.phase.show_value(phases[0] if phases else round(wavelets[0].phase))
        return True

    def _show_numbers(self, traces: WellTraces, control: TieControl) -> None:
        assert self.hand
        parts = [
            f"{value:.2f} at {angle:g}°"
            for value, angle in zip(self.correlations, traces.angles, strict=True)
        ]
        self.reading.setText(
            f"{'By hand' if control.is_fixed else 'Automatic'}. Correlation as drawn: {', '.join(parts)}"
        )
        self._shift = self.hand.shift_of(traces)
        show_quietly(self.shift, self._shift * 1e3)
        stretched = bool(len(control.stretch_points) if control.is_fixed else self.hand.tie.stretch)
        self.shift.setSuffix(" ms, mid-stretch" if stretched else " ms")
        ends = traces.axis.times[traces.window][[0, -1]]
        for box, given, end in zip((self.top, self.base), (control.top, control.base), ends, strict=True):
            show_quietly(box, (end if given is None else given) * 1e3)

    def _dragged(self, track: Track, first: float, last: float, ended: bool) -> None:
        if not (self.hand and self.plots):
            return
        self._held = not ended
        if self.tools.tool == "Window":
            ms = self.hand.tie.traces.axis.times * 1e3
            self.plots.veil(ms, (ms >= min(first, last)) & (ms <= max(first, last)))
            if ended:
                self._set_window(round(min(first, last)), round(max(first, last)))
            return
        try:
            if self.tools.tool == "Shift":
                moved = self.hand.shifted(self._control, round(last - first, 1) / 1e3)
            else:
                moved = self.hand.pinned(self._control, first / 1e3, last / 1e3, _near(track))
            self._draft = moved if self._show(moved) else self._draft
        except InputError as error:
            self.session.pointed.emit(str(error))
        if ended:
            self._write(f"{self.tools.tool} a tie", self._draft)

    def _clicked(self, track: Track, ms: float) -> None:
        if self.hand and self.tools.tool == "Stretch":
            points, time = self._control.stretch_points, ms / 1e3
            kept = [point for point in points if abs(point[1] - time) > _near(track)]
            if len(kept) < len(points):
                self._write("Free a stretch point", replace(self._control, stretch_points=kept))
            else:
                self._write("Pin a stretch point", self.hand.pinned(self._control, time, time, _near(track)))

    def _type_shift(self, ms: float) -> None:
        if self.hand:
            self._write("Shift a tie", self.hand.shifted(self._control, ms / 1e3 - self._shift))

    def _set_window(self, top: float, base: float) -> None:
        self._write("Set the window of a tie", replace(self._control, top=top / 1e3, base=base / 1e3))

    def _write(self, words: str, control: TieControl) -> None:
        assert self.hand
        try:
            self.hand.traces(control)
            self.session.edit(words, control_changes(self.session.document, self.place, control))
        finally:
            self.invalidate()

    def _release(self) -> None:
        self.session.edit(
            "Tie automatically", control_changes(self.session.document, self.place, TieControl())
        )

    def _write_phase(self, degrees: float) -> None:
        phases = self._turned(degrees)
        self.session.edit(
            "Set the phase", {("tie", "phase_deg"): list(phases) if len(phases) > 1 else phases[0]}
        )


def _near(track: Track) -> float:
    """A few pixels, in seconds."""
    return _NEAR_PIXELS * track.plot.vb.viewPixelSize()[1] / 1e3
