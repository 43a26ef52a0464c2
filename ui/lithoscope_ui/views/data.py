"""The inputs of the study: adding them, seeing how they were read, and the study file itself."""

import os
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QFontDatabase
from PySide6.QtWidgets import (
    QFileDialog,
    QPlainTextEdit,
    QStackedWidget,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from lithoscope.errors import InputError
from lithoscope_ui.model.importing import ROLES, Found, from_survey, sort_files, well_names
from lithoscope_ui.model.readings import SINGLE_FILES, WHOLE_TABLES
from lithoscope_ui.session import Session
from lithoscope_ui.theme import QUIET
from lithoscope_ui.views.adding import AddDialog
from lithoscope_ui.views.inputs import InputPanel, Place
from lithoscope_ui.views.survey import SurveyDialog
from lithoscope_ui.views.view import View, scrolling
from lithoscope_ui.views.warnings import WarningsPanel
from lithoscope_ui.widgets.controls import button, column, configured, heading, label, row, split
from lithoscope_ui.widgets.map import MapPanel
from lithoscope_ui.widgets.section import SectionPanel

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
        self.warnings, self._no_seismic = WarningsPanel(session), label(style="notice", wrap=True)
        self._no_seismic.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.section, self.map = SectionPanel(session), MapPanel(session)
        self._seismic = QStackedWidget()
        self._seismic.addWidget(column(self._no_seismic, margin=40, name="paper"))
        self._seismic.addWidget(split((self.section, 1), (self.map, 1), vertical=True))
        self.text = configured(QPlainTextEdit(), lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.apply = button("Apply", self.apply_text, "Take this text as the study. It can be undone.")
        self.revert = button("Revert", self._revert_text, "Discard what was typed here and not applied.")
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self._seismic, "Seismic")
        self.tabs.addTab(column(self.text, row(None, self.revert, self.apply), margin=8), "Study file")
        self.tabs.addTab(scrolling(self.warnings), "Warnings")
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
            "Add from OpendTect…",
            self._ask_survey,
            "Cubes, gathers, wells, horizons and polygons of a survey.",
        )
        self.heads = button(
            "Import wellheads…", self._ask_wellheads, "A list of wells with their X, Y and datum."
        )
        self.arrange(
            [heading("Inputs"), self.tree, row(self.adding, self.remove), self.heads, self.from_survey],
            self._body,
        )
        self.explain_absence(None)
        self.tree.currentItemChanged.connect(self._selected)
        self.text.installEventFilter(self)
        for each in (self.apply, self.revert):
            each.setEnabled(False)
            self.text.modificationChanged.connect(each.setEnabled)
        session.take_typed_text = self.apply_text
        session.opened.connect(self._start_afresh)
        session.edited.connect(self._list_inputs)
        self._list_inputs()

    @property
    def is_outdated(self) -> bool:
        return False

    def refresh(self) -> None:
        live = self.session.live
        seismic = bool(live and live.seismic)
        waiting = (
            "Reading…"
            if self.session.calibrating
            else "Seismic appears here once the study has some that it can read."
        )
        self._no_seismic.setText(waiting)
        self._seismic.setCurrentIndex(int(seismic))

    def add_files(self, paths: Sequence[str]) -> None:
        """Add files of any kind, each as what its content shows it to be."""
        document = self.session.document
        wells = well_names(document)
        self.session.tasks.start(
            object(), "Reading the files", lambda job: sort_files(paths, wells, document.reference), self.add
        )

    def add(self, found: Found) -> None:
        before = set(self._places)

        def added(skipped: list[str]) -> None:
            self.select(next((place for place in self._places if place not in before), self.panel.place))
            if skipped:
                self.session.tasks.failed.emit(
                    "\n".join(f"Not added: {reason}" for reason in _first(skipped))
                )

        self.add_dialog = AddDialog(self, self.session, found, added)
        self.add_dialog.ask()

    def show_warnings(self) -> None:
        self.tabs.setCurrentIndex(2)

    def remove_selected(self) -> None:
        if place := self.panel.place:
            whole = place[0] in SINGLE_FILES or (
                place[0] == "volumes" and len(self._entries()["volumes"]) == 1
            )
            self.session.edit("Remove an input", {place[:1] if whole else place: None})

    def select(self, place: Place | None) -> None:
        if place in self._places:
            self.tree.setCurrentItem(self._items[self._places.index(place)])

    def apply_text(self) -> None:
        """Adopt what was typed in the study file's tab, if anything was."""
        if self.text.document().isModified():
            try:
                self.session.replace_text(self.text.toPlainText())
            except InputError as error:
                raise InputError(f"{error} Correct or revert it in the Data view's tab Study file.") from None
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

    def _revert_text(self) -> None:
        self.text.setPlainText(self.session.document.text)
        self.text.document().setModified(False)
        self.session.tasks.failed.emit("")

    def _welcome(self) -> QWidget:
        words = label(_WELCOME, "notice", wrap=True)
        words.setFixedWidth(460)
        choices = row(self.demo, button("Open a study…", self.study_wanted.emit), None)
        if survey := os.environ.get("LITHOSCOPE_SURVEY"):
            choices = column(
                row(
                    button(f"Take data from {survey.replace('&', '&&')}…", self._ask_survey, primary=True),
                    None,
                ),
                choices,
            )
        card = column(None, label("Start a study", "title"), words, label(), choices, None)
        return row(None, card, None, name="paper")

    def _ask_files(self) -> None:
        folder = str(self.session.document.location.parent)
        self.add_files(QFileDialog.getOpenFileNames(self, "Add files", folder)[0])

    def _ask_wellheads(self) -> None:
        if name := QFileDialog.getOpenFileName(
            self, "Import wellheads", str(self.session.document.location.parent)
        )[0]:
            self.add(Found(wellheads=[name]))

    def _ask_survey(self) -> None:
        dialog = self.survey_dialog = SurveyDialog(self.session.tasks, self)
        dialog.accepted.connect(lambda: self.add(from_survey(dialog.chosen)))
        dialog.open()

    def _entries(self) -> dict[str, dict[Any, str]]:
        document = self.session.document
        stacks, wells = (range(len(document.tables(group))) for group in ("stacks", "wells"))
        angles = [document.get(("stacks", k, "angle"), "?") for k in stacks]
        files = [PurePosixPath(str(document.get(("stacks", k, "path"), ""))).name for k in stacks]
        by_angle = sorted(stacks, key=lambda k: angles[k] if isinstance(angles[k], int | float) else 90)
        return {
            "stacks": {k: f"{str(angles[k]).removesuffix('.0')}°  {files[k]}" for k in by_angle},
            "wells": {k: str(document.get(("wells", k, "name"), "?")) for k in wells},
            "horizons": {name: name for name in document.table("horizons")},
            "volumes": {kind: ROLES[kind] for kind in document.table("volumes") if kind in ROLES},
            **{key: {"path": words} if document.table(key) else {} for key, words in SINGLE_FILES.items()},
        }

    def _start_afresh(self) -> None:
        self.text.document().setModified(False)
        self._show_input(("stacks", 0) if self.session.document.tables("stacks") else None)
        self.tabs.setCurrentIndex(0)

    def _list_inputs(self) -> None:
        document, entries = self.session.document, self._entries()
        with QSignalBlocker(self.tree):
            self.tree.clear()
            self._places, self._items = [None], [QTreeWidgetItem(self.tree, ["Study"])]
            for group, names in entries.items():
                if not names and group in WHOLE_TABLES:
                    continue
                parent = QTreeWidgetItem(self.tree, [group.capitalize()])
                parent.setFlags(Qt.ItemFlag.ItemIsEnabled)
                parent.setForeground(0, QColor(QUIET))
                self._places += [(group, key) for key in names]
                self._items += [QTreeWidgetItem(parent, [words]) for words in names.values()]
            self.tree.expandAll()
            if self.panel.place not in self._places:
                self._show_input(None)
            self.select(self.panel.place)
        self.tree.setFixedHeight(
            min(26, len(self._items) + self.tree.topLevelItemCount()) * self.tree.sizeHintForRow(0) + 6
        )
        self.remove.setEnabled(self.panel.place is not None)
        self.heads.setEnabled(bool(entries["wells"]))
        if not self.text.document().isModified() and self.text.toPlainText() != document.text:
            self.text.setPlainText(document.text)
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
        elif place and place[0] == "volumes":
            for panel in (self.section, self.map):
                panel.volume.choose(f"given_{place[1]}")


def _first(lines: list[str], most: int = 4) -> list[str]:
    return lines if len(lines) <= most + 1 else [*lines[:most], f"{len(lines) - most} more files."]
