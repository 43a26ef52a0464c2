"""The keys of a study file in words, and their values as people type them."""

import types
import typing
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import tomlkit
from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo
from tomlkit.exceptions import TOMLKitError

from lithoscope.errors import InputError
from lithoscope.study.settings import Source
from lithoscope.study.tables.labels import Legend
from lithoscope_ui.model.attributes import title_of
from lithoscope_ui.model.document import Document
from lithoscope_ui.model.live import LiveStudy

_UNITS = {
    "ms": "ms", "m": "m", "hz": "Hz", "mpa": "MPa", "gpa": "GPa", "c": "°C", "deg": "°", "ppm": "ppm",
    "g_cm3": "g/cm³", "gcc": "g/cm³", "m_s": "m/s",
}  # fmt: skip
_CAPTIONS = {"facies": "Facies", "api": "API gravity"}
_NAMED_BY = {
    "facies": (
        "facies",
        "source",
        "caps",
        "background",
        "groups",
        "priors",
        "lithology",
        "fluid",
        "fluid_order",
    ),
    "wells": ("well", "wells", "keep_wells"),
    "horizons": ("top", "base", "below", "horizon", "markers_m"),
    "logs": ("curve", "above", "below", "logs"),
}
"""The keys that hold names of each kind."""


def caption(key: str) -> str:
    """A key in words, with the unit that it names."""
    key = "angle_deg" if key == "angle" else key
    for suffix in sorted(_UNITS, key=len, reverse=True):
        if key.endswith(f"_{suffix}"):
            return f"{title_of(key.removesuffix(f'_{suffix}'))} [{_UNITS[suffix]}]"
    return _CAPTIONS.get(key) or title_of(key)


def help_of(field: FieldInfo) -> str:
    return " ".join((field.description or "").replace("`", "").split())


def alternatives(annotation: Any) -> list[Any]:
    """The types that a key may hold, apart from None, without their constraints."""
    origin = typing.get_origin(annotation)
    if origin is Annotated and annotation != Source:
        return alternatives(typing.get_args(annotation)[0])
    if origin in (typing.Union, types.UnionType):
        return [kind for each in typing.get_args(annotation) for kind in alternatives(each)]
    return [] if annotation is type(None) else [annotation]


def declared(field: FieldInfo) -> Any:
    """A key's type with its constraints."""
    return Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation


def is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def options_of(kinds: Sequence[Any]) -> Mapping[Any, str]:
    if list(kinds) == [bool]:
        return {True: "Yes", False: "No"}
    if all(typing.get_origin(kind) is Literal for kind in kinds):
        return {option: str(option).replace("_", " ") for kind in kinds for option in typing.get_args(kind)}
    return {}


def names_for(key: str, document: Document, live: LiveStudy | None, *, of_table: bool = False) -> list[str]:
    """The study's own names that a key is likely to hold, or that a table of that key is likely to have."""
    legend, wells = live and live.get(Legend), live.wells if live else ()
    known = {
        "facies": list(legend.names.values() if legend else document.table("facies", "names").values()),
        "wells": [well.name for well in wells],
        "horizons": [] if of_table and key == "below" else list(document.table("horizons")),
        "logs": list(dict.fromkeys(name for well in wells for name in well.logs.curves)),
    }
    if of_table and key == "groups":
        return []
    return next(
        (
            [str(name) for name in known[kind]]
            for kind, keys in _NAMED_BY.items()
            if key in keys and known[kind]
        ),
        [],
    )


def check(key: str, kind: Any, value: Any) -> None:
    """Refuse a value that a key cannot hold, in the words of its form."""
    try:
        TypeAdapter(kind).validate_python(value, context={"folder": Path()})
    except ValidationError as failure:
        error = failure.errors()[0]
    else:
        return
    parts = [f"row {part + 1}" if isinstance(part, int) else caption(part) for part in error["loc"]]
    subject = ", ".join([caption(key), *parts])
    if error["type"] == "missing":
        raise InputError(f"{subject} is needed.")
    if error["msg"].startswith("Input "):
        raise InputError(
            f"{subject} cannot be {as_text(error['input'])}: it {error['msg'].removeprefix('Input ')}."
        )
    raise InputError(f"{subject}: {error['msg'].removeprefix('Value error, ')}.")


def as_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        return f"{value:.12g}"
    holder = tomlkit.array()
    holder.append(value)
    text = holder.as_string()[1:-1]
    return (
        text[1:-1]
        if isinstance(value, list) and not any(isinstance(each, list | dict) for each in value)
        else text
    )


def from_text(text: str, kinds: Sequence[Any]) -> Any:
    """What was typed: a TOML value if it is one, a number as people write it, a list with commas, or else text."""
    if not text or all(kind in (str, Source) for kind in kinds):
        return text or None
    try:
        value = tomlkit.parse(f"value = {text}").unwrap()["value"]
    except TOMLKitError:
        try:
            value = float(text)
        except ValueError:
            value = text
    if isinstance(value, list) or not all(typing.get_origin(kind) in (list, tuple) for kind in kinds):
        return value
    return [from_text(part.strip(), alternatives(typing.get_args(kinds[0])[0])) for part in text.split(",")]


def in_brief(value: Any) -> str:
    """A list or a table, for the button that edits it."""
    if isinstance(value, Mapping):
        return str(value["path"]) if "path" in value else ", ".join(map(str, value))
    if isinstance(value, list):
        return f"{len(value)} row{'s' * (len(value) != 1)}"
    return as_text(value)
