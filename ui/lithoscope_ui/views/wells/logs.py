"""A well's logs in depth, with what the checks removed. An interval can be cut, restored or replaced."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QListWidget

from lithoscope import rockphysics as rp
from lithoscope.data import Logs, Well
from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import ROLES
from lithoscope.plots.style import REMOVED
from lithoscope.study.steps.log_checks.work import CheckedLogs
from lithoscope_ui.model.document import Changes
from lithoscope_ui.model.logs import ELASTIC, LOGS, Finding, edit_in_words, findings, log_values, with_edit
from lithoscope_ui.session import Session
from lithoscope_ui.theme import BLUE, INK, QUIET, rgb
from lithoscope_ui.views.wells.page import LogTicks, WellPage, mark_tops
from lithoscope_ui.widgets.controls import (
    Chooser,
    Table,
    button,
    column,
    configured,
    fields,
    heading,
    list_items,
    note,
    number_box,
    row,
    show_quietly,
    stack,
)
from lithoscope_ui.widgets.plot import Layer
from lithoscope_ui.widgets.tracks import Track, bands

_HINT = (
    "Drag down a log to select an interval, or click a shaded one. Scroll to zoom; the middle button pans."
)
_LINE, _VALUE = ("line",), ("value",)
_CLICK_PIXELS = 4


class LogsPage(WellPage):
    def __init__(self, session: Session, well: Chooser) -> None:
        super().__init__(session, well)
        self.shown = LogTicks(LOGS, ("caliper", "gamma_ray", *ELASTIC))
        self.top, self.base = (number_box(" m", 0, 20_000, 1) for _ in range(2))
        self.roles = LogTicks(ELASTIC, ELASTIC)
        self.source, self.value = Chooser(), number_box("", 0, 10_000, 2)
        self.cut = button(
            "Cut", lambda: self._edit("remove"), "Remove these samples from all that the study does."
        )
        self.restore = button(
            "Restore", lambda: self._edit("keep"), "Put back what was logged, whatever the checks say."
        )
        self.replace = button("Replace", lambda: self._edit("replace"), "Put in what is chosen below.")
        self.edits, self.found = configured(QListWidget(), wordWrap=True, maximumHeight=84), Table()
        self.take_back = button("Delete", self._take_back, "Remove the selected edit from the study.")
        self._own = column(heading("Your edits"), self.edits, row(self.take_back, None))
        self.verdict = note()
        self.controls = column(
            self.shown, heading("Edit an interval"), note(_HINT), fields(("MD", row(self.top, self.base))), self.roles,
            row(self.cut, self.restore, self.replace), fields(("Replace by", row(self.source, self.value))),
            self._own, heading("What the checks found"), self.found, self.verdict,
        )  # fmt: skip
        stack(self, self.tracks)
        self.logs: dict[str, Track] = {}
        self.findings: list[Finding] = []
        self._selection: dict[str, Layer] = {}
        self._logged: Logs | None = None
        self._drawn: object = None
        self.tracks.draw(True)
        self.tracks.stroked.connect(lambda track, first, last, ended: self._select(track, first, last))
        self.tracks.picked.connect(self._pick)
        self.source.chosen.connect(self._show_selection)
        for box in (self.top, self.base):
            box.valueChanged.connect(self._show_selection)
        for tick in self.roles.ticks.values():
            tick.toggled.connect(self._show_selection)
        for tick in self.shown.ticks.values():
            tick.toggled.connect(self.invalidate)
        for signal in (session.progressed, session.calibrated, session.edited):
            signal.connect(self.invalidate)
        well.chosen.connect(lambda: self._select(None, 0, 0))

    def refresh(self) -> None:
        live, name = self.session.after("log_checks"), self.well.key
        well = next((each for each in live.wells if each.name == name), None) if live else None
        self._list_edits()
        if not (live and well):
            self.found.hide()
            return
        checks = live.get(CheckedLogs)
        logged = self._logged = checks.logged[name] if checks else well.logs
        checked = checks.checked[name] if checks else rp.PreparedLogs(logged)
        roles = self.shown.chosen({role: log_values(logged, role) for role in LOGS})
        if (drawn := (checked, roles, self.session.live)) != self._drawn:
            self._drawn, self.findings = drawn, findings(checked)
            self._draw(well, logged, checked.logs, roles)
            rows = [
                [LOGS.get(f.role, [f.role])[0], f.reason, f"{np.ptp(f.intervals, axis=1).sum():.0f} m"]
                for f in self.findings
            ]
            self.found.fill(["Log", "Reason", "Length"], rows)
            self.verdict.setText(" ".join(checked.notes) or ("" if rows else "Nothing."))
            curves = {key: key for key in logged.curves if key not in ROLES}
            self.source.offer({_LINE: "A straight line", _VALUE: "A constant", **curves})
        self._show_selection()

    @property
    def _chosen(self) -> list[str]:
        return self.roles.chosen(self._logged.curves if self._logged else {})

    def _draw(self, well: Well, logged: Logs, checked: Logs, roles: list[str]) -> None:
        depth, tracks, self.logs = logged.depth, self.tracks, {}
        sonic = depth[np.isfinite(logged["vp"])] if "vp" in logged.curves else depth
        shown = sonic if len(sonic) > 1 else depth
        tracks.begin("Measured depth [m]", (shown[0], shown[-1]))
        names = tracks.add_names("Tops") if well.markers else None
        if facies := self.facies(well):
            tracks.add_strip().facies(depth, *facies[:2])
        for role in roles:
            track = self.logs[role] = tracks.add_log(*LOGS[role][:2])
            before, after = log_values(logged, role), log_values(checked, role)
            assert before is not None and after is not None
            track.hold(before, after)
            for each in (each for each in self.findings if each.role == role):
                colour = (*rgb(QUIET), 35) if each.reason == "not measured" else (*rgb(REMOVED), 55)
                bands(track, each.intervals, colour, track.limits)
            changed = np.convolve(np.isfinite(before) & (before != after), np.ones(3), "same") > 0
            track.line(np.where(changed, before, np.nan), depth, REMOVED)
            track.line(after, depth)
        mark_tops(names, self.logs.values(), well.markers)
        self._selection = {role: Layer(track.plot, 30) for role, track in self.logs.items()}
        shades = {"Not measured": "#d5dbe2"} if any(f.reason == "not measured" for f in self.findings) else {}
        lines = {"Used": INK, "Removed": REMOVED}
        tracks.finish((facies[2] if facies else {}) | shades, lines)

    def _pick(self, track: Track, depth: float) -> None:
        near = _CLICK_PIXELS * track.plot.vb.viewPixelSize()[1]
        own = (each.intervals for each in self.findings if self.logs.get(each.role) is track)
        hits = ((top, base) for spans in own for top, base in spans if top - near <= depth <= base + near)
        self._select(track, *min(hits, key=lambda hit: hit[1] - hit[0], default=(0, 0)))

    def _select(self, track: Track | None, first: float, last: float) -> None:
        """A drag on an elastic log selects that one, and a drag on any other all three."""
        show_quietly(self.top, np.floor(10 * min(first, last)) / 10)
        show_quietly(self.base, np.ceil(10 * max(first, last)) / 10)
        own = [role for role in ELASTIC if self.logs.get(role) is track]
        for role, tick in self.roles.ticks.items():
            tick.setChecked(role in (own or ELASTIC))
        self._show_selection()

    def _show_selection(self) -> None:
        interval, chosen = (self.top.value(), self.base.value()), self._chosen
        ready = interval[0] < interval[1] and bool(chosen)
        for role, layer in self._selection.items():
            layer.clear()
            if ready:
                bands(layer, [interval], (*rgb(BLUE), 60 if role in chosen else 15), self.logs[role].limits)
        for each in (self.cut, self.restore, self.replace):
            each.setEnabled(ready)
        self.value.setVisible(self.source.key == _VALUE)
        self.value.setSuffix(f" {LOGS[chosen[0]][1]}" if len(chosen) == 1 else "")

    def _edit(self, action: str) -> None:
        edit: dict[str, Any] = {"action": action, "logs": self._chosen}
        edit |= {"top_m": self.top.value(), "base_m": self.base.value()}
        if action == "replace" and self.source.key != _LINE:
            if len(self._chosen) > 1:
                raise InputError("A curve or a constant replaces one log. Tick only that one.")
            edit |= {"value": self.value.value()} if self.source.key == _VALUE else {"curve": self.source.key}
        written = self._written()
        edits = with_edit(written, edit)
        changes: Changes = {(*self.place, "edits"): edits}
        if edits[:-1] == written:
            changes = {(*self.place, "edits", len(written)): edit}
        self.session.edit(f"{edit_in_words(edit).split()[0]} an interval", changes)
        self._select(None, 0, 0)

    def _written(self) -> list[dict[str, Any]]:
        return self.session.document.tables(*self.place, "edits")

    def _list_edits(self) -> None:
        words = list(map(edit_in_words, self._written()))
        list_items(self.edits, words)
        self._own.setVisible(bool(words))

    def _take_back(self) -> None:
        if self.edits.currentRow() >= 0:
            self.session.edit("Delete an edit", {(*self.place, "edits", self.edits.currentRow()): None})
