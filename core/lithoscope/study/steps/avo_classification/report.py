"""How well the interfaces separate, how they fare at the wells, and their maps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import statistics
from lithoscope.arrays import Array
from lithoscope.data import Horizon, Volume
from lithoscope.data.traces import sample_at
from lithoscope.plots.interfaces import interface_crossplot
from lithoscope.plots.properties import Picture
from lithoscope.properties import Interface, InterfaceClassifier, Zone
from lithoscope.study.context import Study
from lithoscope.study.maps import write_map
from lithoscope.study.report import Chapter
from lithoscope.study.results import Sites, along
from lithoscope.study.sampling import sample_rows
from lithoscope.study.steps.avo_classification.settings import InterfaceSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.views import View
from lithoscope.study.zones import avo_on
from lithoscope.ties.sites import Site

KEY = "avo_classification"
AVO = ["intercept", "gradient"]
_THINNEST_BED = 0.008
_TRACES_A_SIDE = 25


def avo_samples(study: Study, zone: Zone, volumes: Sequence[Volume]) -> Array:
    """Intercept and gradient ``[sample, 2]`` of their ``volumes`` within a zone, on traces across the survey."""
    geometry, rows = study.like.geometry, np.setdiff1d(sample_rows(study, _TRACES_A_SIDE)[2], [-1])
    inside = zone.holds(study.like.axis, geometry.inline[rows, None], geometry.crossline[rows, None])
    return np.column_stack([volume.read(rows)[inside] for volume in volumes])


def report_separation(
    study: Study, chapter: Chapter, model: InterfaceClassifier, draws: Mapping[Interface, Array], noise: Array
) -> None:
    """How often each group's own draws, with noise, are put in each group: the best that can be expected."""
    rows = []
    for name in model.names:
        own = np.concatenate([each for interface, each in draws.items() if interface.group == name])
        amplitudes = statistics.with_error(own, noise, seed=1) @ np.linalg.inv(model.calibration).T
        chosen = model.classify(*amplitudes.T)[1].argmax(axis=1)
        rows.append(np.bincount(chosen, minlength=len(model.names)) / len(chosen))
    study.report.results[KEY]["modelled_confusion"] = np.array(rows)
    chapter.table(
        ["Class", "Modelled group", "Prior", *(f"Taken for {name}" for name in model.names)],
        [
            [k + 1, name, *(f"{share:.0%}" for share in (model.priors[k], *rows[k]))]
            for k, name in enumerate(model.names)
        ],
    )


def report_wells(
    study: Study,
    chapter: Chapter,
    settings: InterfaceSettings,
    model: InterfaceClassifier,
    horizon: Horizon | None,
) -> None:
    rocks, rows = study.get(Rocks), []
    for site in study.get(Sites) or ():
        if not rocks or site.name not in rocks.wells:
            continue
        times, facies = _logged(site, rocks.wells[site.name].facies, settings, horizon)
        axis = site.traces.axis
        seismic = sample_at(along(site, study.pipeline, *AVO), (times - axis.start) / axis.interval)
        for time, name, chances in zip(times, facies, model.classify(*seismic)[1], strict=True):
            if name and np.isfinite(chances[0]):
                rows.append((site.name, time, settings.group_of(name), chances))
    if not rows:
        return
    right = sum(model.names[chances.argmax()] == group for _, _, group, chances in rows)
    study.report.results[KEY]["wells"] = {"interfaces": len(rows), "right": right}
    verdict = f"The most likely AVO class is right at {right} of the {len(rows)} interfaces in the wells"
    verdict += ", on which it was trained." if settings.source == "wells" else "."
    study.report.summary.append(verdict)
    chapter.text(verdict)
    chapter.table(
        ["Well", "Time (ms)", "Logged", *model.names],
        [
            [well, f"{time * 1e3:.0f}", group, *(f"{p:.0%}" for p in chances)]
            for well, time, group, chances in rows[:40]
        ],
    )


def _logged(
    site: Site, names: Array, settings: InterfaceSettings, horizon: Horizon | None
) -> tuple[Array, Array]:
    """Times to check, and the facies at each: under the horizon, or at every boundary of a bed with a cap."""
    well, logs = site.traces, site.traces.logs
    facies = names[np.minimum(np.searchsorted(site.well.logs.depth, logs.md), len(names) - 1)]
    bed = round(_THINNEST_BED / logs.axis.interval)
    if horizon:
        time = horizon.at(well.inline, well.crossline)
        times = time[np.argmin(np.nan_to_num(np.abs(time - well.axis.times), nan=np.inf)), None]
        below = np.searchsorted(logs.axis.times, times) + bed
        inside = (below > bed) & (below < len(facies))
        return times[inside], facies[below[inside]]
    starts = np.flatnonzero(facies[1:] != facies[:-1]) + 1
    thick = np.diff(starts, prepend=0, append=len(facies)) >= bed
    starts = starts[thick[:-1] & thick[1:]]
    upper, lower = facies[starts - 1], facies[starts]
    kept = np.isin(upper, settings.caps) != np.isin(lower, settings.caps)
    return logs.axis.times[starts[kept]], np.where(np.isin(upper, settings.caps), lower, upper)[kept]


def report_scatter(
    study: Study, chapter: Chapter, model: InterfaceClassifier, seismic: Array
) -> tuple[Array, Array]:
    """Draw amplitudes ``[sample, 2]`` among the interfaces, and give their classes and probabilities."""
    classes, chances = model.classify(*seismic.T)
    shown = model.calibrated(*seismic[:: 1 + len(seismic) // 6000].T)
    chapter.figure(
        partial(interface_crossplot, model, shown),
        "Each ellipse holds 95% of an interface's draws, with any noise.",
    )
    unlike = float(np.sum(classes == -1) / max(np.isfinite(classes).sum(), 1))
    study.report.results[KEY]["no_class"] = unlike
    if unlike > 0.1:
        study.report.warn(
            f"{unlike:.0%} of the AVO samples are like no modelled interface. Add the missing facies."
        )
    return classes, chances


def report_classes(view: View, chapter: Chapter, model: InterfaceClassifier, horizon: Horizon | None) -> None:
    study = view.study
    pictures = [Picture("Most likely interface", "class", volume="interface_class", names=model.names)]
    pictures += [
        Picture(f"Probability of {n.replace('_', ' ')}", "probability", volume=f"interface_probability_{n}")
        for n in model.names
    ]
    if horizon:
        seismic = avo_on(study, horizon).T
    else:
        seismic = avo_samples(study, view.zone, [study.volume(name) for name in AVO])
        seismic[(seismic == study.undefined).all(axis=1)] = np.nan
    classes, chances = report_scatter(study, chapter, model, seismic)
    if not horizon:
        figure, inline = view.section(pictures)
        chapter.figure(figure, f"{inline}. Black is like no interface.")
        return
    columns = dict(zip((picture.volume for picture in pictures), (classes, *chances.T), strict=True))
    write_map(study.written.destination.file("interfaces.csv"), study.like.geometry, columns)
    if view.has_maps:
        maps = [replace(picture, values=view.thinned(columns[picture.volume])) for picture in pictures]
        chapter.figure(view.maps(maps), f"What lies under {horizon.name}. Black is like no interface.")
