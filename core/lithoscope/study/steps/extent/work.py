"""Limits what is computed and written. The whole survey and all its wells still calibrate."""

from lithoscope.engine.extent import Extent, Part, part_of
from lithoscope.errors import InputError
from lithoscope.properties.zone import shifted
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.extent.settings import ExtentSettings
from lithoscope.study.tables.outlines import load_polygons
from lithoscope.study.zones import picked_horizon


@record
class Target:
    """The part of the first stack that the results cover."""

    part: Part


@study_step("extent", ExtentSettings, reads=(Stacks, Horizons), gives=(Target,), optional=True)
def extent(study: Study, settings: ExtentSettings) -> None:
    like, times = study.like, settings.times_ms
    top, base = (name and picked_horizon(study, name) for name in (settings.top, settings.base))
    polygons = load_polygons({"the polygon": settings.polygon} if settings.polygon else {}, like.geometry)
    try:
        limits = Extent(
            settings.inlines,
            settings.crosslines,
            times and (times[0] / 1e3, times[1] / 1e3),
            shifted(top or None, -settings.above_ms / 1e3),
            shifted(base or None, settings.below_ms / 1e3),
            polygons,
        )
        part = part_of(like, limits)
    except InputError as error:
        raise InputError(f"{study.path}, in [extent]: {error}") from None
    if part.rows is None and part.axis == like.axis and not (top or base):
        return
    study.publish(Target(part))
    geometry, axis = part.geometry, part.axis
    study.report.results["extent"] = {
        "inlines": geometry.inlines[[0, -1]],
        "crosslines": geometry.crosslines[[0, -1]],
        "times_ms": [round(axis.start * 1e3, 6), round(axis.end * 1e3, 6)],
        "traces": len(geometry),
    }
    study.report.summary.append(f"The results, with their maps and rock volumes, cover only {part}.")
