"""Frozen dataclasses that hold arrays: they print briefly, and results among them draw themselves."""

import dataclasses
import importlib
from collections.abc import Mapping
from typing import Any, TypeVar, dataclass_transform

import numpy as np

T = TypeVar("T")

_LISTED, _LONGEST = 6, 600


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(dataclasses.field,))
def record(cls: type[T]) -> type[T]:
    """Make a frozen dataclass that is compared by identity, and whose ``repr`` takes a few lines at most."""
    if "__repr__" not in vars(cls):
        cls.__repr__ = described  # type: ignore[method-assign]
    return dataclasses.dataclass(frozen=True, eq=False, repr=False)(cls)


def described(item: Any) -> str:
    """A dataclass in a few lines at most."""
    names = [field.name for field in dataclasses.fields(item) if field.repr and field.name[0] != "_"]
    text = ", ".join(f"{name}={brief(getattr(item, name))}" for name in names)
    return f"{type(item).__name__}({text if len(text) <= _LONGEST else text[:_LONGEST] + '...'})"


def brief(value: Any) -> str:
    """A value in a few words: a long array by its shape, and a record by its kind and name."""
    if isinstance(value, np.ndarray | np.generic):
        return brief(value.tolist()) if value.size <= _LISTED else f"<array {value.shape}>"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Mapping):
        keys = [*map(str, list(value)[: 2 * _LISTED]), *["..."] * (len(value) > 2 * _LISTED)]
        return f"{{{', '.join(keys)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(brief, value))}]" if len(value) <= _LISTED else f"<{len(value)} items>"
    if len(text := repr(value)) <= 70:
        return text
    if isinstance(value, str):
        return f"{text[:60]}...{text[-1]}"
    name = getattr(value, "name", None)
    return f"<{type(value).__name__}{f' {name!r}' if isinstance(name, str) else ''}>"


class Plottable:
    """A result with a standard figure. The science never imports Matplotlib, so that is loaded on first use."""

    def plot(self, **options: Any) -> Any:
        """Draw the standard figure of this result.

        Parameters
        ----------
        **options
            For a volume, which ``inline``, ``crossline`` or ``time`` (s) to show. For a template, the
            arguments of ``plots.template_crossplot``.

        Returns
        -------
        matplotlib.figure.Figure
            In field units. A notebook shows it, and ``savefig`` writes it.
        """
        return importlib.import_module("lithoscope.plots.results").plot(self, **options)
