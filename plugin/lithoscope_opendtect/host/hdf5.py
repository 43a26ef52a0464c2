"""Wells stored as HDF5, which is the host's default from version 8. ``odbind`` gives their logs only resampled."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope_opendtect.host import records
from lithoscope_opendtect.host.records import StoredLog, StoredWell


def read_well(file: Path) -> StoredWell:
    with _opened(file, "r") as store:
        metres = records.metres_in(_keys(store))
        x, y, below_sea = np.asarray(store["Track/Coordinates"], dtype=float).T
        md = _numbers(store["Track/MDs"])
        markers, model = store.get("Markers", {}), store.get("Time-Depth Models/0", {})
        names = [_text(name) for name in markers.get("Names", ())]
        depths = _numbers(markers["MDs"]) * metres if names else ()
        return StoredWell(
            [_log(group) for group in _log_groups(store)],
            np.array([md * metres, below_sea * metres, x, y]),
            {name: float(depth) for name, depth in zip(names, depths, strict=False) if np.isfinite(depth)},
            records.time_depth(_numbers(model["MDs"]) * metres, _numbers(model["TWTs"]), str(file))
            if len(model.get("MDs", ()))
            else None,
        )


def add_logs(file: Path, logs: Sequence[StoredLog]) -> None:
    """Put each log in the place of the one of its name, or else after the last."""
    with _opened(file, "r+") as store:
        for log in logs:
            names = [_keys(group).get("Name") for group in _log_groups(store)]
            place = f"Logs/{(names.index(log.name) if log.name in names else len(names)) + 1}"
            store.pop(place, None)
            group = store.create_group(place)
            for name, numbers in (("MDs", log.depth), ("Values", records.marked(log.values))):
                # The host resizes these when it saves the well.
                group.create_dataset(name, data=np.asarray(numbers, dtype=float), maxshape=(None,))
            for keys in (*log.header(), {"Deleted": "No"}):
                group.attrs.update({key: value.encode() for key, value in keys.items()})


@contextmanager
def _opened(file: Path, mode: str) -> Iterator[Any]:
    try:
        import h5py
    except ImportError:
        raise InputError(f"{file} is HDF5. To read it, run: pip install 'lithoscope[opendtect]'") from None
    try:
        with h5py.File(file, mode, locking=False) as store:
            yield store
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{file} cannot be used as a well ({error}). Check that OpendTect displays it."
        ) from None


def _log_groups(store: Any) -> Iterator[Any]:
    """As the host counts them: up to the first that is missing or deleted."""
    for number in itertools.count(1):
        group = store.get(f"Logs/{number}")
        if group is None or _keys(group).get("Deleted", "").startswith("Y"):
            return
        yield group


def _log(group: Any) -> StoredLog:
    keys = _keys(group)
    return StoredLog.of(keys, _numbers(group["MDs"]), _numbers(group["Values"]))


def _keys(group: Any) -> dict[str, str]:
    return {key: _text(value) for key, value in group.attrs.items()}


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _numbers(dataset: Any) -> Array:
    return records.unmarked(np.ravel(dataset))
