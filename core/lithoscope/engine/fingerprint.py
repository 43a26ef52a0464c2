"""Digests of all that the results of a pass follow from, which say whether an interrupted one may go on."""

import dataclasses
import hashlib
import inspect
import os
import types
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope import __version__
from lithoscope.data.volume import Volume
from lithoscope.engine.pipeline import Pipeline
from lithoscope.operations.registry import find


class _Opaque(Exception):
    """There is no telling whether this value is what it was in another process."""


def fingerprint(pipeline: Pipeline, names: Sequence[str], undefined: float) -> dict[str, str]:
    """A digest by the name of each part. A part that cannot be digested equals that of no other run."""
    steps = pipeline.loaded_steps()
    code = [Path(inspect.getfile(find(step.operation).prepare)) for step in steps]
    return {
        "inputs": _digest(pipeline.sources),
        "settings": _digest([steps, list(names), undefined]),
        "software": _digest([__version__, [path.read_bytes() for path in code if path.is_file()]]),
    }


def stamp(path: Path) -> tuple[int, int] | None:
    """A file's size and the time of its last change."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _digest(value: Any) -> str:
    digest = hashlib.sha256()
    try:
        for part in _parts(value):
            digest.update(len(part).to_bytes(8) + part)
    except (_Opaque, RecursionError):
        digest.update(os.urandom(16))
    return digest.hexdigest()


def _parts(value: Any) -> Iterator[bytes]:
    """A value as bytes that are the same in every process, which those of a pickle are not."""
    yield type(value).__qualname__.encode()
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and value.dtype.kind != "O":
        yield from (repr((value.dtype.str, value.shape)).encode(), value.tobytes())
    elif isinstance(value, Path):  # The time of the inode's last change shows an edit that hides its date.
        yield repr((value.resolve(), stamp(value), value.exists() and value.stat().st_ctime_ns)).encode()
    else:
        members = _members(value)
        yield str(len(members)).encode()
        for member in members:
            yield from _parts(member)


def _members(value: Any) -> Sequence[Any]:
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, Volume) and value.path is None:
        raise _Opaque
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, types.MethodType):
        return [value.__self__, value.__func__]
    if isinstance(value, types.FunctionType) and "<" not in value.__qualname__:
        return [value.__module__, value.__qualname__]
    if type(value).__module__.startswith("lithoscope.") and hasattr(value, "__dict__"):
        return [(name, member) for name, member in vars(value).items() if _defines(value, name)]
    raise _Opaque


def _defines(value: Any, name: str) -> bool:
    """Whether an attribute says what an object is, and does not just follow from the others or from its use."""
    derived = isinstance(getattr(type(value), name, None), cached_property)
    return not derived and name not in ("geometry", "is_presumed", "_reading")
