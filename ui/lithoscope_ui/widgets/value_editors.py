"""Controls for one value of a study file.

Each has ``put``, ``entered``, which is None while it is empty, and ``changed``, which tells only of the user's change.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
)

from lithoscope.study.settings import Source
from lithoscope_ui.model import keys
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import (
    Chooser,
    ignore_wheel,
    row,
)


@dataclass(frozen=True)
class Key:
    """What is to be edited. A ``default`` of None is left to the study."""

    session: Session
    name: str
    kind: Any
    help: str = ""
    default: Any = None
    required: bool = False

    @classmethod
    def of(cls, session: Session, section: type[BaseModel], name: str) -> "Key":
        field = section.model_fields[name]
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        return cls(session, name, keys.declared(field), keys.help_of(field), default, field.is_required())

    def names(self, *, of_table: bool = False) -> list[str]:
        return keys.names_for(self.name, self.session.document, self.session.live, of_table=of_table)


class PathEdit(QLineEdit):
    """A file or an address. ``with_button`` is what goes in a form."""

    def __init__(self, name: Callable[[str], str] = str, *, folder: bool = False) -> None:
        super().__init__()
        self._name, self._folder = name, folder
        browse = QToolButton()
        browse.setText("…")
        browse.clicked.connect(self._browse)
        self.with_button = row(self, browse)

    def enter(self, text: str) -> None:
        self.setText(text)
        self.setModified(True)
        self.editingFinished.emit()

    def _browse(self) -> None:
        chosen = (
            QFileDialog.getExistingDirectory(self) if self._folder else QFileDialog.getOpenFileName(self)[0]
        )
        if chosen:
            self.enter(self._name(chosen))


class Text(PathEdit):
    """A number, a word, a path, or a list with commas. A path keeps the answers that were given for its file."""

    changed = Signal()

    def __init__(self, key: Key) -> None:
        super().__init__(key.session.document.reference, folder=key.name == "output")
        self._kinds = keys.alternatives(key.kind)
        self._answers: dict[str, Any] = {}
        paths = Source in self._kinds or self._kinds == [list[Source]]
        self.with_button.findChildren(QToolButton)[0].setVisible(paths)
        simple = isinstance(key.default, int | float | str)
        self.setPlaceholderText(keys.as_text(key.default) if simple else "needed" * key.required)
        self.setMinimumWidth(60)
        self.editingFinished.connect(self._finished)

    def entered(self) -> Any:
        text = self.text().strip()
        return self._answers | {"path": text} if text and self._answers else keys.from_text(text, self._kinds)

    def put(self, value: Any) -> None:
        if not self.isModified():
            self._answers = dict(value) if isinstance(value, Mapping) and "path" in value else {}
            self.setText(keys.as_text(self._answers.get("path", value)))
            self.setCursorPosition(0)

    def _finished(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.changed.emit()


class Choice(Chooser):
    changed = Signal()

    def __init__(self, key: Key) -> None:
        automatic = {None: "Automatic"} if key.default is None and not key.required else {}
        super().__init__({**automatic, **keys.options_of(keys.alternatives(key.kind))})
        self._default = key.default
        self.chosen.connect(self.changed)

    def entered(self) -> Any:
        return self.key

    def put(self, value: Any) -> None:
        self.show_key(self._default if value is None else value)


class Name(QComboBox):
    """One of the study's names, or any other."""

    changed = Signal()

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.addItems(list(names))
        ignore_wheel(self)

    def entered(self) -> Any:
        return self.currentText().strip() or None

    def put(self, value: Any) -> None:
        self.setEditText(keys.as_text(value))


class Ticks(QPushButton):
    """Any number of options, chosen from a menu. They keep the order in which they were ticked."""

    changed = Signal()

    def __init__(self, key: Key, options: Mapping[Any, str]) -> None:
        super().__init__(autoDefault=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMenu(QMenu(self))
        self._default = key.default
        self.options: dict[Any, Any] = {}
        self._ticked: list[Any] = []
        for option, title in options.items():
            self._offer(option, title)

    def entered(self) -> Any:
        return None if self._ticked == (self._default or []) else list(self._ticked)

    def put(self, value: Any) -> None:
        value = self._default if value is None else value
        self._ticked = list(value) if isinstance(value, list | tuple) else []
        for option in self._ticked:
            if option not in self.options:
                self._offer(option, str(option))
        for option, action in self.options.items():
            action.setChecked(option in self._ticked)
        self.setText(", ".join(self.options[option].text() for option in self._ticked) or "None")

    def _offer(self, option: Any, title: str) -> None:
        action = self.options[option] = self.menu().addAction(title.replace("&", "&&"))
        action.setCheckable(True)
        action.triggered.connect(lambda: self._toggle(option))

    def _toggle(self, option: Any) -> None:
        others = [each for each in self._ticked if each != option]
        self.put(others if option in self._ticked else [*others, option])
        self.changed.emit()
