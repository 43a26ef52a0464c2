"""The frame of every dialog."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from lithoscope.errors import InputError
from lithoscope_ui.widgets.controls import column, label, stack


class Dialog(QDialog):
    """OK calls ``apply``. If that refuses, the dialog stays open and says why."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.complaint = label(style="complaint", wrap=True)
        buttons = QDialogButtonBox.StandardButton
        self._answers = QDialogButtonBox(buttons.Ok | buttons.Cancel)
        self._answers.accepted.connect(self.accept)
        self._answers.rejected.connect(self.reject)
        self.ok = self._answers.button(buttons.Ok)

    def fill(self, *parts: QWidget | None) -> None:
        stack(self, column(*parts, self.complaint, self._answers, margin=10))
        self.ok.setDefault(True)

    def apply(self) -> None:
        """Act on what was entered, or raise ``InputError``."""

    def accept(self) -> None:
        self.setFocus()  # A cell that is being typed in gives up its text.
        try:
            self.apply()
        except InputError as error:
            self.complaint.setText(str(error))
        else:
            super().accept()
