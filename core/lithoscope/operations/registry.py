"""Finds operations: ours, and those that other packages name in the entry points ``lithoscope.operations``."""

import importlib
import pkgutil
from functools import cache

from lithoscope.errors import InputError, suggestion
from lithoscope.operations import builtin
from lithoscope.operations.declaration import Operation


@cache
def _builtin() -> dict[str, Operation]:
    modules = (
        importlib.import_module(f"{builtin.__name__}.{m.name}")
        for m in pkgutil.iter_modules(builtin.__path__)
    )
    return {
        item.name: item for module in modules for item in vars(module).values() if isinstance(item, Operation)
    }


@cache
def available() -> dict[str, Operation]:
    """Every operation, by name.

    Returns
    -------
    dict[str, Operation]
        By name.
    """
    from importlib.metadata import entry_points

    added = (entry.load() for entry in entry_points(group="lithoscope.operations"))
    # One whose name starts with an underscore serves a study alone.
    offered = {name: item for name, item in _builtin().items() if not name.startswith("_")}
    return dict(sorted(({item.name: item for item in added} | offered).items()))


def find(name: str) -> Operation:
    """The operation of this name.

    Parameters
    ----------
    name : str
        As the command line and the forms show it.

    Returns
    -------
    Operation
        Its declaration.
    """
    found = _builtin().get(name) or available().get(name)
    if found is None:
        raise InputError(f"There is no operation '{name}'. {suggestion(name, available())}")
    return found
