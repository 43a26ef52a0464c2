"""The main window: the views, the menus, and the messages."""

import importlib
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import Any

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QFileDialog,
    QMainWindow,
    QMessageBox,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QWidget,
)

from lithoscope import __version__
from lithoscope.errors import InputError
from lithoscope_ui.model.questions import Question, places_of, question_in
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Job, plain_message
from lithoscope_ui.theme import icon
from lithoscope_ui.views.data import DataView
from lithoscope_ui.views.question import QuestionDialog
from lithoscope_ui.views.view import View
from lithoscope_ui.widgets.controls import button, column, configured, label, row, stack
from lithoscope_ui.widgets.export import ask_to_export

VIEWS = {
    "Data": "data.DataView",
    "Wells": "wells.view.WellsView",
    "Template": "template.TemplateView",
    "AVO": "avo.AvoView",
    "Inversion": "inversion.InversionView",
    "Facies": "facies.FaciesView",
    "Prospect": "prospect.ProspectView",
    "3D": "cube.CubeView",
    "Run": "run.RunView",
}
"""The module and class of each view, which is built when it is first shown."""

_MOST_RECENT = 8
_WAITING = "The steps after the tie follow when you leave this page."
_STUDIES = "Studies (*.toml)"
_Answer = QMessageBox.StandardButton


