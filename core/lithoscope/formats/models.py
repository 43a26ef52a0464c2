"""Saved models: dataclasses as versioned JSON. Reading one builds only the types that its class declares.

A model's class names its ``KIND`` and its format ``VERSION``. A version that only adds fields gives them
defaults that change nothing. Any other gains a static ``upgrade(content, version)``, which rewrites the content of
one version as that of the next. Each
member of a union of dataclasses has a ``KIND`` too, which tells them apart in the file.
"""

import base64
import dataclasses
import json
import math
import types
import typing
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from lithoscope import __version__
from lithoscope.errors import InputError
from lithoscope.formats.staging import whole_file
from lithoscope.formats.text import read_text

LARGEST_FILE = 64 << 20
MOST_VALUES = 20_000_000

_LISTED = 64
_TYPES = ("bool", "int8", "int16", "int32", "int64", "uint8", "float32", "float64", "complex128")

Model = TypeVar("Model")


def write_model(path: str | Path, model: Any) -> None:
    """Save a model, whole or not at all.

    Parameters
    ----------
    path : str or Path
        The file.
    model : object
        Any model that a study saves.
    """
    document = {
        "lithoscope_model": model.KIND,
        "version": model.VERSION,
        "written_by": __version__,
        "content": _encoded(model),
    }
    with whole_file(path) as staged:
        staged.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


def read_model(path: str | Path, kind: type[Model]) -> Model:
    """Load a model of the class ``kind``, from this or any earlier version of its format.

    Parameters
    ----------
    path : str or Path
        The file.
    kind : type[Model]
        The class of the model.

    Returns
    -------
    Model
        An instance of it.
    """
    declared: Any = kind
    try:
        document = json.loads(read_text(path, LARGEST_FILE))
        found, version, content = (document[key] for key in ("lithoscope_model", "version", "content"))
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(
            f"{path} is not a Lithoscope model. A study saves them in its models folder."
        ) from None
    if found != declared.KIND:
        raise InputError(f"{path} holds a model of the kind '{found}', where '{declared.KIND}' is needed.")
    if type(version) is not int or not 1 <= version <= declared.VERSION:
        raise InputError(f"{path} has format version {version}, which needs a newer Lithoscope.")
    try:
        for old in range(version, declared.VERSION):
            content = declared.upgrade(content, old) if hasattr(declared, "upgrade") else content
        return _decoded(content, kind, [MOST_VALUES])
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        zlib.error,
    ) as error:
        raise InputError(f"{path} is damaged ({str(error)[:200]}). Run its study again.") from None


def _encoded(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {field.name: _encoded(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {"@": value.KIND, **fields} if hasattr(value, "KIND") else fields
    if isinstance(value, np.ndarray):
        array = {"type": value.dtype.name, "shape": list(value.shape)}
        if value.size <= _LISTED and value.dtype.kind != "c" and np.isfinite(value).all():
            return {**array, "values": value.ravel().tolist()}
        packed = zlib.compress(value.astype(value.dtype.newbyteorder("<")).tobytes(), 1)
        return {**array, "packed": base64.b64encode(packed).decode()}
    if isinstance(value, Mapping):
        return {str(key): _encoded(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_encoded(item) for item in value]
    if isinstance(value, np.generic):
        return _encoded(value.item())
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _decoded(value: Any, hint: Any, budget: list[int]) -> Any:
    origin, arguments = typing.get_origin(hint) or hint, typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return _decoded(value, _member(value, arguments), budget)
    if dataclasses.is_dataclass(origin):
        hints = typing.get_type_hints(origin)
        fields = {name: _decoded(item, hints[name], budget) for name, item in value.items() if name != "@"}
        return typing.cast(Any, origin)(**fields)
    if origin is np.ndarray:
        return _array(value, budget)
    if origin in (tuple, list):
        each = [arguments[0]] * len(value) if origin is list or arguments[-1] is ... else arguments
        return origin(_decoded(item, kind, budget) for item, kind in zip(value, each, strict=True))
    if origin in (dict, Mapping):
        return {arguments[0](key): _decoded(item, arguments[1], budget) for key, item in value.items()}
    if origin is float and (type(value) in (int, float) or value in ("nan", "inf", "-inf")):
        return float(value)
    if type(value) is origin or (origin is typing.Literal and value in arguments):
        return value
    raise ValueError(f"{value!r:.40} is not of the expected type")


def _member(value: Any, options: tuple[Any, ...]) -> Any:
    """Which type of a union a value is."""
    if value is None and type(None) in options:
        return type(None)
    others = [option for option in options if option is not type(None)]
    if len(others) == 1:
        return others[0]
    if not isinstance(value, dict):
        return type(value) if type(value) in others else float
    return {getattr(option, "KIND", None): option for option in others}[value.get("@")]


def _array(value: Any, budget: list[int]) -> Any:
    shape = [int(length) for length in value["shape"]]
    budget[0] -= math.prod(shape)
    if value["type"] not in _TYPES or min(shape, default=0) < 0 or budget[0] < 0:
        raise ValueError(f"an array is of an unknown type, or past the limit of {MOST_VALUES:,} values")
    kind = np.dtype(value["type"])
    if "values" in value:
        return np.array(value["values"], dtype=kind).reshape(shape)
    raw = zlib.decompressobj().decompress(
        base64.b64decode(value["packed"]), math.prod(shape) * kind.itemsize + 1
    )
    return np.frombuffer(raw, kind.newbyteorder("<")).astype(kind).reshape(shape)
