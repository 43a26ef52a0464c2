"""Divides the survey into compartments."""

from functools import partial
from typing import Any

import numpy as np

from lithoscope.data.compartments import Compartments
from lithoscope.data.partition import find_compartments
from lithoscope.data.plan import Plan
from lithoscope.plots.compartments import compartment_map
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.compartments.settings import CompartmentSettings
from lithoscope.study.tables.outlines import load_outlines, load_polygons

_ORIGINS = {"fault": "Faults", "closure": "Its own closure", "region": "The study file", "survey": ""}


@study_step("compartments", CompartmentSettings, reads=(Stacks, Horizons), gives=(Compartments,))
def compartments(study: Study, settings: CompartmentSettings) -> None:
    if not study.has_seismic:
        return
    if not settings.enabled:
        study.publish(Compartments.whole())
        return
    geometry = study.like.geometry
    faults = [
        outline
        for number, source in enumerate(settings.faults, 1)
        for outline in load_outlines(f"fault {number}", source, geometry)
    ]
    found = find_compartments(
        study.structure,
        geometry,
        faults=faults,
        regions=load_polygons(settings.regions, geometry),
        horizon=settings.horizon,
        least_throw=settings.least_throw_ms / 1e3,
        least_closure=settings.least_closure_ms / 1e3,
    )
    study.publish(found)
    shares = np.bincount(found.at(geometry.inline, geometry.crossline), minlength=len(found)) / len(geometry)
    study.report.results["compartments"] = described = {
        name: {
            "origin": found.origins[k],
            "share_of_survey": shares[k],
            "crest_inline": found.crests[k, 0],
            "crest_crossline": found.crests[k, 1],
            "crest_ms": found.crests[k, 2] * 1e3,
            "spill_ms": found.spills[k] * 1e3,
        }
        for k, name in enumerate(found.names)
    }
    if len(found) > 1:
        study.save("compartments", found)
        _chapter(study, settings, found, described)
    elif faults:
        study.report.warn(
            "The faults of [compartments] close off no part of the survey, so it is one compartment. "
            "Extend them to its edge or to each other, or give regions."
        )


def _chapter(
    study: Study, settings: CompartmentSettings, found: Compartments, described: dict[str, Any]
) -> None:
    chapter = study.report.chapter("Compartments", 35)
    chapter.text(
        f"The survey has {len(found)} compartments, and each may have its own fluids. Faults are taken to be "
        "vertical and to seal. To overrule this map, give faults or regions in [compartments]."
    )
    chapter.table(
        ["Compartment", "Set apart by", "Share of the survey", "Crest (ms)", "Spill point (ms)"],
        [
            [name, _ORIGINS[row["origin"]], f"{row['share_of_survey']:.0%}"]
            + [f"{row[key]:.0f}" if np.isfinite(row[key]) else "" for key in ("crest_ms", "spill_ms")]
            for name, row in described.items()
        ],
    )
    horizons = study.structure.horizons
    top = next((each for each in horizons if settings.horizon in (None, each.name)), None)
    chapter.figure(
        partial(compartment_map, found, top, Plan.of(study.like.geometry)),
        "The compartments" + (f", on the two-way time of {top.name}. Triangles are crests." if top else "."),
    )
