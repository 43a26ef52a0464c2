"""The chapter on what lies away from the wells: each compartment's fluids, the proportions, and the unfamiliar."""

from functools import partial
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.data.compartments import Compartments
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.plan import Plan
from lithoscope.data.volume import read_window
from lithoscope.data.windows import cut, widened
from lithoscope.inversion.low_frequency import covered_window
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.maps import node_maps
from lithoscope.statistics.facies.model import FaciesModel, on_mean_trend
from lithoscope.statistics.facies.validation import FittedFacies, pooled
from lithoscope.study.context import Study
from lithoscope.study.maps import write_map
from lithoscope.study.report import Chapter
from lithoscope.study.steps.facies.report import zone_names

_MAPPED_TRACES = 10_000
_STRANGE = 1.25
"""A trace is unlike the wells if it lies so many times farther from the facies than any well does."""
_MANY_STRANGE = 0.05


def report_away(study: Study, classified: FittedFacies) -> None:
    chapter = study.report.chapter("Away from the wells", 62)
    if classified.model.priors.charges:
        _report_fluids(study, classified.model, chapter)
    study.afterwards(
        partial(_report_volumes, study, classified, chapter, _distance_at_wells(study, classified))
    )


def _report_fluids(study: Study, model: FaciesModel, chapter: Chapter) -> None:
    names = (model.priors.compartments or Compartments.whole()).names
    rows: list[dict[str, Any]] = [
        {
            "compartment": name,
            "zone": zone_names(model)[charge.zone],
            "facies": [model.names[k] for k in charge.facies[:-1]],
            "wells": charge.wells[number],
            "bayes_factor": np.exp(np.clip(charge.evidence[number], -20, 20)),
            "chance": charge.chance[number],
            "contact_ms": charge.contacts[number] * 1e3,
        }
        for charge in model.priors.charges
        for number, name in enumerate(names)
    ]
    study.report.results["facies"]["charges"] = rows
    chapter.text(
        "The fluids of each compartment rest on its own wells and its own seismic. The seismic's evidence is the "
        "factor by which it changes the odds of a charge. The contact is the base of the hydrocarbon if there is "
        "any, with the range that holds it with a chance of 80%."
    )
    chapter.table(
        [
            "Compartment",
            "Zone",
            "Facies",
            "Wells",
            "Evidence of the seismic",
            "Chance of charge",
            "Contact (ms)",
        ],
        [
            [
                *(row["compartment"], row["zone"], ", ".join(row["facies"]), row["wells"]),
                *(_odds(row["bayes_factor"]), f"{row['chance']:.0%}"),
                "{1:.0f} ({0:.0f} to {2:.0f})".format(*row["contact_ms"])
                if row["chance"] > 0.2 and np.isfinite(row["contact_ms"]).all()
                else "",
            ]
            for row in rows
        ],
    )
    undrilled: dict[str, float] = {}
    for row in (row for row in rows if not row["wells"] and len(names) > 1):
        undrilled[row["compartment"]] = max(row["chance"], undrilled.get(row["compartment"], 0))
    if undrilled:
        chances = ", ".join(f"{chance:.0%} in {name}" for name, chance in undrilled.items())
        study.report.summary.append(f"Where no well has drilled, the chance of hydrocarbon is {chances}.")


def _odds(factor: float) -> str:
    size = max(factor, 1 / factor)
    odds = "over 1000" if size > 1000 else f"{size:.0f}" if size > 9 else f"{size:.1f}"
    return f"{odds} to 1 {'for' if factor > 1 else 'against'}"


