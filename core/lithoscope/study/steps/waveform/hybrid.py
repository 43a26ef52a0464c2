"""Corrects the linear inversion between the places whose waveforms were inverted, and tests that at the wells."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.engine.pipeline import OperationCall
from lithoscope.inversion import FittedInversion
from lithoscope.inversion.fitting import inverted_along
from lithoscope.inversion.hybrid import Anchors, Correction
from lithoscope.plots.properties import Picture
from lithoscope.properties import Zone
from lithoscope.study.context import Study
from lithoscope.study.report import Chapter
from lithoscope.study.views import View

_WORDS = {"ai": "AI", "vpvs": "Vp/Vs"}


def add_hybrid(
    study: Study, chapter: Chapter, fitted: FittedInversion, zone: Zone,
    found: Mapping[tuple[int, int], tuple[Array, Array]],
) -> None:  # fmt: skip
    """``found`` has, by inline and crossline, times and the waveform less the linear ``[2, time]`` in logarithms."""
    structure, interval, lines = study.structure, study.like.axis.interval, np.array(list(found), dtype=float)
    layers = [
        structure.flatten(at[0], at[1], times) for at, (times, _) in zip(lines, found.values(), strict=True)
    ]
    first, last = min(each[0] for each in layers), max(each[-1] for each in layers)
    axis = TimeAxis(first - interval, interval / 4, round(4 * (last - first) / interval) + 9)
    results = study.report.results["hybrid"] = {}
    for k, (name, word) in enumerate(_WORDS.items()):
        rows = [
            np.interp(axis.times, at, each[k], 0, 0)
            for at, (_, each) in zip(layers, found.values(), strict=True)
        ]
        anchors = Anchors.fit(structure, axis, np.nan_to_num(rows), lines, study.like.geometry.line_spacing)
        study.add_source(f"{name}_correction", Correction(anchors, study.like))
        results[name] = {"share": anchors.share, "range_m": anchors.length, "skill": anchors.skill}
        words = f"The other places predict {anchors.skill:.0%} of each place's correction to {word}."
        if errors := _at_wells(fitted, zone, anchors, k):
            results[name] |= dict(zip(("error", "linear_error"), errors, strict=True))
            score = (
                f"At the {'blind ' * bool(fitted.blind)}wells the hybrid inversion misses {word} by {errors[0]:.1%}, "
                f"and the linear one by {errors[1]:.1%}."
            )
            study.report.summary.append(score)
            if errors[0] > 1.02 * errors[1]:
                study.report.warn(f"{score} Prefer {name} to hybrid_{name}.")
        chapter.text(words)
    study.add(OperationCall("_hybrid", [*_WORDS, *(f"{name}_correction" for name in _WORDS)]))
    study.afterwards(partial(_draw, study, chapter, zone))


def _at_wells(fitted: FittedInversion, zone: Zone, anchors: Anchors, k: int) -> tuple[float, float] | None:
    """The RMS errors of the hybrid and of the linear inversion, in the logarithm of the ``k``-th property."""
    misses = []
    for site in fitted.tied.sites:
        well = site.traces
        linear = (
            inverted_along(fitted.tied, site, fitted.blind.get(site.name, fitted.model))[k]
            - well.properties[k]
        )
        correction = np.diagonal(anchors.at(well.inline, well.crossline, well.axis.times))
        inside = well.window & zone.holds(well.axis, well.inline, well.crossline) & (well.has_shear | (not k))
        misses.append(np.array([linear + correction, linear])[:, inside & np.isfinite(linear)])
    if not (pooled := np.hstack(misses)).size:
        return None
    hybrid, linear = np.sqrt(np.mean(pooled**2, axis=1)).tolist()
    return hybrid, linear


def _draw(study: Study, chapter: Chapter, zone: Zone) -> None:
    pictures = [
        Picture("Linear Vp/Vs", "property", volume="vpvs"),
        Picture("Hybrid Vp/Vs", "property", volume="hybrid_vpvs"),
    ]
    figure, inline = View(study, zone, ["hybrid_ai"]).section(pictures)
    chapter.figure(
        figure, f"{inline}, before and after the places' corrections are carried along the layers."
    )
