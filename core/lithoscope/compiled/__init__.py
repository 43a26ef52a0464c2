"""The one way to compile a hot loop."""

import functools
import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

# NaN is our undefined value, so no licence may assume that there is none. That rules out "nsz" too: with
# "reassoc" it turns the x - x of Numba's isfinite into zero, whatever x is.
_FAST_MATH = {"arcp", "contract", "afn", "reassoc"}
_PREPARING = threading.RLock()

FEW_TRACES = 64
"""So many go through NumPy. A host asks for few at a time, and its first should not wait for Numba to load."""


def kernel(function: Function) -> Function:
    """Compile with Numba at the first call, cached on disk. Until then Numba is not even imported.

    Kernels release the GIL, so the engine's threads run them. They may call one another.
    """
    return cast(Function, Compiled(function))


def strict_kernel(function: Function) -> Function:
    """A ``kernel`` that rounds each operation as NumPy does, for results on which a comparison turns."""
    return cast(Function, Compiled(function, fast_math=False))


class Compiled:
    """A function that is compiled when it is first called, or first met in another kernel."""

    def __init__(self, function: Callable[..., Any], *, fast_math: bool = True) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self._licences = function, _FAST_MATH if fast_math else False
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return (self._dispatcher or self.dispatcher())(*arguments, **keywords)

    def dispatcher(self) -> Any:
        """Numba's own object, which holds the machine code for each type of arguments."""
        with _PREPARING, _collector_paused():
            if self._dispatcher is None:
                import numba

                _teach_numba()
                dispatcher: Any = numba.njit(nogil=True, fastmath=self._licences, error_model="numpy")(
                    self.py_func
                )
                # The cache leans on private parts of Numba. Should they go, each process compiles for itself.
                with suppress(ImportError, AttributeError, TypeError):
                    from lithoscope.compiled.cache import MachineCode

                    dispatcher._cache = MachineCode(self.py_func, dispatcher._cache)
                self._dispatcher = dispatcher
        return self._dispatcher


@functools.cache
def _teach_numba() -> None:
    """Let one kernel call another."""
    import numba
    from numba.extending import typeof_impl

    typeof_impl.register(Compiled)(lambda function, _: numba.typeof(function.dispatcher()))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Importing Numba makes many objects and no garbage. Searching them for some is a fifth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
