"""Command-line options made from the keys of a study table."""

import typing
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import click
from pydantic import ValidationError
from pydantic.fields import FieldInfo

from lithoscope.errors import InputError
from lithoscope.study.settings import Section
from lithoscope.study.tables.rocks import MineralSettings


@dataclass(frozen=True)
class TableOptions:
    """An option for each plain key of ``kind`` but those in ``without``, named with ``prefix`` in front."""

    kind: type[Section]
    without: Collection[str] = ()
    prefix: str = ""

    def options(self) -> list[click.Parameter]:
        return [
            _option(_flag(self.prefix + key), field, form)
            for key, field in self.kind.model_fields.items()
            if key not in self.without and (form := _form(field.annotation))
        ]

    def taken(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The keys whose options were given."""
        keys = (key for key in self.kind.model_fields if key not in self.without)
        return {key: value for key in keys if (value := options.get(self.prefix + key)) not in (None, ())}

    def table(self, options: Mapping[str, Any], **more: Any) -> Any:
        """The checked table, with ``more`` keys that have no plain option."""
        try:
            return self.kind.model_validate(more | self.taken(options))
        except ValidationError as failure:
            error = failure.errors()[0]
        cause = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
        place = f"{_flag(self.prefix + str(error['loc'][0]))}: " if error["loc"] else ""
        raise InputError(f"{place}{cause.rstrip('.')}.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _option(flag: str, field: FieldInfo, form: Mapping[str, Any]) -> click.Option:
    words = (field.description or "").replace("`", "")
    if form.get("type") is _mineral:
        words = "A mineral's name, or a mixture such as quartz=0.8,feldspar=0.2."
    if isinstance(field.default, str | float | int):
        words += f"  [default: {field.default}]"
    names = f"{flag}/--no-{flag[2:]}" if form.get("is_flag") else flag
    return click.Option([names], default=None, help=words, **form)


def _form(annotation: Any) -> dict[str, Any] | None:
    """How an option takes a value of this type, if it can."""
    origin, members = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated or type(None) in members:
        return _form(members[0])
    if origin is Literal:
        return {"type": click.Choice(members)}
    if origin is tuple and (each := _form(members[0])):
        return each | {"nargs": len(members)}
    if origin is list and members == (float,):
        return {"type": _numbers, "metavar": "A,B,..."}
    forms: dict[Any, dict[str, Any]] = {
        float: {"type": float},
        int: {"type": int},
        str: {"type": str},
        bool: {"is_flag": True},
        MineralSettings: {"type": _mineral, "metavar": "MINERAL"},
    }
    return forms.get(annotation) if origin is None else None


def _numbers(text: str) -> list[float]:
    return [float(word) for word in text.split(",")]


def _mineral(text: str) -> str | dict[str, float]:
    if "=" not in text:
        return text
    return {
        name.strip(): float(share) for name, _, share in (part.partition("=") for part in text.split(","))
    }
