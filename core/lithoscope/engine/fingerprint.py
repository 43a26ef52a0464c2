"""Digests of all that a result follows from, which say whether an earlier run's work may be used."""

import dataclasses
import functools
import hashlib
import inspect
import os
import sys
import types
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import lithoscope
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.volume import Volume
from lithoscope.engine.extent import Part
from lithoscope.engine.pipeline import OperationCall, Pipeline
from lithoscope.formats.destination import Label
from lithoscope.operations.registry import find

_LIBRARIES = ("numpy", "scipy", "numba", "matplotlib", "scikit-learn")
_FROM_USE = ("geometry", "is_presumed", "_reading", "_kept")


class _Opaque(Exception):
    """There is no telling whether this value is what it was in another process."""


def fingerprint(pipeline: Pipeline, labels: Sequence[Label | str], undefined: float) -> dict[str, str]:
    """A digest by the name of each part. A part that cannot be digested equals that of no other run."""
    steps = pipeline.loaded_steps()
    stored = [(x.name, x.bits, x.copy_of) if isinstance(x, Label) else x for x in labels]
    parts = {
        "inputs": pipeline.sources,
        "settings": [steps, stored, undefined, _extent(pipeline)],
        "software": [software(), _code(steps)],
    }
    return {name: digest(part) or os.urandom(32).hex() for name, part in parts.items()}


def recipes(pipeline: Pipeline, labels: Sequence[Label], like: Volume, undefined: float) -> list[str | None]:
    """For each written volume, the digest of all that it follows from."""
    calls = {id(step): digest([pipeline.loaded_steps([step]), _code([step])]) for step, _ in pipeline.steps}

    def recipe(label: Label) -> str | None:
        sources, steps = pipeline.ingredients(label.name)
        made = [calls[id(step)] for step in steps]
        whole = [software(), sources, made, _extent(pipeline), label.name, label.bits, like, undefined]
        return digest(whole) if all(made) else None

    return list(map(recipe, labels))


def _extent(pipeline: Pipeline) -> object:
    return pipeline.like.extent if isinstance(pipeline.like, Part) else None


def _code(steps: Sequence[OperationCall]) -> list[bytes]:
    """An operation may come from another package."""
    files = [Path(inspect.getfile(find(step.operation).prepare)) for step in steps]
    return [path.read_bytes() for path in files if path.is_file()]


@functools.cache
def software() -> str:
    """A digest of our own source, and of the versions of Python and of the libraries that compute and draw."""
    from importlib.metadata import PackageNotFoundError, version

    total = hashlib.sha256(repr((lithoscope.__version__, sys.version)).encode())
    for path in sorted(Path(lithoscope.__file__).parent.rglob("*.py")):
        total.update(path.read_bytes())
    for name in _LIBRARIES:
        try:
            total.update(version(name).encode())
        except PackageNotFoundError:
            continue
    return total.hexdigest()


def stamp(path: Path) -> tuple[int, int] | None:
    """A file's size and the time of its last change."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def digest(value: Any, seismic: list[object] | None = None) -> str | None:
    """None if a value cannot be told from another. The volumes and stacks met in it are added to ``seismic``."""
    total = hashlib.sha256()
    try:
        for part in _parts(value, [] if seismic is None else seismic):
            total.update(len(part).to_bytes(8))
            total.update(part)
    except (_Opaque, RecursionError):
        return None
    return total.hexdigest()


def _parts(value: Any, seismic: list[object]) -> Iterator[bytes]:
    """A value as bytes that are the same in every process, which those of a pickle are not."""
    yield type(value).__qualname__.encode()
    if isinstance(value, Volume | AngleStacks):
        seismic.append(value)
    if isinstance(value, np.ma.MaskedArray):
        yield np.ma.getmaskarray(value).tobytes()
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic | range):
        yield repr(value).encode()
        if extra := getattr(value, "__dict__", None):  # As a facies has, beside its name.
            yield from _parts(sorted(extra.items()), seismic)
    elif isinstance(value, np.ndarray) and value.dtype.kind != "O":
        yield from (repr((value.dtype.str, value.shape)).encode(), value.tobytes())
    elif isinstance(value, Path):  # The time of the inode's last change shows an edit that hides its date.
        yield repr((value.resolve(), stamp(value), value.exists() and value.stat().st_ctime_ns)).encode()
    else:
        members = _members(value)
        yield str(len(members)).encode()
        for member in members:
            yield from _parts(member, seismic)


def _members(value: Any) -> Sequence[Any]:
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset) and all(isinstance(each, str) for each in value):
        return sorted(value)
    if isinstance(value, np.ndarray):  # Of names, as a rule few and each many times.
        distinct = {id(each): each for each in value.flat}
        digests = {key: digest(each) or os.urandom(16) for key, each in distinct.items()}
        return [value.shape, repr([digests[id(each)] for each in value.flat])]
    if isinstance(value, slice):
        return [value.start, value.stop, value.step]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__self__, value.__func__]
    if isinstance(value, types.FunctionType | type) and "<" not in value.__qualname__:
        return [value.__module__, value.__qualname__]
    if not type(value).__module__.startswith(("lithoscope.", "lithoscope_")) and not dataclasses.is_dataclass(
        value
    ):
        raise _Opaque
    return _own_members(value)


def _own_members(value: Any) -> Sequence[Any]:
    if isinstance(value, Pipeline):
        return [value.sources, value.loaded_steps(), _extent(value)]
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if (isinstance(value, Volume) and value.path is None) or not hasattr(value, "__dict__"):
        raise _Opaque
    members: list[Any] = [(name, member) for name, member in vars(value).items() if _defines(value, name)]
    if isinstance(value, Volume):  # Its traces follow from its file, but a study may restate its map.
        members += [getattr(value.geometry, key) for key in ("transform", "map_unit", "datum", "bends")]
    return [*members, getattr(value, "model_fields_set", None)]


def _defines(value: Any, name: str) -> bool:
    """Whether an attribute says what an object is, and does not just follow from the others or from its use."""
    return (
        not isinstance(getattr(type(value), name, None), functools.cached_property) and name not in _FROM_USE
    )
