"""The inputs of the study: adding them, seeing how they were read, and the study file itself."""

import html
import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QFontDatabase
from PySide6.QtWidgets import (
    QFileDialog,
    QInputDialog,
    QPlainTextEdit,
    QStackedWidget,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from lithoscope.errors import InputError
from lithoscope.formats.kinds import kind_of
from lithoscope.formats.sources import is_address
from lithoscope.operations.parameters import Number
from lithoscope_ui.session import Session
from lithoscope_ui.theme import QUIET
from lithoscope_ui.views.inputs import InputPanel, Place
from lithoscope_ui.views.survey import SurveyDialog
from lithoscope_ui.views.view import View, scrolling
from lithoscope_ui.widgets.controls import button, column, configured, heading, label, note, row, split
from lithoscope_ui.widgets.seismic import MapPanel, SectionPanel

_WELL_KEYS = {
    "time_depth": "time_depth",
    "deviation": "deviation",
    "markers": "tops",
    "wellheads": "wellhead",
}
_WELCOME = (
    "Lithoscope takes angle stacks and wells to rock physics templates, AVO, inversion and facies "
    "probabilities. Add your own data at the left, or drop the files on this window."
)


class DataView(View):
    demo_wanted = Signal()
    study_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tree = configured(
            QTreeWidget(), headerHidden=True, rootIsDecorated=False, itemsExpandable=False, indentation=12
        )
        self._places: list[Place | None] = []
        self._items: list[QTreeWidgetItem] = []
        self.panel = InputPanel(session, None)
        self._details = scrolling(self.panel)
        self._details.setMinimumWidth(390)
        self.warnings, self._warnings_heading = note(), heading("Warnings")
        self.section, self.map = SectionPanel(session), MapPanel(session)
        self._seismic = split((self.section, 1), (self.map, 1), vertical=True)
        self.text = configured(QPlainTextEdit(), lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.apply = button("Apply", self.apply_text, "Take this text as the study. It can be undone.")
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self._seismic, "Seismic")
        self.tabs.addTab(column(self.text, row(None, self.apply), margin=8), "Study file")
        self.demo = button(
            "Open the demo",
            self.demo_wanted.emit,
            "A synthetic field, in a folder of your choice.",
            primary=True,
        )
        self._body = QStackedWidget()
        self._body.addWidget(self._welcome())
        self._body.addWidget(split((self._details, 2), (self.tabs, 5)))
        self.remove = button("Remove", self.remove_selected, "Take it out of the study. Its file stays.")
        self.adding = button(
            "Add files…", self._ask_files, "Stacks, logs, checkshots, deviation surveys and horizons."
        )
        self.from_survey = button(
            "Add from OpendTect…", self._ask_survey, "Cubes, wells and horizons of a survey."
        )
        side = [heading("Inputs"), self.tree, row(self.adding, self.remove), self.from_survey]
        self.arrange([*side, self._warnings_heading, self.warnings], self._body)
        self.explain_absence(None)
        self.tree.currentItemChanged.connect(self._selected)
        self.text.installEventFilter(self)
        self.text.modificationChanged.connect(self.apply.setEnabled)
        session.opened.connect(self._start_afresh)
        session.edited.connect(self._list_inputs)
        self._list_inputs()

    def refresh(self) -> None:
        live = self.session.live
        self.warnings.setText("\n\n".join(live.warnings if live else ()))
        self._warnings_heading.setVisible(bool(self.warnings.text()))
        self.tabs.setTabEnabled(0, bool(live and live.seismic) or self.session.calibrating)

    def add_files(self, paths: Sequence[str]) -> None:
        """Add files of any kind, each as what its content shows it to be."""
        self.session.tasks.start(
            object(), "Reading the files", lambda job: {path: kind_of(path) for path in paths}, self.add
        )

    def add(self, kinds: Mapping[str, str]) -> None:
        """Add files or addresses of known kinds. Checkshots and paths go to their wells, so those come first."""
        for source, kind in sorted(kinds.items(), key=lambda item: item[1] in _WELL_KEYS):
            name = source.rsplit("/", 1)[-1] if is_address(source) else Path(source).stem
            self._add(kind, name, self.session.document.reference(source))

    def remove_selected(self) -> None:
        if self.panel.place:
            self.session.edit("Remove an input", {self.panel.place: None})

    def select(self, place: Place | None) -> None:
        if place in self._places:
            self.tree.setCurrentItem(self._items[self._places.index(place)])

    def apply_text(self) -> None:
        """Adopt what was typed in the study file's tab, if anything was."""
        if self.text.document().isModified():
            self.session.replace_text(self.text.toPlainText())
            self.text.document().setModified(False)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Typed text is taken as soon as the user turns to another control, whose edit it would undo later."""
        passing = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
        if isinstance(event, QFocusEvent) and event.lostFocus() and event.reason() not in passing:
            try:
                self.apply_text()
            except InputError as error:
                self.session.tasks.failed.emit(str(error))
        return False

    def _welcome(self) -> QWidget:
        words = label(_WELCOME, "notice", wrap=True)
        words.setFixedWidth(460)
        choices = row(self.demo, button("Open a study…", self.study_wanted.emit), None)
        if survey := os.environ.get("LITHOSCOPE_SURVEY"):
            choices = column(
                row(button(f"Take data from {survey}…", self._ask_survey, primary=True), None), choices
            )
        card = column(None, label("Start a study", "title"), words, label(), choices, None)
        return row(None, card, None, name="paper")

    def _add(self, kind: str, name: str, source: str) -> None:
        document = self.session.document
        wells = [str(document.get(("wells", k, "name"))) for k in range(len(document.tables("wells")))]
        place: Place
        if kind == "seismic":
            question = f"<p>Mean angle of incidence of {html.escape(name)}, in degrees:</p>"
            typed, agreed = QInputDialog.getText(self, "Add a stack", question)
            if not agreed:
                return
            angle = Number(f"The angle of {name}", "", 0, 0, 69.9, "degrees").check(typed)
            place = "stacks", len(document.tables("stacks"))
            self.session.edit("Add a stack", {place: {"path": source, "angle": angle}})
        elif kind == "well":
            place = "wells", len(wells)
            self.session.edit("Add a well", {place: {"name": _unused(name, wells), "logs": source}})
        elif kind == "horizon":
            place = "horizons", _unused(name, list(document.table("horizons")))
            self.session.edit("Add a horizon", {place: source})
        elif kind in _WELL_KEYS and wells:
            if (owner := self._owner(name, wells)) is None:
                return
            place = "wells", owner
            self.session.edit("Add to a well", {(*place, _WELL_KEYS[kind]): source})
        else:
            what = kind.replace("_", "-")
            raise InputError(
                f"{source} is a {what} file. Add stacks, logs and horizons, then a well's other files."
            )
        self.select(place)

    def _owner(self, name: str, wells: list[str]) -> int | None:
        """The well that a file is named after, or else the one that the user says."""
        named = [k for k, well in enumerate(wells) if name.lower().startswith(f"{well.lower()}_")]
        if len(named) == 1 or len(wells) == 1:
            return named[0] if named else 0
        well, agreed = QInputDialog.getItem(
            self, "Add to a well", f"<p>The well of {html.escape(name)}:</p>", wells, 0, False
        )
        return wells.index(well) if agreed else None

    def _ask_files(self) -> None:
        folder = str(self.session.document.location.parent)
        self.add_files(QFileDialog.getOpenFileNames(self, "Add files", folder)[0])

    def _ask_survey(self) -> None:
        dialog = self.survey_dialog = SurveyDialog(self.session.tasks, self)
        dialog.accepted.connect(lambda: self.add(dialog.chosen))
        dialog.open()

    def _entries(self) -> dict[str, dict[Any, str]]:
        document = self.session.document
        stacks, wells = (range(len(document.tables(group))) for group in ("stacks", "wells"))
        angles = [document.get(("stacks", k, "angle"), "?") for k in stacks]
        files = [PurePosixPath(str(document.get(("stacks", k, "path"), ""))).name for k in stacks]
        return {
            "stacks": {k: f"{str(angles[k]).removesuffix('.0')}°  {files[k]}" for k in stacks},
            "wells": {k: str(document.get(("wells", k, "name"), "?")) for k in wells},
            "horizons": {name: name for name in document.table("horizons")},
        }

    def _start_afresh(self) -> None:
        self.text.document().setModified(False)
        self._show_input(("stacks", 0) if self.session.document.tables("stacks") else None)
        self.tabs.setTabEnabled(0, True)
        self.tabs.setCurrentIndex(0)

    def _list_inputs(self) -> None:
        document, entries = self.session.document, self._entries()
        with QSignalBlocker(self.tree):
            self.tree.clear()
            self._places, self._items = [None], [QTreeWidgetItem(self.tree, ["Study"])]
            for group, names in entries.items():
                parent = QTreeWidgetItem(self.tree, [group.capitalize()])
                parent.setFlags(Qt.ItemFlag.ItemIsEnabled)
                parent.setForeground(0, QColor(QUIET))
                self._places += [(group, key) for key in names]
                self._items += [QTreeWidgetItem(parent, [words]) for words in names.values()]
            self.tree.expandAll()
            if self.panel.place not in self._places:
                self._show_input(None)
            self.select(self.panel.place)
        self.tree.setFixedHeight(min(18, len(self._items) + 4) * self.tree.sizeHintForRow(0) + 6)
        self.remove.setEnabled(self.panel.place is not None)
        if not self.text.document().isModified() and self.text.toPlainText() != document.text:
            self.text.setPlainText(document.text)
        self.apply.setEnabled(self.text.document().isModified())
        self._body.setCurrentIndex(int(bool(document.path) or document.modified))

    def _selected(self, item: QTreeWidgetItem | None) -> None:
        if item in self._items:
            self._show_input(self._places[self._items.index(item)])

    def _show_input(self, place: Place | None) -> None:
        self._details.takeWidget()
        self.panel.retire()
        self.panel = InputPanel(self.session, place)
        self._details.setWidget(self.panel)
        self.remove.setEnabled(place is not None)
        if place and place[0] == "stacks":
            for panel in (self.section, self.map):
                panel.volume.choose(f"stack_{place[1] + 1}")


def _unused(name: str, taken: list[str]) -> str:
    return next(
        each for each in (name, *(f"{name} {n}" for n in range(2, len(taken) + 3))) if each not in taken
    )
