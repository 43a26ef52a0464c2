"""A control for any value of a study file, chosen by its type. Lists and tables open in a dialog of such controls."""

import re
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal

from pydantic import BaseModel
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QToolButton,
    QWidget,
)

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.study.tables.rocks import MineralSettings
from lithoscope_ui.model import keys
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import (
    button,
    column,
    configured,
    explain,
    form_layout,
    label,
    note,
    row,
    stack,
)
from lithoscope_ui.widgets.dialog import Dialog
from lithoscope_ui.widgets.value_editors import Choice, Key, Name, Text, Ticks

_CELL_WIDTH = 110
_EXAMPLE = re.compile(r",? as [{\[].*[}\]]")
"""How a value is written in the file, which its form has no need of."""


def editor_for(key: Key, *, nested: bool = False) -> Any:
    kinds = keys.alternatives(key.kind)
    only, origin = kinds[0], typing.get_origin(kinds[0]) if len(kinds) == 1 else None
    inner = keys.alternatives(typing.get_args(only)[0]) if origin is list else []
    if keys.options_of(kinds):
        return Choice(key)
    if inner and (keys.options_of(inner) or (inner == [str] and key.names())):
        return Ticks(key, keys.options_of(inner) or {name: name for name in key.names()})
    rows = inner and (keys.is_section(inner[0]) or typing.get_origin(inner[0]) in (list, tuple))
    if (len(kinds) == 1 and keys.is_section(only)) or origin is dict or (rows and len(inner) == 1):
        return Compound(key)
    if nested and kinds == [str] and key.names():
        return Name(key.names())
    return Text(key)


def placed(editor: Any) -> QWidget:
    """What of an editor goes in a layout."""
    return getattr(editor, "with_button", editor)


