"""The study's warnings, the gravest first, with the questions that can be answered here."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout

from lithoscope_ui.model.questions import Question, places_of, question_in
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import button, column, empty, label, note, row
from lithoscope_ui.widgets.follower import Follower


class WarningsPanel(Follower):
    asked = Signal(Question)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._rows = QVBoxLayout(self)
        session.calibrated.connect(self.invalidate)

    def refresh(self) -> None:
        live = self.session.live
        empty(self._rows)
        for doubt in live.doubts if live else ():
            grade = label(doubt.gravity.name.lower(), doubt.gravity.name.lower())
            grade.setAlignment(Qt.AlignmentFlag.AlignCenter)
            grade.setFixedSize(72, 20)
            questions = [
                q for q in map(question_in, doubt.warnings) if q and places_of(self.session.document, q.file)
            ]
            merged = question_in(doubt.text) if questions else None
            words = label(f"{merged.words if merged else doubt.text} {doubt.advice}".strip(), wrap=True)
            answer = [button("Answer…", lambda q=questions[0]: self.asked.emit(q))] if questions else []  # type: ignore[misc]
            line = row(column(grade, None), words, *answer)
            line.layout().setStretch(1, 1)  # type: ignore[union-attr]
            self._rows.addWidget(line)
        if not self._rows.count():
            self._rows.addWidget(note("There are none."))
        self._rows.addStretch(1)
