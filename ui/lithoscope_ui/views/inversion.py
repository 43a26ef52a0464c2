"""The stacks before and after conditioning, the inversion at each blind well, and what it leaves as residual."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtWidgets import QTabWidget, QWidget

from lithoscope.arrays import Array
from lithoscope.data.traverse import Traverse
from lithoscope.inversion.fitting import FittedInversion
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.model.inversion import BlindWell, Checks
from lithoscope_ui.model.logs import LOGS
from lithoscope_ui.session import Session
from lithoscope_ui.theme import ACCENT, INK, QUIET, rgb
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import Chooser, Table, column, heading, label, note, row, split, stack
from lithoscope_ui.widgets.section import TIME, LineChoice, SectionPicture, display_button
from lithoscope_ui.widgets.tracks import Track, Tracks

_PROPERTIES = ("ai", "vpvs")
_MOST_WELLS = 10
_FLAWS = {
    "gain": ("Lateral gain", "{:.0%}"),
    "footprint": ("Footprint", "{:.1%}"),
    "multiples": ("Multiples", "{:.0%}"),
    "moveout": ("Moveout", "{:.1f} ms"),
    "absorption": ("1/Q", "{:.3f}"),
}


class _Pair(QWidget):
    """Two sections of one line and one stack, which pan and zoom together."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.stack, self.shown = Chooser(width=9), Chooser(width=22)
        self.above, self.below = SectionPicture(session), SectionPicture(session)
        self.below.plot.setXLink(self.above.plot)
        self.below.plot.setYLink(self.above.plot)
        for picture in (self.above, self.below):
            picture.scale_axis.setWidth(64)
        parts = self.shown, self.stack, LineChoice(session), None, display_button(self.above)
        stack(
            self, row(*parts, margin=5, name="header"), split((self.above, 1), (self.below, 1), vertical=True)
        )


