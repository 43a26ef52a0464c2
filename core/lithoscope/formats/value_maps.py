"""Maps of one attribute, as tables of inline, crossline and value."""

from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Geometry
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.resolver import LINES, Resolver
from lithoscope.formats.tables import read_table


def read_value_map(path: str | Path) -> tuple[Geometry, Array]:
    """The nodes and their values, NaN where null. Headings may give the three columns another order."""
    resolver = Resolver(read_table(path), Choices(), LINES)
    found = [each.values for each in map(resolver.find, LINES) if each]
    columns = np.array([*found, *map(resolver.values, resolver.unused())])
    if len(columns) != 3 or len(found) == 1 or (columns[:2] % 1 != 0).any():
        raise InputError(
            f"{path}: a map needs three columns, of whole inline and crossline numbers and the value. "
            "If they are in another order, add the headings Inline and Crossline."
        )
    lines, values = columns[:2].astype(np.int64), columns[2]
    if np.unique(lines, axis=1).shape[1] < len(values):
        raise InputError(
            f"{path} has two values at one inline and crossline. Export each map to its own file."
        )
    return Geometry(*lines), values
