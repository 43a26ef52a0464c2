"""Forms for the tables of a study file, derived from the keys that each declares."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from pydantic import BaseModel
from PySide6.QtWidgets import QWidget

from lithoscope.errors import InputError
from lithoscope_ui.model.attributes import title_of
from lithoscope_ui.model.keys import caption, check
from lithoscope_ui.session import Session
from lithoscope_ui.widgets.controls import explain, form_layout, label
from lithoscope_ui.widgets.editors import editor_for, placed
from lithoscope_ui.widgets.value_editors import Key

_CAPTION_WIDTH = 125


class SettingsForm(QWidget):
    """Edits the table at ``place``. An empty field takes its key out of the file, so that the default holds."""

    def __init__(
        self,
        session: Session,
        kind: type[BaseModel],
        place: tuple[str | int, ...],
        keys: Iterable[str] | None = None,
    ) -> None:
        super().__init__()
        self._session, self._place = session, place
        self.editors: dict[str, Any] = {}
        layout = form_layout(self)
        for name in kind.model_fields if keys is None else keys:
            key, words = Key.of(session, kind, name), label(caption(name))
            words.setMinimumWidth(_CAPTION_WIDTH)
            editor = self.editors[name] = editor_for(key)
            editor.changed.connect(partial(self._set, key))
            for widget in (words, editor):
                explain(widget, key.help)
            layout.addRow(words, placed(editor))
        session.edited.connect(self._load)
        self._load()

    def _load(self) -> None:
        for name, editor in self.editors.items():
            editor.put(self._session.document.get((*self._place, name)))

    def _set(self, key: Key) -> None:
        try:
            if (value := self.editors[key.name].entered()) is not None:
                check(key.name, key.kind, value)
            elif key.required:
                raise InputError(f"{caption(key.name)} is needed, and cannot be left empty.")
            self._session.edit(f"Set {title_of(key.name)}", {(*self._place, key.name): value})
        finally:
            self._load()
