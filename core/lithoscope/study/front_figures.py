"""What the map and the section of a report's first page share."""

import numpy as np

from lithoscope.data.plan import Plan
from lithoscope.data.traverse import Traverse, is_line, through_wells
from lithoscope.plots.front_page import BaseMap
from lithoscope.study.context import Study
from lithoscope.study.results import Sites
from lithoscope.study.wells_on_lines import well_places

_SECTION_TRACES = 800
_MOST_WELLS = 12


def section_line(study: Study) -> Traverse:
    """The line through the wells that stand within the results."""
    return through_wells(study.like.geometry, list(_wells(study).values())[:_MOST_WELLS], _SECTION_TRACES)


def in_words(line: Traverse) -> str:
    if is_line(line.geometry):
        return "The 2D line"
    return f"Inline {line.inline[0]}" if line.label == "Crossline" else "A line through the wells"


def base_map(study: Study, line: Traverse) -> BaseMap:
    return BaseMap(Plan.of(study.like.geometry), _wells(study), np.array([line.inline, line.crossline]))


def _wells(study: Study) -> dict[str, tuple[float, float]]:
    places = well_places(study.get(Sites) or (), study.structure)
    return {name: place for name, place in places.items() if study.like.geometry.nearest_rows(*place) >= 0}
