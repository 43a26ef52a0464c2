"""What a study's last run worked out, so that the next need not.

A result is filed under a digest of the function, of the content of its arguments, and of the software. So it is
used only where working it out again would give the same. Results are pickled, and a pickle is code, so they are
kept in the user's private cache and never beside the results, which others may be sent.
"""

import hashlib
import io
import os
import pickle
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from lithoscope.compiled.folder import cache_folder
from lithoscope.engine.fingerprint import digest, software
from lithoscope.formats.sources import is_address

P = ParamSpec("P")
T = TypeVar("T")

_MOST_STUDIES, _MOST_BYTES = 100, 1_000_000_000


class Memory:
    """The memory of one output folder. Without a ``folder`` it keeps nothing, and if ``afresh`` it recalls nothing."""

    def __init__(self, folder: Path | None = None, *, afresh: bool = False) -> None:
        self._folder, self._afresh = folder, afresh
        self._used: set[str] = set()

    @classmethod
    def of(cls, output: str, *, afresh: bool) -> "Memory":
        place = output if is_address(output) else os.path.realpath(output)
        name, cache = hashlib.sha256(os.fsencode(place)).hexdigest()[:24], cache_folder()
        return cls(cache and cache / "studies" / name, afresh=afresh)

    def call(self, function: Callable[P, T], *args: P.args, **keywords: P.kwargs) -> T:
        """The result of a function that changes nothing, and reads nothing but its arguments."""
        shared: list[object] = [*args, *keywords.values()]
        key = self._folder and digest([software(), function, args, keywords], shared)
        if key and (known := self.recall(key, shared)) is not None:
            return known
        result = function(*args, **keywords)
        if key:
            self.keep(key, result, shared)
        return result

    def recall(self, key: str, shared: Sequence[object] = ()) -> Any:
        """What was kept under a key, or None. Where it held one of the ``shared`` objects, it holds today's."""
        if not self._folder or self._afresh:
            return None
        try:
            stored = (self._folder / key).read_bytes()
            if hashlib.sha256(stored[32:]).digest() != stored[:32]:
                return None
            result = _Unpickler(io.BytesIO(stored[32:]), shared).load()
        except (OSError, pickle.UnpicklingError):
            return None
        self._used.add(key)
        return result

    def keep(self, key: str, result: object, shared: Sequence[object] = ()) -> None:
        """A result that cannot be kept is only worked out again."""
        if not self._folder:
            return
        with suppress(OSError, pickle.PicklingError, TypeError, AttributeError):
            _Pickler(content := io.BytesIO(), shared).dump(result)
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / key).write_bytes(
                hashlib.sha256(content.getbuffer()).digest() + content.getvalue()
            )
            self._used.add(key)

    def tidy(self) -> None:
        """Forget what this run had no use for, and the studies that were run longest ago."""
        if not self._folder:
            return
        with suppress(OSError):
            for path in self._folder.iterdir():
                if path.name not in self._used:
                    path.unlink()
            os.utime(self._folder)
            size, latest = 0, sorted(self._folder.parent.iterdir(), key=lambda each: -each.stat().st_mtime)
            for number, folder in enumerate(latest):
                size += sum(path.stat().st_size for path in folder.iterdir())
                if number >= _MOST_STUDIES or (number and size > _MOST_BYTES):
                    shutil.rmtree(folder)


NO_MEMORY = Memory()


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, shared: Sequence[object]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        plain = (type(None), str, int, float, tuple)
        self._numbers = {id(each): k for k, each in enumerate(shared) if not isinstance(each, plain)}

    def persistent_id(self, value: object) -> int | None:
        return self._numbers.get(id(value))


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, shared: Sequence[object]) -> None:
        super().__init__(file)
        self._shared = shared

    def persistent_load(self, number: int) -> object:
        return self._shared[number]