def _report_volumes(study: Study, classified: FittedFacies, chapter: Chapter, usual: float) -> None:
    model, geometry = classified.model, study.like.geometry
    nodes = Nodes.over(geometry, _MAPPED_TRACES)
    parts = [
        _mapped(study, classified, rows) for rows in np.array_split(nodes.live, -(-len(nodes.live) // 500))
    ]
    distance, error, *shares = np.hstack(parts)
    strange = (
        float(np.mean(distance[np.isfinite(distance)] > _STRANGE * usual))
        if np.isfinite(distance).any()
        else 0.0
    )
    means = np.ma.masked_invalid(shares).mean(axis=1).filled(np.nan)
    study.report.results["facies"] |= {
        "unlike_wells_share": strange,
        "survey_proportions": dict(zip(model.names, means, strict=True)),
    }
    write_map(
        study.written.destination.file("unlike_wells.csv"),
        geometry.with_traces(geometry.inline[nodes.live], geometry.crossline[nodes.live]),
        {"distance_over_that_at_wells": distance / usual, "relative_std_of_ai": error},
    )
    logged = np.bincount(pooled(classified, "labels"), minlength=len(model.names))
    chapter.text(
        "Wells are drilled where the rock is best, so the survey's proportions may differ from theirs."
    )
    chapter.table(
        ["Share of the target zone", *model.names],
        [
            [where, *(f"{share:.0%}" for share in each)]
            for where, each in (("In the wells", logged / logged.sum()), ("Over the survey", means))
        ],
    )
    words = f"At {strange:.0%} of the traces the target zone has AI and Vp/Vs beyond those at the wells."
    maps = {
        "Unlike the wells": (distance / usual, "Distance from the facies", 2.0),
        "Uncertainty of AI": (
            100 * error,
            "Standard deviation (%)",
            130 * float(np.nanmax(error, initial=0.01)),
        ),
    }
    chapter.figure(
        partial(node_maps, Plan.of(geometry), nodes, maps, classified.inversion.model.background.positions),
        f"{words} The left map gives the distance from the nearest facies over the greatest at the wells, "
        f"and unlike means over {_STRANGE:g}. Circles are wells.",
    )
    if strange > _MANY_STRANGE:
        study.report.warn(
            f"{words} That may be a thicker bed, an undrilled rock or fluid, or noise. The facies are extrapolated "
            "there: see unlike_wells.csv.",
            gravity=Gravity.SERIOUS,
            advice="Before you site a well, look for its place on the map in 'Away from the wells'.",
        )


def _distance_at_wells(study: Study, classified: FittedFacies) -> float:
    """The greatest in the target zone of their traces, which may lie outside the extent of the volumes."""
    tied = classified.inversion.tied
    rows = np.unique(np.concatenate([site.rows[site.rows >= 0] for site in tied.sites]))
    lines = tied.stacks.geometry.inline[rows], tied.stacks.geometry.crossline[rows]
    ai, vpvs = study.pipeline.compute(rows, ["ai", "vpvs"]).values()
    return float(_distances(classified, ai, vpvs, lines, tied.stacks.axis)[0].filled(0).max(initial=1.0))


def _distances(
    classified: FittedFacies, ai: Array, vpvs: Array, lines: tuple[Array, Array], axis: TimeAxis
) -> tuple[np.ma.MaskedArray, Array]:
    """From the nearest facies, masked outside the target zone, and the flattened times."""
    model = classified.model
    flattened = model.priors.structure.flatten(lines[0][:, None], lines[1][:, None], axis.times)
    ln_values = on_mean_trend(model, ai * IMPEDANCE_TO_SI, vpvs, lines, flattened)
    zones = np.concatenate([well.zones[well.known & well.target] for well in classified.wells.values()])
    outside = ~np.isin(model.priors.structure.zone(flattened), zones) | np.isnan(ln_values[0])
    return np.ma.masked_array(model.distance(ln_values), outside), flattened


def _mapped(study: Study, classified: FittedFacies, rows: Array) -> Array:
    """Of the target zone at each trace: its greatest distance from the facies, AI's error, and each facies' share."""
    geometry, inversion = study.like.geometry, classified.inversion.model
    lines = geometry.inline[rows], geometry.crossline[rows]
    window = widened(covered_window(inversion.background, study.like.axis, *lines), 1, study.like.axis.count)
    ai, vpvs, *chances = (
        read_window(study.volume(name), rows, window)
        for name in ("ai", "vpvs", *(f"probability_{name}" for name in classified.model.names))
    )
    ai[ai == study.undefined] = np.nan
    distance, flattened = _distances(classified, ai, vpvs, lines, cut(study.like.axis, window))
    means = [
        np.ma.masked_array(each, distance.mask).mean(axis=1)
        for each in (inversion.local_std(0, flattened, *lines), *chances)
    ]
    return np.ma.stack([distance.max(axis=1), *means]).filled(np.nan)
