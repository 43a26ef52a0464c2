"""The dialog in which a reader's question about a file is answered."""

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from lithoscope_ui.model.questions import Question, answer_changes, offered
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, configured, fields, label, number_box
from lithoscope_ui.widgets.dialog import Dialog

_ASKED = {"columns": "The column of {}", "units": "The unit of {}", "datums": "Height of {} above sea level"}


class QuestionDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, question: Question) -> None:
        super().__init__(parent, question.file)
        self._session, self._question = session, question
        options, start = offered(session.document, question)
        self.choice, self.height_box = Chooser(options, 24), number_box(" m", -12_000, 9000, 1)
        text = configured(
            QPlainTextEdit(start), readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap
        )
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        answer = self.height_box if question.table == "datums" else self.choice
        self.fill(
            label(question.words, wrap=True),
            text,
            fields((_ASKED[question.table].format(question.key), answer)),
        )
        self.resize(640, 420)
        answer.setFocus()

    def apply(self) -> None:
        answer = self.height_box.value() if self._question.table == "datums" else self.choice.key
        self._session.edit(
            "Answer a question", answer_changes(self._session.document, self._question, answer)
        )
