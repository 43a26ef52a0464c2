"""Runs the study, or one operation, and shows the command that does the same."""

import shlex
import threading
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QFontDatabase
from PySide6.QtWidgets import QCheckBox, QListWidget, QPlainTextEdit, QProgressBar, QWidget

from lithoscope import engine, operations
from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.study import run_study
from lithoscope.study.settings import StudySettings
from lithoscope_ui.session import Session
from lithoscope_ui.tasks import Cancelled, Job
from lithoscope_ui.views.steps import StepsPanel
from lithoscope_ui.views.survey import open_survey
from lithoscope_ui.views.target import TargetOffer
from lithoscope_ui.views.view import View, scrolling
from lithoscope_ui.widgets.controls import (
    button,
    column,
    configured,
    explain,
    heading,
    label,
    note,
    row,
    split,
)
from lithoscope_ui.widgets.operation import OperationForm
from lithoscope_ui.widgets.settings import SettingsForm

_STUDY = "The whole study"
_FINISHED = "Finished."
_STUDY_HELP = (
    "Saves the study, then ties the wells, inverts the stacks and writes every volume, the models and a report. "
    "For the output give a folder, for SEG-Y, or od://SURVEY to write into an OpendTect survey."
)

Finished = tuple[Mapping[str, str], list[str]]
"""Where each result was written, and what there is to say."""


