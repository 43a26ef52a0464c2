"""The keys of any step of the study."""

from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from lithoscope.study.registry import is_optional, study_tables
from lithoscope_ui.model.attributes import title_of
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, column, empty, heading, note, row, stack
from lithoscope_ui.widgets.settings import SettingsForm


class StepsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.step, self.included = Chooser(width=16), QCheckBox("Run this step")
        self.step.offer({key: title_of(key) for key in study_tables()}, ["inversion"])
        self._holder = QVBoxLayout(holder := QWidget())
        self._holder.setContentsMargins(0, 0, 0, 0)
        hint = note("An empty field takes its default. Point at a field to read about it.")
        stack(self, column(heading("Steps"), row(self.step, self.included, None), hint, holder))
        self.step.chosen.connect(self._show_step)
        self.included.clicked.connect(self._include)
        session.edited.connect(self._show_inclusion)
        self._show_step()

    def _show_step(self) -> None:
        empty(self._holder)
        self.form = SettingsForm(self.session, study_tables()[self.step.key], (self.step.key,))
        self._holder.addWidget(self.form)
        self._show_inclusion()

    def _show_inclusion(self) -> None:
        optional = is_optional(self.step.key)
        self.included.setEnabled(optional)
        self.included.setChecked(not optional or self.session.document.get([self.step.key]) is not None)
        self.form.setEnabled(self.included.isChecked())

    def _include(self, included: bool) -> None:
        verb = "Add" if included else "Remove"
        self.session.edit(f"{verb} a step", {(self.step.key,): {} if included else None})
