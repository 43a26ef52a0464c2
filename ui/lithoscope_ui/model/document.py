"""The study file as it is being edited. Its comments and layout survive, and each edit can be undone."""

import os
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from lithoscope.errors import InputError
from lithoscope.formats.sources import is_address
from lithoscope.formats.staging import whole_file
from lithoscope.formats.text import read_text

Keys = Sequence[str | int]
"""The way to a value, as ``("wells", 0, "name")``."""

Place = tuple[str | int, ...]
Changes = dict[Place, Any]
"""Values to set, by their keys. None removes one."""

_NEW = 'version = 1\noutput = "out"\n'
_LARGEST = 4 << 20
_NEVER_PATHS = {"name", "title", "facies", "well", "curve", "output"}


class Document:
    """The text of a study file. ``path`` is None until a new one is saved."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path and path.absolute()
        self.text = self._saved = _read(path) if path else _NEW
        self._content = _parsed(self.text, str(path)).unwrap()
        self._undo: list[tuple[str, str]] = []
        self._redo: list[tuple[str, str]] = []

    @property
    def location(self) -> Path:
        """The file to which paths are relative, whether or not it exists."""
        return self.path or Path("study.toml").absolute()

    @property
    def content(self) -> Mapping[str, Any]:
        return self._content

    @property
    def modified(self) -> bool:
        return self.text != self._saved

    @property
    def changed_on_disk(self) -> bool:
        """Whether another program has changed the file since it was read or saved."""
        return self.path is not None and self.path.is_file() and _read(self.path) != self._saved

    @property
    def next_undo(self) -> str | None:
        return self._undo[-1][0] if self._undo else None

    @property
    def next_redo(self) -> str | None:
        return self._redo[-1][0] if self._redo else None

    def get(self, keys: Keys, default: Any = None) -> Any:
        value: Any = self._content
        for key in keys:
            try:
                value = value[_spelling(value, key)]
            except (KeyError, IndexError, TypeError):
                return default
        return value

    def tables(self, *keys: str | int) -> list[dict[str, Any]]:
        """A list of tables, which is empty where the file has anything else."""
        value = self.get(keys)
        return value if isinstance(value, list) and all(isinstance(each, dict) for each in value) else []

    def table(self, *keys: str | int) -> dict[str, Any]:
        value = self.get(keys)
        return value if isinstance(value, dict) else {}

    def set(self, label: str, changes: Mapping[tuple[str | int, ...], Any]) -> None:
        """Set values as one step of undo. None removes one, and the index past a list's end appends."""
        with self._editing(label) as document:
            for keys, value in changes.items():
                if value is not None or self.get(keys) is not None:
                    _assign(document, keys, value)

    def replace_text(self, text: str, label: str = "Edit the study file") -> None:
        if text != self.text:
            before = self.text
            self._adopt(text)
            self._undo.append((label, before))
            self._redo.clear()

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def reference(self, source: str) -> str:
        """A file or an address as the study should name it: relative where it lies near the study."""
        return source if is_address(source) or not self.path else _relative(Path(source), self.path.parent)

    def save(self, path: Path | None = None) -> None:
        """Write the file. In another folder, its paths are rewritten to name the same inputs."""
        target = (path or self.location).absolute()
        old, new = self.location.parent, target.parent
        moved = old != new or not self.path
        text = _rebased(self.text, old, new) if moved else self.text
        with whole_file(target.resolve()) as staged:
            staged.write_text(text, encoding="utf-8")
        for history in (self._undo, self._redo) if moved else ():
            history[:] = [(label, _rebased(earlier, old, new)) for label, earlier in history]
        self._adopt(text)
        self.path, self._saved = target, text

    @contextmanager
    def _editing(self, label: str) -> Iterator[tomlkit.TOMLDocument]:
        document = tomlkit.parse(self.text)
        yield document
        self.replace_text(tomlkit.dumps(document), label)

    def _step(self, source: list[tuple[str, str]], target: list[tuple[str, str]]) -> None:
        if source:
            label, text = source.pop()
            target.append((label, self.text))
            self._adopt(text)

    def _adopt(self, text: str) -> None:
        self._content, self.text = _parsed(text, "The study file").unwrap(), text


def _read(path: Path) -> str:
    return read_text(path, _LARGEST).replace("\r\n", "\n")


def _parsed(text: str, name: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except (TOMLKitError, RecursionError) as error:
        raise InputError(f"{name} is not valid TOML: {error}.") from None


def _spelling(table: Any, key: str | int) -> str | int:
    """The key as the file spells it, which may be in any letter case."""
    if isinstance(key, int) or not isinstance(table, Mapping) or key in table:
        return key
    return next((each for each in table if each.lower() == key), key)


def _assign(table: Any, keys: Keys, value: Any) -> None:
    key = _spelling(table, keys[0])
    present = key < len(table) if isinstance(key, int) else key in table
    if len(keys) > 1 and present:
        _assign(table[key], keys[1:], value)
        if value is None and isinstance(keys[1], int) and not len(table[key]):
            del table[key]
        return
    for inner in reversed(keys[1:]):
        value = [value] if isinstance(inner, int) else {inner: value}
    if value is None:
        del table[key]
    elif isinstance(key, int) and not present:
        table.append(_item(value, table))
    elif not present or table[key] != value:
        table[key] = _item(value, table)


def _item(value: Any, parent: Any) -> Any:
    """A value in the form that its place calls for. A table within a list of tables stays on one line."""
    if isinstance(value, dict) and isinstance(parent, InlineTable | Array):
        inline = tomlkit.inline_table()
        inline.update({key: _item(inner, inline) for key, inner in value.items()})
        return inline
    if isinstance(value, dict) and isinstance(parent, AoT):
        table = tomlkit.table()
        table.update({key: _item(inner, tomlkit.inline_table()) for key, inner in value.items()})
        return table.add(tomlkit.nl())
    if isinstance(value, list) and value and isinstance(value[0], dict):
        items = tomlkit.array() if isinstance(parent, InlineTable | Array) else tomlkit.aot()
        for inner in value:
            items.append(_item(inner, items))
        return items
    return value


def _relative(file: Path, folder: Path) -> str:
    file = file.absolute()
    if not file.is_relative_to(folder.parent):
        return file.as_posix()
    return Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve())).as_posix()


def _rebased(text: str, old: Path, new: Path) -> str:
    def visit(container: Any) -> None:
        for key in list(container) if isinstance(container, MutableMapping) else range(len(container)):
            value = container[key]
            if isinstance(value, MutableMapping | list):
                visit(value)
            elif (
                isinstance(value, str)
                and str(key).lower() not in _NEVER_PATHS
                and (name := renamed(value)) != value
            ):
                container[key] = name

    def renamed(source: str) -> str:
        """``FILE#NAME`` keeps its name, and text that names no file stays as it is."""
        for end in (len(source), *(k for k, letter in enumerate(source) if letter == "#")):
            file = old / source[:end].replace("\\", "/")
            if os.path.isfile(file):  # noqa: PTH113 - unlike Path's, it accepts any text.
                return _relative(file.parent.resolve() / file.name, new) + source[end:]
        return source

    document = tomlkit.parse(text)
    visit(document)
    return tomlkit.dumps(document)
