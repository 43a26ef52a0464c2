"""Lines and polygons in a study file."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Discriminator, Tag

from lithoscope.data.geometry import Geometry
from lithoscope.data.outlines import Outline, place_outlines
from lithoscope.formats.outlines import read_outlines
from lithoscope.study.inputs import in_memory
from lithoscope.study.settings import Source


def _form(value: Any) -> str:
    return "corners" if isinstance(value, list | tuple | np.ndarray) else "file"


OutlineSource = Annotated[
    Annotated[list[tuple[float, float]], Tag("corners")] | Annotated[Source, Tag("file")],
    Discriminator(_form),
]
"""A file, or a list of corners by line numbers or by X and Y."""


def load_outlines(name: str, source: OutlineSource, geometry: Geometry) -> list[Outline]:
    """The outlines of one entry, by line numbers."""
    if isinstance(source, list):
        return place_outlines(name, [np.array(source)], geometry)
    given = in_memory(source, Outline)
    return [given] if given else read_outlines(source, geometry)


def load_polygons(sources: Mapping[str, OutlineSource], geometry: Geometry) -> list[Outline]:
    """The polygons of a table of entries, each under the name of its entry."""
    return [
        Outline(name, outline.points)
        for name, source in sources.items()
        for outline in load_outlines(name, source, geometry)
    ]