class Workbench(QMainWindow):
    """It keeps its list of recent studies in ``memory``, if it is given one."""

    def __init__(self, memory: QSettings | None = None) -> None:
        super().__init__()
        self._memory = memory
        self.session = session = Session(self)
        self.data = DataView(session)
        self.views: dict[str, Any] = {"Data": self.data}
        self._pages = QStackedWidget()
        self._pages.addWidget(self.data)
        self.tabs = {name: self._tab(name) for name in VIEWS}
        self._message = ""
        self.message = label(wrap=True)
        self._dismiss = button("Dismiss", lambda: self.complain(""))
        self.answer = button(
            "Answer…", lambda: self.ask(self._question) if self._question else None, primary=True
        )
        self._question: Question | None = None
        self.banner = row(self.message, self.answer, self._dismiss, margin=8, name="banner")
        self.message.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._lay_out()
        self._add_menus()
        self.setAcceptDrops(True)
        self.data.demo_wanted.connect(self.ask_demo)
        self.data.study_wanted.connect(self.ask_open)
        self.data.warnings.asked.connect(self.ask)
        session.edited.connect(self._show_document)
        session.calibrated.connect(self._show_message)
        session.progressed.connect(self._show_message)
        session.pointed.connect(self._pointed.setText)
        session.tasks.changed.connect(self._show_work)
        session.tasks.failed.connect(self.complain)
        self._earlier_hook, sys.excepthook = sys.excepthook, self._uncaught
        self.show_view("Data")
        self._show_document()
        self._show_work()

    def show_view(self, name: str) -> Any:
        if name not in self.views:
            module, kind = VIEWS[name].rsplit(".", 1)
            make = getattr(importlib.import_module(f"lithoscope_ui.views.{module}"), kind)
            self.views[name] = make(self.session, self.save) if name == "Run" else make(self.session)
            self._pages.addWidget(self.views[name])
        self.tabs[name].setChecked(True)
        self._pages.setCurrentWidget(self.views[name])
        self._pointed.clear()
        return self.views[name]

    def complain(self, message: str) -> None:
        """Show a message above the view, until it is dismissed or the study is edited."""
        self._message = message
        self._show_message()

    def open(self, path: Path | None) -> None:
        if self._may_discard():
            self.session.open(path)
            self._remember()

    def ask(self, question: Question) -> None:
        self.question_dialog = QuestionDialog(self, self.session, question)
        self.question_dialog.open()

    def ask_open(self) -> None:
        folder = str(self.session.document.location.parent)
        if name := QFileDialog.getOpenFileName(self, "Open a study", folder, _STUDIES)[0]:
            self.open(Path(name))

    def ask_demo(self) -> None:
        if parent := QFileDialog.getExistingDirectory(self, "Where to make the folder lithoscope-demo"):

            def work(job: Job) -> Path:
                from lithoscope.study.demo import write_demo

                return write_demo(Path(parent) / "lithoscope-demo")

            self.session.tasks.start("demo", "Making the demo's field", work, self.open)

    def save(self) -> bool:
        """Write the study, and say whether it was written."""
        document = self.session.document
        self._finish_typing()
        if document.path is None:
            return self.save_as()
        if document.changed_on_disk:
            question = f"{document.path.name} was changed by another program. Replace it with your version?"
            if self._ask(question, _Answer.Save | _Answer.Cancel) != _Answer.Save:
                return False
        elif not document.modified and document.path.is_file():
            return True
        self.session.save()
        return True

    def save_as(self) -> bool:
        self._finish_typing()
        name = QFileDialog.getSaveFileName(
            self, "Save the study", str(self.session.document.location), _STUDIES
        )[0]
        if name:
            path = Path(name if Path(name).suffix else f"{name}.toml")
            if path != Path(name) and path.exists():
                raise InputError(f"{path} exists. To replace it, choose it by its whole name.")
            self.session.save(path)
            self._remember()
        return bool(name)

    def export(self) -> None:
        view = self._pages.currentWidget()
        if not (isinstance(view, View) and (figures := view.figures())):
            raise InputError("This view shows no figure to export.")
        ask_to_export(figures, self)

    def shut_down(self) -> None:
        """Stop all work, and give back what the window holds."""
        self.session.tasks.close()
        if "3D" in self.views:
            self.views["3D"].stage.release()
        if sys.excepthook == self._uncaught:
            sys.excepthook = self._earlier_hook

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # The window stays if saving fails.
        event.setAccepted(self._may_discard())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if len(files) == 1 and files[0].lower().endswith(".toml"):
            self.open(Path(files[0]))
        else:
            self.show_view("Data").add_files(files)

    def _lay_out(self) -> None:
        rail = column(*self.tabs.values(), None, name="rail")
        work = QWidget()
        stack(work, self.banner, self._pages)
        whole = row(rail, work)
        for box in (rail, whole):
            box.layout().setSpacing(0)  # type: ignore[union-attr]
        self.setCentralWidget(whole)
        self._pointed, self._work = label(), label(style="work")
        self._pointed.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._warnings = button(
            "", lambda: self.show_view("Data").show_warnings(), "List them, the gravest first."
        )
        self._warnings.setObjectName("warnings")
        self.statusBar().addWidget(self._pointed, 1)
        self.statusBar().addPermanentWidget(self._work)
        self.statusBar().addPermanentWidget(self._warnings)

    def _tab(self, name: str) -> QToolButton:
        tab = configured(QToolButton(), toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        tab.setText(name)
        tab.setIcon(icon(name))
        tab.setIconSize(QSize(24, 24))
        tab.setFixedWidth(self.fontMetrics().horizontalAdvance("Template") + 20)
        tab.setCheckable(True)
        tab.setAutoExclusive(True)
        tab.clicked.connect(lambda: self.show_view(name))
        return tab

    def _add_menus(self) -> None:
        keys = QKeySequence.StandardKey
        menus = {name: self.menuBar().addMenu(f"&{name}") for name in ("File", "Edit", "View", "Help")}

        def add(menu: str, text: str, act: Callable[[], object], shortcut: Any = "") -> QAction:
            action = menus[menu].addAction(text)
            action.setShortcut(QKeySequence(shortcut))
            action.triggered.connect(lambda: act())
            return action

        add("File", "&New study", lambda: self.open(None), keys.New)
        add("File", "&Open study…", self.ask_open, keys.Open)
        self.recent = menus["File"].addMenu("Open r&ecent")
        self.recent.aboutToShow.connect(self._list_recent)
        add("File", "Open the &demo…", self.ask_demo)
        add("File", "&Read the data again", self.session.reload, "F5")
        menus["File"].addSeparator()
        add("File", "&Save", self.save, keys.Save)
        add("File", "Save &as…", self.save_as, "Ctrl+Shift+S")
        add("File", "&Export figure…", self.export, "Ctrl+E")
        menus["File"].addSeparator()
        add("File", "&Quit", self.close, "Ctrl+Q")
        self.undo = add("Edit", "&Undo", self.session.undo, keys.Undo)
        self.redo = add("Edit", "&Redo", self.session.redo, "Ctrl+Shift+Z")
        for number, name in enumerate(VIEWS, 1):
            add("View", name, lambda name=name: self.show_view(name), f"Ctrl+{number}")  # type: ignore[misc]
        about = f"Lithoscope {__version__}\nQuantitative seismic interpretation, under the MIT licence."
        add("Help", "&About", lambda: QMessageBox.about(self, "About Lithoscope", about))

    def _recent_studies(self) -> list[str]:
        listed = self._memory.value("recent", "") if self._memory else ""
        return [name for name in str(listed).splitlines() if Path(name).is_file()]

    def _remember(self) -> None:
        if self._memory and (path := self.session.document.path):
            names = list(dict.fromkeys([str(path), *self._recent_studies()]))
            self._memory.setValue("recent", "\n".join(names[:_MOST_RECENT]))

    def _list_recent(self) -> None:
        self.recent.clear()
        for name in self._recent_studies():
            self.recent.addAction(name.replace("&", "&&"), partial(self.open, Path(name)))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _finish_typing(self) -> None:
        """Take what is in a field that still has the focus, and in the study file's tab."""
        if focused := self.focusWidget():
            focused.clearFocus()
        self.data.apply_text()

    def _may_discard(self) -> bool:
        running = "Run" in self.views and self.views["Run"].running
        if running and self._ask("A run is under way. Cancel it?", _Answer.Yes | _Answer.No) != _Answer.Yes:
            return False
        if focused := self.focusWidget():
            focused.clearFocus()
        if self.session.document.modified or self.data.text.document().isModified():
            choices = _Answer.Save | _Answer.Discard | _Answer.Cancel
            answer = self._ask("The study has edits that are not saved. Save them?", choices)
            if not (answer == _Answer.Discard or (answer == _Answer.Save and self.save())):
                return False
        if running:
            self.views["Run"].cancel()
        return True

    def _ask(self, question: str, choices: QMessageBox.StandardButton) -> QMessageBox.StandardButton:
        box = QMessageBox(QMessageBox.Icon.Question, "Lithoscope", question, choices, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        return _Answer(box.exec())

    def _uncaught(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self.complain(plain_message(error))

    def _show_document(self) -> None:
        document = self.session.document
        name = str(document.path or "New study").replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Lithoscope")
        self.setWindowModified(document.modified)
        for action, verb, step in (
            (self.undo, "&Undo", document.next_undo),
            (self.redo, "&Redo", document.next_redo),
        ):
            action.setEnabled(step is not None)
            action.setText(f"{verb}: {step}" if step else verb)
        self.complain("")

    def _show_message(self) -> None:
        problems = self.session.problems
        questions = {problem: question_in(problem) for problem in problems}
        asked = {text: q for text, q in questions.items() if q and places_of(self.session.document, q.file)}
        self._question = next(iter(asked.values()), None)
        lines = [self._message, *(asked[text].words if text in asked else text for text in problems)]
        self.message.setText("\n".join(filter(None, lines)))
        self.answer.setVisible(self._question is not None)
        count = len(self.session.live.doubts) if self.session.live else 0
        self._warnings.setText(f"{count} warning{'s' * (count > 1)}")
        self._warnings.setVisible(count > 0)
        self._dismiss.setVisible(bool(self._message))
        self.banner.setVisible(bool(self.message.text()))

    def _show_work(self) -> None:
        labels = self.session.tasks.labels
        self._work.setText("  ".join(f"{each}…" for each in labels[:2]) or _WAITING * self.session.paused)
