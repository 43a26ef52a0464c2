"""Array types and conversions that every layer shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

# Saved models are read by their annotations, and from NumPy 2.5 its NDArray hides the class behind an alias.
Array: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[Any]]

__all__ = ["Array", "ArrayLike", "floats", "runs"]


def floats(*values: ArrayLike) -> tuple[Array, ...]:
    """Each argument as an array of doubles."""
    return tuple(np.asarray(value, dtype=float) for value in values)


def runs(mask: Array) -> list[slice]:
    """The unbroken stretches where a one-dimensional mask is true."""
    edges = np.flatnonzero(np.diff(mask.astype(np.int8), prepend=0, append=0))
    return [slice(int(start), int(stop)) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