class RunView(View):
    """``save`` writes the study file, asking for a name if need be, and says whether it did."""

    def __init__(self, session: Session, save: Callable[[], bool]) -> None:
        super().__init__(session)
        self._save = save
        self.operations = sorted(operations.available().values(), key=lambda each: each.title.lower())
        self.jobs = configured(QListWidget(), wordWrap=True, spacing=2)
        self.jobs.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.jobs.addItems([_STUDY, *(operation.title for operation in self.operations)])
        self.form: OperationForm | None = None
        self._holder = scrolling(QWidget())
        self._holder.setMinimumWidth(480)
        self.command = configured(QPlainTextEdit(), readOnly=True, maximumHeight=96)
        self.command.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.replace = QCheckBox("Replace objects of the same name in a survey")
        self.start = button("Run", self.run, primary=True)
        self.stop = button("Cancel", self.cancel, "Stop, and leave the output as it was.")
        self.progress = configured(QProgressBar(), textVisible=False, maximumHeight=8)
        self.status = label(wrap=True)
        self.log = configured(QPlainTextEdit(), readOnly=True)
        self.report = button("Open the report", lambda: _open(self._report))
        self.folder = button("Open the folder", lambda: _open(self._report and self._report.parent))
        self._report: Path | None = None
        self._expected = self._ran = ""
        self._running, self._stop = False, threading.Event()
        outcome = column(
            heading("The same from the command line"), self.command, self.replace,
            row(self.start, self.stop, None, self.report, self.folder), self.progress, self.status,
            heading("Results"), self.log, margin=10,
        )  # fmt: skip
        self.arrange([heading("What to run"), self.jobs], split((self._holder, 1), (outcome, 1)))
        self.side.widget().layout().setStretch(1, 100)  # type: ignore[union-attr]
        self.explain_absence(None)
        self.jobs.currentRowChanged.connect(self._choose)
        self.replace.toggled.connect(self._show_command)
        session.tasks.changed.connect(self._show_state)
        session.opened.connect(self._start_afresh)
        self.jobs.setCurrentRow(0)
        self._start_afresh()

    @property
    def running(self) -> bool:
        return self.session.tasks.running(RunView)

    @property
    def is_outdated(self) -> bool:
        return False

    def refresh(self) -> None:
        self._show_command()
        live = self.session.live
        if live and not self.status.text():
            planned = live.state.to_write
            lines = [*live.state.report.summary, *(f"Warning: {each.text}" for each in live.doubts)]
            self.log.setPlainText(
                "\n\n".join([*lines, f"A run will write: {', '.join(planned)}."] if planned else lines)
            )
        output = str(self.session.document.get(["output"], "out"))
        earlier = self.session.document.location.parent / output / "report.html"
        if self._report is None and not is_address(output) and earlier.is_file():
            self._report = earlier
        self._show_state()

    def run(self) -> None:
        replace, request = self.replace.isChecked(), self.form.request() if self.form else None
        if request is None and not self._save():
            return
        path = self.session.document.location

        stop = self._stop = threading.Event()

        def work(job: Job) -> Finished:
            def progress(done: int, total: int) -> None:
                # A run that is past stopping is still reported, as its results are there.
                if stop.is_set():
                    raise Cancelled
                job.tell(self._advance, done, total)

            progress(0, 0)
            execution = engine.Execution(
                progress=progress, forecast=lambda told: job.tell(self._expect, told)
            )
            if request:
                outcome = request.run(replace, execution)
                return outcome.written, [f"Warning: {each}" for each in outcome.notes]
            result = run_study(path, replace=replace, execution=execution)
            warnings = [f"Warning: {each['text']}" for each in result.report["doubts"]]
            return result.written, [*result.report["summary"], *warnings, *result.notes]

        self._running, self._expected = True, ""
        self._ran = "" if request else self.session.document.text
        self.log.clear()
        self._advance(0, 0)
        self.session.tasks.start(RunView, "Running", work, self._finished, self._failed)

    def cancel(self) -> None:
        self._stop.set()
        self.status.setText("Cancelling…")

    def _start_afresh(self) -> None:
        self._report = None
        self.status.clear()
        self.log.clear()
        self.progress.reset()
        self._choose(self.jobs.currentRow())

    def _choose(self, index: int) -> None:
        self.form = OperationForm(self.session, self.operations[index - 1]) if index > 0 else None
        if self.form:
            self.form.changed.connect(self._show_command)
        self._holder.setWidget(self.form or self._study_form())
        self.start.setText("Run" if self.form else "Save and run")
        self._show_command()

    def _study_form(self) -> QWidget:
        parts: list[QWidget] = [label(_STUDY, "title"), note(_STUDY_HELP), heading("Output")]
        self.output = SettingsForm(self.session, StudySettings, (), ["output", "undefined", "title"])
        parts.append(self.output)
        return column(
            *parts,
            row(button("Write to the open survey", self._to_survey), None),
            TargetOffer(self.session),
            StepsPanel(self.session),
            None,
            margin=10,
        )

    def _to_survey(self) -> None:
        if (survey := open_survey()) is None:
            raise InputError("No survey is open in OpendTect. Give the output as od://SURVEY.")
        self.session.edit("Write to the survey", {("output",): f"od://{survey}"})

    def _show_command(self) -> None:
        try:
            words = self.form.request().words() if self.form else ["run", str(self.session.document.location)]
        except InputError as error:
            self.command.setPlainText(f"# {error}")
            return
        self.command.setPlainText(
            shlex.join(["lithoscope", *words, *["--replace"] * self.replace.isChecked()])
        )

    def _expect(self, forecast: object) -> None:
        self._expected = f"Writing {forecast}. "
        self.status.setText(self._expected)

    def _advance(self, done: int, total: int) -> None:
        self.progress.setRange(0, total or 1)
        self.progress.setValue(done)
        computing = f"{self._expected}Done: {done:,} of {total:,} traces." if done < total else "Finishing…"
        self.status.setText(computing if total else "Preparing…")

    def _finished(self, finished: Finished) -> None:
        written, lines = finished
        self._end(_FINISHED, 1)
        self.log.setPlainText("\n\n".join([*lines, "Written:\n" + "\n".join(written.values())]))
        if "report.html" in written:
            self._report = Path(written["report.html"])

    def _failed(self, message: str) -> None:
        self._end("The run failed. The output is as it was.", 0)
        self.log.setPlainText(message)

    def _end(self, words: str, done: int) -> None:
        self._running = False
        self.status.setText(words)
        self.progress.setRange(0, 1)
        self.progress.setValue(done)

    def _show_state(self) -> None:
        if self._running and not self.running:
            self._end("Cancelled.", 0)
        self.start.setEnabled(not self.running)
        self.stop.setEnabled(self.running)
        if self._ran and self.status.text().startswith(_FINISHED):
            edited = self._ran != self.session.document.text
            self.status.setText(_FINISHED + " The study has been edited since: run it again." * edited)
        for each in (self.report, self.folder):
            each.setEnabled(self._report is not None)
            explain(each, str(self._report or ""))


def _open(path: Path | None) -> None:
    if path and not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        raise InputError(f"No program is set to open {path}. Open it yourself.")
