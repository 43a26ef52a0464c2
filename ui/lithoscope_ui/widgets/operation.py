"""The form of an operation, derived from its declaration."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.operations.declaration import Operation, Stacks
from lithoscope.operations.parameters import Choice, Flag, ModelFile, Number, Parameter
from lithoscope_ui.model.attributes import title_of
from lithoscope_ui.model.keys import caption
from lithoscope_ui.model.request import Request
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import (
    Chooser,
    button,
    column,
    explain,
    fields,
    heading,
    label,
    note,
    row,
    stack,
)
from lithoscope_ui.widgets.value_editors import PathEdit

_READING = {"inline_byte": int, "crossline_byte": int, "interval_ms": float, "start_ms": float}


class OperationForm(QWidget):
    """It starts with the study's stacks, and with what the study's last run wrote. Paths are from the study."""

    changed = Signal()

    def __init__(self, session: Session, operation: Operation) -> None:
        super().__init__()
        self._session, self.operation = session, operation
        self._results = str(session.document.get(["output"], "out"))
        self.inputs: list[PathEdit] = []
        self.angles: list[QLineEdit] = []
        self.parameters = {each.name: self._editor(each) for each in operation.parameters}
        self.outputs = {
            each.key: self._tick(each.key, each.help, not each.extra) for each in operation.outputs
        }
        self.out = self._path(
            self._results if is_address(self._results) else f"{self._results}/{operation.name}", True
        )
        explain(self.out, "A folder, for SEG-Y, or od://SURVEY.")
        stacks = session.document.tables("stacks") if isinstance(operation.inputs, Stacks) else []
        self.reading = {key: self._line(stacks[0].get(key, "") if stacks else "") for key in _READING}
        for edit in self.reading.values():
            edit.setPlaceholderText("as the files say")
        captions = {
            each.name: caption(each.name) if not getattr(each, "unit", "") else _with_unit(each)
            for each in operation.parameters
        }
        rows = [
            (captions[name], getattr(edit, "with_button", edit)) for name, edit in self.parameters.items()
        ]
        body = column(
            label(operation.title, "title"),
            note("\n\n".join(" ".join(part.split()) for part in operation.help.split("\n\n"))),
            heading("Inputs"),
            self._inputs(),
            *([heading("Parameters"), fields(*rows)] if rows else []),
            heading("Outputs"),
            *self.outputs.values(),
            fields(("Write to", self.out.with_button)),
            heading("Reading the inputs"),
            fields(*((caption(key), edit) for key, edit in self.reading.items())),
            None,
            margin=10,
        )
        stack(self, body)

    def request(self) -> Request:
        """What the form asks for, or an error that says what it lacks."""
        operation = self.operation
        used = [k for k, edit in enumerate(self.inputs) if edit.text().strip()]
        operation.inputs_for(len(used))
        outputs = tuple(key for key, tick in self.outputs.items() if tick.isChecked())
        if not outputs or not self.out.text().strip():
            raise InputError("Choose at least one output, and where to write it.")
        return Request(
            operation,
            tuple(self._located(self.inputs[k]) for k in used),
            tuple(_ANGLE.check(self.angles[k].text()) for k in used if self.angles),
            {each.name: self._value(each) for each in operation.parameters},
            outputs,
            self._located(self.out),
            {
                key: kind(Number(caption(key), "", 0).check(self.reading[key].text()))
                for key, kind in _READING.items()
                if self.reading[key].text().strip()
            },
        )

    def _inputs(self) -> QWidget:
        declared = self.operation.inputs
        if not isinstance(declared, Stacks):
            self.inputs = [self._path(self._written(each.name)) for each in declared]
            for each, edit in zip(declared, self.inputs, strict=True):
                explain(edit, f"{each.help} {each.unit}")
            pairs = zip(declared, self.inputs, strict=True)
            return fields(*((title_of(each.name), edit.with_button) for each, edit in pairs))
        self._stacks = QVBoxLayout(holder := QWidget())
        self._stacks.setContentsMargins(0, 0, 0, 0)
        given = self._session.document.tables("stacks")
        for table in given + [{}] * (declared.minimum - len(given)):
            self._add_stack(table)
        return column(holder, row(button("Add a stack", lambda: self._add_stack({})), None))

    def _add_stack(self, table: Mapping[str, Any]) -> None:
        self.inputs.append(self._path(str(table.get("path", ""))))
        self.angles.append(self._line(table.get("angle", "")))
        self.angles[-1].setFixedWidth(56)
        self._stacks.addWidget(row(self.inputs[-1].with_button, label("Angle [°]"), self.angles[-1]))

    def _written(self, name: str) -> str:
        """Where the study writes a result, if it does."""
        live = self._session.live
        known = live and name in live.state.to_write and not is_address(self._results)
        return f"{self._results}/{name}.sgy" if known else ""

    def _editor(self, parameter: Parameter) -> Any:
        editor: Any
        if isinstance(parameter, Flag):
            editor = self._tick("", "", parameter.default)
        elif isinstance(parameter, Choice):
            editor = Chooser({option: option for option in parameter.options})
            editor.chosen.connect(self.changed)
        elif isinstance(parameter, ModelFile):
            named = [word for word in parameter.help.split() if word.endswith(".json") and parameter.required]
            editor = self._path(f"{self._results}/models/{Path(named[0]).name}" if named else "")
        else:
            editor = self._line(parameter.default)
        bounded = isinstance(parameter, Number) and math.isfinite(parameter.minimum + parameter.maximum)
        limits = f" From {parameter.minimum:g} to {parameter.maximum:g}." if bounded else ""  # type: ignore[union-attr]
        explain(editor, parameter.help + limits)
        return editor

    def _value(self, parameter: Parameter) -> Any:
        editor = self.parameters[parameter.name]
        if isinstance(parameter, ModelFile):
            return self._located(editor) if editor.text().strip() else parameter.check(None)
        if isinstance(parameter, Flag):
            return editor.isChecked()
        return editor.key if isinstance(parameter, Choice) else parameter.check(editor.text())

    def _located(self, edit: QLineEdit) -> str:
        text = edit.text().strip()
        folder = self._session.document.location.parent
        return text if is_address(text) else str(folder / Path(text).expanduser())

    def _path(self, text: str, folder: bool = False) -> PathEdit:
        edit = PathEdit(self._session.document.reference, folder=folder)
        edit.setText(text)
        edit.textChanged.connect(self.changed)
        return edit

    def _line(self, value: Any) -> QLineEdit:
        edit = QLineEdit(f"{value:.12g}" if isinstance(value, float) else str(value))
        edit.textChanged.connect(self.changed)
        return edit

    def _tick(self, name: str, tip: str, checked: bool) -> QCheckBox:
        tick = QCheckBox(title_of(name))
        tick.setChecked(checked)
        explain(tick, tip)
        tick.toggled.connect(self.changed)
        return tick


_ANGLE = Number("The angle of a stack", "", 0, 0, 89.9, "degrees")


def _with_unit(parameter: Any) -> str:
    return f"{caption(parameter.name).split(' [')[0]} [{parameter.unit}]"
