"""Machine code on disk, in the place of Numba's own cache.

That one fails where it finds no folder to write to, misses a change to a kernel in another file, and loads
the whole compiler before it looks. This one leans on private parts of Numba, so whatever goes wrong in it
only means that a kernel is compiled again.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import types
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np

from lithoscope import compiled
from lithoscope.compiled.folder import cache_folder


class MachineCode:
    """One file for each type of arguments and of processor. It starts with a digest of source and content.

    Whatever else Numba asks of a cache goes to its own ``empty`` one.
    """

    def __init__(self, function: Callable[..., Any], empty: Any) -> None:
        self._function, self._empty = function, empty

    def __getattr__(self, name: str) -> Any:
        return getattr(self._empty, name)

    def load_overload(self, *arguments: Any, **_: Any) -> Any:
        with contextlib.suppress(Exception):
            from numba.core.compiler import CompileResult
            from numba.core.runtime.nrt import rtsys

            sig, target_context = arguments
            stored = self._path(sig, target_context.codegen()).read_bytes()
            digest, content = stored[:32], stored[32:]
            if digest == self._digest(content):
                rtsys.initialize(target_context)
                if b"hashsecret" in content:  # The only symbols that the compiler's own modules define.
                    target_context.refresh()
                return CompileResult._rebuild(target_context, *pickle.loads(content))
        return None

    def save_overload(self, *arguments: Any, **_: Any) -> None:
        with contextlib.suppress(Exception):
            from numba.core.serialize import dumps

            sig, cres = arguments
            if cres.library.has_dynamic_globals:
                return
            path, content = self._path(sig, cres.codegen), dumps(cres._reduce())
            staged = path.with_suffix(f".{os.getpid()}")
            try:
                staged.touch(mode=0o600)
                staged.write_bytes(self._digest(content) + content)
                staged.replace(path)
            finally:
                staged.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path:
        function, folder = self._function, cache_folder()
        if folder is None:
            raise FileNotFoundError
        captured = [_constant(cell.cell_contents) for cell in function.__closure__ or ()]
        key = (
            function.__code__.co_filename,
            function.__qualname__,
            captured,
            signature,
            codegen.magic_tuple(),
        )
        return folder / f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.kernel"

    def _digest(self, content: bytes) -> bytes:
        return hashlib.sha256(self._source + content).digest()

    @cached_property
    def _source(self) -> bytes:
        """All that the machine code follows from."""
        tools = (sys.version, numba.__version__, np.__version__, sorted(compiled._FAST_MATH))
        switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
        return repr((tools, switches, list(_ingredients(self._function, set())))).encode()


def _ingredients(function: Any, seen: set[Any]) -> Iterator[object]:
    """A function's code, the constants that it takes from outside, and the same for the kernels it calls."""
    seen.add(function)
    codes = list(_codes(function.__code__))
    names = [name for code in codes for name in code.co_names]
    yield names
    yield [(code.co_code, code.co_argcount, [_constant(each) for each in code.co_consts]) for code in codes]
    outside = [function.__globals__.get(name) for name in names]
    outside += [function.__defaults__, *(cell.cell_contents for cell in function.__closure__ or ())]
    modules = [each for each in outside if isinstance(each, types.ModuleType) and each is not np]
    for value in (*outside, *(getattr(module, name, None) for module in modules for name in names)):
        inner = getattr(value, "py_func", None)
        if inner is None:
            yield _constant(value)
        elif inner not in seen:
            yield from _ingredients(inner, seen)


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, types.CodeType):
            yield from _codes(each)


def _constant(value: Any) -> object:
    """A value that Numba would freeze into the code, in a form that is the same in every process."""
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, tuple):
        return [_constant(each) for each in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, int | float | complex | str | np.generic):
        return repr(value)
    return getattr(value, "__name__", None)
