"""Pay, depth and volumes of a study that has not been run, by the same calls as a run makes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import ArrayVolume, Compartments, Geometry
from lithoscope.errors import InputError
from lithoscope.properties.probability import SummedProbability
from lithoscope.prospects import FittedDepth, Location, Prognosis, PrognosisModel, Track, Volumetrics
from lithoscope.study.steps.products.assessment import Assessment
from lithoscope_ui.model.attributes import Attribute
from lithoscope_ui.model.live import LiveStudy
from lithoscope_ui.model.slices import Reader, Traces, grid_positions

Check = Callable[[], None]
_THICKNESSES = {"mean": "expected", "p90": "P90 (low)", "p50": "P50", "p10": "P10 (high)"}


@dataclass(frozen=True, eq=False)
class Appraisal:
    """``maps`` are ``[inline, crossline]`` at those positions, which take one trace in ``sampling``.

    ``volumes`` is a reason if there are none.
    """

    inline: Array
    crossline: Array
    maps: Mapping[str, tuple[Attribute, Array]]
    sampling: float
    volumes: Volumetrics | str
    locations: tuple[Location, ...] = ()


def appraise(live: LiveStudy, reader: Reader, assessment: Assessment | None, check: Check) -> Appraisal:
    pipeline, group = live.target, assessment and assessment.group
    names = [f"probability_{name}" for name in (*group.members, *group.others)] if group else []
    inline, crossline = grid_positions(pipeline, names)
    rows = pipeline.like.geometry.rows(inline, crossline)
    first = np.unique(rows.ravel(), return_index=True)[1]
    nodes = first[rows.ravel()[first] >= 0]
    sampling, structural = (
        len(pipeline.like.geometry) / len(nodes),
        _structural(live, inline, crossline, rows >= 0),
    )
    if not (assessment and group):
        reason = "Volumes need facies, of which one holds oil or gas. Define them in the Facies view."
        return Appraisal(inline, crossline, structural, sampling, reason)
    geometry = pipeline.like.geometry.with_traces(inline.ravel()[nodes], crossline.ravel()[nodes])
    cubes = _volumes(reader.read(pipeline, names, (inline, crossline), check), names, nodes, geometry)
    probability = SummedProbability(cubes[: len(group.members)], cubes[len(group.members) :])
    thickness = assessment.thickness(probability)
    places = geometry.rows(inline, crossline)
    maps = {
        key: (attribute, np.where(places >= 0, getattr(thickness, key)[places], np.nan))
        for key, attribute in _attributes(assessment).items()
    }
    check()
    volumes: Volumetrics | str
    try:
        volumes = assessment.volumes(probability, sampling=sampling)[0]
    except InputError as error:
        volumes = str(error)
    return Appraisal(
        inline, crossline, maps | structural, sampling, volumes, assessment.locations(thickness, geometry)
    )


def prognosis_at(live: LiveStudy, reader: Reader, model: PrognosisModel, lines: tuple[int, int]) -> Prognosis:
    """That of a vertical well, with depths below sea level."""
    pipeline, names = live.target, [f"probability_{name}" for name in model.names]
    geometry = pipeline.like.geometry
    if geometry.rows(*lines) < 0:
        raise InputError(
            f"The results have no trace at inline {lines[0]}, crossline {lines[1]}. Click within the map."
        )
    positions = np.array(lines[:1]), np.array(lines[1:])
    cubes = _volumes(
        reader.read(pipeline, names, positions),
        names,
        np.zeros(1, dtype=int),
        geometry.with_traces(*positions),
    )
    return model.along(Track.planned(geometry, lines=lines), cubes)


def _volumes(traces: Traces, names: list[str], nodes: Array, geometry: Geometry) -> list[ArrayVolume]:
    count = traces.axis.count
    return [
        ArrayVolume(traces.values[name].reshape(-1, count)[nodes], traces.axis, geometry, name)
        for name in names
    ]


def _attributes(assessment: Assessment) -> dict[str, Attribute]:
    name = assessment.group.name.replace("_", " ")
    chance = f"Chance of {assessment.settings.cutoff_m:g} m or more"
    return {
        key: Attribute(key, f"Net {name}, {words}", "m", "thickness") for key, words in _THICKNESSES.items()
    } | {"chance": Attribute("chance", chance, "", "probability")}


def _structural(
    live: LiveStudy, inline: Array, crossline: Array, there: Array
) -> dict[str, tuple[Attribute, Array]]:
    depth, blocks, found = live.get(FittedDepth), live.get(Compartments), []
    for horizon in live.structure.horizons:
        name, where = horizon.name, (inline, crossline, horizon.at(inline, crossline))
        if depth:
            found.append(
                (
                    Attribute(f"depth {name}", f"Depth of {name}", "m TVDSS", "depth"),
                    depth.model.depth(*where),
                )
            )
            found.append(
                (
                    Attribute(f"std {name}", f"Error in depth of {name}", "m, 1σ", "error"),
                    depth.model.std(*where),
                )
            )
        found.append((Attribute(f"time {name}", f"Two-way time of {name}", "ms", "depth"), where[2] * 1e3))
    if blocks:
        attribute = Attribute("compartments", "Compartments", "", "facies", dict(enumerate(blocks.names)))
        found.append((attribute, blocks.at(inline, crossline)))
    return {attribute.name: (attribute, np.where(there, values, np.nan)) for attribute, values in found}