class InversionView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.stacks, self.residuals, self.tracks = _Pair(session), _Pair(session), Tracks()
        self.stacks.shown.offer(
            {"conditioned": "As read, and conditioned", "removed": "As read, and what was removed"}
        )
        self.which, self.blindness = Chooser(width=18), label(style="note")
        self._at_wells = QWidget()
        stack(self._at_wells, row(self.which, self.blindness, None, margin=5, name="header"), self.tracks)
        self.tabs = QTabWidget(documentMode=True)
        pages = {
            "Blind wells": self._at_wells,
            "Sections and residuals": self.residuals,
            "Conditioning": self.stacks,
        }
        for name, page in pages.items():
            self.tabs.addTab(page, name)
        self.scores, self.verdict, self.flaws = Table(), note(), Table()
        self.wells: list[BlindWell] = []
        self.values: Mapping[str, Array] = {}
        self._checks: Checks | None = None
        self._of_inversion = column(
            heading("Error at the wells"), self.scores, self.verdict, heading("Inversion"),
            self.step_form("inversion", ["low_frequency_hz", "kriging_range_m", "lateral_traces"]),
        )  # fmt: skip
        self._of_stacks = column(
            heading("Flaws of the stacks"), self.flaws, heading("Repair if significant"),
            self.step_form("repairs", list(_FLAWS)),
        )  # fmt: skip
        self.arrange([self._of_inversion, self._of_stacks], self.tabs)
        choosers = (
            self.which,
            self.stacks.stack,
            self.stacks.shown,
            self.residuals.stack,
            self.residuals.shown,
        )
        for signal in (
            *(each.chosen for each in choosers),
            self.tabs.currentChanged,
            session.moved,
            session.restyled,
        ):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        session, live = self.session, self.session.live
        self._show_tables(live.results if live else {})
        if not (live and live.seismic):
            self.drop_work()
            self.lacking("inversion", "An inversion needs stacks and a well. Add them in the Data view.")
            return
        fitted, angles = live.get(FittedInversion), live.seismic.angles
        if not fitted and session.calibrating:
            self.lacking("inversion", "")
            return
        self.explain_absence(None)
        for number in range(2):
            self.tabs.setTabEnabled(number, fitted is not None)
        page, names = self.tabs.currentWidget(), _PROPERTIES[: len(angles)]
        self._of_inversion.setVisible(page is not self.stacks)
        self._of_stacks.setVisible(page is self.stacks)
        if self._checks is None or self._checks.live is not live:
            self._checks = Checks(live, session.reader)
        checks = self._checks
        if not isinstance(page, _Pair):
            which = "all wells" if len(live.sites) <= _MOST_WELLS else f"the first {_MOST_WELLS} wells"
            everywhere = {(name,): f"{LOGS[name][0]} at {which}" for name in names if len(live.sites) > 1}
            self.which.offer({**everywhere, **{site.name: site.name for site in live.sites}})
            blind = "Each well was left out of the wavelets and the model that are drawn at it."
            self.blindness.setText(
                blind if fitted and fitted.blind else "An only well cannot be left out: this is not blind."
            )
            session.tasks.start(
                self, "Inverting at the wells", lambda job: checks.wells(job.check), self._show_wells
            )
            return
        page.stack.offer({k: f"Stack {angle:g}°" for k, angle in enumerate(angles)}, [int(np.argmax(angles))])
        self.residuals.shown.offer(
            {
                name + low: f"{words} {LOGS[name][0]}"
                for low, words in (("", "Inverted"), ("_low", "Low-frequency"))
                for name in names
            }
        )
        line, number = session.line, page.stack.key
        wanted = ["conditioned", *(["given"] if page is self.stacks else [page.shown.key, "residual"])]
        session.tasks.start(
            self,
            "Reading the sections",
            lambda job: checks.section(line, number, wanted, job.check),
            lambda values: self._show_pair(page, line, values),
        )

    def _show_tables(self, results: Mapping[str, Any]) -> None:
        inversion = results.get("inversion", {})
        wells = inversion.get("wells", {})
        names = [name for name in _PROPERTIES if any(name in each for each in wells.values())]

        def pair(scores: Mapping[str, float] | None) -> str:
            return f"{scores['error']:.1%} ({scores['low_frequency_error']:.1%})" if scores else ""

        rows = [[well, *(pair(each.get(name)) for name in names)] for well, each in wells.items()]
        self.scores.fill(["Well", *(LOGS[name][0] for name in names)], rows)
        shares = ", ".join(f"{share:.0%}" for share in inversion.get("residual_shares", ()))
        words = (
            f"RMS, with the low-frequency model's own in brackets. The residuals are {shares} of the stacks."
        )
        self.verdict.setText(words if wells else "")
        flaws = [
            [
                _FLAWS[flaw][0],
                *(
                    _FLAWS[flaw][1].format(found[k]) if k == "before" or found["repaired"] else "no"
                    for k in ("before", "after")
                ),
            ]
            for flaw, found in results.get("repairs", {}).items()
            if np.isfinite(found["before"])
        ]
        self.flaws.fill(["Flaw", "As read", "Repaired"], flaws)

    def _show_pair(self, pair: _Pair, line: Traverse, values: Mapping[str, Array]) -> None:
        """What is taken out of a stack, or left of it, is drawn on the scale of the stack."""
        assert self._checks and self._checks.live.seismic
        self.values, axis = values, self._checks.live.seismic.like.axis
        title, key, like = pair.stack.currentText(), pair.shown.key, values["conditioned"]
        if pair is self.stacks:
            after = like if key == "conditioned" else values["given"] - like
            shown = [
                (values["given"], f"{title} as read"),
                (after, f"{title}, {key.replace('removed', 'what was removed')}"),
            ]
            for picture, (traces, words) in zip((pair.above, pair.below), shown, strict=True):
                picture.show_section(line, axis, traces, Attribute("", words), like=like)
            return
        own = Attribute(key, pair.shown.currentText(), LOGS["ai"][1] * key.startswith("ai"), "property")
        pair.above.show_section(line, axis, values[key], own)
        left = Attribute("", f"Residual of the {title.lower()}")
        pair.below.show_section(line, axis, values["residual"], left, like=like)

    def _show_wells(self, wells: list[BlindWell]) -> None:
        self.wells, tracks, key = wells, self.tracks, self.which.key
        shown = (
            wells[:_MOST_WELLS]
            if isinstance(key, tuple)
            else [well for well in wells if well.site.name == key]
        )
        if not shown:
            return
        times = np.concatenate([well.site.traces.axis.times[well.site.traces.window] for well in shown]) * 1e3
        tracks.begin(TIME, (times.min() - 20, times.max() + 20))
        lines = {"Log": INK, "Inversion": ACCENT, "Low-frequency model": QUIET}
        if isinstance(key, tuple):
            for well in shown:
                _draw_curves(
                    tracks.add_log(well.site.name, LOGS[key[0]][1]), well, _PROPERTIES.index(key[0]), shown
                )
        else:
            traces = shown[0].site.traces
            for k, name in enumerate(_PROPERTIES[: len(traces.angles)]):
                _draw_curves(tracks.add_log(*LOGS[name][:2], 1.3), shown[0], k, shown)
            peaks = np.abs(traces.seismic[:, traces.window]).max(axis=1, keepdims=True)
            for name, values in (
                ("Seismic", traces.seismic),
                ("Residual of the final model", shown[0].residuals),
            ):
                tracks.add_gather(name, traces.angles).wiggles(traces.axis, values / peaks, fill=QUIET)
            tracks.add_depths().depths(traces.logs.md, traces.logs.axis.times * 1e3)
        tracks.finish({"90% interval": "#f7dfcc"}, lines)


def _draw_curves(track: Track, well: BlindWell, number: int, alike: Sequence[BlindWell]) -> None:
    log, result, background, spread = well.curves[:, number]
    ms, known = well.site.traces.axis.times * 1e3, np.isfinite(result + spread)
    low, high = (result[known] * np.exp(sign * spread[known]) for sign in (-1, 1))
    track.hold(*(each.curves[:2, number][:, each.site.traces.window] for each in alike))
    track.area(
        np.concatenate([low, high[::-1]]), np.concatenate([ms[known], ms[known][::-1]]), (*rgb(ACCENT), 45)
    )
    track.line(background, ms, QUIET, 1.5, dashed=True)
    track.line(log, ms)
    track.line(result, ms, ACCENT, 1.3)
