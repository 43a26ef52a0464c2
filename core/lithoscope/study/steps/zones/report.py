"""What each zone is, by the template and by the wells, and where it lies."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.crossplot_zones import zones_crossplot
from lithoscope.plots.properties import Picture
from lithoscope.properties import CrossplotZones, Zone
from lithoscope.study.context import Study
from lithoscope.study.given import impedances
from lithoscope.study.report import Chapter
from lithoscope.study.results import Sites, along
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.views import View
from lithoscope.study.zones import describe, zone_log


def report_zones(study: Study, model: CrossplotZones, zone: Zone, samples: Array) -> None:
    template, found = study.get(rp.Template), model.classify(*samples.T)[0]
    logged = _logged_facies(study, model, zone)
    results: dict[str, dict[str, Any]] = {
        name: {"code": k + 1, "ai": ai / IMPEDANCE_TO_SI, "vpvs": vpvs, "share": np.mean(found == k + 1)}
        | {"logged": logged[k]}
        for k, (name, (ai, vpvs)) in enumerate(zip(model.names, model.centres, strict=True))
    }
    study.report.results["zones"] = results
    chapter = study.report.chapter("Crossplot zones", 51)
    chapter.text(
        "These zones were fitted to the inverted samples alone. A zone is not a rock: read it against the "
        "template and the wells."
    )
    chapter.table(
        ["Code", "Zone", "AI", "Vp/Vs", "Share of the interval", "Logged where the wells cross it"],
        [
            [
                each["code"],
                name,
                f"{each['ai']:.0f}",
                f"{each['vpvs']:.2f}",
                f"{each['share']:.0%}",
                _words(each["logged"]),
            ]
            for name, each in results.items()
        ],
    )
    chapter.figure(
        partial(zones_crossplot, model, samples, template),
        f"Inverted samples {describe(zone)}, and each zone's 95% ellipse. Pale samples are like no zone.",
    )
    study.afterwards(partial(_draw, View(study, zone, ["zone"]), chapter, model))


def _words(shares: dict[str, float]) -> str:
    return ", ".join(f"{name} {share:.0%}" for name, share in shares.items() if share >= 0.1) or "no well"


def _logged_facies(study: Study, model: CrossplotZones, zone: Zone) -> list[dict[str, float]]:
    """For each zone, the share of each facies in the logs where the seismic is in that zone, largest first."""
    rocks, sums = study.get(Rocks), dict[str, Array]()
    for site in study.get(Sites) or ():
        if rocks and (samples := rocks.wells.get(site.name)):
            ai, vpvs = along(site, study.pipeline, *impedances(study))
            members = (
                model.classify(ai * IMPEDANCE_TO_SI, vpvs)[0] == np.arange(1, len(model.names) + 1)[:, None]
            )
            groups = samples.groups
            for name in (str(each) for each in np.unique(groups) if each):
                cells = np.nan_to_num(zone_log(site, zone, 1.0 * (groups == name)))
                sums[name] = sums.get(name, 0) + members @ cells
    totals = sum(sums.values(), np.zeros(len(model.names)))
    return [
        {
            name: float(sums[name][k] / total)
            for name in sorted(sums, key=lambda name: -sums[name][k])
            if total
        }
        for k, total in enumerate(totals)
    ]


def _draw(view: View, chapter: Chapter, model: CrossplotZones) -> None:
    shares = [
        Picture(f"Probability of {name.replace('_', ' ')}", "probability", volume=f"zone_probability_{name}")
        for name in model.names
    ]
    figure, inline = view.section([Picture("Zone", "class", volume="zone", names=model.names), *shares])
    chapter.figure(figure, f"{inline}. Black is like no zone.")
    if view.has_maps:
        maps = [replace(picture, values=view.means(picture.volume)) for picture in shares]
        chapter.figure(view.maps(maps), f"Means {describe(view.zone)}.")