class Compound(QPushButton):
    """A list or a table, in brief. It opens the dialog that edits it."""

    changed = Signal()

    def __init__(self, key: Key) -> None:
        super().__init__(autoDefault=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._key = key
        self._value: Any = None
        self.clicked.connect(self._open)

    def entered(self) -> Any:
        return self._value

    def put(self, value: Any) -> None:
        self._value, usual = value, self._key.default
        unset = usual if isinstance(usual, str) else "Default" if usual else "None"
        words = keys.in_brief(value) if value else unset
        self.setText(f"{words}…".replace("&", "&&"))

    def _open(self) -> None:
        self.dialog = ValueDialog(self, self._key, self._value, self._take)
        self.dialog.open()

    def _take(self, value: Any) -> None:
        self.put(value)
        self.changed.emit()


class ValueDialog(Dialog):
    def __init__(self, parent: QWidget, key: Key, value: Any, take: Callable[[Any], None]) -> None:
        super().__init__(parent, keys.caption(key.name))
        self._key, self._take, kind = key, take, keys.alternatives(key.kind)[0]
        self.form: Any
        if kind is MineralSettings:
            self.form = Mineral(key, value or key.default)
        elif keys.is_section(kind):
            self.form = Record(key.session, kind, {"path": value} if isinstance(value, str) else value)
        else:
            self.form = Rows(key, kind, value)
        area = configured(QScrollArea(widgetResizable=True), frameShape=QScrollArea.Shape.NoFrame)
        area.setWidget(column(self.form, None))
        self.fill(note(_EXAMPLE.sub("", key.help)), area)
        self.resize(min(max(self.form.sizeHint().width() + 50, 460), 1100), 380)

    def apply(self) -> None:
        if (value := self.form.entered()) is not None:
            keys.check(self._key.name, self._key.kind, value)
        self._take(value)


class Record(QWidget):
    """The keys of one table."""

    def __init__(self, session: Session, section: type[BaseModel], value: Mapping[str, Any] | None) -> None:
        super().__init__()
        self._fields, layout = _Fields(session, section, value), form_layout(self)
        self.editors = self._fields.editors
        for name, editor in self.editors.items():
            layout.addRow(label(keys.caption(name)), placed(editor))

    def entered(self) -> Any:
        return self._fields.entered()


class _Fields:
    """An editor for each key of a table. A default that was not written stays unwritten."""

    def __init__(self, session: Session, section: type[BaseModel], value: Mapping[str, Any] | None) -> None:
        self._given = {key.lower(): each for key, each in value.items()} if isinstance(value, Mapping) else {}
        self._keys = {name: Key.of(session, section, name) for name in section.model_fields}
        self.editors = {name: editor_for(key, nested=True) for name, key in self._keys.items()}
        for name, editor in self.editors.items():
            editor.put(self._given.get(name))
            explain(editor, self._keys[name].help)

    def entered(self) -> dict[str, Any] | None:
        values = {name: editor.entered() for name, editor in self.editors.items()}
        typed = (value for name, value in values.items() if not isinstance(self.editors[name], Choice))
        if any(key.required for key in self._keys.values()) and all(value is None for value in typed):
            return None
        return {
            name: value
            for name, value in values.items()
            if value is not None and (name in self._given or value != self._keys[name].default)
        } or None


class Rows(QWidget):
    """A list, or a table of named entries, with a row of editors for each. ``cells`` has them by row."""

    def __init__(self, key: Key, kind: Any, value: Any) -> None:
        super().__init__()
        *named, self._item = typing.get_args(kind)
        self._key, self._named = key, named[0] if named else None
        (only, *others), self._grid = keys.alternatives(self._item), QGridLayout(holder := QWidget())
        self._section = only if keys.is_section(only) and not others else None
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._rows: list[tuple[Any, Any]] = []
        self.cells: list[dict[str, Any]] = []
        headings = [keys.caption(name) for name in self._section.model_fields] if self._section else ["Value"]
        for place, words in enumerate(["Name"] * bool(named) + headings):
            self._grid.addWidget(label(words, "heading"), 0, place)
            self._grid.setColumnMinimumWidth(place, _CELL_WIDTH)
            self._grid.setColumnStretch(place, 1)
        self.add = button("Add a row", lambda: self._add(None, None))
        self.add.setAutoDefault(False)
        stack(self, column(holder, row(self.add, None)))
        given = value.items() if isinstance(value, Mapping) else [(None, each) for each in value or ()]
        for name, item in given or [(None, None)]:
            self._add(name, item)

    def entered(self) -> Any:
        rows = [(None if name is None else name.entered(), item.entered()) for name, item in self._rows]
        if self._named is None:
            return [item for _, item in rows if item is not None] or None
        names = [name for name, _ in rows if name is not None]
        for number, (name, item) in enumerate(rows, 1):
            if (name is None) != (item is None) and (
                name is not None or not isinstance(self._rows[0][1], Choice)
            ):
                raise InputError(f"Row {number} needs both a name and a value. Complete it, or remove it.")
            if names.count(name) > 1:
                raise InputError(f"Two rows are named '{name}'. Rename one.")
        return {str(name): item for name, item in rows if name is not None} or None

    def _add(self, name: Any, value: Any) -> None:
        session = self._key.session
        cells: dict[str, Any] = {}
        item: Any
        if self._named is not None:
            options, known = keys.options_of([self._named]), self._key.names(of_table=True)
            cells["key"] = (
                Name(list(options or known)) if options or known else Text(Key(session, "name", str))
            )
            cells["key"].put(name)
        if self._section:
            item = _Fields(session, self._section, {"path": value} if isinstance(value, str) else value)
            cells |= item.editors
        else:
            item = cells["value"] = editor_for(Key(session, self._key.name, self._item, required=True))
            item.put(value)
        entry, line = (cells.get("key"), item), self._grid.rowCount()
        remove = configured(QToolButton(), text="✕", focusPolicy=Qt.FocusPolicy.TabFocus)
        explain(remove, "Remove this row.")
        widgets = [*map(placed, cells.values()), remove]
        for place, widget in enumerate(widgets):
            self._grid.addWidget(widget, line, place)
        self._rows.append(entry)
        self.cells.append(cells)

        def removed() -> None:
            self._rows.remove(entry)
            self.cells.remove(cells)
            for widget in widgets:
                widget.hide()

        remove.clicked.connect(removed)


class Mineral(QTabWidget):
    """Minerals of the table in any mixture, or the user's own moduli."""

    def __init__(self, key: Key, value: Any) -> None:
        super().__init__()
        shares = {value: 1.0} if isinstance(value, str) else value or {}
        own = bool(shares.keys() & MineralSettings.model_fields.keys())
        kind = dict[Literal[tuple(rp.MINERALS)], float]  # type: ignore[misc, valid-type]
        self.mixture = Rows(Key(key.session, "minerals", kind), kind, None if own else shares)
        self.moduli = Record(key.session, MineralSettings, shares if own else None)
        self.addTab(
            column(note("The value is a fraction of the solid."), self.mixture, None, margin=8), "Minerals"
        )
        self.addTab(column(self.moduli, None, margin=8), "Own moduli")
        self.setCurrentIndex(int(own))

    def entered(self) -> Any:
        if self.currentIndex():
            return self.moduli.entered()
        shares = self.mixture.entered()
        return next(iter(shares)) if shares and list(shares.values()) == [1] else shares
