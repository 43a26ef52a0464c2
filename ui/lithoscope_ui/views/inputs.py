"""One input of the study: how it was read, and the keys that correct that."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from lithoscope.data import Logs
from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import ROLES
from lithoscope.study.registry import study_tables
from lithoscope.study.settings import StackSettings, StudySettings, WellSettings
from lithoscope_ui.model.attributes import title_of
from lithoscope_ui.model.readings import WHOLE_TABLES, Reading, log_rows, read_input
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import Chooser, Table, column, fields, heading, note, stack
from lithoscope_ui.widgets.settings import SettingsForm
from lithoscope_ui.widgets.value_editors import PathEdit

Place = tuple[str, Any]
"""A group of inputs, and the number or name of one."""


class InputPanel(QWidget):
    def __init__(self, session: Session, place: Place | None) -> None:
        super().__init__()
        self.session, self.place = session, place
        self.facts, self.logs, self.notes = Table(), Table(), note()
        self.logs.verticalHeader().setDefaultSectionSize(Chooser().sizeHint().height() + 2)
        self.choosers: dict[tuple[str, str], Chooser] = {}
        self._read: object = None
        self.form = self._form()
        reading = [heading("How it was read"), self.notes, self.facts, self.logs] if place else []
        stack(self, column(*reading, heading("Settings" if place else "Study"), self.form, None, margin=10))
        self._show(Reading())
        session.edited.connect(self._reread)
        session.reloaded.connect(self._forget)
        self._reread()

    def _form(self) -> QWidget:
        if self.place is None:
            return SettingsForm(
                self.session,
                StudySettings,
                (),
                ["title", "output", "undefined", "map_unit", "seismic_datum_m", "report_units"],
            )
        group, key = self.place
        if group == "horizons":
            return self._horizon_form(key)
        if group in WHOLE_TABLES:
            return SettingsForm(self.session, study_tables()[group], (group,))
        kind = StackSettings if group == "stacks" else WellSettings
        keys = [name for name in kind.model_fields if name not in ("curves", "units", "edits")]
        return SettingsForm(self.session, kind, self.place, sorted(keys, key=lambda name: name != "angle"))

    def _horizon_form(self, key: str) -> QWidget:
        session = self.session
        name, path = QLineEdit(key), PathEdit(session.document.reference)
        source = session.document.get(("horizons", key))
        answers = dict(source) if isinstance(source, Mapping) else {}
        path.setText(str(answers.get("path", source)))

        def entry() -> object:
            return answers | {"path": path.text()} if answers else path.text()

        def rename() -> None:
            new = name.text().strip()
            name.setText(key)
            if new and new != key:
                if new in session.document.table("horizons"):
                    raise InputError(f"There is a horizon '{new}' already. Choose another name.")
                session.edit("Rename a horizon", {("horizons", key): None, ("horizons", new): entry()})

        name.editingFinished.connect(rename)
        path.editingFinished.connect(lambda: session.edit("Set a horizon", {("horizons", key): entry()}))
        return fields(("Name", name), ("Path", path.with_button))

    def retire(self) -> None:
        """Stop following the study, and go."""
        self.session.tasks.cancel(InputPanel)
        self.place = None
        self.deleteLater()

    def _forget(self) -> None:
        self._read = None

    def _reread(self) -> None:
        document = self.session.document
        if self.place is None:
            return
        table = document.get(self.place[:1] if self.place[0] in WHOLE_TABLES else self.place)
        if table in (None, self._read):
            return
        self._read, place, study = table, self.place, document.location
        self.session.tasks.start(
            InputPanel, "Reading the input", lambda job: read_input(*place, table, study), self._show
        )

    def _show(self, reading: Reading) -> None:
        self.facts.fill(["", ""], reading.facts)
        self.notes.setText("\n\n".join(filter(None, [reading.error, *reading.notes])))
        self.notes.setVisible(bool(self.notes.text()))
        # After a wrong choice of log or unit the table stays, so that the choice can be taken back.
        if reading.logs or not self.choosers:
            self.logs.fill(
                ["Log", "Curve", "Read as", "Median"], self._rows(reading.logs) if reading.logs else []
            )

    def _rows(self, logs: Logs) -> list[list[object]]:
        mnemonics = {
            curve.mnemonic: curve.mnemonic for name, curve in logs.curves.items() if name not in ROLES
        }
        return [
            [
                title_of(role),
                self._chooser("curves", role, mnemonic, mnemonics),
                self._chooser("units", role, unit, {each.name: each.name for each in ROLES[role].units}),
                median,
            ]
            for role, (mnemonic, unit, median) in log_rows(logs).items()
        ]

    def _chooser(self, table: str, role: str, found: str, options: Mapping[str, str]) -> Chooser:
        assert self.place
        keys = (*self.place, table, role)
        given = self.session.document.get(keys)
        chooser = self.choosers[table, role] = Chooser({None: "Automatic" if given else found, **options}, 7)
        chooser.show_key(given)
        chooser.chosen.connect(lambda: self.session.edit(f"Set the {role} log", {keys: chooser.key}))
        return chooser
