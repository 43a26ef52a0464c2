"""Reads and checks a study file."""

import os
import tomllib
import typing
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from lithoscope.data.horizon import Horizon, Picks
from lithoscope.data.well import Well
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.sources import is_address
from lithoscope.formats.text import read_text
from lithoscope.study.registry import is_optional, study_tables
from lithoscope.study.settings import Section, StudySettings
from lithoscope.study.tables.site import sharing_site

LARGEST_FILE = 4 << 20

S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class StudyFile:
    """``sections`` holds the settings of each step that is to run, in running order."""

    path: Path
    settings: StudySettings
    sections: dict[str, Section]

    @property
    def title(self) -> str:
        return self.settings.title or self.path.resolve().parent.name

    def dumped(self) -> dict[str, Any]:
        """Every setting, defaults included."""
        return self.settings.model_dump() | {key: part.model_dump() for key, part in self.sections.items()}

    def input_paths(self) -> list[Path]:
        """The files that the study reads."""
        return [source for source in self.inputs() if isinstance(source, Path)]

    def inputs(self) -> list[str | Path]:
        """The files and the addresses that the study reads, which its results must not replace."""

        def texts(value: Any) -> Iterable[str]:
            if isinstance(value, dict | list | tuple):
                items = value.values() if isinstance(value, dict) else value
                return (text for item in items for text in texts(item))
            return [value] if isinstance(value, str) and "\0" not in value else []

        named = list(texts(self.dumped()))
        return [self.path, *map(Path, filter(os.path.isfile, named)), *filter(is_address, named)]


def read_study(path: str | Path) -> StudyFile:
    try:
        document = tomllib.loads(read_text(path, LARGEST_FILE))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = (
            " Write a Windows path with / or in single quotes."
            if "\\" in str(error) or "hex" in str(error)
            else ""
        )
        raise InputError(f"{path} is not valid TOML: {error}.{hint}") from None
    return parse_study(document, Path(path))


def parse_study(document: Mapping[str, Any], path: Path) -> StudyFile:
    """Check the content of the study file at ``path``, which need not exist yet."""
    steps = study_tables()
    tables = _in_own_case(_as_tables(document), StudySettings, also=tuple(steps))
    if isinstance(tables.get("version"), int) and tables["version"] > 1:
        raise InputError(f"{path} has format version {tables['version']}, which needs a newer Lithoscope.")
    settings = _checked(StudySettings, {k: v for k, v in tables.items() if k not in steps}, path, ())
    sections = {
        key: _checked(kind, _in_own_case(tables.get(key, {}), kind), path, (key,))
        for key, kind in steps.items()
        if key in tables or not is_optional(key)
    }
    return StudyFile(path, settings, sharing_site(sections))


def _as_tables(document: Mapping[str, Any]) -> dict[str, Any]:
    """The short forms that Python may give, as the tables of a study file."""
    tables = dict(document)
    stacks, wells, horizons = (tables.get(key) for key in ("stacks", "wells", "horizons"))
    if isinstance(stacks, Mapping) and not any(isinstance(key, str) for key in stacks):
        tables["stacks"] = [{"path": volume, "angle": angle} for angle, volume in stacks.items()]
    if isinstance(wells, list | tuple):
        tables["wells"] = [{"name": w.name, "logs": w} if isinstance(w, Well) else w for w in wells]
    if isinstance(horizons, list | tuple) and all(isinstance(each, Horizon | Picks) for each in horizons):
        tables["horizons"] = {each.name: each for each in horizons}
        if len(tables["horizons"]) < len(horizons):
            raise InputError("Two horizons have the same name. Rename one.")
    return tables


def _checked(kind: type[S], table: Any, path: Path, place: tuple[str, ...]) -> S:
    try:
        return kind.model_validate(table, context={"folder": path.parent})
    except ValidationError as failure:
        errors = failure.errors()
    error = next((each for each in errors if each["type"] == "extra_forbidden"), errors[0])
    *outer, key = (*place, *error["loc"]) or ("",)
    where = " ".join(f"number {part + 1}" if isinstance(part, int) else f"[{part}]" for part in outer)
    where = f" in {where}" if where else ""
    if error["type"] == "extra_forbidden":
        section: type[BaseModel] = kind
        for part in error["loc"][:-1]:
            field = section.model_fields.get(str(part))
            section = (field and _section_in(field.annotation)) or section
        known = [*section.model_fields, *(() if outer else study_tables())]
        raise InputError(f"{path}: unknown key '{key}'{where}. {suggestion(str(key), known)}")
    if error["type"] == "missing":
        raise InputError(f"{path}: the key '{key}' is missing{where}.")
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
    subject = f"number {key + 1}{where}: " if isinstance(key, int) else f"'{key}'{where}: " if key else ""
    raise InputError(f"{path}: {subject}{cause}.")


def _section_in(annotation: Any) -> type[BaseModel] | None:
    """The kind of table that a field holds, alone or in a list or a mapping."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, typing.get_args(annotation))), None)


def _in_own_case(table: Any, kind: type[BaseModel], also: tuple[str, ...] = ()) -> Any:
    """A table with our keys in lower case, however they were typed. Users' own names stay as they are."""
    if isinstance(table, list):
        return [_in_own_case(item, kind) for item in table]
    if not isinstance(table, dict):
        return table
    result = {}
    for key, value in table.items():
        ours = (
            isinstance(key, str) and key.lower() in (*kind.model_fields, *also) and key.lower() not in table
        )
        name = key.lower() if ours else key
        field = kind.model_fields.get(name)
        inner = (
            _section_in(field.annotation)
            if field and typing.get_origin(field.annotation) is not dict
            else None
        )
        result[name] = _in_own_case(value, inner) if inner else value
    return result
